//! The textbook algorithms on a full distance matrix, sharing no code with the crate.

use offerstack_reduce::Norm;
use offerstack_series::Scenarios;

pub(crate) struct Plain {
    p: Vec<f64>,
    d: Vec<Vec<f64>>,
}

impl Plain {
    pub(crate) fn new(set: &Scenarios, norm: Norm) -> Self {
        let between = |a: &[f64], b: &[f64]| {
            let gaps = a.iter().zip(b).map(|(x, y)| (x - y).abs());
            match norm {
                Norm::Manhattan => gaps.sum(),
                Norm::Max => gaps.fold(0.0, f64::max),
                _ => gaps.map(|gap| gap * gap).sum::<f64>().sqrt(),
            }
        };
        let d = set.iter().map(|a| set.iter().map(|b| between(a.row(), b.row())).collect()).collect();
        Self { p: set.probabilities().to_vec(), d }
    }

    fn nearest(&self, i: usize, kept: &[usize]) -> f64 {
        kept.iter().map(|&j| self.d[i][j]).fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn distance(&self, kept: &[usize]) -> f64 {
        (0..self.p.len()).map(|i| self.p[i] * self.nearest(i, kept)).sum()
    }

    pub(crate) fn forward(&self, keep: usize) -> Vec<usize> {
        let all = 0..self.p.len();
        let mut kept = Vec::new();
        while kept.len() < keep.min(self.p.len()) {
            let nearest: Vec<f64> = all.clone().map(|i| self.nearest(i, &kept)).collect();
            let cost = |u: usize| all.clone().map(|i| self.p[i] * nearest[i].min(self.d[u][i])).sum();
            kept.push(first_least(all.clone().filter(|u| !kept.contains(u)), cost));
        }
        kept
    }

    /// The survivors, in rising order.
    pub(crate) fn backward(&self, keep: usize) -> Vec<usize> {
        let mut kept: Vec<usize> = (0..self.p.len()).collect();
        while kept.len() > keep {
            let without = |u: usize| kept.iter().copied().filter(|&j| j != u).collect::<Vec<_>>();
            let loss = |u: usize| {
                let rest = without(u);
                (0..self.p.len()).map(|i| self.p[i] * (self.nearest(i, &rest) - self.nearest(i, &kept))).sum()
            };
            kept = without(first_least(kept.iter().copied(), loss));
        }
        kept
    }

    pub(crate) fn probabilities(&self, kept: &[usize]) -> Vec<f64> {
        let mut probabilities = vec![0.0; kept.len()];
        for (i, p) in self.p.iter().enumerate() {
            let own = kept.iter().position(|&j| j == i);
            probabilities[own.unwrap_or_else(|| first_least(0..kept.len(), |k| self.d[i][kept[k]]))] += p;
        }
        probabilities
    }
}

fn first_least(items: impl Iterator<Item = usize>, cost: impl Fn(usize) -> f64) -> usize {
    items.map(|item| (cost(item), item)).reduce(|best, next| if next.0 < best.0 { next } else { best }).unwrap().1
}
