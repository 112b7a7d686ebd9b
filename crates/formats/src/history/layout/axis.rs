//! A header that spreads time over its columns: the periods of a day, or days. They may come in several blocks.

use std::collections::{HashMap, HashSet};

use super::lines::{Line, line};
use crate::grid::Grid;
use crate::history::names::{is_bookkeeping, is_hour_name, is_price_name, is_quantity_name};
use crate::number::is_number;
use crate::time::mention::{days_in, parse_yearless};
use crate::time::parse::{clock, is_date, is_day, is_packed_date, parse_stamp, slot, split_slot};
use crate::time::stamp::{DAY_MINUTES, Stamp};
use crate::words::Words;

/// The hours of the shortest day.
const FEWEST_PERIODS: usize = 23;
/// The rows below a header that are looked at.
const BELOW: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spread {
    Periods,
    Days,
    /// The numbers 1 to 28 or more, whose month stands elsewhere.
    DaysOfMonth,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Axis {
    pub(super) spread: Spread,
    pub(super) blocks: Vec<Block>,
    /// Whether the row above, or the row below, belongs to the header.
    pub(super) uses_row_above: bool,
    pub(super) uses_row_below: bool,
}

/// The columns of one series. Each has a key, which is its period or day as written.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Block {
    /// Empty if the file gives none.
    pub(super) name: String,
    pub(super) columns: Vec<(usize, String)>,
}

struct Key<'a> {
    column: usize,
    name: String,
    text: &'a str,
}

impl Axis {
    /// The axis that a row is, if any. One date alone heads a column only where the row stands apart from any table.
    pub(super) fn at(grid: &Grid, row: usize, stands_apart: bool) -> Option<Self> {
        if row + 1 == grid.len() {
            return None;
        }
        Self::of_days(grid, row, stands_apart).or_else(|| Self::of_periods(grid, row))
    }

    fn of_periods(grid: &Grid, row: usize) -> Option<Self> {
        if grid.width(row) < 3 || grid.row(row).skip(1).any(is_date) {
            return None;
        }
        let mut seen = HashSet::new();
        let key = |(column, cell)| {
            let cell = first_use(cell, &seen);
            seen.insert(cell);
            let (name, text) = slot(cell).map(|_| ("", cell)).or_else(|| split_slot(cell))?;
            Some(Key { column, name: name.into(), text })
        };
        let mut keys: Vec<Key<'_>> = grid.row(row).enumerate().filter_map(key).collect();
        let length = |key: &Key<'_>| clock(key.text).and_then(|range| range.length).unwrap_or(0);
        if keys.iter().filter(|key| length(key) <= 60).count() >= FEWEST_PERIODS {
            // Beside hours, longer ranges are their means.
            keys.retain(|key| length(key) <= 60);
        } else if keys.iter().map(length).sum::<i32>() < DAY_MINUTES {
            return None;
        }
        // `Node 1` to `Node 24` are no hours, unless other columns are.
        let is_sure = |key: &Key<'_>| {
            let name = Words::new(&key.name);
            key.name.is_empty() || !is_number(key.text) || is_price_name(&name) || is_quantity_name(&name)
        };
        if keys.iter().filter(|key| is_sure(key)).count() < FEWEST_PERIODS {
            keys.retain(is_sure);
        }
        name_by_letters(&mut keys);
        let mut axis = Self::from_keys(grid, row, Spread::Periods, keys)?;
        axis.blocks.retain(covers_a_day);
        let first = axis.blocks.iter().map(|block| block.columns[0].0).min()?;
        let is_data = is_date(grid.cell(row, 0)) && is_date(grid.cell(row + 1, 0));
        (!is_data && !has_periods_below(grid, row, first, Spread::Periods)).then_some(axis)
    }

    fn of_days(grid: &Grid, row: usize, stands_apart: bool) -> Option<Self> {
        let is_key = |cell: &str| {
            is_day(cell)
                || is_packed_date(cell)
                || parse_yearless(cell).is_some_and(|day| day.rest.is_empty())
                || split_day(cell).is_some()
        };
        let first = 1 + grid.row(row).skip(1).take(8).position(|cell| is_key(cell) || cell == "1" || cell == "01")?;
        let counts_days = || (1..=28).all(|day| grid.cell(row, first + day - 1).parse() == Ok(day));
        let spread =
            if is_key(grid.cell(row, first)) { Spread::Days } else { counts_days().then_some(Spread::DaysOfMonth)? };
        let is_key = |cell: &str| {
            if spread == Spread::Days { is_key(cell) } else { cell.parse().is_ok_and(|day: u8| day <= 31) }
        };
        if grid.row(row).any(|cell| !is_key(cell) && slot(cell).is_some() || !is_key(cell) && is_number(cell)) {
            return None;
        }
        let keys = grid.row(row).enumerate().skip(first).filter(|(_, cell)| is_key(cell));
        let keys: Vec<Key<'_>> = keys
            .map(|(column, cell)| {
                let (name, text) = split_day(cell).unwrap_or((String::new(), cell));
                Key { column, name, text }
            })
            .collect();
        if keys.iter().all(|key| key.text == keys[0].text && !key.name.is_empty()) {
            return None;
        }
        let is_lone_column =
            || stands_apart && grid.width(row + 1) == first + 1 && line(grid, row + 1) == Line::Figures;
        let has_dates_below = below(grid, row).take(3).any(|below| is_date(grid.cell(below, first)));
        if keys.len() == 1 && !is_lone_column() || has_dates_below || !has_periods_below(grid, row, first, spread) {
            return None;
        }
        Self::from_keys(grid, row, spread, keys)
    }

    /// Sorts the keys into blocks, by the names beside, below and above them and by where they start again.
    fn from_keys(grid: &Grid, row: usize, spread: Spread, mut keys: Vec<Key<'_>>) -> Option<Self> {
        let span = keys.first()?.column..keys.last()?.column + 1;
        let is_text = |row: usize| line(grid, row) == Line::Text;
        let filled_in = |row: usize| span.clone().filter(|&column| !grid.cell(row, column).is_empty()).count();
        let uses_row_below = is_text(row + 1) && 2 * filled_in(row + 1) > keys.len();
        if uses_row_below {
            // A key may stand over several columns, such as a price and a volume.
            let spread_out = |key: &Key<'_>| {
                let is_under =
                    |&column: &usize| grid.cell(row, column).is_empty() && !grid.cell(row + 1, column).is_empty();
                1 + (key.column + 1..).take_while(is_under).count()
            };
            let columns =
                keys.iter().flat_map(|key| (key.column..key.column + spread_out(key)).map(move |column| (key, column)));
            let named = columns.map(|(key, column)| Key {
                column,
                name: joined(&key.name, grid.cell(row + 1, column)),
                ..*key
            });
            keys = named.collect();
        }
        let mut blocks = blocks(&keys);
        let uses_row_above = row > 0 && is_text(row - 1) && name_from_above(grid, row - 1, &mut blocks);
        if spread == Spread::Periods && blocks.iter().any(|block| block.columns.len() >= FEWEST_PERIODS) {
            blocks.retain(|block| block.columns.len() >= FEWEST_PERIODS);
        }
        Some(Self { spread, blocks, uses_row_above, uses_row_below })
    }
}

