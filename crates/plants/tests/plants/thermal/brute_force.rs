//! Random units against every schedule on a grid, against their own past, and counted against listed.
//!
//! The checker passes each optimum, so the rows are not too loose. No schedule that it passes beats
//! the optimum, so they are not too tight.

use offerstack_milp::{Error, Expr, Model, Settings};
use offerstack_plants::Schedule;
use offerstack_series::{Horizon, Scenarios};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::{OFF, reserve, schedule, unit, unit_text};
use crate::price_taker::{PriceTaker, assert_close, plants};

const LEVELS: [f64; 6] = [OFF, 0.0, 10.0, 20.0, 30.0, 40.0];

/// Each entry is a choice of lines for a unit of 20 to 40 MW; every number lies on the grid.
const TIMING: &[&[&str]] = &[
    &["", "min_up_h = 2", "min_up_h = 3.5"],
    &["", "min_down_h = 2", "min_down_h = 3"],
    &["", "startup_limit_mw = 20", "startup_limit_mw = 30"],
    &["", "shutdown_limit_mw = 20", "shutdown_limit_mw = 30"],
    &["", "no_load_cost = 60\nshutdown_cost = 25"],
    &[
        "",
        "initial = { on = false, hours = 1.5 }",
        "initial = { on = true, hours = 1, mw = 20 }",
        "initial = { on = true, hours = 3, mw = 20 }",
        "initial = { on = true, hours = 3, mw = 40 }",
    ],
];
const FEATURES: &[&[&str]] = &[
    &["", "ramp_up_mw_per_h = 10"],
    &["", "ramp_down_mw_per_h = 10"],
    &["", "", "", "synchronisation_h = 1", "soak_h = 1", "synchronisation_h = 0.5\nsoak_h = 1\nsoak_mw = 20"],
    &["", "", "", "desynchronisation_h = 1", "desynchronisation_h = 2"],
    &["", "", "prohibited_zones_mw = [[20, 40]]", "prohibited_zones_mw = [[20, 30], [30, 40]]"],
    &["", "", "cooling = { cost = 300, time_constant_h = 2 }"],
    &[
        "startup_cost = 70",
        "startup_cost = [{ after_hours_off = 0, cost = 20 }, { after_hours_off = 2, cost = 150 }]",
        "startup_cost = [{ after_hours_off = 1, cost = 200 }, { after_hours_off = 2, cost = 5 }, { after_hours_off = 3, cost = 90 }]",
        "startup_cost = [{ after_hours_off = 0, cost = 250 }, { after_hours_off = 3, cost = 0 }]",
    ],
    &[
        "marginal_cost = 10",
        "marginal_cost = [{ up_to_mw = 10, cost = 3 }, { up_to_mw = 30, cost = 18 }, { up_to_mw = 40, cost = 6 }]",
        "marginal_cost = [{ up_to_mw = 30, cost = 8 }, { up_to_mw = 50, cost = 16 }]",
    ],
];

const OUTAGES: &[&str] = &[
    "",
    "available_mw = [40, 30, 10, 40, 20]",
    "available_mw = [0, 40, 40, 0, 40]",
    "available_mw = [40, 0, 40, 0, 40]",
    "available_mw = [20, 40, 40, 40, 0]",
    "available_mw = [40, 20, 30, 0, 0]",
];

struct Draw(ChaCha8Rng);

impl Draw {
    fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.0.random_range(0..options.len())]
    }

    fn lines(&mut self, choices: &[&[&str]]) -> String {
        choices.iter().map(|options| format!("{}\n", self.pick(options))).collect()
    }

    fn prices(&mut self, periods: usize, from: f64, to: f64) -> Vec<f64> {
        (0..periods).map(|_| self.0.random_range(from..to)).collect()
    }

    /// The keys of a unit, drawn again until they make sense together.
    fn keys(&mut self) -> String {
        loop {
            let keys = format!("max_mw = 40\n{}{}", self.lines(TIMING), self.lines(FEATURES));
            if !(keys.contains("on = true, hours = 1,") && (keys.contains("soak") || keys.contains("\nsynch"))) {
                return keys;
            }
        }
    }
}

/// Every list of `length` values from `options`.
fn every(options: &[f64], length: usize) -> Vec<Vec<f64>> {
    (0..length).fold(vec![vec![]], |lists, _| {
        lists.iter().flat_map(|list| options.iter().map(move |&next| [&list[..], &[next]].concat())).collect()
    })
}

