//! A market as the case describes it.

use offerstack_exchange::Rules;
use offerstack_input::Table;
use offerstack_series::{Scenario, Series};

use crate::CurveSource;

/// One auction, or with offers per unit one plant's part in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Market {
    /// The user's name for it.
    pub name: String,
    /// What is sold.
    pub product: Product,
    /// Its place in the clearing order, from 0. Markets that clear together share a stage.
    pub stage: usize,
    /// What it pays.
    pub pricing: Pricing,
    /// A factor on its revenue in the objective.
    pub weight: f64,
    /// How the accepted quantity may depend on the price.
    pub offer: OfferForm,
    /// The least that may be accepted in a period.
    pub min_mw: Option<Series>,
    /// The most that may be accepted in a period.
    pub max_mw: Option<Series>,
    /// The name of an earlier market whose `max_mw` bounds the sum of both.
    pub counts_towards: Option<String>,
    /// The exchange's rules.
    pub rules: Rules,
    /// Whether the model tells prices apart only as finely as the exchange's ticks, floor and cap do.
    pub prices_on_ticks: bool,
    /// Whether each plant makes its own offer.
    pub per_unit: bool,
    /// With offers per unit, the plant whose offer this is.
    pub plant: Option<usize>,
    /// The quantity in each period, once the market has cleared.
    pub accepted: Option<Vec<f64>>,
    /// For a market that only stands for another in hours that look ahead, that one's name.
    pub follows: Option<String>,
}

/// What a market trades.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Product {
    /// Energy, which adds to the position.
    Energy,
    /// Capacity held ready: the case's reserve product at this index.
    Reserve(usize),
}

/// What a market pays.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Pricing {
    /// A price that our volume does not move.
    #[non_exhaustive]
    Taker {
        /// The clearing price.
        price: Series,
        /// What a purchase costs, if that differs.
        buy_price: Option<Series>,
    },
    /// `price - slope × quantity`, with the revenue replaced by its chords.
    #[non_exhaustive]
    Slope {
        /// The price without us.
        price: Series,
        /// Its fall per MW sold.
        slope: Series,
        /// The number of equal chords from `min_mw` to `max_mw`.
        segments: usize,
    },
    /// A price that falls in steps with the quantity.
    #[non_exhaustive]
    Quota {
        /// The name of the curves among the scenarios. As a series, it is their price at 0 MW.
        price: Series,
        /// Where the curves come from.
        source: Box<CurveSource>,
        /// Whether each MW counts at its own step's price, as a price-taker sees it.
        is_overlooked: bool,
    },
}

/// How the accepted quantity may depend on the price.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum OfferForm {
    /// It never falls as the price rises.
    #[non_exhaustive]
    Curve {
        /// If given, the only prices at which it may rise.
        levels: Option<Vec<f64>>,
    },
    /// Not at all.
    Quantity,
    /// In any way.
    Free,
    /// It follows one of a few whole-horizon profiles, or is nothing: the one with the greatest surplus.
    #[non_exhaustive]
    ExclusiveBlocks {
        /// The most profiles.
        max_blocks: usize,
        /// Whether a node must prefer its profile by enough to outlast rounding to the exchange's ticks.
        without_ties: bool,
    },
}

impl Market {
    /// Reads a `[[market]]` table; `earlier` are the markets before it.
    pub fn read(table: Table<'_>, earlier: &[Market]) -> Self {
        let name = table.text("name").required();
        if !name.is_empty() && earlier.iter().any(|market| market.name == name) {
            table.fault("name", format!("another market is also named `{name}`"), "rename one of them");
        }
        let reserve = Product::Reserve(earlier.iter().filter(|market| market.product != Product::Energy).count());
        let product = table.choice("product", &[("energy", Product::Energy), ("reserve", reserve)]).or(Product::Energy);
        let pricing = Pricing::read_quota(table, &name).unwrap_or_else(|| Pricing::read(table));
        let rules = Rules::read(table);
        let (min_mw, max_mw) = read_limits(table, product, &pricing);
        Self {
            name,
            product,
            stage: read_stage(table, earlier),
            weight: table.non_negative("weight").or(1.0),
            offer: OfferForm::read(table, &pricing, &rules),
            pricing,
            min_mw,
            max_mw,
            counts_towards: read_counts_towards(table, earlier),
            rules,
            prices_on_ticks: table.has("exchange"),
            per_unit: table.flag("per_unit").or(false),
            plant: None,
            accepted: None,
            follows: None,
        }
    }

