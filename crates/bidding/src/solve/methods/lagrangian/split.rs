//! The two sides of the problem once its balances are priced: a plant's response, and the markets' sales.

use std::sync::Arc;

use offerstack_milp::{Error, Settings};
use offerstack_plants::{Payoff, respond};
use offerstack_recursion::Piecewise;
use rayon::prelude::*;

use super::clearing::Auction;
use super::ledger::{Column, Ledger, dot};
use super::marginal::Marginal;
use super::weights::Weights;
use crate::solve::separable::{Balance, Found, Good, Separable, Stage};

/// The effort of one answer from a plant that HiGHS must schedule. Its bound keeps the relaxation's true.
const RESPONSE_GAP: f64 = 1e-4;
const RESPONSE_NODES: u32 = 100;

/// A separable problem prepared for iteration.
pub(super) struct Split<'a> {
    pub(super) separable: &'a Separable<'a>,
    pub(super) periods: usize,
    pub(super) probabilities: Vec<f64>,
    /// The weights to start from.
    pub(super) weights: Weights,
    /// For each member, the ledger entry of each value in its columns.
    pub(super) entries: Vec<Vec<usize>>,
    /// For each ledger entry, how fast its price moves per MW of mismatch at a penalty weight of 1.
    pub(super) slopes: Vec<f64>,
    /// For each ledger entry.
    auctions: Vec<Auction>,
}

/// The markets' answer in one ledger entry.
struct Cleared {
    /// By stage and node.
    quantities: Vec<Vec<f64>>,
    /// By scenario, the total sold and its revenue.
    outcomes: Vec<(f64, f64)>,
}

impl<'a> Split<'a> {
    pub(super) fn new(separable: &'a Separable<'a>) -> Option<Self> {
        let (periods, probabilities) = (separable.periods(), separable.probabilities());
        let entries_of = |balances: &[usize]| {
            balances.iter().flat_map(|balance| balance * periods..(balance + 1) * periods).collect()
        };
        let auction = |entry: usize| Auction::new(&separable.balances[entry / periods], entry % periods);
        let mut split = Self {
            separable,
            periods,
            weights: Weights::new(&probabilities, separable.risk)?,
            probabilities,
            entries: separable.members.iter().map(|member| entries_of(&member.balances)).collect(),
            slopes: Vec::new(),
            auctions: (0..separable.balances.len() * periods)
                .into_par_iter()
                .with_min_len(entries_per_task(separable.deliveries.len()))
                .map(auction)
                .collect::<Option<_>>()?,
        };
        let scale = split.price_scale();
        let slope = |entry: usize| {
            let Balance { good, range: (least, most), .. } = *split.balance(entry);
            let size = (most - least).max(1e-6);
            match good {
                Good::Energy => scale / size,
                // Reserve moves in a narrower band than output does.
                Good::Reserve => 2.0 * scale / size,
                // A step from off to on is worth many MW, so its price must move that much faster.
                Good::Commitment => 0.1 * scale * size,
            }
        };
        split.slopes = (0..split.auctions.len()).map(slope).collect();
        Some(split)
    }

    /// About how far the balances' prices may have to move: by the spread of the energy prices and some of their
    /// level, or on a day of flat, low prices by some of the imbalance penalty.
    fn price_scale(&self) -> f64 {
        let prices = self.separable.balances[0].prices.concat();
        let mean = prices.iter().sum::<f64>() / prices.len() as f64;
        let spread = prices.iter().map(|price| (price - mean).abs()).sum::<f64>() / prices.len() as f64;
        let range =
            self.auctions[..self.periods].iter().map(Auction::last_price_range).sum::<f64>() / self.periods as f64;
        (spread + 0.1 * mean.abs()).max(0.25 * range).max(1e-3)
    }

    /// The fewest scenarios that are worth sending to another thread.
    pub(super) fn scenarios_per_task(&self) -> usize {
        (6 / self.entries.len()).max(1)
    }

    fn balance(&self, entry: usize) -> &Balance {
        &self.separable.balances[entry / self.periods]
    }

