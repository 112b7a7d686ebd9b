//! Loads a file into grids. Its kind is told from its content, because extensions mislead.

mod archive;
mod damage;
mod delimited;
mod html;
mod json;
mod json_tree;
mod lines;
mod parquet;
mod records;
mod workbook;
mod xml;
mod xml_market;

use std::path::Path;

use offerstack_input::{Fault, decode_text, read_file};

use crate::grid::{Grid, Origin};
use archive::{ZIP, unpack};
pub use damage::is_decoding;

const OLD_EXCEL: &[u8] = b"\xd0\xcf\x11\xe0";

/// The grids of a file that hold anything: one, or one for each sheet or packed file.
pub(crate) fn load(path: &Path) -> Result<Vec<Grid>, Fault> {
    let mut grids = Vec::new();
    unpack(path, &read_file(path)?, |file, bytes| load_bytes(file, bytes).map(|loaded| grids.extend(loaded)))?;
    grids.retain(|grid| grid.len() > 0);
    if grids.is_empty() {
        return Err(Fault::new("the file is empty", "download or export it again").in_file(path));
    }
    grids.into_iter().map(delimited::split_lone_cells).collect()
}

fn load_bytes(path: &Path, bytes: &[u8]) -> Result<Vec<Grid>, Fault> {
    let by_line = |format| Origin { file: path.into(), sheet: None, format, by_record: false, has_one_table: false };
    let by_record = |format| Origin { by_record: true, has_one_table: true, ..by_line(format) };
    if bytes.starts_with(ZIP) || bytes.starts_with(OLD_EXCEL) {
        return workbook::load(by_line("workbook"), bytes);
    }
    if bytes.starts_with(b"PAR1") {
        return Ok(vec![parquet::load(by_record("Parquet"), bytes)?]);
    }
    let text = decode_text(bytes).map_err(|fault| fault.in_file(path))?;
    let mut opening = text.chars().filter(|c| !c.is_whitespace());
    match (opening.next(), opening.next()) {
        (Some('{'), _) | (Some('['), Some('{' | '[' | ']')) => json::load(&by_record("JSON"), &text),
        (Some('<'), _) if html::is_html(&text) => Ok(vec![html::load(by_line("HTML table"), &text)?]),
        (Some('<'), _) => xml::load(by_line("XML"), &text),
        _ => Ok(vec![delimited::load(by_line("CSV"), &text)?]),
    }
}
