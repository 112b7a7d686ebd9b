//! The bids of a whole market, from a plain table or from OMIE's files.

mod omie_curve;
mod omie_orders;
mod table;

use std::path::PathBuf;

use jiff::civil::Date;
use offerstack_input::{Fault, Faults};

use crate::history::find_data_files;
use crate::words::Words;

/// One step of somebody's offer to sell or to buy.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MarketBid {
    /// The period, from 0; `None` for every period.
    pub period: Option<usize>,
    /// The unit, if the file names it.
    pub unit: String,
    /// Whether it sells.
    pub sells: bool,
    /// The limit price per MWh.
    pub price: f64,
    /// Its size, above 0.
    pub mw: f64,
    /// Its place among the day's [`Condition`]s, if it has one.
    pub condition: Option<usize>,
}

impl MarketBid {
    /// Whether it is this unit's, whatever the letter case and however accents are stored.
    pub fn is_of(&self, unit: &str) -> bool {
        let is_plain = self.unit.is_ascii() && unit.is_ascii();
        self.unit.eq_ignore_ascii_case(unit)
            || (!is_plain && Words::new(&self.unit).joined() == Words::new(unit).joined())
    }
}

/// What ties the bids of one order to sell across the day.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Condition {
    /// What the order must earn beyond its limit prices, or be withdrawn.
    pub fixed_income: f64,
    /// Whether it is all or nothing.
    pub is_block: bool,
    /// Of the orders that share this number, one at most is accepted.
    pub exclusive_group: Option<usize>,
}

/// The bids of one auction.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BidDay {
    /// The day or scenario as the file names it, or else the file's name.
    pub id: String,
    /// The bids as they were made.
    pub offered: Vec<MarketBid>,
    /// What the auction matched, if the file says.
    pub matched: Vec<MarketBid>,
    /// The conditions that some of the bids carry.
    pub conditions: Vec<Condition>,
}

impl BidDay {
    /// The delivery day, if the id is one.
    pub fn date(&self) -> Option<Date> {
        self.id.parse().ok()
    }

    /// The last period that any bid names, counted from 1.
    pub fn periods(&self) -> Option<usize> {
        self.offered.iter().filter_map(|bid| bid.period).max().map(|last| last + 1)
    }
}

/// Some auctions' bids, and how they were read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Bids {
    /// The auctions, in the order of their first appearance.
    pub days: Vec<BidDay>,
    /// The files that were read.
    pub files: Vec<PathBuf>,
    /// What was converted or left out.
    pub notices: Vec<String>,
    /// The time zone of the days, if the layout tells.
    pub timezone: Option<&'static str>,
}

const IBERIA: &str = "Europe/Madrid";

/// Reads files, folders or patterns of bids. Each file is one of:
///
/// - a table `price,mw` with any of `side`, `period`, `unit` and `day` or `scenario`;
/// - OMIE's aggregate curves (`curva_pbc`), of which `zone` picks one when the market has split;
/// - OMIE's orders, a `CAB` and a `DET` file side by side. Naming either is enough.
pub fn read_bids(paths: &[PathBuf], zone: Option<&str>) -> Result<Bids, Faults> {
    let (files, notices) = find_data_files(paths)?;
    let mut bids = Bids { notices, ..Bids::default() };
    for file in files {
        if bids.files.contains(&file) {
            continue;
        }
        if let Some(pair) = omie_orders::pair(&file) {
            omie_orders::read(&pair, &mut bids)?;
            bids.files.extend(pair);
            continue;
        }
        match omie_curve::text_of(&file) {
            Some(text) => omie_curve::read(&file, &text, zone, &mut bids)?,
            None => table::read(&file, &mut bids)?,
        }
        bids.files.push(file);
    }
    bids.notices.dedup();
    Ok(bids)
}

impl Bids {
    /// Adds one file's days. A day may continue in another file, as long as no period comes twice.
    fn add(&mut self, file: &std::path::Path, days: Vec<BidDay>) -> Result<(), Fault> {
        if days.iter().all(|day| day.offered.is_empty()) {
            return Err(Fault::new("the file holds no bid", "check that it is the right file").in_file(file));
        }
        for day in days {
            let Some(known) = self.days.iter_mut().find(|known| known.id == day.id) else {
                self.days.push(day);
                continue;
            };
            let periods: std::collections::HashSet<_> = known.offered.iter().map(|bid| bid.period).collect();
            if !day.conditions.is_empty() || day.offered.iter().any(|bid| periods.contains(&bid.period)) {
                let cause = format!("an earlier file has bids for the same periods of {}", day.id);
                return Err(Fault::new(cause, "leave out one of the two, or join them in one table").in_file(file));
            }
            known.offered.extend(day.offered);
            known.matched.extend(day.matched);
        }
        Ok(())
    }
}

/// The day with this id, new if need be.
fn day_named<'a>(days: &'a mut Vec<BidDay>, id: &str) -> &'a mut BidDay {
    let position = days.iter().rposition(|day| day.id == id).unwrap_or_else(|| {
        days.push(BidDay { id: id.into(), ..BidDay::default() });
        days.len() - 1
    });
    &mut days[position]
}
