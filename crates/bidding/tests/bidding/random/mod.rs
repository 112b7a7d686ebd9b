//! Seeded random cases.

mod desk;
mod markets;
mod plants;

use offerstack_bidding::{Outlook, Problem};
use offerstack_series::{QuotaCurve, Scenarios};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::support::problem;

/// Four periods, a tree of three nodes with two leaves each, and only what the decomposition is made for.
/// It is always feasible.
pub(crate) fn random_problem(seed: u64) -> (Problem, String) {
    Dice::new(seed, 0.0).problem(4, 3, 2, None)
}

/// A tiny case with any mix of features. It may be infeasible.
///
/// Even seeds below 3,000 and from 100,000 on also get what real desks add. The others keep the cases that rare seeds name.
pub(crate) fn any_problem(seed: u64) -> (Problem, String) {
    let mut dice = Dice::new(seed, [0.1, 0.2, 0.3][seed as usize % 3]);
    let (periods, (nodes, leaves)) = (dice.pick(&[1, 2, 3, 3, 4]), dice.pick(&[(2, 1), (3, 1), (4, 1), (2, 2)]));
    let has_desk_keys = seed.is_multiple_of(2) && !(3000..100_000).contains(&seed);
    dice.problem(periods, nodes, leaves, has_desk_keys.then(|| Dice::new(!seed, 0.3)))
}

struct Dice {
    random: ChaCha8Rng,
    /// The chance of each optional feature.
    extras: f64,
    /// The names of the reserve markets so far.
    reserves: Vec<&'static str>,
}

impl Dice {
    fn new(seed: u64, extras: f64) -> Self {
        Self { random: ChaCha8Rng::seed_from_u64(seed), extras, reserves: Vec::new() }
    }

    /// Two decimals, so that sizes fall between the volume ticks.
    fn amount(&mut self, low: f64, high: f64) -> f64 {
        (self.random.random_range(low..high) * 100.0).round() / 100.0
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.random_range(0..options.len())]
    }

    fn has_extra(&mut self) -> bool {
        self.extras > 0.0 && self.random.random_bool(self.extras)
    }

    /// Now and then, one of these lines.
    fn extra(&mut self, options: &[&str]) -> String {
        if self.has_extra() { format!("{}\n", self.pick(options)) } else { String::new() }
    }

    /// [`Self::extra`] for each group of lines.
    fn extras(&mut self, groups: &[&[&str]]) -> String {
        groups.iter().map(|options| self.extra(options)).collect()
    }

    /// One of the `usual` texts, or now and then one of the `rare`.
    fn mostly<'a>(&mut self, usual: &[&'a str], rare: &[&'a str]) -> &'a str {
        let options = if self.has_extra() { rare } else { usual };
        self.pick(options)
    }

    /// A problem, and a text from which to build it again by hand.
    fn problem(&mut self, periods: usize, nodes: usize, leaves: usize, desk: Option<Self>) -> (Problem, String) {
        let case = desk.into_iter().fold(self.trading() + &self.plants(), |case, mut desk| desk.with_desk_keys(case));
        let mut scenarios = self.scenarios(periods, nodes, leaves);
        if case.contains("price_quota") {
            let curves = self.curves(&scenarios, leaves);
            scenarios = scenarios.with_curves("first.price_quota", curves).unwrap();
        }
        let minutes = self.pick(&[60, 15]);
        let case = format!("[horizon]\nperiods = {periods}\nperiod_minutes = {minutes}\n{case}");
        let ahead = if self.has_extra() && self.pick(&[true, false]) { self.pick(&[1, 2]) } else { 0 };
        let text = format!("{case}# {ahead} periods of look-ahead under {scenarios:?}");
        let problem = problem(&case, minutes, scenarios);
        (problem.looking_ahead(&Outlook::new(&problem.horizon, ahead, &problem.scenarios, &problem.portfolio)), text)
    }

    /// The first price `a` is known at a node, and the second price `b` and the `wind` at a leaf.
    fn scenarios(&mut self, periods: usize, nodes: usize, leaves: usize) -> Scenarios {
        let (mut weights, mut values) = (Vec::new(), Vec::new());
        for _ in 0..nodes {
            // Coarse prices, so that ties are common.
            let first: Vec<f64> =
                (0..periods).map(|_| self.pick(&[-15.0, 0.0, 25.0, 45.0, 60.0, 80.0, 110.0])).collect();
            for _ in 0..leaves {
                weights.push(self.amount(0.1, 1.0));
                values.extend(&first);
                values.extend(first.iter().map(|price| price + self.amount(-20.0, 20.0)));
                values.extend((0..periods).map(|_| self.amount(0.0, 18.0)));
            }
        }
        if self.has_extra() && self.pick(&[true, false, false]) {
            weights[0] = 0.0;
        }
        Scenarios::new(["a", "b", "wind"].map(String::from).into(), periods, weights, values).unwrap()
    }

    /// Three steps down from each node's first price.
    fn curves(&mut self, scenarios: &Scenarios, leaves: usize) -> Vec<Vec<QuotaCurve>> {
        let mut curve = |&price: &f64| {
            let (first, second) = (self.amount(5.0, 20.0), self.amount(25.0, 50.0));
            QuotaCurve::new(vec![(first, price), (second, price - self.pick(&[5.0, 20.0])), (400.0, price - 35.0)])
                .unwrap()
        };
        let by_node =
            scenarios.iter().step_by(leaves).map(|node| node.path("a").unwrap().iter().map(&mut curve).collect());
        by_node.flat_map(|path| vec![path; leaves]).collect()
    }
}
