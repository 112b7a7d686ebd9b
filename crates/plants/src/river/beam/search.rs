//! The beam search. A state's score is its profit so far plus the guide's value of its water.

use std::collections::HashSet;

use offerstack_recursion::Piecewise;

use super::dam::{Choice, Dam};
use super::guide::Guide;
use super::limits::{Limits, NOISE_HM3};
use crate::Delivery;
use crate::curve::{Curve, greatest};
use crate::physics::HM3_PER_M3S_HOUR;
use crate::river::data::{River, Route};
use crate::river::transit::{delay_periods, lags};

/// How many states are kept after each choice, and the share of a period's full discharge within which their
/// contents count as alike. The coarse tiers keep some states that the guide underrates.
const TIERS: [(usize, f64); 3] = [(800, 0.15), (250, 0.5), (120, 1.2)];

/// 2⁶⁴ over the golden ratio: multiplying by it spreads neighbouring cells over all bits of a hash.
const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone)]
struct State {
    score: f64,
    /// The power chosen so far in this period.
    mw: f64,
    /// The part of the score that the period's power is expected to add.
    hope: f64,
    /// Whether each dam's turbine ran at its last choice.
    on: Vec<bool>,
    /// For each reservoir: its content, then the hm3 that arrive in each of the next periods.
    water: Vec<f64>,
}

/// A state after one more choice, not yet built.
struct Child {
    score: f64,
    hope: f64,
    parent: usize,
    choice: Choice,
}

/// The hm3 that a dam can still count on and pass on.
struct Prospect {
    /// Its inflow in the later periods.
    to_come: f64,
    /// The most that its turbine can send down before the horizon ends.
    in_time: f64,
}

struct Search<'a> {
    river: &'a River,
    dams: &'a [Dam<'a>],
    delivery: Delivery<'a>,
    guide: &'a Guide,
    hm3_per_m3s: f64,
    /// The places in [`State::water`] for one reservoir.
    slots: usize,
    /// What an average turbine passes in a period at most.
    discharge_hm3: f64,
}

