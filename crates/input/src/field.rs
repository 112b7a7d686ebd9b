//! One key's value, and how TOML values become Rust ones.

use std::ops::RangeInclusive;

use offerstack_series::Series;

use crate::Table;
use crate::document::{Node, Value};

/// The largest size of a number in a case. Past it, a solver's tolerances lose their meaning.
pub const LARGEST_NUMBER: f64 = 1e12;

/// The outcome of asking a table for a key: a value, nothing, or a fault that has been noted.
#[must_use]
#[derive(Debug)]
pub struct Field<'a, T> {
    pub(crate) table: Table<'a>,
    pub(crate) key: String,
    pub(crate) expected: String,
    pub(crate) value: Option<T>,
}

impl<T> Field<'_, T> {
    /// The value, if the key is there and sound.
    pub fn optional(self) -> Option<T> {
        self.value
    }

    /// The value, or a default.
    pub fn or(self, default: T) -> T {
        self.value.unwrap_or(default)
    }

    /// The value, noting a fault if the key is missing.
    pub fn needed(self) -> Option<T> {
        if !self.table.has(&self.key) {
            self.table.fault(&self.key, format!("`{}` is missing", self.key), format!("add it: {}", self.expected));
        }
        self.value
    }

    /// The value, or after a fault a placeholder with which reading can go on.
    pub fn required(self) -> T
    where
        T: Default,
    {
        self.needed().unwrap_or_default()
    }
}

impl Node {
    pub(crate) fn number(&self) -> Option<f64> {
        let number = match self.value {
            Value::Number(number) => number,
            Value::Integer(integer) => integer as f64,
            _ => return None,
        };
        (number.abs() <= LARGEST_NUMBER).then_some(number)
    }

    pub(crate) fn count(&self, range: &RangeInclusive<usize>) -> Option<usize> {
        match self.value {
            Value::Integer(integer) => usize::try_from(integer).ok().filter(|count| range.contains(count)),
            _ => None,
        }
    }

    pub(crate) fn text(&self) -> Option<String> {
        match &self.value {
            Value::Text(text) if !text.trim().is_empty() => Some(text.clone()),
            _ => None,
        }
    }

    pub(crate) fn list<T>(&self, item: impl Fn(&Node) -> Option<T>) -> Option<Vec<T>> {
        match &self.value {
            Value::List(items) => items.iter().map(item).collect(),
            _ => None,
        }
    }

    pub(crate) fn series(&self, lowest: f64) -> Option<Series> {
        let number = |node: &Node| node.number().filter(|&value| value >= lowest);
        number(self)
            .map(Series::Constant)
            .or_else(|| self.list(number).map(Series::ByPeriod))
            .or_else(|| self.text().map(Series::Random))
    }

    /// The value as a fault quotes it.
    pub(crate) fn shown(&self) -> String {
        match &self.value {
            Value::Number(number) => format!("{number:?}"),
            Value::Integer(integer) => integer.to_string(),
            Value::Flag(flag) => flag.to_string(),
            Value::Text(text) => format!("{text:?}"),
            Value::List(_) => "this list".into(),
            Value::Table(_) => "a table".into(),
        }
    }
}
