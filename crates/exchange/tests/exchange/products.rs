//! What single products ask of a file: sizes, codes, ids and files that must be one. Each mistake is also made on
//! purpose in a sound file, and must be found there.

use offerstack_exchange::{Block, Direction::*, Process::*, read_submission};

use crate::*;

fn oslo(minutes: u32) -> Horizon {
    day("Europe/Oslo", "2026-11-10", minutes)
}

fn texas() -> Horizon {
    day("America/Chicago", "2026-11-10", 60)
}

fn write(
    market: &str,
    exchange: &str,
    horizon: &Horizon,
    service: Service,
    steps: &[(f64, f64)],
) -> Result<ExchangeFiles, Faults> {
    let offer = Offer::new(market, None, Form::Stacks(vec![Stack::new(steps.into()); horizon.periods()]));
    submission_files(&offer, &read_rules(exchange).unwrap(), horizon, service, "EUR")
}

fn values(text: &str, element: &str) -> Vec<String> {
    text.split(&format!("<{element}>")).skip(1).map(|rest| rest.split('<').next().unwrap().into()).collect()
}

/// The rules that a text breaks, each once.
fn broken(text: &str) -> Vec<&'static str> {
    let rules = Rules::of_layout(offerstack_exchange::layout_of(text));
    let orders = read_submission(Path::new("file"), text, &rules).unwrap();
    let mut broken: Vec<_> = orders.iter().flat_map(|order| order.violations(&rules)).map(|found| found.rule).collect();
    broken.sort_unstable();
    broken.dedup();
    broken
}

#[track_caller]
fn assert_found(sound: &str, mistakes: &[(&str, &str, &str)]) {
    assert_eq!(broken(sound), [""; 0]);
    for (from, to, rule) in mistakes {
        assert_eq!(broken(&sound.replace(from, to)), [*rule], "{from} to {to}");
    }
}

fn joined(first: ExchangeFiles, second: ExchangeFiles) -> ExchangeFiles {
    let mut all = first;
    all.join(second);
    all
}

fn both_restorations() -> ExchangeFiles {
    let one = |market, direction| {
        write(market, "'reserve_bid'", &oslo(60), Service::Reserve(Automatic, direction), &[(0.0, 5.0)])
    };
    joined(one("up", Up).unwrap(), one("down", Down).unwrap())
}

fn upward_at_ercot(steps: &[(f64, f64)]) -> [ExchangeFiles; 2] {
    let ecrs = "{ name = 'ercot', resource = 'R', service = 'ecrs' }";
    [("regup", "{ name = 'ercot', resource = 'R' }", Automatic), ("ecrs", ecrs, Manual)].map(
        |(market, exchange, process)| write(market, exchange, &texas(), Service::Reserve(process, Up), steps).unwrap(),
    )
}

fn battery_at_a_point() -> ExchangeFiles {
    let steps = [(-250.0, -10.0), (20.0, -4.0), (30.0, 0.0), (60.0, 10.0)];
    write("dam", "{ name = 'ercot', settlement_point = 'HB_NORTH' }", &texas(), Service::Energy, &steps).unwrap()
}

fn three_parts() -> ExchangeFiles {
    let exchange =
        "{ name = 'ercot', resource = 'R', startup_cost = [1000, 2000, 3000.456], minimum_energy_cost = 55 }";
    write("dam", exchange, &texas(), Service::Energy, &[(-250.0, 0.0), (50.0, 100.0)]).unwrap()
}

/// Files of the kinds that the tests of random offers do not write.
pub(crate) fn samples() -> Vec<(String, Vec<u8>)> {
    let [regulation, contingency] = upward_at_ercot(&[(0.0, 2.0), (4.5, 10.0)]);
    [both_restorations(), joined(regulation, contingency), battery_at_a_point(), three_parts()]
        .into_iter()
        .flat_map(|all| all.files)
        .collect()
}

#[test]
fn containment_bids_are_split_to_fingrids_sizes() {
    let normal = write("fcr", "'reserve_bid'", &oslo(60), Service::Reserve(Containment, Both), &[(0.0, 12.1)]).unwrap();
    assert_eq!(values(only_text(&normal), "quantity.quantity")[..4], ["4.1", "4", "4", "4.1"]);
    assert_found(only_text(&normal), &[(">4.1<", ">5.1<", "max_bid_mw")]);

    let disturbance = |mw| write("fcr", "'reserve_bid'", &oslo(60), Service::Reserve(Containment, Up), &[(0.0, mw)]);
    let files = disturbance(10.5).unwrap();
    assert_eq!(values(only_text(&files), "quantity.quantity")[..2], ["5.3", "5.2"]);
    assert_found(
        only_text(&files),
        &[(">5.3<", ">0.9<", "min_bid_mw"), (">Z02<", "><", "market_product"), ("PT60M", "PT15M", "period_minutes")],
    );
    assert!(disturbance(0.5).unwrap_err().to_string().contains("less than the 1 MW"));
}

