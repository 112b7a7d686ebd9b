//! The problem by its stages, as the evaluator sees it, for EV, EEV and WS.

use offerstack_equivalent::Risk;
use offerstack_evaluate::{Part, StochasticProgram};
use offerstack_markets::OfferForm;
use offerstack_milp::{Error, Settings};
use offerstack_plants::Audit;
use offerstack_series::Series;

use crate::{Plan, Problem, Trade};

impl StochasticProgram for Problem {
    type Solution = Plan;

    fn probabilities(&self) -> &[f64] {
        self.scenarios.probabilities()
    }

    fn solve(&self, settings: &Settings) -> Result<Plan, Error> {
        Problem::solve(self, settings)
    }

    fn scenario(&self, index: usize) -> Self {
        self.under(self.scenarios.subset(&[index]))
    }

    fn expected_value(&self) -> Self {
        self.under(self.scenarios.mean())
    }

    fn combine(&self, probabilities: &[f64], values: &[f64]) -> f64 {
        self.portfolio.risk.value(probabilities, values)
    }

    fn with_first_stage_of(&self, plan: &Plan) -> Vec<Part<Self>> {
        let decided = &plan.outcomes()[0].decisions;
        // A risk measure weighs scenarios against each other, unless, as under CVaR, more profit is always better
        // and nothing is left that ties them.
        let groups = match self.portfolio.risk {
            Risk::Neutral => self.groups_after_clearing(),
            Risk::Cvar { .. } if !self.portfolio.has_later_markets() => self.groups_after_clearing(),
            _ => vec![(0..self.scenarios.count()).collect()],
        };
        let fixed = |group: Vec<usize>| {
            let overtrades = group.iter().any(|&scenario| !keeps_position(self, &decided.trades, scenario));
            let mut part = self.cleared(group, &decided.schedules, |market| decided.trades[market].mw.clone());
            // A cleared market may lie beyond the position's range. One that is held open at its quantity may not.
            for index in self.portfolio.offered_markets().into_iter().filter(|_| overtrades) {
                let (market, mw) = (&mut part.program.portfolio.markets[index], &decided.trades[index].mw);
                market.settle(mw.clone(), decided.trades[index].price.clone());
                (market.accepted, market.offer) = (None, OfferForm::Quantity);
                [market.min_mw, market.max_mw] = [(); 2].map(|()| Some(Series::ByPeriod(mw.clone())));
            }
            part
        };
        groups.into_iter().map(fixed).collect()
    }
}

/// Whether the offered markets' trades leave the position within its range, given a scenario's contracts.
fn keeps_position(problem: &Problem, trades: &[Trade], scenario: usize) -> bool {
    let offered = problem.portfolio.offered_markets();
    problem.portfolio.books().iter().all(|book| {
        let is_within = |(t, mw): (usize, &f64)| {
            let (least, most) = problem.portfolio.position_range(book, t);
            (least - Audit::TOLERANCE..=most + Audit::TOLERANCE).contains(mw)
        };
        let mut position = problem.contracted(book, scenario);
        problem.portfolio.energy_markets(book).all(|market| {
            position.iter_mut().zip(&trades[market].mw).for_each(|(position, mw)| *position += mw);
            !offered.contains(&market) || position.iter().enumerate().all(is_within)
        })
    })
}
