//! The bidding problem: plants, markets, a scenario tree and a risk measure.
