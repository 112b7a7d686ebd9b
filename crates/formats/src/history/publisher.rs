//! What publishers document but leave out of their files. Nothing else in the reader knows a publisher.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::source::DateOrder::{self, DayFirst, MonthFirst};
use crate::notices::Notices;
use crate::time::zone::IBERIA;
use crate::words::Words;

/// Names here are written as [`Words::joined`] gives them, and lists of them with spaces between.
#[derive(Clone, Copy, Debug)]
pub(super) struct Publisher {
    pub(super) name: &'static str,
    /// The file is this publisher's if each of these is part of a column's name, in one of the forms between bars...
    columns: &'static str,
    /// ...or one of these is a word of its title.
    title: &'static str,
    pub(super) timezone: Option<&'static str>,
    /// Only for a publisher that writes the year last: in the files of others, such dates are a spreadsheet's.
    pub(super) date_order: Option<DateOrder>,
    /// Times end their periods if these are no longer than this many minutes.
    pub(super) ends_periods_up_to: i32,
    /// The length of the periods that it numbers.
    pub(super) numbered_minutes: Option<i32>,
    /// How the names of the columns start that are the price, where the name alone does not say so.
    pub(super) price: &'static str,
    /// Whether a column is a price whatever its name, unless it states another unit.
    pub(super) gives_only_prices: bool,
    /// The unit of its prices.
    pub(super) unit: Option<&'static str>,
}

const UNKNOWN: Publisher = Publisher {
    name: "",
    columns: "",
    title: "",
    timezone: None,
    date_order: None,
    ends_periods_up_to: 0,
    numbered_minutes: None,
    price: "",
    gives_only_prices: false,
    unit: None,
};
const EUROPEAN: Publisher = Publisher { date_order: Some(DayFirst), ..UNKNOWN };
const AMERICAN: Publisher = Publisher { date_order: Some(MonthFirst), unit: Some("$/MWh"), ..UNKNOWN };
const AEMO: Publisher = Publisher {
    name: "AEMO",
    columns: "settlementdate|intervaldatetime region|rrp",
    timezone: Some("+10:00"),
    ends_periods_up_to: 30,
    price: "rrp",
    unit: Some("AUD/MWh"),
    ..UNKNOWN
};

const PUBLISHERS: [Publisher; 21] = [
    Publisher {
        name: "OMIE",
        title: "omie omel marginalpdbc marginalpdbcpt marginalpibc",
        timezone: Some(IBERIA),
        gives_only_prices: true,
        unit: Some("EUR/MWh"),
        ..EUROPEAN
    },
    Publisher {
        name: "Elexon",
        columns: "settlementdate settlementperiod",
        timezone: Some("Europe/London"),
        numbered_minutes: Some(30),
        unit: Some("GBP/MWh"),
        ..UNKNOWN
    },
    // Its dashboard writes dates day first, and its other files year first.
    Publisher { columns: "settlementdate spotprice|scheduleddemand", date_order: Some(DayFirst), ..AEMO },
    AEMO,
    Publisher { name: "ERCOT", columns: "deliverydate settlementpoint", timezone: Some("America/Chicago"), ..AMERICAN },
    Publisher {
        name: "NYISO",
        columns: "timestamp ptid lbmp",
        timezone: Some("America/New_York"),
        ends_periods_up_to: 15,
        price: "lbmp",
        ..AMERICAN
    },
    Publisher { name: "PJM", columns: "datetimebeginning", price: "totallmp", ..AMERICAN },
    Publisher { name: "CAISO", columns: "oprdt lmptype", price: "mw value prc", date_order: None, ..AMERICAN },
    Publisher {
        name: "AESO",
        columns: "datehe 30ravg|aildemand|poolprice",
        timezone: Some("America/Edmonton"),
        ..AMERICAN
    },
    Publisher {
        name: "ISO New England",
        columns: "hourending locationid",
        timezone: Some("America/New_York"),
        ..AMERICAN
    },
    Publisher { name: "SPP", columns: "gmtintervalend settlementlocation", ..AMERICAN },
    Publisher {
        name: "JEPX",
        columns: "受渡日|年月日 時刻コード",
        timezone: Some("Asia/Tokyo"),
        numbered_minutes: Some(30),
        ..UNKNOWN
    },
    Publisher {
        name: "IEX",
        columns: "timeblock mcp",
        timezone: Some("Asia/Kolkata"),
        numbered_minutes: Some(15),
        ..EUROPEAN
    },
    Publisher {
        name: "regelleistung.net",
        columns: "datefrom|deliverydate productname|typeofreserves",
        timezone: Some("Europe/Berlin"),
        ..UNKNOWN
    },
    Publisher { name: "MISO", title: "lmps", ..AMERICAN },
    Publisher { name: "Nord Pool", title: "elspot", timezone: Some("Europe/Brussels"), ..EUROPEAN },
    Publisher { name: "Energinet", columns: "pricearea hourdk", timezone: Some("Europe/Copenhagen"), ..UNKNOWN },
    Publisher { name: "EPEX SPOT", title: "epex", ..EUROPEAN },
    Publisher { name: "ENTSO-E", columns: "mtu", ..EUROPEAN },
    Publisher { name: "SMARD", columns: "datumvon datumbis", ..EUROPEAN },
    // The data sets of epftoolbox.
    Publisher { name: "", columns: "date forecast", price: "ot", ..UNKNOWN },
];

