//! Reads `[[storage]]`.

use offerstack_input::Table;
use offerstack_series::Series;

use super::data::Storage;
use crate::Reserve;
use crate::site::{Site, at_the_end, efficiency, ordered};

pub(super) fn storage(site: &mut Site<'_>, table: Table<'_>) -> Storage {
    let initial_mwh = table.non_negative("initial_mwh").required();
    let capacity_mwh = table.non_negative("capacity_mwh").required();
    let usual_target = if table.has("final_value") { 0.0 } else { initial_mwh };
    let leak =
        table.number_where("self_discharge_per_h", "a share from 0 to below 1, such as 0.001 for 0.1%", |share| {
            (0.0..1.0).contains(&share)
        });
    let storage = Storage {
        name: site.name(table),
        charge_mw: table.non_negative("charge_mw").required(),
        discharge_mw: table.non_negative("discharge_mw").required(),
        capacity_mwh,
        charge_efficiency: efficiency(table, "charge_efficiency"),
        discharge_efficiency: efficiency(table, "discharge_efficiency"),
        initial_mwh,
        min_mwh: table.non_negative_series("min_mwh").or(Series::default()),
        max_mwh: table.non_negative_series("max_mwh").or(Series::Constant(capacity_mwh)),
        available_mw: table.non_negative_series("available_mw").optional(),
        daily_max_cycles: table.non_negative("daily_max_cycles").optional(),
        self_discharge_per_h: leak.or(0.0),
        final_min_mwh: table.non_negative("final_min_mwh").or(usual_target),
        final_value: table.number("final_value").or(0.0),
        final_shortfall_cost: table.non_negative("final_shortfall_cost").optional(),
        charge_cost: table.non_negative("charge_cost").or(0.0),
        discharge_cost: table.non_negative("discharge_cost").or(0.0),
        reserve_mw: Reserve::read_limits(table, site.reserves),
    };
    let top = (if table.has("max_mwh") { "max_mwh" } else { "capacity_mwh" }, &storage.max_mwh);
    ordered(table, top, ("capacity_mwh", &Series::Constant(capacity_mwh)));
    ordered(table, ("min_mwh", &storage.min_mwh), top);
    if table.has("final_min_mwh") {
        ordered(table, ("final_min_mwh", &Series::Constant(storage.final_min_mwh)), (top.0, &at_the_end(top.1)));
    } else if table.has("final_value") {
        table.only_with("final_shortfall_cost", "final_min_mwh");
    }
    storage
}
