//! What must hold on any case. `OFFERSTACK_SWEEP=0..5000` runs other seeds than the usual few.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use offerstack_bidding::{Plan, Problem, Replay, Submission, Trade};
use offerstack_equivalent::Risk;
use offerstack_evaluate::{Silent, indicators};
use offerstack_exchange::Form;
use offerstack_markets::{Market, OfferForm, Pricing, Product};
use offerstack_milp::{Clock, Error, Method, Settings, Status};

use crate::random::any_problem;
use crate::support::{by, exactly};

const USUAL_SEEDS: Range<u64> = 0..100;
/// Seeds that reach rare paths.
const RARE_SEEDS: [u64; 11] = [
    4994, 5558, 5852, 22288, 32362, 40857, // HiGHS's aggregator gives wrong values, an error or a false verdict.
    30368, // Strong branching would never end.
    3232,  // A contract between two ticks would force a river to run.
    5553,  // A start-up's output between two ticks keeps a unit off.
    10909, // CVaR weighs scenarios that all earn the same.
    12112, // A block's limit falls below the floor.
];
const FINE_TICK_MW: f64 = 1e-4;
/// A tiny case that takes this long has hung, however busy the machine is.
const HUNG: Duration = Duration::from_secs(300);

const WITHOUT_DYNAMIC_PROGRAM: [&str; 11] =
    ["hydro", "tidal", "reserve", "quadratic", "zones", "daily", "synchronisation", "soak", "linear", "count =", "hub"];

macro_rules! require {
    ($holds:expr, $($why:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err(format!($($why)+));
        }
    };
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Infeasible,
    Sound,
    /// Sound, and better than the mean scenario's plan.
    Valuable,
}

#[test]
fn any_case_keeps_every_invariant() {
    let seeds: Vec<u64> = std::env::var("OFFERSTACK_SWEEP").map_or(USUAL_SEEDS.chain(RARE_SEEDS).collect(), |range| {
        let (first, end) = range.split_once("..").expect("OFFERSTACK_SWEEP is a range such as 0..5000");
        (first.parse().unwrap()..end.parse().unwrap()).collect()
    });
    let judge = |seed: u64| {
        let (problem, case) = any_problem(seed);
        // Decomposing plants that have no recursion takes hundreds of solves, so only a few of those cases do.
        let decomposes = seed.is_multiple_of(20) || !WITHOUT_DYNAMIC_PROGRAM.iter().any(|key| case.contains(key));
        let verdict = catch_unwind(AssertUnwindSafe(|| examine(&problem, decomposes)));
        let verdict = verdict.unwrap_or_else(|_| Err("a panic".into()));
        verdict.inspect_err(|why| eprintln!("seed {seed}: {why}\n{case}\n")).ok()
    };
    // One thread, since a worker that waits takes up other cases while its own case's clock runs.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let verdicts: Vec<Option<Verdict>> = pool.install(|| seeds.into_iter().map(judge).collect());
    let [failed, infeasible, valuable] = [None, Some(Verdict::Infeasible), Some(Verdict::Valuable)]
        .map(|wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count());
    eprintln!("{} cases: {failed} failed, {infeasible} infeasible, {valuable} with a VSS above 1", verdicts.len());
    assert_eq!(failed, 0);
    assert!(infeasible <= verdicts.len() / 4 + 1 && valuable >= verdicts.len() / 4, "too few cases test anything");
}

fn examine(problem: &Problem, decomposes: bool) -> Result<Verdict, String> {
    let settings = exactly().with_time_limit(HUNG);
    let Some(plan) = methods_agree(problem, decomposes, &by(Method::Extensive, settings.clone()))? else {
        return Ok(Verdict::Infeasible);
    };
    let vss = indicators_are_ordered(problem, &plan, &settings)?;
    offers_are_sound(problem, &plan, &settings)?;
    require!(!settings.must_stop(), "it hung");
    cut_short_solves_are_sound(problem, &plan, &settings)?;
    require!(settings.defects.list().is_empty(), "{:?}", settings.defects.list());
    Ok(if vss > 1.0 { Verdict::Valuable } else { Verdict::Sound })
}

/// What the solver's tolerances can move a value by.
fn slack(plan: &Plan) -> f64 {
    2e-3 + 2e-6 * plan.objective().abs()
}

