//! Narrows a table down to one column of values and the rows of one series.

use std::collections::{HashMap, HashSet};

use offerstack_input::Fault;

use super::columns::Kind;
use super::frame::Frame;
use super::matching::{best_matches, find_column, mismatch, only_match};
use super::names::{
    is_coded_name, is_derived, is_forecast, is_place_name, is_price_name, is_status_name, is_unit_column,
};
use super::publisher::{USUAL_ROWS, is_zone_heading};
use super::source::HistorySource;
use crate::notices::Notices;
use crate::number::{is_missing, is_number};
use crate::time::stamp::Stamp;
use crate::words::{Words, listed, quoted};

/// The series that is meant.
pub(super) struct Selection<'a> {
    frame: &'a Frame,
    kinds: &'a [Kind],
    /// The columns of numbers that their names make out to be codes or counts, and that the time is not read from.
    other_numbers: Vec<usize>,
    pub(super) rows: Vec<(usize, Stamp)>,
    pub(super) column: usize,
    /// The columns by which rows were chosen, and the label kept in each.
    chosen: Vec<(usize, &'a str)>,
}

/// What `column` could name.
#[derive(Clone, Copy)]
enum Named {
    Column(usize),
    /// A label in a column. One that every row has chooses nothing.
    Label {
        column: usize,
        is_constant: bool,
    },
}

impl<'a> Selection<'a> {
    pub(super) fn make(
        frame: &'a Frame,
        kinds: &'a [Kind],
        time_columns: &[usize],
        rows: Vec<(usize, Stamp)>,
        source: &HistorySource,
        notices: &mut Notices,
    ) -> Result<Self, Fault> {
        let is_other = |column: &usize| {
            let mut cells = frame.sample(*column).filter(|cell| !is_missing(cell));
            !matches!(kinds[*column], Kind::Value | Kind::Empty)
                && !time_columns.contains(column)
                && cells.all(is_number)
        };
        let other_numbers = (0..kinds.len()).filter(is_other).collect();
        let mut selection = Self { frame, kinds, other_numbers, rows, column: 0, chosen: Vec::new() };
        for (name, wanted) in &source.filters {
            let column = find_column(frame, name)?;
            let labels = selection.labels(column);
            let what = format!("label in column {}", quoted(&frame.names[column]));
            selection.keep(column, labels[only_match(frame, wanted, &labels, &what)?]);
        }
        let named = source.column.as_deref().map(|wanted| selection.apply_name(wanted)).transpose()?.flatten();
        selection.column = named.map_or_else(|| selection.obvious_column(source, notices), Ok)?;
        selection.keep_usual_rows(notices);
        if !source.keeps_forecasts {
            selection.leave_out_forecasts(notices);
        }
        selection.keep_prices(notices);
        selection.check_one_series(source.column.is_some(), notices)?;
        Ok(selection)
    }

    /// The labels that were chosen, or else the place that the table names.
    pub(super) fn zone(&self) -> Option<String> {
        let mut labels: Vec<&str> = self.chosen.iter().map(|chosen| chosen.1).collect();
        let mut places = self.of(Kind::Label).filter(|&column| is_place_name(&self.frame.words[column]));
        if !places.any(|column| self.chosen.iter().any(|chosen| chosen.0 == column)) {
            let named = self.of(Kind::Label).filter(|&column| {
                is_place_name(&self.frame.words[column]) && !is_coded_name(&self.frame.words[column])
            });
            let place = named.filter_map(|column| self.first_label(column)).chain(self.zone_headings()).next();
            labels.splice(..0, place);
        }
        (!labels.is_empty()).then(|| labels.join(", "))
    }

