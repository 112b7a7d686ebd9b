//! Users' names in the cells of the tables that we write.

/// A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
const FORMULA_STARTS: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

/// A user's name as a cell that no spreadsheet takes for a formula.
pub fn inert(name: &str) -> String {
    if name.starts_with(FORMULA_STARTS) { format!("'{name}") } else { name.into() }
}

/// The name in a cell that [`inert`] may have written.
pub fn from_inert(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|name| name.starts_with(FORMULA_STARTS)).unwrap_or(cell)
}

/// A name as an inert CSV field. It stays one cell even where a spreadsheet splits at semicolons or tabs.
pub fn csv_cell(name: &str) -> String {
    let cell = inert(name);
    if cell.contains([',', ';', '\t', '"', '\n', '\r']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}