    /// A ledger with the first guesses at the prices, and nothing supplied.
    pub(super) fn opening(&self, scenario: usize) -> Ledger {
        let price = self.separable.balances.iter().flat_map(|balance| &balance.prices[scenario]).copied().collect();
        let nothing = vec![0.0; self.auctions.len()];
        Ledger { price, supplied: nothing.clone(), sold: nothing }
    }

    /// A member's best column when the value at each place in it earns `payment(place, entry)`, and a bound on its profit.
    pub(super) fn respond(
        &self,
        scenario: usize,
        member: usize,
        payment: impl Fn(usize, usize) -> Piecewise,
        settings: &Settings,
    ) -> Result<(Arc<Column>, f64), Error> {
        let (entries, member) = (&self.entries[member], &self.separable.members[member]);
        let delivery = self.separable.deliveries[scenario];
        let series = |start: usize| (start..start + self.periods).map(|place| payment(place, entries[place])).collect();
        let mut paid = (0..entries.len()).step_by(self.periods).map(series);
        let mut payoff =
            Payoff::new(paid.next().unwrap_or_default(), paid.by_ref().take(delivery.reserves.len()).collect());
        payoff.early = member.committed.map_or_else(|| paid.collect(), |schedule| member.held_to(schedule));
        let response =
            respond(member.plant, delivery, &payoff, &settings.with_gap(RESPONSE_GAP).with_node_limit(RESPONSE_NODES))?;
        let schedule = response.schedule;
        let early = schedule.early(member.plant).flatten();
        let supply = schedule
            .power
            .iter()
            .chain(schedule.reserve.iter().flatten())
            .chain(early)
            .copied()
            .take(entries.len())
            .collect();
        let cost = payoff.of(member.plant, &schedule) - response.profit;
        Ok((Arc::new(Column { schedule, supply, cost }), response.bound))
    }

    /// Sells what is best at each ledger's prices when missing its supply is penalised, then moves the prices
    /// against the mismatch. The sales are then also the best at the new prices with no penalty.
    /// Returns each scenario's revenue less the cost of its sales at the new prices.
    pub(super) fn sell(
        &self,
        ledgers: &mut [Ledger],
        weights: &[f64],
        penalty_weight: f64,
        limit_steps: bool,
    ) -> Option<Vec<f64>> {
        let worth = |scenario: usize, entry: usize| {
            let (ledger, (least, most)) = (&ledgers[scenario], self.balance(entry).range);
            let supplied = ledger.supplied[entry];
            let loss = |mw: f64| {
                weights[scenario] * (ledger.price[entry] + penalty_weight * self.slopes[entry] * (mw - supplied))
            };
            let owed = self.balance(entry).owed[scenario][entry % self.periods];
            Marginal::between([least - owed, loss(least)], [most - owed, loss(most)])
        };
        let cleared = self.clear(weights, worth, limit_steps)?;
        ledgers.par_iter_mut().enumerate().with_min_len(32).for_each(|(scenario, ledger)| {
            for (entry, cleared) in cleared.iter().enumerate() {
                ledger.sold[entry] = cleared.outcomes[scenario].0;
                ledger.price[entry] += penalty_weight * self.slopes[entry] * ledger.missing(entry);
            }
        });
        let gain = |(revenue, ledger): (f64, &Ledger)| revenue - dot(&ledger.price, &ledger.sold);
        Some(self.revenues(&cleared).into_iter().zip(&*ledgers).map(gain).collect())
    }

    /// The best sales that the columns can deliver, if there are any.
    pub(super) fn settle(&self, columns: Vec<Vec<Arc<Column>>>, weights: &[f64]) -> Option<Candidate> {
        let supplied: Vec<Vec<f64>> =
            columns.iter().map(|columns| self.total(columns.iter().map(|column| &column.supply))).collect();
        let worth = |scenario: usize, entry: usize| {
            let balance = self.balance(entry);
            let (most, owed) = (supplied[scenario][entry], balance.owed[scenario][entry % self.periods]);
            let least = if balance.good == Good::Reserve { most.min(0.0) } else { most };
            Marginal::between([least - owed, 0.0], [most - owed, 0.0])
        };
        let cleared = self.clear(weights, worth, true)?;
        let mut profits = self.revenues(&cleared);
        for (profit, columns) in profits.iter_mut().zip(&columns) {
            *profit -= columns.iter().map(|column| column.cost).sum::<f64>();
        }
        let value = self.separable.risk.value(&self.probabilities, &profits);
        value.is_finite().then_some(Candidate { columns, cleared, value })
    }