/// The extensive form's plan, unless every method finds the case infeasible.
fn methods_agree(problem: &Problem, decomposes: bool, settings: &Settings) -> Result<Option<Plan>, String> {
    let mut usual = Settings::default().with_time_limit(HUNG);
    usual.defects = settings.defects.clone();
    let auto = problem.solve(&usual);
    let decomposed = if decomposes { problem.solve(&by(Method::Decomposition, usual)) } else { auto.clone() };
    let solved = [problem.solve(settings), decomposed, auto];
    if solved.iter().all(|plan| matches!(plan, Err(Error::Infeasible))) {
        return Ok(None);
    }
    let figures =
        solved.each_ref().map(|plan| plan.as_ref().map(|plan| (plan.objective(), plan.bound(), plan.status())));
    let figures = format!("extensive, decomposition and auto give {figures:?}");
    let [Ok(exact), Ok(decomposed), Ok(auto)] = solved else { return Err(figures) };
    let plans = [&exact, &decomposed, &auto];
    let bounds_hold = |plan: &&Plan| plans.iter().all(|other| plan.objective() <= other.bound() + slack(plan));
    require!(plans.iter().all(bounds_hold), "a bound is below a solution: {figures}");
    // Under the variance the model is only a relaxation: see the formulation.
    let may_stall = matches!(problem.portfolio.risk, Risk::Variance { .. });
    require!(may_stall || exact.bound() <= exact.objective() + slack(&exact), "the gap stays open: {figures}");
    require!(plans.iter().all(|plan| plan.status() <= Status::Stalled), "it hung: {figures}");
    Ok(Some(exact))
}

/// Whenever the clock cuts in, a plan lies below the optimum and its bound above, and offers follow from it.
fn cut_short_solves_are_sound(problem: &Problem, optimum: &Plan, settings: &Settings) -> Result<(), String> {
    for ticks in [0, 12] {
        let mut short = Settings::default();
        (short.clock, short.defects) = (Clock::ticking(HUNG), settings.defects.clone());
        let short = short.with_time_limit(HUNG * ticks);
        let plan = match problem.solve(&short) {
            // Without [imbalance], or under limits on what is sold, doing nothing need not be feasible.
            Err(Error::NoSolution(_)) if !has_a_trivial_plan(problem) => continue,
            other => other.map_err(|error| format!("after {ticks} ticks: {error}"))?,
        };
        let is_sound =
            plan.objective() <= optimum.bound() + slack(&plan) && optimum.objective() <= plan.bound() + slack(&plan);
        require!(is_sound, "after {ticks} ticks, {} under {} misses the optimum", plan.objective(), plan.bound());
        match problem.submit(&plan, &short) {
            Ok(_) | Err(Error::Infeasible) => {}
            Err(error) => {
                require!(!has_a_trivial_plan(problem), "offers after {ticks} ticks: {error}");
            }
        }
    }
    Ok(())
}

fn has_a_trivial_plan(problem: &Problem) -> bool {
    let asks_for_reserve = |market: &Market| {
        market.product != Product::Energy && market.limits(problem.scenarios.get(0)).iter().any(|limit| limit.0 > 0.0)
    };
    problem.portfolio.imbalance.is_some() && !problem.portfolio.markets.iter().any(asks_for_reserve)
}

/// The VSS, or 0 where there is none.
fn indicators_are_ordered(problem: &Problem, plan: &Plan, settings: &Settings) -> Result<f64, String> {
    let found = indicators(problem, plan, settings, &Silent).map_err(|error| format!("indicators: {error}"))?;
    let (rp, ws, eev) = (found.rp, found.ws, found.eev);
    require!(found.evpi().is_some_and(|evpi| evpi.high >= -slack(plan)), "RP {rp:?} is above WS {ws:?}");
    require!(found.vss().is_none_or(|vss| vss.high >= -slack(plan)), "EEV {eev:?} is above RP {rp:?}");
    Ok(found.vss().map_or(0.0, |vss| vss.value))
}

