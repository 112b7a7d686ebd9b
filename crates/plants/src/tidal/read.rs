//! Reads `[[tidal]]`.

use offerstack_input::Table;

use super::data::{Basin, Pump, Tidal};
use super::tide::read_sea;
use crate::curve::read::read_curves;
use crate::site::{Site, efficiency};

#[derive(Clone, Copy, PartialEq)]
enum Scheme {
    Ebb,
    Flood,
    DoubleEffect,
    TwoBasin,
}

const SCHEMES: [(&str, Scheme); 4] = [
    ("ebb", Scheme::Ebb),
    ("flood", Scheme::Flood),
    ("double_effect", Scheme::DoubleEffect),
    ("two_basin", Scheme::TwoBasin),
];

/// `None` only after a fault.
pub(super) fn tidal(site: &mut Site<'_>, table: Table<'_>) -> Option<Tidal> {
    let name = site.name(table);
    let scheme = table.choice("scheme", &SCHEMES).needed();
    let cyclic = table.flag("cyclic").or(true);
    let sea = read_sea(table, site.case);
    let pump = table.table("pump").map(pump);
    let curves = read_curves(table, "curves", "from_head_m");
    // Asking for a missing key lets a misspelling of it be recognised.
    table.tables("flood_curves");
    let flood_curves = table.has("flood_curves").then(|| read_curves(table, "flood_curves", "from_head_m"));
    let [basin, low_basin] = [("basin", "basin"), ("low_basin", "low basin")]
        .map(|(key, part)| basin(table.table(key)?, site.derived_name(table, format!("{name} {part}")), cyclic));

    let scheme = scheme?;
    for (key, needed) in [("basin", true), ("low_basin", scheme == Scheme::TwoBasin)] {
        if needed && !table.has(key) {
            let remedy = format!("add {key} = {{ points = [[level_m, hm3], ...], initial_m = ..., sluice_m3s = ... }}");
            table.fault(key, format!("`{key}` is missing"), remedy);
        }
    }
    for (key, only, word) in
        [("low_basin", Scheme::TwoBasin, "two_basin"), ("flood_curves", Scheme::DoubleEffect, "double_effect")]
    {
        if scheme != only && table.has(key) {
            table.fault(key, format!("this scheme has no `{key}`"), format!("remove it, or set scheme = \"{word}\""));
        }
    }
    let (ebb, flood) = match scheme {
        Scheme::Ebb | Scheme::TwoBasin => (curves, Vec::new()),
        Scheme::Flood => (Vec::new(), curves),
        Scheme::DoubleEffect => (curves.clone(), flood_curves.unwrap_or(curves)),
    };
    Some(Tidal { name, sea: sea?, basin: basin?, low_basin, ebb, flood, pump })
}

fn basin(table: Table<'_>, name: String, cyclic: bool) -> Option<Basin> {
    let initial_m = table.number("initial_m").needed();
    let sluice_m3s = table.non_negative("sluice_m3s").required();
    let points = table.pairs("points").needed()?;
    if points.len() < 2 || points.windows(2).any(|pair| pair[1][0] <= pair[0][0] || pair[1][1] <= pair[0][1]) {
        let remedy = "give two or more points [level_m, hm3], from the lowest level to the highest";
        table.fault("points", "the basin's content does not rise with its level", remedy);
        return None;
    }
    if points[0][1] < 0.0 {
        table.fault("points", "the basin has a content below 0", "give each point as [level_m, hm3], from 0 hm3 up");
    }
    let stated_m = [points[0][0], points[points.len() - 1][0]];
    let mut basin = Basin { name, points, stated_m, initial_hm3: 0.0, final_hm3: None, sluice_m3s };
    basin.final_hm3 = cyclic.then_some(basin.content_at(initial_m?.clamp(stated_m[0], stated_m[1])));
    start(table, &mut basin, initial_m?);
    Some(basin)
}

/// A surge may leave a level beyond the basin's points, but one that is far beyond them has another datum.
pub(super) fn start(table: Table<'_>, basin: &mut Basin, initial_m: f64) {
    let [lowest, highest] = basin.stated_m;
    let margin_m = 0.1 * (highest - lowest);
    if !(lowest - margin_m..=highest + margin_m).contains(&initial_m) {
        let cause = format!("initial_m {initial_m} is outside the basin's levels, {lowest} to {highest}");
        table.fault("initial_m", cause, "measure it, `points` and the sea from the same datum");
    }
    basin.start_at(initial_m);
}

fn pump(table: Table<'_>) -> Pump {
    let heads_m = table.number_or_numbers("heads_m").needed().unwrap_or_else(|| vec![1.0]);
    if heads_m.first().is_none_or(|&first| first <= 0.0) || heads_m.windows(2).any(|pair| pair[1] <= pair[0]) {
        table.fault("heads_m", "`heads_m` does not rise from above 0", "list the lifts by rising height, as [1, 2]");
    }
    let efficiency = efficiency(table, "efficiency");
    Pump { max_m3s: table.positive("max_m3s").required(), efficiency, heads_m }
}
