//! Typed access to the keys of one TOML table.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use offerstack_series::Series;
use serde_json::json;

use crate::fault::{Fault, suggest};
use crate::field::Field;
use crate::findings::{Findings, SeriesUse};
use crate::shape::{Shape, list_of, one_or_list};
use crate::tree::{Entries, Node, Value};

/// The most tables in one list, such as the `[[thermal]]` of a case.
pub const MAX_TABLES: usize = 5000;

/// One table of a [`Document`](crate::Document). Ask for every key that you know, whether or not it is there.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    findings: &'a Findings,
    entries: &'a Entries,
}

impl<'a> Table<'a> {
    pub(crate) fn open(findings: &'a Findings, entries: &'a Entries) -> Self {
        entries.opened.set(true);
        Self { findings, entries }
    }

    /// Every series read so far, from any table of the document.
    pub fn series_uses(self) -> Vec<SeriesUse> {
        self.findings.series.borrow().clone()
    }

    /// Whether the key is there, whatever it holds.
    pub fn has(self, key: &str) -> bool {
        self.find(key).is_some()
    }

    /// Whether the key holds a table or a list of tables, for keys with a short and a long form.
    pub fn holds_tables(self, key: &str) -> bool {
        self.ask(key, Shape::LongForm);
        self.find(key).is_some_and(|node| match &node.value {
            Value::List(items) => items.iter().any(|item| matches!(item.value, Value::Table(_))),
            other => matches!(other, Value::Table(_)),
        })
    }

