use offerstack_exchange::{Block, read_submission};
use serde_json::{Value, json};

use crate::*;

fn group(blocks: Vec<Block>) -> Offer {
    Offer::new("day_ahead", None, Form::Blocks(blocks))
}

// At prices (40, 70): short earns (70 - 50) 10 = 200 and long (40 - 45 + 70 - 45) 8 = 160.
// At (60, 60): 100 and 240. At (40, 50): 0 and 0, so the first is taken. At (40, 49) both lose.
#[test]
fn the_block_with_the_greatest_surplus_is_accepted() {
    let offer = group(vec![Block::new("short", 50.0, vec![0.0, 10.0]), Block::new("long", 45.0, vec![8.0, 8.0])]);
    let cleared = [[40.0, 70.0], [60.0, 60.0], [40.0, 50.0], [40.0, 49.0]].map(|p| offer.clear(&named("omie"), &p));
    assert_eq!(cleared, [[0.0, 10.0], [8.0, 8.0], [0.0, 10.0], [0.0, 0.0]]);
}

// Half-hours at prices (20, 90), with a cost of 300. A limit is off by half a tick at most, on 200 MW at most.
#[test]
fn a_costed_block_has_its_profit_as_surplus() {
    for name in ["generic", "nordpool"] {
        for mw in [[0.0, 100.0], [-100.0, 88.4], [-100.0, 100.0], [-10.0, 100.0], [-100.0, 0.1], [-100.0, 0.0]] {
            let block = Block::costing("a", 300.0, &mw, 0.5, &named(name));
            let profit = 0.5 * (20.0 * mw[0] + 90.0 * mw[1]) - 300.0;
            assert!((0.5 * block.surplus(&named(name), &[20.0, 90.0]) - profit).abs() <= 0.5, "{name} {mw:?}");
        }
    }
}

/// What an auction takes of the JSON: the best of nothing, a parent alone, and a parent with a child in the money.
fn auction(order: &Value, prices: &[f64]) -> Vec<f64> {
    let blocks = order["blocks"].as_array().unwrap();
    let outcome = |family: &[&Value]| {
        let (mut surplus, mut sold) = (0.0, vec![0.0; prices.len()]);
        for (block, period) in family.iter().flat_map(|b| b["periods"].as_array().unwrap().iter().map(move |p| (b, p)))
        {
            let id = period["contractId"].as_str().unwrap().trim_end_matches("_H");
            let number: usize = id.rsplit('-').next().unwrap().parse().unwrap();
            let bought = period["volume"].as_f64().unwrap();
            surplus += (block["price"].as_f64().unwrap() - prices[number - 1]) * bought;
            sold[number - 1] -= bought;
        }
        (surplus, sold)
    };
    let mut outcomes = vec![outcome(&[])];
    for parent in blocks.iter().filter(|block| block["linkedTo"].is_null()) {
        let child = blocks.iter().find(|block| block["linkedTo"] == parent["name"] && outcome(&[block]).0 >= 0.0);
        outcomes.push(outcome(&[parent]));
        outcomes.extend(child.map(|child| outcome(&[parent, child])));
    }
    outcomes.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
}

#[test]
fn linked_pairs_are_accepted_exactly_as_whole_profiles() {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let rules = named("nordpool");
    for date in ["2026-03-29", "2026-06-01", "2026-10-25"] {
        let horizon = day("Europe/Oslo", date, 60);
        let block = |number: usize| {
            let lowest = if number == 0 { 0.0 } else { -100.0 };
            let mut mw = |_| if rng.random_bool(0.4) { rng.random_range(lowest..100.0) } else { 0.0 };
            let mw: Vec<f64> = (0..horizon.periods()).map(&mut mw).collect();
            Block::costing(format!("block_{number}"), 25_000.0, &mw, 1.0, &rules)
        };
        let offer = group((0..24).map(block).collect());
        let submission = submit(&offer, &rules, &horizon, Service::Energy);
        assert!(submission.files[0].0.starts_with("nordpool-linkedegorders."));
        let json: Value = serde_json::from_str(only_text(&submission)).unwrap();
        let orders = read_submission(Path::new("file"), only_text(&submission), &rules).unwrap();
        assert_eq!((orders.len(), orders[0].violations(&rules)), (1, vec![]));
        let mut winners = std::collections::BTreeSet::new();
        for _ in 0..200 {
            let highest = rng.random_range(0.0..300.0);
            let prices: Vec<f64> = (0..horizon.periods()).map(|_| rng.random_range(-50.0..highest)).collect();
            let accepted = offer.clear(&rules, &prices);
            assert_eq!(auction(&json, &prices), accepted);
            assert_eq!(orders[0].clear(&rules, &prices), accepted);
            winners.insert(offer.accepted_block(&rules, &prices));
        }
        assert!(winners.len() > 5 && winners.contains(&None), "{winners:?}");
    }
}

#[test]
fn a_block_that_buys_and_sells_is_a_breach_in_a_nord_pool_file() {
    let text = r#"{ "auctionId": "A", "portfolio": "P", "areaCode": "FI", "blocks": [{ "name": "b", "price": 5,
        "minimumAcceptanceRatio": 1, "periods": [{ "contractId": "A-01", "volume": 1 }, { "contractId": "A-02", "volume": -1 }] }] }"#;
    let orders = read_submission(Path::new("file"), text, &named("nordpool")).unwrap();
    assert_eq!(orders[0].violations(&named("nordpool"))[0].cause, "one block both buys and sells");
}

#[test]
fn a_repeated_contract_or_a_ratio_in_per_cent_is_refused() {
    for (ratio, second, expected) in [(1, "A-01", "has contract A-01 twice"), (100, "A-02", "not a percentage")] {
        let periods = ["A-01", second].map(|id| json!({ "contractId": id, "volume": 1 }));
        let block = json!({ "name": "b", "price": 5, "minimumAcceptanceRatio": ratio, "periods": periods });
        let order = json!({ "auctionId": "A", "portfolio": "P", "areaCode": "FI", "blocks": [block] });
        let faults = read_submission(Path::new("file"), &order.to_string(), &named("nordpool")).unwrap_err();
        assert!(faults.to_string().contains(expected), "{faults}");
    }
}
