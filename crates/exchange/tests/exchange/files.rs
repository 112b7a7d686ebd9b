use offerstack_exchange::{Direction, Process, read_submission};
use serde_json::{Value, json};

use crate::*;

pub(crate) const REGULATION: Service = Service::Reserve(Process::Automatic, Direction::Up);

/// A short, an ordinary and a long day of each layout: the rules, horizon, product and lowest quantity.
pub(crate) fn cases() -> Vec<(Rules, Horizon, Service, f64)> {
    let mut cases = Vec::new();
    for (europe, texas) in [("2026-03-29", "2026-03-08"), ("2026-06-01", "2026-06-01"), ("2026-10-25", "2026-11-01")] {
        let energy_only = read_rules("{ name = \"ercot\", settlement_point = \"HB_NORTH\", min_bid_mw = 0 }").unwrap();
        cases.push((named("ercot"), day("America/Chicago", texas, 60), Service::Energy, -90.0));
        cases.push((energy_only, day("America/Chicago", texas, 60), Service::Energy, 0.0));
        for horizon in [15, 60].map(|minutes| day("Europe/Oslo", europe, minutes)) {
            cases.push((named("nordpool"), horizon, Service::Energy, -90.0));
        }
        let (hours, containment) =
            (day("Europe/Oslo", europe, 60), Service::Reserve(Process::Containment, Direction::Up));
        cases.push((named("reserve_bid").for_offers_of(containment), hours.clone(), containment, 5.0));
        cases.push((read_rules("{ floor = 0, volume_tick_mw = 1 }").unwrap(), hours, REGULATION, 0.0));
        for service in [REGULATION, Service::Reserve(Process::Automatic, Direction::Down)] {
            cases.push((named("ercot").for_offers_of(service), day("America/Chicago", texas, 60), service, 5.0));
        }
    }
    cases
}

#[test]
fn a_file_read_back_clears_the_same_at_every_price() {
    for (seed, (rules, horizon, product, lowest_mw)) in (0..).zip(cases()) {
        let offer = random_offer(&rules, &horizon, lowest_mw, seed);
        let submission = submit(&offer, &rules, &horizon, product);
        assert_eq!(submission, submit(&offer, &rules, &horizon, product));
        let orders = read_submission(Path::new("file"), only_text(&submission), &rules).unwrap();
        assert_eq!((orders.len(), orders[0].violations(&rules)), (1, vec![]), "{}", rules.name);
        // Both are linear between these prices, so agreeing on them is agreeing everywhere.
        let Form::Stacks(stacks) = &offer.form else { unreachable!() };
        for (step, ticks) in (0..12).flat_map(|step| [-1.5, -1.0, -0.5, 0.0, 0.5, 1e5].map(|ticks| (step, ticks))) {
            let price = |stack: &Stack| stack.steps()[step % stack.steps().len()].0 + ticks * rules.price_tick;
            let prices: Vec<f64> = stacks.iter().map(price).collect();
            for (read, offered) in orders[0].clear(&rules, &prices).iter().zip(offer.clear(&rules, &prices)) {
                assert!((read - offered).abs() < 1e-6, "{}: {read} against {offered}", rules.name);
            }
        }
    }
}

#[test]
fn nord_pool_sells_with_a_minus_from_floor_to_cap() {
    let rules = read_rules("{ name = \"nordpool\", portfolio = \"PF\", area = \"NO2\" }").unwrap();
    let horizon = day("Europe/Oslo", "2026-10-25", 15);
    let submission = submit(&fifty_from_thirty(&horizon, -600.0), &rules, &horizon, Service::Energy);
    let order: Value = serde_json::from_str(only_text(&submission)).unwrap();
    let points = [(-600.0, 0.0), (29.99, 0.0), (30.0, -50.0), (4000.0, -50.0)];
    let points = points.map(|(price, volume)| json!({ "price": price, "volume": volume }));
    assert_eq!(submission.files[0].0, "nordpool-curveorders.day_ahead.2026-10-25.json");
    assert_eq!([&order["auctionId"], &order["portfolio"], &order["areaCode"]], ["NOR_QH_DA_1-20261024", "PF", "NO2"]);
    assert_eq!(order["curves"][99], json!({ "contractId": "NOR_QH_DA_1-20261025-100_QH", "curvePoints": points }));
    assert!(!submission.notes.concat().contains("placeholder"));
}

