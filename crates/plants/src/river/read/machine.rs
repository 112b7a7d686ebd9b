//! Reads a machine's curves and its state before the first period.

use offerstack_input::Table;

use crate::Reserve;
use crate::curve::read::read_curves;
use crate::curve::{Curve, greatest};
use crate::river::data::{Reservoir, Starts, Turbine};
use crate::site::{one_of, stated};

pub(super) fn turbine_curves(table: Table<'_>) -> Vec<Curve> {
    let (ratio, max_m3s) = (table.positive("mw_per_m3s"), table.positive("max_m3s"));
    let min_m3s = table.non_negative("min_m3s").or(0.0);
    if table.has("curves") {
        ["mw_per_m3s", "min_m3s", "max_m3s"].into_iter().for_each(|key| one_of(table, "curves", key));
        return read_curves(table, "curves", "from_hm3");
    }
    // Asking for the missing key lets a misspelling of it be recognised.
    table.tables("curves");
    if !table.has("mw_per_m3s") && !table.has("max_m3s") {
        table.fault("curves", "the plant has no curve", "add `mw_per_m3s` and `max_m3s`, or `curves`");
        return Vec::new();
    }
    let max_m3s = max_m3s.required();
    table.ordered(("min_m3s", min_m3s), ("max_m3s", max_m3s));
    vec![Curve::proportional(0.0, ratio.required(), min_m3s, max_m3s)]
}

/// Notes what a turbine's curves rule out.
pub(super) fn check_curves(table: Table<'_>, turbine: &Turbine, source: &Reservoir, reserves: &[Reserve]) {
    let first_hm3 = turbine.curves.first().map_or(0.0, |curve| curve.from);
    if stated(&source.max_hm3).iter().copied().reduce(f64::max).is_some_and(|top| first_hm3 > top) {
        let cause = format!("the first curve starts at {first_hm3} hm3, more than `{}` holds", source.name);
        table.fault("curves", cause, "lower from_hm3, or the plant can never run");
    }
    if turbine.holds_reserve() && !turbine.curves.iter().all(Curve::always_rises) {
        let cause = "a curve is flat or falls, so no amount of water is sure to deliver reserve";
        table.fault("reserve_mw", cause, "end each curve at its highest power, or remove `reserve_mw`");
    }
    let mut offered = reserves.iter().zip(&turbine.reserve_mw).filter(|&(_, &limit)| limit > 0.0);
    let bottom_hm3 = stated(&source.min_hm3).iter().copied().reduce(f64::min).unwrap_or(0.0);
    if first_hm3 > bottom_hm3 && offered.any(|(product, _)| product.is_held_offline()) {
        let cause = format!("the plant cannot start below {first_hm3} hm3, so it cannot hold reserve while off");
        table.fault("reserve_mw", cause, "let its first curve hold from the reservoir's min_hm3");
    }
}

pub(super) fn starts(table: Table<'_>) -> Starts {
    let initially_on = table.table("initial").is_some_and(|initial| {
        // A thermal unit's `initial` is understood whole, though no rule of a river counts hours.
        initial.non_negative("hours").optional();
        initial.flag("on").required()
    });
    Starts { cost: table.non_negative("startup_cost").or(0.0), initially_on }
}

/// The flow before the first period, given as `m3s` or as `mw`. Without a `source`, the curves are not consulted.
pub(super) fn initial_flow(initial: Table<'_>, turbine: &Turbine, source: Option<&Reservoir>) -> f64 {
    one_of(initial, "m3s", "mw");
    let (m3s, mw) = (initial.non_negative("m3s").optional(), initial.non_negative("mw").optional());
    let (key, given) = if m3s.is_some() { ("m3s", m3s) } else { ("mw", mw) };
    if !initial.is_sound(&["on", "m3s", "mw"]) {
        return 0.0;
    }
    if !turbine.starts.initially_on {
        if let Some(given) = given.filter(|&given| given > 0.0) {
            initial.fault(key, format!("the plant is off at the start, yet has {key} = {given}"), "set `on = true`");
        }
        return 0.0;
    }
    if given.is_none() && turbine.has_ramps() {
        initial.fault("on", "the plant is on at the start, with no flow to ramp from", "add `m3s` to `initial`");
    }
    let (Some(source), curves) = (source, &turbine.curves) else { return 0.0 };
    let Some(in_use) = curves.iter().rfind(|curve| curve.from <= source.initial_hm3) else {
        let cause = format!("the plant is on at the start, yet `{}` is below its first curve", source.name);
        initial.fault("on", cause, "set `on = false`, or correct initial_hm3 or from_hm3");
        return 0.0;
    };
    let Some(given) = given else { return 0.0 };
    let least = curves.iter().map(Curve::min_m3s).fold(f64::INFINITY, f64::min);
    let flow = m3s.or_else(|| in_use.least_flow_for(given));
    flow.filter(|flow| (least..=greatest(curves, Curve::max_m3s)).contains(flow)).unwrap_or_else(|| {
        let cause = format!("the plant cannot run at its initial {key} = {given}");
        initial.fault(key, cause, "give a value between the first and the last point of its curve");
        0.0
    })
}