/// The header that a cell repeats, where a data-frame library has told the two apart as `H1.1`, `H1_2` or `H1 (2)`.
fn first_use<'a>(cell: &'a str, earlier: &HashSet<&str>) -> &'a str {
    let is_copy = |&(at, _): &(usize, &str)| {
        let suffix = cell[at..].replace("duplicated", "");
        earlier.contains(&cell[..at])
            && !suffix.contains(|c: char| c.is_alphabetic() || c == ':')
            && slot(&cell[..at]).is_some()
    };
    // Two decimals make a price, however much it is like the one before it.
    let is_price = is_number(cell) && cell.rsplit_once('.').is_none_or(|(_, decimals)| decimals.len() > 1);
    cell.match_indices(['.', '_', ' ']).find(is_copy).filter(|_| !is_price).map_or(cell, |(at, _)| &cell[..at])
}

/// `P1` to `P24` and `Q1` to `Q24` are two blocks, although each could be a day's periods by itself.
fn name_by_letters(keys: &mut [Key<'_>]) {
    let letters =
        |key: &Key<'_>| key.text.split(|c: char| c.is_ascii_digit()).next().unwrap_or_default().trim().to_owned();
    let mut counts: HashMap<String, usize> = HashMap::new();
    keys.iter().filter(|key| key.name.is_empty()).for_each(|key| *counts.entry(letters(key)).or_default() += 1);
    if counts.values().filter(|&&count| count >= FEWEST_PERIODS).count() > 1 {
        for key in keys.iter_mut().filter(|key| key.name.is_empty()) {
            key.name = letters(key);
            key.text = key.text[key.name.len()..].trim();
        }
    }
}

fn below(grid: &Grid, row: usize) -> impl Iterator<Item = usize> + Clone {
    (row + 1..grid.len()).take(BELOW)
}

/// The name and the day in a header such as `Price 16.07.2024`.
fn split_day(cell: &str) -> Option<(String, &str)> {
    let has_both = cell.contains(|c: char| c.is_ascii_digit()) && cell.contains(char::is_alphabetic) && !is_date(cell);
    let [date] = &has_both.then(|| days_in(cell))?[..] else { return None };
    let name = joined(cell[..date.place.start].trim_end_matches([' ', '_', '-']), cell[date.place.end..].trim());
    Some((name, &cell[date.place.clone()])).filter(|(_, day)| is_day(day) || is_packed_date(day))
}

fn joined(first: &str, second: &str) -> String {
    format!("{first} {second}").trim().into()
}

/// Keys that most occur twice are two blocks. One hour alone that does is the one that the clocks repeat.
fn blocks(keys: &[Key<'_>]) -> Vec<Block> {
    let mut totals: HashMap<(&str, &str), usize> = HashMap::new();
    keys.iter().for_each(|key| *totals.entry((&key.name, key.text)).or_default() += 1);
    let mut copies: HashMap<&str, usize> = HashMap::new();
    // The first key of a name is never the repeated hour.
    for key in keys {
        copies.entry(&key.name).or_insert(totals[&(&*key.name, key.text)]);
    }
    let (mut seen, mut places, mut blocks) = (HashMap::new(), HashMap::new(), Vec::<Block>::new());
    for key in keys {
        let earlier: &mut usize = seen.entry((&key.name, key.text)).or_default();
        let copy = *earlier / totals[&(&*key.name, key.text)].div_ceil(copies[&*key.name]);
        *earlier += 1;
        let place = *places.entry((&key.name, copy)).or_insert_with(|| {
            blocks.push(Block { name: key.name.clone(), columns: Vec::new() });
            blocks.len() - 1
        });
        blocks[place].columns.push((key.column, key.text.into()));
    }
    blocks
}

/// Gives each block the name that stands over it, if each has one of its own. A lone name is a title like any other.
fn name_from_above(grid: &Grid, row: usize, blocks: &mut [Block]) -> bool {
    let over = |block: &Block| {
        let own = block.columns.iter().map(|&(column, _)| grid.cell(row, column));
        // It may also start over the columns of dates and labels to the left.
        let before = (0..block.columns[0].0).rev().map(|column| grid.cell(row, column));
        own.chain(before).find(|cell| !cell.is_empty() && !cell.starts_with("Unnamed")).unwrap_or_default()
    };
    let names: Vec<String> = blocks.iter().map(|block| joined(over(block), &block.name)).collect();
    let distinct = |names: &mut dyn Iterator<Item = &String>| names.collect::<HashSet<_>>().len();
    let tells_apart = distinct(&mut names.iter()) > distinct(&mut blocks.iter().map(|block| &block.name));
    if tells_apart {
        blocks.iter_mut().zip(names).for_each(|(block, name)| block.name = name);
    }
    tells_apart
}

/// Whether a block has a day's periods: ranges that add up to it, or 23 or more, which if numbers have no hole.
fn covers_a_day(block: &Block) -> bool {
    let slots: Vec<Stamp> = block.columns.iter().filter_map(|(_, key)| slot(key)).collect();
    let mut numbers: Vec<i32> = slots.iter().filter_map(|slot| slot.number).collect();
    numbers.sort_unstable();
    numbers.dedup();
    // The hour that the clocks skip may be left out.
    let span = numbers.last().map_or(0, |last| last - numbers[0]) as usize;
    let is_counted = numbers.is_empty() || numbers[0] <= 1 && span + 1 >= FEWEST_PERIODS && span <= numbers.len();
    slots.len() >= FEWEST_PERIODS && is_counted
        || slots.iter().filter_map(|slot| slot.length).sum::<i32>() == DAY_MINUTES
}

/// Whether a column before `first` runs through the periods of a day.
fn has_periods_below(grid: &Grid, row: usize, first: usize, spread: Spread) -> bool {
    (0..first).any(|column| {
        let name = Words::new(grid.cell(row, column));
        let period = |below: usize| {
            let cell = grid.cell(below, column);
            let stamp = slot(cell).or_else(|| parse_stamp(cell)).or_else(|| clock(split_slot(cell)?.1))?;
            Some((stamp.minute.or(stamp.number)?, is_number(cell)))
        };
        let periods: HashSet<(i32, bool)> = below(grid, row).filter_map(period).collect();
        // Bare numbers may as well be days or nodes, unless days head the columns.
        let is_sure = periods.iter().any(|period| !period.1) || is_hour_name(&name) || spread == Spread::Days;
        periods.len() >= 3 && is_sure && !is_bookkeeping(&name)
    })
}
