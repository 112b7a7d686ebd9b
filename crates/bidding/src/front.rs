//! What can be done with a [`Problem`]. Each of these only hands over to the module that does it.

use std::io::{self, Write};

use offerstack_equivalent::Risk;
use offerstack_evaluate::Progress;
use offerstack_milp::{Error, Expr, Model, Settings, Size};
use offerstack_plants::{Schedule, Violation};
use offerstack_series::{Horizon, Scenarios};

use crate::model::{self, Extensive};
use crate::{
    Bid, Choice, Decisions, Outcome, Outlook, Plan, Problem, Replay, Submission, check, dispatch, look_ahead, offers,
    price_taker, solve,
};

impl Problem {
    /// Finds the best plan to within the gap, or the best by the deadline, which is at least a trivial one wherever
    /// that is feasible.
    ///
    /// Unless the settings [must close the gap](Settings::must_close_gap), a large problem may end as stalled with a wider one.
    pub fn solve(&self, settings: &Settings) -> Result<Plan, Error> {
        solve::solve(self, None, settings)
    }

    /// As [`Self::solve`], going on from the plan and the bound of an earlier solve of this very problem.
    pub fn resume(&self, earlier: &Plan, settings: &Settings) -> Result<Plan, Error> {
        solve::solve(self, Some(earlier), settings)
    }

    /// Checks one set of decisions per scenario and works out what they earn.
    pub fn check(&self, decisions: Vec<Decisions>) -> Result<Vec<Outcome>, Vec<Violation>> {
        check::outcomes(self, decisions)
    }

    /// Names limits that cannot all hold, one to a line after a heading.
    pub fn explain_infeasibility(&self, settings: &Settings) -> String {
        model::explain_infeasibility(self, settings)
    }

    /// The plan of a producer who foresees each price-quota market's prices and takes them as given, valued
    /// on the true curves. `None` if no such market is open.
    pub fn as_price_taker(&self, settings: &Settings) -> Result<Option<Plan>, Error> {
        price_taker::as_price_taker(self, settings)
    }

    /// The offers that come closest to a plan within the exchange's floor, cap, ticks and step limit. At prices that no
    /// scenario has, curves follow the plants' costs.
    pub fn submit(&self, plan: &Plan, settings: &Settings) -> Result<Submission, Error> {
        offers::submit(self, plan, settings)
    }

    /// As [`Self::submit_best`], with `paths` for both improving and choosing.
    pub fn submit_tuned(&self, plan: &Plan, paths: &Scenarios, settings: &Settings) -> Result<Submission, Error> {
        self.submit_best(plan, paths, None, settings).map(|(submission, _)| submission)
    }

    /// The best of several candidate offers, of which this plan's and the mean scenario's are two. They are improved on
    /// the `training` paths, and one is chosen on the `validation` paths, or without any by cross-validation.
    pub fn submit_best(
        &self,
        plan: &Plan,
        training: &Scenarios,
        validation: Option<&Scenarios>,
        settings: &Settings,
    ) -> Result<(Submission, Choice), Error> {
        offers::submit_best(self, plan, training, validation, settings)
    }

    /// The bid of [`Self::submit_best`], without the solves that only its figures need.
    pub fn best_bid(
        &self,
        training: &Scenarios,
        validation: Option<&Scenarios>,
        settings: &Settings,
    ) -> Result<(Bid, Choice), Error> {
        offers::choose(self, None, training, validation, settings).map(|chosen| (chosen.bid, chosen.choice))
    }

    /// The plan of a problem whose offers have cleared. Unless the case says otherwise the plants are run on the
    /// [imbalance prices that could be expected](crate::Portfolio::expected_spreads) and settled at the scenarios' own, and reserve
    /// that they cannot hold is fined.
    pub fn dispatch(&self, settings: &Settings) -> Result<Plan, Error> {
        dispatch::dispatch(self, settings)
    }

    /// This problem with any accepted reserve cut to what the plants can hold, so that later markets can be offered in.
    pub fn holding_what_it_can(&self, settings: &Settings) -> Result<Self, Error> {
        dispatch::holding_what_it_can(self, settings)
    }

    /// A bid that is on the exchange's ticks already, cleared in each scenario.
    pub fn submission_of(&self, bid: Bid, settings: &Settings) -> Result<Submission, Error> {
        Submission::of(self, bid, settings)
    }

    /// Offers each plant's range at its marginal cost, and no reserve. `fixed` gives the early decisions.
    pub fn at_marginal_cost(&self, fixed: &Bid) -> Bid {
        offers::at_marginal_cost(self, fixed)
    }

    /// Turns a fixed schedule's bid into at most two blocks a period: the schedule at the lower bound of
    /// the price, the rest of the capacity at the upper bound.
    ///
    /// The bounds are those of a lognormal with the mean and variance of the price in `paths`, and hold
    /// it with probability `confidence`, which must lie between 0 and 1.
    pub fn at_confidence_bounds(&self, fixed: &Bid, paths: &Scenarios, confidence: f64) -> Bid {
        offers::at_confidence_bounds(self, fixed, paths, confidence)
    }

    /// Clears a bid in every scenario, then solves the later markets and the dispatch.
    pub fn replay(&self, bid: &Bid, settings: &Settings, progress: &dyn Progress) -> Result<Replay, Error> {
        let groups = self.groups_after_clearing();
        self.replay_groups(bid, &groups, groups.len(), settings, progress)
    }

    /// As [`Self::replay`] for some of `all` groups after clearing. Other scenarios' outcomes mean nothing.
    pub fn replay_groups(
        &self,
        bid: &Bid,
        groups: &[Vec<usize>],
        all: usize,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<Replay, Error> {
        offers::replay_groups(self, bid, groups, all, settings, progress)
    }

    /// This problem with an outlook after its horizon. Commitments that it has must cover the outlook too.
    pub fn looking_ahead(&self, outlook: &Outlook) -> Self {
        look_ahead::looking_ahead(self, outlook)
    }

    /// The schedules of an outcome up to the end of `day`, this problem's first periods, and the profit until then.
    pub fn until_end_of(&self, day: &Horizon, scenarios: &Scenarios, outcome: &Outcome) -> (Vec<Schedule>, f64) {
        look_ahead::until_end_of(self, day, scenarios, outcome)
    }

    /// Refuses a problem that is too large to be one model.
    pub fn check_extensive_size(&self) -> Result<(), Error> {
        model::check_size(self)
    }

    /// The size of the extensive form, before any rows for step limits.
    pub fn size(&self) -> Size {
        Extensive::build(self).model.size()
    }

    /// Writes the extensive form as MPS.
    pub fn write_mps(&self, title: &str, out: &mut impl Write) -> io::Result<()> {
        Extensive::with_step_limits(self).model.write_mps(title, out)
    }

    /// The extensive form, with each scenario's probability and its part of the objective: its profit,
    /// or under a risk measure, which ties the scenarios together, the whole objective.
    pub fn model_by_scenario(&self) -> (Model, Vec<(f64, Expr)>) {
        let mut form = Extensive::with_step_limits(self);
        if self.portfolio.risk != Risk::Neutral {
            form.profits.fill(form.model.objective().clone());
        }
        (form.model, self.scenarios.probabilities().iter().copied().zip(form.profits).collect())
    }
}
