//! The indicators of a newsvendor, and intervals against tables.

use offerstack_evaluate::{Estimate, Part, Silent, Solved, StochasticProgram, indicators};
use offerstack_milp::{Error, Settings, Status};

/// Papers cost 1 and sell for 3. Every solve leaves its bound `slack` above its value.
#[derive(Clone)]
struct Newsvendor {
    demands: Vec<f64>,
    probabilities: Vec<f64>,
    bought: Option<f64>,
    slack: f64,
}

struct Purchase {
    bought: f64,
    profit: f64,
    slack: f64,
}

impl Solved for Purchase {
    fn objective(&self) -> f64 {
        self.profit
    }

    fn bound(&self) -> f64 {
        self.profit + self.slack
    }

    fn status(&self) -> Status {
        Status::GapReached
    }
}

impl Newsvendor {
    fn facing(&self, demand: f64) -> Self {
        Self { demands: vec![demand], probabilities: vec![1.0], ..self.clone() }
    }
}

impl StochasticProgram for Newsvendor {
    type Solution = Purchase;

    fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    fn solve(&self, _: &Settings) -> Result<Purchase, Error> {
        let purchase = |bought: f64| {
            let sold: f64 =
                self.demands.iter().zip(&self.probabilities).map(|(demand, p)| p * demand.min(bought)).sum();
            Purchase { bought, profit: 3.0 * sold - bought, slack: self.slack }
        };
        let choices = self.bought.map_or(self.demands.clone(), |bought| vec![bought]);
        choices.into_iter().map(purchase).max_by(|a, b| a.profit.total_cmp(&b.profit)).ok_or(Error::Infeasible)
    }

    fn scenario(&self, index: usize) -> Self {
        self.facing(self.demands[index])
    }

    fn expected_value(&self) -> Self {
        self.facing(self.demands.iter().zip(&self.probabilities).map(|(demand, p)| p * demand).sum())
    }

    fn with_first_stage_of(&self, purchase: &Purchase) -> Vec<Part<Self>> {
        (0..self.demands.len())
            .map(|index| Part::new(vec![index], Self { bought: Some(purchase.bought), ..self.scenario(index) }))
            .collect()
    }
}

// Demand 10 or 20: buying 20 earns 45 - 20; the mean's 15 earns 37.5 - 15; foresight earns 2 × 15.
#[test]
fn the_indicators_carry_the_open_gaps() {
    let vendor = Newsvendor { demands: vec![10.0, 20.0], probabilities: vec![0.5, 0.5], bought: None, slack: 4.0 };
    let settings = Settings::default();
    let found = indicators(&vendor, &vendor.solve(&settings).unwrap(), &settings, &Silent).unwrap();
    let (vss, evpi) = (found.vss().unwrap(), found.evpi().unwrap());
    assert_eq!(
        (found.rp.value, found.ev.unwrap().value, found.eev.unwrap().value, found.ws.unwrap().value),
        (25.0, 30.0, 22.5, 30.0)
    );
    assert_eq!([vss.low, vss.value, vss.high, evpi.low, evpi.value, evpi.high], [-1.5, 2.5, 6.5, 1.0, 5.0, 9.0]);
}

// 1 to 5 have a standard error of 0.70711, and Student's 97.5% point for four degrees of freedom is 2.7764.
#[test]
fn the_interval_is_student_s() {
    let estimate = Estimate::of(&[1.0, 2.0, 3.0, 4.0, 5.0].map(|value| (0.2, value))).unwrap();
    assert!((estimate.interval_95.unwrap()[1] - 3.0 - 1.9632).abs() < 1e-4);
    assert_eq!(Estimate::of(&[(1.0, 7.0)]).unwrap().interval_95, None);
}