    /// The price, before any effect of our own volume.
    pub fn price(&self) -> &Series {
        match &self.pricing {
            Pricing::Taker { price, .. } | Pricing::Slope { price, .. } | Pricing::Quota { price, .. } => price,
        }
    }

    /// The series that become known when the market clears.
    pub fn reveals(&self) -> Vec<&Series> {
        match &self.pricing {
            Pricing::Taker { price, buy_price } => [price].into_iter().chain(buy_price).collect(),
            Pricing::Slope { price, slope, .. } => vec![price, slope],
            Pricing::Quota { price, source, .. } => [price].into_iter().chain(source.drivers()).collect(),
        }
    }

    /// Records the auction's result: these quantities at these clearing prices.
    pub fn settle(&mut self, accepted: Vec<f64>, prices: Vec<f64>) {
        let buy_price = match &self.pricing {
            Pricing::Taker { buy_price, .. } => buy_price.clone().filter(|price| !matches!(price, Series::Random(_))),
            Pricing::Slope { .. } | Pricing::Quota { .. } => None,
        };
        self.pricing = Pricing::Taker { price: Series::ByPeriod(prices), buy_price };
        self.accepted = Some(accepted);
    }

    /// Records the auction's result at the prices of a scenario.
    pub fn settle_in(&mut self, accepted: Vec<f64>, scenario: Scenario<'_>) {
        let prices = self.prices_at(scenario, &accepted);
        if let Pricing::Taker { buy_price: Some(price), .. } = &mut self.pricing {
            *price = Series::ByPeriod(scenario.values(price).into_owned());
        }
        self.settle(accepted, prices);
    }

    /// This market as a file of offers can express it: a curve on the exchange's price ticks.
    pub fn as_submitted(&self) -> Self {
        let offer = match self.offer {
            OfferForm::Free => OfferForm::ANY_CURVE,
            OfferForm::ExclusiveBlocks { max_blocks, .. } => {
                OfferForm::ExclusiveBlocks { max_blocks, without_ties: true }
            }
            _ => self.offer.clone(),
        };
        Self { offer, prices_on_ticks: true, ..self.clone() }
    }
}

impl Pricing {
    fn read(table: Table<'_>) -> Self {
        let price = table.series("price").required();
        let buy_price = table.series("buy_price").optional();
        let segments = table.count("segments", 1..=1000).or(10);
        let Some(slope) = table.non_negative_series("price_slope").optional() else {
            if table.has("segments") && !table.has("price_slope") {
                table.fault("segments", "`segments` has no effect without `price_slope`", "add the slope or remove it");
            }
            return Self::Taker { price, buy_price };
        };
        if buy_price.is_some() {
            table.fault("buy_price", "a market with `price_slope` has one price for both sides", "remove `buy_price`");
        }
        Self::Slope { price, slope, segments }
    }
}

impl OfferForm {
    /// A curve that may step at any price.
    pub const ANY_CURVE: Self = Self::Curve { levels: None };

