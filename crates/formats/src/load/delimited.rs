//! Text with separated cells.

use std::io::Cursor;
use std::sync::Arc;

use offerstack_input::Fault;
use polars::prelude::{CsvReadOptions, DataFrame, DataType, Field, Schema, SerReader};

use super::damage::damaged;
use super::lines::LineCounter;
use crate::grid::{Grid, Origin};
use crate::time::parse::is_date;

/// From this many bytes on, text is streamed: a frame of it would take four times its size.
const LARGE: usize = 4 << 20;
/// Past this many columns too, since each column of a frame has buffers of its own.
const WIDE: usize = 1000;

pub(super) fn load(origin: Origin, text: &str) -> Result<Grid, Fault> {
    let separator = separator(text);
    let mut grid = Grid::new(origin);
    grid.implies_point = separator == b',';
    let may_wrap_tabs = separator != b'\t' && text.contains('\t');
    match (text.len() < LARGE && !may_wrap_tabs).then(|| split_by_line(text, separator)).flatten() {
        Some(frame) => copy_rows(&frame, &mut grid)?,
        None => split_by_record(text, separator, &mut grid)?,
    }
    Ok(grid)
}

/// Splits the rows of a grid that are whole lines in one cell.
///
/// A spreadsheet that expects another separator puts each line in its first column, and saves that in quotes. Text in
/// columns that are padded with spaces comes as such rows too.
pub(super) fn split_lone_cells(grid: Grid) -> Result<Grid, Fault> {
    let top = 0..grid.len().min(500);
    let is_whole_line = |&row: &usize| grid.width(row) == 1 && grid.cell(row, 0).contains([',', ';', '\t', '|', ' ']);
    let lines: Vec<&str> = top.clone().filter(is_whole_line).map(|row| grid.cell(row, 0)).collect();
    let has_table = top.clone().filter(|&row| grid.width(row) > 1).count() * 2 >= top.len();
    let with_figures = lines.iter().filter(|line| line.contains(|c: char| c.is_ascii_digit())).count();
    if has_table || 2 * with_figures <= top.len().saturating_sub(2) || with_figures == 0 || grid.origin.has_one_table {
        return Ok(grid);
    }
    let joined = lines.join("\n");
    let mark = separator(&joined) as char;
    let is_padded = !joined.contains(mark);
    let gap = if lines.iter().filter(|line| line.contains("  ")).count() * 2 > lines.len() { "  " } else { " " };
    let mark = if is_padded { '\t' } else { mark };
    let (mut text, mut line) = (String::new(), 1);
    for row in 0..grid.len() {
        text.extend(std::iter::repeat_n('\n', grid.line(row).saturating_sub(line)));
        let cells: Vec<String> = match grid.width(row) {
            1 if is_padded => padded_cells(grid.cell(row, 0), gap),
            1 => vec![grid.cell(row, 0).replace('\n', " ")],
            _ => grid.row(row).map(|cell| format!("\"{}\"", cell.replace('"', "\"\"").replace('\n', " "))).collect(),
        };
        text.push_str(&cells.join(&mark.to_string()));
        line = line.max(grid.line(row));
    }
    let mut split = Grid::new(grid.origin);
    split.implies_point = mark == ',';
    split_by_record(&text, mark as u8, &mut split)?;
    Ok(split)
}

/// A date and the time after it stay one cell.
fn padded_cells(line: &str, gap: &str) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for piece in line.split(gap).map(str::trim).filter(|piece| !piece.is_empty()) {
        match cells.last_mut().filter(|last| gap == " " && is_date(last) && piece.contains(':')) {
            Some(date) => *date = format!("{date} {piece}"),
            None => cells.push(piece.into()),
        }
    }
    cells
}

/// The separator that a first line `sep=;` names, or else the one that most lines hold.
fn separator(text: &str) -> u8 {
    let first_line = text.lines().next().unwrap_or_default().trim_matches('"');
    if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', named] = first_line.as_bytes() {
        return *named;
    }
    let lines_with = |separator: u8| {
        let holds = |line: &&str| line.split('"').step_by(2).any(|unquoted| unquoted.contains(separator as char));
        text.lines().take(500).filter(holds).count()
    };
    let [tab, semicolon, comma, bar] = [b'\t', b';', b',', b'|'].map(lines_with);
    // Commas may be decimal marks, so tabs and semicolons win without being on the most lines.
    let is_common = |lines: usize| 2 * lines > tab.max(semicolon).max(comma).max(bar);
    if is_common(tab.max(semicolon)) {
        if tab > semicolon { b'\t' } else { b';' }
    } else if bar > comma || comma > 0 && is_padded(text) {
        b'|'
    } else {
        b','
    }
}

