//! The forward pass: the best profit so far in each state of a unit.

use std::mem::swap;
use std::ops::Range;

use super::data::{Unit, has_lasted, whole};
use super::earnings::Earnings;
use crate::algebra::{Runs, covers, maximum, peak, sum};
use crate::piece::{Piece, TIE_BREAK};

/// The online states that have used the same number of starts and must stay online for the same number of periods more.
#[derive(Clone)]
pub(super) struct Online {
    /// Those since the count last began anew; always 0 without limits on them.
    pub(super) starts: usize,
    pub(super) owed: usize,
    /// Where the best profit by output is kept.
    pieces: Range<usize>,
}

/// An offline state.
#[derive(Clone, Copy)]
pub(super) struct Offline {
    pub(super) profit: f64,
    /// `None` if the unit has not yet been online.
    pub(super) stop: Option<Stop>,
    pub(super) starts: usize,
    periods: f64,
}

/// The first offline period, and the output and the starts used before it.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub(super) t: usize,
    pub(super) mw: f64,
    pub(super) starts: usize,
}

/// The states before each period, and after the last.
pub(super) struct Values<'a> {
    pub(super) unit: &'a Unit,
    pub(super) earnings: &'a Earnings<'a>,
    start_limits: &'a [(Range<usize>, usize)],
    /// By rising period, the best way to start for each count of starts, its cost paid and itself counted.
    startups: Vec<(usize, Offline)>,
    /// The offline states after the latest period: by starts, then longest offline first.
    pub(super) offline: Vec<Offline>,
    pieces: Vec<Piece>,
    online: Vec<Online>,
    /// Where the online states before each period begin. They are in order of starts, then of time owed.
    layers: Vec<usize>,
}

#[derive(Default)]
struct Buffers {
    runs: Runs,
    merged: Vec<Piece>,
    spare: Vec<Piece>,
    held: Vec<Piece>,
    next: Vec<Piece>,
}

impl<'a> Values<'a> {
    pub(super) fn new(unit: &'a Unit, earnings: &'a Earnings<'a>, start_limits: &'a [(Range<usize>, usize)]) -> Self {
        let periods = earnings.periods();
        let mut values = Self {
            unit,
            earnings,
            start_limits,
            startups: Vec::with_capacity(periods),
            offline: Vec::new(),
            pieces: Vec::with_capacity(32 * periods),
            online: Vec::with_capacity(4 * periods),
            layers: Vec::with_capacity(periods + 1),
        };
        values.layers.push(0);
        match unit.initial.mw {
            Some(mw) => values.keep(0, (0, whole(unit.min_up - unit.initial.periods)), &[Piece::flat(mw, mw, 0.0)]),
            None => values.offline.push(Offline { profit: 0.0, stop: None, starts: 0, periods: unit.initial.periods }),
        }
        let mut buffers = Buffers::default();
        for t in 0..periods {
            if values.counts_anew(t) {
                values.forget_starts(t);
            }
            let first_startup = values.startups.len();
            values.find_startups(t);
            values.stay_offline(t);
            values.layers.push(values.online.len());
            values.stay_online(t, &mut buffers);
            (first_startup..values.startups.len()).for_each(|at| values.start(t, values.startups[at].1, &mut buffers));
        }
        values
    }

    /// The online states before period `t`.
    pub(super) fn before(&self, t: usize) -> &[Online] {
        &self.online[self.layers[t]..self.layers.get(t + 1).copied().unwrap_or(self.online.len())]
    }

    pub(super) fn function(&self, state: &Online) -> &[Piece] {
        &self.pieces[state.pieces.clone()]
    }

    /// The periods still owed after the period of a start.
    pub(super) fn owed_at_start(&self) -> usize {
        whole(self.unit.min_up).saturating_sub(1)
    }

    /// The starts used and the periods owed after period `t`, by a state that stays online in it.
    pub(super) fn staying(&self, t: usize, state: &Online) -> (usize, usize) {
        (if self.counts_anew(t) { 0 } else { state.starts }, state.owed.saturating_sub(1))
    }

    /// The best way to start in period `t` and then have used so many starts.
    pub(super) fn startup(&self, t: usize, starts: usize) -> Option<Offline> {
        let at = self.startups.binary_search_by_key(&(t, starts), |(t, state)| (*t, state.starts)).ok()?;
        Some(self.startups[at].1)
    }

    fn counts_anew(&self, t: usize) -> bool {
        self.start_limits.iter().any(|(periods, _)| periods.start == t)
    }

    /// Brings together the states that differ only in their starts. The online ones keep theirs, for the way back.
    fn forget_starts(&mut self, t: usize) {
        self.offline.iter_mut().for_each(|state| state.starts = 0);
        self.offline.sort_by(|a, b| b.periods.total_cmp(&a.periods));
        self.online[self.layers[t]..].sort_by_key(|state| state.owed);
    }

