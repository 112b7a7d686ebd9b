//! Which method suits a listed program.

use offerstack_input::Fault;

use crate::matrix::LARGEST_MODEL;
use crate::method::Method;
use crate::program::Program;

/// With fewer scenarios there is little to split. Branching suffers from them sooner than the simplex method does.
const FEW_SCENARIOS: usize = 10;
const FEW_INTEGER_SCENARIOS: usize = 5;
/// An extensive form with fewer rows and columns is solved at once.
const SMALL_MODEL: usize = 10_000;
/// Branching on fewer integer columns is quick.
const FEW_INTEGERS: usize = 200;
/// The L-shaped methods need more rounds the more columns link the stages, and gain more the more scenarios there are.
const LINKS_PER_SCENARIO: usize = 4;
/// A cut rules out few whole-numbered first stages, of which more integer columns allow too many.
const MOST_FIRST_INTEGERS: usize = 50;
/// Probabilities this far apart leave some costs under the solver's tolerance at any one scale.
const WIDE_SPAN: f64 = 1e7;

/// What the choice rests on.
pub(super) struct Traits {
    stages: usize,
    scenarios: usize,
    /// First-stage columns that later rows hold.
    links: usize,
    links_are_binary: bool,
    first_integers: usize,
    has_integers: bool,
    has_integer_recourse: bool,
    is_small: bool,
    is_too_large: bool,
    probability_span: f64,
}

impl Traits {
    pub(super) fn of(program: &Program) -> Self {
        let (matrix, size) = (&program.matrix, program.size());
        let is_open = |stage: usize| stage > 0 || program.decided.is_none();
        let linking =
            matrix.columns.iter().zip(matrix.last_uses()).filter(|(column, last)| column.stage == 0 && *last > 0);
        let links: Vec<_> = linking.map(|link| link.0).collect();
        let has_integer_recourse = matrix.columns.iter().any(|column| column.integer && column.stage > 0);
        let probabilities = program.tree.probabilities().iter().copied().filter(|&probability| probability > 0.0);
        Self {
            stages: matrix.periods.len(),
            scenarios: program.scenarios.len(),
            links: links.len(),
            first_integers: matrix.columns_of(0).filter(|column| column.integer && is_open(0)).count(),
            links_are_binary: is_open(0) && links.iter().all(|column| column.is_binary()),
            has_integers: matrix.columns.iter().any(|column| column.integer && is_open(column.stage)),
            has_integer_recourse,
            is_small: if has_integer_recourse {
                size.integers < FEW_INTEGERS
            } else {
                size.variables + size.rows < SMALL_MODEL
            },
            is_too_large: matrix.numbers(&program.nodes()) > LARGEST_MODEL,
            probability_span: probabilities.clone().fold(0.0, f64::max) / probabilities.fold(1.0, f64::min),
        }
    }

    /// The decomposition that solves such a program exactly, or why none does. Nested Benders stands for SDDP too.
    pub(super) fn decomposition(&self) -> Result<Method, &'static str> {
        match self.stages {
            1 => Err("there is one stage"),
            2 if self.has_integer_recourse && !self.links_are_binary => {
                Err("the recourse is integer, and the first stage that it sees is not binary")
            }
            2 if self.has_integers => Ok(Method::IntegerLShaped),
            2 => Ok(Method::LShaped),
            _ if self.has_integer_recourse => Err("there are integer columns after the first of more than two stages"),
            _ => Ok(Method::NestedBenders),
        }
    }

    /// The method that `auto` takes, and why.
    pub(super) fn choice(&self) -> (Method, &'static str) {
        let method = match self.decomposition() {
            Ok(method) => method,
            Err(reason) => return (Method::Extensive, reason),
        };
        let few = if self.has_integer_recourse { FEW_INTEGER_SCENARIOS } else { FEW_SCENARIOS };
        if self.is_too_large {
            (method, "the extensive form would not fit in memory")
        } else if self.probability_span > WIDE_SPAN {
            (method, "the probabilities span too many powers of ten for one model")
        } else if self.is_small || self.scenarios < few {
            (Method::Extensive, "the problem is small")
        } else if self.first_integers > MOST_FIRST_INTEGERS {
            (Method::Extensive, "the first stage has many integer columns")
        } else if self.links > LINKS_PER_SCENARIO * self.scenarios && !self.has_integer_recourse {
            (Method::Extensive, "many columns link the stages")
        } else {
            (method, "the tree is large, and its nodes share few columns")
        }
    }

    /// Refuses a method that is not for such a program.
    pub(super) fn admit(&self, method: Method) -> Result<(), Fault> {
        let cause = match (method, self.decomposition()) {
            (Method::LShaped | Method::IntegerLShaped, _) if self.stages > 2 => "there are more than two stages",
            (Method::LShaped | Method::IntegerLShaped, Err(reason)) => reason,
            (Method::NestedBenders | Method::Sddp, Err(reason)) if self.stages == 1 => reason,
            _ => return Ok(()),
        };
        Err(Fault::new(format!("the {method} method does not apply: {cause}"), "leave out --method"))
    }
}