/// Whether the best of `candidates` is the optimum itself, which it must not exceed.
fn best_is_optimal(taker: &PriceTaker, candidates: &[Schedule]) -> bool {
    let profit = |schedule: &Schedule| {
        let audit = taker.audit(schedule);
        audit.violations().is_empty().then(|| taker.revenue(schedule) + audit.profit())
    };
    let optimum = match taker.try_solve() {
        Err(Error::Infeasible) => f64::NEG_INFINITY,
        solved => solved.unwrap().0,
    };
    // No MWh costs less than 3, so most candidates are out before they are checked.
    let promising =
        |schedule: &&Schedule| taker.revenue(schedule) - 3.0 * schedule.power.iter().sum::<f64>() >= optimum - 1e-5;
    let best = candidates.iter().filter(promising).filter_map(profit).fold(f64::NEG_INFINITY, f64::max);
    assert!(best <= optimum + 1e-5, "{best} beats {optimum}\n{:?}\n{:?}", taker.plant, taker.prices);
    best >= optimum - 1e-5
}

#[test]
fn the_optimum_is_the_best_schedule_on_the_grid() {
    let candidates: Vec<Schedule> = every(&LEVELS, 5).iter().map(|levels| schedule(levels, &[])).collect();
    for seed in 0..250 {
        let mut draw = Draw::new(seed);
        let limits: &[&[&str]] = &[OUTAGES, &["", "", "commitment = 'must_run'"], &["", "", "daily_max_starts = 1"]];
        let keys = draw.keys() + &draw.lines(limits);
        let taker = unit(&keys, &draw.prices(5, -25.0, 50.0));
        assert!(taker.try_solve().is_ok(), "no outage leaves a unit without a schedule:\n{keys}");
        assert!(best_is_optimal(&taker, &candidates), "{keys}");
    }
}

#[test]
fn no_schedule_with_reserve_beats_the_optimum() {
    let (levels, held) = (every(&LEVELS, 3), every(&[0.0, 10.0, 20.0], 3));
    let candidates: Vec<Schedule> =
        levels.iter().flat_map(|levels| held.iter().map(move |held| schedule(levels, &[held]))).collect();
    let unit_keys: &[&[&str]] = &[
        &["reserve_mw = { held = 20 }"],
        &["", "ramp_limits_reserve = true"],
        &["", "", "ramp_limits_total = true"],
        &["", "", "daily_max_mwh = 60"],
        &["", "agc = { holds_output = true }", "agc = { min_mw = 30 }", "agc = { max_mw = 30 }"],
    ];
    let product: &[&[&str]] = &[
        &[
            "kind = 'regulation'",
            "kind = 'regulation'\ndirection = 'up'",
            "kind = 'spinning'",
            "kind = 'spinning'\ndirection = 'down'",
            "kind = 'non_spinning'",
            "kind = 'operating'",
        ],
        &["", "response_minutes = 60"],
    ];
    let on_the_grid = (0..80).filter(|&seed| {
        let mut draw = Draw::new(seed);
        let keys =
            draw.keys() + &draw.lines(unit_keys) + &reserve("held", &draw.lines(product), &draw.prices(3, 0.0, 40.0));
        best_is_optimal(&unit(&keys, &draw.prices(3, -10.0, 40.0)), &candidates)
    });
    // A band in both directions or a daily limit can put the optimum between grid points.
    assert!(on_the_grid.count() > 70);
}

#[test]
fn the_checker_agrees_with_all_features_at_once() {
    let extras: &[&[&str]] = &[
        &["", "linear_output = true"],
        &["", "", "quadratic_cost = 0.2", "quadratic_cost = 0.2\ncost_segments = 3"],
        &["", "ramp_limits_reserve = true"],
        &["", "ramp_limits_total = true"],
        &["", "available_mw = [40, 40, 33, 40, 0, 40]", "available_mw = [21, 0, 40, 40, 0, 40]"],
        &["", "", "commitment = 'must_run'"],
        &["", "agc = { holds_output = true }", "agc = { min_mw = 23, max_mw = 37 }"],
        &["reserve_mw = { band = 7, down = 9, standby = 30, slow = 12 }"],
    ];
    let products = [
        ("band", "kind = 'regulation'\nresponse_minutes = 15"),
        ("down", "kind = 'spinning'\ndirection = 'down'"),
        ("standby", "kind = 'non_spinning'"),
        ("slow", "kind = 'operating'\nresponse_minutes = 30"),
    ];
    let mut carried = 0;
    for seed in 0..40 {
        let mut draw = Draw::new(seed);
        let keys = draw.keys() + &draw.lines(extras);
        let markets: String =
            products.iter().map(|(name, keys)| reserve(name, keys, &draw.prices(6, -2.0, 12.0))).collect();
        let taker =
            unit(&(keys + &markets), &draw.prices(6, -10.0, 50.0)).with_minutes(if seed % 2 == 0 { 60 } else { 30 });
        // Each solution passes the checker and is valued alike, on the first day and on the next.
        if let Ok((_, schedule)) = taker.try_solve() {
            let plant = taker.plant.after(taker.delivery(), &schedule, 3);
            carried += usize::from(PriceTaker { plant, ..taker }.try_solve().is_ok());
        }
    }
    assert!(carried == 40, "{carried}");
}

