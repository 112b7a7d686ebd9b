//! The deterministic equivalent: one model of the whole tree.

use std::io::{self, Write};
use std::time::Duration;

use offerstack_equivalent::{Equivalent, Risk, Tree, node_of_scope};
use offerstack_input::Fault;
use offerstack_milp::{Error, Expr, Limit, Model, Settings, Status, Var};

use crate::factor::Outcome;
use crate::matrix::{Column, LARGEST_MODEL};
use crate::method::Method;
use crate::program::Program;
use crate::solution::{Decisions, Solution};

impl Program {
    /// Writes the deterministic equivalent as MPS, with the objective's own sign.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_mps(&self, out: &mut impl Write) -> io::Result<()> {
        let (model, name) = (self.build(&Settings::default()).map_err(io::Error::other)?.0, &self.matrix.name);
        if self.maximises() { model.write_mps(name, out) } else { model.write_mps_as_cost(name, out) }
    }

    /// Names rows and bounds that cannot all hold, if a short search finds them.
    pub fn explain_infeasibility(&self, settings: &Settings) -> String {
        const SHOWN: usize = 12;
        const SEARCH_TIME: Duration = Duration::from_secs(10);
        let settings = settings.with_time_limit(SEARCH_TIME);
        let Some(limits) = self.build(&settings).ok().and_then(|(model, _)| model.conflict(&settings)) else {
            return "no solution keeps every row and bound".into();
        };
        let describe = |limit: &Limit| match (limit.at_least, limit.at_most) {
            (Some(lower), _) => format!("{} >= {lower}", limit.family),
            (_, Some(upper)) => format!("{} <= {upper}", limit.family),
            _ => format!("row {}{}", limit.family, self.whereabouts(limit).unwrap_or_default()),
        };
        let shown: Vec<String> = limits.iter().take(SHOWN).map(describe).collect();
        let more = if limits.len() > SHOWN { format!(" and {} more", limits.len() - SHOWN) } else { String::new() };
        format!("these cannot all hold: {}{more}", shown.join(", "))
    }

    /// A scenario through a row's node, unless they all pass through it.
    fn whereabouts(&self, limit: &Limit) -> Option<String> {
        let nodes = self.tree.nodes(self.matrix.rows.iter().find(|row| row.name == limit.family)?.stage);
        let node = nodes.get(node_of_scope(limit.scopes.first()?)?).filter(|_| nodes.len() > 1)?;
        Some(format!(" in scenario {}", self.scenario_name(node.scenarios[0])))
    }

    /// Refuses a program whose deterministic equivalent would not fit in memory.
    pub(crate) fn check_extensive_size(&self) -> Result<(), Fault> {
        if self.matrix.numbers(&self.nodes()) <= LARGEST_MODEL {
            return Ok(());
        }
        let size = self.size();
        let cause = format!("the extensive form is too large: {} columns and {} rows", size.variables, size.rows);
        Err(Fault::new(cause, "leave out --method, or make the tree smaller with --sample or --keep"))
    }

    pub(crate) fn solve_extensive(&self, keeps_decisions: bool, settings: &Settings) -> Result<Solution, Error> {
        // Loading a model into the solver and freeing it cannot be cut short.
        const TIME_PER_NUMBER: Duration = Duration::from_nanos(100);
        let settings =
            &settings.reserving(TIME_PER_NUMBER.mul_f64(self.matrix.numbers(&self.nodes()).min(LARGEST_MODEL)));
        let (model, variables) = self.build(settings)?;
        let found = model.solve(settings)?;
        let value = |&var: &Var| 0.0 + if model.is_integer(var) { found.value(var).round() } else { found.value(var) };
        let values = |nodes: &Vec<Vec<Var>>| nodes.iter().map(|node| node.iter().map(value).collect()).collect();
        let decisions: Decisions = variables.iter().filter(|_| keeps_decisions).map(values).collect();
        Ok(Solution {
            objective: found.objective(),
            bound: found.bound(),
            status: found.status(),
            first_stage: variables[0][0].iter().map(value).collect(),
            decisions,
            method: Method::Extensive,
            notes: Vec::new(),
        })
    }

    /// The model, and its variables by stage and node. A large one takes seconds, so this too watches the clock.
    fn build(&self, settings: &Settings) -> Result<(Model, ByNode), Error> {
        let on_time =
            || if settings.must_stop() { Err(Error::NoSolution(Status::cut_short(settings))) } else { Ok(()) };
        on_time()?;
        self.check_extensive_size().map_err(|fault| Error::TooLarge(fault.cause))?;
        let mut equivalent = Equivalent::new(&self.tree);
        let mut variables = Variables { tree: &self.tree, places: self.matrix.positions(), by_stage: Vec::new() };
        for stage in 0..self.tree.stages() {
            let columns: Vec<&Column> = self.matrix.columns_of(stage).collect();
            let made = equivalent.per_node(stage, |model, node| {
                on_time()?;
                Ok(columns.iter().map(|column| self.variable(model, column, node.scenarios[0])).collect())
            });
            variables.by_stage.push(made.into_iter().collect::<Result<_, Error>>()?);
            // A decided first stage has met its own rows, to a tolerance that must not be tested twice.
            let is_open = stage > 0 || self.decided.is_none();
            let rows: Vec<_> = self.matrix.rows.iter().filter(|row| row.stage == stage && is_open).collect();
            equivalent.per_node(stage, |model, node| {
                let (scenario, values) = (node.scenarios[0], &self.scenarios[node.scenarios[0]].values);
                for row in if settings.must_stop() { &[] } else { &rows[..] } {
                    let sum: Expr =
                        row.terms.iter().map(|(&column, a)| a.at(values) * variables.get(column, scenario)).sum();
                    let (lower, upper) = row.limits(values);
                    model.add(row.name.clone(), sum.within(lower, upper));
                }
            });
            on_time()?;
        }
        let profits = self.profits(&variables).take_while(|_| !settings.must_stop()).collect();
        on_time()?;
        for (&variable, &value) in variables.by_stage[0][0].iter().zip(self.decided.as_deref().unwrap_or_default()) {
            equivalent.model().set_bounds(variable, value, value);
        }
        Ok((equivalent.finish(profits, Risk::Neutral), variables.by_stage))
    }

    fn variable(&self, model: &mut Model, column: &Column, scenario: usize) -> Var {
        let (name, (lower, upper)) = (column.name.clone(), column.bounds(&self.scenarios[scenario].values));
        if column.integer { model.integer(name, lower, upper) } else { model.continuous(name, lower, upper) }
    }

    fn profits(&self, variables: &Variables<'_>) -> impl Iterator<Item = Expr> {
        let priced: Vec<_> =
            self.matrix.columns.iter().enumerate().filter(|(_, column)| !column.cost.is_zero()).collect();
        let profit = move |(scenario, Outcome { values, .. }): (usize, &Outcome)| {
            let terms = priced.iter().map(|&(index, column)| column.cost.at(values) * variables.get(index, scenario));
            -self.matrix.sign() * (terms.sum::<Expr>() - self.matrix.objective_side.at(values))
        };
        self.scenarios.iter().enumerate().map(profit)
    }
}

type ByNode = Vec<Vec<Vec<Var>>>;

/// Each column's variable at each node of its stage.
struct Variables<'a> {
    tree: &'a Tree,
    places: Vec<(usize, usize)>,
    by_stage: ByNode,
}

impl Variables<'_> {
    fn get(&self, column: usize, scenario: usize) -> Var {
        let (stage, position) = self.places[column];
        self.by_stage[stage][self.tree.node_of(stage, scenario)][position]
    }
}
