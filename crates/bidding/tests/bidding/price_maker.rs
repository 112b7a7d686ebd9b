//! Price-quota markets against brute force, and their checker on broken plans.

use offerstack_bidding::{Decisions, Problem};
use offerstack_evaluate::Silent;
use offerstack_milp::Method;
use offerstack_series::{QuotaCurve, Scenarios};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::support::{exactly, problem};

/// 1 to 3 MW at 10 with 15 for being on, and up to 4 MW at 35.
const UNITS: &str = "thermal = [{ name = \"base\", min_mw = 1, max_mw = 3, marginal_cost = 10, no_load_cost = 15 },
    { name = \"peak\", min_mw = 0, max_mw = 4, marginal_cost = 35 }]\n";

fn cost(mw: f64) -> f64 {
    let with_base = if mw >= 1.0 { 15.0 + 10.0 * mw.min(3.0) + 35.0 * (mw - 3.0).max(0.0) } else { f64::INFINITY };
    with_base.min(if mw <= 4.0 { 35.0 * mw } else { f64::INFINITY })
}

/// Whole MW and few prices, so that shared edges and ties are common.
fn random_curve(random: &mut ChaCha8Rng) -> QuotaCurve {
    let (mut mw, mut price) = (0.0, 10.0 * f64::from(random.random_range(4..10)));
    let steps = (0..3).map(|_| {
        mw += f64::from(random.random_range(1..4));
        price -= 10.0 * f64::from(random.random_range(0..3));
        (mw, price)
    });
    QuotaCurve::new(steps.collect()).unwrap()
}

fn with_curves(rest: &str, market: &str, curves: Vec<Vec<QuotaCurve>>) -> Problem {
    let scenarios = Scenarios::new(vec![], curves[0].len(), vec![1.0; curves.len()], vec![]).unwrap();
    let case = format!("{rest}\n[[market]]\nname = \"m\"\nprice_quota = \"unread.csv\"\n{market}");
    problem(&case, 60, scenarios.with_curves("m.price_quota", curves).unwrap())
}

/// A quantity, its price, and whether that is all that the market takes at that price.
type Point = (f64, f64, bool);

fn points(curve: &QuotaCurve) -> Vec<Point> {
    let most_at =
        |price: f64| curve.steps().iter().filter(|step| step.1 >= price).map(|step| step.0).fold(0.0, f64::max);
    let on_step = |&(_, price): &(f64, f64)| {
        let range = most_at(price + 1.0) as u32..=most_at(price).min(7.0) as u32;
        range.map(move |mw| (f64::from(mw), price, f64::from(mw) == most_at(price)))
    };
    curve.steps().iter().flat_map(on_step).collect()
}

/// The best mean profit over every choice of one point on each of three curves.
fn brute_force(curves: &[QuotaCurve], can_rise: fn(Point, Point) -> bool, most_totals: usize) -> f64 {
    let [a, b, c] = [0, 1, 2].map(|scenario| points(&curves[scenario]));
    let triples =
        a.iter().flat_map(|&a| b.iter().map(move |&b| (a, b))).flat_map(|(a, b)| c.iter().map(move |&c| [a, b, c]));
    let fits = |all: &[Point; 3]| {
        let totals: std::collections::HashSet<u32> = all.iter().map(|point| point.0 as u32).collect();
        totals.len() <= most_totals
            && all.iter().all(|&less| all.iter().all(|&more| more.0 <= less.0 || can_rise(less, more)))
    };
    let profit = |all: [Point; 3]| all.iter().map(|&(mw, price, _)| mw * price - cost(mw)).sum::<f64>() / 3.0;
    triples.filter(fits).map(profit).fold(f64::NEG_INFINITY, f64::max)
}

#[test]
fn every_form_of_offer_has_the_optimum_of_brute_force() {
    type Form = (&'static str, fn(Point, Point) -> bool, usize);
    let on_an_exchange = |less: Point, more: Point| less.1 < more.1 || (less.1 == more.1 && less.2);
    let forms: [Form; 6] = [
        ("", |less, more| less.1 <= more.1, 3),
        ("exchange = \"omie\"", on_an_exchange, 3),
        ("exchange = { name = \"omie\", max_steps = 2 }", on_an_exchange, 2),
        ("price_levels = [45]", |less, more| less.1 < 45.0 && more.1 >= 45.0, 3),
        ("offer = \"quantity\"", |_, _| false, 3),
        ("offer = \"free\"", |_, _| true, 3),
    ];
    (0..180).into_par_iter().for_each(|seed| {
        let (market, can_rise, most_totals) = forms[seed % forms.len()];
        let mut random = ChaCha8Rng::seed_from_u64(seed as u64);
        let curves: Vec<QuotaCurve> = (0..3).map(|_| random_curve(&mut random)).collect();
        let problem = with_curves(UNITS, market, curves.iter().map(|curve| vec![curve.clone()]).collect());
        let plan = problem.solve(&exactly()).unwrap_or_else(|error| panic!("{seed}: {error}"));
        let wanted = brute_force(&curves, can_rise, most_totals);
        assert!((plan.objective() - wanted).abs() < 1e-5, "{seed}: {} is not {wanted}\n{curves:?}", plan.objective());

        // Submitting runs the checker's auction on the stack.
        let submission = problem.submit(&plan, &exactly()).unwrap_or_else(|error| panic!("{seed}: {error}"));
        let replay = problem.replay(&submission.bid, &exactly(), &Silent).unwrap();
        let earned: f64 = replay.outcomes.iter().map(|outcome| outcome.as_ref().unwrap().profit / 3.0).sum();
        assert!(!problem.portfolio.markets[0].prices_on_ticks || (earned - wanted).abs() < 1e-5, "{seed}: {earned}");
    });
}

#[test]
fn contracts_imbalance_and_risk_leave_the_price_maker_ahead_of_the_price_taker() {
    let extras = [
        "imbalance = { penalty = 30 }",
        "contract = [{ name = \"retail\", mw = 1.5, price = 50 }]",
        "risk = { measure = \"cvar\", confidence = 0.6, weight = 0.7 }",
        "storage = [{ name = \"store\", charge_mw = 2, discharge_mw = 2, capacity_mwh = 3, initial_mwh = 1,
            charge_efficiency = 0.9, discharge_efficiency = 1 }]",
    ];
    let gains = (0..16).into_par_iter().filter(|&seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed as u64);
        let curves = (0..3).map(|_| (0..2).map(|_| random_curve(&mut random)).collect()).collect();
        let problem = with_curves(&format!("{UNITS}{}", extras[seed % extras.len()]), "", curves);
        let plan = problem.solve(&exactly()).unwrap_or_else(|error| panic!("{seed}: {error}"));
        problem.submit(&plan, &exactly()).unwrap_or_else(|error| panic!("{seed}: {error}"));
        let gain = plan.objective() - problem.as_price_taker(&exactly()).unwrap().unwrap().objective();
        assert!(gain > -1e-5, "{seed}: {gain}");
        gain > 1.0
    });
    assert!(gains.count() > 4);
}