#[test]
fn quarter_hours_become_hourly_bids_only_if_each_hour_is_steady() {
    let service = Service::Reserve(Containment, Both);
    let steady = write("fcr", "'reserve_bid'", &oslo(15), service, &[(0.0, 4.0)]).unwrap();
    assert_eq!(values(only_text(&steady), "resolution"), ["PT60M"; 24]);
    let stacks = (0..96).map(|quarter| Stack::new(vec![(0.0, f64::from(quarter % 2))])).collect();
    let refusal =
        submission_files(&stacks_offer(stacks), &named("reserve_bid"), &oslo(15), service, "EUR").unwrap_err();
    assert!(refusal.to_string().contains("the same throughout each hour"), "{refusal}");
}

#[test]
fn restoration_is_bid_each_way_in_whole_mw_in_one_document() {
    let both =
        write("afrr", "'reserve_bid'", &oslo(60), Service::Reserve(Automatic, Both), &[(0.0, 0.0), (10.01, 5.0)])
            .unwrap();
    assert_eq!(values(only_text(&both), "price.amount"), ["5.01"; 48]);
    for files in [both, both_restorations()] {
        let text = only_text(&files);
        assert_eq!(values(text, "flowDirection.direction"), [["A01"; 24], ["A02"; 24]].concat());
        assert_eq!(values(text, "mRID").iter().collect::<std::collections::HashSet<_>>().len(), 49);
        assert_found(
            text,
            &[
                ("direction>A02", "direction>A03", "direction"),
                (">5<", ">7.5<", "volume_tick_mw"),
                (">A34<", ">A04<", "receiver_role"),
                ("<minimum_Quantity.quantity>1</minimum_Quantity.quantity>", "", "minimum_quantity"),
            ],
        );
    }
    let service = Service::Reserve(Manual, Up);
    assert_eq!(named("reserve_bid").for_offers_of(service).volume_tick_mw, 1.0);
    assert_eq!(
        read_rules("{ name = 'reserve_bid', volume_tick_mw = 0.5 }").unwrap().for_offers_of(service).volume_tick_mw,
        0.5
    );
}

#[test]
fn upward_services_share_one_ancillary_offer_of_five_amounts_an_hour() {
    let [regulation, contingency] = upward_at_ercot(&[(0.0, 2.0), (4.5, 10.0)]);
    let all = joined(regulation, contingency);
    let text = only_text(&all);
    assert_eq!(
        (values(text, "ASPriceCurve").len(), &values(text, "xvalue")[..4]),
        (24, &["2", "8", "2", "8"].map(String::from)[..])
    );
    assert_eq!([&values(text, "REGUP")[1], &values(text, "ECRS")[1]], ["4.5"; 2]);
    assert_found(text, &[("<ECRS>0<", "<ECRS>-250<", "floor")]);
    let [regulation, contingency] = upward_at_ercot(&[(0.0, 2.0), (4.5, 10.0), (9.0, 11.0)]);
    let too_full = joined(regulation, contingency);
    assert!(too_full.files.is_empty() && too_full.notes.concat().contains("more than 5 steps"));
}

#[test]
fn a_settlement_point_buys_in_a_file_of_its_own() {
    let files = battery_at_a_point().files;
    let [sales, purchases] = [0, 1].map(|file| str::from_utf8(&files[file].1).unwrap());
    assert_eq!(values(purchases, "xvalue")[..5], ["0", "4", "4", "10", "0"]);
    assert_eq!(values(purchases, "y1value")[..4], ["30", "29.99", "20", "19.99"]);
    let rules = named("ercot");
    let cleared = |text, price| read_submission(Path::new("file"), text, &rules).unwrap()[0].clear(&rules, &[price])[0];
    assert_eq!(
        [-100.0, 25.0, 40.0, 70.0].map(|price| cleared(sales, price) + cleared(purchases, price)),
        [-10.0, -4.0, 0.0, 10.0]
    );
    assert_found(purchases, &[(">19.99<", ">21<", "rising_price")]);
    assert!(broken(&sales.replace("<xvalue>0<", "<xvalue>-1<")).contains(&"sign"));
}

