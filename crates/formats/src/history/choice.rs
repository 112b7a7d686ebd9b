//! Which of a file's tables hold the series. What is left out is told, and a doubt is refused.

use std::collections::HashSet;

use offerstack_input::{Fault, Faults};

use super::columns::{Kind, kinds};
use super::frame::Frame;
use super::layout::{Unfit, tables};
use super::matching::best_matches;
use super::names::{is_price_name, is_quantity_name, is_summary_word};
use super::part::Part;
use super::source::HistorySource;
use super::timing::Timing;
use crate::grid::Grid;
use crate::notices::Notices;
use crate::words::{Words, listed, quoted};

/// A table that has times.
struct Timed {
    frame: Frame,
    kinds: Vec<Kind>,
    timing: Timing,
    /// Its place among those of its sheet that have times, from 1.
    number: usize,
}

/// The series in the sheets of one file.
pub(super) fn parts(mut grids: Vec<Grid>, source: &HistorySource, notices: &mut Notices) -> Result<Vec<Part>, Faults> {
    let mut source = source.clone();
    if let Some(wanted) = source.take_filter("sheet") {
        let names: Vec<&str> = grids.iter().map(|grid| grid.origin.sheet.as_deref().unwrap_or_default()).collect();
        let [chosen] = best_matches(&wanted, &names)[..] else {
            let cause = format!("{} does not name one sheet", quoted(&wanted));
            return Err(Fault::new(cause, format!("use one of {}", listed(names)))
                .in_file(&grids[0].origin.file)
                .into());
        };
        grids = vec![grids.swap_remove(chosen)];
    }
    let mut tables = timed_tables(grids, &source, notices)?;
    let has_such_column = tables.iter().any(|table| table.frame.words.iter().any(|name| name.is("table")));
    if let Some(wanted) = (!has_such_column).then(|| source.take_filter("table")).flatten() {
        if !tables.iter().any(|table| table.number.to_string() == wanted) {
            return Err(ask_which(&format!("there is no table {}", quoted(&wanted)), &tables).into());
        }
        tables.retain(|table| table.number.to_string() == wanted);
    }
    if tables.len() > 1 {
        narrow(&mut tables, &mut source, notices);
    }
    let mut parts = Vec::new();
    for Timed { frame, kinds, timing, .. } in &tables {
        parts.push(Part::extract(frame, kinds, timing, &source, notices)?);
    }
    // Sheets and files may spell a name anew. Within one sheet, another name is another series.
    let differ =
        |pair: &[Part]| pair[0].origins[0].sheet == pair[1].origins[0].sheet && !pair[0].is_named_like(&pair[1]);
    if parts.windows(2).any(differ) {
        return Err(ask_which("several tables could be meant", &tables).into());
    }
    Ok(parts)
}

/// Beside a table with times, one without is a cover or a note. One with half a time is a fault unless it is small.
fn timed_tables(grids: Vec<Grid>, source: &HistorySource, notices: &mut Notices) -> Result<Vec<Timed>, Fault> {
    let (mut timed, mut unfit) = (Vec::<Timed>::new(), Vec::new());
    for grid in grids {
        let before = timed.len();
        for table in tables(grid, source)? {
            match table.and_then(|frame| Timed::new(frame, timed.len() - before + 1, source)) {
                Ok(table) => timed.push(table),
                Err(table) => unfit.push(table),
            }
        }
    }
    // A wide table has a row of the sheet for many of its own.
    let lines = |frame: &Frame| frame.rows.iter().map(|&row| frame.grid.line(row)).collect::<HashSet<_>>().len();
    let largest = timed.iter().filter(|_| !unfit.is_empty()).map(|table| lines(&table.frame)).max();
    unfit.sort_by_key(|table| std::cmp::Reverse((table.has_times, table.rows)));
    for table in unfit {
        let has_finer = timed.iter().any(|table| !table.timing.is_daily());
        if largest.is_none_or(|largest| table.has_times && (2 * table.rows > largest || !has_finer && table.rows >= 23))
        {
            return Err(table.fault);
        }
        notices.tally("left out a sheet or table without times", || table.place);
    }
    Ok(timed)
}

