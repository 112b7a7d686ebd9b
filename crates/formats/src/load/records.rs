//! Records of named fields, as JSON and XML hold them, laid out as a table.

use std::collections::HashMap;

use offerstack_input::Fault;

use crate::grid::{Grid, Origin};

/// A record's fields: name and value.
pub(super) type Fields = Vec<(String, String)>;

/// A record's own fields after those labels of what encloses it that it does not have itself.
pub(super) fn within(labels: &Fields, fields: Fields) -> Fields {
    let inherited = labels.iter().filter(|label| fields.iter().all(|field| field.0 != label.0));
    inherited.cloned().collect::<Fields>().into_iter().chain(fields).collect()
}

/// A grid with a header of every name that occurs, from records and their lines.
pub(super) fn tabulate(origin: Origin, records: &[(usize, Fields)]) -> Result<Grid, Fault> {
    const MOST_NAMES: usize = 2000;
    // A name that a record has twice gets two columns.
    let (mut names, mut columns) = (Vec::new(), HashMap::<&str, Vec<usize>>::new());
    let (mut places, mut last_record) = (Vec::new(), Vec::new());
    for (record, (_, fields)) in records.iter().enumerate() {
        for (name, _) in fields.iter().take(MOST_NAMES + 1) {
            let known = columns.entry(name).or_default();
            let column = known.iter().copied().find(|&column| last_record[column] != record).unwrap_or(names.len());
            if column == names.len() {
                known.push(column);
                names.push(name);
                last_record.push(record);
            }
            last_record[column] = record;
            places.push(column);
        }
    }
    if names.is_empty() || names.len() > MOST_NAMES {
        let cause = format!("this {} file holds no list of records with a time and a value", origin.format);
        return Err(origin.blame(Fault::new(cause, "check that the download succeeded, or export it as CSV")));
    }
    let mut grid = Grid::new(Origin { has_one_table: true, ..origin });
    grid.push(usize::from(!grid.origin.by_record), &names)?;
    let mut places = places.into_iter();
    for (line, fields) in records {
        let mut cells = vec![""; names.len()];
        for ((_, value), column) in fields.iter().zip(&mut places) {
            cells[column] = value;
        }
        grid.push(*line, cells)?;
    }
    Ok(grid)
}
