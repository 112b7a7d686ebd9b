//! Random cascades against an enumeration of every schedule.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::price_taker::{PriceTaker, assert_close};

const PERIODS: usize = 3;
const CAPACITY: i32 = 6;
/// More than can ever be spilled, so that the case need give no limit.
const FREE: i32 = 99;

/// A station whose flows and contents are whole multiples of 100 m3/s and 0.36 hm3.
///
/// With the curves and their segments chosen, the rest is a network flow, so an integer optimum exists.
struct Station {
    initial: i32,
    target: i32,
    inflow: i32,
    max_spill: i32,
    /// The upper curve holds from this content.
    boundary: i32,
    /// Power at flows 1 to 3, on the lower and the upper curve.
    mw: [[i32; 3]; 2],
    startup_cost: i32,
}

impl Station {
    fn random(rng: &mut ChaCha8Rng) -> Self {
        Self {
            initial: rng.random_range(1..=CAPACITY),
            target: rng.random_range(0..=4),
            inflow: rng.random_range(0..=2),
            max_spill: [0, 1, FREE][rng.random_range(0..3)],
            boundary: rng.random_range(1..CAPACITY),
            mw: [(); 2].map(|()| [1, 2, 3].map(|flow| 20 * flow + rng.random_range(-15..=15))),
            startup_cost: rng.random_range(0..=200),
        }
    }

    fn text(&self, name: &str, spill_route: &str, route: &str) -> String {
        let hm3 = |content: i32| f64::from(36 * content) / 100.0;
        let curve = |from, [a, b, c]: [i32; 3]| {
            format!("{{ from_hm3 = {}, points = [[100, {a}], [200, {b}], [300, {c}]] }}", hm3(from))
        };
        let (most, initial, target) = (hm3(CAPACITY), hm3(self.initial), hm3(self.target));
        let (inflow, cost) = (100 * self.inflow, self.startup_cost);
        let max_spill =
            if self.max_spill == FREE { String::new() } else { format!("max_spill_m3s = {}", 100 * self.max_spill) };
        let (lower, upper) = (curve(0, self.mw[0]), curve(self.boundary, self.mw[1]));
        format!(
            "[[reservoir]]\nname = '{name}'\nmax_hm3 = {most}\ninitial_hm3 = {initial}\nfinal_min_hm3 = {target}\n\
             inflow_m3s = {inflow}\n{max_spill}\n{spill_route}\n\
             [[hydro]]\nname = '{name}_plant'\nfrom = '{name}'\nstartup_cost = {cost}\n\
             curves = [{lower}, {upper}]\n{route}\n"
        )
    }

    /// Calls `visit` with the releases and the profit of every feasible schedule.
    fn schedules(&self, arrivals: &[i32], prices: &[i32], visit: &mut dyn FnMut(&[i32], i32)) {
        let mut open = vec![(Vec::new(), self.initial, false, 0)];
        while let Some((releases, content, was_on, profit)) = open.pop() {
            let t = releases.len();
            if t == PERIODS {
                if content >= self.target {
                    visit(&releases, profit);
                }
                continue;
            }
            let at_hand = content + self.inflow + arrivals[t];
            for (flow, spill) in
                (0..=3).flat_map(|flow| (0..=self.max_spill.min(at_hand)).map(move |spill| (flow, spill)))
            {
                let left = at_hand - flow - spill;
                let curves = [left <= self.boundary, left >= self.boundary].into_iter().zip(self.mw);
                let revenues =
                    curves.filter(|(holds, _)| *holds && flow > 0).map(|(_, mw)| mw[flow as usize - 1] * prices[t]);
                let earned = revenues.max().map_or(0, |revenue| revenue - if was_on { 0 } else { self.startup_cost });
                if (0..=CAPACITY).contains(&left) {
                    open.push(([&releases[..], &[flow + spill]].concat(), left, flow > 0, profit + earned));
                }
            }
        }
    }
}

#[test]
fn two_stations_match_an_enumeration() {
    let mut feasible = 0;
    for seed in 0..60 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (upper, lower) = (Station::random(rng), Station::random(rng));
        let prices = [(); PERIODS].map(|()| rng.random_range(-5..=20));

        let mut best_by_arrivals = std::collections::BTreeMap::new();
        upper.schedules(&[0; PERIODS], &prices, &mut |releases, profit| {
            let best = best_by_arrivals.entry([&[0], &releases[..PERIODS - 1]].concat()).or_insert(profit);
            *best = profit.max(*best);
        });
        let mut best = None;
        for (arrivals, above) in best_by_arrivals {
            lower.schedules(&arrivals, &prices, &mut |_, below| best = best.max(Some(above + below)));
        }

        let top = upper.text("top", "spills_to = 'low'\nspill_delay_h = 1", "to = 'low'\ndelay_h = 1");
        let solved = PriceTaker::new(&(top + &lower.text("low", "", "")), &prices.map(f64::from)).try_solve();
        assert_eq!(solved.is_ok(), best.is_some(), "seed {seed}");
        if let Some((best, (profit, _))) = best.zip(solved.ok()) {
            assert_close(profit, f64::from(best));
            feasible += 1;
        }
    }
    assert!(feasible >= 40, "only {feasible} cases were feasible");
}
