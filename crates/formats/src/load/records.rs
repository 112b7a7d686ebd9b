//! Records of named fields, as JSON and XML hold them, laid out as a table.

use std::collections::HashMap;

use offerstack_input::Fault;

use crate::grid::{Grid, Origin};

/// A record's fields: name and value.
pub(super) type Fields = Vec<(String, String)>;

/// A grid with a header of every name that occurs, from records and their lines.
pub(super) fn tabulate(origin: Origin, records: &[(usize, Fields)]) -> Result<Grid, Fault> {
    const MOST_NAMES: usize = 2000;
    let mut names = Vec::new();
    let mut columns: HashMap<&str, usize> = HashMap::new();
    for (name, _) in records.iter().flat_map(|record| &record.1) {
        columns.entry(name).or_insert_with(|| {
            names.push(name);
            names.len() - 1
        });
    }
    if names.is_empty() || names.len() > MOST_NAMES {
        let cause = format!("this {} file holds no list of records with a time and a value", origin.format);
        return Err(origin.blame(Fault::new(cause, "check that the download succeeded, or export it as CSV")));
    }
    let mut grid = Grid::new(origin);
    grid.push(usize::from(!grid.origin.by_record), &names)?;
    for (line, fields) in records {
        let mut cells = vec![""; names.len()];
        for (name, value) in fields {
            cells[columns[name.as_str()]] = value;
        }
        grid.push(*line, cells)?;
    }
    Ok(grid)
}
