//! A barrage's data.

use super::tide::Sea;
use crate::curve::Curve;

/// A basin and its machines. "Outside" is the low basin if there is one, and else the sea.
#[derive(Clone, Debug)]
pub(super) struct Tidal {
    pub(super) name: String,
    pub(super) sea: Sea,
    pub(super) basin: Basin,
    pub(super) low_basin: Option<Basin>,
    /// The curves, by head, of water that leaves the basin; none if it cannot generate that way.
    pub(super) ebb: Vec<Curve>,
    /// The same for water that enters it.
    pub(super) flood: Vec<Curve>,
    pub(super) pump: Option<Pump>,
}

#[derive(Clone, Debug)]
pub(super) struct Basin {
    pub(super) name: String,
    /// `[level_m, hm3]`, rising in both; two at least.
    pub(super) points: Vec<[f64; 2]>,
    /// The lowest and the highest level that the case states. A measured initial level may widen `points` beyond them.
    pub(super) stated_m: [f64; 2],
    pub(super) initial_hm3: f64,
    pub(super) final_hm3: Option<f64>,
    pub(super) sluice_m3s: f64,
}

/// The turbines run backwards. They pump against each direction in which they can generate.
#[derive(Clone, Debug)]
pub(super) struct Pump {
    pub(super) max_m3s: f64,
    pub(super) efficiency: f64,
    /// A lift costs as much as the first of these that reaches it.
    pub(super) heads_m: Vec<f64>,
}

impl Basin {
    /// The content at a level. Beyond the basin's own range the nearest area holds.
    pub(super) fn content_at(&self, level_m: f64) -> f64 {
        self.convert(level_m, 0, 1)
    }

    pub(super) fn level_at(&self, hm3: f64) -> f64 {
        self.convert(hm3, 1, 0)
    }

    fn convert(&self, value: f64, from: usize, to: usize) -> f64 {
        let next = self.points.partition_point(|point| point[from] < value).clamp(1, self.points.len() - 1);
        let (low, high) = (self.points[next - 1], self.points[next]);
        low[to] + (value - low[from]) * (high[to] - low[to]) / (high[from] - low[from])
    }

    /// Starts the basin at a measured level, and widens its shape to reach that.
    pub(super) fn start_at(&mut self, level_m: f64) {
        let (point, last) = ([level_m, self.content_at(level_m)], self.points.len() - 1);
        if level_m < self.points[0][0] {
            self.points[0] = point;
        } else if level_m > self.points[last][0] {
            self.points[last] = point;
        }
        self.initial_hm3 = point[1];
    }

    /// The least and the most that it holds.
    pub(super) fn limits_hm3(&self) -> [f64; 2] {
        [self.points[0][1], self.points[self.points.len() - 1][1]]
    }
}
