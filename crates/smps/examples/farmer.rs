//! The farmer's problem of Birge and Louveaux, from its rows and columns: plant now, and trade once the harvest is known.

use std::error::Error;

use offerstack_evaluate::{Indicators, Silent, StochasticProgram, indicators};
use offerstack_milp::Settings;
use offerstack_smps::{Builder, Entry, Problem, Solution};

/// Tonnes an acre of wheat, corn and beet, in a bad, an average and a good year.
const HARVESTS: [[f64; 3]; 3] = [[2.0, 2.4, 16.0], [2.5, 3.0, 20.0], [3.0, 3.6, 24.0]];

fn farm() -> Result<Problem, Box<dyn Error>> {
    let mut farm = Builder::maximising("farmer");
    let crops = [("wheat", 150.0), ("corn", 230.0), ("beet", 260.0)];
    let [wheat, corn, beet] = crops.map(|(crop, cost)| farm.column(0, crop, -cost, 0.0..));
    farm.row(0, "land", [(wheat, 1.0), (corn, 1.0), (beet, 1.0)], ..=500.0);

    let trades = [("buy_wheat", -238.0), ("buy_corn", -210.0), ("sell_wheat", 170.0), ("sell_corn", 150.0)];
    let [buy_wheat, buy_corn, sell_wheat, sell_corn] = trades.map(|(name, price)| farm.column(1, name, price, 0.0..));
    let sell_beet = farm.column(1, "sell_beet", 36.0, 0.0..=6000.0);
    let dump_beet = farm.column(1, "dump_beet", 10.0, 0.0..);
    let yields = [
        Entry::Coefficient(farm.row(1, "feed_wheat", [(buy_wheat, 1.0), (sell_wheat, -1.0)], 200.0..), wheat),
        Entry::Coefficient(farm.row(1, "feed_corn", [(buy_corn, 1.0), (sell_corn, -1.0)], 240.0..), corn),
        Entry::Coefficient(farm.row(1, "beet_left", [(sell_beet, -1.0), (dump_beet, -1.0)], 0.0..), beet),
    ];
    farm.random(1, &yields, HARVESTS.map(|harvest| (1.0 / 3.0, harvest)));
    Ok(farm.finish()?)
}

pub(crate) fn textbook() -> Result<Indicators<Solution>, Box<dyn Error>> {
    let (program, settings) = (farm()?.list()?, Settings::default());
    Ok(indicators(&program, &program.solve(&settings)?, &settings, &Silent)?)
}

pub(crate) fn main() -> Result<(), Box<dyn Error>> {
    let found = textbook()?;
    for (name, figure) in
        [("RP", Some(found.rp)), ("EEV", found.eev), ("WS", found.ws), ("VSS", found.vss()), ("EVPI", found.evpi())]
    {
        println!("{name:<5}{:>10.2}", figure.map_or(f64::NAN, |figure| figure.value));
    }
    Ok(())
}
