//! Risk measures, as rows of a model and as plain arithmetic on known profits.

use offerstack_milp::{Expr, Model, Var};

/// How uncertain profits are ranked.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Risk {
    /// By their mean.
    #[default]
    Neutral,
    /// `(1 - weight) mean + weight tail_mean`.
    Cvar {
        /// The tail is the worst `1 - confidence` of probability.
        confidence: f64,
        /// From 0 to 1.
        weight: f64,
    },
    /// `mean - weight variance`.
    Variance {
        /// From 0 up, per unit of money.
        weight: f64,
    },
}

impl Risk {
    /// The measure of known profits.
    pub fn value(self, probabilities: &[f64], profits: &[f64]) -> f64 {
        let expected = mean(probabilities, profits);
        match self {
            Self::Neutral => expected,
            Self::Cvar { confidence, weight } => {
                (1.0 - weight) * expected + weight * tail_mean(probabilities, profits, confidence)
            }
            Self::Variance { weight } => expected - weight * variance(probabilities, profits),
        }
    }

    pub(crate) fn objective(self, model: &mut Model, probabilities: &[f64], profits: Vec<Expr>) -> Expr {
        match self {
            Self::Cvar { confidence, weight } if weight > 0.0 && profits.len() > 1 => {
                let (unit, profits) = named(model, profits);
                let tail = cvar_rows(model, probabilities, &profits, confidence);
                unit * ((1.0 - weight) * expectation(probabilities, &profits) + weight * tail)
            }
            Self::Variance { weight } if weight > 0.0 && profits.len() > 1 => {
                let (unit, profits) = named(model, profits);
                let penalty = variance_rows(model, probabilities, &profits, weight * unit);
                unit * (expectation(probabilities, &profits) - penalty)
            }
            _ => expectation(probabilities, profits),
        }
    }
}

/// The probability-weighted mean.
pub fn mean(probabilities: &[f64], values: &[f64]) -> f64 {
    probabilities.iter().zip(values).map(|(probability, value)| probability * value).sum()
}

/// The probability-weighted variance.
pub fn variance(probabilities: &[f64], values: &[f64]) -> f64 {
    let centre = mean(probabilities, values);
    probabilities.iter().zip(values).map(|(probability, value)| probability * (value - centre).powi(2)).sum()
}

/// The mean of the lowest `1 - confidence` of probability: the conditional value at risk.
pub fn tail_mean(probabilities: &[f64], values: &[f64], confidence: f64) -> f64 {
    let mut worst_first: Vec<(f64, f64)> = values.iter().copied().zip(probabilities.iter().copied()).collect();
    worst_first.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut left, mut total) = (1.0 - confidence, 0.0);
    for (value, probability) in worst_first {
        let taken = probability.min(left);
        total += taken * value;
        left -= taken;
    }
    total / (1.0 - confidence)
}

fn expectation(probabilities: &[f64], values: impl IntoIterator<Item = impl Into<Expr>>) -> Expr {
    probabilities.iter().zip(values).map(|(&probability, value)| probability * value.into()).sum()
}

/// `profit`: a variable for each scenario's profit keeps the risk rows short. Returns their unit of money too.
///
/// The unit is 1 unless all coefficients are small, as in a case in millions: rows hold to an absolute tolerance.
fn named(model: &mut Model, profits: Vec<Expr>) -> (f64, Vec<Var>) {
    const USUAL_COEFFICIENT: f64 = 256.0;
    let largest = profits.iter().map(Expr::largest_coefficient).fold(0.0, f64::max);
    let unit =
        if largest.is_normal() && largest < 1.0 { largest.log2().round().exp2() / USUAL_COEFFICIENT } else { 1.0 };
    let name = |(scenario, profit): (usize, Expr)| {
        let var = model.continuous(("profit", scenario), f64::NEG_INFINITY, f64::INFINITY);
        model.add(("profit", scenario), var.equals(1.0 / unit * profit));
        var
    };
    (unit, profits.into_iter().enumerate().map(name).collect())
}

/// `tail_loss`: `loss[s] >= value_at_risk - profit[s]` (Rockafellar and Uryasev, 2000).
fn cvar_rows(model: &mut Model, probabilities: &[f64], profits: &[Var], confidence: f64) -> Expr {
    let value_at_risk = model.continuous("value_at_risk", f64::NEG_INFINITY, f64::INFINITY);
    let losses = profits.iter().enumerate().map(|(scenario, profit)| {
        let loss = model.continuous(("tail_loss", scenario), 0.0, f64::INFINITY);
        model.add(("tail_loss", scenario), loss.geq(value_at_risk - profit));
        loss
    });
    value_at_risk - 1.0 / (1.0 - confidence) * expectation(probabilities, losses)
}

/// `deviation`: one square per scenario, `weight p[s] (profit[s] - mean_profit)²`.
fn variance_rows(model: &mut Model, probabilities: &[f64], profits: &[Var], weight: f64) -> Expr {
    let centre = model.continuous("mean_profit", f64::NEG_INFINITY, f64::INFINITY);
    model.add("mean_profit", centre.equals(expectation(probabilities, profits)));
    let square = |(scenario, &profit): (usize, &Var)| {
        model.square(("deviation", scenario), (weight * probabilities[scenario]).sqrt() * (profit - centre))
    };
    profits.iter().enumerate().map(square).sum()
}
