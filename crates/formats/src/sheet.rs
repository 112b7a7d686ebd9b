//! Any table with named columns, however it was saved.

use std::path::Path;

use offerstack_input::{Fault, Faults};
use offerstack_series::MAX_PERIODS;

use crate::grid::Grid;
use crate::load::load;
use crate::number::{DecimalMark, is_number, read_number};
use crate::words::{Words, listed, quoted};

/// A header and its rows, from a CSV file, a workbook or a Parquet file.
///
/// Titles above the header, a row of units below it, blank rows, and notes or a total after the
/// last row are left out.
///
/// ```
/// use offerstack_formats::Sheet;
///
/// let folder = tempfile::tempdir()?;
/// let file = folder.path().join("offers.csv");
/// std::fs::write(&file, "My offers\n\nPeriod;Price\n1;1.250,5\n")?;
///
/// let sheet = Sheet::read(&file, &["period", "price"])?;
/// let row = sheet.rows().next().unwrap();
/// assert_eq!((row.line(), row.number(sheet.require("price")?)?), (4, 1250.5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sheet {
    grid: Grid,
    header_row: usize,
    header: Vec<String>,
    rows: Vec<usize>,
    marks: Vec<Option<DecimalMark>>,
}

impl Sheet {
    /// Reads the table whose header has the most of the `known` column names; without any, the first row is the header.
    ///
    /// # Errors
    /// If the file cannot be read or is empty, several of its sheets fit equally, or a row is wider than the header.
    pub fn read(path: impl AsRef<Path>, known: &[&str]) -> Result<Self, Faults> {
        let known: Vec<Words> = known.iter().map(|name| Words::new(name)).collect();
        let mut grids = load(path.as_ref())?;
        let headers: Vec<Header> = grids.iter().map(|grid| best_header(grid, &known)).collect();
        let most = headers.iter().map(|header| header.known_names).max().unwrap_or(0);
        let best: Vec<usize> = (0..grids.len()).filter(|&index| headers[index].known_names == most).collect();
        if best.len() > 1 && most > 0 {
            let names = listed(best.iter().map(|&index| grids[index].origin.inner_name()));
            let cause = format!("several sheets or packed files hold such a table: {names}");
            return Err(Fault::new(cause, "save the one to use in a file of its own").in_file(path.as_ref()).into());
        }
        Self::below(grids.swap_remove(best[0]), headers[best[0]].row)
    }

    fn below(grid: Grid, header_row: usize) -> Result<Self, Faults> {
        let header: Vec<String> = grid.row(header_row).map(String::from).collect();
        let mut rows: Vec<usize> =
            (header_row + 1..grid.len()).filter(|&row| !grid.row(row).eq(grid.row(header_row))).collect();
        let is_note = |row: usize| header.len() > 1 && grid.filled(row).count() == 1 && !grid.row(row).any(is_number);
        while rows.pop_if(|row| is_note(*row)).is_some() {}
        let is_total = |row: usize| grid.filled(row).any(|cell| Words::new(cell).is("total totals sum summe"));
        let has_blanks = |row: usize| grid.filled(row).count() < header.len();
        if matches!(rows[..], [.., before, last] if is_total(last) && !is_total(before) && has_blanks(last)) {
            rows.pop();
        }
        let has_digits = |row: usize| grid.row(row).any(|cell| cell.contains(|c: char| c.is_ascii_digit()));
        if matches!(rows[..], [first, second, ..] if !has_digits(first) && has_digits(second)) {
            rows.remove(0);
        }
        Faults::check(rows.iter().filter_map(|&row| grid.check_width(row, header.len()).err()).collect())?;
        let marks = (0..header.len()).map(|column| grid.decimal_mark(&rows, column)).collect();
        Ok(Self { grid, header_row, header, rows, marks })
    }

    /// The column names as written.
    pub fn header(&self) -> &[String] {
        &self.header
    }

