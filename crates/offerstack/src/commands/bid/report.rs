//! `report.html` of a bid.

use offerstack_bidding::{Outcome, Replay};
use offerstack_equivalent::Risk;
use offerstack_exchange::{Form, Offer};
use offerstack_markets::{Market, Pricing, Product};
use offerstack_report::{BidReport, BlockView, Estimate, Heading, MarketView, OfferView, OutOfSample};
use offerstack_series::{Horizon, Scenarios, Series};

use super::{BidResult, operation};
use crate::Study;

impl BidResult {
    /// The self-contained HTML report; `study` is the one that was bid for.
    pub(super) fn report(&self, study: &Study<'_>) -> String {
        let (problem, value) = (&study.problem, &self.summary.value);
        let (indices, outcomes): (Vec<usize>, Vec<&Outcome>) = delivered(&self.submission.replay).unzip();
        let named = |&index: &usize| {
            (format!("Scenario {}", problem.scenarios.ids()[index]), problem.scenarios.probabilities()[index])
        };

        let mut report = BidReport::new(self.heading(study), period_names(&study.day), study.day.period_hours());
        report.scenarios = indices.iter().map(named).collect();
        report.profits = outcomes.iter().map(|outcome| outcome.profit).collect();
        report.markets = self.markets(study, &outcomes);
        operation::describe(
            &mut report,
            problem,
            &indices.iter().copied().zip(outcomes.iter().copied()).collect::<Vec<_>>(),
        );
        report.vss = estimate(value.vss, value.intervals.vss);
        report.evpi = estimate(value.evpi, value.intervals.evpi);
        report.out_of_sample = self.fresh.as_ref().zip(self.summary.out_of_sample.as_ref()).map(|(trial, summary)| {
            let probabilities = trial.problem.scenarios.probabilities();
            let profits =
                |replay| delivered(replay).map(|(index, outcome)| (outcome.profit, probabilities[index])).collect();
            let mut fresh = OutOfSample::default();
            [fresh.profits, fresh.deterministic_profits, _] =
                trial.replays().map(|replay| replay.map(profits).unwrap_or_default());
            fresh.vss = estimate(summary.vss, summary.vss_interval_95);
            fresh
        });
        if let Some(choice) = self.summary.choice.as_ref().filter(|choice| !choice.candidates.is_empty()) {
            report.chosen = Some(choice.chosen.to_string());
            for other in choice.candidates.iter().filter(|other| other.candidate != choice.chosen) {
                let [low, high] = other.interval_95.unwrap_or([other.difference; 2]);
                report.candidates.push((other.candidate.to_string(), Estimate::new(other.difference, low, high)));
            }
        }
        report.reduction =
            study.summary.reductions.iter().take(1).flat_map(|pass| (1..).zip(pass.curve.iter().copied())).collect();
        report.html()
    }

    fn heading(&self, study: &Study<'_>) -> Heading {
        let (horizon, portfolio) = (&study.day, &study.problem.portfolio);
        let mut heading = Heading::new(&study.case.name, &study.case.currency);
        heading.facts.extend(horizon.first_day().map(|day| day.strftime("%A %-d %B %Y").to_string()));
        heading.facts.extend(horizon.timezone().and_then(|zone| zone.iana_name()).map(String::from));
        heading.facts.push(format!("{} × {} min", horizon.periods(), horizon.period_minutes()));
        for market in portfolio.offered_markets().into_iter().map(|index| &portfolio.markets[index]) {
            heading.facts.push(format!("{} under {} rules", market.name, market.rules.name));
        }
        heading.facts.dedup();
        let fresh = self.summary.out_of_sample.as_ref();
        let results = [
            ("These offers", "their own", Some(&self.summary.in_sample)),
            ("These offers", "the fresh", fresh.map(|fresh| &fresh.offers)),
            ("The mean-forecast plan", "the fresh", fresh.and_then(|fresh| fresh.deterministic.as_ref())),
        ];
        for (who, whose, result) in results {
            heading.notes.extend(result.filter(|result| result.undeliverable_share > 0.0).map(|result| {
                let percent = 100.0 * result.undeliverable_share;
                format!("{who} cannot be delivered in {percent:.1}% of {whose} scenarios, which the figures leave out")
            }));
        }
        if !matches!(portfolio.risk, Risk::Neutral) {
            heading.notes.push("VSS and EVPI in sample are differences in the risk-weighted objective".into());
        }
        heading.notes.extend(self.summary.value.solve.study.notices.iter().cloned());
        heading
    }

