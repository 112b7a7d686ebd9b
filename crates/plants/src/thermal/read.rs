//! Reads `[[thermal]]`.

use std::sync::Arc;

use offerstack_input::Table;

use super::{Agc, Block, Commitment, Initial, Thermal, Tier};
use crate::{Plant, Reserve, Site};

pub(crate) fn read(site: &mut Site<'_>) -> Vec<Arc<dyn Plant>> {
    let tables = site.case.tables("thermal");
    tables.into_iter().map(|table| Arc::new(unit(site, table)) as Arc<dyn Plant>).collect()
}

fn unit(site: &mut Site<'_>, table: Table<'_>) -> Thermal {
    let commitments = [
        ("recourse", Commitment::Recourse),
        ("before_offers", Commitment::BeforeOffers),
        ("must_run", Commitment::MustRun),
    ];
    let name = site.name(table);
    let min_mw = table.non_negative("min_mw").required();
    let max_mw = table.positive("max_mw").required();
    table.ordered(("min_mw", min_mw), ("max_mw", max_mw));
    let edge_limit = |key| {
        let limit = table.non_negative(key).optional();
        limit.inspect(|&limit| table.ordered(("min_mw", min_mw), (key, limit))).map_or(max_mw, |mw| mw.min(max_mw))
    };
    Thermal {
        name,
        min_mw,
        max_mw,
        marginal_cost: blocks(table, max_mw),
        no_load_cost: table.number("no_load_cost").or(0.0),
        startup_cost: tiers(table),
        shutdown_cost: table.non_negative("shutdown_cost").or(0.0),
        ramp_up_mw_per_h: table.non_negative("ramp_up_mw_per_h").or(f64::INFINITY),
        ramp_down_mw_per_h: table.non_negative("ramp_down_mw_per_h").or(f64::INFINITY),
        startup_limit_mw: edge_limit("startup_limit_mw"),
        shutdown_limit_mw: edge_limit("shutdown_limit_mw"),
        min_up_h: table.non_negative("min_up_h").or(0.0),
        min_down_h: table.non_negative("min_down_h").or(0.0),
        initial: initial(table, min_mw, max_mw),
        commitment: table.choice("commitment", &commitments).or(Commitment::Recourse),
        reserve_mw: Reserve::read_limits(table, site.reserves),
        agc: Agc { holds_output: table.table("agc").is_some_and(|agc| agc.flag("holds_output").or(false)) },
    }
}

fn blocks(unit: Table<'_>, max_mw: f64) -> Vec<Block> {
    if !unit.holds_tables("marginal_cost") {
        return vec![Block { up_to_mw: max_mw, cost: unit.number("marginal_cost").required() }];
    }
    let mut blocks = Vec::new();
    let mut reached = 0.0;
    let mut sound = true;
    for table in unit.tables("marginal_cost") {
        let block = Block { up_to_mw: table.positive("up_to_mw").required(), cost: table.number("cost").required() };
        if block.up_to_mw <= reached && table.is_sound(&["up_to_mw"]) {
            let cause = format!("up_to_mw {} is not above the {reached} of the block before", block.up_to_mw);
            table.fault("up_to_mw", cause, "list the blocks by rising output");
        }
        sound &= table.is_sound(&["up_to_mw"]);
        if reached < max_mw {
            blocks.push(Block { up_to_mw: block.up_to_mw.min(max_mw), ..block });
        }
        reached = block.up_to_mw;
    }
    if reached < max_mw && sound && unit.is_sound(&["marginal_cost"]) {
        let cause = format!("the cost blocks end at {reached} MW, below max_mw {max_mw}");
        unit.fault("marginal_cost", cause, "extend the last block or add one");
    }
    blocks
}

fn tiers(unit: Table<'_>) -> Vec<Tier> {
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

fn initial(unit: Table<'_>, min_mw: f64, max_mw: f64) -> Initial {
    let Some(table) = unit.table("initial") else { return Initial { on: false, hours: f64::INFINITY, mw: 0.0 } };
    let on = table.flag("on").required();
    let hours = table.non_negative("hours").or(f64::INFINITY);
    let mw = if on { table.non_negative("mw").required() } else { table.non_negative("mw").or(0.0) };
    if table.is_sound(&["on", "mw"]) && unit.is_sound(&["min_mw", "max_mw"]) {
        if on && !(min_mw..=max_mw).contains(&mw) {
            let cause = format!("the unit is on at {mw} MW, outside its range of {min_mw} to {max_mw} MW");
            table.fault("mw", cause, "give an output within the range, or on = false");
        } else if !on && mw > 0.0 {
            table.fault("mw", format!("the unit is off but gives {mw} MW"), "set mw = 0, or on = true");
        }
    }
    Initial { on, hours, mw }
}
