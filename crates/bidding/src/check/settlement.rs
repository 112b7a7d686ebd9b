//! Checks one scenario and adds up its money.

use offerstack_markets::{Imbalance, Market, Pricing, Product};
use offerstack_plants::Audit;
use offerstack_series::Scenario;

use crate::{Decisions, Outcome, Problem, Trade};

pub(super) fn settle(problem: &Problem, index: usize, decisions: Decisions, audit: &mut Audit) -> Outcome {
    let portfolio = &problem.portfolio;
    for (plant, schedule) in portfolio.plants.iter().zip(&decisions.schedules) {
        audit.about(plant.name());
        plant.check(problem.delivery(index), schedule, audit);
    }
    let periods = problem.horizon.periods();
    let ledger = Ledger {
        problem,
        scenario: problem.scenarios.get(index),
        decisions: &decisions,
        hours: problem.horizon.period_hours(),
    };
    for (market, trade) in portfolio.markets.iter().zip(&decisions.trades) {
        audit.about(&market.name);
        ledger.check_quantities(market, trade, audit);
        ledger.check_shared_cap(market, trade, audit);
        ledger.check_reserve(market, trade, audit);
        ledger.book_revenue(market, trade, audit);
    }
    let mut owners: Vec<Option<usize>> = portfolio.markets.iter().map(|market| market.plant).collect();
    owners.sort_unstable();
    owners.dedup();
    let (mut shortfall_mw, mut surplus_mw) = (vec![0.0; periods], vec![0.0; periods]);
    for owner in owners {
        for (t, excess) in ledger.settle_position(owner, audit).into_iter().enumerate() {
            if excess.abs() > Audit::TOLERANCE {
                shortfall_mw[t] += (-excess).max(0.0);
                surplus_mw[t] += excess.max(0.0);
            }
        }
    }
    let cash = audit.costs().iter().map(|cost| -cost).collect();
    Outcome { decisions, shortfall_mw, surplus_mw, unheld_mw: vec![0.0; periods], cash, profit: audit.profit() }
}

struct Ledger<'a> {
    problem: &'a Problem,
    scenario: Scenario<'a>,
    decisions: &'a Decisions,
    hours: f64,
}

/// Whether a plant delivers for an owner: one plant, or `None` for the whole portfolio.
fn delivers_for(owner: Option<usize>, plant: usize) -> bool {
    owner.is_none_or(|owner| owner == plant)
}

