//! The dynamic programs against enumeration. With integer data an optimum has integer
//! outputs (ramps and balances are difference constraints), so trying all of those finds it.

use offerstack_recursion::{Initial, Piecewise, Room, Store, Unit};

struct Draw(u64);

impl Draw {
    /// An integer in `from..=to`.
    fn whole(&mut self, from: i32, to: i32) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        f64::from(from + ((self.0 >> 33) % (to - from + 1) as u64) as i32)
    }

    fn one_in(&mut self, n: i32) -> bool {
        self.whole(1, n) == 1.0
    }

    /// A price, a position with imbalance prices, an exact position, or a function with jumps and a gap.
    fn revenue(&mut self, from: i32, to: i32) -> Piecewise {
        let (price, x) = (self.whole(-10, 40), self.whole(from, to));
        match self.whole(0, 11) as i32 {
            0..=4 => Piecewise::line(price),
            5..=7 => Piecewise::kinked(x, price + self.whole(0, 20), price - self.whole(0, 20)),
            8 => Piecewise::zero_on(x, x),
            _ => {
                let mut part = |from: f64, to: f64| Piecewise::through([from, to].map(|x| (x, self.whole(-40, 90))));
                part(from.into(), x).or(&part(x, x)).or(&part(x + 1.0, f64::from(to) + 1.0))
            }
        }
    }

    fn unit(&mut self) -> Unit {
        let min = self.whole(0, 2);
        let max = min + 2.0 * self.whole(0, 2);
        let mut cost = self.whole(0, 10);
        let running = Piecewise::through((min as i32..=max as i32).map(|mw| {
            cost += self.whole(5, 20);
            (mw.into(), -cost)
        }));
        let on = self.one_in(2);
        let mut unit = Unit::new(running);
        unit.ramp_up_mw = if self.one_in(4) { f64::INFINITY } else { self.whole(0, 3) };
        unit.ramp_down_mw = self.whole(0, 3);
        unit.startup_limit_mw = min + self.whole(0, 3);
        unit.shutdown_limit_mw = min + self.whole(0, 3);
        unit.min_up = self.whole(0, 7) / 2.0;
        unit.min_down = self.whole(0, 6) / 2.0;
        unit.startup_tiers = vec![(0.0, self.whole(0, 20)), (self.whole(1, 3), self.whole(0, 40))];
        unit.shutdown_cost = self.whole(0, 5);
        unit.initial = Initial::new(on.then(|| self.whole(min as i32, max as i32)), self.whole(1, 6) / 2.0);
        unit.reserve_mw = self.whole(0, 2);
        unit.must_run = self.one_in(8);
        unit.room = [Room::Above, Room::Below, Room::Both][self.whole(0, 2) as usize];
        unit.holds_output = self.one_in(2);
        unit
    }
}

struct Day {
    unit: Unit,
    revenue: Vec<Piecewise>,
    reserve: Vec<Piecewise>,
    on: Vec<Piecewise>,
}

impl Day {
    /// The profit of period `t` and the state after it, if the step is allowed.
    fn step(&self, t: usize, before: Initial, mw: Option<f64>, held: f64) -> Option<(f64, Initial)> {
        let unit = &self.unit;
        let (allowed, cost) = match (before.mw, mw) {
            (None, None) => (true, 0.0),
            (Some(last), None) => (before.periods >= unit.min_up && last <= unit.shutdown_limit_mw, unit.shutdown_cost),
            (None, Some(mw)) => (
                before.periods >= unit.min_down && mw <= unit.startup_limit_mw,
                unit.startup_tiers.iter().rfind(|tier| tier.0 <= before.periods)?.1,
            ),
            (Some(last), Some(mw)) => {
                (mw - last <= unit.ramp_up_mw + 1e-6 && last - mw <= unit.ramp_down_mw + 1e-6, 0.0)
            }
        };
        let [below, above] = [Room::Above, Room::Below].map(|other| if unit.room == other { 0.0 } else { held });
        let fits = |mw: f64| (unit.running.at(mw - below) + unit.running.at(mw + above)).is_finite();
        let steady = !unit.holds_output || mw == before.mw;
        let regulates = held == 0.0 || (held <= unit.reserve_mw && mw.is_some_and(fits) && steady);
        let earned =
            self.revenue[t].at(mw.unwrap_or(0.0)) + self.reserve[t].at(held) + self.on[t].at(mw.is_some().into());
        let profit = earned + mw.map_or(0.0, |mw| unit.running.at(mw)) - cost;
        let periods = if mw.is_some() == before.mw.is_some() { before.periods + 1.0 } else { 1.0 };
        (allowed && regulates && profit.is_finite() && (mw.is_some() || !unit.must_run))
            .then_some((profit, Initial::new(mw, periods)))
    }

