//! Reads `[[reservoir]]`, `[[spillway]]`, `[[hydro]]` and `[[pump]]`.

mod machine;
mod network;
mod reservoir;

use offerstack_input::Table;
use offerstack_series::Series;

use super::data::{Delay, Pump, Reservoir, River, Route, Spillway, Turbine};
use crate::Reserve;
use crate::site::{Site, one_of, ordered, stated};
use machine::{check_curves, initial_flow, starts, turbine_curves};
use network::{Downhill, connected_rivers};
use reservoir::reservoir;

/// The connected rivers of a case, each named after its first reservoir.
pub(super) fn rivers(site: &mut Site<'_>) -> Vec<River> {
    let case = site.case;
    let tables = case.tables("reservoir");
    let reservoirs: Vec<Reservoir> = tables.iter().map(|&table| reservoir(site, table)).collect();
    let names = reservoirs.iter().map(|reservoir| reservoir.name.clone()).collect();
    let system = River { reservoirs, ..River::default() };
    let mut reader = Reader { site, tables: &tables, names, downhill: Downhill::new(tables.len()), system };
    tables.iter().enumerate().for_each(|(from, &table)| reader.own_spillway(table, from));
    case.tables("spillway").into_iter().for_each(|table| reader.spillway(table));
    case.tables("hydro").into_iter().for_each(|table| reader.turbine(table));
    case.tables("pump").into_iter().for_each(|table| reader.pump(table));
    if tables.is_empty() {
        // Any routes are faults, and start from a placeholder.
        return Vec::new();
    }
    let rivers = connected_rivers(reader.system).into_iter().map(|(first, river)| {
        let name = site.derived_name(tables[first], format!("{} river", river.reservoirs[0].name));
        River { name, ..river }
    });
    rivers.collect()
}

/// The water system as far as it has been read.
struct Reader<'s, 'a> {
    site: &'s mut Site<'a>,
    /// The tables and the names of the reservoirs.
    tables: &'s [Table<'a>],
    names: Vec<String>,
    downhill: Downhill,
    system: River,
}

impl Reader<'_, '_> {
    fn own_spillway(&mut self, table: Table<'_>, from: usize) {
        let spillway = Spillway {
            name: self.names[from].clone(),
            route: self.downhill_route(table, Some(from), "spills_to", "spill_"),
            min_m3s: table.non_negative_series("min_spill_m3s").optional().unwrap_or_default(),
            max_m3s: table.non_negative("max_spill_m3s").or(f64::INFINITY),
            cost: table.non_negative("spill_cost").or(0.0),
        };
        self.add_spillway(table, spillway, ["min_spill_m3s", "max_spill_m3s"]);
    }

    fn spillway(&mut self, table: Table<'_>) {
        let spillway = Spillway {
            name: self.site.name(table),
            route: self.downhill_route(table, self.reservoir_at(table, "from"), "to", ""),
            min_m3s: table.non_negative_series("min_m3s").optional().unwrap_or_default(),
            max_m3s: table.non_negative("max_m3s").or(f64::INFINITY),
            cost: 0.0,
        };
        self.add_spillway(table, spillway, ["min_m3s", "max_m3s"]);
    }

    fn add_spillway(&mut self, table: Table<'_>, spillway: Spillway, [min_key, max_key]: [&str; 2]) {
        ordered(table, (min_key, &spillway.min_m3s), (max_key, &Series::Constant(spillway.max_m3s)));
        self.system.spillways.push(spillway);
    }

    fn turbine(&mut self, table: Table<'_>) {
        let from = self.reservoir_at(table, "from");
        let mut turbine = Turbine {
            name: self.site.name(table),
            route: self.downhill_route(table, from, "to", ""),
            curves: turbine_curves(table),
            available_mw: table.non_negative_series("available_mw").optional(),
            starts: starts(table),
            initial_m3s: 0.0,
            ramp_up_m3s_per_h: table.positive("ramp_up_m3s_per_h").optional(),
            ramp_down_m3s_per_h: table.positive("ramp_down_m3s_per_h").optional(),
            reserve_mw: Reserve::read_limits(table, self.site.reserves),
        };
        // A reservoir with a faulty content holds placeholders, which say nothing about its turbines.
        let is_sound = |&from: &usize| self.tables[from].is_sound(&["min_hm3", "max_hm3", "initial_hm3"]);
        let source = from.filter(is_sound).map(|from| &self.system.reservoirs[from]);
        if let Some(initial) = table.table("initial") {
            let has_curves = table.is_sound(&["curves", "mw_per_m3s", "min_m3s", "max_m3s"]);
            turbine.initial_m3s = initial_flow(initial, &turbine, source.filter(|_| has_curves));
        }
        if let Some(source) = source {
            check_curves(table, &turbine, source, self.site.reserves);
        }
        self.system.turbines.push(turbine);
    }

