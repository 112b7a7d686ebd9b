//! HTML tables, which several portals serve under the extension `.xls`.

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};
use offerstack_input::Fault;

use super::lines::LineCounter;
use crate::grid::{Grid, Origin};

pub(super) fn is_html(text: &str) -> bool {
    let opening = text.chars().take(1000).collect::<String>().to_ascii_lowercase();
    let first_tags = ["<table", "<div", "<meta", "<style", "<head>", "<body", "<center", "<h1", "<h2", "<h3", "<p>"];
    opening.contains("<html")
        || opening.contains("<!doctype html")
        || first_tags.iter().any(|tag| opening.trim_start().starts_with(tag))
}

/// The rows of all tables, with each heading or paragraph between them as a row of one cell.
pub(super) fn load(origin: Origin, text: &str) -> Result<Grid, Fault> {
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    let mut page =
        Page { grid: Grid::new(origin), line: 1, row: Row::default(), open_cell: None, loose_text: String::new() };
    let (mut lines, mut is_hidden, mut has_cells) = (LineCounter::new(text), false, false);
    for Ok(token) in Tokenizer::new_with_emitter(text, emitter) {
        let (name, offset, start) = match &token {
            Token::StartTag(tag) => (&tag.name, tag.span.start, Some(tag)),
            Token::EndTag(tag) => (&tag.name, tag.span.start, None),
            Token::String(content) if !is_hidden => {
                page.text().push_str(&String::from_utf8_lossy(&content.value));
                continue;
            }
            _ => continue,
        };
        match (&name[..], start) {
            (b"script" | b"style" | b"title" | b"select" | b"xml", _) => {
                is_hidden = start.is_some_and(|tag| !tag.self_closing)
            }
            (b"td" | b"th", Some(tag)) => (page.open_cell, has_cells) = (Some(page.row.open_cell(tag)), true),
            (b"td" | b"th", None) => page.open_cell = None,
            (b"tr", _) => page.end_row(lines.line_at(offset))?,
            (b"table" | b"thead" | b"tbody" | b"tfoot", _) => {
                page.end_row(lines.line_at(offset))?;
                // No cell reaches down out of its group of rows.
                page.row = Row::default();
            }
            (b"br" | b"p" | b"div" | b"li" | b"caption" | [b'h', b'1'..=b'6'], _) => match page.row.next_column {
                0 => page.end_row(lines.line_at(offset))?,
                _ => page.text().push(' '),
            },
            _ => {}
        }
    }
    page.end_row(0)?;
    if !has_cells {
        let remedy = "the download may have saved a login or error page: download it again";
        return Err(page.grid.origin.blame(Fault::new("this is a web page without a table", remedy)));
    }
    Ok(page.grid)
}

struct Page {
    grid: Grid,
    /// Where the row or paragraph being read starts.
    line: usize,
    row: Row,
    open_cell: Option<usize>,
    loose_text: String,
}

impl Page {
    fn text(&mut self) -> &mut String {
        self.open_cell.map_or(&mut self.loose_text, |cell| &mut self.row.cells[cell].text)
    }

    fn end_row(&mut self, next_line: usize) -> Result<(), Fault> {
        let as_shown = |text: &String| text.split_ascii_whitespace().collect::<Vec<_>>().join(" ");
        self.grid.push(self.line, [as_shown(&std::mem::take(&mut self.loose_text))])?;
        self.grid.push(self.line, self.row.finish().iter().map(as_shown))?;
        (self.line, self.open_cell) = (next_line, None);
        Ok(())
    }
}

/// The row being read, with the cells that reach into it from above.
#[derive(Default)]
struct Row {
    cells: Vec<Cell>,
    next_column: usize,
}

#[derive(Clone, Default)]
struct Cell {
    text: String,
    /// The rows that it covers from this one on; 0 for a free place.
    rows_left: usize,
}

impl Row {
    /// Takes the next free place for the cell that `tag` opens, and gives its column.
    fn open_cell(&mut self, tag: &StartTag<usize>) -> usize {
        let covered = self.cells[self.next_column..].iter().take_while(|cell| cell.rows_left > 0).count();
        let column = self.next_column + covered;
        self.next_column = column + span(tag, "colspan");
        self.cells.resize(self.cells.len().max(self.next_column), Cell::default());
        self.cells[column..self.next_column].fill(Cell { text: String::new(), rows_left: span(tag, "rowspan") });
        column
    }

    /// The row's texts, or none if it has no cell of its own. A cell that spans rows is repeated in each.
    fn finish(&mut self) -> Vec<String> {
        if std::mem::take(&mut self.next_column) == 0 {
            return Vec::new();
        }
        let pass = |cell: &mut Cell| {
            cell.rows_left = cell.rows_left.saturating_sub(1);
            if cell.rows_left == 0 { std::mem::take(&mut cell.text) } else { cell.text.clone() }
        };
        let texts = self.cells.iter_mut().map(pass).collect();
        while self.cells.pop_if(|cell| cell.rows_left == 0).is_some() {}
        texts
    }
}

fn span(tag: &StartTag<usize>, attribute: &str) -> usize {
    const WIDEST: usize = 1000;
    let value = tag.attributes.get(attribute.as_bytes()).and_then(|value| str::from_utf8(&value.value).ok());
    value.and_then(|span| span.trim().parse().ok()).unwrap_or(1).clamp(1, WIDEST)
}
