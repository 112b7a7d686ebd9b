//! The first stage with the cuts on the second, kept in the solver from round to round.

use offerstack_milp::{Columns, Error, Point, Rows, Settings, Warm};

use crate::cut::Cut;
use crate::graph::Graph;
use crate::stage::{Column, Data, Stage, Stages};
use crate::subproblem::{FREE, sparse};

/// A cut that has not bound for this many rounds is dropped.
const IDLE_ROUNDS: usize = 12;

pub(crate) struct Master<'a> {
    stages: &'a Stages,
    pub(crate) stage: &'a Stage,
    data: &'a Data,
    pub(crate) columns: Vec<Column>,
    weights: Vec<f64>,
    /// Whether each group has a cut. Until then its future cost is held at 0.
    is_cut: Vec<bool>,
    program: Warm,
    /// The rows after the stage's own.
    added: Vec<Added>,
}

enum Added {
    Cut {
        cut: Cut,
        idle: usize,
    },
    /// A cut on the expected future cost, which is kept for good.
    Total(Cut),
}

/// A solution of the master.
#[derive(Clone, Debug)]
pub(crate) struct Proposal {
    pub(crate) values: Vec<f64>,
    /// On the cost of any first stage within the bounds that it was solved for.
    pub(crate) bound: f64,
}

impl<'a> Master<'a> {
    pub(crate) fn new(graph: &'a Graph<'a>, weights: Vec<f64>) -> Result<Self, Error> {
        let (stage, data) = graph.first_stage();
        let (columns, is_cut) = (stage.columns_at(data), vec![false; weights.len()]);
        let program = Warm::new(&Columns::default(), &Rows::default())?;
        let mut master =
            Self { stages: graph.stages, stage, data, columns, weights, is_cut, program, added: Vec::new() };
        master.program = master.load(false)?;
        Ok(master)
    }

    fn load(&self, whole: bool) -> Result<Warm, Error> {
        let (mut columns, mut rows) = (Columns::default(), sparse(&self.stage.rows_at(self.data)));
        for column in &self.columns {
            columns.push(self.stages.scale * column.cost, column.bounds, whole && column.integer);
        }
        for (&weight, &is_cut) in self.weights.iter().zip(&self.is_cut) {
            columns.push(weight, if is_cut { FREE } else { (0.0, 0.0) }, false);
        }
        self.added.iter().for_each(|added| self.write(added, &mut rows));
        Warm::new(&columns, &rows)
    }

    fn write(&self, added: &Added, rows: &mut Rows) {
        let scale = self.stages.scale;
        match added {
            Added::Cut { cut, .. } => cut.add_to(rows, self.stage, scale),
            Added::Total(cut) => {
                let state = self.stage.outgoing.iter().zip(&cut.slope).map(|(&column, slope)| (column, -scale * slope));
                let futures = (self.columns.len()..).zip(self.weights.iter().copied());
                rows.push(state.chain(futures), (scale * cut.constant, f64::INFINITY));
            }
        }
    }

    fn append(&mut self, added: Vec<Added>) -> Result<(), Error> {
        let mut rows = Rows::default();
        added.iter().for_each(|added| self.write(added, &mut rows));
        self.added.extend(added);
        self.program.add_rows(&rows)
    }

    /// Adds those of the cuts made at `state` that say more there than the master's own, and says whether any did.
    pub(crate) fn add(&mut self, mut cuts: Vec<Cut>, state: &[f64]) -> Result<bool, Error> {
        let mut known = vec![f64::NEG_INFINITY; self.weights.len()];
        for added in &self.added {
            if let Added::Cut { cut: cut @ Cut { group: Some(group), .. }, .. } = added {
                known[*group] = known[*group].max(cut.at(state));
            }
        }
        let is_news = |value: f64, known: f64| value - 0.1 * self.stages.rounding(value) > known;
        cuts.retain(|cut| cut.group.is_none_or(|group| is_news(cut.at(state), known[group])));
        for group in cuts.iter().filter_map(|cut| cut.group) {
            if !std::mem::replace(&mut self.is_cut[group], true) {
                self.program.set_bounds([(self.columns.len() + group, FREE)])?;
            }
        }
        let is_any = !cuts.is_empty();
        self.append(cuts.into_iter().map(|cut| Added::Cut { cut, idle: 0 }).collect()).map(|()| is_any)
    }

    /// Adds a cut on the expected future cost.
    pub(crate) fn add_total(&mut self, cut: Cut) -> Result<(), Error> {
        self.append(vec![Added::Total(cut)])
    }

    /// Counts a round against the optimality cuts that did not bind in the last solve.
    pub(crate) fn age_cuts(&mut self) {
        let basis = self.program.basis();
        for (row, added) in (self.stage.rows.len()..).zip(&mut self.added) {
            if let Added::Cut { cut: Cut { group: Some(_), .. }, idle } = added {
                *idle = if basis.binds(row) { 0 } else { *idle + 1 };
            }
        }
    }

    /// Call it only when the solution has improved, or the method may go round in circles.
    pub(crate) fn drop_idle_cuts(&mut self) -> Result<(), Error> {
        let is_idle = |added: &Added| matches!(added, Added::Cut { idle: IDLE_ROUNDS.., .. });
        let first = self.stage.rows.len();
        self.program.remove_rows(|row| row >= first && is_idle(&self.added[row - first]))?;
        self.added.retain(|added| !is_idle(added));
        Ok(())
    }

    /// Solves the relaxation with other bounds on some columns. They hold until they are replaced.
    pub(crate) fn solve(
        &mut self,
        bounds: impl IntoIterator<Item = (usize, (f64, f64))>,
        settings: &Settings,
    ) -> Result<Proposal, Error> {
        self.program.set_bounds(bounds)?;
        let point = self.program.solve(settings)?;
        Ok(self.proposal(point))
    }

    /// Solves the relaxation within the stage's own bounds, and leaves the next solve's start as it was.
    pub(crate) fn solve_aside(&mut self, settings: &Settings) -> Result<Proposal, Error> {
        let basis = self.program.basis();
        let found = self.solve(self.own_bounds(), settings);
        self.program.start_from(&basis)?;
        found
    }

    pub(crate) fn own_bounds(&self) -> Vec<(usize, (f64, f64))> {
        self.columns.iter().map(|column| column.bounds).enumerate().collect()
    }

    /// Solves it with whole numbers.
    pub(crate) fn solve_whole(&self, settings: &Settings) -> Result<Proposal, Error> {
        Ok(self.proposal(self.load(true)?.solve(settings)?))
    }

    /// The least expected future cost that the cuts allow any first stage.
    pub(crate) fn least_future_cost(&self, settings: &Settings) -> Result<f64, Error> {
        let mut program = self.load(false)?;
        program.set_costs(0, self.columns.iter().map(|_| 0.0))?;
        Ok(program.solve(settings)?.cost / self.stages.scale)
    }

    fn proposal(&self, mut point: Point) -> Proposal {
        point.values.truncate(self.columns.len());
        let bound = point.bound / self.stages.scale + self.data.constant;
        Proposal { values: point.values, bound: if self.is_cut.contains(&false) { f64::NEG_INFINITY } else { bound } }
    }
}
