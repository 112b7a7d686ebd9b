//! The offers of a bid and the plan behind them, first within a part of the time and then with what is left.

use std::time::Duration;

use offerstack_bidding::{Plan, Submission};
use offerstack_evaluate::Progress;
use offerstack_milp::Settings;

use crate::commands::solve::{optimum, resumed};
use crate::study::offers::{from_optimum, offers};
use crate::{Error, Strategy, Study};

pub(super) struct Made {
    /// The best plan of the stochastic problem.
    pub(super) plan: Plan,
    pub(super) submission: Submission,
    /// Whether time ran out on the way from the plan to the offers.
    pub(super) is_hurried: bool,
    /// How long that way took.
    fitting_time: Duration,
}

impl Made {
    pub(super) fn first(study: &Study<'_>, settings: &Settings, progress: &dyn Progress) -> Result<Self, Error> {
        if study.case.strategy == Strategy::Stochastic {
            let plan = optimum(study, &settings.leaving_time(), progress)?;
            return Self::of(study, plan, &settings.leaving_time(), progress);
        }
        // These offers do not rest on the optimum, which is then only a figure to compare them with.
        progress.begin("Making the offers", 0);
        let (bid, is_hurried) = offers(study, study.case.strategy, settings)?;
        let submission = study.problem.submission_of(bid, settings)?;
        Ok(Self {
            plan: optimum(study, &settings.leaving_time(), progress)?,
            submission,
            is_hurried,
            fitting_time: Duration::ZERO,
        })
    }

    fn of(study: &Study<'_>, plan: Plan, settings: &Settings, progress: &dyn Progress) -> Result<Self, Error> {
        progress.begin("Fitting the offers to the exchange", 0);
        let started = settings.clock.now();
        let submission = from_optimum(study, &plan, settings)?;
        Ok(Self { plan, submission, is_hurried: settings.must_stop(), fitting_time: settings.clock.now() - started })
    }

    /// Goes on with whatever was cut short. True if the offers have changed.
    pub(super) fn improve(
        &mut self,
        study: &Study<'_>,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<bool, Error> {
        let before = self.plan.objective();
        self.plan = resumed(study, self.plan.clone(), &settings.reserving(2 * self.fitting_time), progress)?;
        let is_better = self.plan.objective() > before;
        if study.case.strategy != Strategy::Stochastic || !(is_better || self.is_hurried) || settings.must_stop() {
            return Ok(false);
        }
        let again = Self::of(study, self.plan.clone(), settings, progress)?;
        let [old, new] = [&self.submission, &again.submission].map(|submission| submission.objective(&study.problem));
        let replaces = !again.is_hurried || new > old;
        if replaces {
            *self = again;
        }
        Ok(replaces)
    }
}
