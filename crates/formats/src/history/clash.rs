//! Why a period has two values, in the terms of the file.

use std::collections::HashSet;

use offerstack_input::Fault;

use super::frame::Frame;
use super::instants::Observation;
use super::layout::tables;
use super::part::Part;
use super::select::filter_setting;
use super::source::HistorySource;
use super::wall::instant;
use crate::load::load;
use crate::number::is_number;
use crate::time::parse::{dated, slot};
use crate::words::{counted, listed, quoted};

/// The first two observations that contradict each other.
pub(super) struct Clash {
    pub(super) earlier: Observation,
    pub(super) later: Observation,
    /// How many observations contradict an earlier one.
    pub(super) count: usize,
}

impl Clash {
    pub(super) fn fault(&self, parts: &[Part], source: &HistorySource) -> Fault {
        let Self { earlier, later, count } = self;
        let (own, other) = (&parts[later.part], &parts[earlier.part]);
        let (entry, other_entry) = (&own.entries[later.index], &other.entries[earlier.index]);
        let values = format!(
            "{}: {} here, but {} at {}{}",
            instant(later.start),
            later.value,
            earlier.value,
            other.place(other_entry),
            if *count > 1 { format!(", and {} like it", counted(count - 1, "other")) } else { String::new() }
        );
        let (cause, remedy) = self.reason(parts, source);
        own.fault(entry, format!("{cause} {values}"), remedy)
    }

    /// The words before the period and its values, and the remedy.
    fn reason(&self, parts: &[Part], source: &HistorySource) -> (String, String) {
        let Self { earlier, later, count } = *self;
        let (own, other) = (&parts[later.part], &parts[earlier.part]);
        let (entry, other_entry) = (&own.entries[later.index], &other.entries[earlier.index]);
        let (origin, other_origin) = (own.origin(entry), other.origin(other_entry));
        let is_same_file = origin.file == other_origin.file;
        let is_same_table = earlier.part == later.part && is_same_file;
        let latest = own.entries.iter().filter_map(|entry| entry.time.minute).max();
        let (cause, remedy) = if is_same_file && origin.sheet != other_origin.sheet {
            ("two sheets give", "choose one sheet with `filter = { sheet = \"NAME\" }` (`--filter sheet=NAME`)")
        } else if is_same_file && !is_same_table {
            ("two tables give", "choose one with `filter = { table = 1 }` (`--filter table=1`)")
        } else if earlier.length != later.length || earlier.start != later.start {
            let cause = format!("periods of {} and {} minutes overlap at", earlier.length, later.length);
            return (cause, "keep one resolution, correct the time, or set `row_minutes` (`--row-minutes`)".into());
        } else if is_same_table && entry.line == other_entry.line {
            (
                "two columns of one row are headed by",
                "remove one; if the clocks changed then, check `timezone` (`--timezone`)",
            )
        } else if is_same_table
            && let Some((column, labels)) = differing_labels(own, [other_entry.line, entry.line], source)
        {
            let cause = format!("rows with {} in column {} share", listed(&labels), quoted(&column));
            return (cause, format!("choose one with {}", filter_setting(&column, &labels[0])));
        } else if is_same_table && latest.is_none() && entry.time.number.is_none() {
            (
                "no column gives a time of day, and there are several rows for the day from",
                "name that column with `time_column` (`--time-column`), or set `row_minutes` (`--row-minutes`) if the rows are the day's periods in order",
            )
        } else if is_same_table && count > 6 && latest.is_some_and(|latest| (12 * 60..13 * 60).contains(&latest)) {
            ("the times are on a 12-hour clock without AM or PM, so two rows give", "save them on a 24-hour clock")
        } else if !is_same_file && count > 4 {
            (
                "the files hold different series or versions, which differ at",
                "give only the files of one, with a pattern such as `*NORTH*`",
            )
        } else if count > 4 * (60 / later.length).max(1) as usize {
            (
                "the table holds several series and does not say which row is of which, as at",
                "add a column that names them",
            )
        } else {
            (
                "conflicting values for",
                "remove the wrong row or file; if the clocks changed then, check `timezone` (`--timezone`)",
            )
        };
        (cause.into(), remedy.into())
    }
}

/// A column of labels or whole numbers in which two rows differ. The table is read anew, since only a fault needs this.
fn differing_labels(part: &Part, lines: [usize; 2], source: &HistorySource) -> Option<(String, [String; 2])> {
    let [origin] = &part.origins[..] else { return None };
    let grid = load(&origin.file).ok()?.into_iter().find(|grid| grid.origin.sheet == origin.sheet)?;
    let difference = |frame: Frame| {
        let [first, second] = lines.map(|line| frame.rows.iter().copied().find(|&row| frame.grid.line(row) == line));
        let rows = [first?, second?];
        let tells_apart = |&column: &usize| {
            let cells = rows.map(|row| frame.cell(row, column));
            let is_label = |cell: &&str| {
                cell.len() <= 3 && slot(cell).is_some() && !cell.contains(['.', ','])
                    || !is_number(cell) && dated(cell).is_none() && !cell.is_empty()
            };
            let labels: HashSet<&str> = frame.sample(column).collect();
            cells[0] != cells[1]
                && frame.names[column] != part.column
                && cells.iter().all(is_label)
                && 2 * labels.len() <= frame.sample(column).count().max(4)
        };
        let column = (0..frame.names.len()).find(tells_apart)?;
        Some((frame.names[column].clone(), rows.map(|row| frame.cell(row, column).into())))
    };
    tables(grid, source).ok()?.into_iter().flatten().find_map(difference)
}
