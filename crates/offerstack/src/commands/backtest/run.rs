//! One backtest: its players, its days and its settings.

use std::sync::Arc;

use jiff::civil::Date;
use offerstack_input::Fault;
use offerstack_milp::Settings;
use offerstack_plants::Plant;

use super::BacktestRequest;
use crate::case::days_between;
use crate::{Case, Error, Request, Strategy};

/// Far enough to see the next morning's peak, for which a unit may stay on overnight.
const LOOK_AHEAD_H: f64 = 12.0;
pub(super) const PERFECT: &str = "perfect";

/// A strategy, or `None` for perfect foresight.
pub(super) type Player = Option<Strategy>;
pub(super) type Plants = Vec<Arc<dyn Plant>>;

/// All that stays the same from day to day.
pub(super) struct Run<'a> {
    pub(super) case: &'a Case,
    pub(super) request: &'a BacktestRequest,
    pub(super) players: Vec<Player>,
    pub(super) look_ahead_h: f64,
    pub(super) seed: u64,
    pub(super) settings: Settings,
}

pub(super) fn name_of(player: Player) -> &'static str {
    Strategy::NAMES.iter().find(|named| Some(named.1) == player).map_or(PERFECT, |named| named.0)
}

impl<'a> Run<'a> {
    pub(super) fn new(case: &'a Case, request: &'a BacktestRequest, settings: &Settings) -> Result<Self, Fault> {
        if !(0.0..=1.0).contains(&request.rejection_rate) {
            return Err(Fault::new(
                format!("the rejection rate cannot be {}", request.rejection_rate),
                "give a share from 0 to 1",
            ));
        }
        let applies = |strategy: &Strategy| match &request.strategies[..] {
            [] => *strategy != Strategy::Classic || case.portfolio.has_later_markets(),
            wanted => wanted.contains(strategy),
        };
        let players = Strategy::NAMES.iter().map(|named| named.1).filter(applies).map(Some).chain([None]).collect();
        let look_ahead_h =
            request.look_ahead_h.or(case.look_ahead_h).unwrap_or(if request.reset_state { 0.0 } else { LOOK_AHEAD_H });
        let mut settings = settings.clone();
        settings.deadline = None;
        Ok(Self { case, request, players, look_ahead_h, seed: request.seed.unwrap_or(case.sampling.seed), settings })
    }

    /// The days whose history is whole, and the others.
    pub(super) fn days(&self) -> Result<(Vec<Date>, Vec<Date>), Error> {
        let BacktestRequest { from, to, every, .. } = *self.request;
        let (mut whole, mut skipped) = (Vec::new(), Vec::new());
        for date in days_between(from, to, every)? {
            match self.case.actual(&self.case.horizon(Some(date))?, &[])? {
                Ok(_) => whole.push(date),
                Err(_) => skipped.push(date),
            }
        }
        if whole.is_empty() {
            return Err(self
                .case
                .fault(format!("the history has no whole day from {from} to {to}"), "choose days that it covers")
                .into());
        }
        Ok((whole, skipped))
    }

    pub(super) fn study_request(&self, date: Date) -> Request {
        Request { day: Some(date), seed: Some(self.seed), look_ahead_h: Some(self.look_ahead_h), ..Request::default() }
    }
}