impl Ledger<'_> {
    fn check_quantities(&self, market: &Market, trade: &Trade, audit: &mut Audit) {
        if let Some(accepted) = &market.accepted {
            return accepted.iter().enumerate().for_each(|(t, &mw)| audit.equal("accepted_mw", t, trade.mw[t], mw));
        }
        if let Some(least) = &market.min_mw {
            self.scenario
                .values(least)
                .iter()
                .enumerate()
                .for_each(|(t, &mw)| audit.at_least("min_mw", t, trade.mw[t], mw));
        }
        if let Some(most) = &market.max_mw {
            self.scenario
                .values(most)
                .iter()
                .enumerate()
                .for_each(|(t, &mw)| audit.at_most("max_mw", t, trade.mw[t], mw));
        }
    }

    fn check_shared_cap(&self, capped: &Market, own: &Trade, audit: &mut Audit) {
        let Some(most) = &capped.max_mw else { return };
        let sharing = self.problem.portfolio.markets.iter().zip(&self.decisions.trades).filter(|(market, _)| {
            market.counts_towards.as_deref() == Some(&capped.name) && market.plant == capped.plant
        });
        if sharing.clone().any(|(market, _)| market.accepted.is_none()) {
            for (t, &most) in self.scenario.values(most).iter().enumerate() {
                let others: f64 = sharing.clone().map(|(_, trade)| trade.mw[t]).sum();
                audit.at_most("counts_towards", t, own.mw[t] + others, most);
            }
        }
    }

    fn check_reserve(&self, market: &Market, trade: &Trade, audit: &mut Audit) {
        let Product::Reserve(product) = market.product else { return };
        for (t, &sold) in trade.mw.iter().enumerate() {
            let holders =
                self.decisions.schedules.iter().enumerate().filter(|(plant, _)| delivers_for(market.plant, *plant));
            audit.equal("reserve_delivery", t, holders.map(|(_, schedule)| schedule.reserve[product][t]).sum(), sold);
        }
    }

    /// The price that a trade is settled from: on a price-quota curve its own, which is checked against the curve.
    fn prices(&self, market: &Market, trade: &Trade) -> Vec<f64> {
        market
            .curves(self.scenario)
            .map_or_else(|| self.scenario.values(market.price()).into(), |_| trade.price.clone())
    }

    fn book_revenue(&self, market: &Market, trade: &Trade, audit: &mut Audit) {
        if let Some(curves) = market.curves(self.scenario) {
            super::quota::check_trade(market, curves, trade, audit);
        }
        let prices = self.prices(market, trade);
        let mut book = |t: usize, price: f64, per_hour: f64| {
            audit.equal("price", t, trade.price[t], price);
            audit.charge(t, -market.weight * self.hours * per_hour);
        };
        match (&market.pricing, &market.min_mw, &market.max_mw) {
            (Pricing::Slope { slope, segments, .. }, Some(least), Some(most)) => {
                let [slopes, least, most] = [slope, least, most].map(|series| self.scenario.values(series));
                for (t, &mw) in trade.mw.iter().enumerate() {
                    // A chord of `-slope q²` lies below it by `slope (q - left) (right - q)`.
                    let width = (most[t] - least[t]) / *segments as f64;
                    let into_piece = if width > 0.0 { (mw - least[t]).rem_euclid(width) } else { 0.0 };
                    let price = prices[t] - slopes[t] * mw;
                    book(t, price, price * mw - slopes[t] * into_piece * (width - into_piece));
                }
            }
            (Pricing::Taker { buy_price: Some(buy_price), .. }, ..) => {
                let buy_prices = self.scenario.values(buy_price);
                trade
                    .mw
                    .iter()
                    .enumerate()
                    .for_each(|(t, &mw)| book(t, prices[t], mw * if mw < 0.0 { buy_prices[t] } else { prices[t] }));
            }
            _ if market.overlooks_own_effect() => {
                for (t, curve) in market.curves(self.scenario).unwrap_or_default().iter().enumerate() {
                    book(t, prices[t], super::quota::area_under(curve, trade.mw[t]));
                }
            }
            _ => trade.mw.iter().enumerate().for_each(|(t, &mw)| book(t, prices[t], mw * prices[t])),
        }
    }

    /// Books an owner's contracts and imbalance, and returns its output less its position.
    fn settle_position(&self, owner: Option<usize>, audit: &mut Audit) -> Vec<f64> {
        let portfolio = &self.problem.portfolio;
        audit.about(owner.map_or("the portfolio", |plant| portfolio.plants[plant].name()));
        let plants: Vec<usize> = (0..portfolio.plants.len()).filter(|&plant| delivers_for(owner, plant)).collect();
        let ranges = |t: usize| plants.iter().map(move |&plant| portfolio.plants[plant].position_range(t));

        let mut position = vec![0.0; self.problem.horizon.periods()];
        for contract in portfolio.contracts.iter().filter(|contract| owner.is_none() || contract.plant == owner) {
            let prices = self.scenario.values(&contract.price);
            for (t, &mw) in self.scenario.values(&contract.mw).iter().enumerate() {
                position[t] += mw;
                audit.charge(t, -self.hours * mw * prices[t]);
            }
        }
        let trades = portfolio.markets.iter().zip(&self.decisions.trades);
        let energy: Vec<_> =
            trades.filter(|(market, _)| market.product == Product::Energy && market.plant == owner).collect();
        for (market, trade) in &energy {
            for (t, mw) in trade.mw.iter().enumerate() {
                position[t] += mw;
                if market.accepted.is_none() {
                    audit.at_least("position_range", t, position[t], ranges(t).map(|range| range.0).sum());
                    audit.at_most("position_range", t, position[t], ranges(t).map(|range| range.1).sum());
                }
            }
        }
        let output = |t: usize| plants.iter().map(|&plant| self.decisions.schedules[plant].power[t]).sum::<f64>();
        let excess: Vec<f64> = position.iter().enumerate().map(|(t, sold)| output(t) - sold).collect();
        self.book_imbalance(energy.first().copied(), &excess, audit);
        excess
    }

    fn book_imbalance(&self, first_market: Option<(&Market, &Trade)>, excess: &[f64], audit: &mut Audit) {
        match (&self.problem.portfolio.imbalance, first_market) {
            (Some(Imbalance::Penalty(penalty)), Some((market, trade))) => {
                for (t, price) in self.prices(market, trade).iter().enumerate() {
                    audit.charge(t, self.hours * (penalty * excess[t].abs() - price * excess[t]));
                }
            }
            (Some(Imbalance::Prices { shortfall, surplus }), _) => {
                let (shortfall, surplus) = (self.scenario.values(shortfall), self.scenario.values(surplus));
                for (t, &mw) in excess.iter().enumerate() {
                    audit.charge(t, -self.hours * mw * if mw < 0.0 { shortfall[t] } else { surplus[t] });
                }
            }
            _ => excess.iter().enumerate().for_each(|(t, &mw)| audit.equal("delivery", t, mw, 0.0)),
        }
    }
}
