//! What a store's owner should know.

use super::data::Storage;
use super::limits::Limits;
use crate::{Audit, Delivery, notice};

pub(super) fn notices(plant: &Storage, delivery: Delivery<'_>) -> Vec<String> {
    let Storage { name, self_discharge_per_h: leak, .. } = plant;
    let (limits, size_mw) = (Limits::new(plant, delivery), plant.discharge_mw.max(plant.charge_mw));
    let available = delivery.values_or(plant.available_mw.as_ref(), 0.0);
    let gives_way = limits.stated_mwh.iter().zip(&limits.by_period).position(|([least, most], period)| {
        period.min_mwh < least - Audit::TOLERANCE || period.max_mwh > most + Audit::TOLERANCE
    });
    let target = plant.final_min_mwh.min(limits.stated_mwh[limits.stated_mwh.len() - 1][1]);
    let found = [
        notice::in_kilowatts(name, "discharge_mw", plant.discharge_mw, 4000.0),
        notice::available_in_kilowatts(name, "available_mw", &available, size_mw),
        (size_mw > 0.0 && plant.capacity_mwh >= 500.0 * size_mw)
            .then(|| format!("`{name}` holds {} MWh at {size_mw} MW; is capacity_mwh in kWh?", plant.capacity_mwh)),
        (*leak >= 0.02).then(|| {
            format!(
                "`{name}` loses {}% of its content each hour; self_discharge_per_h is a share, not per cent",
                100.0 * leak
            )
        }),
        plant
            .daily_max_cycles
            .filter(|&cycles| cycles > 48.0)
            .map(|cycles| format!("`{name}` has daily_max_cycles = {cycles}; is that a year's cycles, or per cent?")),
        notice::starts_outside(name, "initial_mwh", plant.initial_mwh, limits.stated_mwh[0]).or_else(|| {
            let period = gives_way? + 1;
            Some(format!("`{name}` cannot be sure to reach its limits on content in period {period}, so they give way"))
        }),
        (limits.final_min_mwh < target - Audit::TOLERANCE).then(|| {
            format!(
                "`{name}` is derated and can end with {:.3} MWh at most, so final_min_mwh gives way",
                limits.final_min_mwh
            )
        }),
    ];
    found.into_iter().flatten().collect()
}