    fn pump(&mut self, table: Table<'_>) {
        let (from, to) = (self.reservoir_at(table, "from"), self.reservoir_at(table, "to"));
        if from.is_some() && from == to {
            table.fault("to", "the pump leads back to the reservoir that it draws from", "name another reservoir");
        }
        let turbines: Vec<&str> = self.system.turbines.iter().map(|turbine| turbine.name.as_str()).collect();
        let reversed =
            table.reference("reverses", "hydro plant", &turbines).optional().map(|k| &self.system.turbines[k]);
        let max_m3s = table.non_negative_series("max_m3s").required();
        let pump = Pump {
            name: self.site.name(table),
            route: Route { from: from.unwrap_or(0), to, delay: Delay::Hours(0.0), in_transit_m3s: Vec::new() },
            min_m3s: table.non_negative("min_m3s").or(0.0),
            size_m3s: stated(&max_m3s).iter().copied().fold(0.0, f64::max),
            max_m3s,
            mw_per_m3s: table.positive("mw_per_m3s").required(),
            starts: starts(table),
            reverses: reversed.map(|turbine| turbine.name.clone()),
        };
        if pump.size_m3s > 0.0 || matches!(pump.max_m3s, Series::Constant(_)) {
            table.ordered(("min_m3s", pump.min_m3s), ("max_m3s", pump.size_m3s));
        }
        if let Some(turbine) = reversed {
            if self.system.pumps.iter().any(|other| other.reverses == pump.reverses) {
                let cause = format!("another pump already reverses `{}`", turbine.name);
                table.fault("reverses", cause, "give each machine a [[hydro]] and a [[pump]] of its own");
            }
            if to.is_some_and(|to| to != turbine.route.from) {
                let cause = format!("the pump does not fill the reservoir that `{}` draws from", turbine.name);
                table.fault("reverses", cause, "correct `to`, or name the turbine that is the same machine");
            }
            if pump.starts.initially_on && turbine.starts.initially_on {
                let cause = format!("the pump and `{}` are one machine, yet both are on at the start", turbine.name);
                table.fault("initial", cause, "set one of them off");
            }
        }
        self.system.pumps.push(pump);
    }

    fn reservoir_at(&self, table: Table<'_>, key: &str) -> Option<usize> {
        table.reference(key, "reservoir", &self.names).needed()
    }

    /// Reads where water runs to and how long it takes; `prefix` starts the keys of its delay and its past.
    fn downhill_route(&mut self, table: Table<'_>, from: Option<usize>, to_key: &str, prefix: &str) -> Route {
        let to = table.reference(to_key, "reservoir", &self.names).optional();
        if let Some(Err(round)) = from.zip(to).map(|(from, to)| self.downhill.add(from, to)) {
            let round: Vec<&str> = round.iter().map(|&r| self.names[r].as_str()).collect();
            let cause = format!("water would run downhill in a loop: {}", round.join(" -> "));
            table.fault(to_key, cause, "correct one of these routes; only a [[pump]] lifts water");
        }
        let [hours, minutes, past] = ["delay_h", "delay_minutes", "in_transit_m3s"].map(|key| format!("{prefix}{key}"));
        one_of(table, &hours, &minutes);
        let in_hours = Delay::Hours(table.non_negative(&hours).or(0.0));
        let delay = table.non_negative(&minutes).optional().map_or(in_hours, Delay::Minutes);
        let in_transit_m3s = table.number_or_numbers(&past).or(Vec::new());
        if in_transit_m3s.iter().any(|&flow| flow < 0.0) {
            table.fault(&past, format!("`{past}` holds a flow below 0"), "give the flows released before the start");
        } else if table.has(&past) && !(table.has(to_key) && (table.has(&hours) || table.has(&minutes))) {
            let remedy = format!("add `{to_key}` and `{hours}` or `{minutes}`, or remove it");
            table.fault(&past, format!("the water of `{past}` would never arrive"), remedy);
        }
        Route { from: from.unwrap_or(0), to, delay, in_transit_m3s }
    }
}
