//! One table of a sheet, with its title, its column names and its rows.

use std::collections::HashMap;
use std::rc::Rc;

use offerstack_input::Fault;

use super::publisher::Publisher;
use crate::grid::Grid;
use crate::words::Words;

/// The rows at the top of a table that are always looked at.
pub(super) const FIRST_ROWS: usize = 24;

/// A table. Once [`layout`](super::layout) is done with it, it has a row for each time, or each time and series.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub(super) grid: Rc<Grid>,
    pub(super) rows: Vec<usize>,
    pub(super) names: Vec<String>,
    pub(super) words: Vec<Words>,
    pub(super) has_header: bool,
    /// The lines above the header, the nearest last.
    pub(super) title: String,
    /// The lines at the end of the sheet.
    pub(super) footer: String,
    pub(super) publisher: Publisher,
    /// The shape of the file, if it spreads time over its columns.
    pub(super) wide: Option<&'static str>,
    /// Whether it has several blocks of the same columns and does not say what they hold.
    pub(super) has_unnamed_blocks: bool,
    /// What was assumed to give it this form, to be told if it is read.
    pub(super) notices: Vec<String>,
}

impl Frame {
    pub(super) fn new(grid: Rc<Grid>, rows: Vec<usize>, names: Vec<String>, title: String) -> Self {
        let has_header = names.iter().any(|name| !name.is_empty());
        let (names, words) = named(names);
        let publisher = Publisher::recognise(&title, &words);
        let (footer, notices) = (String::new(), Vec::new());
        Self {
            grid,
            rows,
            names,
            words,
            has_header,
            title,
            footer,
            publisher,
            wide: None,
            has_unnamed_blocks: false,
            notices,
        }
    }

    /// An empty grid for the same table in another form.
    pub(super) fn blank(&self) -> Grid {
        let mut grid = Grid::new(self.grid.origin.clone());
        grid.implies_point = self.grid.implies_point;
        grid
    }

    /// The same table in another form.
    pub(super) fn rewritten(self, grid: Grid, names: Vec<String>) -> Self {
        let (names, words) = named(names);
        Self { rows: (0..grid.len()).collect(), grid: Rc::new(grid), names, words, ..self }
    }

    pub(super) fn cell(&self, row: usize, column: usize) -> &str {
        self.grid.cell(row, column)
    }

    /// A cell for each of the table's columns. A row of figures that has more is refused: they may all have shifted.
    pub(super) fn whole_row(&self, row: usize) -> Result<impl Iterator<Item = &str>, Fault> {
        if self.grid.width(row) > self.names.len() && self.grid.has_number(row) {
            self.grid.check_width(row, self.names.len())?;
        }
        Ok((0..self.names.len()).map(move |column| self.cell(row, column)))
    }

    /// The cells of a column in the first rows and in others from all over the table.
    pub(super) fn sample(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        // An odd step does not keep landing on the same hour.
        let (first, rest) = self.rows.split_at(self.rows.len().min(FIRST_ROWS));
        first.iter().chain(rest.iter().step_by((rest.len() / 40) | 1)).map(move |&row| self.cell(row, column))
    }

    pub(super) fn first_line(&self) -> usize {
        self.rows.first().map_or(0, |&row| self.grid.line(row))
    }

    pub(super) fn fault(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Fault {
        self.grid.origin.blame(Fault::new(cause, remedy))
    }
}

/// Gives each column a name by which it can be chosen. The words stay those that the file has.
fn named(names: Vec<String>) -> (Vec<String>, Vec<Words>) {
    let or_number = |(number, name): (usize, String)| if name.is_empty() { format!("column {number}") } else { name };
    let names: Vec<String> = (1..).zip(names).map(or_number).collect();
    let mut counts: HashMap<&str, (usize, usize)> = HashMap::new();
    names.iter().for_each(|name| counts.entry(name).or_default().0 += 1);
    let distinct = |name: &String| match counts.get_mut(name.as_str()) {
        Some((2.., seen)) => {
            *seen += 1;
            format!("{name} #{seen}")
        }
        _ => name.clone(),
    };
    (names.iter().map(distinct).collect(), names.iter().map(|name| Words::new(name)).collect())
}
