//! Rows that cap what a plant with a weak relaxation earns at the prices that a price-maker's model puts on power.

use offerstack_milp::{Expr, Settings};

use crate::Problem;
use crate::extensive::Extensive;

/// The rows of all scenarios together; each takes a dynamic programme.
const MOST_ROWS: usize = 8;
/// A row must cut off this share of what it caps.
const DEPTH: f64 = 2e-3;

impl Problem {
    /// `most_earned`: `Σ worth × power <= the plant's own bound`, where `worth` is the marginal value of power in
    /// the relaxation, which is solved again after each round of rows.
    pub(crate) fn cap_earnings(&self, form: &mut Extensive<'_>, settings: &Settings) {
        let (plants, periods) = (&self.portfolio.plants, self.horizon.periods());
        let has_quota = self.portfolio.markets.iter().any(|market| market.quota().is_some());
        if !has_quota || plants.iter().all(|plant| plant.earnings_bound(self.delivery(0)).is_none()) {
            return;
        }
        for round in 0..MOST_ROWS / self.scenarios.count() {
            let mut relaxed = form.model.clone();
            relaxed.relax_integers();
            let Ok(solution) = relaxed.solve(&settings.with_time_share(0.1)) else { return };
            let (marginals, rows) = (relaxed.marginals(&solution, "delivery"), form.model.size().rows);
            for (scenario, (marginals, dispatch)) in marginals.chunks(periods).zip(&form.deliveries).enumerate() {
                // One more MW to deliver costs what one more MW of output is worth.
                let worth: Vec<f64> = marginals.iter().map(|marginal| (-marginal).max(0.0)).collect();
                for (plant, operation) in plants.iter().zip(&dispatch.operations) {
                    let most = plant.earnings_bound(self.delivery(scenario)).and_then(|bound| bound(&worth));
                    let earned: Expr = worth.iter().zip(&operation.power).map(|(&worth, mw)| worth * mw).sum();
                    if let Some(most) = most.filter(|most| solution.value(&earned) > most + DEPTH * most.abs()) {
                        form.model.within(plant.name(), |model| {
                            model.add(("most_earned", scenario, round), earned.leq(most))
                        });
                    }
                }
            }
            if form.model.size().rows == rows {
                return;
            }
        }
    }
}
