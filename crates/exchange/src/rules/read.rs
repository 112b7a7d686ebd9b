//! The shipped exchanges, and a case's overrides of them.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use jiff::tz::TimeZone;
use offerstack_input::{Document, Fault, Table, suggest};

use super::details::Details;
use super::limits::{Blocks, Layout, Rules, Shape, Sign};
use crate::tick::Tick;

/// The highest limit on steps, points or blocks that a case may set.
const LARGEST_COUNT: usize = 1_000_000;

/// The keys that a product or a currency may have other values for.
const PRODUCT_KEYS: [&str; 8] =
    ["floor", "cap", "curve", "volume_tick_mw", "min_bid_mw", "max_bid_mw", "max_steps", "period_minutes"];

/// `generic` comes first, and the others start from it.
static SHIPPED: LazyLock<Vec<Rules>> = LazyLock::new(|| {
    let document = Document::parse("exchanges.toml", include_str!("../../exchanges.toml")).expect("it is TOML");
    let mut shipped: Vec<Rules> = Vec::new();
    for name in document.root().keys() {
        let base = shipped.first().cloned().unwrap_or_else(Rules::blank);
        let table = document.root().table(name).expect("each exchange is a table");
        shipped.push(Rules { name: name.into(), own_keys: BTreeSet::new(), ..base.overridden(table) });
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

    /// A shipped exchange, or the fault that none has the name.
    pub fn named(name: &str) -> Result<Self, Fault> {
        let found = SHIPPED.iter().find(|rules| rules.name.eq_ignore_ascii_case(name)).cloned();
        found.ok_or_else(|| Fault::new(format!("there is no exchange `{name}`"), suggest(name, Self::names())))
    }

    /// The first shipped exchange whose files have this layout: `generic` for `Layout::None`.
    pub fn of_layout(layout: Layout) -> Self {
        SHIPPED.iter().find(|rules| rules.layout == layout).cloned().unwrap_or_default()
    }

    /// A layout's usual limits, with the names and codes of these rules.
    pub(crate) fn in_layout(&self, layout: Layout) -> Self {
        Self { details: self.details.clone(), ..Self::of_layout(layout) }
    }

    /// Reads a market's `exchange`: a name, or a table with a `name` and overrides. Without it, `generic`.
    /// Faults are noted in the table's document.
    pub fn read(market: Table<'_>) -> Self {
        if !market.holds_tables("exchange") {
            return Self::read_name(market, "exchange");
        }
        market.table("exchange").map_or_else(Self::default, |table| Self::read_name(table, "name").overridden(table))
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
            min_bid_mw: None,
            max_bid_mw: None,
            currency: None,
            own_keys: BTreeSet::new(),
            is_for_reserve: false,
            timezone: None,
            layout: Layout::default(),
            details: Details::default(),
        }
    }

    fn overridden(self, table: Table<'_>) -> Self {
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
            step_limit: table.count("max_steps", 1..=LARGEST_COUNT).optional().or(self.step_limit),
            max_points: table.count("max_points", 2..=LARGEST_COUNT).optional().or(self.max_points),
            period_minutes: read_period_minutes(table).unwrap_or(self.period_minutes),
            blocks: table.choice("blocks", &blocks).or(self.blocks),
            max_blocks: table.count("max_blocks", 1..=LARGEST_COUNT).optional().or(self.max_blocks),
            max_block_mw: table.positive("max_block_mw").optional().or(self.max_block_mw),
            min_bid_mw: table.non_negative("min_bid_mw").optional().or(self.min_bid_mw),
            max_bid_mw: table.positive("max_bid_mw").optional().or(self.max_bid_mw),
            currency: table.text("limits_currency").optional().or(self.currency),
            own_keys: PRODUCT_KEYS.into_iter().filter(|key| table.has(key)).collect(),
            is_for_reserve: false,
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
        if let Some(most) =
            self.max_bid_mw.filter(|&most| most < self.volume_tick_mw.max(self.min_bid_mw.unwrap_or(0.0)))
        {
            table.fault("max_bid_mw", format!("no bid can be as small as {most} MW"), "raise `max_bid_mw`");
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