/// One choice for each period and dam, in that order; `None` if no state reaches the end.
pub(super) fn best_choices(
    river: &River,
    dams: &[Dam<'_>],
    delivery: Delivery<'_>,
    payments: &[Piecewise],
    guide: &Guide,
) -> Option<Vec<Choice>> {
    let search = Search::new(river, dams, delivery, guide);
    let mut states = vec![search.start()];
    let mut trail: Vec<Vec<(usize, Choice)>> = Vec::new();
    for (t, payment) in payments.iter().enumerate() {
        states.iter_mut().for_each(|state| search.begin_period(state, t));
        for index in 0..dams.len() {
            let children = search.children(&states, t, index, payment);
            let kept;
            (kept, states) = search.select(&states, &children, t, index).into_iter().unzip();
            trail.push(kept);
        }
    }
    states.first()?;
    let back = trail.iter().rev().scan(0, |at, kept| {
        let (parent, choice) = kept[*at];
        *at = parent;
        Some(choice)
    });
    let mut choices: Vec<Choice> = back.collect();
    choices.reverse();
    Some(choices)
}

impl<'a> Search<'a> {
    fn new(river: &'a River, dams: &'a [Dam<'a>], delivery: Delivery<'a>, guide: &'a Guide) -> Self {
        let hm3_per_m3s = HM3_PER_M3S_HOUR * delivery.horizon.period_hours();
        let routes =
            dams.iter().flat_map(|dam| dam.turbine.map(|turbine| &turbine.route).into_iter().chain([dam.spillway]));
        let longest = routes.map(|route| delay_periods(route, delivery.horizon).ceil() as usize).max().unwrap_or(0);
        let flows = river.turbines.iter().map(|turbine| greatest(&turbine.curves, Curve::max_m3s));
        let discharge_hm3 = hm3_per_m3s * flows.sum::<f64>() / river.turbines.len() as f64;
        let slots = 1 + longest.min(delivery.horizon.periods());
        Self { river, dams, delivery, guide, hm3_per_m3s, slots, discharge_hm3 }
    }

    fn start(&self) -> State {
        let mut water = vec![0.0; self.slots * self.dams.len()];
        water.iter_mut().step_by(self.slots).zip(&self.river.reservoirs).for_each(|(hm3, one)| *hm3 = one.initial_hm3);
        let on = self.dams.iter().map(|dam| dam.turbine.is_some_and(|turbine| turbine.starts.initially_on));
        State { score: 0.0, mw: 0.0, hope: 0.0, on: on.collect(), water }
    }

    fn begin_period(&self, state: &mut State, t: usize) {
        (state.mw, state.hope) = (0.0, 0.0);
        for dam in self.dams {
            let own = &mut state.water[dam.reservoir * self.slots..][..self.slots];
            let content = std::mem::take(&mut own[0]);
            own.rotate_left(1);
            own[0] += content + dam.inflow_hm3[t];
        }
    }

    /// The reservoir, the delay in periods and the share of each part of a flow that arrives within the horizon.
    fn arrivals(&self, route: &Route, t: usize) -> impl Iterator<Item = (usize, usize, f64)> {
        let (to, left) = (route.to, self.delivery.horizon.periods() - t);
        let in_time = lags(route, self.delivery.horizon).filter(move |&(lag, _)| lag < left);
        in_time.filter_map(move |(lag, share)| Some((to?, lag, share)))
    }

    /// What 1 m3/s along a route adds to the value of the water.
    fn release_value(&self, route: &Route, t: usize) -> f64 {
        let downstream: f64 =
            self.arrivals(route, t).map(|(to, lag, share)| share * self.guide.water[to][t + lag]).sum();
        self.hm3_per_m3s * (downstream - self.guide.water[route.from][t])
    }

    /// Every state's choices at one dam.
    fn children(&self, states: &[State], t: usize, index: usize, payment: &Piecewise) -> Vec<Child> {
        let (dam, worth) = (&self.dams[index], self.guide.power[t]);
        let limits = Limits::new(self.river, dam, self.delivery, t);
        let (reservoir, water_values) = (&self.river.reservoirs[dam.reservoir], &self.guide.water[dam.reservoir]);
        let carried =
            |hm3: f64| match (water_values.get(t + 1), reservoir.final_min_hm3.zip(reservoir.final_shortfall_cost)) {
                (Some(next), _) => next * hm3,
                (None, soft) => reservoir.worth(hm3) - soft.map_or(0.0, |(least, cost)| cost * (least - hm3).max(0.0)),
            };
        let flow_value = dam.turbine.map_or(0.0, |turbine| self.release_value(&turbine.route, t));
        let spill_value = self.release_value(dam.spillway, t) - self.hm3_per_m3s * dam.spill_cost;
        let start_cost = dam.turbine.map_or(0.0, |turbine| turbine.starts.cost);
        // The turbines still to choose are taken to add whatever power pays best at the guide's price.
        let later = self.dams[index + 1..].iter().filter_map(|dam| dam.turbine);
        let later_mw: f64 = later.map(|turbine| greatest(&turbine.curves, Curve::max_mw)).sum();
        let net = payment.clone().tilted(0.0, -worth);
        let ends = payment.pieces().flatten().filter(|_| later_mw == 0.0);
        let mut corners: Vec<f64> = ends.map(|end| end.0).collect();
        corners.dedup();

        let mut children = Vec::new();
        for (parent, state) in states.iter().enumerate() {
            let targets = corners.iter().map(|mw| mw - state.mw);
            limits.for_each_choice(dam, state.water[dam.reservoir * self.slots], targets, |choice| {
                let mw = state.mw + choice.mw;
                let Some(hope) = net.peak(mw, mw + later_mw).map(|best| best.1 + worth * mw) else { return };
                let holding = carried(choice.content_hm3) - water_values[t] * choice.content_hm3;
                let water = flow_value * choice.flow_m3s + spill_value * choice.spill_m3s + holding;
                let start = if choice.curve.is_some() && !state.on[index] { start_cost } else { 0.0 };
                children.push(Child { score: state.score - state.hope + hope + water - start, hope, parent, choice });
            });
        }
        children
    }

    /// The best children that differ from each other and can still meet the end targets, best first.
    fn select(&self, states: &[State], children: &[Child], t: usize, index: usize) -> Vec<((usize, Choice), State)> {
        let mut order: Vec<(f64, usize)> = children.iter().map(|child| child.score).zip(0..).collect();
        order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (prospects, mut spare) = (self.prospects(t, index), vec![0.0; self.dams.len()]);
        let (mut best_first, mut kept) = (order.into_iter().map(|(_, at)| &children[at]), Vec::new());
        let Some(mut next) = states.first().cloned() else { return kept };
        for (count, share) in TIERS {
            let cell_of = |state: &State| self.cell_of(state, share * self.discharge_hm3);
            let mut seen: HashSet<u64> = kept.iter().map(|(_, state)| cell_of(state)).collect();
            let unlike = best_first.by_ref().filter_map(|child| {
                self.build(&mut next, &states[child.parent], child, t, index);
                let is_kept = self.can_end(&next, &prospects, &mut spare) && seen.insert(cell_of(&next));
                is_kept.then(|| ((child.parent, child.choice), next.clone()))
            });
            kept.extend(unlike.take(count));
        }
        kept
    }

    /// One for each dam, after the choice at `index` in period `t`.
    fn prospects(&self, t: usize, index: usize) -> Vec<Prospect> {
        let prospect = |(at, dam): (usize, &Dam<'_>)| {
            let undecided = self.delivery.horizon.periods() - t - usize::from(at <= index);
            let in_time = dam.turbine.map_or(f64::INFINITY, |turbine| {
                let periods = (undecided as f64 - delay_periods(&turbine.route, self.delivery.horizon)).max(0.0);
                periods * self.hm3_per_m3s * greatest(&turbine.curves, Curve::max_m3s)
            });
            Prospect { to_come: dam.inflow_hm3[t + 1..].iter().sum(), in_time }
        };
        self.dams.iter().enumerate().map(prospect).collect()
    }

    fn build(&self, next: &mut State, parent: &State, child: &Child, t: usize, index: usize) {
        let (dam, choice) = (&self.dams[index], child.choice);
        (next.score, next.hope, next.mw) = (child.score, child.hope, parent.mw + choice.mw);
        next.on.copy_from_slice(&parent.on);
        next.on[index] = choice.curve.is_some();
        next.water.copy_from_slice(&parent.water);
        next.water[dam.reservoir * self.slots] = choice.content_hm3;
        let turbine = dam.turbine.map(|turbine| (&turbine.route, choice.flow_m3s));
        for (route, m3s) in turbine.into_iter().chain([(dam.spillway, choice.spill_m3s)]).filter(|flow| flow.1 > 0.0) {
            for (to, lag, share) in self.arrivals(route, t) {
                next.water[to * self.slots + lag] += share * m3s * self.hm3_per_m3s;
            }
        }
    }

    fn held_hm3(&self, state: &State, dam: &Dam<'_>) -> f64 {
        state.water[dam.reservoir * self.slots..][..self.slots].iter().sum()
    }

    /// Whether every end target is within reach if all that can be spared upstream comes down.
    fn can_end(&self, state: &State, prospects: &[Prospect], spare: &mut [f64]) -> bool {
        spare.fill(0.0);
        self.dams.iter().zip(prospects).all(|(dam, &Prospect { to_come, in_time })| {
            let own = spare[dam.reservoir] + self.held_hm3(state, dam) + to_come - dam.final_least_hm3;
            if let Some(to) = dam.turbine.map_or(dam.spillway, |turbine| &turbine.route).to {
                spare[to] += own.min(in_time);
            }
            own >= -NOISE_HM3
        })
    }

    /// A hash that is equal for states that are alike.
    fn cell_of(&self, state: &State, cell_hm3: f64) -> u64 {
        self.dams.iter().zip(&state.on).fold(0, |hash: u64, (dam, &on)| {
            let cell = (((self.held_hm3(state, dam) / cell_hm3) as u64) << 1) | u64::from(on);
            (hash.rotate_left(5) ^ cell).wrapping_mul(GOLDEN_RATIO)
        })
    }
}
