//! What an exchange takes, as data.

use std::path::Path;
use std::sync::LazyLock;

use jiff::tz::TimeZone;
use offerstack_input::{Document, Fault, Table, suggest};

use crate::details::Details;
use crate::tick::Tick;

/// How an exchange reads a curve between two of its prices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// The quantity holds until the next price.
    #[default]
    Stepwise,
    /// The quantity is linear between points, so a step is written as two points a tick apart.
    Interpolated,
}

/// The sign of a sale in an exchange's own files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sign {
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
#[non_exhaustive]
pub enum Blocks {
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

/// One exchange's rules, with the case's overrides. The default is `generic`.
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
    pub curve: Shape,
    /// The sign of a sale in the exchange's file.
    pub sign: Sign,
    /// Whether a curve needs points at both the floor and the cap.
    pub spans_limits: bool,
    /// The most steps in a period: the key `max_steps`. The method of that name also counts points.
    pub step_limit: Option<usize>,
    /// The most points in a period's interpolated curve.
    pub max_points: Option<usize>,
    /// The period lengths traded; empty for any.
    pub period_minutes: Vec<u32>,
    /// The kind of exclusive group taken.
    pub blocks: Blocks,
    /// The most blocks in an exclusive group.
    pub max_blocks: Option<usize>,
    /// The largest quantity of a block in any period.
    pub max_block_mw: Option<f64>,
    /// The time zone of the exchange's delivery day; the case's if there is none.
    pub timezone: Option<TimeZone>,
    /// The file that the exchange takes.
    pub layout: Layout,
    pub(crate) details: Details,
}

/// `generic` comes first, and the others start from it.
static SHIPPED: LazyLock<Vec<Rules>> = LazyLock::new(|| {
    let document = Document::parse("exchanges.toml", include_str!("../exchanges.toml")).expect("it is TOML");
    let mut shipped: Vec<Rules> = Vec::new();
    for name in document.root().keys() {
        let base = shipped.first().cloned().unwrap_or_else(Rules::blank);
        let table = document.root().table(name).expect("each exchange is a table");
        shipped.push(Rules { name: name.into(), ..base.overridden(table) });
    }
    document.finish().expect("the shipped rules are sound");
    shipped
});

impl Default for Rules {
    fn default() -> Self {
        SHIPPED[0].clone()
    }
}

impl Rules {
    /// The names of the shipped exchanges.
    pub fn names() -> impl Iterator<Item = &'static str> {
        SHIPPED.iter().map(|rules| rules.name.as_str())
    }

    /// A shipped exchange.
    pub fn named(name: &str) -> Result<Self, Fault> {
        let found = SHIPPED.iter().find(|rules| rules.name.eq_ignore_ascii_case(name)).cloned();
        found.ok_or_else(|| Fault::new(format!("there is no exchange `{name}`"), suggest(name, Self::names())))
    }

    /// Reads a market's `exchange`: a name, or a table with a `name` and overrides. Without it, `generic`.
    pub fn read(market: Table<'_>) -> Self {
        if !market.holds_tables("exchange") {
            return Self::read_name(market, "exchange");
        }
        market.table("exchange").map_or_else(Self::default, |table| Self::read_name(table, "name").overridden(table))
    }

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

    fn read_name(table: Table<'_>, key: &str) -> Self {
        let Some(name) = table.text(key).optional() else { return Self::default() };
        Self::named(&name).unwrap_or_else(|fault| {
            table.fault(key, fault.cause, fault.remedy);
            Self::default()
        })
    }

    fn blank() -> Self {
        Self {
            name: String::new(),
            floor: 0.0,
            cap: 0.0,
            price_tick: 1.0,
            volume_tick_mw: 1.0,
            curve: Shape::default(),
            sign: Sign::default(),
            spans_limits: false,
            step_limit: None,
            max_points: None,
            period_minutes: Vec::new(),
            blocks: Blocks::default(),
            max_blocks: None,
            max_block_mw: None,
            timezone: None,
            layout: Layout::default(),
            details: Details::default(),
        }
    }

    fn overridden(self, table: Table<'_>) -> Self {
        const MOST: usize = 1_000_000;
        let limit = |key| table.number_where(key, "a price of size 1e9 at most", |price| price.abs() <= 1e9);
        let tick = |key| table.number_where(key, "a number above 0 with six decimals at most", Tick::is_decimal);
        let shapes = [("stepwise", Shape::Stepwise), ("interpolated", Shape::Interpolated)];
        let signs = [("selling_positive", Sign::SellingPositive), ("selling_negative", Sign::SellingNegative)];
        let blocks = [
            ("none", Blocks::None),
            ("one_way", Blocks::OneWay),
            ("linked", Blocks::Linked),
            ("two_way", Blocks::TwoWay),
        ];
        let layouts = [
            ("none", Layout::None),
            ("nordpool", Layout::NordPool),
            ("ercot", Layout::Ercot),
            ("reserve_bid", Layout::ReserveBid),
        ];
        let zone = table.parsed("timezone", "a time zone such as \"Europe/Oslo\"", |name| TimeZone::get(name).ok());
        let rules = Self {
            name: self.name,
            floor: limit("floor").or(self.floor),
            cap: limit("cap").or(self.cap),
            price_tick: tick("price_tick").or(self.price_tick),
            volume_tick_mw: tick("volume_tick_mw").or(self.volume_tick_mw),
            curve: table.choice("curve", &shapes).or(self.curve),
            sign: table.choice("sign", &signs).or(self.sign),
            spans_limits: table.flag("spans_limits").or(self.spans_limits),
            step_limit: table.count("max_steps", 1..=MOST).optional().or(self.step_limit),
            max_points: table.count("max_points", 2..=MOST).optional().or(self.max_points),
            period_minutes: read_period_minutes(table).unwrap_or(self.period_minutes),
            blocks: table.choice("blocks", &blocks).or(self.blocks),
            max_blocks: table.count("max_blocks", 1..=MOST).optional().or(self.max_blocks),
            max_block_mw: table.positive("max_block_mw").optional().or(self.max_block_mw),
            timezone: zone.optional().or(self.timezone),
            layout: table.choice("layout", &layouts).or(self.layout),
            details: Details::read(table),
        };
        rules.note_conflicts(table);
        rules
    }

    fn note_conflicts(&self, table: Table<'_>) {
        if self.floor >= self.cap {
            let cause = format!("the floor {} is not below the cap {}", self.floor, self.cap);
            table.fault(if table.has("floor") { "floor" } else { "cap" }, cause, "lower `floor` or raise `cap`");
        }
        for (key, price) in [("floor", self.floor), ("cap", self.cap)] {
            if !Tick::of(self.price_tick).holds(price) {
                let cause = format!("the {key} {price} is not a multiple of the price tick {}", self.price_tick);
                table.fault(key, cause, format!("change `{key}` or `price_tick`"));
            }
        }
    }
}

fn read_period_minutes(table: Table<'_>) -> Option<Vec<u32>> {
    let minutes = table.numbers("period_minutes").optional()?;
    if let Some(bad) = minutes.iter().find(|&&length| length < 1.0 || length.fract() != 0.0 || 60.0 % length != 0.0) {
        table.fault("period_minutes", format!("{bad} minutes do not divide an hour"), "list lengths such as [15, 60]");
    }
    Some(minutes.into_iter().map(|length| length as u32).collect())
}