    fn best(&self, t: usize, before: Initial) -> f64 {
        if t == self.revenue.len() {
            return 0.0;
        }
        let outputs = [None].into_iter().chain((0..=6).map(|mw| Some(f64::from(mw))));
        outputs
            .filter_map(|mw| {
                (0..=2).filter_map(|held| self.step(t, before, mw, held.into())).max_by(|a, b| a.0.total_cmp(&b.0))
            })
            .map(|(profit, after)| profit + self.best(t + 1, after))
            .fold(f64::NEG_INFINITY, f64::max)
    }
}

#[test]
fn a_unit_earns_what_enumeration_finds() {
    let mut feasible = 0;
    for seed in 0..6000 {
        let mut draw = Draw(seed);
        let day = Day {
            unit: draw.unit(),
            revenue: (0..6).map(|_| draw.revenue(0, 5)).collect(),
            reserve: (0..6).map(|_| if seed % 2 == 0 { Piecewise::line(0.0) } else { draw.revenue(0, 1) }).collect(),
            on: (0..6).map(|_| if seed % 3 == 0 { draw.revenue(0, 1) } else { Piecewise::line(0.0) }).collect(),
        };
        let best = day.best(0, day.unit.initial);
        let Some(plan) = day.unit.schedule(&day.revenue, &day.reserve, &day.on) else {
            assert_eq!(best, f64::NEG_INFINITY, "seed {seed}");
            continue;
        };
        let (replayed, _) = (0..6).fold((0.0, day.unit.initial), |(total, before), t| {
            let step = day.step(t, before, plan.on[t].then_some(plan.power[t]), plan.reserve[t]);
            step.map(|(profit, after)| (total + profit, after)).unwrap_or_else(|| panic!("seed {seed}: {plan:?}"))
        });
        assert!((plan.profit - best).abs() < 1e-6 && (replayed - best).abs() < 1e-6, "seed {seed}: {best} {plan:?}");
        feasible += 1;
    }
    assert!(feasible > 2000, "only {feasible} days were feasible");
}

// 10 MW earn 10 each above their cost in the first and the last period, and the unit stops between them.
#[test]
fn a_new_unit_has_no_limit_but_its_range() {
    let unit = Unit::new(Piecewise::line(-20.0).within(5.0, 10.0));
    let plan = unit.schedule(&[30.0, 10.0, 30.0].map(Piecewise::line), &[], &[]).unwrap();
    assert_eq!((plan.profit, plan.power), (200.0, vec![10.0, 0.0, 10.0]));
}

fn store_profit(store: &Store, revenue: &Piecewise, power: f64) -> f64 {
    revenue.within(-store.charge_mw, store.discharge_mw).at(power) - store.discharge_cost * power.max(0.0)
}

fn best_for_store(store: &Store, revenue: &[Piecewise], level: f64) -> f64 {
    let Some((first, later)) = revenue.split_first() else { return store.end_value.at(level) };
    (0..=store.capacity_mwh as i32)
        .map(f64::from)
        .map(|next| (next, (level - next) / if next > level { store.gain_per_mw } else { store.loss_per_mw }))
        .map(|(next, power)| (next, store_profit(store, first, power)))
        .filter(|(_, profit)| profit.is_finite())
        .map(|(next, profit)| profit + best_for_store(store, later, next))
        .fold(f64::NEG_INFINITY, f64::max)
}

#[test]
fn a_store_earns_what_enumeration_finds() {
    let mut feasible = 0;
    for seed in 0..2000 {
        let mut draw = Draw(seed);
        let capacity = draw.whole(0, 6);
        let mut store = Store::new(draw.whole(0, 3), draw.whole(0, 2), capacity);
        store.loss_per_mw = draw.whole(1, 2);
        store.discharge_cost = draw.whole(0, 4);
        store.initial_mwh = draw.whole(0, capacity as i32);
        store.end_value = Piecewise::line(draw.whole(0, 9)).within(draw.whole(0, capacity as i32), capacity);
        let revenue: Vec<Piecewise> = (0..5).map(|_| draw.revenue(-2, 2)).collect();
        let best = best_for_store(&store, &revenue, store.initial_mwh);
        let Some(plan) = store.schedule(&revenue) else {
            assert_eq!(best, f64::NEG_INFINITY, "seed {seed}");
            continue;
        };
        let earned: f64 = revenue.iter().zip(&plan.power).map(|(f, &power)| store_profit(&store, f, power)).sum();
        let replayed = earned + store.end_value.at(plan.stored_mwh[4]);
        assert!((plan.profit - best).abs() < 1e-6 && (replayed - best).abs() < 1e-6, "seed {seed}: {best} {plan:?}");
        feasible += 1;
    }
    assert!(feasible > 1000, "only {feasible} days were feasible");
}
