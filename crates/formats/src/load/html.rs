//! HTML tables, which several portals serve under the extension `.xls`.

use offerstack_input::Fault;

use super::LineCounter;
use crate::grid::{Grid, Origin};

pub(super) fn is_html(text: &str) -> bool {
    let opening = text.chars().take(500).collect::<String>().to_ascii_lowercase();
    opening.contains("<html") || opening.contains("<!doctype html") || opening.trim_start().starts_with("<table")
}

pub(super) fn load(origin: Origin, text: &str) -> Result<Grid, Fault> {
    let mut grid = Grid::new(origin);
    let mut lines = LineCounter::new(text);
    let (mut line, mut cells, mut open_cell) = (1, Vec::<String>::new(), None);
    for (offset, _) in text.match_indices('<') {
        let piece = text[offset + 1..].split('<').next().unwrap_or_default();
        let (tag, content) = piece.split_once('>').unwrap_or((piece, ""));
        let tag = tag.to_ascii_lowercase();
        match tag.split_whitespace().next().unwrap_or_default() {
            "tr" | "/tr" | "/table" => {
                grid.push(line, cells.drain(..))?;
                (line, open_cell) = (lines.line_at(offset), None);
            }
            "td" | "th" => {
                open_cell = Some(cells.len());
                cells.resize(cells.len() + columns_spanned(&tag), String::new());
            }
            "/td" | "/th" => open_cell = None,
            _ => {}
        }
        if let Some(cell) = open_cell {
            cells[cell].push_str(&without_entities(content));
        }
    }
    if grid.len() == 0 {
        let remedy = "the download may have saved a login or error page: download it again";
        return Err(grid.origin.blame(Fault::new("this is a web page without a table", remedy)));
    }
    Ok(grid)
}

fn columns_spanned(tag: &str) -> usize {
    let value = tag.split_once("colspan=").map_or("", |parts| parts.1).trim_start_matches(['"', '\'']);
    value.split(|c: char| !c.is_ascii_digit()).next().and_then(|span| span.parse().ok()).unwrap_or(1).clamp(1, 1000)
}

fn without_entities(content: &str) -> String {
    const ENTITIES: [(&str, &str); 6] =
        [("&nbsp;", " "), ("&#160;", " "), ("&euro;", "€"), ("&oslash;", "ø"), ("&minus;", "-"), ("&amp;", "&")];
    ENTITIES.iter().fold(content.into(), |text: String, (entity, plain)| text.replace(entity, plain))
}
