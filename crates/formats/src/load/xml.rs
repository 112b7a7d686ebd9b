//! XML: market documents, Excel's own, and any other that repeats one kind of record.

use std::collections::{BTreeMap, HashMap};

use offerstack_input::Fault;
use roxmltree::{Document, Node};

use super::damage::damaged;
use super::lines::LineCounter;
use super::records::{Fields, tabulate, within};
use super::xml_market::{leaves, market_records, named, text_of};
use crate::grid::{Grid, MOST_COLUMNS, Origin};
use crate::number::{is_number, unmistakable};
use crate::time::parse::is_packed_date;
use crate::words::quoted;

pub(super) fn load(mut origin: Origin, text: &str) -> Result<Vec<Grid>, Fault> {
    // The declaration must come first, but copies from a browser often begin with blank space.
    let body = text.trim_start();
    let mut lines = LineCounter::new(text);
    let mut line_of = |node: Node<'_, '_>| lines.line_at(node.range().start + text.len() - body.len());
    let document = Document::parse(body).map_err(|error| origin.blame(damaged("XML file", error)))?;
    let root = document.root_element();
    if root.tag_name().name().starts_with("Acknowledgement") {
        let cause = format!("ENTSO-E sent no data but the message {}", quoted(text_of(root, "text")));
        return Err(origin.blame(Fault::new(cause, "correct the query and download it again")));
    }
    if root.tag_name().name() == "Workbook" {
        return named(root, "Worksheet").map(|sheet| worksheet(sheet, &origin)).collect();
    }
    let records = if named(root, "Point").next().is_some() {
        origin.format = "ENTSO-E XML";
        market_records(root, &origin, &mut line_of)?
    } else {
        repeated_records(root).into_iter().map(|(node, fields)| (line_of(node), fields)).collect()
    };
    let mut grid = tabulate(origin, &records)?;
    grid.implies_point = true;
    Ok(vec![grid])
}

/// The most frequent kind of element that has several fields, each with those and the labels of what encloses it.
fn repeated_records<'a>(root: Node<'a, 'a>) -> Vec<(Node<'a, 'a>, Fields)> {
    const MOST_LABELS: usize = 40;
    let fields = |node: Node<'_, '_>| {
        let attributes = node
            .attributes()
            .filter(|own| own.namespace().is_none())
            .map(|own| (own.name().into(), own.value().into()));
        let text = node
            .text()
            .map(str::trim)
            .filter(|text| !text.is_empty())
            .map(|text| (node.tag_name().name().into(), text.into()));
        attributes.chain(text).chain(leaves(node)).collect::<Fields>()
    };
    let mut kinds: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    for node in root.descendants().filter(Node::is_element) {
        let fields = fields(node);
        if fields.len() >= 2 {
            kinds.entry(node.tag_name().name()).or_default().push((node, fields));
        }
    }
    // Numbers beside the records sum them up, apart from a date.
    let is_label = |(name, value): &(String, String)| {
        !value.is_empty() && (!is_number(value) || is_packed_date(value) || name.to_lowercase().contains("hour"))
    };
    let own_labels = |outer: Node<'_, '_>| {
        let is_header = |child: &Node<'_, '_>| child.tag_name().name().contains("Header");
        let fields = outer.children().take(5).filter(is_header).chain([outer]).flat_map(fields);
        fields.filter(is_label).take(MOST_LABELS).collect::<Fields>()
    };
    let mut records = kinds.into_values().max_by_key(Vec::len).unwrap_or_default();
    let mut known = HashMap::new();
    for (node, fields) in &mut records {
        for outer in node.ancestors().skip(1).take(8).filter(Node::is_element) {
            let labels = known.entry(outer.id()).or_insert_with(|| {
                let mut labels = own_labels(outer);
                labels.retain(|label| label.0 != node.tag_name().name());
                labels
            });
            *fields = within(labels, std::mem::take(fields));
        }
    }
    records
}

/// A sheet in the XML of Excel 2003, which portals serve under the extension `.xls`.
fn worksheet(sheet: Node<'_, '_>, origin: &Origin) -> Result<Grid, Fault> {
    fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Option<&'a str> {
        node.attributes().find(|own| own.name() == name).map(|own| own.value())
    }
    let number = |node, name| attribute(node, name).and_then(|number| number.parse::<usize>().ok());
    let mut grid =
        Grid::new(Origin { sheet: attribute(sheet, "Name").map(String::from), format: "workbook", ..origin.clone() });
    let mut line = 0;
    for row in named(sheet, "Row") {
        line = number(row, "Index").map_or(line + 1, |index| index.min(1 << 20));
        let mut cells = Vec::new();
        for cell in named(row, "Cell").take(MOST_COLUMNS) {
            cells.resize(
                number(cell, "Index").map_or(cells.len(), |index| index.clamp(1, MOST_COLUMNS) - 1),
                String::new(),
            );
            let data = named(cell, "Data").next();
            let text: String = data
                .iter()
                .flat_map(Node::descendants)
                .filter(Node::is_text)
                .filter_map(|piece| piece.text())
                .collect();
            cells.push(match data.and_then(|data| attribute(data, "Type")) {
                Some("Number") => unmistakable(text),
                // A time without a date is stored on the day before the calendar starts.
                Some("DateTime") => text.trim_start_matches("1899-12-31T").into(),
                _ => text,
            });
            cells.resize(
                (cells.len() + number(cell, "MergeAcross").unwrap_or(0).min(MOST_COLUMNS)).min(MOST_COLUMNS),
                String::new(),
            );
        }
        grid.push(line, cells)?;
    }
    Ok(grid)
}
