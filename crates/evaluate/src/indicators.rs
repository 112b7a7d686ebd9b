//! The textbook indicators (Birge and Louveaux), each with the interval that open gaps leave.

use offerstack_equivalent::mean;
use offerstack_milp::{Error, Settings, Status};

use crate::{Part, Progress, Solved, StochasticProgram, solve_parts};

/// A figure as found, and the range in which its exact value lies.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bracket {
    /// The figure from the solutions in hand.
    pub value: f64,
    /// The least that it can be.
    pub low: f64,
    /// The most that it can be; infinite if no bound was proven.
    pub high: f64,
    /// The worst ending among the solves behind it.
    pub status: Status,
}

impl Bracket {
    /// From a solution up to its bound.
    pub fn of(solved: &impl Solved) -> Self {
        Self { value: solved.objective(), low: solved.objective(), high: solved.bound(), status: solved.status() }
    }

    /// The difference, signed and never clamped.
    pub fn minus(self, other: Self) -> Self {
        Self {
            value: self.value - other.value,
            low: self.low - other.high,
            high: self.high - other.low,
            status: self.status.max(other.status),
        }
    }

    /// `combine` applied to the values, and to each end, of parts with their probabilities.
    fn of_parts(parts: &[(f64, Self)], combine: impl Fn(&[f64], &[f64]) -> f64) -> Self {
        if let [(_, only)] = parts {
            return *only;
        }
        // An impossible scenario counts for nothing, even with an infinite bound.
        let (probabilities, parts): (Vec<f64>, Vec<Self>) = parts.iter().copied().filter(|part| part.0 > 0.0).unzip();
        let over = |end: fn(&Self) -> f64| combine(&probabilities, &parts.iter().map(end).collect::<Vec<_>>());
        let is_bounded = parts.iter().all(|part| part.high.is_finite());
        Self {
            value: over(|part| part.value),
            low: over(|part| part.low),
            high: if is_bounded { over(|part| part.high) } else { f64::INFINITY },
            status: parts.iter().map(|part| part.status).fold(Status::Optimal, Status::max),
        }
    }
}

/// The indicators of a maximisation. One that is infeasible or ran out of time is `None`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Indicators<S> {
    /// The optimum of the stochastic, or recourse, problem.
    pub rp: Bracket,
    /// Wait and see: the mean of each scenario's own optimum.
    pub ws: Option<Bracket>,
    /// The optimum of the mean scenario.
    pub ev: Option<Bracket>,
    /// The stochastic problem with the first stage of the mean scenario's solution.
    pub eev: Option<Bracket>,
    /// The scenarios in which that first stage cannot be carried out.
    pub eev_infeasible: Vec<usize>,
    /// The mean scenario's solution, or why there is none.
    pub ev_solution: Result<S, Error>,
    /// With one scenario all four are one problem, whatever its gap.
    is_certain: bool,
}

impl<S> Indicators<S> {
    /// The value of the stochastic solution, `rp - eev`.
    pub fn vss(&self) -> Option<Bracket> {
        Some(self.difference(self.rp, self.eev?))
    }

    /// The expected value of perfect information, `ws - rp`.
    pub fn evpi(&self) -> Option<Bracket> {
        Some(self.difference(self.ws?, self.rp))
    }

    fn difference(&self, more: Bracket, less: Bracket) -> Bracket {
        if self.is_certain {
            Bracket { value: 0.0, low: 0.0, high: 0.0, status: Status::Optimal }
        } else {
            more.minus(less)
        }
    }
}

/// Works out the indicators around `solution`, the program's own.
pub fn indicators<P: StochasticProgram>(
    program: &P,
    solution: &P::Solution,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Indicators<P::Solution>, Error> {
    progress.begin("Solving the mean scenario", 0);
    indicators_from(program, solution, program.expected_value().solve(&settings.without_fallback()), settings, progress)
}

/// As [`indicators`], with the mean scenario solved already.
pub fn indicators_from<P: StochasticProgram>(
    program: &P,
    solution: &P::Solution,
    ev_solution: Result<P::Solution, Error>,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Indicators<P::Solution>, Error> {
    let rp = Bracket::of(solution);
    if let Err(error @ Error::Solver(_)) = ev_solution {
        return Err(error);
    }
    if program.probabilities().len() == 1 {
        let (same, eev_infeasible) = (Some(rp), Vec::new());
        return Ok(Indicators { rp, ws: same, ev: same, eev: same, eev_infeasible, ev_solution, is_certain: true });
    }
    let finished = ev_solution.iter().find(|plan| is_finished(*plan));
    let (eev, eev_infeasible) =
        finished.map(|plan| fixed_first_stage(program, plan, settings, progress)).transpose()?.unwrap_or_default();
    let count = program.probabilities().len();
    progress.begin("Solving each scenario with foresight", count);
    let alone: Vec<Part<P>> = (0..count).map(|index| Part::new(vec![index], program.scenario(index))).collect();
    let (ws, _) = value_of(program, &alone, mean, settings, progress)?;
    let ev = finished.map(Bracket::of);
    Ok(Indicators { rp, ws, ev, eev, eev_infeasible, ev_solution, is_certain: false })
}

/// A solution that the clock cut short may be far from the figure that it stands for.
fn is_finished(solved: &impl Solved) -> bool {
    solved.status() < Status::TimeLimit
}

/// The program's value with the first stage of a one-scenario `solution`, and the scenarios in which
/// that is infeasible. There is no value if there are any, or if time runs out.
pub fn fixed_first_stage<P: StochasticProgram>(
    program: &P,
    solution: &P::Solution,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<(Option<Bracket>, Vec<usize>), Error> {
    let parts = program.with_first_stage_of(solution);
    progress.begin("Valuing the deterministic plan", parts.len());
    let (value, mut infeasible) =
        value_of(program, &parts, |probabilities, values| program.combine(probabilities, values), settings, progress)?;
    if infeasible.len() > 1 {
        // A part fails as a whole; name the scenarios that fail by themselves, where there are any.
        let fails_alone = |&index: &usize| {
            let alone = program.scenario(index).with_first_stage_of(solution);
            alone.iter().any(|part| matches!(part.program.solve(&settings.with_gap(1.0)), Err(Error::Infeasible)))
        };
        let at_fault: Vec<usize> = infeasible.iter().copied().filter(fails_alone).collect();
        if !at_fault.is_empty() {
            infeasible = at_fault;
        }
    }
    Ok((value, infeasible))
}

/// The parts' combined value if all are solved, and the scenarios of those that are infeasible.
fn value_of<P: StochasticProgram>(
    whole: &P,
    parts: &[Part<P>],
    combine: impl Fn(&[f64], &[f64]) -> f64,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<(Option<Bracket>, Vec<usize>), Error> {
    let (mut found, mut infeasible) = (Vec::new(), Vec::new());
    for (part, solved) in parts.iter().zip(solve_parts(parts, settings, progress)) {
        match solved {
            Ok(solved) if is_finished(&solved) => {
                found.push((part.probability(whole.probabilities()), Bracket::of(&solved)))
            }
            Err(Error::Infeasible) => infeasible.extend(&part.scenarios),
            Ok(_) | Err(Error::NoSolution(_) | Error::Unbounded) => {}
            Err(error) => return Err(error),
        }
    }
    infeasible.sort_unstable();
    Ok(((found.len() == parts.len()).then(|| Bracket::of_parts(&found, combine)), infeasible))
}
