//! A store's dynamic program: the best profit by content is carried forward, and the plan traced back.

use super::data::{Store, StorePlan};
use crate::Piecewise;
use crate::algebra::{Runs, peak, sum};
use crate::piece::{Piece, TIE_BREAK, push};

impl Store {
    /// The most profitable plan when each period's power earns `revenue`; `None` if no plan is feasible.
    ///
    /// Of equally profitable plans it is one that moves the least energy.
    pub fn schedule(&self, revenue: &[Piecewise]) -> Option<StorePlan> {
        self.schedule_at_tolls(revenue, &[])
    }

    /// As [`Self::schedule`] when each MW fed in also pays its period's toll, which the plan's profit leaves out.
    pub(super) fn schedule_at_tolls(&self, revenue: &[Piecewise], tolls: &[f64]) -> Option<StorePlan> {
        let reluctance = TIE_BREAK / self.charge_mw.max(self.discharge_mw).max(1e-3);
        let surcharge = |t: usize| [reluctance, reluctance + tolls.get(t).unwrap_or(&0.0)];
        self.schedule_if_concave(revenue, surcharge).or_else(|| self.schedule_in_general(revenue, surcharge))
    }

    fn schedule_in_general(&self, revenue: &[Piecewise], surcharge: impl Fn(usize) -> [f64; 2]) -> Option<StorePlan> {
        let periods = revenue.len();
        let (mut runs, mut reached, mut kept) = (Runs::default(), Vec::new(), Vec::new());
        // `values[starts[t].0..starts[t + 1].0]` is the best profit so far by the content that period t starts from,
        // and `steps[starts[t].1..starts[t + 1].1]` that period's profit by the energy gained in it.
        let (mut values, mut steps) = (Vec::with_capacity(8 * periods), Vec::with_capacity(4 * periods));
        let (mut starts, mut step) = (Vec::with_capacity(periods + 1), Vec::new());
        kept.push(Piece::flat(self.initial_mwh, self.initial_mwh, 0.0));
        for (t, revenue) in revenue.iter().enumerate() {
            starts.push((values.len(), steps.len()));
            if self.retention == 1.0 {
                values.extend_from_slice(&kept);
            } else {
                values.extend(kept.iter().map(|piece| piece.stretched(self.retention)));
            }
            self.profit_by_gain(t, revenue, surcharge(t), &mut kept, &mut step);
            steps.extend_from_slice(&step);
            runs.convolve(&values[starts[t].0..], &step, &mut reached);
            let limits = self.period(t);
            sum(&reached, &[Piece::flat(limits.min_mwh, limits.max_mwh, 0.0)], &mut kept);
        }
        starts.push((values.len(), steps.len()));
        sum(&kept, &self.end_value.pieces, &mut reached);
        let (mut level, profit) = peak(&reached, f64::MIN, f64::MAX)?;

        let mut plan = StorePlan { profit, power: vec![0.0; periods], stored_mwh: vec![0.0; periods] };
        for t in (0..periods).rev() {
            let (from, to) = (starts[t], starts[t + 1]);
            reached.clear();
            reached.extend(steps[from.1..to.1].iter().rev().map(|piece| piece.stretched(-1.0).shifted(level)));
            sum(&values[from.0..to.0], &reached, &mut kept);
            let (before, _) = peak(&kept, f64::MIN, f64::MAX)?;
            let power = self.power_for(level - before);
            (plan.stored_mwh[t], plan.power[t]) = (level, power);
            plan.profit += surcharge(t)[usize::from(power > 0.0)] * power.abs();
            level = before / self.retention;
        }
        Some(plan)
    }

    /// Sets `out` to a period's profit as a function of the energy gained in it.
    fn profit_by_gain(
        &self,
        t: usize,
        revenue: &Piecewise,
        [on_charge, on_discharge]: [f64; 2],
        by_power: &mut Vec<Piece>,
        out: &mut Vec<Piece>,
    ) {
        out.clear();
        let limits = self.period(t);
        let discharging = Piece::starting(0.0, limits.discharge_mw, 0.0, -self.discharge_cost - on_discharge);
        let charging = Piece::starting(0.0, 0.0, 0.0, self.charge_cost + on_charge).on(-limits.charge_mw, 0.0);
        for (mode, mwh_per_mw) in [(discharging, self.loss_per_mw), (charging, self.gain_per_mw)] {
            sum(&revenue.pieces, &[mode], by_power);
            by_power.iter().rev().for_each(|piece| push(out, piece.stretched(-mwh_per_mw)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merging_slopes_earns_what_the_general_pass_earns() {
        let mut concave = 0;
        for seed in 0..2000_u32 {
            let draw = |k: u32| (f64::from(seed * 131 + k) * 12.9898).sin().mul_add(43_758.545, 1e5).fract();
            let mut store = Store::new(10.0 * draw(0), 10.0 * draw(1), 20.0);
            (store.gain_per_mw, store.loss_per_mw, store.initial_mwh) = (0.9, 1.2, 20.0 * draw(2));
            (store.retention, store.discharge_cost) = ((0.9 + 0.2 * draw(3)).min(1.0), 3.0 * draw(4));
            store.end_value = Piecewise::line(40.0 * draw(5)).within(15.0 * draw(6), 20.0);
            let in_period = |t: u32| {
                let (price, mw) = (100.0 * draw(10 + t) - 5.0, 8.0 * draw(30 + t) - 4.0);
                let reach = if draw(50 + t) < 0.1 { 0.0 } else { 20.0 };
                Piecewise::kinked(mw, price + 30.0 * draw(70 + t), price).within(mw - reach, mw + reach)
            };
            let revenue: Vec<Piecewise> = (0..12).map(in_period).collect();
            let Some(plan) = store.schedule_if_concave(&revenue, |_| [0.0; 2]) else { continue };
            let general = store.schedule_in_general(&revenue, |_| [0.0; 2]).unwrap();
            assert!((plan.profit - general.profit).abs() < 1e-6, "seed {seed}");
            assert!(plan.stored_mwh.iter().zip(&general.stored_mwh).all(|(a, b)| (a - b).abs() < 1e-6), "seed {seed}");
            concave += 1;
        }
        assert!(concave > 1000, "{concave}");
    }
}
