//! A renewable plant's data, named as in the case.

use offerstack_series::Series;

#[derive(Clone, Debug)]
pub(super) struct Renewable {
    pub(super) name: String,
    pub(super) max_mw: f64,
    pub(super) available_mw: Series,
    pub(super) curtailable: bool,
    pub(super) marginal_cost: Series,
    pub(super) premium: Series,
    pub(super) strike_price: Option<f64>,
    pub(super) support_min_price: Option<f64>,
    /// That of the first energy market, if the support depends on it, and else 0.
    pub(super) price: Series,
}