    fn read(table: Table<'_>, pricing: &Pricing, rules: &Rules) -> Self {
        let levels = table.numbers("price_levels").optional();
        if let Some(levels) = &levels {
            check_levels(table, levels, rules);
        }
        let has_levels = levels.is_some();
        let curve = Self::Curve { levels };
        let default = if matches!(pricing, Pricing::Slope { .. }) && !has_levels { Self::Free } else { curve.clone() };
        let most = rules.max_blocks.unwrap_or(1000);
        let blocks = Self::ExclusiveBlocks {
            max_blocks: table.count("max_blocks", 1..=most).or(most.min(24)),
            without_ties: false,
        };
        let forms =
            [("curve", curve), ("quantity", Self::Quantity), ("free", Self::Free), ("exclusive_blocks", blocks)];
        let form = table.choice("offer", &forms).or(default);
        if table.has("max_blocks") && !matches!(form, Self::ExclusiveBlocks { .. }) {
            table.fault(
                "max_blocks",
                "`max_blocks` applies to blocks only",
                "remove it, or set offer = \"exclusive_blocks\"",
            );
        }
        if has_levels && !matches!(form, Self::Curve { .. }) {
            table.fault("price_levels", "`price_levels` applies to curves only", "remove it, or set offer = \"curve\"");
        }
        form
    }
}

fn check_levels(table: Table<'_>, levels: &[f64], rules: &Rules) {
    if levels.windows(2).any(|pair| pair[0] >= pair[1]) {
        table.fault("price_levels", "`price_levels` must rise", "sort them and remove repeats");
    }
    if let Some(level) = levels
        .iter()
        .find(|&&level| level <= rules.floor || level > rules.cap || rules.price_at_or_below(level) != level)
    {
        let remedy = format!("use multiples of {} above {} and up to {}", rules.price_tick, rules.floor, rules.cap);
        table.fault("price_levels", format!("the exchange takes no step at the price {level}"), remedy);
    }
}

fn read_stage(table: Table<'_>, earlier: &[Market]) -> usize {
    let next = earlier.last().map_or(0, |market| market.stage + 1);
    let names: Vec<&str> = earlier.iter().map(|market| market.name.as_str()).collect();
    let Some(partner) = table.reference("clears_with", "market listed before this one", &names).optional() else {
        return next;
    };
    if earlier[partner].stage + 1 != next {
        let cause = format!("another stage clears between `{}` and this market", names[partner]);
        table.fault("clears_with", cause, "list markets that clear together next to each other");
    }
    next - 1
}

fn read_counts_towards(table: Table<'_>, earlier: &[Market]) -> Option<String> {
    let names: Vec<&str> = earlier.iter().map(|market| market.name.as_str()).collect();
    let capped = &earlier[table.reference("counts_towards", "market listed before this one", &names).optional()?];
    if capped.max_mw.is_none() {
        table.fault("counts_towards", format!("`{}` has no `max_mw` to count towards", capped.name), "give it one");
    }
    Some(capped.name.clone())
}

fn read_limits(table: Table<'_>, product: Product, pricing: &Pricing) -> (Option<Series>, Option<Series>) {
    let [min_mw, max_mw] = ["min_mw", "max_mw"].map(|key| {
        let field = if product == Product::Energy { table.series(key) } else { table.non_negative_series(key) };
        // The chords of a sloped price span these limits; reserve starts from 0.
        let needed = matches!(pricing, Pricing::Slope { .. }) && (product == Product::Energy || key == "max_mw");
        let limit = if needed { field.needed() } else { field.optional() };
        if matches!(limit, Some(Series::Random(_))) {
            table.fault(key, format!("`{key}` must be known when the offer is made"), "give a number or a list");
        }
        limit
    });
    let known = |limit: &Option<Series>| match limit {
        Some(Series::Constant(value)) => vec![*value],
        Some(Series::ByPeriod(values)) => values.clone(),
        _ => Vec::new(),
    };
    let (lows, highs) = (known(&min_mw), known(&max_mw));
    for (&low, &high) in lows.iter().cycle().zip(highs.iter().cycle()).take(lows.len().max(highs.len())) {
        table.ordered(("min_mw", low), ("max_mw", high));
    }
    (min_mw.or((product != Product::Energy).then_some(Series::Constant(0.0))), max_mw)
}
