//! The names and codes that a submission file carries besides prices and quantities.

use std::collections::BTreeMap;
use std::path::PathBuf;

use jiff::Timestamp;
use offerstack_input::Table;

/// ERCOT's reserves, as the elements that hold their prices.
pub(crate) const ANCILLARY_SERVICES: [&str; 9] =
    ["REGUP", "REGDN", "RRSPF", "RRSFF", "RRSUF", "ECRS", "ONNS", "OFFNS", "OFFEC"];

/// Who submits, and where. Every value is optional: a file gets a visible placeholder for a missing one.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Details {
    pub(crate) portfolio: Option<String>,
    pub(crate) area: Option<String>,
    pub(crate) product: Option<String>,
    pub(crate) auction: Option<PathBuf>,
    pub(crate) resource: Option<String>,
    pub(crate) settlement_point: Option<String>,
    pub(crate) fip_percent: Option<f64>,
    pub(crate) fop_percent: Option<f64>,
    /// Of a hot, an intermediate and a cold start.
    pub(crate) startup_cost: Option<[f64; 3]>,
    pub(crate) minimum_energy_cost: Option<f64>,
    pub(crate) service: Option<&'static str>,
    pub(crate) buying_unit: Option<String>,
    pub(crate) buying_units: BTreeMap<String, String>,
    pub(crate) receiver_role: Option<String>,
    pub(crate) market_product: Option<String>,
    pub(crate) sender_eic: Option<String>,
    pub(crate) receiver_eic: Option<String>,
    pub(crate) area_eic: Option<String>,
    pub(crate) acquiring_eic: Option<String>,
    pub(crate) document_type: Option<String>,
    pub(crate) process_type: Option<String>,
    pub(crate) business_type: Option<String>,
    pub(crate) created: Option<Timestamp>,
    /// The exchange's name for each unit that offers on its own.
    pub(crate) units: BTreeMap<String, String>,
}

impl Details {
    pub(crate) fn read(table: Table<'_>) -> Self {
        let text = |key| table.text(key).optional();
        let eic = |key| table.parsed(key, "an EIC code of 16 capitals, digits or dashes", code(16)).optional();
        let listed = |key| table.parsed(key, "a code of three characters, such as \"A52\"", code(3)).optional();
        let percent =
            |key| table.number_where(key, "a number from 0 to 100", |value| (0.0..=100.0).contains(&value)).optional();
        let by_unit = |key| {
            let names = |units: Table<'_>| {
                units.keys().filter_map(|unit| Some((unit.to_owned(), units.text(unit).optional()?))).collect()
            };
            table.table(key).map(names).unwrap_or_default()
        };
        table.only_with("startup_cost", "minimum_energy_cost");
        table.only_with("minimum_energy_cost", "startup_cost");
        Self {
            portfolio: text("portfolio"),
            area: text("area"),
            product: text("product"),
            auction: table.path("auction").optional(),
            resource: text("resource"),
            settlement_point: text("settlement_point"),
            fip_percent: percent("fip_percent"),
            fop_percent: percent("fop_percent"),
            startup_cost: startup_cost(table),
            minimum_energy_cost: table.number("minimum_energy_cost").optional().map(in_cents),
            service: table.choice("service", &ANCILLARY_SERVICES.map(|name| (name, name))).optional(),
            buying_unit: text("buying_unit"),
            buying_units: by_unit("buying_units"),
            receiver_role: listed("receiver_role"),
            market_product: listed("market_product"),
            sender_eic: eic("sender_eic"),
            receiver_eic: eic("receiver_eic"),
            area_eic: eic("area_eic"),
            acquiring_eic: eic("acquiring_eic"),
            document_type: listed("document_type"),
            process_type: listed("process_type"),
            business_type: listed("business_type"),
            created: table
                .parsed("created", "a time such as 2026-03-01T09:30:00Z", |text| text.parse().ok())
                .optional(),
            units: by_unit("units"),
        }
    }
}

fn startup_cost(table: Table<'_>) -> Option<[f64; 3]> {
    match table.number_or_numbers("startup_cost").optional()?[..] {
        [any] if any >= 0.0 => Some([in_cents(any); 3]),
        [hot, intermediate, cold] if hot.min(intermediate).min(cold) >= 0.0 => {
            Some([hot, intermediate, cold].map(in_cents))
        }
        _ => {
            table.fault(
                "startup_cost",
                "`startup_cost` is not one cost or three",
                "give a number from 0 up, or [hot, intermediate, cold]",
            );
            None
        }
    }
}

/// ERCOT's schema takes two decimals.
fn in_cents(money: f64) -> f64 {
    (money * 100.0).round() / 100.0
}

fn code(length: usize) -> impl Fn(&str) -> Option<String> {
    move |text| {
        let allowed = |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '-';
        (text.len() == length && text.chars().all(allowed)).then(|| text.to_owned())
    }
}