    /// The column of this name, whatever its letter case, its punctuation and a unit in brackets after it.
    pub fn column(&self, name: &str) -> Option<usize> {
        let wanted = Words::new(name);
        let exact = self.header.iter().position(|own| own == name);
        exact.or_else(|| self.header.iter().position(|own| is_named(own, &wanted)))
    }

    /// As [`Self::column`], for a column that must be there.
    ///
    /// # Errors
    /// If there is no such column, or more than one could be meant.
    pub fn require(&self, name: &str) -> Result<usize, Fault> {
        let column = self.column(name).ok_or_else(|| {
            self.fault(
                format!("there is no column `{name}` among {}", listed(&self.header)),
                "add it to the header, or rename the column that holds it",
            )
        })?;
        let (found, wanted) = (&self.header[column], Words::new(name));
        let is_rival = |other: &String| other.eq_ignore_ascii_case(found) || found != name && is_named(other, &wanted);
        if self.header[column + 1..].iter().any(is_rival) {
            return Err(self.fault(format!("two columns are named {}", quoted(name)), "remove or rename one"));
        }
        Ok(column)
    }

    /// As [`Self::require`], for a column that may be left out.
    pub(crate) fn optional(&self, name: &str) -> Result<Option<usize>, Fault> {
        self.column(name).map(|_| self.require(name)).transpose()
    }

    /// The rows below the header.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|&row| Row { sheet: self, row })
    }

    /// A fault at the header's line.
    pub fn fault(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Fault {
        self.grid.blame(self.header_row, Fault::new(cause, remedy))
    }
}

fn is_named(cell: &str, name: &Words) -> bool {
    [Words::new(cell), Words::without_unit(cell)].iter().any(|own| own.joined() == name.joined())
}

#[derive(Default)]
struct Header {
    row: usize,
    known_names: usize,
}

/// The first row with the most known names.
fn best_header(grid: &Grid, known: &[Words]) -> Header {
    const TOP: usize = 100;
    let names_in = |row: usize| known.iter().filter(|name| grid.filled(row).any(|cell| is_named(cell, name))).count();
    let candidates = (0..grid.len().min(TOP)).map(|row| Header { row, known_names: names_in(row) });
    candidates.rev().max_by_key(|header| header.known_names).unwrap_or_default()
}

/// One row of a [`Sheet`].
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    sheet: &'a Sheet,
    row: usize,
}

impl<'a> Row<'a> {
    /// The row's line in the file, from 1; in a Parquet file, the number of its record.
    pub fn line(self) -> usize {
        self.sheet.grid.line(self.row)
    }

    /// A cell without the space around it; empty if the row is too short to have it.
    pub fn text(self, column: usize) -> &'a str {
        self.sheet.grid.cell(self.row, column)
    }

    /// A cell's number, read with the decimal mark that its column uses.
    ///
    /// # Errors
    /// If the cell is empty, is no number, is larger than 1e12, or could be read with either mark.
    pub fn number(self, column: usize) -> Result<f64, Fault> {
        self.number_in(self.text(column), column)
    }

    /// A cell's period, counted from 1.
    pub(crate) fn period(self, column: usize) -> Result<usize, Fault> {
        let number = self.number(column)?;
        if number.fract() == 0.0 && (1.0..=MAX_PERIODS as f64).contains(&number) {
            return Ok(number as usize);
        }
        let cause = format!("period {number} is not a whole number from 1 to {MAX_PERIODS}");
        Err(self.fault(cause, "number the periods from 1"))
    }

    pub(crate) fn number_in(self, text: &str, column: usize) -> Result<f64, Fault> {
        let name = self.sheet.header.get(column).map_or("", String::as_str);
        if text.is_empty() {
            return Err(self.fault(format!("column {} is empty", quoted(name)), "fill in a number"));
        }
        let mark = self.sheet.marks.get(column).copied().flatten();
        read_number(text, name, mark).map_err(|fault| self.sheet.grid.blame(self.row, fault))
    }

    /// A fault at this row's line.
    pub fn fault(self, cause: impl Into<String>, remedy: impl Into<String>) -> Fault {
        self.sheet.grid.blame(self.row, Fault::new(cause, remedy))
    }
}
