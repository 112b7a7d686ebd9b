//! What a river's owner should know.

use super::data::River;
use super::limits::Contents;
use crate::curve::{Curve, greatest};
use crate::{Delivery, notice};

pub(super) fn notices(river: &River, delivery: Delivery<'_>) -> Vec<String> {
    let mut found = Vec::new();
    for (r, reservoir) in river.reservoirs.iter().enumerate() {
        let (name, limits) = (&reservoir.name, Contents::new(river, r, delivery).stated[0]);
        found.push(notice::starts_outside(name, "initial_hm3", reservoir.initial_hm3, limits));
        found.push((limits[1] > 250_000.0).then(|| {
            format!(
                "`{name}` has max_hm3 = {}, more than any reservoir; is it in m3 and not in millions of them?",
                limits[1]
            )
        }));
    }
    for turbine in &river.turbines {
        let (name, size_mw) = (&turbine.name, greatest(&turbine.curves, Curve::max_mw));
        let available = delivery.values_or(turbine.available_mw.as_ref(), 0.0);
        found.push(per_flow(name, size_mw / greatest(&turbine.curves, Curve::max_m3s)));
        found.push(notice::available_in_kilowatts(name, "available_mw", &available, size_mw));
        found.push(turbine.ramp_down_m3s_per_h.and_then(|rate| {
            let usual = rate * delivery.horizon.period_hours();
            let period = 1 + turbine.ramp_down_m3s(delivery).iter().position(|&step| step > usual)?;
            Some(format!(
                "`{name}` cannot keep its ramp_down_m3s_per_h in period {period}, which gives way to available_mw"
            ))
        }));
    }
    found.extend(river.pumps.iter().map(|pump| per_flow(&pump.name, pump.mw_per_m3s)));
    found.into_iter().flatten().collect()
}

/// The highest heads, of about 1,900 m, give less than 20 MW per m3/s.
fn per_flow(name: &str, mw_per_m3s: f64) -> Option<String> {
    (mw_per_m3s > 25.0)
        .then(|| format!("`{name}` has {mw_per_m3s:.0} MW per m3/s, more than any head gives; is its power in kW?"))
}
