//! What must hold on any case. `OFFERSTACK_SWEEP=0..5000` runs other seeds than the usual few.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use offerstack_bidding::{Plan, Problem, Trade};
use offerstack_equivalent::Risk;
use offerstack_evaluate::{Silent, indicators};
use offerstack_exchange::Form;
use offerstack_markets::OfferForm;
use offerstack_milp::{Error, Method, Settings, Status};

use crate::random::any_problem;
use crate::support::{by, exactly};

const USUAL_SEEDS: Range<u64> = 100..200;
/// A tiny case that takes this long has hung, however busy the machine is.
const PATIENCE: Duration = Duration::from_secs(300);

const WITHOUT_RECURSION: [&str; 10] =
    ["hydro", "tidal", "reserve", "quadratic", "zones", "daily", "synchronisation", "soak", "linear", "count ="];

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
    let seeds = std::env::var("OFFERSTACK_SWEEP").map_or(USUAL_SEEDS, |range| {
        let (first, end) = range.split_once("..").expect("OFFERSTACK_SWEEP is a range such as 0..5000");
        first.parse().unwrap()..end.parse().unwrap()
    });
    let judge = |seed| {
        let (problem, case) = any_problem(seed);
        // Decomposing plants that have no recursion takes hundreds of solves, so only a few of those cases do.
        let decomposes = seed.is_multiple_of(20) || !WITHOUT_RECURSION.iter().any(|key| case.contains(key));
        let verdict = catch_unwind(AssertUnwindSafe(|| examine(&problem, decomposes)));
        let verdict = verdict.unwrap_or_else(|_| Err("a panic".into()));
        verdict.inspect_err(|why| eprintln!("seed {seed}: {why}\n{case}\n")).ok()
    };
    // One thread, since a worker that waits takes up other cases while its own case's clock runs.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let verdicts: Vec<Option<Verdict>> = pool.install(|| seeds.map(judge).collect());
    let [failed, infeasible, valuable] = [None, Some(Verdict::Infeasible), Some(Verdict::Valuable)]
        .map(|wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count());
    eprintln!("{} cases: {failed} failed, {infeasible} infeasible, {valuable} with a VSS above 1", verdicts.len());
    assert_eq!(failed, 0);
    assert!(infeasible <= verdicts.len() / 4 + 1 && valuable >= verdicts.len() / 4, "too few cases test anything");
}

fn examine(problem: &Problem, decomposes: bool) -> Result<Verdict, String> {
    let settings = exactly().with_time_limit(PATIENCE);
    let Some(plan) = methods_agree(problem, decomposes, &by(Method::Extensive, settings.clone()))? else {
        return Ok(Verdict::Infeasible);
    };
    let vss = indicators_are_ordered(problem, &plan, &settings)?;
    offers_are_sound(problem, &plan, &settings)?;
    require!(!settings.must_stop(), "it hung");
    Ok(if vss > 1.0 { Verdict::Valuable } else { Verdict::Sound })
}

/// What the solver's tolerances can move a value by.
fn slack(plan: &Plan) -> f64 {
    2e-3 + 2e-6 * plan.objective().abs()
}

/// The extensive form's plan, unless every method finds the case infeasible.
fn methods_agree(problem: &Problem, decomposes: bool, settings: &Settings) -> Result<Option<Plan>, String> {
    let usual = Settings::default().with_time_limit(PATIENCE);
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
    let replay = problem.replay(&submission.bid, settings, &Silent).map_err(|error| format!("replay: {error}"))?;
    let probabilities = problem.scenarios.probabilities();
    let earned = replay.outcomes.iter().zip(probabilities).map(|(outcome, p)| Some(p * outcome.as_ref().ok()?.profit));
    let Some(earned) = earned.sum::<Option<f64>>() else {
        require!(
            !submission.deliverable_on_ticks,
            "{:?} cannot be delivered, and nothing says so",
            submission.bid.offers
        );
        return Ok(());
    };
    // Cleared afresh, the written offers give up no more than three ticks at the widest spread in each period,
    // beside the 0.2% at which each of the two searches for them stops.
    let ticks: f64 = markets.iter().map(|market| 3.0 * market.rules.volume_tick_mw).sum();
    let planned = plan.expected_profit();
    let allowed = ticks * 150.0 * problem.horizon.periods() as f64 + 4e-3 * planned.abs() + slack(plan);
    // At an edge of a price-quota curve a plan may take the lower price, to buy its shortfall for less. No stack can.
    let picks_price = problem.portfolio.imbalance.is_some() && markets.iter().any(|market| market.quota().is_some());
    // A contract between two ticks cannot be sold off exactly, so without imbalance it can force a plant to run.
    let is_forced = problem.portfolio.imbalance.is_none() && !problem.portfolio.contracts.is_empty();
    let comparable = !is_free
        && !is_forced
        && !needs_a_tie(problem, plan)
        && !picks_price
        && problem.portfolio.risk == Risk::Neutral;
    require!(!comparable || earned >= planned - allowed, "{:?} earns {earned} of {planned}", submission.bid.offers);
    Ok(())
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
