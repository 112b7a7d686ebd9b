//! The offers of a bid and the plan behind them, first within a part of the time and then with what is left.

use std::time::Duration;

use offerstack_bidding::{Choice, Plan, Submission, for_proposal};
use offerstack_evaluate::Progress;
use offerstack_milp::{Settings, Status};

use crate::commands::solve::{optimum, resumed};
use crate::study::offers::{from_optimum, offers};
use crate::study::solving::for_main_solve;
use crate::{Error, Strategy, Study};

pub(super) struct Made {
    /// The best plan of the stochastic problem.
    pub(super) plan: Plan,
    pub(super) submission: Submission,
    pub(super) choice: Option<Choice>,
    /// Whether time ran out on the way from the plan to the offers.
    pub(super) is_hurried: bool,
    /// How long that way took.
    fitting_time: Duration,
}

impl Made {
    pub(super) fn first(study: &Study<'_>, settings: &Settings, progress: &dyn Progress) -> Result<Self, Error> {
        if study.case.strategy == Strategy::Stochastic {
            let rough = if study.case.tunes && study.has_model() {
                for_proposal(&study.problem, settings)
            } else {
                settings.clone()
            };
            let mut made =
                Self::of(study, optimum(study, &rough.leaving_time(), progress)?, &settings.leaving_time(), progress)?;
            if made.plan.status() == Status::GapReached && made.plan.gap() > settings.gap {
                progress.begin("Closing the gap", 0);
                made.plan = study.problem.resume(&made.plan, &for_main_solve(&settings.leaving_time()))?;
            }
            return Ok(made);
        }
        // These offers do not rest on the optimum, which is then only a figure to compare them with.
        progress.begin("Making the offers", 0);
        let (bid, is_hurried) = offers(study, study.case.strategy, settings)?;
        let submission = study.problem.submission_of(bid, settings)?;
        Ok(Self {
            plan: optimum(study, &settings.leaving_time(), progress)?,
            submission,
            choice: None,
            is_hurried,
            fitting_time: Duration::ZERO,
        })
    }

    fn of(study: &Study<'_>, plan: Plan, settings: &Settings, progress: &dyn Progress) -> Result<Self, Error> {
        progress.begin("Making the offers", 0);
        let started = settings.clock.now();
        let (submission, choice) = from_optimum(study, &plan, settings)?;
        let is_hurried = settings.must_stop() || choice.as_ref().is_some_and(|choice| choice.is_cut_short);
        Ok(Self { plan, submission, choice, is_hurried, fitting_time: settings.clock.now() - started })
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
        let is_judged = |made: &Self| made.choice.as_ref().is_some_and(|choice| !choice.candidates.is_empty());
        let replaces = !again.is_hurried || is_judged(&again) || (!is_judged(self) && new > old);
        if replaces {
            *self = again;
        }
        Ok(replaces)
    }
}
