//! One stage's program in the solver, which takes each node's data and state in turn.

use offerstack_milp::{Basis, Columns, Error, Point, Resolver, Rows, Settings, Warm};

use crate::cut::{Cut, dot};
use crate::pool::Pool;
use crate::stage::{Data, Row, Stage, Stages};

pub(crate) const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
/// A program that is still unbounded when its decisions may be this large is taken to be so.
pub(crate) const FARTHEST: f64 = 1e12;
/// A state this near to a feasible one is that one, to the tolerance of the program that chose it.
const NEAR: f64 = 1e-6;

/// How a node answers a state.
#[derive(Clone, Debug)]
pub(crate) enum Answer {
    Solved(Solved),
    /// With a cut that excludes the state, unless only whole numbers are to blame or one is already on its way.
    Infeasible(Option<Cut>),
}

#[derive(Clone, Debug)]
pub(crate) struct Solved {
    /// Of the node's own decisions.
    pub(crate) cost: f64,
    /// On the cost of the node and all that follows; −∞ while the cuts are too few to give one.
    pub(crate) bound: f64,
    /// Of the bound, in the state. Empty after an integer solve.
    pub(crate) slope: Vec<f64>,
    /// For the next stage.
    pub(crate) state: Vec<f64>,
    /// The node's own decisions, if they are wanted.
    pub(crate) values: Vec<f64>,
    pub(crate) is_whole: bool,
    /// Whether only an artificial limit kept the decisions finite.
    pub(crate) is_boxed: bool,
}

impl Answer {
    pub(crate) fn solved(&self) -> Option<&Solved> {
        if let Self::Solved(solved) = self { Some(solved) } else { None }
    }
}

/// A basis that outlives changes to the cuts.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    basis: Basis,
    binding_cuts: Vec<usize>,
}

/// What is asked of a solve.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mode {
    /// Whether integer columns must be whole.
    pub(crate) whole: bool,
    pub(crate) keeps_values: bool,
    /// Whether the state is so far from the last that another node's basis for it is a better start than a node's own.
    pub(crate) has_jumped: bool,
}

impl Mode {
    pub(crate) fn whole(keeps_values: bool) -> Self {
        Self { whole: true, keeps_values, has_jumped: false }
    }
}

pub(crate) struct Subproblem<'a> {
    stage: &'a Stage,
    scale: f64,
    pool: Option<&'a Pool>,
    mode: Mode,
    program: Resolver,
    /// The numbers of the cuts that follow the stage's rows.
    cuts: Vec<usize>,
    data: Option<&'a Data>,
}

pub(crate) fn sparse(rows: &[Row]) -> Rows {
    let mut sparse = Rows::default();
    rows.iter().for_each(|row| sparse.push(row.terms.iter().copied(), row.limits));
    sparse
}

impl<'a> Subproblem<'a> {
    /// `groups` is the number of columns for future costs, which is the same throughout a stage so that its nodes can
    /// start from each other's bases.
    pub(crate) fn new(
        stages: &'a Stages,
        stage: usize,
        pool: Option<&'a Pool>,
        groups: usize,
        mode: Mode,
    ) -> Result<Self, Error> {
        let (scale, stage) = (stages.scale, &stages.list[stage]);
        let mode = Mode { whole: mode.whole && stage.has_integers(), ..mode };
        let (mut columns, mut rows, mut cuts) = (Columns::default(), sparse(&stage.rows), Vec::new());
        for (index, column) in stage.columns.iter().enumerate() {
            columns.push(scale * column.cost, column.bounds, mode.whole && column.integer && index >= stage.incoming);
        }
        for group in 0..groups {
            match pool.filter(|pool| pool.bounds_group(group)) {
                Some(pool) => columns.push(pool.weights[group], FREE, false),
                None => columns.push(0.0, (0.0, 0.0), false),
            }
        }
        for (number, cut) in pool.into_iter().flat_map(Pool::cuts) {
            cut.add_to(&mut rows, stage, scale);
            cuts.push(number);
        }
        Ok(Self { stage, scale, pool, mode, program: Resolver::new(&columns, &rows)?, cuts, data: None })
    }

    pub(crate) fn start_from(&mut self, start: &Start) -> Result<(), Error> {
        let binding = self.cuts.iter().map(|number| start.binding_cuts.binary_search(number).is_ok());
        self.program.start_from(&start.basis.with_rows_from(self.stage.rows.len(), binding))
    }

    /// Where the last solve ended.
    pub(crate) fn start(&self) -> Option<Start> {
        let (basis, first) = (self.program.basis()?, self.stage.rows.len());
        let binding_cuts = (first..).zip(&self.cuts).filter(|(row, _)| basis.binds(*row)).map(|cut| *cut.1).collect();
        Some(Start { basis: basis.with_rows_from(first, std::iter::empty()), binding_cuts })
    }

    pub(crate) fn set_data(&mut self, data: &'a Data) -> Result<(), Error> {
        if self.data.is_some_and(|loaded| std::ptr::eq(loaded, data)) {
            return Ok(());
        }
        let (random, program, before) = (&self.stage.random, &mut self.program, self.data.replace(data));
        random.costs.iter().zip(&data.costs).for_each(|(&column, cost)| program.set_cost(column, self.scale * cost));
        random.bounds.iter().zip(&data.bounds).for_each(|(&column, &bounds)| program.set_bounds(column, bounds));
        random.limits.iter().zip(&data.limits).for_each(|(&row, &limits)| program.set_limits(row, limits));
        for (index, (&(row, column), &value)) in random.coefficients.iter().zip(&data.coefficients).enumerate() {
            if before.is_none_or(|before| before.coefficients[index] != value) {
                program.set_coefficient(row, column, value)?;
            }
        }
        Ok(())
    }

