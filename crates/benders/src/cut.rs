//! What a subproblem tells the stage before it.

use offerstack_milp::Rows;

use crate::stage::Stage;

/// `constant + slope · state` is at most a group's mean future cost or, without a group, at most 0.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub(crate) group: Option<usize>,
    pub(crate) constant: f64,
    pub(crate) slope: Vec<f64>,
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Cut {
    /// The cut that has `value` at `state`.
    pub(crate) fn through(group: Option<usize>, state: &[f64], value: f64, slope: Vec<f64>) -> Self {
        Self { group, constant: value - dot(&slope, state), slope }
    }

    pub(crate) fn at(&self, state: &[f64]) -> f64 {
        self.constant + dot(&self.slope, state)
    }

    /// `future[group] - slope · state >= constant`, where the futures' columns follow the stage's, in scaled costs.
    pub(crate) fn add_to(&self, rows: &mut Rows, stage: &Stage, scale: f64) {
        // Rows hold to an absolute tolerance, which rounding alone would break in a sum of millions.
        const USUAL_SUM: f64 = 1e4;
        let scale = if self.group.is_some() { scale } else { 1.0 };
        let shrink =
            if self.group.is_some() { (USUAL_SUM / (scale * self.constant).abs()).clamp(1e-6, 1.0) } else { 1.0 };
        let state = stage.outgoing.iter().zip(&self.slope).filter(|term| *term.1 != 0.0);
        let future = self.group.map(|group| (stage.columns.len() + group, shrink));
        let terms = state.map(|(&column, slope)| (column, -shrink * scale * slope)).chain(future);
        rows.push(terms, (shrink * scale * self.constant, f64::INFINITY));
    }
}
