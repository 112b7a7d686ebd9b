//! Which few of many profiles to offer.

use offerstack_equivalent::Risk;

/// What a block, or taking none, means at one node.
#[derive(Clone, Copy)]
pub(super) struct Take {
    /// What the exchange picks by: the revenue less the block's one limit.
    pub(super) surplus: f64,
    /// What it really earns, with the state that it leaves valued by that node's own tomorrow.
    pub(super) profit: f64,
}

impl Take {
    /// The one that the exchange picks.
    fn or(self, other: Self) -> Self {
        if other.surplus > self.surplus { other } else { self }
    }
}

/// What each candidate profile would earn at each node.
pub(super) struct Earnings<'a> {
    /// By candidate and node.
    pub(super) takes: &'a [Vec<Take>],
    /// By node, if it takes no block.
    pub(super) without: &'a [Take],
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
            if let Some(slot) = chosen.iter().position(|&candidate| self.takes[candidate][node].surplus == best.surplus)
            {
                takers[slot].push(node);
            }
        }
        takers
    }

    fn best_of(&self, chosen: &[usize]) -> Vec<Take> {
        let at = |node: usize| {
            chosen.iter().map(|&candidate| self.takes[candidate][node]).fold(self.without[node], Take::or)
        };
        (0..self.probabilities.len()).map(at).collect()
    }

    fn best_addition(&self, best: &[Take]) -> Option<(usize, f64)> {
        let mut with = vec![0.0; best.len()];
        let values = self.takes.iter().map(|own| {
            with.iter_mut().zip(own.iter().zip(best)).for_each(|(with, (own, best))| *with = best.or(*own).profit);
            self.risk.value(self.probabilities, &with)
        });
        values.enumerate().reduce(|first, next| if next.1 > first.1 { next } else { first })
    }

    fn value(&self, picked: &[Take]) -> f64 {
        self.risk.value(self.probabilities, &picked.iter().map(|take| take.profit).collect::<Vec<_>>())
    }
}

fn gains(value: f64, before: f64) -> bool {
    value > before + 1e-9 * value.abs().max(1.0)
}
