//! Choosing among candidates on common paths. Those that are surely behind drop out on the way, so that the paths go to
//! the close calls.

use std::ops::Range;

use offerstack_equivalent::Risk;
use offerstack_evaluate::{Estimate, Silent};
use offerstack_milp::{Error, Settings};
use offerstack_series::{Scenarios, Series};

use super::verdict::{Candidate, Choice, Judged};
use crate::follow::has_dynamic_program;
use crate::{Bid, Problem};

/// The draws of the first round; each further one doubles them.
const FIRST_DRAWS: usize = 16;
/// A plain offer gives way only to one that is ahead by this share of its 95% interval's half-width, about one standard error:
/// the paths come from a model, and fitted offers suffer more from its errors.
const MARGIN: f64 = 0.5;

/// Candidates, and scenarios that they were not fitted to.
pub(super) struct Heat {
    problem: Problem,
    groups: Vec<Vec<usize>>,
    bids: Vec<(Candidate, Bid)>,
}

impl Heat {
    pub(super) fn whole(problem: Problem, bids: Vec<(Candidate, Bid)>) -> Self {
        Self { groups: problem.groups_after_clearing(), problem, bids }
    }

    /// A path that is alone at its first prices would show its later markets the future, so those take the prices that
    /// could be expected, by `all` paths.
    pub(super) fn sampled(whole: &Problem, paths: &Scenarios, all: &Scenarios, bids: Vec<(Candidate, Bid)>) -> Self {
        let mut problem = whole.under(paths.clone());
        let is_fan = problem.groups_after_clearing().len() == paths.count();
        let Some(&first) = whole.portfolio.offered_markets().first() else { return Self::whole(problem, bids) };
        let (first, mean) = (&whole.portfolio.markets[first], all.mean());
        let later = (first.stage + 1..whole.portfolio.stages()).flat_map(|stage| whole.portfolio.revealed_at(stage));
        for name in later.filter(|_| is_fan) {
            let deviations = |paths: &Scenarios, series: &Series| -> Vec<f64> {
                let centre = mean.get(0).values(series);
                paths
                    .iter()
                    .flat_map(|path| {
                        path.values(series).iter().zip(&*centre).map(|(own, centre)| own - centre).collect::<Vec<_>>()
                    })
                    .collect()
            };
            let (shown, hidden) = (deviations(all, first.price()), deviations(all, &Series::Random(name.into())));
            let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            let slope = dot(&shown, &hidden) / dot(&shown, &shown).max(1e-9);
            let (mut shown, centre) =
                (deviations(paths, first.price()).into_iter(), mean.get(0).path(name).unwrap_or_default());
            problem.scenarios.adjust_paths(name, |path| {
                path.iter_mut()
                    .zip(centre)
                    .zip(&mut shown)
                    .for_each(|((value, centre), shown)| *value = centre + slope * shown);
            });
        }
        let mut heat = Self::whole(problem, bids);
        // A table may be sorted, so the draws are taken evenly from all over it.
        heat.groups.sort_by_cached_key(|group| group[0].reverse_bits());
        heat
    }
}

/// What one candidate has earned so far: `(probability, profit)` by scenario, or no profit where it cannot be delivered.
struct Runner {
    candidate: Candidate,
    results: Vec<(f64, Option<f64>)>,
    draws: usize,
    is_running: bool,
}

/// `None` if there is no rival, or no time for a round. Unless the heats are a sample, all their scenarios are taken.
pub(super) fn race(heats: &[Heat], is_sample: bool, settings: &Settings) -> Result<Option<Choice>, Error> {
    let in_all = |candidate: &Candidate| heats.iter().all(|heat| heat.bids.iter().any(|own| own.0 == *candidate));
    let runner = |candidate| Runner { candidate, results: Vec::new(), draws: 0, is_running: true };
    let mut runners: Vec<Runner> = heats[0].bids.iter().map(|own| own.0).filter(in_all).map(runner).collect();
    let most = if is_sample { most_draws(&heats[0].problem) / heats.len() } else { usize::MAX };
    let most = heats.iter().map(|heat| heat.groups.len()).max().unwrap_or(0).min(most);
    let (mut taken, mut is_cut_short) = (0, false);
    while taken < most && runners.iter().filter(|runner| runner.is_running).count() > 1 && !is_cut_short {
        let until = if is_sample { (2 * taken).max(FIRST_DRAWS / heats.len()).min(most) } else { most };
        let running = runners.iter().filter(|runner| runner.is_running);
        let round = running.map(|runner| run(heats, runner.candidate, taken..until, most, settings));
        match round.collect::<Result<Option<Vec<_>>, Error>>()? {
            Some(round) => {
                for (runner, (draws, results)) in runners.iter_mut().filter(|runner| runner.is_running).zip(round) {
                    runner.draws += draws;
                    runner.results.extend(results);
                }
                taken = until;
            }
            None => is_cut_short = true,
        }
        let judge = Judge::new(&heats[0].problem, &runners, is_sample);
        let is_out: Vec<bool> = runners.iter().map(|runner| judge.is_surely_behind(runner, &runners)).collect();
        runners.iter_mut().zip(is_out).for_each(|(runner, is_out)| runner.is_running &= !is_out);
    }
    let judge = Judge::new(&heats[0].problem, &runners, is_sample);
    let Some(winner) = judge.winner(&runners).filter(|_| taken > 0) else { return Ok(None) };
    let judged = |runner: &Runner| {
        let (difference, half_width) = judge.lead(runner, winner);
        let interval_95 = half_width.map(|half| [difference - half, difference + half]);
        Judged { candidate: runner.candidate, draws: runner.draws, difference, interval_95 }
    };
    Ok(Some(Choice { chosen: winner.candidate, candidates: runners.iter().map(judged).collect(), is_cut_short }))
}

