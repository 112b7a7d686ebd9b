//! A solution's decisions and costs as tables, checked against the problem's own rows first.

use std::fmt::Write;

use offerstack_input::csv_cell;
use offerstack_milp::Error;

use crate::program::Program;
use crate::solution::Solution;

/// The share of a row's terms, or of 1, by which it may be broken: a hundred times the solver's tolerance.
const TOLERANCE: f64 = 1e-5;

impl Program {
    /// The names and contents of `schedule.csv`, with each column's value at each node of its stage, and of
    /// `costs.csv`, with each scenario's cost and nodes. A node is named after the first scenario through it.
    ///
    /// # Errors
    /// If the solution has no decisions but the first stage's, or they break a row or are not worth what it says.
    pub fn tables(&self, solution: &Solution) -> Result<Vec<(String, Vec<u8>)>, Error> {
        if solution.decisions.len() != self.tree.stages() {
            return Err(Error::Solver("the solution does not hold every stage's decisions".into()));
        }
        let costs = self.check(solution).map_err(|cause| Error::Solver(format!("its solution {cause}")))?;
        let names: Vec<String> = self.scenarios.iter().map(|scenario| csv_cell(&scenario.name)).collect();
        let node_name = |stage: usize, node: usize| &names[self.tree.nodes(stage)[node].scenarios[0]];

        let mut schedule = String::from("stage,scenario,column,value\n");
        for (stage, nodes) in solution.decisions.iter().enumerate() {
            let columns: Vec<String> =
                self.matrix.columns_of(stage).map(|column| csv_cell(&column.name) + ",").collect();
            for (node, values) in nodes.iter().enumerate() {
                let start = format!("{},{},", stage + 1, node_name(stage, node));
                for (column, &value) in columns.iter().zip(values.iter()) {
                    schedule.extend([start.as_str(), column]);
                    // Most values are 0, and formatting them would take most of the time.
                    if value == 0.0 {
                        schedule.push_str("0\n")
                    } else {
                        writeln!(schedule, "{value}").unwrap_or_default()
                    }
                }
            }
        }

        let stages = 0..self.tree.stages();
        let mut table = format!("scenario,probability,{}", if self.maximises() { "profit" } else { "cost" });
        table.extend(stages.clone().map(|stage| format!(",stage_{}", stage + 1)));
        for (index, (scenario, cost)) in self.scenarios.iter().zip(costs).enumerate() {
            table += &format!("\n{},{},{cost}", names[index], scenario.probability);
            table.extend(stages.clone().flat_map(|stage| [",", node_name(stage, self.tree.node_of(stage, index))]));
        }
        Ok(vec![("schedule.csv".into(), schedule.into()), ("costs.csv".into(), (table + "\n").into())])
    }

    /// Each scenario's objective, if the decisions keep every limit and are worth what the solution says. It reads the
    /// matrix alone, and nothing that a method built from it.
    fn check(&self, solution: &Solution) -> Result<Vec<f64>, String> {
        let (matrix, places) = (&self.matrix, self.matrix.positions());
        let decisions = |scenario: usize| -> Vec<&[f64]> {
            let stages = solution.decisions.iter().enumerate();
            stages.map(|(stage, nodes)| &*nodes[self.tree.node_of(stage, scenario)]).collect()
        };
        let keeps = |sum: f64, size: f64, (lower, upper): (f64, f64)| {
            (lower - sum).max(sum - upper) <= TOLERANCE * size.max(1.0)
        };
        for stage in 0..self.tree.stages() {
            let rows: Vec<_> = matrix.rows.iter().filter(|row| row.stage == stage).collect();
            let columns: Vec<_> = matrix.columns_of(stage).collect();
            for scenario in self.tree.nodes(stage).iter().map(|node| node.scenarios[0]) {
                let (data, decisions) = (&self.scenarios[scenario].values, decisions(scenario));
                let broken = |name: &str| Err(format!("breaks `{name}` in scenario {}", self.scenario_name(scenario)));
                for (column, &value) in columns.iter().zip(decisions[stage]) {
                    if !keeps(value, value.abs(), column.bounds(data)) || (column.integer && value != value.round()) {
                        return broken(&column.name);
                    }
                }
                for row in &rows {
                    let terms = row.terms.iter().map(|(&at, a)| (a.at(data), decisions[places[at].0][places[at].1]));
                    let (sum, size) =
                        terms.fold((0.0, 0.0), |(sum, size), (a, x)| (sum + a * x, size + a.abs() * x.abs().max(0.1)));
                    if !keeps(sum, size, row.limits(data)) {
                        return broken(&row.name);
                    }
                }
            }
        }
        let priced: Vec<_> = matrix.columns.iter().zip(&places).filter(|(column, _)| !column.cost.is_zero()).collect();
        let (mut costs, mut mean, mut size) = (Vec::new(), 0.0, 1.0);
        for (index, scenario) in self.scenarios.iter().enumerate() {
            let decisions = decisions(index);
            let terms =
                priced.iter().map(|&(column, &(stage, at))| column.cost.at(&scenario.values) * decisions[stage][at]);
            let (sum, own_size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
            costs.push(sum - matrix.objective_side.at(&scenario.values));
            (mean, size) = (mean + scenario.probability * costs[index], size + scenario.probability * own_size);
        }
        let claimed = -matrix.sign() * solution.objective;
        // A solution along sampled paths claims nothing about them: its objective is not a number.
        if (mean - claimed).abs() > TOLERANCE * size {
            return Err(format!("is worth {mean} and not {claimed}"));
        }
        Ok(costs)
    }
}