/// The rest of an optimal schedule is optimal from the state that its beginning leaves.
fn assert_carries_on(whole: &PriceTaker, cut: usize) {
    let Ok((profit, schedule)) = whole.try_solve() else { return };
    let costs = whole.audit(&schedule).costs().to_vec();
    let earned: f64 = (0..cut).map(|t| whole.prices[t] * schedule.power[t] - costs[t]).sum();
    let left = whole.prices.len() - cut;
    let rest = PriceTaker {
        plant: whole.plant.after(whole.delivery(), &schedule, cut),
        horizon: Horizon::undated(left, 60).unwrap(),
        scenarios: Scenarios::certain(left),
        prices: whole.prices[cut..].to_vec(),
        ..whole.clone()
    };
    assert_close(earned + rest.profit(), profit);
}

#[test]
fn a_unit_carries_on_from_any_period() {
    for seed in 0..10 {
        let mut draw = Draw::new(seed);
        let keys = draw.keys().replace("desynchronisation_h = 1", "desynchronisation_h = 4")
            + draw.pick(&["", "linear_output = true"]);
        let whole = unit(&keys, &draw.prices(10, -50.0, 60.0));
        (1..10).for_each(|cut| assert_carries_on(&whole, cut));
    }
}

#[test]
fn counted_units_earn_what_listed_ones_do() {
    let mut counted = 0;
    for seed in 0..16 {
        let mut draw = Draw::new(seed);
        let keys = format!(
            "max_mw = 40\nstartup_cost = 70\nmarginal_cost = [{{ up_to_mw = 30, cost = 8 }}, {{ up_to_mw = 40, cost = 16 }}]\n{}",
            draw.lines(TIMING)
        );
        let text = unit_text(&format!("{keys}count = 3"));
        if plants(&text).len() == 1 {
            counted += 1;
            let prices = draw.prices(8, -25.0, 50.0);
            let pool = PriceTaker::new(&text, &prices);
            assert_eq!(pool.integers(), 3 * 8);
            assert_close(pool.profit(), 3.0 * unit(&keys, &prices).profit());
            assert_carries_on(&pool, 3);
            let demand = draw.prices(8, 0.0, 140.0);
            assert_close(serving(&text, &demand), serving(&listed(&keys, 3), &demand));
        }
    }
    assert!(counted > 10);
}

fn listed(keys: &str, count: usize) -> String {
    (0..count).map(|number| unit_text(keys).replace("'unit'", &format!("'unit {number}'"))).collect()
}

/// The checked profit of plants that earn 30 for each MWh up to a demand, and pay as much above it.
/// That makes identical units do different things.
fn serving(text: &str, demand: &[f64]) -> f64 {
    let takers: Vec<PriceTaker> =
        plants(text).into_iter().map(|plant| PriceTaker { plant, ..unit("", &vec![0.0; demand.len()]) }).collect();
    let mut model = Model::default();
    let parts: Vec<_> = takers.iter().map(|taker| taker.plant.formulate(taker.delivery(), &mut model)).collect();
    let mut profit: Expr = parts.iter().map(|part| -&part.cost).sum();
    for (t, &demand) in demand.iter().enumerate() {
        let output: Expr = parts.iter().map(|part| &part.operation.power[t]).sum();
        let excess = model.continuous(("excess", t), 0.0, f64::INFINITY);
        model.add(("demand", t), (&output - excess).leq(demand));
        profit += 30.0 * output - 60.0 * excess;
    }
    model.maximise(profit);
    let solution = model.solve(&Settings::default().with_gap(1e-9)).unwrap();
    for (taker, part) in takers.iter().zip(&parts) {
        let audit = taker.audit(&part.operation.map(|expr| solution.value(expr)));
        assert_eq!(audit.violations(), [], "{text}");
        assert_close(-audit.profit(), solution.value(&part.cost));
    }
    solution.objective()
}
