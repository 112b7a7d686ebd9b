//! One real day: offers market by market, each cleared at the real prices, then the dispatch.

use jiff::civil::Date;
use offerstack_bidding::{Outlook, Problem};
use offerstack_evaluate::Silent;
use offerstack_exchange::Form;
use offerstack_markets::OfferForm;
use offerstack_milp::Settings;
use offerstack_plants::Schedule;
use offerstack_series::{Scenarios, Series};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::run::{Plants, Player, Run, name_of};
use crate::case::{state, stream_of};
use crate::study::offers::offers;
use crate::study::real_day;
use crate::study::solving::for_command;
use crate::{Error, Strategy, Study};

/// A day with its scenarios drawn and its real values looked up.
pub(super) struct Day<'a> {
    pub(super) date: Date,
    study: Study<'a>,
    actual: Scenarios,
    /// What really followed, where the history has it.
    real_outlook: Option<Outlook>,
    rejects_block: bool,
}

/// What one player made of one day.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Played {
    pub(super) profit: f64,
    pub(super) imbalance_mwh: f64,
    /// Whether the plants could hold only part of the reserve that was accepted.
    pub(super) short_of_reserve: bool,
    /// Whether a time limit cut in on its offers or its dispatch.
    #[serde(default)]
    pub(super) is_cut_short: bool,
    /// Why it has no result, in which case the day is left out for all.
    #[serde(default)]
    pub(super) failure: Option<String>,
    /// The notice of any defect that was worked around.
    #[serde(default)]
    pub(super) defect: Option<String>,
    #[serde(with = "crate::output::stored_schedules")]
    pub(super) schedules: Vec<Schedule>,
}

impl<'a> Day<'a> {
    pub(super) fn prepare(run: &Run<'a>, date: Date) -> Result<Self, Error> {
        let (case, request) = (run.case, run.study_request(date));
        let study = case.study(&request, &Silent)?;
        let actual = case.actual(&study.day, &[])??;
        case.check_series(&study.day, &actual)?;
        let extra = study.problem.horizon.periods() - study.day.periods();
        let next_day = study.day.following();
        let following = case.actual(&next_day, &[])?.ok().filter(|next| case.check_series(&next_day, next).is_ok());
        let real_outlook = following.map(|next| Outlook::new(&study.day, extra, &next, &study.portfolio));
        let mut random = ChaCha8Rng::seed_from_u64(run.seed);
        random.set_stream(stream_of(&study.day));
        Ok(Self {
            date,
            study,
            actual,
            real_outlook,
            rejects_block: random.random::<f64>() < run.request.rejection_rate,
        })
    }

    pub(super) fn play(&self, run: &Run<'_>, player: Player, plants: &Plants) -> Result<Played, Error> {
        let settings = for_command(&run.settings);
        let limited =
            || run.request.time_limit.map_or_else(|| settings.clone(), |limit| settings.with_time_limit(limit));
        let mut portfolio = self.study.portfolio.clone();
        state::carry_over(plants, &mut portfolio)?;
        let mut real = Problem::new(self.study.day.clone(), self.actual.clone(), portfolio);
        real.portfolio.balancing.clone_from(&self.study.problem.portfolio.balancing);
        let mut outlook = &self.study.outlook;
        let offered = match player {
            Some(strategy) => self.offer_in_turn(&mut real, strategy, &limited),
            None => {
                real.portfolio.markets.iter_mut().for_each(|market| market.offer = OfferForm::Free);
                outlook = self.real_outlook.as_ref().unwrap_or(outlook);
                Ok(false)
            }
        };
        let played = offered.and_then(|was_cut_short| {
            let played = Played::from(real_day::dispatch(run.case, &real, outlook, &limited())?);
            Ok(Played {
                is_cut_short: played.is_cut_short || was_cut_short,
                defect: settings.defects.notice(),
                ..played
            })
        });
        match played {
            // Offers that cannot be delivered would flatter their strategy if their day were left out.
            Err(Error::Infeasible(conflict)) if player.is_some() && run.case.portfolio.imbalance.is_none() => {
                Err(Error::Infeasible(format!("on {}, with {} offers, {conflict}", self.date, name_of(player))))
            }
            Err(error @ (Error::Infeasible(_) | Error::NoSolution(_) | Error::Internal(_))) => {
                let is_cut_short = matches!(error, Error::NoSolution(_));
                Ok(Played { failure: Some(error.to_string()), is_cut_short, ..Played::default() })
            }
            other => other,
        }
    }

    /// Clears each stage in turn. A later stage's offers know the real prices of those before, and no more.
    /// True if a limit cut in.
    fn offer_in_turn(
        &self,
        real: &mut Problem,
        strategy: Strategy,
        limited: &dyn Fn() -> Settings,
    ) -> Result<bool, Error> {
        let mut study = self.study.with_plants(&real.portfolio.plants);
        let (mut known, mut was_cut_short) = (Vec::new(), false);
        loop {
            let settings = limited();
            let (bid, is_cut_short) = match offers(&study, strategy, &settings) {
                // The dispatch fines what is not held.
                Err(Error::Infeasible(_)) if real.committed.is_some() && !real.portfolio.reserves.is_empty() => {
                    study.problem = study.problem.holding_what_it_can(&settings)?;
                    offers(&study, strategy, &settings)?
                }
                made => made?,
            };
            was_cut_short |= is_cut_short;
            for (index, offer) in real.portfolio.offered_markets().into_iter().zip(&bid.offers) {
                let (market, actual) = (&real.portfolio.markets[index], self.actual.get(0));
                for series in market.reveals() {
                    if let Series::Random(name) = series
                        && known.iter().all(|(other, _)| other != name)
                    {
                        known.push((name.clone(), actual.values(series).into_owned()));
                    }
                }
                let is_rejected = self.rejects_block && matches!(offer.form, Form::Blocks(_));
                real_day::clear(real, index, Some(offer).filter(|_| !is_rejected));
            }
            real.committed = Some(bid.committed);
            if real.portfolio.open_stage().is_none() {
                return Ok(was_cut_short);
            }
            study = self.study.after_clearing(real, known.clone())?;
        }
    }
}

impl From<real_day::Dispatch> for Played {
    fn from(
        real_day::Dispatch { plan, schedules, profit, imbalance_mwh, short_of_reserve }: real_day::Dispatch,
    ) -> Self {
        Self {
            profit,
            imbalance_mwh,
            short_of_reserve,
            schedules,
            is_cut_short: plan.is_cut_short(),
            ..Self::default()
        }
    }
}