    /// The keys in file order, for tables whose keys are the user's own names.
    pub fn keys(self) -> impl Iterator<Item = &'a str> {
        self.entries.has_own_names.set(true);
        self.entries.keys.iter().map(|(key, _)| key.as_str())
    }

    /// The line of a key, or of the table if the key is missing.
    pub fn line(self, key: &str) -> usize {
        self.find(key).map_or(self.entries.line, |node| node.line)
    }

    /// Notes a fault at a key's line.
    pub fn fault(self, key: &str, cause: impl Into<String>, remedy: impl Into<String>) {
        self.note(Fault::new(cause, remedy).at_line(self.line(key)));
    }

    /// Notes a fault that has its own line, in this document unless it names another file.
    pub fn note(self, fault: Fault) {
        self.findings.note(fault);
    }

    /// Whether no fault is noted at these keys, so that comparing their values means something.
    pub fn is_sound(self, keys: &[&str]) -> bool {
        let faults = self.findings.faults.borrow();
        keys.iter().all(|key| faults.iter().all(|fault| fault.line != Some(self.line(key))))
    }

    /// Notes a fault if the table has a key without the one that it modifies.
    pub fn only_with(self, key: &str, modified: &str) {
        if self.has(key) && !self.has(modified) {
            self.fault(key, format!("`{key}` has no effect without `{modified}`"), "add that or remove it");
        }
    }

    /// Notes a fault if the value of one key exceeds that of another.
    pub fn ordered(self, (low_key, low): (&str, f64), (high_key, high): (&str, f64)) {
        if low > high && self.is_sound(&[low_key, high_key]) {
            let cause = format!("{low_key} {low} exceeds {high_key} {high}");
            self.fault(low_key, cause, format!("lower {low_key} or raise {high_key}"));
        }
    }

    /// A finite number.
    pub fn number(self, key: &str) -> Field<'a, f64> {
        self.field(key, "a number of size 1e12 at most", Shape::of_type("number"), Node::number)
    }

    /// A number from 0 up.
    pub fn non_negative(self, key: &str) -> Field<'a, f64> {
        let shape = Shape::Plain(json!({ "type": "number", "minimum": 0 }));
        self.field(key, "a number from 0 to 1e12", shape, |node| node.number().filter(|&value| value >= 0.0))
    }

    /// A number above 0.
    pub fn positive(self, key: &str) -> Field<'a, f64> {
        let shape = Shape::Plain(json!({ "type": "number", "exclusiveMinimum": 0 }));
        self.field(key, "a number above 0, up to 1e12", shape, |node| node.number().filter(|&value| value > 0.0))
    }

    /// A number that passes a test; `expected` puts the test in words, such as "a share below 1".
    pub fn number_where(self, key: &str, expected: &str, accept: impl Fn(f64) -> bool) -> Field<'a, f64> {
        self.field(key, expected, Shape::of_type("number"), |node| node.number().filter(|&value| accept(value)))
    }

    /// A whole number within a range.
    pub fn count(self, key: &str, range: RangeInclusive<usize>) -> Field<'a, usize> {
        let expected = format!("a whole number from {} to {}", range.start(), range.end());
        let shape = Shape::Plain(json!({ "type": "integer", "minimum": range.start() }));
        self.field(key, &expected, shape, |node| node.count(&range))
    }

    /// One whole number within a range, or a list of them.
    pub fn counts(self, key: &str, range: RangeInclusive<usize>) -> Field<'a, Vec<usize>> {
        let expected = format!("a whole number from {} to {}, or a list of such", range.start(), range.end());
        self.field(key, &expected, one_or_list(json!({ "type": "integer", "minimum": range.start() })), |node| {
            node.count(&range).map(|count| vec![count]).or_else(|| node.list(|item| item.count(&range)))
        })
    }

    /// `true` or `false`.
    pub fn flag(self, key: &str) -> Field<'a, bool> {
        self.field(key, "true or false", Shape::of_type("boolean"), |node| match node.value {
            Value::Flag(flag) => Some(flag),
            _ => None,
        })
    }

    /// Text that is not blank.
    pub fn text(self, key: &str) -> Field<'a, String> {
        self.field(key, "text in quotes", Shape::of_type("string"), Node::text)
    }

    /// Text that is not blank, or a whole number as text.
    pub fn label(self, key: &str) -> Field<'a, String> {
        let shape = Shape::Plain(json!({ "type": ["string", "integer"] }));
        self.field(key, "text in quotes", shape, |node| match node.value {
            Value::Integer(number) => Some(number.to_string()),
            _ => node.text(),
        })
    }

    /// Text, or a bare TOML date, that `parse` accepts.
    pub fn parsed<T>(self, key: &str, expected: &str, parse: impl Fn(&str) -> Option<T>) -> Field<'a, T> {
        self.field(key, expected, Shape::of_type("string"), |node| parse(&node.text()?))
    }

    /// One text or a list of them.
    pub fn texts(self, key: &str) -> Field<'a, Vec<String>> {
        self.field(key, "text in quotes, or a list of such", one_or_list(json!({ "type": "string" })), |node| {
            node.text().map(|text| vec![text]).or_else(|| node.list(Node::text))
        })
    }

    /// A path, taken from the folder of the file being read.
    pub fn path(self, key: &str) -> Field<'a, PathBuf> {
        self.field(key, "a path in quotes", Shape::of_type("string"), |node| Some(self.resolve(&node.text()?)))
    }

    /// Takes a relative path from the folder of the file being read.
    pub fn resolve(self, path: &str) -> PathBuf {
        self.findings.file.parent().unwrap_or(Path::new("")).join(path)
    }

    /// One of a fixed set of words, in any letter case.
    pub fn choice<T: Clone>(self, key: &str, options: &[(&str, T)]) -> Field<'a, T> {
        let words: Vec<&str> = options.iter().map(|option| option.0).collect();
        let expected = format!("one of \"{}\"", words.join("\", \""));
        self.field(key, &expected, Shape::Plain(json!({ "enum": words })), |node| {
            let word = node.text()?;
            let exact = options.iter().find(|option| option.0 == word);
            exact
                .or_else(|| options.iter().find(|option| option.0.eq_ignore_ascii_case(word.trim())))
                .map(|option| option.1.clone())
        })
    }

    /// The position of the named item among `names`; `what` says what they are, such as "reservoir".
    pub fn reference<S: AsRef<str>>(self, key: &str, what: &str, names: &[S]) -> Field<'a, usize> {
        let name = self.text(key).optional();
        let value = name.and_then(|name| {
            let position = names.iter().position(|known| known.as_ref() == name);
            if position.is_none() {
                self.fault(key, format!("there is no {what} `{name}`"), suggest(&name, names));
            }
            position
        });
        self.outcome(key, &format!("the name of a {what}"), value)
    }

    /// A list of numbers.
    pub fn numbers(self, key: &str) -> Field<'a, Vec<f64>> {
        self.field(key, "a list of finite numbers", Shape::Plain(list_of(json!({ "type": "number" }))), |node| {
            node.list(Node::number)
        })
    }

    /// One number or a list of them.
    pub fn number_or_numbers(self, key: &str) -> Field<'a, Vec<f64>> {
        self.field(key, "a finite number, or a list of such", one_or_list(json!({ "type": "number" })), |node| {
            node.number().map(|number| vec![number]).or_else(|| node.list(Node::number))
        })
    }

    /// A list of `[x, y]` pairs.
    pub fn pairs(self, key: &str) -> Field<'a, Vec<[f64; 2]>> {
        let pair = json!({ "type": "array", "items": { "type": "number" }, "minItems": 2, "maxItems": 2 });
        self.field(key, "a list of [number, number] pairs", Shape::Plain(list_of(pair)), |node| {
            node.list(|pair| pair.list(Node::number)?.try_into().ok())
        })
    }

    /// A number, a list with one value per period, or the name of a random series.
    pub fn series(self, key: &str) -> Field<'a, Series> {
        self.series_from(key, "a number, a list of numbers or the name of a random series", f64::NEG_INFINITY)
    }

    /// A series that is never below 0.
    pub fn non_negative_series(self, key: &str) -> Field<'a, Series> {
        self.series_from(key, "a number from 0 up, a list of such or the name of a random series", 0.0)
    }

    /// A table within this one.
    pub fn table(self, key: &str) -> Option<Table<'a>> {
        self.field(key, &format!("a table, as [{key}] or {key} = {{ ... }}"), Shape::Table, |node| self.inner(node))
            .optional()
    }

    /// A list of tables, empty if the key is missing.
    pub fn tables(self, key: &str) -> Vec<Table<'a>> {
        let expected = format!("a list of up to {MAX_TABLES} tables, as [[{key}]] or {key} = [{{ ... }}]");
        let read = |node: &'a Node| match &node.value {
            Value::List(items) if items.len() <= MAX_TABLES => items.iter().map(|item| self.inner(item)).collect(),
            _ => None,
        };
        self.field(key, &expected, Shape::Tables, read).or(Vec::new())
    }

    fn inner(self, node: &'a Node) -> Option<Table<'a>> {
        node.value.entries().map(|entries| Table::open(self.findings, entries))
    }

    fn series_from(self, key: &str, expected: &str, lowest: f64) -> Field<'a, Series> {
        let shape = Shape::Plain(json!({ "type": ["number", "array", "string"], "items": { "type": "number" } }));
        let field = self.field(key, expected, shape, |node| node.series(lowest));
        if let Some(series) = field.value.clone() {
            let used = SeriesUse { key: key.into(), line: self.line(key), series, non_negative: lowest == 0.0 };
            self.findings.series.borrow_mut().push(used);
        }
        field
    }

    fn find(self, key: &str) -> Option<&'a Node> {
        self.entries.place_of(key).map(|place| &self.entries.keys[place].1)
    }

    fn ask(self, key: &str, shape: Shape) {
        let (mut asked, question) = (self.entries.asked.borrow_mut(), (key.to_owned(), shape));
        if !asked.contains(&question) {
            asked.push(question);
        }
    }

    fn field<T>(self, key: &str, expected: &str, shape: Shape, read: impl Fn(&'a Node) -> Option<T>) -> Field<'a, T> {
        self.ask(key, shape);
        let value = self.find(key).and_then(|node| {
            let value = read(node);
            if value.is_none() {
                let is_figure = |text: &str| text.replace(',', ".").trim().parse::<f64>().is_ok();
                let wants_number = expected.starts_with("a ") && expected.contains("number");
                let hint = match &node.value {
                    Value::Text(text) if wants_number && is_figure(text) => ", without quotes and with a decimal point",
                    _ => "",
                };
                self.fault(key, format!("`{key}` cannot be {}", node.shown()), format!("give {expected}{hint}"));
            }
            value
        });
        self.outcome(key, expected, value)
    }

    fn outcome<T>(self, key: &str, expected: &str, value: Option<T>) -> Field<'a, T> {
        let missing =
            || Fault::new(format!("`{key}` is missing"), format!("add it: {expected}")).at_line(self.line(key));
        Field { findings: self.findings, if_needed: (!self.has(key)).then(missing), value }
    }
}
