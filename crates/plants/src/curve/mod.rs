//! Power against flow, in bands of head: what river and tidal turbines have in common.

pub(crate) mod check;
pub(crate) mod read;
pub(crate) mod rows;

/// Power against flow, linear between its points.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    /// The content or head from which it holds, up to that of the next curve.
    pub(crate) from: f64,
    /// `[m3s, mw]` by rising flow; never empty.
    pub(crate) points: Vec<[f64; 2]>,
}

impl Curve {
    /// A fixed number of MW per m3/s between two flows.
    pub(crate) fn proportional(from: f64, mw_per_m3s: f64, min_m3s: f64, max_m3s: f64) -> Self {
        let mut points = vec![[min_m3s, min_m3s * mw_per_m3s], [max_m3s, max_m3s * mw_per_m3s]];
        points.dedup();
        Self { from, points }
    }

    pub(crate) fn min_m3s(&self) -> f64 {
        self.points[0][0]
    }

    pub(crate) fn max_m3s(&self) -> f64 {
        self.points[self.points.len() - 1][0]
    }

    /// The power at the minimum discharge.
    pub(crate) fn min_mw(&self) -> f64 {
        self.points[0][1]
    }

    /// Whether more water always gives more power, from rest on.
    pub(crate) fn always_rises(&self) -> bool {
        (self.min_m3s() == 0.0 || self.min_mw() > 0.0) && self.points.windows(2).all(|pair| pair[1][1] > pair[0][1])
    }

    pub(crate) fn max_mw(&self) -> f64 {
        self.points.iter().map(|point| point[1]).fold(0.0, f64::max)
    }

    /// The power at a flow between its first and last points.
    pub(crate) fn mw_at(&self, m3s: f64) -> Option<f64> {
        let pair = self.points.windows(2).find(|pair| (pair[0][0]..=pair[1][0]).contains(&m3s))?;
        Some(pair[0][1] + (m3s - pair[0][0]) / (pair[1][0] - pair[0][0]) * (pair[1][1] - pair[0][1]))
    }

    /// The flow up to which it gives no more than this power; 0 if it cannot run that low.
    pub(crate) fn flow_within(&self, mw: f64) -> f64 {
        if mw <= 0.0 || mw < self.min_mw() {
            0.0
        } else if mw >= self.max_mw() {
            self.max_m3s()
        } else {
            self.least_flow_for(mw).unwrap_or(0.0)
        }
    }

    /// The least flow that gives this power, if any does.
    pub(crate) fn least_flow_for(&self, mw: f64) -> Option<f64> {
        if mw == self.min_mw() {
            return Some(self.min_m3s());
        }
        self.points.windows(2).find_map(|pair| {
            let share = (mw - pair[0][1]) / (pair[1][1] - pair[0][1]);
            (0.0..=1.0).contains(&share).then(|| pair[0][0] + share * (pair[1][0] - pair[0][0]))
        })
    }
}

/// The greatest value that `measure` takes over some curves, or 0.
pub(crate) fn greatest(curves: &[Curve], measure: impl Fn(&Curve) -> f64) -> f64 {
    curves.iter().map(measure).fold(0.0, f64::max)
}
