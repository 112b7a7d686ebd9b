//! What the files of a price-quota market hold.

use jiff::civil::Date;
use offerstack_series::QuotaCurve;

use crate::case::bids::MeritOrder;

/// What one market's files hold.
#[derive(Clone, Debug)]
pub(crate) struct MarketCurves {
    /// The market's index.
    pub(crate) market: usize,
    pub(crate) days: Vec<CurveDay>,
    /// The days that the offers are tested on.
    pub(crate) fresh: Vec<CurveDay>,
}

/// One scenario of a table of curves, or one day of bids.
#[derive(Clone, Debug)]
pub(crate) struct CurveDay {
    pub(crate) id: String,
    pub(crate) weight: f64,
    /// The date of a day of bids.
    pub(crate) date: Option<Date>,
    /// `None` if its one shape holds in every period.
    pub(crate) periods: Option<usize>,
    pub(super) shapes: Vec<Shape>,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Curve(QuotaCurve),
    Bids(MeritOrder),
}
