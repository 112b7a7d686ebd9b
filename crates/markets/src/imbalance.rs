//! What it costs to deliver more or less than was sold.

use offerstack_input::Table;
use offerstack_milp::{Expr, Model, Var};
use offerstack_series::{Scenario, Series};

/// The prices at which deviations from the position are settled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Imbalance {
    /// The first energy market's price, made worse by this much per MWh.
    Penalty(f64),
    /// Prices of their own.
    Prices {
        /// Paid for each MWh not delivered.
        shortfall: Series,
        /// Earned for each MWh delivered beyond the position.
        surplus: Series,
    },
}

/// What the plants may know of imbalance prices, and how much imbalance may be planned.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Balancing {
    /// Whether the plants are run knowing the real imbalance prices, which are published after delivery.
    pub known_to_dispatch: bool,
    /// How far, in each period, the position may lie from the output that is expected at the markets' prices.
    pub max_expected_mw: Option<f64>,
    /// For each random imbalance price, its expected excess over the first energy market's price in each period.
    pub expected_spreads: Vec<(String, Vec<f64>)>,
}

impl Balancing {
    /// Reads these keys of the `[imbalance]` table.
    pub fn read(table: Table<'_>) -> Self {
        let known_to_dispatch = table.flag("known_to_dispatch").or(false);
        Self {
            known_to_dispatch,
            max_expected_mw: table.non_negative("max_expected_mw").optional(),
            expected_spreads: Vec::new(),
        }
    }
}

/// One scenario's deviations in a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Deviation {
    /// MW sold and not delivered.
    pub shortfall: Vec<Var>,
    /// MW delivered and not sold.
    pub surplus: Vec<Var>,
    /// What they earn, which is usually negative.
    pub revenue: Expr,
}

impl Imbalance {
    /// Reads the `[imbalance]` table.
    pub fn read(table: Table<'_>) -> Self {
        let penalty = table.non_negative("penalty");
        let (shortfall, surplus) = (table.series("shortfall_price"), table.series("surplus_price"));
        if !table.has("shortfall_price") && !table.has("surplus_price") {
            return Self::Penalty(penalty.required());
        }
        if table.has("penalty") {
            table.fault("penalty", "imbalance has both a penalty and prices of its own", "keep one of the two");
        }
        Self::Prices { shortfall: shortfall.required(), surplus: surplus.required() }
    }

    /// The `(shortfall, surplus)` price of each period, given the first energy market's.
    pub fn prices(&self, scenario: Scenario<'_>, market_prices: &[f64]) -> Vec<(f64, f64)> {
        match self {
            Self::Penalty(penalty) => market_prices.iter().map(|price| (price + penalty, price - penalty)).collect(),
            Self::Prices { shortfall, surplus } => {
                scenario.values(shortfall).iter().copied().zip(scenario.values(surplus).iter().copied()).collect()
            }
        }
    }
}

impl Deviation {
    /// Adds deviations at the given `(shortfall, surplus)` prices. None can exceed `widest_mw`.
    pub fn formulate(model: &mut Model, prices: &[(f64, f64)], period_hours: f64, widest_mw: f64) -> Self {
        let mut deviation = Self { shortfall: Vec::new(), surplus: Vec::new(), revenue: Expr::default() };
        for (t, &(shortfall_price, surplus_price)) in prices.iter().enumerate() {
            let shortfall = model.continuous(("shortfall_mw", t), 0.0, f64::INFINITY);
            let surplus = model.continuous(("surplus_mw", t), 0.0, f64::INFINITY);
            if surplus_price > shortfall_price {
                one_side_only(model, t, (surplus, widest_mw), (shortfall, widest_mw));
            }
            deviation.revenue += period_hours * (surplus_price * surplus - shortfall_price * shortfall);
            deviation.shortfall.push(shortfall);
            deviation.surplus.push(surplus);
        }
        deviation
    }
}

/// `sell_only`, `buy_only`: where selling pays more than buying costs, doing both would print money.
pub(crate) fn one_side_only(
    model: &mut Model,
    t: usize,
    (sold, most_sold): (Var, f64),
    (bought, most_bought): (Var, f64),
) {
    let selling = model.binary(("selling", t));
    model.add(("sell_only", t), sold.leq(most_sold * selling));
    model.add(("buy_only", t), bought.leq(most_bought * (1.0 - selling)));
}
