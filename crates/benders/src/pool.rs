//! The cuts on one future, of which only those that are highest at some visited state are used (de Matos, Philpott and
//! Finardi's level-one selection).

use crate::cut::Cut;

#[derive(Clone, Debug)]
pub(crate) struct Pool {
    /// The probability of each group of branches.
    pub(crate) weights: Vec<f64>,
    /// Each with the number of reasons to use it.
    cuts: Vec<(Cut, usize)>,
    /// By group.
    visited: Vec<Vec<Visited>>,
}

#[derive(Clone, Debug)]
struct Visited {
    state: Vec<f64>,
    highest: usize,
    value: f64,
}

impl Pool {
    pub(crate) fn new(weights: Vec<f64>) -> Self {
        Self { cuts: Vec::new(), visited: vec![Vec::new(); weights.len()], weights }
    }

    /// The cuts in use, with numbers that never change.
    pub(crate) fn cuts(&self) -> impl Iterator<Item = (usize, &Cut)> {
        self.cuts.iter().enumerate().filter(|(_, cut)| cut.1 > 0).map(|(number, cut)| (number, &cut.0))
    }

    pub(crate) fn bounds_group(&self, group: usize) -> bool {
        self.visited.get(group).is_some_and(|visited| !visited.is_empty())
    }

    /// Whether every group has a cut, so that the cuts together are a lower bound.
    pub(crate) fn is_bound(&self) -> bool {
        (0..self.weights.len()).all(|group| self.bounds_group(group))
    }

    /// Keeps a cut that was made at `state`, if it says more there than the others do by over `rounding`.
    pub(crate) fn add(&mut self, cut: Cut, state: &[f64], rounding: f64) -> bool {
        let value = cut.at(state);
        if self.cuts().any(|(_, known)| known.group == cut.group && known.at(state) >= value - rounding) {
            return false;
        }
        let (number, mut uses) = (self.cuts.len(), 1);
        if let Some(group) = cut.group {
            for visited in &mut self.visited[group] {
                let there = cut.at(&visited.state);
                if there > visited.value + rounding {
                    self.cuts[visited.highest].1 -= 1;
                    (visited.highest, visited.value, uses) = (number, there, uses + 1);
                }
            }
            self.visited[group].push(Visited { state: state.into(), highest: number, value });
        }
        self.cuts.push((cut, uses));
        true
    }
}