    /// One view for each market, however many units offer in it.
    fn markets(&self, study: &Study<'_>, outcomes: &[&Outcome]) -> Vec<MarketView> {
        let portfolio = &study.problem.portfolio;
        let offered = portfolio.offered_markets();
        let mut views: Vec<MarketView> = Vec::new();
        // The copies that trade in the hours that look ahead come last.
        for (index, market) in portfolio.markets.iter().enumerate().take(study.portfolio.markets.len()) {
            let trades = || outcomes.iter().map(|outcome| &outcome.decisions.trades[index]);
            let position = views.iter().position(|view| view.name == market.name).unwrap_or(views.len());
            if position == views.len() {
                let mut view = MarketView::default();
                (view.name, view.is_reserve) = (market.name.clone(), market.product != Product::Energy);
                view.prices = trades().map(|trade| trade.price.clone()).collect();
                view.sampled_prices = sampled_prices(study, market);
                views.push(view);
            }
            if let Some(offer) = offered.iter().position(|&other| other == index) {
                let mut view = offer_view(&self.offers[offer], market, &study.paths);
                view.accepted = trades().map(|trade| trade.mw.clone()).collect();
                views[position].offers.push(view);
            }
        }
        views
    }
}

/// The scenarios that have an outcome, each with its index.
pub(super) fn delivered(replay: &Replay) -> impl Iterator<Item = (usize, &Outcome)> {
    replay.outcomes.iter().enumerate().filter_map(|(index, outcome)| Some((index, outcome.as_ref().ok()?)))
}

fn estimate(value: Option<f64>, interval: Option<[f64; 2]>) -> Option<Estimate> {
    value.map(|value| {
        interval.map_or(Estimate::new(value, f64::NAN, f64::NAN), |[low, high]| Estimate::new(value, low, high))
    })
}

/// Local starting times. The hour that a clock change repeats is told apart by its zone's abbreviation.
fn period_names(horizon: &Horizon) -> Vec<String> {
    let pattern = if horizon.days() == Some(1) { "%H:%M" } else { "%-d %b %H:%M" };
    let starts = (0..horizon.periods())
        .map(|period| Some(horizon.start(period)?.to_zoned_datetime(horizon.timezone()?.clone())));
    let name = |(period, start): (usize, Option<jiff::ZonedDateTime>)| match start {
        Some(start) if start.time_zone().to_ambiguous_timestamp(start.datetime()).is_ambiguous() => {
            format!("{} {}", start.strftime(pattern), start.strftime("%Z"))
        }
        Some(start) => start.strftime(pattern).to_string(),
        None => (period + 1).to_string(),
    };
    starts.enumerate().map(name).collect()
}

/// The equally likely paths that the scenarios were kept from. A price-maker's prices are not among them.
fn sampled_prices(study: &Study<'_>, market: &Market) -> Vec<Vec<f64>> {
    let paths = &study.paths;
    let is_sample = paths.count() > study.problem.scenarios.count()
        && paths.probabilities().windows(2).all(|pair| pair[0] == pair[1]);
    match &market.pricing {
        Pricing::Taker { price: Series::Random(name), .. } if is_sample => {
            paths.iter().filter_map(|path| Some(path.path(name)?.to_vec())).collect()
        }
        _ => Vec::new(),
    }
}

fn offer_view(offer: &Offer, market: &Market, scenarios: &Scenarios) -> OfferView {
    let mut view = OfferView::default();
    view.unit.clone_from(&offer.unit);
    match &offer.form {
        Form::Stacks(stacks) => view.stacks = stacks.iter().map(|stack| stack.steps().to_vec()).collect(),
        Form::Blocks(blocks) => {
            view.blocks = blocks
                .iter()
                .map(|block| BlockView::new(&block.name, block.limit_price, block.mw.clone(), 0.0))
                .collect();
            for scenario in scenarios.iter() {
                if let Some(accepted) = offer.accepted_block(&market.rules, &scenario.values(market.price())) {
                    view.blocks[accepted].chance += scenario.probability();
                }
            }
        }
        _ => {}
    }
    view
}
