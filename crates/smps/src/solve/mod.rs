//! Solving a listed program, and the programs that the evaluator derives from it.

mod choose;
mod decomposed;
mod extensive;

use offerstack_benders::Options;
use offerstack_evaluate::{Part, StochasticProgram};
use offerstack_input::Fault;
use offerstack_milp::{Error, Settings, Status};

use self::choose::Traits;
use crate::method::Method;
use crate::program::Program;
use crate::solution::Solution;
use crate::staged::Staged;

impl Program {
    /// Refuses a method that does not apply to this program.
    ///
    /// # Errors
    /// With the reason.
    pub fn check_method(&self, method: Method) -> Result<(), Fault> {
        if method == Method::Extensive { self.check_extensive_size() } else { Traits::of(self).admit(method) }
    }

    /// Solves it by a method. If it `keeps_decisions`, the solution holds those of every node, for [`Self::tables`].
    ///
    /// # Errors
    /// As a model's solve does, and as [`Self::check_method`].
    pub fn solve_by(&self, method: Method, keeps_decisions: bool, settings: &Settings) -> Result<Solution, Error> {
        self.check_method(method).map_err(|fault| Error::Solver(fault.cause))?;
        let mut options = Options::default();
        options.keeps_plan = keeps_decisions;
        self.solve_with(method, options, settings)
    }

    pub(crate) fn solve_with(&self, asked: Method, options: Options, settings: &Settings) -> Result<Solution, Error> {
        if settings.must_stop() {
            return Err(Error::NoSolution(Status::cut_short(settings)));
        }
        let (traits, mut notes) = (Traits::of(self), Vec::new());
        let (method, reason) = match (asked, traits.decomposition()) {
            (Method::Auto | Method::Sampling, _) => traits.choice(),
            (Method::Decomposition | Method::LShaped | Method::IntegerLShaped, Ok(method)) => {
                (method, "it was asked for")
            }
            (Method::Decomposition, Err(reason)) => {
                notes.push(format!("no decomposition applies, so the extensive form was solved: {reason}"));
                (Method::Extensive, reason)
            }
            _ => (asked, "it was asked for"),
        };
        let keeps_decisions = options.keeps_plan;
        let announce = |method: Method, reason: &str| {
            if settings.is_main {
                tracing::info!("Method {method}: {reason}");
            }
        };
        if method == Method::Extensive {
            announce(method, reason);
            return Ok(Solution { notes, ..self.solve_extensive(keeps_decisions, settings)? });
        }
        let staged = Staged::new(&self.matrix, &self.scenarios[0].values, self.decided.as_deref());
        let graph = self.graph(&staged);
        let is_free = matches!(asked, Method::Auto | Method::Decomposition);
        let method = if is_free && method == Method::NestedBenders && graph.is_stagewise_independent() {
            Method::Sddp
        } else {
            method
        };
        if method == Method::Sddp && !graph.is_stagewise_independent() {
            notes.push("the stages are not independent, so only nodes with the same future shared their cuts".into());
        }
        if traits.decomposition().is_err() {
            notes.push("decisions are whole, but cuts come from the relaxed recourse, so a gap may remain".into());
        }
        announce(method, reason);
        let found = self.solve_decomposed(&graph, method, options, settings).map(|found| Solution { notes, ..found });
        // Rounding can mislead cuts, so the extensive form has the last word where it fits.
        let doubt = match &found {
            Ok(solution) if solution.status != Status::Stalled => return found,
            Err(Error::NoSolution(stop)) if *stop != Status::Stalled => return found,
            _ if asked != Method::Auto || self.check_extensive_size().is_err() => return found,
            Ok(_) => "it stalled".into(),
            Err(error) => error.to_string(),
        };
        if matches!(found, Err(Error::Solver(_))) {
            settings.defects.report(format!("{method}: {doubt}"));
        }
        announce(Method::Extensive, &format!("{method} did not finish: {doubt}"));
        match (self.solve_extensive(keeps_decisions, settings), found) {
            (Ok(whole), Ok(found)) if whole.status > Status::GapReached && whole.objective < found.objective => {
                Ok(found)
            }
            (Err(Error::NoSolution(_)), found @ (Ok(_) | Err(Error::Infeasible | Error::Unbounded))) => found,
            (whole, _) => whole.map(|whole| Solution {
                notes: vec![format!("the extensive form was solved after the {method} method did not finish: {doubt}")],
                ..whole
            }),
        }
    }
}

impl StochasticProgram for Program {
    type Solution = Solution;

    fn probabilities(&self) -> &[f64] {
        self.tree.probabilities()
    }

    fn solve(&self, settings: &Settings) -> Result<Solution, Error> {
        let method = if self.scenarios.len() == 1 { Method::Extensive } else { settings.method.into() };
        self.solve_with(method, Options::default(), settings)
    }

    fn scenario(&self, index: usize) -> Self {
        self.given(&[index])
    }

    fn expected_value(&self) -> Self {
        self.mean()
    }

    fn with_first_stage_of(&self, solution: &Solution) -> Vec<Part<Self>> {
        let part = |scenarios: &[usize]| {
            Part::new(scenarios.to_vec(), Self { decided: Some(solution.first_stage.clone()), ..self.given(scenarios) })
        };
        self.tree.nodes(1.min(self.tree.stages() - 1)).iter().map(|node| part(&node.scenarios)).collect()
    }
}