#[test]
fn a_saved_auction_gives_the_contract_ids_by_their_times() {
    let quarters = day("Europe/Oslo", "2026-03-29", 15);
    let contracts = |area: &str| {
        let contract = |q| json!({ "id": format!("{area}/{q}"), "deliveryStart": quarters.start(q), "deliveryEnd": quarters.start(q + 1) });
        json!({ "areaCode": area, "contracts": (0..92).rev().map(contract).collect::<Vec<_>>() })
    };
    let currencies = json!([{ "currencyCode": "EUR", "minPrice": -600, "maxPrice": 4000 }]);
    let response = json!({ "id": "A-1", "currencies": currencies, "contracts": [contracts("FI"), contracts("SE3")] });
    let file = tempfile::NamedTempFile::new().unwrap();
    let utf16: Vec<u8> = format!("\u{feff}{response}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(&file, utf16).unwrap();
    let write = |extra: &str, date, currency| {
        let rules =
            read_rules(&format!("{{ name = 'nordpool', area = 'FI', auction = '{}'{extra} }}", file.path().display()));
        let horizon = day("Europe/Oslo", date, 60);
        submission_files(&fifty_from_thirty(&horizon, -600.0), &rules.unwrap(), &horizon, Service::Energy, currency)
    };

    let order: Value = serde_json::from_str(only_text(&write("", "2026-03-29", "EUR").unwrap())).unwrap();
    let ids: Vec<&str> =
        order["curves"].as_array().unwrap().iter().map(|c| c["contractId"].as_str().unwrap()).collect();
    assert_eq!(ids, (0..92).map(|q| format!("FI/{q}")).collect::<Vec<_>>());
    assert_eq!(order["auctionId"], "A-1");
    assert!(write("", "2026-03-30", "EUR").unwrap_err().to_string().contains("no auction has contracts"));
    assert!(write(", cap = 5000", "2026-03-29", "EUR").unwrap_err().to_string().contains("cap = 4000"));
    assert!(write("", "2026-03-29", "NOK").unwrap_err().to_string().contains("no prices in the case's `currency`"));
}

#[test]
fn ercot_tells_the_repeated_hour_by_its_offset() {
    let horizon = day("America/Chicago", "2026-11-01", 60);
    let submission = submit(&fifty_from_thirty(&horizon, -250.0), &named("ercot"), &horizon, Service::Energy);
    let text: String = only_text(&submission).split_whitespace().collect();
    assert!(
        text.contains("<startTime>2026-11-01T01:00:00-05:00</startTime><endTime>2026-11-01T01:00:00-06:00</endTime>")
    );
    assert_eq!(text.matches("<xvalue>50</xvalue><y1value>30</y1value>").count(), 25);
    assert!(submission.notes.iter().any(|note| note.contains("placeholders") && note.contains("`resource`")));
}

#[test]
fn each_of_the_exchanges_days_gets_a_file() {
    let horizon = day("Europe/Helsinki", "2026-06-02", 60);
    let submission = submit(&fifty_from_thirty(&horizon, -600.0), &named("nordpool"), &horizon, Service::Energy);
    let texts: Vec<_> = submission.files.iter().map(|file| String::from_utf8_lossy(&file.1)).collect();
    assert_eq!(texts.iter().map(|text| text.matches("contractId").count()).collect::<Vec<_>>(), [1, 23]);
    assert!(texts[0].contains("-20260601-24") && submission.notes[0].contains("parts of delivery days"));

    let undated = Horizon::undated(24, 60).unwrap();
    let submission = submit(&fifty_from_thirty(&undated, -600.0), &named("nordpool"), &undated, Service::Energy);
    assert!(submission.files.is_empty() && submission.notes[0].contains("no dates"));
}

/// The document's id, then its bids'.
fn reserve_ids(resource: &str, price: f64) -> Vec<String> {
    let rules = read_rules(&format!("{{ name = 'reserve_bid', resource = '{resource}' }}")).unwrap();
    let offer = stacks_offer(vec![Stack::new(vec![(0.0, 1.0), (price, 5.0)]); 24]);
    let submission = submit(&offer, &rules, &day("Europe/Oslo", "2026-06-01", 60), REGULATION);
    only_text(&submission).split("<mRID>").skip(1).map(|rest| rest[..36].into()).collect()
}

#[test]
fn reserve_bids_keep_their_ids_at_a_new_price_and_share_none_with_another_resource() {
    let (first, repriced, other) = (reserve_ids("A", 30.0), reserve_ids("A", 31.0), reserve_ids("B", 30.0));
    assert_ne!(first[0], repriced[0]);
    assert_eq!(first[1..], repriced[1..]);
    assert_eq!(first.iter().chain(&other).collect::<std::collections::BTreeSet<_>>().len(), 2 * (1 + 48));
}

#[test]
fn a_reserve_document_claims_no_hourly_contract_or_currency_that_it_lacks() {
    let containment = Service::Reserve(Process::Containment, Direction::Both);
    for (minutes, currency, has_both) in [(60, "EUR", true), (15, "€", false)] {
        let horizon = day("Europe/Oslo", "2026-06-01", minutes);
        let offer = fifty_from_thirty(&horizon, 0.0);
        let rules = read_rules("{ name = 'reserve_bid', period_minutes = [15, 60] }").unwrap();
        let submission = submission_files(&offer, &rules, &horizon, containment, currency).unwrap();
        assert_eq!([">A13<", "currency_Unit"].map(|part| only_text(&submission).contains(part)), [has_both; 2]);
        assert_eq!(submission.notes.concat().contains("names no currency"), !has_both);
    }
}

#[test]
fn breaches_are_found_in_edited_files() {
    for (name, zone, from, to, rule) in [
        ("nordpool", "Europe/Oslo", "-50.0", "50.0", "rising_quantity"),
        ("nordpool", "Europe/Oslo", "4000.0", "3000", "spans_limits"),
        ("nordpool", "Europe/Oslo", "29.99", "30", "rising_price"),
        ("nordpool", "Europe/Oslo", "20260601-02", "20260601-01", "periods"),
        ("ercot", "America/Chicago", ">30<", ">99999<", "cap"),
        ("ercot", "America/Chicago", ">50<", ">1.234<", "volume_tick_mw"),
        ("ercot", "America/Chicago", ">50<", ">0<", "three_in_a_row"),
        ("ercot", "America/Chicago", ">50<", ">0.5<", "min_bid_mw"),
        ("reserve_bid", "Europe/Oslo", ">30<", ">-1<", "floor"),
        ("reserve_bid", "Europe/Oslo", ">50<", ">-50<", "rising_quantity"),
    ] {
        let (rules, horizon) = (named(name), day(zone, "2026-06-01", 60));
        let product = if name == "reserve_bid" { REGULATION } else { Service::Energy };
        let submission = submit(&fifty_from_thirty(&horizon, rules.floor), &rules, &horizon, product);
        let orders = read_submission(Path::new("file"), &only_text(&submission).replacen(from, to, 1), &rules);
        assert_eq!(orders.unwrap()[0].violations(&rules)[0].rule, rule, "{name}: {from} to {to}");
    }
}

#[test]
fn a_damaged_file_is_read_or_refused_without_a_panic() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    let mut refused = 0;
    for (rules, horizon, product, _) in cases().into_iter().filter(|case| case.1.periods() == 23) {
        let submission = submit(&fifty_from_thirty(&horizon, rules.floor), &rules, &horizon, product);
        let text = only_text(&submission);
        let digits: Vec<usize> = text.match_indices(|c: char| c.is_ascii_digit()).map(|found| found.0).collect();
        for _ in 0..100 {
            let at = digits[rng.random_range(0..digits.len())];
            let edit = ["", "0", "-", "99999999999999999999", "e308", "<"][rng.random_range(0..6)];
            match read_submission(Path::new("file"), &format!("{}{edit}{}", &text[..at], &text[at + 1..]), &rules) {
                Ok(orders) => orders.iter().for_each(|order| drop(order.violations(&rules))),
                Err(faults) => refused += usize::from(faults.to_string().starts_with("file:")),
            }
        }
    }
    assert!(refused > 100, "{refused}");
}
