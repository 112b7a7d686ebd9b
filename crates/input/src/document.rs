//! A parsed TOML file that remembers lines, faults and which keys were asked for.

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};

use offerstack_series::Series;
use toml::de::{DeTable, DeValue};

use crate::schema::Shape;
use crate::{Fault, Faults, Table, suggest};

/// A TOML file being read.
#[derive(Debug)]
pub struct Document {
    pub(crate) file: PathBuf,
    pub(crate) root: Entries,
    pub(crate) faults: RefCell<Vec<Fault>>,
    pub(crate) series: RefCell<Vec<SeriesUse>>,
}

/// A key that holds a series. Its length and name can be checked only once the scenarios are known.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SeriesUse {
    /// The key.
    pub key: String,
    /// The key's line.
    pub line: usize,
    /// What the key holds.
    pub series: Series,
    /// Whether a value below zero makes no sense there.
    pub non_negative: bool,
}

#[derive(Debug)]
pub(crate) struct Node {
    pub(crate) line: usize,
    pub(crate) value: Value,
}

#[derive(Debug)]
pub(crate) enum Value {
    Number(f64),
    Integer(i64),
    Flag(bool),
    /// Also a bare TOML date, so that `day = 2025-06-10` reads like `day = "2025-06-10"`.
    Text(String),
    List(Vec<Node>),
    Table(Entries),
}

#[derive(Debug, Default)]
pub(crate) struct Entries {
    pub(crate) line: usize,
    pub(crate) keys: Vec<(String, Node)>,
    pub(crate) asked: RefCell<Vec<(String, Shape)>>,
    /// Whether the user chooses the keys.
    pub(crate) has_own_names: Cell<bool>,
    /// A table that was never opened is reported whole, not key by key.
    pub(crate) opened: Cell<bool>,
}

impl Document {
    /// Parses `text`; `file` names it in faults and anchors its relative paths.
    pub fn parse(file: impl Into<PathBuf>, text: &str) -> Result<Self, Faults> {
        let file = file.into();
        let text = text.trim_start_matches('\u{feff}');
        let lines = Lines(text.match_indices('\n').map(|(offset, _)| offset).collect());
        let table = DeTable::parse(text).map_err(|error| {
            Fault::new(format!("this is not TOML: {}", error.message().trim()), "correct the line")
                .in_file(&file)
                .at_line(lines.at(error.span().map_or(0, |span| span.start)))
        })?;
        let root = lines.entries(table.get_ref(), 1);
        Ok(Self { file, root, faults: RefCell::default(), series: RefCell::default() })
    }

    /// The file's name.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// The top-level table.
    pub fn root(&self) -> Table<'_> {
        Table::open(self, &self.root)
    }

    /// Every series read so far.
    pub fn series_uses(&self) -> Vec<SeriesUse> {
        self.series.borrow().clone()
    }

    /// Reports every fault noted while reading, and every key that no reader asked for.
    pub fn finish(&self) -> Result<(), Faults> {
        let mut faults = self.faults.borrow().clone();
        self.find_unknown_keys(&self.root, &mut faults);
        let other_file = |fault: &Fault| fault.file.clone().filter(|file| *file != self.file);
        faults.sort_by_cached_key(|fault| (other_file(fault), fault.line));
        faults.dedup();
        Faults::check(faults)
    }

    fn find_unknown_keys(&self, entries: &Entries, faults: &mut Vec<Fault>) {
        if !entries.opened.get() {
            return;
        }
        let mut asked: Vec<String> = entries.asked.borrow().iter().map(|(key, _)| key.clone()).collect();
        asked.dedup();
        for (key, node) in &entries.keys {
            if !asked.contains(key) {
                let fault = Fault::new(format!("unknown key `{key}`"), suggest(key, asked.iter()));
                faults.push(fault.in_file(&self.file).at_line(node.line));
            }
            let children = match &node.value {
                Value::List(items) => &items[..],
                _ => std::slice::from_ref(node),
            };
            for child in children {
                if let Value::Table(inner) = &child.value {
                    self.find_unknown_keys(inner, faults);
                }
            }
        }
    }
}

/// The offsets of a text's line breaks.
struct Lines(Vec<usize>);

impl Lines {
    fn at(&self, offset: usize) -> usize {
        1 + self.0.partition_point(|&line_break| line_break < offset)
    }

    fn entries(&self, table: &DeTable<'_>, line: usize) -> Entries {
        let mut in_order: Vec<_> = table.iter().collect();
        in_order.sort_by_key(|(key, _)| key.span().start);
        let keys = in_order
            .into_iter()
            .map(|(key, value)| (key.get_ref().to_string(), self.node(value.get_ref(), key.span().start)))
            .collect();
        Entries { line, keys, ..Entries::default() }
    }

    fn node(&self, value: &DeValue<'_>, offset: usize) -> Node {
        let line = self.at(offset);
        let value = match value {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(integer) => i64::from_str_radix(integer.as_str(), integer.radix())
                .map_or(Value::Number(f64::INFINITY), Value::Integer),
            DeValue::Float(float) => Value::Number(float.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(flag) => Value::Flag(*flag),
            DeValue::Datetime(moment) => Value::Text(moment.to_string()),
            DeValue::Array(items) => {
                Value::List(items.iter().map(|item| self.node(item.get_ref(), item.span().start)).collect())
            }
            DeValue::Table(table) => Value::Table(self.entries(table, line)),
        };
        Node { line, value }
    }
}