/// Keeps the tables that `column` and the filters speak of, then those with periods within a day, then those of prices.
fn narrow(tables: &mut Vec<Timed>, source: &mut HistorySource, notices: &mut Notices) {
    let mut prefer = |tables: &mut Vec<Timed>, what: &'static str, test: &dyn Fn(&Timed) -> bool| {
        let (kept, others): (Vec<Timed>, Vec<Timed>) = std::mem::take(tables).into_iter().partition(test);
        let has_any = !kept.is_empty();
        others.iter().filter(|_| has_any).for_each(|table| notices.tally(what, || table.place()));
        *tables = if has_any { kept } else { others };
        has_any
    };
    const NOT_ASKED_FOR: &str = "left out a table without the column or label that was asked for";
    for (column, _) in &source.filters {
        prefer(tables, NOT_ASKED_FOR, &|table| matches(column, table.frame.names.iter().map(String::as_str)));
    }
    if let Some(wanted) = &source.column
        && !prefer(tables, NOT_ASKED_FOR, &|table| table.offers(wanted))
        && prefer(tables, NOT_ASKED_FOR, &|table| matches(wanted, table.headings()))
    {
        source.column = None;
    }
    prefer(tables, "left out a table of daily figures; `column` or `filter` picks it", &|table| !table.sums_up());
    let most_rows = tables.iter().map(|table| table.frame.rows.len()).max().unwrap_or(0);
    let sheets: Vec<_> =
        tables.iter().filter(|table| table.number > 1).map(|table| table.frame.grid.origin.sheet.clone()).collect();
    let is_note = |table: &Timed| {
        table.frame.rows.len() <= 2 && most_rows > 20 && sheets.contains(&table.frame.grid.origin.sheet)
    };
    prefer(tables, "left out a table of one or two rows", &|table| !is_note(table));
    if source.column.is_none() && tables.iter().any(|table| table.is_of(is_price_name)) {
        let is_quantity = |table: &Timed| table.is_of(is_quantity_name) && !table.is_of(is_price_name);
        prefer(tables, "left out a table of quantities beside one of prices", &|table| !is_quantity(table));
    }
}

fn matches<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> bool {
    !best_matches(wanted, &names.collect::<Vec<_>>()).is_empty()
}

fn ask_which(cause: &str, tables: &[Timed]) -> Fault {
    let describe = |table: &Timed| {
        format!("table {} from line {} has {}", table.number, table.frame.first_line(), listed(table.value_names()))
    };
    let list = tables.iter().take(10).map(describe).collect::<Vec<_>>().join("; ");
    let remedy = "choose one with `column` (`--column`) or `filter = { table = 1 }` (`--filter table=1`)";
    tables[0].frame.fault(format!("{cause}: {list}"), remedy)
}

impl Timed {
    fn new(frame: Frame, number: usize, source: &HistorySource) -> Result<Self, Box<Unfit>> {
        let kinds = kinds(&frame);
        match Timing::find(&frame, &kinds, source) {
            Ok(timing) => Ok(Self { frame, kinds, timing, number }),
            Err(fault) => Err(Box::new(Unfit {
                fault,
                place: frame.grid.origin.place(frame.first_line()),
                rows: frame.rows.len(),
                has_times: kinds.iter().any(|kind| !matches!(kind, Kind::Value | Kind::Label | Kind::Empty)),
            })),
        }
    }

    /// Whether it has a row for each day, or rows such as `Base` and `Peak`.
    fn sums_up(&self) -> bool {
        let (frame, columns) = (&self.frame, self.timing.columns());
        let rows = frame.sample(0).count();
        let has_a_row_a_day =
            columns.len() == 2 && rows > 1 && frame.sample(columns[0]).collect::<HashSet<_>>().len() == rows;
        let names_means = |column: usize| {
            frame.sample(column).all(is_summary_word) && frame.sample(column).collect::<HashSet<_>>().len() > 1
        };
        self.timing.is_daily() || has_a_row_a_day || self.of(Kind::Label).any(names_means)
    }

    fn place(&self) -> String {
        self.frame.grid.origin.place(self.frame.first_line())
    }

    fn of(&self, kind: Kind) -> impl Iterator<Item = usize> {
        (0..self.kinds.len()).filter(move |&column| self.kinds[column] == kind)
    }

    fn value_names(&self) -> impl Iterator<Item = &str> {
        self.of(Kind::Value).map(|column| self.frame.names[column].as_str())
    }

    fn labels(&self) -> impl Iterator<Item = &str> {
        let cells = self
            .of(Kind::Label)
            .flat_map(|column| self.frame.rows.iter().map(move |&row| self.frame.cell(row, column)));
        cells.collect::<HashSet<_>>().into_iter()
    }

    fn offers(&self, wanted: &str) -> bool {
        matches(wanted, self.value_names().chain(self.labels()))
    }

    /// The line right above the table, and its sheet's name.
    fn headings(&self) -> impl Iterator<Item = &str> {
        self.frame.title.lines().next_back().into_iter().chain(self.frame.grid.origin.sheet.as_deref())
    }

    /// Whether the names of its values pass a test. Where they say nothing, its headings are tried.
    fn is_of(&self, test: fn(&Words) -> bool) -> bool {
        let names: Vec<Words> = self.value_names().map(Words::new).collect();
        if names.iter().any(|name| is_price_name(name) || is_quantity_name(name)) {
            return names.iter().any(test);
        }
        self.headings().chain(self.labels()).any(|text| test(&Words::new(text)))
    }
}