#[test]
fn a_generator_leaves_out_its_idle_hours_and_is_told_when_it_commits_itself() {
    let stacks = (0..24).map(|hour| Stack::new(vec![(-250.0, [0.0, 0.5, 40.0][hour.min(2)])])).collect();
    let files = submit(&stacks_offer(stacks), &named("ercot"), &texas(), Service::Energy);
    assert_eq!(values(only_text(&files), "xvalue"), ["40"; 22]);
    assert!(["self-committed", "less than 1 MW"].iter().all(|part| files.notes.concat().contains(part)));
    assert!(
        read_submission(Path::new("file"), only_text(&files), &named("ercot")).unwrap()[0].notices()[0]
            .contains("self-committed")
    );

    let whole = three_parts();
    assert_eq!([&values(only_text(&whole), "cold")[0], &values(only_text(&whole), "cost")[0]], ["3000.46", "55"]);
    assert!(!whole.notes.concat().contains("self-committed"));
    assert_found(only_text(&whole), &[("MinimumEnergy>", "Other>", "three_parts")]);
}

#[test]
fn nord_pools_ids_follow_the_day_and_the_period_length() {
    for (date, minutes, id) in [
        ("2025-09-30", 60, "NOR_H_DA_1-20250930-02\""),
        ("2025-10-01", 60, "NOR_QH_DA_1-20251001-02_H\""),
        ("2025-10-01", 30, "NOR_QH_DA_1-20251001-48_HH\""),
    ] {
        let files =
            write("spot", "'nordpool'", &day("Europe/Oslo", date, minutes), Service::Energy, &[(-600.0, 5.0)]).unwrap();
        assert!(only_text(&files).contains(id) && broken(only_text(&files)).is_empty(), "{id}");
    }
    let hours = |exchange| write("spot", exchange, &oslo(60), Service::Energy, &[(-600.0, 5.0)]);
    let mistakes =
        [("_H\"", "\"", "contract_id"), ("NOR_QH", "NOR_H", "contract_id"), ("20261109", "20261110", "contract_id")];
    assert_found(only_text(&hours("'nordpool'").unwrap()), &mistakes);
    assert!(hours("{ name = 'nordpool', product = 'CWE_H_DA_1' }").unwrap_err().to_string().contains("CWE_QH_DA_1"));
}

#[test]
fn nord_pools_limits_in_euros_are_not_taken_for_kroner() {
    let write = |exchange, floor| {
        let offer = fifty_from_thirty(&oslo(60), floor);
        submission_files(&offer, &read_rules(exchange).unwrap(), &oslo(60), Service::Energy, "NOK")
    };
    assert!(write("'nordpool'", -600.0).unwrap_err().to_string().contains("limits in NOK"));
    assert!(only_text(&write("{ name = 'nordpool', floor = -7000, cap = 47000 }", -7000.0).unwrap()).contains("47000"));
}

#[test]
fn one_cycle_is_a_spread_pair_and_several_are_a_group_with_their_children() {
    let rules = named("nordpool");
    let cycle = |hour: usize| {
        let mw: Vec<f64> = (0..24)
            .map(|own| {
                if own == hour {
                    -10.0
                } else if own == 18 {
                    9.0
                } else {
                    0.0
                }
            })
            .collect();
        Block::costing(format!("from_{hour}"), 50.0, &mw, 1.0, &rules)
    };
    let write = |blocks| submit(&Offer::new("spot", None, Form::Blocks(blocks)), &rules, &oslo(60), Service::Energy);
    let pair = write(vec![cycle(3)]);
    assert!(pair.files[0].0.starts_with("nordpool-blockorders") && !only_text(&pair).contains("exclusiveGroup"));
    assert_found(only_text(&pair), &[("\"linkedTo\": \"from_3\",", "", "spread_pair")]);
    let prices = |peak: f64| (0..24).map(|hour| if hour == 18 { peak } else { 40.0 }).collect::<Vec<_>>();
    let order = read_submission(Path::new("file"), only_text(&pair), &rules).unwrap().remove(0);
    // It pays from (400 + 50) / 9 = 50.
    assert_eq!([49.9, 50.1].map(|peak| order.clear(&rules, &prices(peak))[18]), [0.0, 9.0]);

    let group = write(vec![cycle(3), cycle(4)]);
    assert_eq!(only_text(&group).matches("exclusiveGroup").count(), 4);
    assert!(group.notes.concat().contains("no source confirms"));
    let outside = ("\"from_3\",\n      \"exclusiveGroup\": \"offerstack\",", "\"from_3\",", "exclusive_group");
    assert_found(only_text(&group), &[outside]);
}

#[test]
fn storage_at_omie_sells_under_one_unit_and_buys_under_another() {
    let exchange = "{ name = 'omie', resource = 'MUEL', buying_unit = 'MUEB' }";
    let steps = [(-600.0, -10.0), (20.0, -4.0), (60.0, 5.0)];
    let files = write("spot", exchange, &oslo(60), Service::Energy, &steps).unwrap();
    let first_hour: Vec<&str> =
        only_text(&files).lines().filter(|line| line.contains("V,1,") || line.contains("C,1,")).collect();
    assert_eq!(first_hour, ["MUEL,V,1,1,60,5", "MUEB,C,1,1,59.99,4", "MUEB,C,1,2,19.99,6"]);
}
