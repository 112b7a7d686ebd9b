use offerstack_exchange::Block;

use crate::*;

fn broken(offer: &Offer, rules: &Rules, periods: usize, minutes: u32) -> Vec<&'static str> {
    offer.violations(rules, &Horizon::undated(periods, minutes).unwrap()).iter().map(|found| found.rule).collect()
}

#[test]
fn each_rule_of_a_stack_is_named() {
    let floor = (-600.0, 0.0);
    for (steps, rule) in [
        (vec![(-601.0, 0.0)], "floor"),
        (vec![floor, (4000.01, 1.0)], "cap"),
        (vec![(0.0, 1.0)], "floor_step"),
        (vec![floor, (1.005, 1.0)], "price_tick"),
        (vec![floor, (1.0, 1.05)], "volume_tick_mw"),
        (vec![floor, (1.0, f64::NAN)], "volume_tick_mw"),
        (vec![floor, (1.0, 1.0), (1.0, 2.0)], "rising_price"),
        (vec![floor, (1.0, 2.0), (2.0, 1.0)], "rising_quantity"),
        (vec![], "periods"),
    ] {
        assert_eq!(broken(&stacks_offer(vec![Stack::new(steps)]), &named("omie"), 1, 60), [rule]);
    }
    let sound = stacks_offer(vec![Stack::new(vec![floor])]);
    let hourly = read_rules("{ name = \"omie\", period_minutes = [60] }").unwrap();
    assert_eq!(broken(&sound, &hourly, 2, 30), ["period_minutes", "periods"]);
}

#[test]
fn each_rule_of_a_group_is_named() {
    let block = |name, price, mw: [f64; 2]| Block::new(name, price, mw.into());
    let nordpool = read_rules("{ name = \"nordpool\", max_blocks = 2 }").unwrap();
    let sale = [1.0, 1.0];
    for (blocks, rules, rule) in [
        (vec![block("a", 1.0, sale)], &named("ercot"), "blocks"),
        (vec![block("a", 1.0, [1.0, -2.0])], &named("omie"), "blocks"),
        (vec![block("a", 1.0, [1.0, -2.0])], &named("epex"), "blocks"),
        (vec![block("a", 1.0, sale), block("b", 1.0, sale), block("c", 1.0, sale)], &nordpool, "max_blocks"),
        (vec![block("a", 1.0, sale), block("a", 1.0, sale)], &nordpool, "block_name"),
        (vec![block("a", 1.0, [0.0, 0.0])], &nordpool, "empty_block"),
        (vec![block("a", 1.0, [0.0, 900.1])], &nordpool, "max_block_mw"),
        (vec![block("a", 4001.0, sale)], &nordpool, "cap"),
    ] {
        assert_eq!(broken(&Offer::new("day_ahead", None, Form::Blocks(blocks)), rules, 2, 60), [rule]);
    }
}

#[test]
fn an_offer_that_breaks_a_rule_gets_no_file() {
    let offer = stacks_offer(vec![Stack::new(vec![(-600.0, 0.05)]); 24]);
    let horizon = day("Europe/Oslo", "2026-06-01", 60);
    let faults = submission_files(&offer, &named("nordpool"), &horizon, Service::Energy, "EUR").unwrap_err();
    assert_eq!(faults.as_slice()[0].to_string(), "day_ahead, period 1: 0.05 MW is not a multiple of 0.1 MW; round it");
}
