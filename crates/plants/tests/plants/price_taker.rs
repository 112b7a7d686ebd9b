//! Schedules one plant against known prices, and checks the result.

use std::sync::Arc;

use offerstack_input::Document;
use offerstack_milp::{Error, Expr, Model, Settings};
use offerstack_plants::{Audit, Delivery, Plant, Schedule, read_plants};
use offerstack_series::{Horizon, Scenarios};

/// The plants of a case's text.
pub(crate) fn plants(text: &str) -> Vec<Arc<dyn Plant>> {
    let document = Document::parse("case.toml", text).unwrap();
    let plants = read_plants(document.root(), &[]);
    document.finish().unwrap_or_else(|faults| panic!("{faults}"));
    plants
}

/// The faults in a case's text, one to a line.
pub(crate) fn faults(text: &str) -> String {
    let document = Document::parse("case.toml", text).unwrap();
    read_plants(document.root(), &[]);
    document.finish().unwrap_err().to_string()
}

#[track_caller]
pub(crate) fn assert_close(value: f64, wanted: f64) {
    assert!((value - wanted).abs() <= 1e-6 * wanted.abs().max(1.0), "{value} is not {wanted}");
}

/// A plant and the prices that it faces.
#[derive(Clone)]
pub(crate) struct PriceTaker {
    pub(crate) plant: Arc<dyn Plant>,
    pub(crate) horizon: Horizon,
    pub(crate) scenarios: Scenarios,
    pub(crate) prices: Vec<f64>,
}

impl PriceTaker {
    /// The only plant of `text`, over one hour for each price.
    pub(crate) fn new(text: &str, prices: &[f64]) -> Self {
        let [plant] = plants(text).try_into().expect("one plant");
        let horizon = Horizon::undated(prices.len(), 60).unwrap();
        Self { plant, horizon, scenarios: Scenarios::certain(prices.len()), prices: prices.to_vec() }
    }

    pub(crate) fn with_minutes(self, minutes: u32) -> Self {
        Self { horizon: Horizon::undated(self.prices.len(), minutes).unwrap(), ..self }
    }

    pub(crate) fn delivery(&self) -> Delivery<'_> {
        Delivery::new(&self.horizon, self.scenarios.get(0), &[])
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
        let per_mw = self.prices.iter().map(|price| price * self.horizon.period_hours());
        let revenue: Expr = per_mw.clone().zip(&formulation.operation.power).map(|(price, mw)| price * mw).sum();
        model.maximise(revenue - &formulation.cost);
        let solution = model.solve(&Settings::default().with_gap(1e-8))?;
        let schedule = formulation.operation.map(|expr| solution.value(expr));
        let audit = self.audit(&schedule);
        assert_eq!(audit.violations(), [], "{:?}", self.plant);
        let revenue: f64 = per_mw.zip(&schedule.power).map(|(price, mw)| price * mw).sum();
        assert_close(revenue + audit.profit(), solution.objective());
        Ok((solution.objective(), schedule))
    }

    pub(crate) fn profit(&self) -> f64 {
        self.try_solve().unwrap().0
    }

    pub(crate) fn schedule(&self) -> Schedule {
        self.try_solve().unwrap().1
    }

    /// The rules that a schedule breaks.
    pub(crate) fn broken_rules(&self, schedule: &Schedule) -> Vec<&'static str> {
        self.audit(schedule).violations().iter().map(|violation| violation.rule).collect()
    }

    fn audit(&self, schedule: &Schedule) -> Audit {
        let mut audit = Audit::new(self.prices.len());
        self.plant.check(self.delivery(), schedule, &mut audit);
        audit
    }
}
