//! What a unit earns in each period, by its output.

use std::ops::Range;

use super::data::{Room, Unit, UnitPeriod};
use crate::Piecewise;
use crate::algebra::{Runs, peak, sum};
use crate::piece::{Piece, push};

/// Each period's profit functions, with the reserve chosen as well as each output allows.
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
        on_revenue: &[Piecewise],
    ) -> Self {
        let (pieces, periods) = (Vec::with_capacity(8 * revenue.len()), Vec::with_capacity(revenue.len()));
        let mut earnings = Self { unit, reserve_revenue, pieces, periods };
        let (mut energy, mut total, mut reserve) = (Vec::new(), Vec::new(), Reserve::default());
        let mut running = Running::default();
        for (t, revenue) in revenue.iter().enumerate() {
            let period = unit.period(t);
            let [off, on] = [0.0, 1.0].map(|state| on_revenue.get(t).map_or(0.0, |revenue| revenue.at(state)));
            let idle = reserve_revenue.get(t).map_or(0.0, |revenue| revenue.at(0.0));
            let offline = if period.must_run { f64::NEG_INFINITY } else { revenue.at(0.0) + idle + off };
            sum(running.under(unit, period), &revenue.pieces, &mut energy);
            raise(&mut energy, on);
            let pays = |revenue: &&Piecewise| revenue.peak(0.0, unit.reserve_mw).is_some_and(|best| best.1 > idle);
            total.clear();
            if let Some(revenue) = reserve_revenue.get(t).filter(pays).filter(|_| !energy.is_empty()) {
                sum(&energy, reserve.by_output(unit, t, revenue), &mut total);
            }
            raise(&mut energy, idle);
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

    /// The best reserve to hold at an output.
    pub(super) fn reserve(&self, t: usize, output: f64) -> f64 {
        let (min_mw, max_mw) = self.unit.available_range(t);
        let room = match self.unit.room {
            Room::Above => max_mw - output,
            Room::Below => output - min_mw,
            Room::Both => (max_mw - output).min(output - min_mw),
        };
        let room = room.min(self.unit.reserve_mw).max(0.0);
        self.reserve_revenue.get(t).and_then(|revenue| peak(&revenue.pieces, 0.0, room)).map_or(0.0, |best| best.0)
    }
}

fn raise(function: &mut Vec<Piece>, amount: f64) {
    if amount == f64::NEG_INFINITY {
        function.clear();
    }
    function.iter_mut().for_each(|piece| piece.intercept += amount);
}

/// Minus the cost of a period online by output, worked out anew only when fuel price or availability changes.
#[derive(Default)]
struct Running {
    made_for: Option<[f64; 2]>,
    pieces: Vec<Piece>,
}

impl Running {
    fn under<'a>(&'a mut self, unit: &'a Unit, UnitPeriod { available_mw, fuel_price, .. }: UnitPeriod) -> &'a [Piece] {
        if unit.by_period.is_empty() {
            return &unit.running.pieces;
        }
        if self.made_for.replace([available_mw, fuel_price]) != Some([available_mw, fuel_price]) {
            let mut running = unit.running.within(f64::NEG_INFINITY, available_mw);
            if !unit.fuel.pieces.is_empty() {
                running = running.plus(&unit.fuel.clone().scaled(-fuel_price));
            }
            self.pieces = running.pieces;
        }
        &self.pieces
    }
}

/// Buffers for turning revenue by reserve into revenue by output.
#[derive(Default)]
struct Reserve {
    runs: Runs,
    first: Vec<Piece>,
    second: Vec<Piece>,
}

impl Reserve {
    fn by_output(&mut self, unit: &Unit, t: usize, revenue: &Piecewise) -> &[Piece] {
        let (min_mw, max_mw) = unit.available_range(t);
        let widest = (max_mw - min_mw).max(0.0) / if unit.room == Room::Both { 2.0 } else { 1.0 };
        sum(&revenue.pieces, &[Piece::flat(0.0, unit.reserve_mw.min(widest), 0.0)], &mut self.first);
        self.runs.widen(&self.first, 0.0, widest, &mut self.second);
        sum(&self.second, &[Piece::flat(0.0, widest, 0.0)], &mut self.first);
        // That is the best revenue by room, and the room grows with the distance from an end of the range.
        self.second.clear();
        let from_below = self.first.iter().map(|piece| piece.shifted(min_mw));
        let from_above = self.first.iter().rev().map(|piece| piece.stretched(-1.0).shifted(max_mw));
        from_below
            .filter(|_| unit.room != Room::Above)
            .chain(from_above.filter(|_| unit.room != Room::Below))
            .for_each(|piece| push(&mut self.second, piece));
        &self.second
    }
}
