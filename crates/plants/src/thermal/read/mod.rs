//! Reads `[[thermal]]`.

mod cost;
mod count;
mod fuel;
mod initial;

use offerstack_input::{MAX_TABLES, Table};

use super::data::{Agc, Commitment, Fuel, Initial, Phases, Pool, Thermal};
use crate::Reserve;
use crate::plant::MAX_COUNT;
use crate::site::Site;
pub(super) use initial::{pool_in_state, unit_in_state};

const COMMITMENTS: [(&str, Commitment); 3] = [
    ("recourse", Commitment::Recourse),
    ("before_offers", Commitment::BeforeOffers),
    ("must_run", Commitment::MustRun),
];

/// Every unit of the case. One that is not counted with others is a pool of one.
pub(super) fn pools(site: &mut Site<'_>) -> Vec<Pool> {
    let (mut pools, mut units) = (Vec::new(), 0);
    let fuels = fuel::fuels(site.case);
    for table in site.case.tables("thermal") {
        let unit = unit(site, table, &fuels);
        let count = table.count("count", 1..=MAX_COUNT).or(1);
        if units + count <= MAX_TABLES {
            pools.extend(count::pools_of(site, table, unit, count));
        } else if units <= MAX_TABLES {
            table.fault("count", format!("the case has more than {MAX_TABLES} thermal units"), "split it into several");
        }
        units += count;
    }
    pools
}

fn unit(site: &mut Site<'_>, table: Table<'_>, fuels: &[Fuel]) -> Thermal {
    let name = site.name(table);
    let min_mw = table.non_negative("min_mw").required();
    let max_mw = table.positive("max_mw").required();
    table.ordered(("min_mw", min_mw), ("max_mw", max_mw));
    let edge_limit = |key| {
        let limit = table.non_negative(key).optional();
        limit.inspect(|&limit| table.ordered(("min_mw", min_mw), (key, limit))).map_or(max_mw, |mw| mw.min(max_mw))
    };
    let (marginal_cost, quadratic_cost) = cost::running(table, min_mw, max_mw);
    let mut unit = Thermal {
        name,
        min_mw,
        max_mw,
        available_mw: table.non_negative_series("available_mw").optional(),
        prohibited_zones_mw: zones(table, min_mw, max_mw),
        daily_min_mwh: table.non_negative("daily_min_mwh").or(0.0),
        daily_max_mwh: table.non_negative("daily_max_mwh").or(f64::INFINITY),
        daily_max_starts: table.count("daily_max_starts", 0..=1440).optional(),
        fuel: fuel::burner(table, fuels),
        marginal_cost,
        quadratic_cost,
        no_load_cost: table.number("no_load_cost").or(0.0),
        startup_cost: cost::tiers(table),
        cooling: cost::cooling(table),
        shutdown_cost: table.non_negative("shutdown_cost").or(0.0),
        ramp_up_mw_per_h: table.non_negative("ramp_up_mw_per_h").or(f64::INFINITY),
        ramp_down_mw_per_h: table.non_negative("ramp_down_mw_per_h").or(f64::INFINITY),
        startup_limit_mw: edge_limit("startup_limit_mw"),
        shutdown_limit_mw: edge_limit("shutdown_limit_mw"),
        has_edge_limits: ["startup_limit_mw", "shutdown_limit_mw"].map(|key| table.has(key)),
        min_up_h: table.non_negative("min_up_h").or(0.0),
        min_down_h: table.non_negative("min_down_h").or(0.0),
        phases: phases(table, min_mw),
        linear_output: table.flag("linear_output").or(false),
        initial: Initial { on: false, hours: f64::INFINITY, mw: 0.0 },
        commitment: table.choice("commitment", &COMMITMENTS).or(Commitment::Recourse),
        reserve_mw: Reserve::read_limits(table, site.reserves),
        initial_reserve_mw: vec![0.0; site.reserves.len()],
        ramp_limits_reserve: table.flag("ramp_limits_reserve").or(false),
        ramp_limits_total: table.flag("ramp_limits_total").or(false),
        agc: agc(table, min_mw, max_mw),
    };
    table.ordered(("daily_min_mwh", unit.daily_min_mwh), ("daily_max_mwh", unit.daily_max_mwh));
    unit.daily_max_starts.take_if(|_| unit.commitment == Commitment::MustRun);
    if let Some(state) = table.table("initial") {
        unit.initial = initial::read(state);
        unit.initial_reserve_mw = Reserve::read_limits(state, site.reserves);
        if state.is_sound(&["on", "hours", "mw"]) && table.is_sound(&["min_mw", "max_mw", "prohibited_zones_mw"]) {
            initial::check(state, &unit, site.reserves);
        }
    }
    unit
}

fn zones(unit: Table<'_>, min_mw: f64, max_mw: f64) -> Vec<[f64; 2]> {
    const KEY: &str = "prohibited_zones_mw";
    let zones = unit.pairs(KEY).or(Vec::new());
    let edges = [&[min_mw], zones.as_flattened(), &[max_mw]].concat();
    let in_order = edges.is_sorted() && zones.iter().all(|[from, to]| from < to);
    if !zones.is_empty() && !in_order && unit.is_sound(&["min_mw", "max_mw"]) {
        let remedy = format!("list [from, to] pairs that rise from {min_mw} to {max_mw} MW");
        unit.fault(KEY, "a zone is empty, overlaps the one before or leaves the unit's range", remedy);
    }
    zones
}

fn phases(unit: Table<'_>, min_mw: f64) -> Phases {
    let hours = |key| unit.number_where(key, "a number of hours from 0 to 168", |h| (0.0..=168.0).contains(&h)).or(0.0);
    let phases = Phases {
        synchronisation_h: hours("synchronisation_h"),
        soak_h: hours("soak_h"),
        soak_mw: unit.non_negative("soak_mw").optional(),
        desynchronisation_h: hours("desynchronisation_h"),
    };
    if let Some(soak_mw) = phases.soak_mw {
        unit.ordered(("soak_mw", soak_mw), ("min_mw", min_mw));
        unit.only_with("soak_mw", "soak_h");
    }
    if phases.desynchronisation_h > 0.0 && min_mw == 0.0 && unit.is_sound(&["min_mw"]) {
        let cause = "desynchronisation runs down from min_mw, which is 0";
        unit.fault("desynchronisation_h", cause, "raise min_mw or remove desynchronisation_h");
    }
    phases
}

fn agc(unit: Table<'_>, min_mw: f64, max_mw: f64) -> Agc {
    let Some(table) = unit.table("agc") else { return Agc { holds_output: false, min_mw, max_mw } };
    let sound = unit.is_sound(&["min_mw", "max_mw"]);
    let expected = format!("an output within the unit's range of {min_mw} to {max_mw} MW");
    let limit = |key| table.number_where(key, &expected, |mw| !sound || (min_mw..=max_mw).contains(&mw));
    let agc = Agc {
        holds_output: table.flag("holds_output").or(false),
        min_mw: limit("min_mw").or(min_mw),
        max_mw: limit("max_mw").or(max_mw),
    };
    if sound {
        table.ordered(("min_mw", agc.min_mw), ("max_mw", agc.max_mw));
    }
    agc
}
