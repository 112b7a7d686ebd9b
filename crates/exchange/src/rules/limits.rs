//! What an exchange takes, as data.

use std::collections::BTreeSet;
use std::path::Path;

use jiff::tz::TimeZone;

use super::details::Details;
use crate::tick::Tick;

/// How an exchange reads a curve between two of its prices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shape {
    /// The quantity holds until the next price.
    #[default]
    Stepwise,
    /// The quantity is linear between points, so a step is written as two points a tick apart.
    Interpolated,
}

/// The sign of a sale in an exchange's own files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Sign {
    /// Sales are positive.
    #[default]
    SellingPositive,
    /// Sales are negative.
    SellingNegative,
}

impl Sign {
    /// Turns a quantity from this crate's sign to the file's, or back.
    pub(crate) fn apply(self, mw: f64) -> f64 {
        if self == Self::SellingNegative { 0.0 - mw } else { mw + 0.0 }
    }
}

/// Which exclusive groups of blocks an exchange takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Blocks {
    /// None.
    #[default]
    None,
    /// Each block only sells or only buys.
    OneWay,
    /// A profile that buys and sells is a parent block in the group with one linked child.
    Linked,
    /// One block may buy in some periods and sell in others.
    TwoWay,
}

/// The file that an exchange takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// None is known: the offers table is all there is.
    #[default]
    None,
    /// Nord Pool's Auction API JSON.
    NordPool,
    /// ERCOT's BidSet XML.
    Ercot,
    /// The ReserveBid 7.4 XML of IEC 62325-451-7.
    ReserveBid,
}

/// One exchange's rules, with the case's overrides. The default is `generic`; [`Rules::read`] changes any of them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rules {
    /// The shipped exchange that the rules start from.
    pub name: String,
    /// The lowest price.
    pub floor: f64,
    /// The highest price.
    pub cap: f64,
    /// Prices are multiples of this.
    pub price_tick: f64,
    /// Quantities are multiples of this.
    pub volume_tick_mw: f64,
    /// How the quantity runs between two prices.
    pub(crate) curve: Shape,
    /// The sign of a sale in the exchange's file.
    pub(crate) sign: Sign,
    /// Whether a curve needs points at both the floor and the cap.
    pub(crate) spans_limits: bool,
    /// The most steps in a period: the key `max_steps`. The method of that name also counts points.
    pub(crate) step_limit: Option<usize>,
    /// The most points in a period's interpolated curve.
    pub(crate) max_points: Option<usize>,
    /// The period lengths traded; empty for any.
    pub(crate) period_minutes: Vec<u32>,
    /// The kind of exclusive group taken.
    pub(crate) blocks: Blocks,
    /// The most blocks in an exclusive group.
    pub max_blocks: Option<usize>,
    /// The largest quantity of a block in any period.
    pub(crate) max_block_mw: Option<f64>,
    /// The least size of a bid, or of a curve that is not storage's.
    pub(crate) min_bid_mw: Option<f64>,
    /// The greatest size of a bid for reserve. A larger step is written as several.
    pub(crate) max_bid_mw: Option<f64>,
    /// The currency of `floor` and `cap`, where curves must span them.
    pub(crate) currency: Option<String>,
    /// The time zone of the exchange's delivery day; the case's if there is none.
    pub timezone: Option<TimeZone>,
    /// The file that the exchange takes.
    pub layout: Layout,
    pub(crate) details: Details,
    /// The keys that the case sets, which no product's own limits replace.
    pub(crate) own_keys: BTreeSet<&'static str>,
    /// Whether these are the rules of a reserve product.
    pub(crate) is_for_reserve: bool,
}

impl Rules {
    /// The most steps, the floor step among them, with which any stack obeys the exchange's limits as written.
    pub fn max_steps(&self) -> Option<usize> {
        // The floor takes one point, each further step two, and the cap one more where it is needed.
        let by_points = self.max_points.filter(|_| self.curve == Shape::Interpolated);
        let by_points = by_points.map(|points| (points + 1 - usize::from(self.spans_limits)) / 2);
        self.step_limit.into_iter().chain(by_points).min()
    }

    /// The highest tick at or below a price, kept within the floor and the cap.
    pub fn price_at_or_below(&self, price: f64) -> f64 {
        let tick = Tick::of(self.price_tick);
        self.within_limits(tick.times(tick.count_at_or_below(price)))
    }

    /// The tick nearest a price, kept within the floor and the cap.
    pub fn nearest_price(&self, price: f64) -> f64 {
        self.within_limits(Tick::of(self.price_tick).nearest(price))
    }

    /// The tick nearest the midpoint with `low < tick <= high`, above the floor and not above the cap.
    /// `None` if there is no such tick: then no step can tell the two prices apart.
    pub fn price_between(&self, low: f64, high: f64) -> Option<f64> {
        let tick = Tick::of(self.price_tick);
        let first = tick.count_at_or_below(low.max(self.floor)) + 1.0;
        let last = tick.count_at_or_below(high.min(self.cap));
        (first <= last).then(|| tick.times(tick.nearest_count(low.midpoint(high)).max(first).min(last)))
    }

    /// The multiple of the volume tick nearest a quantity.
    pub fn nearest_volume(&self, mw: f64) -> f64 {
        Tick::of(self.volume_tick_mw).nearest(mw)
    }

    /// The saved auction response that the case names.
    pub fn auction_file(&self) -> Option<&Path> {
        self.details.auction.as_deref()
    }

    pub(crate) fn tick_below(&self, price: f64) -> f64 {
        let tick = Tick::of(self.price_tick);
        tick.times(tick.nearest_count(price) - 1.0)
    }

    fn within_limits(&self, price: f64) -> f64 {
        price.max(self.floor).min(self.cap)
    }
}