/// As many as take about the same time, whether a dispatch is one dynamic program, several that share a position, or a model.
fn most_draws(problem: &Problem) -> usize {
    let plants = &problem.portfolio.plants;
    match plants.iter().all(|plant| has_dynamic_program(&**plant, problem.delivery(0))) {
        true if plants.len() == 1 => 16 * FIRST_DRAWS,
        _ if problem.portfolio.plants.iter().any(|plant| plant.has_quick_schedule()) => FIRST_DRAWS,
        _ if problem.portfolio.has_later_markets() => 2 * FIRST_DRAWS,
        _ => 4 * FIRST_DRAWS,
    }
}

type Round = (usize, Vec<(f64, Option<f64>)>);

/// The number of draws and their results; `None` if time runs out.
fn run(
    heats: &[Heat],
    candidate: Candidate,
    draws: Range<usize>,
    all: usize,
    settings: &Settings,
) -> Result<Option<Round>, Error> {
    // The differences that matter are far wider than this gap, which spares the branching in each dispatch.
    let settings = if settings.must_close_gap() { settings.clone() } else { settings.with_gap(settings.gap.max(1e-3)) };
    let (mut count, mut results) = (0, Vec::new());
    for heat in heats {
        let groups = &heat.groups[draws.start.min(heat.groups.len())..draws.end.min(heat.groups.len())];
        for (_, bid) in heat.bids.iter().filter(|own| own.0 == candidate) {
            let replay =
                heat.problem.replay_groups(bid, groups, all.max(FIRST_DRAWS * FIRST_DRAWS), &settings, &Silent)?;
            if !replay.is_whole() {
                return Ok(None);
            }
            let profit = |scenario: usize| replay.outcomes[scenario].iter().map(|outcome| outcome.profit).next();
            results.extend(
                groups
                    .iter()
                    .flatten()
                    .map(|&scenario| (heat.problem.scenarios.probabilities()[scenario], profit(scenario))),
            );
            count += groups.len();
        }
    }
    Ok(Some((count, results)))
}

struct Judge<'a> {
    problem: &'a Problem,
    /// What offers that cannot be delivered count for: as far below the worst result as the best lies above it, or as that is large.
    forfeit: f64,
    is_sample: bool,
}

impl<'a> Judge<'a> {
    fn new(problem: &'a Problem, runners: &[Runner], is_sample: bool) -> Self {
        let profits = runners.iter().flat_map(|runner| &runner.results).filter_map(|result| result.1);
        let (worst, best) =
            profits.fold((0.0_f64, 0.0_f64), |(worst, best), profit| (worst.min(profit), best.max(profit)));
        Self { problem, forfeit: worst - (best - worst).max(1.0), is_sample }
    }

    /// One runner's objective less another's on the draws that both have, and the half-width of its 95% interval.
    fn lead(&self, one: &Runner, other: &Runner) -> (f64, Option<f64>) {
        let count = one.results.len().min(other.results.len());
        let total: f64 = one.results[..count].iter().map(|result| result.0).sum();
        let shares: Vec<f64> =
            one.results[..count].iter().map(|result| result.0 / total.max(f64::MIN_POSITIVE)).collect();
        let [ours, theirs] = [one, other].map(|runner| {
            runner.results[..count].iter().map(|result| result.1.unwrap_or(self.forfeit)).collect::<Vec<_>>()
        });
        let gains: Vec<(f64, f64)> = (0..count).map(|draw| (shares[draw], ours[draw] - theirs[draw])).collect();
        let interval = Estimate::of(&gains).and_then(|gain| gain.interval_95).filter(|_| self.is_sample);
        let risk = self.problem.portfolio.risk;
        (risk.value(&shares, &ours) - risk.value(&shares, &theirs), interval.map(|[low, high]| (high - low) / 2.0))
    }

    /// Many looks are taken, so the bar is half as high again as the 95% interval's. A tail needs all the draws.
    fn is_surely_behind(&self, runner: &Runner, all: &[Runner]) -> bool {
        let beats = |other: &Runner| matches!(self.lead(other, runner), (lead, Some(half)) if lead > 1.5 * half + 1e-6);
        let is_twin = |other: &Runner| {
            other.candidate < runner.candidate && other.results == runner.results && runner.draws >= 4 * FIRST_DRAWS
        };
        self.problem.portfolio.risk == Risk::Neutral
            && all.iter().filter(|other| other.is_running).any(|other| beats(other) || is_twin(other))
    }

    /// The best of the plain offers, unless the best of all is ahead of it by the margin. A tie goes to the simpler.
    fn winner<'b>(&self, runners: &'b [Runner]) -> Option<&'b Runner> {
        let better = |best: &'b Runner, next: &'b Runner| if self.lead(next, best).0 > 1e-6 { next } else { best };
        let running = || runners.iter().filter(|runner| runner.is_running);
        let (best, plain) = (
            running().reduce(better)?,
            running().filter(|runner| runner.candidate <= Candidate::Quantile).reduce(better),
        );
        let holds = |plain: &&Runner| matches!(self.lead(best, plain), (lead, half) if lead <= MARGIN * half.unwrap_or(0.0) + 1e-6);
        Some(plain.filter(holds).unwrap_or(best))
    }
}
