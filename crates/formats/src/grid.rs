//! Rows of text cells that remember where they came from. Every kind of file is loaded into these.

use std::borrow::Cow;
use std::path::PathBuf;

use offerstack_input::{Fault, MAX_FILE_BYTES, too_large};

use crate::number::{DecimalMark, is_number};
use crate::words::{counted, quoted};

/// As many as a spreadsheet has. Column names are compared pair by pair, so many more would take minutes.
pub(crate) const MOST_COLUMNS: usize = 16_384;

/// A file, or one sheet of it.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) file: PathBuf,
    pub(crate) sheet: Option<String>,
    /// The kind of file, as a user would name it.
    pub(crate) format: &'static str,
    /// Whether rows are counted as records from 1, because the file has no lines to point at.
    pub(crate) by_record: bool,
    /// Whether the format holds one table, with its header in the first row.
    pub(crate) has_one_table: bool,
}

impl Origin {
    /// Places a fault in the file as a whole.
    pub(crate) fn blame(&self, mut fault: Fault) -> Fault {
        if let Some(sheet) = &self.sheet {
            fault.cause = format!("sheet {}: {}", quoted(sheet), fault.cause);
        }
        fault.in_file(&self.file)
    }

    pub(crate) fn blame_line(&self, line: usize, mut fault: Fault) -> Fault {
        if !self.by_record {
            return self.blame(fault).at_line(line);
        }
        if line > 0 {
            fault.cause = format!("record {line}: {}", fault.cause);
        }
        self.blame(fault)
    }

    /// What tells it from the other sheets or packed files.
    pub(crate) fn inner_name(&self) -> String {
        self.sheet.clone().unwrap_or_else(|| self.file.file_name().unwrap_or_default().to_string_lossy().into())
    }

    /// A line in words, for a message that names a second place.
    pub(crate) fn place(&self, line: usize) -> String {
        let sheet = self.sheet.as_ref().map(|sheet| format!(", sheet {}", quoted(sheet))).unwrap_or_default();
        format!("{} {line} of {}{sheet}", if self.by_record { "record" } else { "line" }, self.file.display())
    }
}

/// A cell without the space around it. Most have none, and nothing else to change.
#[inline]
fn tidy(cell: &str) -> Cow<'_, str> {
    match cell.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => cell.into(),
        _ => as_typed(cell.trim_matches(|c: char| c.is_whitespace() || c == '\0' || c == '\u{feff}')),
    }
}

/// A cell without the curly quotes that an editor put around it, and in plain digits if it is a number or a time.
fn as_typed(cell: &str) -> Cow<'_, str> {
    if cell.is_ascii() {
        return cell.into();
    }
    let cell = cell.strip_prefix(['“', '„']).and_then(|rest| rest.strip_suffix(['”', '“'])).unwrap_or(cell);
    let narrow = |c: char| {
        if ('\u{ff01}'..='\u{ff1a}').contains(&c) { char::from_u32(c as u32 - 0xfee0).unwrap_or(c) } else { c }
    };
    let has_wide_digits =
        cell.contains(|c| ('０'..='９').contains(&c)) && cell.chars().filter(|c| c.is_alphabetic()).count() <= 3;
    if has_wide_digits { cell.chars().map(narrow).collect() } else { cell.into() }
}

/// The rows of a file that hold anything, with trimmed cells and without empty ones at the end.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub(crate) origin: Origin,
    /// Whether the format makes `1.234` a fraction, as XML does and commas between the cells.
    pub(crate) implies_point: bool,
    text: String,
    /// Where each cell starts in `text`, and where the last one ends.
    cell_starts: Vec<u32>,
    /// Where each row starts in `cell_starts`, and where the last one ends.
    row_starts: Vec<u32>,
    lines: Vec<usize>,
}

impl Grid {
    pub(crate) fn new(origin: Origin) -> Self {
        let (cell_starts, row_starts) = (vec![0], vec![0]);
        Self { origin, implies_point: false, text: String::new(), cell_starts, row_starts, lines: Vec::new() }
    }

    pub(crate) fn push<S: AsRef<str>>(&mut self, line: usize, cells: impl IntoIterator<Item = S>) -> Result<(), Fault> {
        let before = self.cell_starts.len();
        let mut filled = before;
        for cell in cells {
            let start = self.text.len();
            self.text.push_str(&tidy(cell.as_ref()));
            // Packed files can unfold to far more than their size, and offsets are 32 bits wide.
            if self.text.len() + self.cell_starts.len() > 2 * MAX_FILE_BYTES {
                return Err(self.origin.blame(too_large()));
            }
            self.cell_starts.push(self.text.len() as u32);
            if self.text.len() > start {
                filled = self.cell_starts.len();
            }
        }
        if filled - before > MOST_COLUMNS {
            let cause = format!("the row has more than the limit of {MOST_COLUMNS} cells");
            return Err(self.origin.blame_line(line, Fault::new(cause, "check that each row has a line of its own")));
        }
        self.cell_starts.truncate(filled);
        if filled > before {
            self.row_starts.push(filled as u32 - 1);
            self.lines.push(line);
        }
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.lines.len()
    }

    pub(crate) fn width(&self, row: usize) -> usize {
        (self.row_starts[row + 1] - self.row_starts[row]) as usize
    }

    /// A cell; empty past the end of its row.
    pub(crate) fn cell(&self, row: usize, column: usize) -> &str {
        if column >= self.width(row) {
            return "";
        }
        let cell = self.row_starts[row] as usize + column;
        &self.text[self.cell_starts[cell] as usize..self.cell_starts[cell + 1] as usize]
    }

    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// The cells of a row that are not empty.
    pub(crate) fn filled(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        self.row(row).filter(|cell| !cell.is_empty())
    }

    pub(crate) fn has_number(&self, row: usize) -> bool {
        // Values come after their times.
        (0..self.width(row)).rev().any(|column| is_number(self.cell(row, column)))
    }

    pub(crate) fn line(&self, row: usize) -> usize {
        self.lines[row]
    }

    pub(crate) fn blame(&self, row: usize, fault: Fault) -> Fault {
        self.origin.blame_line(self.line(row), fault)
    }

    /// Refuses a row with more cells than the header has names: its cells may all have shifted.
    pub(crate) fn check_width(&self, row: usize, names: usize) -> Result<(), Fault> {
        if self.width(row) <= names {
            return Ok(());
        }
        let cause = format!("the row has {} cells but the header names {}", self.width(row), counted(names, "column"));
        Err(self.blame(row, Fault::new(cause, "name every column, and quote any cell that holds the separator")))
    }

    /// The decimal mark of a column: as its own numbers show it, or else as the table's do.
    pub(crate) fn decimal_mark(&self, rows: &[usize], column: usize) -> Option<DecimalMark> {
        let own = || rows.iter().map(|&row| self.cell(row, column));
        let is_marked = |cell: &&str| cell.contains(['.', ',']);
        own().find(is_marked)?;
        DecimalMark::shown_by(own().filter(is_marked))
            .or_else(|| DecimalMark::shown_by(rows.iter().flat_map(|&row| self.row(row)).filter(is_marked)))
            .or_else(|| (self.implies_point && !own().any(|cell| cell.contains(','))).then_some(DecimalMark::Point))
    }
}
