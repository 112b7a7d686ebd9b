//! A store's data, named as in the case.

use offerstack_series::Series;

#[derive(Clone, Debug)]
pub(super) struct Storage {
    pub(super) name: String,
    pub(super) charge_mw: f64,
    pub(super) discharge_mw: f64,
    pub(super) capacity_mwh: f64,
    pub(super) charge_efficiency: f64,
    pub(super) discharge_efficiency: f64,
    pub(super) initial_mwh: f64,
    pub(super) min_mwh: Series,
    /// No value above `capacity_mwh` counts.
    pub(super) max_mwh: Series,
    pub(super) available_mw: Option<Series>,
    pub(super) daily_max_cycles: Option<f64>,
    pub(super) self_discharge_per_h: f64,
    /// Where `max_mwh` ends below it, that is the target.
    pub(super) final_min_mwh: f64,
    pub(super) final_value: f64,
    /// Without it, `final_min_mwh` must be met.
    pub(super) final_shortfall_cost: Option<f64>,
    pub(super) charge_cost: f64,
    pub(super) discharge_cost: f64,
    /// By reserve product.
    pub(super) reserve_mw: Vec<f64>,
}