fn offers_are_sound(problem: &Problem, plan: &Plan, settings: &Settings) -> Result<(), String> {
    let markets: Vec<_> =
        problem.portfolio.offered_markets().into_iter().map(|index| &problem.portfolio.markets[index]).collect();
    let is_free = markets.iter().any(|market| market.offer == OfferForm::Free);
    let submission = match problem.submit(plan, settings) {
        // No exchange takes free quantities, and no curve may be feasible in their place.
        Err(Error::Infeasible) if is_free => return Ok(()),
        other => other.map_err(|error| format!("offers: {error}"))?,
    };
    for (offer, market) in submission.bid.offers.iter().zip(&markets) {
        let violations = offer.violations(&market.rules, &problem.horizon);
        require!(violations.is_empty(), "the exchange refuses {offer:?}: {violations:?}");
        if let Form::Stacks(stacks) = &offer.form {
            let rises = stacks.iter().all(|stack| stack.steps().is_sorted_by(|a, b| a.0 < b.0 && a.1 < b.1));
            require!(rises, "{offer:?} does not rise");
        }
    }
    let Some(earned) = earned_by(problem, &submission, settings)? else {
        let offers = &submission.bid.offers;
        require!(!submission.deliverable_on_ticks, "{offers:?} cannot be delivered, and nothing says so");
        return Ok(());
    };
    let reported = mean_profit(problem, &submission.replay).unwrap_or(f64::INFINITY);
    require!(earned >= reported - slack(plan), "{:?} earns {earned}, not {reported}", submission.bid.offers);

    // Cleared afresh, the written offers give up no more than three ticks at the widest spread in each period,
    // beside the 0.2% at which each of the two searches for them stops.
    let ticks: f64 = markets.iter().map(|market| 3.0 * market.rules.volume_tick_mw).sum();
    let planned = plan.expected_profit();
    let least = planned - ticks * 150.0 * problem.horizon.periods() as f64 - 4e-3 * planned.abs() - slack(plan);
    if earned >= least || problem.portfolio.risk != Risk::Neutral || !has_an_offer(problem, plan) {
        return Ok(());
    }
    // Without imbalance, a contract or a start-up's output between two ticks can force a plant to run or keep it off.
    // That is the cause only if the offers earn their plan on finer ticks.
    let mut finer = problem.clone();
    finer.portfolio.markets.iter_mut().for_each(|market| market.rules.volume_tick_mw = FINE_TICK_MW);
    let again = finer.submit(plan, settings).map_err(|error| format!("offers on fine ticks: {error}"))?;
    let is_for_ticks = problem.portfolio.imbalance.is_none() && earned_by(&finer, &again, settings)? >= Some(least);
    require!(is_for_ticks, "{:?} earns {earned} of {planned}", submission.bid.offers);
    Ok(())
}

/// The mean profit of a bid that is cleared afresh, knowing what its plan knew; `None` if it cannot always be delivered.
fn earned_by(problem: &Problem, submission: &Submission, settings: &Settings) -> Result<Option<f64>, String> {
    let earned = |problem: &Problem| {
        let replay = problem.replay(&submission.bid, settings, &Silent).map_err(|error| format!("replay: {error}"))?;
        Ok::<_, String>(mean_profit(problem, &replay))
    };
    let mut knowing = problem.clone();
    knowing.portfolio.balancing.known_to_dispatch = true;
    let known = earned(&knowing)?;
    if problem.portfolio.hides_imbalance_prices() {
        let blind = earned(problem)?;
        require!(
            blind <= known.map(|known| known + 2e-3 + 2e-6 * known.abs()),
            "{blind:?} without foresight, {known:?} with it"
        );
    }
    Ok(known)
}

fn mean_profit(problem: &Problem, replay: &Replay) -> Option<f64> {
    let outcomes = replay.outcomes.iter().zip(problem.scenarios.probabilities());
    outcomes.map(|(outcome, probability)| Some(probability * outcome.as_ref().ok()?.profit)).sum()
}

/// False for the plans that docs/limits.md says no offer can follow.
fn has_an_offer(problem: &Problem, plan: &Plan) -> bool {
    let is_beyond_a_stack = |market: &Market| match (&market.offer, &market.pricing) {
        (OfferForm::Free, _) => true,
        // At an edge a plan may take the lower price, to buy its shortfall for less.
        (_, Pricing::Quota { .. }) => problem.portfolio.imbalance.is_some(),
        // The plan's levels meet the price without our volume, and a stack's the price after it.
        (OfferForm::Curve { levels: Some(_), .. }, Pricing::Slope { .. }) => true,
        _ => false,
    };
    let mut offered = problem.portfolio.offered_markets().into_iter().map(|index| &problem.portfolio.markets[index]);
    !offered.any(is_beyond_a_stack) && !needs_a_tie(problem, plan)
}

/// Whether two scenarios take different blocks although their prices agree wherever those differ. No limit price can do that.
fn needs_a_tie(problem: &Problem, plan: &Plan) -> bool {
    let trades = || plan.outcomes().iter().map(|outcome| &outcome.decisions.trades[0]);
    let are_tied = |one: &Trade, other: &Trade| {
        let mut differing = (0..one.mw.len()).filter(|&t| (one.mw[t] - other.mw[t]).abs() > 1e-4).peekable();
        differing.peek().is_some() && differing.all(|t| one.price[t] == other.price[t])
    };
    matches!(problem.portfolio.markets[0].offer, OfferForm::ExclusiveBlocks { .. })
        && trades().any(|one| trades().any(|other| are_tied(one, other)))
}
