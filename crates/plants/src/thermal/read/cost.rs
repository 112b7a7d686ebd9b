//! Reads a thermal unit's costs.

use offerstack_input::Table;

use crate::thermal::data::{Block, Cooling, Tier};

/// The cost blocks, and the quadratic cost that is left beside them.
pub(super) fn running(unit: Table<'_>, min_mw: f64, max_mw: f64) -> (Vec<Block>, f64) {
    let costs = listed(unit, ["marginal_cost", "cost"], max_mw, |table, key| {
        if key == "marginal_cost" && unit.has("fuel") {
            table.number(key).or(0.0)
        } else {
            table.number(key).required()
        }
    });
    let heat_rates = listed(unit, ["heat_rate", "rate"], max_mw, |table, key| {
        if unit.has("fuel") { table.positive(key).required() } else { table.positive(key).or(0.0) }
    });
    let blocks = overlaid(&costs, &heat_rates);
    let quadratic = unit.non_negative("quadratic_cost").or(0.0);
    let Some(segments) = unit.count("cost_segments", 1..=1000).optional() else { return (blocks, quadratic) };
    unit.only_with("cost_segments", "quadratic_cost");
    let step = (max_mw - min_mw) / segments as f64;
    let ends: Vec<f64> = (0..segments).map(|piece| min_mw + piece as f64 * step).chain([max_mw]).collect();
    (with_chords(&blocks, quadratic, &ends), 0.0)
}

/// Adds to the blocks the chords of `quadratic * mw²` from 0 through `ends`.
fn with_chords(blocks: &[Block], quadratic: f64, ends: &[f64]) -> Vec<Block> {
    let mut edges: Vec<f64> = blocks.iter().map(|block| block.up_to_mw).chain(ends.iter().copied()).collect();
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    let block_up_to = |up_to_mw: f64| {
        let block = blocks.iter().find(|block| block.up_to_mw >= up_to_mw)?;
        let from = ends.iter().rfind(|&&end| end < up_to_mw).unwrap_or(&0.0);
        let to = ends.iter().find(|&&end| end >= up_to_mw)?;
        Some(Block { up_to_mw, cost: block.cost + quadratic * (from + to), ..*block })
    };
    edges.into_iter().filter(|&mw| mw > 0.0).filter_map(block_up_to).collect()
}

/// Blocks with both a cost and a heat rate, from the `[up_to_mw, value]` of each.
fn overlaid(costs: &[[f64; 2]], heat_rates: &[[f64; 2]]) -> Vec<Block> {
    let mut edges: Vec<f64> = costs.iter().chain(heat_rates).map(|block| block[0]).collect();
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    let at = |blocks: &[[f64; 2]], mw: f64| blocks.iter().find(|block| block[0] >= mw).map_or(0.0, |block| block[1]);
    edges
        .into_iter()
        .map(|up_to_mw| Block { up_to_mw, cost: at(costs, up_to_mw), heat_rate: at(heat_rates, up_to_mw) })
        .collect()
}

/// The `[up_to_mw, value]` of a key that holds one number, or blocks with the number under `inner_key`.
fn listed(
    unit: Table<'_>,
    [key, inner_key]: [&str; 2],
    max_mw: f64,
    read: impl Fn(Table<'_>, &str) -> f64,
) -> Vec<[f64; 2]> {
    if !unit.holds_tables(key) {
        return vec![[max_mw, read(unit, key)]];
    }
    let mut blocks = Vec::new();
    let mut reached = 0.0;
    let mut sound = true;
    for table in unit.tables(key) {
        let (up_to_mw, value) = (table.positive("up_to_mw").required(), read(table, inner_key));
        if up_to_mw <= reached && table.is_sound(&["up_to_mw"]) {
            let cause = format!("up_to_mw {up_to_mw} is not above the {reached} of the block before");
            table.fault("up_to_mw", cause, "list the blocks by rising output");
        }
        sound &= table.is_sound(&["up_to_mw"]);
        if reached < max_mw {
            blocks.push([up_to_mw.min(max_mw), value]);
        }
        reached = up_to_mw;
    }
    if reached < max_mw && sound && unit.is_sound(&[key]) {
        let cause = format!("the {inner_key} blocks end at {reached} MW, below max_mw {max_mw}");
        unit.fault(key, cause, "extend the last block or add one");
    }
    blocks
}

pub(super) fn tiers(unit: Table<'_>) -> Vec<Tier> {
    if !unit.holds_tables("startup_cost") {
        return vec![Tier { after_hours_off: 0.0, cost: unit.non_negative("startup_cost").or(0.0) }];
    }
    let mut tiers: Vec<Tier> = Vec::new();
    for table in unit.tables("startup_cost") {
        let after_hours_off = table.non_negative("after_hours_off").required();
        if tiers.last().is_some_and(|last| last.after_hours_off >= after_hours_off)
            && table.is_sound(&["after_hours_off"])
        {
            let cause = format!("after_hours_off {after_hours_off} is not above that of the tier before");
            table.fault("after_hours_off", cause, "list the tiers from hot to cold");
        }
        tiers.push(Tier { after_hours_off, cost: table.non_negative("cost").required() });
    }
    // A start sooner than every tier is free, as it is without tiers.
    if tiers.first().is_none_or(|first| first.after_hours_off > 0.0) {
        tiers.insert(0, Tier { after_hours_off: 0.0, cost: 0.0 });
    }
    tiers
}

pub(super) fn cooling(unit: Table<'_>) -> Option<Cooling> {
    unit.table("cooling").map(|table| Cooling {
        cost: table.non_negative("cost").required(),
        time_constant_h: table.positive("time_constant_h").required(),
    })
}
