//! The store's dynamic program where each period's profit is concave in the energy gained, as it usually is.
//!
//! The best profit by content is then a list of falling slopes, and a period merges its own slopes into that list. Where
//! they land in it is all that tracing the plan back needs.

use super::data::{Store, StorePlan};
use crate::Piecewise;
use crate::algebra::{greater, joins, lesser, peak, sum};
use crate::piece::{NEAR, Piece};

/// Contents closer than this differ by rounding alone.
const ROUNDING: f64 = 1e-11;

/// A stretch of a period's power, from the higher to the lower, over which profit is linear in the energy gained.
struct Stretch {
    mw: [f64; 2],
    mwh: f64,
    profit_per_mwh: f64,
    /// The content at the period's end above which the best plan enters it.
    entered_at: f64,
}

impl Store {
    /// The best plan when a MW drawn and a MW fed in also cost `surcharge`, which its profit leaves out.
    ///
    /// `None` if some period's profit is not concave, or there is no plan.
    pub(super) fn schedule_if_concave(
        &self,
        revenue: &[Piecewise],
        surcharge: impl Fn(usize) -> [f64; 2],
    ) -> Option<StorePlan> {
        let periods = revenue.len();
        let (mut stretches, mut starts) = (Vec::with_capacity(6 * periods), Vec::with_capacity(periods));
        // The best profit so far, from the least content up, as profits per MWh with their MWh.
        let (mut slopes, mut merged) = (Vec::<(f64, f64)>::with_capacity(64), Vec::with_capacity(64));
        let (mut least, decay) = (self.initial_mwh, 1.0 / self.retention);
        for (t, revenue) in revenue.iter().enumerate() {
            let (first, limits) = (stretches.len(), self.period(t));
            let greatest_mw = self.add_stretches(t, revenue, surcharge(t), &mut stretches)?;
            starts.push((first, greatest_mw));
            let mut level = self.retention * least + self.gain_at(greatest_mw);
            least = level.max(limits.min_mwh);
            let mut keep = |slope: f64, mwh: f64| {
                let from = level;
                level += mwh;
                let allowed = lesser(level, limits.max_mwh) - greater(from, limits.min_mwh);
                if allowed > ROUNDING {
                    merged.push((slope, allowed));
                }
                from
            };
            let mut earlier = slopes.iter().map(|&(slope, mwh)| (slope * decay, mwh * self.retention)).peekable();
            for stretch in &mut stretches[first..] {
                while let Some((slope, mwh)) = earlier.next_if(|before| before.0 > stretch.profit_per_mwh) {
                    keep(slope, mwh);
                }
                stretch.entered_at = keep(stretch.profit_per_mwh, stretch.mwh);
            }
            for (slope, mwh) in earlier {
                keep(slope, mwh);
            }
            if least > level.min(limits.max_mwh) + NEAR {
                return None;
            }
            std::mem::swap(&mut slopes, &mut merged);
            merged.clear();
        }

        let mut level = self.best_end(least, &slopes)?;
        let mut plan =
            StorePlan { profit: self.end_value.at(level), power: vec![0.0; periods], stored_mwh: vec![0.0; periods] };
        for (t, &(first, greatest_mw)) in starts.iter().enumerate().rev() {
            let entered = stretches[first..].iter().rfind(|stretch| level > stretch.entered_at + ROUNDING);
            let power = entered.map_or(greatest_mw, |&Stretch { mw: [high, low], mwh, entered_at, .. }| {
                let left = entered_at + mwh - level;
                if left > ROUNDING { low + (high - low) * left / mwh } else { low }
            });
            stretches.truncate(first);
            (plan.stored_mwh[t], plan.power[t]) = (level, power + 0.0);
            plan.profit += self.profit_at(&revenue[t], power);
            level = (level - self.gain_at(power)) / self.retention;
        }
        plan.profit.is_finite().then_some(plan)
    }

    /// Appends a period's stretches and returns its greatest power; `None` unless their profits fall, with no gap or jump.
    fn add_stretches(
        &self,
        t: usize,
        revenue: &Piecewise,
        [on_charge, on_discharge]: [f64; 2],
        out: &mut Vec<Stretch>,
    ) -> Option<f64> {
        let limits = self.period(t);
        let (least, most) = (-limits.charge_mw, limits.discharge_mw);
        let within = &revenue.pieces[revenue.pieces.iter().position(|piece| piece.to >= least - NEAR)?..];
        let within = &within[..=within.iter().rposition(|piece| piece.from <= most + NEAR)?];
        if !within.windows(2).all(|pair| joins(&pair[0], &pair[1])) {
            return None;
        }
        let modes = [
            ([most, 0.0], self.loss_per_mw, self.discharge_cost + on_discharge),
            ([0.0, least], self.gain_per_mw, -self.charge_cost - on_charge),
        ];
        let mut before = f64::INFINITY;
        for piece in within.iter().rev() {
            for ([high, low], mwh_per_mw, cost) in modes {
                let mw = [lesser(high, piece.to), greater(low, piece.from)];
                if mw[0] > mw[1] {
                    let profit_per_mwh = (cost - piece.slope) / mwh_per_mw;
                    if profit_per_mwh > std::mem::replace(&mut before, profit_per_mwh) {
                        return None;
                    }
                    out.push(Stretch { mw, mwh: (mw[0] - mw[1]) * mwh_per_mw, profit_per_mwh, entered_at: 0.0 });
                }
            }
        }
        Some(within.last()?.to.min(most).max(least))
    }

    /// The content that is best to end with, given the best profit by content.
    fn best_end(&self, least: f64, slopes: &[(f64, f64)]) -> Option<f64> {
        let (mut profit, mut total) = (Vec::with_capacity(slopes.len() + 1), Vec::new());
        let mut last = Piece::flat(least, least, 0.0);
        profit.push(last);
        for &(slope, mwh) in slopes {
            last = Piece::starting(last.to, last.to + mwh, last.last(), slope);
            profit.push(last);
        }
        sum(&profit, &self.end_value.pieces, &mut total);
        peak(&total, f64::MIN, f64::MAX).map(|(level, _)| level)
    }
}