    /// What the members' supplies add up to in each entry.
    pub(super) fn total(&self, supplies: impl Iterator<Item = impl AsRef<[f64]>>) -> Vec<f64> {
        let mut total = vec![0.0; self.auctions.len()];
        for (entries, supply) in self.entries.iter().zip(supplies) {
            entries.iter().zip(supply.as_ref()).for_each(|(&entry, mw)| total[entry] += mw);
        }
        total
    }

    fn clear(
        &self,
        weights: &[f64],
        worth: impl Fn(usize, usize) -> Marginal + Sync,
        limit_steps: bool,
    ) -> Option<Vec<Cleared>> {
        let by_node = |stage: &Stage| {
            let mut total = vec![0.0; stage.offer_of.len()];
            stage.node_of.iter().zip(weights).for_each(|(&node, weight)| total[node] += weight);
            total
        };
        let node_weights: Vec<Vec<Vec<f64>>> =
            self.separable.balances.iter().map(|balance| balance.stages.iter().map(by_node).collect()).collect();
        let clear = |(entry, auction): (usize, &Auction)| {
            let (balance, t) = (self.balance(entry), entry % self.periods);
            let worth = (0..weights.len()).map(|scenario| worth(scenario, entry)).collect();
            let quantities = auction.clear(balance, &node_weights[entry / self.periods], worth, limit_steps)?;
            let outcome = |scenario: usize| {
                balance.stages.iter().zip(&quantities).fold(
                    (balance.owed[scenario][t], 0.0),
                    |(sold, revenue), (stage, mw)| {
                        let node = stage.node_of[scenario];
                        (sold + mw[node], revenue + stage.sales[t][node].revenue.at(mw[node]))
                    },
                )
            };
            Some(Cleared { outcomes: (0..weights.len()).map(outcome).collect(), quantities })
        };
        self.auctions.par_iter().enumerate().with_min_len(entries_per_task(weights.len())).map(clear).collect()
    }

    fn revenues(&self, cleared: &[Cleared]) -> Vec<f64> {
        let mut revenues = self.separable.fixed_revenue.clone();
        for cleared in cleared {
            revenues.iter_mut().zip(&cleared.outcomes).for_each(|(revenue, outcome)| *revenue += outcome.1);
        }
        revenues
    }

    /// A candidate as schedules, each holding only its share of the reserve that was sold.
    pub(super) fn found(&self, candidate: &Candidate) -> Found {
        let in_scenario = |(scenario, columns): (usize, &Vec<Arc<Column>>)| {
            let supplied = self.total(columns.iter().map(|column| &column.supply));
            let trimmed = |(column, entries): (&Arc<Column>, &Vec<usize>)| {
                let mut schedule = column.schedule.clone();
                for (held, &entry) in
                    schedule.reserve.iter_mut().flatten().zip(&entries[self.periods..]).filter(|(held, _)| **held > 0.0)
                {
                    *held *= (candidate.cleared[entry].outcomes[scenario].0 / supplied[entry]).clamp(0.0, 1.0);
                }
                schedule
            };
            columns.iter().zip(&self.entries).map(trimmed).collect()
        };
        let sold = candidate
            .cleared
            .chunks(self.periods)
            .map(|periods| periods.iter().map(|cleared| cleared.quantities.clone()).collect());
        Found {
            schedules: candidate.columns.iter().enumerate().map(in_scenario).collect(),
            sold: sold.collect(),
            value: candidate.value,
        }
    }
}

/// Columns with sales that they can deliver.
pub(super) struct Candidate {
    columns: Vec<Vec<Arc<Column>>>,
    cleared: Vec<Cleared>,
    pub(super) value: f64,
}

/// The fewest ledger entries that are worth sending to another thread.
fn entries_per_task(scenarios: usize) -> usize {
    (200 / scenarios).max(1)
}