    /// The labels that may hold the values' unit: those that were chosen, and those of unit and currency columns.
    pub(super) fn unit_labels(&self) -> Vec<&'a str> {
        let units = self.of(Kind::Label).filter(|&column| is_unit_column(&self.frame.words[column]));
        units.filter_map(|column| self.first_label(column)).chain(self.chosen.iter().map(|chosen| chosen.1)).collect()
    }

    fn of(&self, kind: Kind) -> impl Iterator<Item = usize> + use<'a> {
        let kinds = self.kinds;
        (0..kinds.len()).filter(move |&column| kinds[column] == kind)
    }

    fn zone_headings(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let frame = self.frame;
        self.of(Kind::Empty).filter(|&column| is_zone_heading(&frame.words[column])).map(|column| &*frame.names[column])
    }

    fn rows_with_values(&self) -> impl Iterator<Item = &(usize, Stamp)> {
        self.rows.iter().filter(|(row, _)| !is_missing(self.frame.cell(*row, self.column)))
    }

    fn first_label(&self, column: usize) -> Option<&'a str> {
        let frame = self.frame;
        self.rows_with_values().map(|(row, _)| frame.cell(*row, column)).find(|label| !label.is_empty())
    }

    fn labels(&self, column: usize) -> Vec<&'a str> {
        let frame = self.frame;
        distinct(self.rows.iter().map(|(row, _)| frame.cell(*row, column)))
    }

    fn keep(&mut self, column: usize, label: &'a str) {
        let (frame, wanted) = (self.frame, spelling(label));
        let mut verdicts = HashMap::new();
        self.rows.retain(|(row, _)| {
            let cell = frame.cell(*row, column);
            *verdicts.entry(cell).or_insert_with(|| spelling(cell) == wanted)
        });
        self.chosen.push((column, label));
    }

    /// Applies `column`: it names a column of values, which is returned, or a label whose rows are kept.
    fn apply_name(&mut self, wanted: &str) -> Result<Option<usize>, Fault> {
        let frame = self.frame;
        let columns = self.of(Kind::Value).chain(self.of(Kind::Empty)).chain(self.other_numbers.iter().copied());
        let (mut names, mut named): (Vec<&str>, Vec<Named>) =
            columns.map(|column| (frame.names[column].as_str(), Named::Column(column))).unzip();
        for column in self.of(Kind::Label) {
            let labels = self.labels(column);
            named.extend(labels.iter().map(|_| Named::Label { column, is_constant: labels.len() == 1 }));
            names.extend(labels);
        }
        let mut matches = best_matches(wanted, &names);
        let chooses = |&index: &usize| match named[index] {
            Named::Label { is_constant, .. } => !is_constant,
            Named::Column(column) => !self.other_numbers.contains(&column),
        };
        if matches.iter().any(chooses) {
            matches.retain(chooses);
        }
        let Some((&first, others)) = matches.split_first() else {
            return Err(mismatch(frame, wanted, &self.choices(), &[], "column of values or zone"));
        };
        // Labels that mark the same rows, such as a node's name and its code, are one choice.
        let is_same_choice = |&other: &usize| match (named[first], named[other]) {
            (Named::Label { column: a, .. }, Named::Label { column: b, .. }) => self
                .rows
                .iter()
                .all(|&(row, _)| (frame.cell(row, a) == names[first]) == (frame.cell(row, b) == names[other])),
            _ => false,
        };
        if !others.iter().all(is_same_choice) {
            return Err(mismatch(frame, wanted, &names, &matches, "column or zone"));
        }
        match named[first] {
            Named::Label { column, .. } => self.keep(column, names[first]),
            Named::Column(column) if is_zone_heading(&frame.words[column]) && self.kinds[column] == Kind::Empty => {}
            Named::Column(column) => return Ok(Some(column)),
        }
        Ok(None)
    }

    /// The names to offer for `column`: the columns of values, and the labels that tell series apart.
    fn choices(&self) -> Vec<&'a str> {
        let frame = self.frame;
        let splitting =
            self.of(Kind::Label).filter(|&column| is_place_name(&frame.words[column]) || self.overlaps(column));
        let columns = self.of(Kind::Value).map(|column| frame.names[column].as_str());
        distinct(columns.chain(splitting.flat_map(|column| self.labels(column))))
    }

    /// The only column of values, or the only one that is a price.
    fn obvious_column(&self, source: &HistorySource, notices: &mut Notices) -> Result<usize, Fault> {
        let frame = self.frame;
        let mut values: Vec<usize> = self.of(Kind::Value).collect();
        if values.is_empty() {
            values.extend(self.other_numbers.iter().filter(|&&column| self.kinds[column] != Kind::CalendarNumber));
        }
        let only = |test: &dyn Fn(&Words) -> bool| {
            let passed: Vec<usize> = values.iter().copied().filter(|&column| test(&frame.words[column])).collect();
            (passed.len() == 1).then(|| passed[0])
        };
        let price = only(&|name| frame.publisher.is_price(name)).or_else(|| only(&is_price_name));
        let price = price.or_else(|| only(&|name| is_price_name(name) && !is_derived(name)));
        let empty_price = self.of(Kind::Empty).find(|&column| is_price_name(&frame.words[column]));
        match (&values[..], price, empty_price) {
            // The price is missing, and some other number must not stand in for it.
            (_, None, Some(empty)) if !values.iter().any(|&column| is_price_name(&frame.words[column])) => Ok(empty),
            ([only], ..) => Ok(*only),
            (_, Some(price), _) => {
                let others = listed(values.iter().filter(|&&other| other != price).map(|&other| &frame.names[other]));
                notices.tell(format!("took column {} as the price, not {others}", quoted(&frame.names[price])));
                Ok(price)
            }
            ([], ..) => {
                let cause = format!("none of the columns {} holds values", listed(&frame.names));
                Err(frame.fault(cause, "give numbers without units or words in their cells"))
            }
            _ if frame.has_unnamed_blocks => {
                let cause = format!(
                    "the same headers come more than once, and nothing says what each block holds: {}",
                    listed(values.iter().map(|&c| &frame.names[c]))
                );
                Err(frame.fault(cause, "choose one with `column` (`--column`), or name them in a row above the header"))
            }
            _ => {
                let cause =
                    format!("there are several columns of values: {}", listed(values.iter().map(|&c| &frame.names[c])));
                let remedy = match (&source.column, self.chosen.last()) {
                    (Some(_), Some((column, label))) => format!(
                        "choose one with `column` (`--column`), and the rows with {}",
                        filter_setting(&frame.names[*column], label)
                    ),
                    _ => "choose one with `column` (`--column`)".into(),
                };
                Err(frame.fault(cause, remedy))
            }
        }
    }

    fn keep_usual_rows(&mut self, notices: &mut Notices) {
        for column in self.of(Kind::Label) {
            let name = &self.frame.words[column];
            let Some((_, usual)) = USUAL_ROWS.iter().find(|rule| name.is(rule.0)) else { continue };
            let labels = self.labels(column);
            if let Some(label) = labels.iter().find(|label| labels.len() > 1 && label.eq_ignore_ascii_case(usual)) {
                notices.tell(format!("kept the rows whose {} is {}", quoted(&self.frame.names[column]), quoted(label)));
                self.keep(column, label);
            }
        }
    }

    /// Forecasts are no history, unless the column is one of forecasts.
    fn leave_out_forecasts(&mut self, notices: &mut Notices) {
        let frame = self.frame;
        for column in self.of(Kind::Label).filter(|_| !is_forecast(&frame.words[self.column])).collect::<Vec<_>>() {
            let (forecasts, others): (Vec<&str>, Vec<&str>) = self.labels(column).into_iter().partition(|label| {
                let label = Words::new(label);
                is_forecast(&label) || is_forecast(&frame.words[column]) && label.is("true yes y")
            });
            if forecasts.is_empty() {
                continue;
            }
            let is_forecast =
                |row: usize| forecasts.iter().any(|label| label.eq_ignore_ascii_case(frame.cell(row, column)));
            if !others.is_empty() || self.rows.iter().any(|(row, _)| !is_forecast(*row)) {
                let (name, labels) = (quoted(&frame.names[column]), listed(&forecasts));
                notices.tell(format!(
                    "left out the rows whose {name} is {labels}, which are no history; `filter` picks them"
                ));
                self.rows.retain(|(row, _)| !is_forecast(*row));
            }
        }
    }

    /// Where the rows say what they hold and the column does not, the only ones that hold a price are meant.
    fn keep_prices(&mut self, notices: &mut Notices) {
        if is_price_name(&self.frame.words[self.column]) {
            return;
        }
        for column in self.of(Kind::Label) {
            let (prices, others): (Vec<&str>, Vec<&str>) =
                self.labels(column).into_iter().partition(|label| is_price_name(&Words::new(label)));
            if matches!((&prices[..], &others[..]), ([_], [_, ..])) && self.overlaps(column) {
                notices.tell(format!("took the rows of {} as the price, not {}", quoted(prices[0]), listed(others)));
                self.keep(column, prices[0]);
            }
        }
    }

    fn check_one_series(&self, column_is_taken: bool, notices: &mut Notices) -> Result<(), Fault> {
        let frame = self.frame;
        let mut columns: Vec<usize> = self.of(Kind::Label).collect();
        // Names make better choices than the codes that go with them.
        let is_code = |column: usize| self.first_label(column).is_some_and(is_number);
        columns.sort_by_cached_key(|&column| (is_code(column), is_coded_name(&frame.words[column])));
        for column in columns {
            let labels = distinct(self.rows_with_values().map(|(row, _)| frame.cell(*row, column)));
            let name = &frame.words[column];
            if labels.len() > 1 && (is_place_name(name) || is_unit_column(name) || self.overlaps(column)) {
                let name = &frame.names[column];
                let mut cause =
                    format!("the rows hold several series, with {} in column {}", listed(&labels), quoted(name));
                if labels.len() > 20 && self.rows.iter().all(|(_, time)| !time.is_within_day()) {
                    cause += ", or else times of day in a form that is not known";
                }
                let by_column = if column_is_taken { "" } else { "`column` (`--column`) or " };
                return Err(
                    frame.fault(cause, format!("choose one with {by_column}{}", filter_setting(name, labels[0])))
                );
            }
            if labels.len() > 1 && is_status_name(name) {
                notices.tell(format!(
                    "joined the rows whose {} is {}; `filter` keeps one kind",
                    quoted(&frame.names[column]),
                    listed(&labels)
                ));
            }
        }
        Ok(())
    }

    /// Whether more times occur under different labels than repeated hours and stray duplicates explain.
    fn overlaps(&self, column: usize) -> bool {
        let mut first_labels = HashMap::new();
        let clashes = self.rows.iter().filter(|(row, time)| {
            let label = self.frame.cell(*row, column);
            let start = (time.day, time.minute, time.offset, time.number, time.part);
            *first_labels.entry(start).or_insert(label) != label
        });
        let enough = (self.rows.len() / 10).clamp(1, 200);
        clashes.take(enough).count() == enough
    }
}

pub(super) fn filter_setting(column: &str, label: &str) -> String {
    format!("`filter = {{ {column:?} = {label:?} }}` (`--filter {:?}`)", format!("{column}={label}"))
}

/// Equal for labels that differ only in letter case or in how their accents are stored.
fn spelling(label: &str) -> String {
    let signs = label.chars().filter(|c| matches!(c, '+' | '-'));
    Words::new(label).joined().chars().chain(signs).collect()
}

/// The labels in order of first appearance, without the empty one.
fn distinct<'a>(labels: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let (mut seen, mut spellings, mut previous) = (HashSet::new(), HashSet::new(), "");
    let is_new = |label: &&'a str| {
        let is_repeat = std::mem::replace(&mut previous, label) == *label;
        !is_repeat && !label.is_empty() && seen.insert(*label) && spellings.insert(spelling(label))
    };
    labels.filter(is_new).collect()
}
