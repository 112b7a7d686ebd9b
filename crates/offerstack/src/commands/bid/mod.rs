//! The main job: offers that the exchange will take, and what they are worth.

mod evaluation;
mod exchange;
mod files;
mod made;
mod notices;
mod operation;
mod out_of_sample;
mod report;
mod trial;

use offerstack_bidding::{Bid, Choice, Submission};
use offerstack_evaluate::Progress;
use offerstack_exchange::{Form, Offer};
use offerstack_milp::Settings;

use super::solve::resumed;
use super::value::{Rivals, Yardsticks};
use crate::output::schedule;
use crate::study::solving::for_command;
use crate::{Error, Strategy, Study, ValueSummary};
pub use evaluation::{Contenders, Evaluation, TriedPart};
use made::Made;
pub use out_of_sample::{OutOfSample, Performance};
use trial::Trial;

/// The figures of a bid.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct BidSummary {
    /// How the offers were made.
    pub strategy: Strategy,
    /// The markets that they are for.
    pub markets: Vec<String>,
    /// The most steps in any period's stack; 0 for blocks.
    pub steps: usize,
    /// The number of exclusive blocks; 0 for stacks.
    pub blocks: usize,
    /// The candidate offers and how each did; `None` under another strategy, or with `tune = false`.
    pub choice: Option<Choice>,
    /// The offers as written, on the scenarios that they were made for.
    pub in_sample: Performance,
    /// The offers as written, on scenarios that they have not seen; `None` without a source of those, or time.
    pub out_of_sample: Option<OutOfSample>,
    /// The textbook indicators.
    #[serde(flatten)]
    pub value: ValueSummary,
}

/// Checked offers with their figures.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BidResult {
    /// The figures.
    pub summary: BidSummary,
    /// The offers to submit.
    pub offers: Vec<Offer>,
    /// The same with any hours that look ahead, and the plants' schedules under them in each scenario.
    pub submission: Submission,
    /// The name and content of each file that an exchange takes.
    pub exchange_files: Vec<(String, Vec<u8>)>,
    /// The offers and the deterministic plan in each fresh scenario.
    fresh: Option<Trial>,
    /// The deterministic and the classic offers.
    rivals: [Option<Bid>; 2],
    gap: f64,
}

/// Solves a study, makes its offers, checks them against the exchange's rules and values them.
///
/// The offers come first. Under a time limit the other figures get what is left, and may be missing.
pub fn bid(study: &Study<'_>, settings: &Settings, progress: &dyn Progress) -> Result<BidResult, Error> {
    let (problem, strategy) = (&study.problem, study.case.strategy);
    if problem.portfolio.offered_markets().is_empty() {
        let fault =
            study.case.fault("every market has cleared, so there is nothing to offer", "use `solve` for the dispatch");
        return Err(fault.into());
    }
    let settings = &for_command(settings).reserving(schedule::writing_time(problem));
    let mut made = Made::first(study, settings, progress)?;
    let rivals = Rivals::solve(study, &made.plan, settings, progress)?;
    let rival_bids = Trial::rivals(study, &rivals, settings)?;
    let mut trial = Trial::draw(study, &made.submission.bid, &rival_bids, settings)?;
    let (started, first_part) = (settings.clock.now(), settings.leaving_time());
    trial.iter_mut().try_for_each(|trial| trial.go_on(&first_part, progress))?;
    let testing_time = settings.clock.now() - started;
    let yardsticks = Yardsticks::of(study, &made.plan, &rivals, settings, progress)?;
    // What the figures have left of the time goes back to whatever was short of it.
    if trial.as_ref().is_none_or(Trial::is_whole) && made.improve(study, &settings.reserving(testing_time), progress)? {
        trial = trial.map(|trial| trial.with_offers(&made.submission.bid));
    }
    trial.iter_mut().try_for_each(|trial| trial.go_on(settings, progress))?;

    let Made { plan, submission, choice, is_hurried, .. } = made;
    let plan = resumed(study, plan, settings, progress)?;
    let offers: Vec<Offer> = submission.bid.offers.iter().map(|offer| offer.truncated(study.day.periods())).collect();
    let (exchange, fresh) = (exchange::submission(study, &offers)?, trial.filter(Trial::is_telling));
    let mut summary = BidSummary {
        strategy,
        markets: submission.bid.offers.iter().map(|offer| offer.market.clone()).collect(),
        steps: offers.iter().map(|offer| size_of_offer(offer).0).max().unwrap_or(0),
        blocks: offers.iter().map(|offer| size_of_offer(offer).1).sum(),
        choice,
        in_sample: Performance::of(problem, &submission.replay),
        out_of_sample: fresh.as_ref().map(Trial::summary),
        value: yardsticks.beside(study, &plan, settings),
    };
    summary.markets.dedup();
    let noticed = notices::of(study, &summary, (&plan, &submission, is_hurried), fresh.as_ref());
    summary.value.solve.study.notices.extend(noticed.into_iter().chain(exchange.notes));
    Ok(BidResult {
        summary,
        offers,
        submission,
        exchange_files: exchange.files,
        fresh,
        rivals: rival_bids,
        gap: settings.gap,
    })
}

/// The most steps of a period, and the blocks.
fn size_of_offer(offer: &Offer) -> (usize, usize) {
    match &offer.form {
        Form::Stacks(stacks) => (stacks.iter().map(|stack| stack.steps().len()).max().unwrap_or(0), 0),
        Form::Blocks(blocks) => (0, blocks.len()),
        _ => (0, 0),
    }
}