    fn keep(&mut self, at: usize, (starts, owed): (usize, usize), function: &[Piece]) {
        if !function.is_empty() {
            let pieces = self.pieces.len()..self.pieces.len() + function.len();
            self.online.insert(at, Online { starts, owed, pieces });
            self.pieces.extend_from_slice(function);
        }
    }

    fn find_startups(&mut self, t: usize) {
        let unit = self.unit;
        let most = self.start_limits.iter().find(|(periods, _)| periods.contains(&t)).map(|limit| limit.1);
        let extra_cost = unit.startup_fuel * unit.period(t).fuel_price + TIE_BREAK;
        for alike in self.offline.chunk_by(|a, b| a.starts == b.starts) {
            let starts = alike[0].starts + usize::from(most.is_some());
            let rested = alike.iter().take_while(|state| has_lasted(state.periods, unit.min_down));
            let best = rested
                .map(|state| Offline {
                    profit: state.profit - unit.startup_cost(state.periods) - extra_cost,
                    starts,
                    ..*state
                })
                .max_by(|a, b| a.profit.total_cmp(&b.profit));
            if let Some(best) = best.filter(|_| most.is_none_or(|most| starts <= most)) {
                self.startups.push((t, best));
            }
        }
    }

    fn stay_offline(&mut self, t: usize) {
        let earned = self.earnings.offline(t);
        if earned == f64::NEG_INFINITY {
            return self.offline.clear();
        }
        let limit_mw = self.unit.period(t).shutdown_limit_mw;
        for free in self.online[self.layers[t]..].iter().filter(|state| state.owed == 0) {
            let Some((mw, profit)) = peak(self.function(free), f64::MIN, limit_mw) else { continue };
            let (stop, (starts, _)) = (Some(Stop { t, mw, starts: free.starts }), self.staying(t, free));
            let stopped = Offline { profit: profit - self.unit.shutdown_cost - TIE_BREAK, stop, starts, periods: 0.0 };
            let place = self.offline.iter().rposition(|state| state.starts <= starts).map_or(0, |last| last + 1);
            self.offline.insert(place, stopped);
        }
        for state in &mut self.offline {
            state.profit += earned;
            state.periods += 1.0;
        }
        // Past the minimum down time and the last tier, the time offline no longer matters.
        let cold = self.unit.startup_tiers.last().map_or(0.0, |tier| tier.0).max(self.unit.min_down);
        self.offline.dedup_by(|later, earlier| {
            let is_alike = has_lasted(later.periods, cold) && later.starts == earlier.starts;
            if is_alike && later.profit > earlier.profit {
                *earlier = *later;
            }
            is_alike
        });
    }

    fn stay_online(&mut self, t: usize, buffers: &mut Buffers) {
        let Buffers { runs, merged, spare, held, next } = buffers;
        let widest = self.unit.output_range().1.max(self.unit.initial.mw.unwrap_or(0.0));
        let (down, up) = (self.unit.period(t).ramp_down_mw.min(widest), self.unit.ramp_up_mw.min(widest));
        let (mut index, end) = (self.layers[t], self.layers[t + 1]);
        while index < end {
            let after = self.staying(t, &self.online[index]);
            let mut before = self.function(&self.online[index]);
            index += 1;
            while index < end && self.staying(t, &self.online[index]) == after {
                maximum(before, self.function(&self.online[index]), spare);
                swap(spare, merged);
                before = merged;
                index += 1;
            }
            runs.widen(before, down, up, spare);
            sum(spare, self.earnings.moving(t), next);
            if !self.earnings.holding(t).is_empty() {
                sum(before, self.earnings.holding(t), held);
                maximum(held, next, spare);
                swap(spare, next);
            }
            self.keep(self.online.len(), after, next);
        }
    }

    fn start(&mut self, t: usize, start: Offline, Buffers { merged, next, .. }: &mut Buffers) {
        sum(self.earnings.moving(t), &[Piece::flat(f64::MIN, self.unit.startup_limit_mw, start.profit)], next);
        let (after, others) = ((start.starts, self.owed_at_start()), self.before(t + 1));
        // A state that is as good at every output, and free to stop and start as soon, makes this one needless.
        if others.first().is_some_and(|oldest| oldest.starts <= start.starts && covers(self.function(oldest), next)) {
            return;
        }
        let earlier = others.iter().rposition(|state| (state.starts, state.owed) < after);
        let place = self.layers[t + 1] + earlier.map_or(0, |last| last + 1);
        if let Some(alike) = self.online.get(place).filter(|state| (state.starts, state.owed) == after) {
            maximum(self.function(alike), next, merged);
            swap(merged, next);
            self.online.remove(place);
        }
        self.keep(place, after, next);
    }
}
