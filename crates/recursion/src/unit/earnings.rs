//! What a unit earns in each period, by its output.

use std::ops::Range;

use super::Unit;
use crate::Piecewise;
use crate::algebra::{Runs, peak, sum};
use crate::piece::{Piece, push};

/// Each period's profit functions, with the regulation chosen as well as each output allows.
pub(super) struct Earnings<'a> {
    unit: &'a Unit,
    reserve_revenue: &'a [Piecewise],
    pieces: Vec<Piece>,
    periods: Vec<Period>,
}

struct Period {
    offline: f64,
    moving: Range<usize>,
    holding: Range<usize>,
}

impl<'a> Earnings<'a> {
    pub(super) fn new(
        unit: &'a Unit,
        revenue: &[Piecewise],
        reserve_revenue: &'a [Piecewise],
        on: &[Option<bool>],
    ) -> Self {
        let (pieces, periods) = (Vec::with_capacity(8 * revenue.len()), Vec::with_capacity(revenue.len()));
        let mut earnings = Self { unit, reserve_revenue, pieces, periods };
        let (mut energy, mut total, mut regulation) = (Vec::new(), Vec::new(), Regulation::default());
        for (t, revenue) in revenue.iter().enumerate() {
            let forced = on.get(t).copied().flatten();
            let idle = reserve_revenue.get(t).map_or(0.0, |revenue| revenue.at(0.0));
            let offline = if forced == Some(true) { f64::NEG_INFINITY } else { revenue.at(0.0) + idle };
            sum(if forced == Some(false) { &[] } else { &unit.running.pieces }, &revenue.pieces, &mut energy);
            let pays = |revenue: &&Piecewise| revenue.peak(0.0, unit.reserve_mw).is_some_and(|best| best.1 > idle);
            total.clear();
            if let Some(revenue) = reserve_revenue.get(t).filter(pays) {
                sum(&energy, regulation.by_output(unit, revenue), &mut total);
            }
            if idle == f64::NEG_INFINITY {
                energy.clear();
            }
            energy.iter_mut().for_each(|piece| piece.intercept += idle);
            let (moving, holding): (&[Piece], &[Piece]) =
                if unit.holds_output || total.is_empty() { (&energy, &total) } else { (&total, &[]) };
            let period = Period { offline, moving: earnings.keep(moving), holding: earnings.keep(holding) };
            earnings.periods.push(period);
        }
        earnings
    }

    fn keep(&mut self, function: &[Piece]) -> Range<usize> {
        self.pieces.extend_from_slice(function);
        self.pieces.len() - function.len()..self.pieces.len()
    }

    pub(super) fn periods(&self) -> usize {
        self.periods.len()
    }

    /// The profit of being offline; minus infinity where that is not allowed.
    pub(super) fn offline(&self, t: usize) -> f64 {
        self.periods[t].offline
    }

    /// The profit by output, when the output is free to change.
    pub(super) fn moving(&self, t: usize) -> &[Piece] {
        &self.pieces[self.periods[t].moving.clone()]
    }

    /// The profit by output, when it stays as it was; empty unless that earns more.
    pub(super) fn holding(&self, t: usize) -> &[Piece] {
        &self.pieces[self.periods[t].holding.clone()]
    }

    /// The best regulation to hold at an output.
    pub(super) fn reserve(&self, t: usize, output: f64) -> f64 {
        let (min_mw, max_mw) = self.unit.output_range();
        let room = self.unit.reserve_mw.min(output - min_mw).min(max_mw - output).max(0.0);
        self.reserve_revenue.get(t).and_then(|revenue| peak(&revenue.pieces, 0.0, room)).map_or(0.0, |best| best.0)
    }
}

/// Buffers for turning revenue by regulation into revenue by output.
#[derive(Default)]
struct Regulation {
    runs: Runs,
    first: Vec<Piece>,
    second: Vec<Piece>,
}

impl Regulation {
    fn by_output(&mut self, unit: &Unit, revenue: &Piecewise) -> &[Piece] {
        let (min_mw, max_mw) = unit.output_range();
        let half = (max_mw - min_mw) / 2.0;
        sum(&revenue.pieces, &[Piece::flat(0.0, unit.reserve_mw.min(half), 0.0)], &mut self.first);
        self.runs.widen(&self.first, 0.0, half, &mut self.second);
        sum(&self.second, &[Piece::flat(0.0, half, 0.0)], &mut self.first);
        // That is the best revenue by room, and the room grows from both ends of the range to its middle.
        self.second.clear();
        let from_below = self.first.iter().map(|piece| piece.shifted(min_mw));
        let from_above = self.first.iter().rev().map(|piece| piece.stretched(-1.0).shifted(max_mw));
        from_below.chain(from_above).for_each(|piece| push(&mut self.second, piece));
        &self.second
    }
}
