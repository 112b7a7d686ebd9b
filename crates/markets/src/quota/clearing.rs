//! Where a stack meets a price-quota curve.

use offerstack_exchange::{Form, Offer, Stack};
use offerstack_series::{QuotaCurve, Scenario};

use crate::Market;

/// Quantities nearer than this are equal.
const NOISE_MW: f64 = 1e-6;

impl Market {
    /// The quantity and the price of each period at which stacks meet a scenario's price-quota curves.
    /// `None` in any other market.
    ///
    /// Our step goes before a competitor's at the same price. At an edge the price is that of the
    /// higher step if the stack stands at that quantity there, and otherwise that of the dearest
    /// accepted offer, which may be ours.
    pub fn meet(&self, offer: &Offer, scenario: Scenario<'_>) -> Option<(Vec<f64>, Vec<f64>)> {
        let Form::Stacks(stacks) = &offer.form else { return None };
        Some(stacks.iter().zip(self.curves(scenario)?).map(|(stack, curve)| meet(stack, curve)).unzip())
    }
}

fn meet(stack: &Stack, curve: &QuotaCurve) -> (f64, f64) {
    let (ours, steps) = (stack.steps(), curve.steps());
    // The floor step is offered at any price.
    let total = |count: usize| ours.get(count.max(1) - 1).map_or(0.0, |step| step.1);
    let offered_at = |price: f64| total(ours.partition_point(|step| step.0 <= price));
    let offered_below = |price: f64| total(ours.partition_point(|step| step.0 < price));

    let k = steps.windows(2).take_while(|pair| offered_at(pair[1].1) > pair[0].0 + NOISE_MW).count();
    let (edge, price) = steps[k];
    if offered_below(price) <= edge + NOISE_MW {
        return (offered_at(price).min(edge), price);
    }
    let marginal = ours.iter().skip(1).find(|step| total(1) < edge - NOISE_MW && step.1 >= edge - NOISE_MW);
    let displaced = steps.get(k + 1).map(|next| next.1);
    (edge, marginal.map(|step| step.0).into_iter().chain(displaced).reduce(f64::max).unwrap_or(price))
}
