//! Which few of many profiles to offer.

use offerstack_equivalent::Risk;

/// What each candidate profile would earn at each node.
pub(super) struct Earnings<'a> {
    /// By candidate and node.
    pub(super) profits: &'a [Vec<f64>],
    /// What a node earns if it takes no block.
    pub(super) without: f64,
    pub(super) probabilities: &'a [f64],
    pub(super) risk: Risk,
}

impl Earnings<'_> {
    /// At most `count` candidates: added greedily to `chosen`, then swapped while that gains anything.
    pub(super) fn select(&self, mut chosen: Vec<usize>, count: usize) -> Vec<usize> {
        while chosen.len() < count {
            let best = self.best_of(&chosen);
            match self.best_addition(&best) {
                Some((candidate, value)) if gains(value, self.value(&best)) => chosen.push(candidate),
                _ => break,
            }
        }
        let mut swapped = true;
        while swapped {
            swapped = false;
            for slot in 0..chosen.len() {
                let now = self.value(&self.best_of(&chosen));
                let others = [&chosen[..slot], &chosen[slot + 1..]].concat();
                if let Some((candidate, _)) =
                    self.best_addition(&self.best_of(&others)).filter(|found| gains(found.1, now))
                {
                    (chosen[slot], swapped) = (candidate, true);
                }
            }
        }
        chosen
    }

    /// The nodes that take each of the chosen candidates.
    pub(super) fn takers(&self, chosen: &[usize]) -> Vec<Vec<usize>> {
        let mut takers = vec![Vec::new(); chosen.len()];
        for (node, best) in self.best_of(chosen).into_iter().enumerate() {
            if let Some(slot) = chosen.iter().position(|&candidate| self.profits[candidate][node] == best) {
                takers[slot].push(node);
            }
        }
        takers
    }

    fn best_of(&self, chosen: &[usize]) -> Vec<f64> {
        let at =
            |node: usize| chosen.iter().map(|&candidate| self.profits[candidate][node]).fold(self.without, f64::max);
        (0..self.probabilities.len()).map(at).collect()
    }

    fn best_addition(&self, best: &[f64]) -> Option<(usize, f64)> {
        let mut with = vec![0.0; best.len()];
        let values = self.profits.iter().map(|own| {
            with.iter_mut().zip(own.iter().zip(best)).for_each(|(with, (own, best))| *with = own.max(*best));
            self.value(&with)
        });
        values.enumerate().reduce(|first, next| if next.1 > first.1 { next } else { first })
    }

    fn value(&self, profits: &[f64]) -> f64 {
        self.risk.value(self.probabilities, profits)
    }
}

fn gains(value: f64, before: f64) -> bool {
    value > before + 1e-9 * value.abs().max(1.0)
}
