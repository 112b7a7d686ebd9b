//! From the stoch file's blocks and scenarios, which list only what changes, to complete factors.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use offerstack_input::Fault;

use crate::factor::{Factor, Law, Outcome, Shape, check_room, total_probability};
use crate::matrix::{Matrix, Place};
use crate::problem::Problem;

/// A factor as the file states it.
pub(super) struct Draft {
    pub(super) source: Source,
    /// At least one.
    pub(super) cases: Vec<Case>,
    /// A draw that is added to the only case.
    pub(super) continuous: Option<Spread>,
}

#[derive(Clone, Copy)]
pub(super) struct Spread {
    pub(super) shape: Shape,
    pub(super) scale: f64,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Independent(Place),
    Block(String),
    Scenarios,
}

/// One value of an independent number, one realisation of a block, or one scenario.
#[derive(Default)]
pub(super) struct Case {
    pub(super) line: usize,
    pub(super) name: String,
    /// The scenario that this one branches from, if not from the core file.
    pub(super) parent: Option<usize>,
    pub(super) stage: Option<usize>,
    pub(super) probability: f64,
    pub(super) entries: Vec<Entry>,
}

pub(super) struct Entry {
    pub(super) place: Place,
    pub(super) value: f64,
    pub(super) line: usize,
}

pub(super) fn assemble(mut matrix: Matrix, mut notes: Vec<String>, drafts: &[Draft]) -> Result<Problem, Fault> {
    let mut factors = Vec::new();
    for draft in drafts {
        let first_slot = matrix.random.len();
        for entry in draft.cases.iter().flat_map(|case| &case.entries) {
            if matrix.slot(entry.place) < first_slot {
                let cause = format!("{} already has a distribution", matrix.describe(entry.place));
                return Err(Fault::new(cause, "make it random in one place only").at_line(entry.line));
            }
        }
        let probabilities: Vec<f64> = draft.cases.iter().map(|case| case.probability).collect();
        let total = total_probability(&probabilities, &draft.describe(&matrix), &mut notes)
            .map_err(|fault| fault.at_line(draft.cases[0].line))?;
        let law = draft.law(&matrix, &matrix.random[first_slot..], total)?;
        factors.push(Factor { slots: (first_slot..matrix.random.len()).collect(), law });
    }
    Ok(Problem { matrix: Arc::new(matrix), factors, notes, inputs: Vec::new() })
}

impl Draft {
    fn describe(&self, matrix: &Matrix) -> String {
        match &self.source {
            Source::Independent(place) => matrix.describe(*place),
            Source::Block(name) => format!("block `{name}`"),
            Source::Scenarios => "the scenarios".into(),
        }
    }

    fn law(&self, matrix: &Matrix, places: &[Place], total: f64) -> Result<Law, Fault> {
        // A scenario also holds its node at every stage.
        let nodes = if self.source == Source::Scenarios { matrix.periods.len() } else { 0 };
        check_room(self.cases.len(), places.len() + nodes).map_err(|fault| fault.at_line(self.cases[0].line))?;
        let outcomes = self.outcomes(matrix, places, total)?;
        if self.source == Source::Scenarios {
            let nodes = self.nodes(matrix, places, &outcomes)?;
            return Ok(if matrix.periods.len() > 2 {
                Law::Tree { outcomes, nodes }
            } else {
                Law::Discrete { stage: 1.min(matrix.periods.len() - 1), outcomes }
            });
        }
        let stage = self.stage(matrix, places, &outcomes)?;
        Ok(match self.continuous {
            Some(Spread { shape, scale }) => Law::Continuous { stage, shape, offset: outcomes[0].values[0], scale },
            None => Law::Discrete { stage, outcomes },
        })
    }

    /// A scenario starts from its parent's values, and a block's realisation from the block's first.
    fn outcomes(&self, matrix: &Matrix, places: &[Place], total: f64) -> Result<Vec<Outcome>, Fault> {
        let positions: HashMap<Place, usize> = places.iter().copied().zip(0..).collect();
        let core: Vec<f64> = places.iter().map(|&place| matrix.value(place)).collect();
        let mut outcomes: Vec<Outcome> = Vec::new();
        for case in &self.cases {
            let base = if self.source == Source::Scenarios {
                case.parent.map(|parent| &outcomes[parent])
            } else {
                outcomes.first()
            };
            let mut values = base.map_or(&core, |base| &base.values).clone();
            let mut given = HashSet::new();
            for entry in &case.entries {
                let value = &mut values[positions[&entry.place]];
                if !given.insert(entry.place) && *value != entry.value {
                    let cause = format!("{} has two values in one outcome", matrix.describe(entry.place));
                    let remedy = "keep one, or add the BL or SC line between them";
                    return Err(Fault::new(cause, remedy).at_line(entry.line));
                }
                *value = entry.value;
            }
            outcomes.push(Outcome { name: case.name.clone(), probability: case.probability / total, values });
        }
        Ok(outcomes)
    }

    /// The stage that reveals a block: the one it names, or else the first that it touches. Nothing
    /// is known when the first stage is decided.
    fn stage(&self, matrix: &Matrix, places: &[Place], outcomes: &[Outcome]) -> Result<usize, Fault> {
        let first = &self.cases[0];
        if let Some(other) = self.cases.iter().find(|case| case.stage != first.stage) {
            let cause = format!("{} is given two periods", self.describe(matrix));
            return Err(Fault::new(cause, "name the same period on all its lines").at_line(other.line));
        }
        let stage = first.stage.or(places.iter().map(|&place| matrix.stage(place)).min()).unwrap_or(1).max(1);
        for (position, &place) in places.iter().enumerate() {
            let varies = self.continuous.is_some()
                || outcomes.iter().any(|other| other.values[position] != outcomes[0].values[position]);
            if varies && matrix.needed_by(place) < stage {
                return Err(known_too_late(matrix, place).at_line(first.line));
            }
        }
        Ok(stage.min(matrix.periods.len() - 1))
    }

    /// Each scenario's node at each stage, labelled by the first scenario through it.
    fn nodes(&self, matrix: &Matrix, places: &[Place], outcomes: &[Outcome]) -> Result<Vec<Vec<usize>>, Fault> {
        let mut nodes: Vec<Vec<usize>> = Vec::new();
        // Scenarios that branch from the core file share its nodes until they do.
        let mut on_core_path = vec![None; matrix.periods.len()];
        for (index, case) in self.cases.iter().enumerate() {
            let node = |stage: usize| match case.parent {
                _ if stage >= case.stage.unwrap_or(1).max(1) => index,
                Some(parent) => nodes[parent][stage],
                None => *on_core_path[stage].get_or_insert(index),
            };
            let path: Vec<usize> = (0..matrix.periods.len()).map(node).collect();
            for (position, &place) in places.iter().enumerate() {
                if outcomes[index].values[position] != outcomes[path[matrix.needed_by(place)]].values[position] {
                    let line =
                        case.entries.iter().find(|entry| entry.place == place).map_or(case.line, |entry| entry.line);
                    return Err(known_too_late(matrix, place).at_line(line));
                }
            }
            nodes.push(path);
        }
        Ok(nodes)
    }
}

fn known_too_late(matrix: &Matrix, place: Place) -> Fault {
    let stage = matrix.needed_by(place);
    let cause = format!("{} is still uncertain when `{}` needs it", matrix.describe(place), matrix.periods[stage]);
    let remedy =
        if stage == 0 { "move its row or column to a later period" } else { "reveal it in that period or before" };
    Fault::new(cause, remedy)
}