    /// Solves the node whose data was set. While cuts leave it unbounded, its decisions are kept within `reach`.
    ///
    /// # Errors
    /// [`Error::Infeasible`] if no state at all would do.
    pub(crate) fn solve(
        &mut self,
        data: &Data,
        state: &[f64],
        reach: f64,
        settings: &Settings,
    ) -> Result<Answer, Error> {
        match self.solve_at(data, state, reach, settings) {
            Err(Error::Infeasible) if self.mode.whole => return Ok(Answer::Infeasible(None)),
            Err(Error::Infeasible) => {}
            found => return found.map(Answer::Solved),
        }
        let (nearest, cut) = self.nearest_feasible(data, state, settings)?;
        if cut.at(state) > NEAR {
            return Ok(Answer::Infeasible(Some(cut)));
        }
        let mut solved = self.solve_at(data, &nearest, reach, settings).map_err(|error| match error {
            Error::Infeasible => Error::Solver("a subproblem is on the edge of infeasibility".into()),
            other => other,
        })?;
        solved.bound += dot(&solved.slope, state) - dot(&solved.slope, &nearest);
        Ok(Answer::Solved(solved))
    }

    fn solve_at(&mut self, data: &Data, state: &[f64], reach: f64, settings: &Settings) -> Result<Solved, Error> {
        let stage = self.stage;
        state.iter().enumerate().for_each(|(copy, &value)| self.program.set_bounds(copy, (value, value)));
        let (Point { bound, mut values, .. }, is_boxed) = match self.program.solve(settings) {
            Err(Error::Unbounded) if self.pool.is_some() => (self.solve_within(data, reach, settings)?, true),
            found => (found?, false),
        };
        let is_bound = !is_boxed && self.pool.is_none_or(Pool::is_bound);
        let slope = self.program.reduced_costs();
        let is_whole = stage.round(&mut values);
        Ok(Solved {
            cost: stage.cost(data, &values),
            bound: if is_bound { bound / self.scale + data.constant } else { f64::NEG_INFINITY },
            slope: slope.iter().take(stage.incoming).map(|slope| slope / self.scale).collect(),
            state: stage.state(&values),
            values: if self.mode.keeps_values {
                values[stage.incoming..stage.columns.len()].into()
            } else {
                Vec::new()
            },
            is_whole,
            is_boxed,
        })
    }

    /// A point far along a direction that the cuts do not yet close, from which a cut that does can be made.
    fn solve_within(&mut self, data: &Data, mut reach: f64, settings: &Settings) -> Result<Point, Error> {
        let (stage, columns) = (self.stage, self.stage.columns_at(data));
        let own = || stage.outgoing.iter().filter(|&&at| at >= stage.incoming).map(|&at| (at, columns[at].bounds));
        loop {
            own().for_each(|(column, bounds)| self.program.set_bounds(column, around(0.0, reach, bounds)));
            match self.program.solve(settings) {
                Err(Error::Infeasible) if reach < FARTHEST => reach *= 100.0,
                found => {
                    own().for_each(|(column, bounds)| self.program.set_bounds(column, bounds));
                    return found.map_err(|error| if error == Error::Infeasible { Error::Unbounded } else { error });
                }
            }
        }
    }

    /// The feasible state at the least sum of distances from `state`, and the feasibility cut which says that this
    /// sum must be 0. Of all cuts it is the one that reaches deepest.
    fn nearest_feasible(&self, data: &Data, state: &[f64], settings: &Settings) -> Result<(Vec<f64>, Cut), Error> {
        let (stage, first) = (self.stage, self.stage.columns.len());
        let (mut columns, mut rows) = (Columns::default(), sparse(&stage.rows_at(data)));
        stage.columns_at(data).iter().for_each(|column| columns.push(0.0, column.bounds, false));
        let feasibility_cuts = self.pool.into_iter().flat_map(Pool::cuts).filter(|(_, cut)| cut.group.is_none());
        feasibility_cuts.for_each(|(_, cut)| cut.add_to(&mut rows, stage, 1.0));
        for (copy, &value) in state.iter().enumerate() {
            let [given, above, below] = [0, 1, 2].map(|offset| first + 3 * copy + offset);
            columns.push(0.0, (value, value), false);
            (0..2).for_each(|_| columns.push(1.0, (0.0, f64::INFINITY), false));
            rows.push([(copy, 1.0), (given, -1.0), (above, -1.0), (below, 1.0)], (0.0, 0.0));
        }
        let mut program = Warm::new(&columns, &rows)?;
        let nearest = program.solve(settings)?;
        let slope = program.reduced_costs().into_iter().skip(first).step_by(3).collect();
        Ok((nearest.values[..state.len()].into(), Cut::through(None, state, nearest.cost, slope)))
    }
}

/// The part of `bounds` within `radius` of the value in them that is nearest to `centre`.
pub(crate) fn around(centre: f64, radius: f64, (lower, upper): (f64, f64)) -> (f64, f64) {
    let centre = centre.max(lower).min(upper);
    (lower.max(centre - radius), upper.min(centre + radius))
}