/// Labels that mark the rows to use among components of a price, superseded rows and what-if runs.
pub(super) const USUAL_ROWS: [(&str, &str); 4] =
    [("lmptype", "lmp"), ("value", "lmp"), ("rowiscurrent", "true"), ("intervention", "0")];

/// The columns of OMIE's daily files, which have no header. Portugal comes first.
pub(super) const OMIE_COLUMNS: [&str; 6] = ["year", "month", "day", "period", "PT", "ES"];

impl Publisher {
    pub(super) fn recognise(title: &str, names: &[Words]) -> Self {
        let title = Words::new(title);
        let all_names = names.iter().map(Words::joined).collect::<Vec<_>>().join(" ");
        let has_columns =
            |columns: &str| columns.split(' ').all(|forms| forms.split('|').any(|part| all_names.contains(part)));
        let by_title = PUBLISHERS.iter().find(|publisher| title.has_word(publisher.title));
        let by_columns = || PUBLISHERS.iter().find(|known| !known.columns.is_empty() && has_columns(known.columns));
        // Dates are written day first in every language that has these words for them.
        const WORDS: &str = "fecha datum dato data dia giorno hora hodina perioda godzina stunde heure uur tarih";
        let by_language = || if names.iter().any(|name| name.has_word(WORDS)) { &EUROPEAN } else { &UNKNOWN };
        *by_title.or_else(by_columns).unwrap_or_else(by_language)
    }

    pub(super) fn is_price(&self, name: &Words) -> bool {
        let starts = |start: &str| name.is(start) || start.len() > 2 && name.joined().starts_with(start);
        !self.price.is_empty() && self.price.split(' ').any(starts)
    }
}

pub(super) fn is_omie_daily(first_cell: &str) -> bool {
    first_cell.to_ascii_lowercase().starts_with("marginalp")
}

/// Leaves out what comes from a file that is replaced. OMIE corrects a day by publishing it again with the next
/// number as its extension.
pub(super) fn keep_latest_versions<T>(items: &mut Vec<T>, file_of: fn(&T) -> &Path, notices: &mut Notices) {
    let mut latest: HashMap<PathBuf, u32> = HashMap::new();
    for (day, version) in items.iter().filter_map(|item| omie_version(file_of(item))) {
        latest.entry(day).and_modify(|known| *known = version.max(*known)).or_insert(version);
    }
    items.retain(|item| {
        let is_replaced = omie_version(file_of(item)).is_some_and(|(day, version)| version < latest[&day]);
        if is_replaced {
            notices.tally("left out a file that a later version replaces", || file_of(item).display().to_string());
        }
        !is_replaced
    });
}

/// The path without its extension, and the version, of one of OMIE's daily files.
fn omie_version(file: &Path) -> Option<(PathBuf, u32)> {
    let version = file.extension()?.to_str()?.parse().ok()?;
    is_omie_daily(file.file_name()?.to_str()?).then(|| (file.with_extension(""), version))
}

/// The header of ENTSO-E's older export names the bidding zone in a column without cells.
pub(super) fn is_zone_heading(name: &Words) -> bool {
    name.has_word("bzn") && name.words().len() > 1
}
