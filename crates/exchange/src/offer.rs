//! What is submitted to one market.

use offerstack_series::Horizon;

use crate::{Block, Rules, Stack};

/// What an offer consists of.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Form {
    /// A stack for each period.
    Stacks(Vec<Stack>),
    /// An exclusive group: one block at most is accepted.
    Blocks(Vec<Block>),
}

/// The offer of the portfolio, or of one unit, to one market.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Offer {
    /// The market's name.
    pub market: String,
    /// The unit's name; `None` for the whole portfolio.
    pub unit: Option<String>,
    /// The stacks or blocks.
    pub form: Form,
}

impl Offer {
    /// An offer of the portfolio (`unit` is `None`) or of one unit.
    pub fn new(market: impl Into<String>, unit: Option<String>, form: Form) -> Self {
        Self { market: market.into(), unit, form }
    }

    /// The offer for its first `periods` periods.
    pub fn truncated(&self, periods: usize) -> Self {
        let mut start = self.clone();
        match &mut start.form {
            Form::Stacks(stacks) => stacks.truncate(periods),
            Form::Blocks(blocks) => blocks.iter_mut().for_each(|block| block.mw.truncate(periods)),
        }
        start
    }

    /// The same offer in hours, if it is for a reserve that is traded by the hour and is the same throughout each.
    pub(crate) fn by_the_hour(&self, rules: &Rules, horizon: &Horizon) -> Option<(Self, Horizon)> {
        let Form::Stacks(stacks) = &self.form else { return None };
        let (minutes, traded) = (horizon.period_minutes(), &rules.period_minutes);
        let hours = || stacks.chunks(60 / minutes as usize);
        let is_steady = || {
            hours().all(|hour| {
                hour.len() * minutes as usize == 60 && hour.iter().all(|stack| stack.rises() == hour[0].rises())
            })
        };
        if !rules.is_for_reserve || traded.contains(&minutes) || !traded.contains(&60) || !is_steady() {
            return None;
        }
        let hourly = match (horizon.timezone(), horizon.first_day(), horizon.days()) {
            (Some(zone), Some(day), Some(days)) => Horizon::dated(zone.clone(), day, days, 60),
            _ => Horizon::undated(hours().len(), 60),
        };
        let form = Form::Stacks(hours().map(|hour| hour[0].clone()).collect());
        Some((Self::new(&self.market, self.unit.clone(), form), hourly.ok()?))
    }

    /// The quantity accepted in each period at these clearing prices.
    pub fn clear(&self, rules: &Rules, prices: &[f64]) -> Vec<f64> {
        match &self.form {
            Form::Stacks(stacks) => {
                stacks.iter().zip(prices).map(|(stack, &price)| rules.clear(stack, price)).collect()
            }
            Form::Blocks(blocks) => match self.accepted_block(rules, prices) {
                Some(accepted) => blocks[accepted].mw.clone(),
                None => vec![0.0; prices.len()],
            },
        }
    }

    /// The position of the block with the greatest surplus, the first of equals, unless that surplus is negative.
    pub fn accepted_block(&self, rules: &Rules, prices: &[f64]) -> Option<usize> {
        // A block exactly at the money must not be lost to rounding in the sum.
        const NOISE: f64 = 1e-7;
        let Form::Blocks(blocks) = &self.form else { return None };
        let surpluses = blocks.iter().map(|block| block.surplus(rules, prices)).enumerate();
        let best = surpluses.reduce(|best, next| if next.1 > best.1 + NOISE { next } else { best });
        best.filter(|best| best.1 >= -NOISE).map(|best| best.0)
    }
}
