//! What the engine asks of every kind of plant.

use std::fmt::Debug;
use std::sync::Arc;

use offerstack_input::Table;
use offerstack_milp::{Error, Expr, Model, Solution};
use offerstack_recursion::Piecewise;
use offerstack_series::{Scenarios, Series};

use crate::{Audit, Delivery, Operation, Payoff, Reserve, Response, Schedule};

/// The most identical units in one plant, and so the highest value of a decision before the offers.
pub(crate) const MAX_COUNT: usize = 1000;

/// Gives the series that is to stand in place of one, or `None` to keep it.
pub type Substitute<'a> = &'a dyn Fn(&Series) -> Option<Series>;

/// A plant's part of a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Formulation {
    /// What the plant does, in terms of the model's variables.
    pub operation: Operation<Expr>,
    /// What that costs, less the value of what is left at the end.
    pub cost: Expr,
}

/// A plant, or a group that must be scheduled as one, such as a river.
///
/// [`read_plants`](crate::read_plants) makes them: the trait is for calling, and only this crate implements it.
///
/// # Panics
/// The methods may panic if a [`Delivery`] has other reserve products than the plant was read with, or if a period, a
/// schedule's power or reserve, or a payoff does not fit the delivery's horizon.
pub trait Plant: Debug + Send + Sync {
    /// The user's name for it.
    fn name(&self) -> &str;

    /// The most that it can feed in, in MW.
    fn greatest_output(&self) -> f64;

    /// The most that it can draw, in MW.
    fn greatest_consumption(&self) -> f64 {
        0.0
    }

    /// For a store, the energy that one cycle delivers.
    fn capacity_mwh(&self) -> Option<f64> {
        None
    }

    /// The least and the most that it adds to the range of a period's position, in MW.
    fn position_range(&self, _period: usize) -> (f64, f64) {
        (-self.greatest_consumption(), self.greatest_output())
    }

    /// The plants that it is made of, if it stands for several behind a grid connection.
    fn members(&self) -> &[Arc<dyn Plant>] {
        &[]
    }

    /// The names of its reservoirs, turbines and pumps, each with the least and the most of its own power.
    fn parts(&self) -> Vec<(&str, Option<(f64, f64)>)> {
        Vec::new()
    }

    /// The [`Detail`](crate::Detail) quantities that are decided before the offers, and so are the
    /// same in every scenario.
    fn decided_before_offers(&self) -> &[&'static str] {
        &[]
    }

    /// Adds the plant's variables and rows for one scenario.
    fn formulate(&self, delivery: Delivery<'_>, model: &mut Model) -> Formulation;

    /// Reads the schedule that a solution gives the operation of [`Self::formulate`].
    ///
    /// A plant finishes here what is not linear in its variables, so use this rather than [`Operation::map`].
    fn schedule(&self, operation: &Operation<Expr>, solution: &Solution) -> Schedule {
        operation.map(|expr| solution.value(expr))
    }

    /// Checks a schedule against the plant's data and works out its cost, using nothing of
    /// [`Self::formulate`].
    fn check(&self, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit);

    /// The most profitable schedule under a payoff, by an exact method of the plant's own, with the
    /// details that [`Self::formulate`] gives. `None` if the plant, or a feature that it uses, has no
    /// such method: [`respond`](crate::respond) then solves its rows.
    fn self_schedule(&self, _delivery: Delivery<'_>, _payoff: &Payoff) -> Option<Result<Response, Error>> {
        None
    }

    /// Minus each period's cost by power, if no period bears on another and it holds no reserve.
    fn profit_by_period(&self, _delivery: Delivery<'_>) -> Option<Vec<Piecewise>> {
        None
    }

    /// Whether the plant is slow to solve from its rows, and has a [`Self::quick_schedule`] for that reason.
    fn has_quick_schedule(&self) -> bool {
        false
    }

    /// A good schedule under a payoff for power alone, with no proof that it is the best; `None` if none is found.
    /// The payments' domains must be bounded.
    fn quick_schedule(&self, _delivery: Delivery<'_>, _payoff: &Payoff) -> Option<Schedule> {
        None
    }

    /// `(cost per MWh, MW)` blocks that lead from its greatest consumption to its greatest output in a period.
    ///
    /// Stored water or energy is worth `typical_price`, and by default that is the cost of the whole range.
    fn marginal_costs(&self, _delivery: Delivery<'_>, _period: usize, typical_price: f64) -> Vec<(f64, f64)> {
        vec![(typical_price, self.greatest_consumption() + self.greatest_output())]
    }

    /// Whether changing its output in one period can change what it costs or may do in another.
    fn ties_periods(&self, _delivery: Delivery<'_>) -> bool {
        true
    }

    /// The plant as it stands after the first `periods` periods of a schedule, at least one.
    fn after(&self, delivery: Delivery<'_>, schedule: &Schedule, periods: usize) -> Arc<dyn Plant>;

    /// Its state before the first period, as tables of a state file. `reserves` are those that it was read with.
    fn state(&self, reserves: &[Reserve]) -> String;

    /// The plant in the state that a state file's `plant` table gives, noting faults in that document.
    fn in_state(&self, states: Table<'_>, reserves: &[Reserve]) -> Arc<dyn Plant>;

    /// The plant with other series in place of some of its own.
    fn with_series(&self, substitute: Substitute<'_>) -> Arc<dyn Plant>;

    /// The plant with the size that its series have in these scenarios; `None` if no series sets its size.
    fn sized_for(&self, _scenarios: &Scenarios) -> Option<Arc<dyn Plant>> {
        None
    }

    /// What its owner should know: figures that look like another unit, and limits that give way to facts.
    fn notices(&self, delivery: Delivery<'_>, typical_price: f64) -> Vec<String>;
}

/// Puts each series' substitute in its place.
pub(crate) fn substitute_in<'a>(all: impl IntoIterator<Item = &'a mut Series>, substitute: Substitute<'_>) {
    for series in all {
        if let Some(other) = substitute(series) {
            *series = other;
        }
    }
}

/// Plants of one kind as the engine holds them.
pub(crate) fn shared(plants: impl IntoIterator<Item = impl Plant + 'static>) -> Vec<Arc<dyn Plant>> {
    plants.into_iter().map(|plant| Arc::new(plant) as Arc<dyn Plant>).collect()
}