/// Whether runs of spaces part the cells, and every comma is a decimal mark.
fn is_padded(text: &str) -> bool {
    let lines = || text.lines().take(500).map(str::trim).filter(|line| !line.is_empty());
    let is_between_digits = |run: &[u8]| run[1] != b',' || run[0].is_ascii_digit() && run[2].is_ascii_digit();
    2 * lines().filter(|line| line.contains("  ")).count() > lines().count()
        && lines().all(|line| line.as_bytes().windows(3).all(is_between_digits))
}

/// Splits with polars, which gives no line numbers, and so only where each row is exactly one line.
fn split_by_line(text: &str, separator: u8) -> Option<DataFrame> {
    let (mut lines, mut width) = (0, 1);
    for line in text.lines() {
        if !quotes_wrap_cells(line, separator as char) {
            return None;
        }
        lines += 1;
        width = width.max(1 + line.bytes().filter(|&byte| byte == separator).count());
    }
    // Every row is padded to the widest, which one stray long line would make costly.
    if lines == 0 || lines * width > 2 * text.len() || width > WIDE {
        return None;
    }
    let schema: Schema = (0..width).map(|column| Field::new(column.to_string().into(), DataType::String)).collect();
    let options = CsvReadOptions::default()
        .with_has_header(false)
        .with_schema(Some(Arc::new(schema)))
        .with_n_threads(Some(1))
        .map_parse_options(|options| options.with_separator(separator));
    // Polars takes the width from the first line, which may be a title.
    let padded = format!("{}\n{text}", String::from(separator as char).repeat(width - 1));
    let frame = options.into_reader_with_file_handle(Cursor::new(padded)).finish().ok()?;
    (frame.height() == lines + 1).then_some(frame)
}

fn quotes_wrap_cells(line: &str, separator: char) -> bool {
    if !line.contains('"') {
        return true;
    }
    let parts: Vec<&str> = line.split('"').collect();
    let last = parts.len() - 1;
    let borders_cells = |(index, outside): (usize, &&str)| {
        let opens = index == last || outside.ends_with(separator) || index == 0 && outside.is_empty();
        let closes = index == 0 || outside.starts_with(separator) || index == last && outside.is_empty();
        opens && closes
    };
    last.is_multiple_of(2) && parts.iter().enumerate().step_by(2).all(borders_cells)
}

fn copy_rows(frame: &DataFrame, grid: &mut Grid) -> Result<(), Fault> {
    let mut columns: Vec<_> = frame.columns().iter().filter_map(|column| Some(column.str().ok()?.iter())).collect();
    // Row 0 is the empty line that was put before the text, so a row's index is its line.
    (0..frame.height())
        .try_for_each(|line| grid.push(line, columns.iter_mut().map(|cells| cells.next().flatten().unwrap_or(""))))
}

/// Splits text that is large, or has line breaks or stray quotes in its cells.
fn split_by_record(text: &str, separator: u8, grid: &mut Grid) -> Result<(), Fault> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let mut lines = LineCounter::new(text);
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).map_err(|error| grid.origin.blame(damaged("CSV file", error)))? {
        let offset = record.position().map_or(0, |position| position.byte() as usize);
        let blank_lines = text.as_bytes()[offset..].iter().take_while(|&&byte| byte == b'\n').count();
        let line = lines.line_at(offset + blank_lines);
        // A header's second line, such as `(EUR/MWh, net)`, has no figures.
        let is_row = |rest: &str| rest.contains(separator as char) && rest.contains(|c: char| c.is_ascii_digit());
        let swallows_rows = |cell: &str| cell.lines().skip(1).any(is_row);
        if record.as_slice().contains('\n') && record.iter().any(swallows_rows) {
            let fault = Fault::new("a quote opens here and takes in the next row", "close or remove the quote");
            return Err(grid.origin.blame_line(line, fault));
        }
        // A cell is trimmed, which would take the empty first cells off a whole line with tabs in it.
        if record.len() == 1 && record[0].contains('\t') {
            grid.push(line, record[0].split('\t').map(without_quotes))?;
        } else {
            grid.push(line, record.iter().map(without_quotes))?;
        }
    }
    Ok(())
}

/// Quotes stay on a cell that follows a space, or is written `="..."` to keep Excel from converting it.
fn without_quotes(cell: &str) -> &str {
    if !cell.as_bytes().contains(&b'"') {
        return cell;
    }
    let opened = cell.trim().trim_start_matches('=').strip_prefix('"');
    opened.and_then(|rest| rest.strip_suffix('"')).filter(|inner| !inner.contains('"')).unwrap_or(cell)
}