#[test]
fn the_search_comes_near_the_optimum_and_its_bound_holds() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let curves = (0..3).map(|_| (0..36).map(|_| random_curve(&mut random)).collect()).collect();
    let problem = with_curves(UNITS, "", curves);
    let mut extensive = exactly().with_gap(1e-3);
    extensive.method = Method::Extensive;
    let (searched, best) = (problem.solve(&exactly().with_gap(0.5)).unwrap(), problem.solve(&extensive).unwrap());
    assert_eq!(searched.found_by(), offerstack_bidding::FoundBy::Search);
    assert!(searched.objective() > 0.95 * best.objective() && searched.bound() >= best.objective());
}

#[test]
fn the_checker_refuses_a_wrong_price_and_a_falling_offer() {
    let curve = |steps: &[(f64, f64)]| vec![QuotaCurve::new(steps.to_vec()).unwrap()];
    let rest =
        "imbalance = { penalty = 100 }\nthermal = [{ name = \"gas\", min_mw = 0, max_mw = 20, marginal_cost = 20 }]";
    let broken = |market: &str, points: [(f64, f64); 2]| {
        let problem = with_curves(rest, market, vec![curve(&[(10.0, 50.0), (20.0, 30.0)]), curve(&[(20.0, 30.0)])]);
        let plan = problem.solve(&exactly()).unwrap();
        let mut decisions: Vec<Decisions> = plan.outcomes().iter().map(|outcome| outcome.decisions.clone()).collect();
        for (decided, (mw, price)) in decisions.iter_mut().zip(points) {
            (decided.trades[0].mw, decided.trades[0].price) = (vec![mw], vec![price]);
        }
        problem.check(decisions).err().map(|violations| violations[0].rule)
    };
    assert_eq!(broken("", [(10.0, 50.0), (10.0, 30.0)]), None);
    assert_eq!(broken("", [(11.0, 50.0), (10.0, 30.0)]), Some("quota"));
    assert_eq!(broken("", [(10.0, 50.0), (15.0, 30.0)]), Some("monotone"));
    assert_eq!(broken("", [(12.0, 30.0), (15.0, 30.0)]), None);
    assert_eq!(broken("exchange = \"omie\"", [(12.0, 30.0), (15.0, 30.0)]), Some("monotone"));
}
