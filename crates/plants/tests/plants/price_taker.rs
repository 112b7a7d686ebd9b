//! Schedules one plant against known prices, and checks the result.

use std::sync::Arc;

use offerstack_input::{Document, Faults};
use offerstack_milp::{Error, Expr, Model, Settings};
use offerstack_plants::{Audit, Delivery, Operation, Payoff, Plant, Reserve, Schedule, read_plants};
use offerstack_recursion::Piecewise;
use offerstack_series::{Horizon, Scenarios};

/// Plants, and the product and prices of each `[[reserve]]` table.
type Case = (Vec<Arc<dyn Plant>>, Vec<Reserve>, Vec<Vec<f64>>);

fn read(text: &str) -> Result<Case, Faults> {
    let document = Document::parse("case.toml", text).unwrap();
    let markets = document.root().tables("reserve");
    let reserves: Vec<Reserve> =
        markets.iter().map(|&market| Reserve::read(&market.text("name").required(), market)).collect();
    let prices = markets.iter().map(|market| market.numbers("price").required()).collect();
    document.root().tables("market").iter().for_each(|market| drop(market.series("price").optional()));
    let plants = read_plants(document.root(), &reserves);
    document.finish().map(|()| (plants, reserves, prices))
}

/// The plants of a case's text.
pub(crate) fn plants(text: &str) -> Vec<Arc<dyn Plant>> {
    read(text).unwrap_or_else(|faults| panic!("{faults}")).0
}

/// The faults in a case's text, one to a line.
pub(crate) fn faults(text: &str) -> String {
    read(text).unwrap_err().to_string()
}

#[track_caller]
pub(crate) fn assert_close(value: f64, wanted: f64) {
    assert!((value - wanted).abs() <= 1e-6 * wanted.abs().max(1.0), "{value} is not {wanted}");
}

#[track_caller]
pub(crate) fn assert_all_close(values: &[f64], wanted: &[f64]) {
    let is_close = values.len() == wanted.len() && values.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= 1e-5);
    assert!(is_close, "{values:?} is not {wanted:?}");
}

/// A plant and the prices that it faces.
#[derive(Clone)]
pub(crate) struct PriceTaker {
    pub(crate) plant: Arc<dyn Plant>,
    pub(crate) horizon: Horizon,
    pub(crate) scenarios: Scenarios,
    pub(crate) prices: Vec<f64>,
    pub(crate) reserves: Vec<Reserve>,
    pub(crate) reserve_prices: Vec<Vec<f64>>,
    /// The last periods that only look ahead.
    pub(crate) look_ahead: usize,
}

impl PriceTaker {
    /// The only plant of `text`, over one hour for each price.
    pub(crate) fn new(text: &str, prices: &[f64]) -> Self {
        let (plants, reserves, reserve_prices) = read(text).unwrap_or_else(|faults| panic!("{faults}\n{text}"));
        let [plant] = plants.try_into().expect("one plant");
        let horizon = Horizon::undated(prices.len(), 60).unwrap();
        Self {
            plant,
            horizon,
            scenarios: Scenarios::certain(prices.len()),
            prices: prices.to_vec(),
            reserves,
            reserve_prices,
            look_ahead: 0,
        }
    }

    pub(crate) fn with_minutes(self, minutes: u32) -> Self {
        Self { horizon: Horizon::undated(self.prices.len(), minutes).unwrap(), ..self }
    }

    pub(crate) fn delivery(&self) -> Delivery<'_> {
        Delivery::new(&self.horizon, self.scenarios.get(0), &self.reserves)
            .looking_ahead_from(self.prices.len() - self.look_ahead)
    }

    pub(crate) fn integers(&self) -> usize {
        let mut model = Model::default();
        self.plant.formulate(self.delivery(), &mut model);
        model.size().integers
    }

    /// The best profit and its schedule, which the checker has passed and valued alike.
    pub(crate) fn try_solve(&self) -> Result<(f64, Schedule), Error> {
        let mut model = Model::default();
        let formulation = self.plant.formulate(self.delivery(), &mut model);
        let revenue: Expr = self.sales(&formulation.operation).map(|(per_mw, mw)| per_mw * mw).sum();
        model.maximise(revenue - &formulation.cost);
        let solution = model.solve(&Settings::default().with_gap(1e-8))?;
        let schedule = self.plant.schedule(&formulation.operation, &solution);
        let audit = self.audit(&schedule);
        assert_eq!(audit.violations(), [], "{:?}", self.plant);
        assert_close(self.revenue(&schedule) + audit.profit(), solution.objective());
        Ok((solution.objective(), schedule))
    }

    /// Every quantity that is sold, with what a MW of it earns.
    fn sales<'a, T>(&'a self, operation: &'a Operation<T>) -> impl Iterator<Item = (f64, &'a T)> {
        let reserve = self.reserve_prices.iter().flatten().zip(operation.reserve.iter().flatten());
        let sales = self.prices.iter().zip(&operation.power).chain(reserve);
        sales.map(|(price, mw)| (price * self.horizon.period_hours(), mw))
    }

    pub(crate) fn revenue(&self, schedule: &Schedule) -> f64 {
        self.sales(schedule).map(|(per_mw, mw)| per_mw * mw).sum()
    }

    pub(crate) fn profit(&self) -> f64 {
        self.try_solve().unwrap().0
    }

    pub(crate) fn schedule(&self) -> Schedule {
        self.try_solve().unwrap().1
    }

    /// The schedule of the plant's own method, which the checker has passed and valued as the rows' optimum.
    #[track_caller]
    pub(crate) fn own_schedule(&self) -> Schedule {
        let paid = |prices: &Vec<f64>| {
            prices.iter().map(|price| Piecewise::line(price * self.horizon.period_hours())).collect()
        };
        let payoff = Payoff::new(paid(&self.prices), self.reserve_prices.iter().map(paid).collect());
        let response = self.plant.self_schedule(self.delivery(), &payoff).expect("a method of its own").unwrap();
        let audit = self.audit(&response.schedule);
        assert_eq!(audit.violations(), [], "{:?}", self.plant);
        assert_close(self.revenue(&response.schedule) + audit.profit(), response.profit);
        assert_close(response.profit, self.profit());
        response.schedule
    }

    /// Asserts that the rows give this power and profit.
    #[track_caller]
    pub(crate) fn assert_solves_to(&self, power: &[f64], profit: f64) {
        let (found, schedule) = self.try_solve().unwrap();
        assert_all_close(&schedule.power, power);
        assert_close(found, profit);
    }

    /// Asserts that the rows and the plant's own method both do.
    #[track_caller]
    pub(crate) fn assert_both_give(&self, power: &[f64], profit: f64) {
        self.assert_solves_to(power, profit);
        assert_all_close(&self.own_schedule().power, power);
    }

    /// The notices, one to a line.
    pub(crate) fn notices(&self) -> String {
        self.plant.notices(self.delivery(), self.prices[0]).join("\n")
    }

    /// The rules that a schedule breaks.
    pub(crate) fn broken_rules(&self, schedule: &Schedule) -> Vec<&'static str> {
        self.audit(schedule).violations().iter().map(|violation| violation.rule).collect()
    }

    pub(crate) fn audit(&self, schedule: &Schedule) -> Audit {
        let mut audit = Audit::new(self.prices.len());
        self.plant.check(self.delivery(), schedule, &mut audit);
        audit
    }
}
