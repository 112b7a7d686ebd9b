//! The `[[market]]` table.

use offerstack_exchange::Rules;
use offerstack_input::Table;
use offerstack_series::Series;

use crate::{CurveSource, Market, OfferForm, Pricing, Product};

impl Market {
    /// Reads a `[[market]]` table; `earlier` are the markets before it.
    pub fn read(table: Table<'_>, earlier: &[Market]) -> Self {
        let name = table.text("name").required();
        if !name.is_empty() && earlier.iter().any(|market| market.name == name) {
            table.fault("name", format!("another market is also named `{name}`"), "rename one of them");
        }
        let reserve = Product::Reserve(earlier.iter().filter(|market| market.product != Product::Energy).count());
        let product = table.choice("product", &[("energy", Product::Energy), ("reserve", reserve)]).or(Product::Energy);
        let pricing = Pricing::read(table, &name);
        let rules = Rules::read(table);
        let (min_mw, max_mw) = read_limits(table, product, &pricing);
        Self {
            name,
            product,
            stage: read_stage(table, earlier),
            weight: table.non_negative("weight").or(1.0),
            shortfall_factor: table.non_negative("shortfall_factor").or(2.0),
            offer: OfferForm::read(table, &pricing, &rules),
            pricing,
            min_mw,
            max_mw,
            counts_towards: read_counts_towards(table, earlier),
            rules,
            line: table.line("exchange"),
            prices_on_ticks: table.has("exchange"),
            per_unit: table.flag("per_unit").or(false),
            plant: None,
            accepted: None,
            follows: None,
        }
    }
}

impl Pricing {
    fn read(table: Table<'_>, market: &str) -> Self {
        if let Some(source) = CurveSource::read(table) {
            let price = Series::Random(format!("{market}.price_quota"));
            return Self::Quota { price, source: Box::new(source), is_overlooked: false };
        }
        let price = table.series("price").required();
        let buy_price = table.series("buy_price").optional();
        let segments = table.count("segments", 1..=1000).or(10);
        let Some(slope) = table.non_negative_series("price_slope").optional() else {
            table.only_with("segments", "price_slope");
            return Self::Taker { price, buy_price };
        };
        if buy_price.is_some() {
            table.fault("buy_price", "a market with `price_slope` has one price for both sides", "remove `buy_price`");
        }
        Self::Slope { price, slope, segments }
    }
}

impl OfferForm {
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
