//! A parsed TOML file that remembers lines, faults and which keys were asked for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::fault::{Fault, Faults, suggest};
use crate::findings::{Findings, SeriesUse};
use crate::parse::parse;
use crate::schema::table_schema;
use crate::table::Table;
use crate::tree::{Entries, Value};

/// A TOML file being read.
#[derive(Debug)]
pub struct Document {
    root: Entries,
    findings: Findings,
}

impl Document {
    /// Parses `text`; `file` names it in faults and anchors its relative paths.
    ///
    /// # Errors
    /// If the text is not TOML, or a table has more than 5,000 keys.
    pub fn parse(file: impl Into<PathBuf>, text: &str) -> Result<Self, Faults> {
        let file = file.into();
        let root = parse(text).map_err(|fault| fault.in_file(&file))?;
        Ok(Self { root, findings: Findings { file, ..Findings::default() } })
    }

    /// The file's name.
    pub fn file(&self) -> &Path {
        &self.findings.file
    }

    /// The top-level table.
    pub fn root(&self) -> Table<'_> {
        Table::open(&self.findings, &self.root)
    }

    /// Every series read so far.
    pub fn series_uses(&self) -> Vec<SeriesUse> {
        self.findings.series.borrow().clone()
    }

    /// The JSON Schema of every key that was asked for. It gives types, not which keys must or may go together.
    ///
    /// # Errors
    /// If the document lacks a table, since readers ask for a table's keys only if it is there.
    pub fn schema(&self) -> Result<serde_json::Value, Fault> {
        table_schema(&[&self.root]).map_err(|fault| fault.in_file(self.file()))
    }

    /// Ends the reading.
    ///
    /// # Errors
    /// Every fault noted while reading, and every key that no reader asked for, in the order of their lines.
    pub fn finish(&self) -> Result<(), Faults> {
        let mut faults = self.findings.faults.borrow().clone();
        self.find_unknown_keys(&self.root, &mut faults);
        let other_file = |fault: &Fault| fault.file.clone().filter(|file| file != self.file());
        faults.sort_by_cached_key(|fault| (other_file(fault), fault.line));
        faults.dedup();
        Faults::check(faults)
    }

    fn find_unknown_keys(&self, entries: &Entries, faults: &mut Vec<Fault>) {
        if !entries.opened.get() {
            return;
        }
        let asked = entries.asked_keys();
        let known: HashSet<usize> = asked.iter().filter_map(|key| entries.place_of(key)).collect();
        for (place, (key, node)) in entries.keys.iter().enumerate() {
            if !known.contains(&place) {
                let fault = Fault::new(format!("unknown key `{key}`"), suggest(key, asked.iter()));
                faults.push(fault.in_file(self.file()).at_line(node.line));
            }
            let children = match &node.value {
                Value::List(items) => &items[..],
                _ => std::slice::from_ref(node),
            };
            for inner in children.iter().filter_map(|child| child.value.entries()) {
                self.find_unknown_keys(inner, faults);
            }
        }
    }
}
