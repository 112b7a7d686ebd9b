//! Made-up reports, small enough to work their figures out by hand.

use offerstack_report::*;

pub(crate) fn heading(name: &str) -> Heading {
    let mut heading = Heading::new(name, "EUR");
    heading.facts.push(name.into());
    heading.notes.push(name.into());
    heading
}

/// `name` is used wherever a user's word can stand.
pub(crate) fn bid(name: &str) -> BidReport {
    let mut report = BidReport::new(heading(name), vec!["00:00".into(), "01:00".into(), name.into()], 1.0);
    report.scenarios = vec![(name.into(), 0.25), ("high".into(), 0.75)];
    report.profits = vec![-400.0, 2000.0];
    let accepted = vec![vec![0.0, -20.0, 0.0], vec![50.0, 80.0, 50.0]];
    let mut stacks = OfferView::default();
    stacks.stacks = vec![vec![(-600.0, 0.0), (45.0, 50.0)], vec![(-600.0, -20.0), (50.5, 80.0)], vec![(-600.0, 0.0)]];
    stacks.accepted = accepted.clone();
    let mut blocks = OfferView::default();
    blocks.unit = Some(name.into());
    blocks.blocks =
        vec![BlockView::new(name, 4.0, vec![-10.0, 0.0, 9.0], 0.25), BlockView::new("b", 9.0, vec![5.0; 3], 0.5)];
    let mut market = MarketView::default();
    market.name = name.into();
    market.prices = vec![vec![30.0, 20.0, 35.0], vec![60.0, 90.0, 70.0]];
    market.offers = vec![stacks, blocks];
    report.markets.push(market);
    report.dispatch.push(Trace::new(name, "MW", accepted));
    report.levels.push(Trace::new(name, name, vec![vec![200.0, 218.0, 218.0], vec![150.0, 70.0, 20.0]]));
    report.vss = Some(Estimate::new(300.0, 299.0, 302.0));
    report.reduction = vec![(1, 1.0), (2, 0.6), (3, 0.5)];
    report
}

pub(crate) fn backtest(name: &str) -> BacktestReport {
    let days = ["2026-01-01", "2026-01-02", name].map(String::from).into();
    let ours = Strategy::new("stochastic offers", vec![1000.0, -200.0, 1000.0], vec![0.0, 12.0, 3.0]);
    let other = Strategy::new(name, vec![900.0, -900.0, 1100.0], vec![0.0; 3]);
    let mut report = BacktestReport::new(heading(name), days, vec![ours, other]);
    report.perfect = Some(Strategy::new("perfect foresight", vec![1000.0, 0.0, 1400.0], vec![0.0; 3]));
    report.differences.push(Difference::new(name, Estimate::new(700.0, -100.0, 1500.0)));
    report
}

pub(crate) fn frontier(name: &str) -> FrontierReport {
    let points = [(1.0, 800.0, 100.0, 650.0), (0.0, 1000.0, 400.0, 200.0), (0.5, 950.0, 250.0, 520.0)];
    let points = points.map(|(weight, mean, deviation, cvar)| FrontierPoint::new(weight, mean, deviation, cvar));
    FrontierReport::new(heading(name), 0.95, points.into())
}
