//! The values of a TOML file with their lines, and how they become Rust ones.

use std::cell::{Cell, RefCell};
use std::ops::RangeInclusive;

use offerstack_series::Series;

use crate::shape::Shape;

/// The largest size of a number in a case. Past it, a solver's tolerances lose their meaning.
pub const LARGEST_NUMBER: f64 = 1e12;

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

impl Entries {
    /// The place of a key, or else of the first that differs from it in letter case alone. The user's own names are exact.
    pub(crate) fn place_of(&self, key: &str) -> Option<usize> {
        let in_other_case = || self.keys.iter().position(|(own, _)| own.eq_ignore_ascii_case(key));
        self.keys
            .iter()
            .position(|(own, _)| own == key)
            .or_else(|| in_other_case().filter(|_| !self.has_own_names.get()))
    }

    /// The keys that were asked for, each once, in that order.
    pub(crate) fn asked_keys(&self) -> Vec<String> {
        let mut keys = Vec::new();
        for (key, _) in self.asked.borrow().iter() {
            if !keys.contains(key) {
                keys.push(key.clone());
            }
        }
        keys
    }
}

impl Value {
    pub(crate) fn entries(&self) -> Option<&Entries> {
        if let Self::Table(entries) = self { Some(entries) } else { None }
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
