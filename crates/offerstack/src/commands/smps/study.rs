//! Whether a problem is listed or sampled, and the jobs on either.

use std::path::PathBuf;

use offerstack_evaluate::Progress;
use offerstack_milp::{Settings, Status};
use offerstack_smps::{Method, Problem, Sampling, Survey};

use super::listed::Smps;
use super::sampled::estimate;
use super::summary::{SmpsResult, SmpsSummary, blame};
use crate::Error;

/// A listed problem with more scenarios leaves some of its time limit for sampling, in case it finds no solution.
const MANY_SCENARIOS: f64 = 1e4;
/// About how many scenarios are drawn of a tree that is too large and allows no interval.
const SAMPLED_TREE: f64 = 2000.0;

/// How to solve a problem.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SmpsRequest {
    /// The method.
    pub method: Method,
    /// Draw this many outcomes of each stage that has more, and solve that smaller problem. With
    /// [`Method::Sampling`], it is the size of each of the samples behind the interval.
    pub sample: Option<usize>,
    /// Reduce each stage to this many outcomes.
    pub keep: Option<usize>,
    /// The seed of all draws; 0 by default.
    pub seed: Option<u64>,
    /// Whether [`SmpsStudy::solve`] also gives every stage's values and each scenario's cost.
    pub tables: bool,
}

/// A problem that is ready to be solved: exactly if it can be listed, and otherwise with an interval.
#[derive(Clone, Debug)]
pub struct SmpsStudy {
    form: Form,
    request: SmpsRequest,
    notices: Vec<String>,
}

#[derive(Clone, Debug)]
enum Form {
    Listed(Smps),
    Sampled(Problem),
}

impl SmpsStudy {
    /// Shrinks a problem's tree as asked, within half of the time left, and lists it unless it is too large.
    pub fn new(problem: Problem, request: &SmpsRequest, settings: &Settings) -> Result<Self, Error> {
        let (mut request, mut notices) = (request.clone(), Vec::new());
        let mut sampling = Sampling::default();
        (sampling.draws, sampling.keep, sampling.seed) =
            (request.sample, request.keep, request.seed.unwrap_or_default());
        let at_fault = |fault| blame(&problem, fault);
        if request.method == Method::Sampling {
            problem.check_estimable().map_err(at_fault)?;
            notices.extend(request.keep.map(|_| "--keep does not apply: a reduced sample gives no interval".into()));
            return Ok(Self { form: Form::Sampled(problem), request, notices });
        }

        let mut smaller = problem.sampled_in_time(&sampling, settings).map_err(at_fault)?;
        let is_shrunk = smaller.notes().len() > problem.notes().len();
        for (flag, count) in [("--sample", request.sample.take()), ("--keep", request.keep)] {
            let has_effect =
                is_shrunk && (flag == "--keep" || count.is_some_and(|count| problem.scenarios() > count as f64));
            notices.extend(
                count
                    .filter(|_| !has_effect)
                    .map(|count| format!("{flag} does not apply: no stage has over {count} outcomes")),
            );
        }
        let may_sample = matches!(request.method, Method::Auto | Method::Decomposition | Method::Sddp);
        if may_sample && !smaller.is_worth_listing() {
            if smaller.check_estimable().is_ok() {
                return Ok(Self { form: Form::Sampled(smaller), request, notices });
            }
            if !is_shrunk && problem.stages() > 1 {
                sampling.draws = Some((SAMPLED_TREE.powf(1.0 / (problem.stages() - 1) as f64) as usize).max(2));
                smaller = problem.sampled(&sampling).map_err(at_fault)?;
                notices.push(
                    "the tree is too large to list, and there is no interval because its stages are not independent"
                        .into(),
                );
            }
        }
        if request.seed.is_some() && smaller.notes().len() == problem.notes().len() {
            notices.push("--seed does not apply: nothing was drawn".into());
        }
        let program = smaller.list().map_err(at_fault)?;
        Ok(Self { form: Form::Listed(Smps { problem: smaller, program }), request, notices })
    }

    /// The problem, after any shrinking.
    pub fn problem(&self) -> &Problem {
        match &self.form {
            Form::Listed(listed) => listed.problem(),
            Form::Sampled(problem) => problem,
        }
    }

    /// Every file that was read, which no output may replace.
    pub fn inputs(&self) -> &[PathBuf] {
        self.problem().inputs()
    }

    /// The flags that did not apply.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The problem with its scenarios listed, unless they are too many for one model.
    pub fn to_listed(&self) -> Result<Smps, Error> {
        let problem = self.problem();
        Ok(Smps { program: problem.expand().map_err(|fault| blame(problem, fault))?, problem: problem.clone() })
    }

    /// Solves the stochastic problem.
    pub fn solve(&self, settings: &Settings, progress: &dyn Progress) -> Result<SmpsResult, Error> {
        self.run(false, settings, progress)
    }

    /// Solves it and works out WS, EV, EEV, VSS and EVPI.
    pub fn value(&self, settings: &Settings, progress: &dyn Progress) -> Result<SmpsSummary, Error> {
        Ok(self.run(true, settings, progress)?.summary)
    }

    fn run(&self, indicators: bool, settings: &Settings, progress: &dyn Progress) -> Result<SmpsResult, Error> {
        let (problem, SmpsRequest { method, tables, .. }) = (self.problem(), self.request.clone());
        let mut survey = Survey::default();
        (survey.size, survey.seed) = (self.request.sample, self.request.seed.unwrap_or_default());
        (survey.indicators, survey.tables) = (indicators, tables && !indicators);
        let mut result = match &self.form {
            Form::Sampled(problem) => estimate(problem, &survey, settings, progress)?,
            Form::Listed(listed) => {
                let has_fallback =
                    method == Method::Auto && problem.scenarios() > MANY_SCENARIOS && problem.check_estimable().is_ok();
                let own = if has_fallback { settings.with_time_share(0.8) } else { settings.clone() };
                let exact = if indicators {
                    listed.value_by(method, &own, progress).map(|summary| SmpsResult { summary, files: Vec::new() })
                } else {
                    listed.solve_by(method, tables, &own, progress)
                };
                match exact {
                    Err(Error::NoSolution(Status::TimeLimit)) if has_fallback => {
                        estimate(problem, &survey, settings, progress)?
                    }
                    exact => exact?,
                }
            }
        };
        result.summary.notices.extend(self.notices.iter().cloned().chain(settings.defects.notice()));
        Ok(result)
    }
}
