//! Carries a river's state, water in transit included, to the start of the next horizon and into a state file.

use offerstack_input::Table;
use offerstack_series::Horizon;

use super::data::{Delay, River, Route};
use super::transit::delay_periods;
use crate::{Audit, Schedule, state};

pub(super) fn after(river: &River, horizon: &Horizon, schedule: &Schedule, periods: usize) -> River {
    let so_far = |unit: &str, quantity| schedule.detail(unit, quantity).map_or(&[][..], |values| &values[..periods]);
    let last = |unit: &str, quantity| so_far(unit, quantity).last().copied();
    let is_on = |unit: &str, m3s: f64| last(unit, "on").map_or(m3s > Audit::TOLERANCE, |on| on > 0.5);

    let mut next = river.clone();
    for reservoir in &mut next.reservoirs {
        let content = last(&reservoir.name, "content_hm3").unwrap_or(reservoir.initial_hm3);
        reservoir.initial_hm3 = content.max(0.0);
    }
    for spillway in &mut next.spillways {
        send(&mut spillway.route, horizon, so_far(&spillway.name, "spill_m3s"));
    }
    for turbine in &mut next.turbines {
        send(&mut turbine.route, horizon, so_far(&turbine.name, "flow_m3s"));
        turbine.initial_m3s = last(&turbine.name, "flow_m3s").unwrap_or(0.0).max(0.0);
        turbine.starts.initially_on = is_on(&turbine.name, turbine.initial_m3s);
    }
    for pump in &mut next.pumps {
        pump.starts.initially_on = is_on(&pump.name, last(&pump.name, "flow_m3s").unwrap_or(0.0));
    }
    next
}

/// Adds flows to a route's past and forgets those that have arrived.
fn send(route: &mut Route, horizon: &Horizon, flows_m3s: &[f64]) {
    let under_way = delay_periods(route, horizon).ceil() as usize;
    let past = &mut route.in_transit_m3s;
    if past.is_empty() {
        past.push(0.0);
    }
    past.extend(flows_m3s.iter().map(|flow| flow.max(0.0)));
    past.drain(..past.len().saturating_sub(under_way));
}

pub(super) fn state(river: &River) -> String {
    let mut text = String::new();
    for spillway in &river.spillways {
        let own = river.reservoirs.iter().find(|reservoir| reservoir.name == spillway.name);
        let content = own.map(|reservoir| ("initial_hm3", state::number(reservoir.initial_hm3)));
        let keys: Vec<_> = content.into_iter().chain(in_transit(&spillway.route, transit_key(own.is_some()))).collect();
        if !keys.is_empty() {
            text += &state::table(&spillway.name, &keys);
        }
    }
    for turbine in &river.turbines {
        let on = turbine.starts.initially_on;
        let initial = format!("{{ on = {on}, m3s = {} }}", state::number(if on { turbine.initial_m3s } else { 0.0 }));
        let keys: Vec<_> =
            [("initial", initial)].into_iter().chain(in_transit(&turbine.route, transit_key(false))).collect();
        text += &state::table(&turbine.name, &keys);
    }
    for pump in &river.pumps {
        text += &state::table(&pump.name, &[("initial", format!("{{ on = {} }}", pump.starts.initially_on))]);
    }
    text
}

pub(super) fn in_state(river: &River, states: Table<'_>) -> River {
    let mut next = river.clone();
    for spillway in &mut next.spillways {
        let reservoir = next.reservoirs.iter_mut().find(|reservoir| reservoir.name == spillway.name);
        let has_state = reservoir.is_some() || is_delayed(&spillway.route);
        let Some(own) = has_state.then(|| state::find(states, &spillway.name)).flatten() else { continue };
        read_in_transit(&mut spillway.route, own, transit_key(reservoir.is_some()));
        reservoir.into_iter().for_each(|reservoir| reservoir.initial_hm3 = own.non_negative("initial_hm3").required());
    }
    for turbine in &mut next.turbines {
        let Some(own) = state::find(states, &turbine.name) else { continue };
        read_in_transit(&mut turbine.route, own, transit_key(false));
        let Some(initial) = initial(own) else { continue };
        turbine.starts.initially_on = initial.flag("on").required();
        let m3s = initial.non_negative("m3s");
        turbine.initial_m3s = if turbine.starts.initially_on { m3s.required() } else { 0.0 };
    }
    for pump in &mut next.pumps {
        let initial = state::find(states, &pump.name).and_then(initial);
        pump.starts.initially_on = initial.is_some_and(|initial| initial.flag("on").required());
    }
    next
}

fn initial(machine: Table<'_>) -> Option<Table<'_>> {
    if !machine.has("initial") {
        machine.fault("initial", "`initial` is missing", "add initial = { on = false } if the machine stands still");
    }
    machine.table("initial")
}

fn transit_key(of_reservoir: bool) -> &'static str {
    if of_reservoir { "spill_in_transit_m3s" } else { "in_transit_m3s" }
}

fn is_delayed(route: &Route) -> bool {
    route.to.is_some() && matches!(route.delay, Delay::Hours(time) | Delay::Minutes(time) if time > 0.0)
}

fn in_transit(route: &Route, key: &'static str) -> Option<(&'static str, String)> {
    let flows: Vec<String> = route.in_transit_m3s.iter().map(|&flow| state::number(flow)).collect();
    is_delayed(route).then(|| (key, format!("[{}]", flows.join(", "))))
}

fn read_in_transit(route: &mut Route, own: Table<'_>, key: &str) {
    if is_delayed(route) {
        route.in_transit_m3s = own.number_or_numbers(key).required();
        if route.in_transit_m3s.iter().any(|&flow| flow < 0.0) {
            own.fault(key, format!("`{key}` holds a flow below 0"), "give the flows released before the start");
        }
    }
}
