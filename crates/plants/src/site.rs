//! What the readers of all plants share.

use std::collections::HashMap;

use offerstack_input::Table;
use offerstack_series::Series;

use crate::Reserve;

/// What a reader of plants works from.
pub(crate) struct Site<'a> {
    pub(crate) case: Table<'a>,
    pub(crate) reserves: &'a [Reserve],
    /// The line on which each name was first used.
    names: HashMap<String, usize>,
}

impl<'a> Site<'a> {
    pub(crate) fn new(case: Table<'a>, reserves: &'a [Reserve]) -> Self {
        Self { case, reserves, names: HashMap::new() }
    }

    /// Reads a table's `name`, which nothing else in the portfolio may have.
    pub(crate) fn name(&mut self, table: Table<'_>) -> String {
        table.text("name").needed().map(|name| self.claim(table, name)).unwrap_or_default()
    }

    /// Takes a name that is made from this table's own, as `lake river` is from `lake`.
    pub(crate) fn derived_name(&mut self, table: Table<'_>, name: String) -> String {
        if table.is_sound(&["name"]) { self.claim(table, name) } else { name }
    }

    fn claim(&mut self, table: Table<'_>, name: String) -> String {
        if let Some(line) = self.names.get(&name) {
            table.fault("name", format!("the name `{name}` is also used on line {line}"), "rename one of them");
        } else {
            self.names.insert(name.clone(), table.line("name"));
        }
        name
    }
}

/// Reads an efficiency, which is required.
pub(crate) fn efficiency(table: Table<'_>, key: &str) -> f64 {
    table.number_where(key, "a share above 0, up to 1", |share| share > 0.0 && share <= 1.0).required()
}

/// The values that a series states in the case itself; none if it names another.
pub(crate) fn stated(series: &Series) -> &[f64] {
    match series {
        Series::Constant(value) => std::slice::from_ref(value),
        Series::ByPeriod(values) => values,
        _ => &[],
    }
}

/// Notes a fault if, as far as the case states them, one series exceeds another in any period.
pub(crate) fn ordered(table: Table<'_>, (low_key, low): (&str, &Series), (high_key, high): (&str, &Series)) {
    let (low, high) = (stated(low), stated(high));
    let pairs = low.iter().cycle().zip(high.iter().cycle()).take(low.len().max(high.len()));
    pairs
        .filter(|(low, high)| low > high)
        .take(1)
        .for_each(|(&low, &high)| table.ordered((low_key, low), (high_key, high)));
}

/// The last value that a series states, as a series.
pub(crate) fn at_the_end(series: &Series) -> Series {
    stated(series).last().map_or_else(|| series.clone(), |&value| Series::Constant(value))
}

/// Notes a fault if a table has both of two keys that say the same thing in different ways.
pub(crate) fn one_of(table: Table<'_>, first: &str, second: &str) {
    if table.has(first) && table.has(second) {
        table.fault(second, format!("`{first}` and `{second}` are both given"), "remove one of them");
    }
}
