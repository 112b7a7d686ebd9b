//! What a thermal unit's owner should know.

use super::data::{Burner, Commitment, Initial, Thermal};
use super::outages::Outages;
use super::paths::Paths;
use crate::{Delivery, notice};

pub(super) fn notices(unit: &Thermal, initials: &[Initial], delivery: Delivery<'_>, typical_price: f64) -> Vec<String> {
    let available = delivery.values_or(unit.available_mw.as_ref(), 0.0);
    let mut found: Vec<String> = Vec::new();
    found.extend(notice::in_kilowatts(&unit.name, "max_mw", unit.max_mw, 2500.0));
    found.extend(notice::available_in_kilowatts(&unit.name, "available_mw", &available, unit.max_mw));
    found.extend(escaped_ramps(unit, delivery));
    found.extend(unit.fuel.iter().flat_map(|burner| fuel_units(unit, burner, delivery, typical_price)).flatten());
    found.extend(overruled(unit, initials, delivery));
    found
}

/// Without a start-up or shut-down limit, a stop and a start can be quicker than the ramp across the range.
fn escaped_ramps(unit: &Thermal, delivery: Delivery<'_>) -> Option<String> {
    let (horizon, phases) = (delivery.horizon, unit.phases);
    let restart_h = (horizon.periods_covering(unit.min_down_h).max(1) + 1) as f64 * horizon.period_hours();
    let edges = [
        ("startup_limit_mw", unit.ramp_up_mw_per_h, phases.synchronisation_h + phases.soak_h),
        ("shutdown_limit_mw", unit.ramp_down_mw_per_h, phases.desynchronisation_h),
    ];
    let open = edges.into_iter().zip(unit.has_edge_limits).filter(|&((_, ramp, phase_h), is_given)| {
        !is_given && phase_h == 0.0 && ramp * restart_h < unit.max_mw - unit.min_mw
    });
    let keys: Vec<&str> = open.map(|((key, ..), _)| key).collect();
    (!keys.is_empty() && unit.commitment != Commitment::MustRun).then(|| {
        format!(
            "`{}` has no {}, so it may jump between 0 and {} MW, and restarting is quicker than its ramp; add the limit",
            unit.name,
            keys.join(" and no "),
            unit.max_mw
        )
    })
}

fn fuel_units(unit: &Thermal, burner: &Burner, delivery: Delivery<'_>, typical_price: f64) -> [Option<String>; 4] {
    let (name, fuel) = (&unit.name, &burner.fuel);
    let rates = || unit.marginal_cost.iter().map(|block| block.heat_rate);
    let prices = delivery.scenario.values(&fuel.price);
    let price = prices.iter().sum::<f64>() / prices.len() as f64;
    // Natural gas has about 0.2 t per MWh, and is seldom nearly as dear as power.
    let is_dear_gas = fuel.co2_t_per_mwh < 0.22 && price > 60.0 && price > 0.7 * typical_price;
    [
        rates().find(|&rate| rate > 5.0).map(|rate| {
            format!("`{name}` has a heat_rate of {rate}, and it is in MWh of fuel per MWh; divide MMBtu per MWh by 3.412, or GJ per MWh by 3.6")
        }),
        rates().find(|&rate| rate < 1.0).map(|rate| {
            format!("`{name}` has a heat_rate of {rate}, which gives more power than fuel; if that is its efficiency, give 1 over it")
        }),
        is_dear_gas.then(|| {
            format!("fuel `{}` costs {price:.1} per MWh of fuel; if that is in pence per therm, multiply it by 0.3412 for GBP per MWh", fuel.name)
        }),
        (fuel.co2_t_per_mwh > 1.0).then(|| {
            format!("fuel `{}` has co2_t_per_mwh = {}, and coal has about 0.34; is it in kg?", fuel.name, fuel.co2_t_per_mwh)
        }),
    ]
}

/// The first limit that gives way to `available_mw`.
fn overruled(unit: &Thermal, initials: &[Initial], delivery: Delivery<'_>) -> Option<String> {
    unit.available_mw.as_ref()?;
    let (horizon, hours) = (delivery.horizon, delivery.horizon.period_hours());
    let outages = Outages::new(unit, initials, &Paths::new(unit, horizon), delivery);
    let ramp = outages.fall_mw.iter().position(|fall| fall[1].max(fall[0]) > hours * unit.ramp_down_mw_per_h + 1e-6);
    let owed = initials
        .iter()
        .filter(|initial| initial.on)
        .map(|initial| horizon.periods_covering(unit.min_up_h - initial.hours));
    let short_day = delivery.days().into_iter().find(|(day, share)| {
        outages.owed_mwh(unit, day.clone(), hours, share * unit.daily_min_mwh) < share * unit.daily_min_mwh
    });
    let limits = [
        ("ramp_down_mw_per_h", ramp),
        ("shut-down limit", outages.trips.first().map(|trip| trip.0)),
        ("min_up_h", Some(outages.first()).filter(|&t| t < owed.max().unwrap_or(0).min(horizon.periods()))),
        ("daily_min_mwh", short_day.map(|(day, _)| day.end - 1)),
    ];
    let (limit, t) = limits.into_iter().find_map(|(limit, t)| Some((limit, t?)))?;
    Some(format!("`{}` cannot keep its {limit} in period {}, which gives way to available_mw", unit.name, t + 1))
}
