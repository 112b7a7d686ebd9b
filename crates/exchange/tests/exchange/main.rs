//! Rules, clearing and files, on made-up offers.

mod blocks;
mod files;
mod names;
mod products;
mod rules;
mod schemas;
mod table;
mod violations;

use std::path::Path;

use jiff::{civil::Date, tz::TimeZone};
use offerstack_exchange::{
    ExchangeFiles, Form, Offer, OfferTable, Rules, Service, Stack, read_offer_rows, submission_files,
};
use offerstack_input::{Document, Faults};
use offerstack_series::Horizon;
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

const HOSTILE: &str = "=../<script>\"a\", 'b' & c</script>";

fn read_rules(exchange: &str) -> Result<Rules, Faults> {
    let document = Document::parse("case.toml", &format!("exchange = {exchange}"))?;
    let rules = Rules::read(document.root());
    document.finish().map(|()| rules)
}

fn csv_rows(text: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
    reader.records().map(|record| record.unwrap().iter().map(String::from).collect()).collect()
}

fn read_table(text: &str) -> Result<OfferTable, Faults> {
    read_offer_rows(Path::new("offers.csv"), &(1..).zip(csv_rows(text)).collect::<Vec<_>>())
}

fn named(name: &str) -> Rules {
    Rules::named(name).unwrap()
}

fn day(zone: &str, date: &str, minutes: u32) -> Horizon {
    Horizon::dated(TimeZone::get(zone).unwrap(), date.parse::<Date>().unwrap(), 1, minutes).unwrap()
}

fn stacks_offer(stacks: Vec<Stack>) -> Offer {
    Offer::new("day_ahead", None, Form::Stacks(stacks))
}

fn submit(offer: &Offer, rules: &Rules, horizon: &Horizon, product: Service) -> ExchangeFiles {
    submission_files(offer, rules, horizon, product, "EUR").unwrap()
}

fn only_text(submission: &ExchangeFiles) -> &str {
    assert_eq!(submission.files.len(), 1);
    std::str::from_utf8(&submission.files[0].1).unwrap()
}

fn fifty_from_thirty(horizon: &Horizon, floor: f64) -> Offer {
    stacks_offer(vec![Stack::new(vec![(floor, 0.0), (30.0, 50.0)]); horizon.periods()])
}

/// Stacks of up to the most steps allowed, some a single tick apart and some without a rise.
fn random_offer(rules: &Rules, horizon: &Horizon, lowest_mw: f64, seed: u64) -> Offer {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let stack = |_| {
        let (mut price, mut mw) = (rules.floor, rules.nearest_volume(lowest_mw * rng.random::<f64>()));
        let mut steps = vec![(price, mw)];
        for _ in 1..rng.random_range(1..=rules.max_steps().unwrap_or(12).min(12)) {
            let gap = if rng.random_bool(0.3) { rules.price_tick } else { rng.random_range(1.0..200.0) };
            price = rules.nearest_price(price + gap);
            mw = rules.nearest_volume(mw + if rng.random_bool(0.1) { 0.0 } else { rng.random_range(0.0..80.0) });
            steps.push((price, mw));
        }
        Stack::new(steps)
    };
    stacks_offer((0..horizon.periods()).map(stack).collect())
}
