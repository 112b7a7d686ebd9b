//! From TOML text to a tree of values with their lines.

use toml::de::{DeTable, DeValue};

use crate::fault::Fault;
use crate::tree::{Entries, Node, Value};
use crate::typed::{slip, straightened};

/// The most keys in one table. Keys are looked up one by one, so many more would take minutes.
const MAX_KEYS: usize = 5000;

/// The top-level table.
pub(crate) fn parse(text: &str) -> Result<Entries, Fault> {
    let text = text.trim_start_matches('\u{feff}');
    let straight: String;
    let (text, table) = match DeTable::parse(text) {
        Ok(table) => (text, table),
        Err(_) => {
            straight = straightened(text);
            (&*straight, DeTable::parse(&straight).map_err(|error| not_toml(&straight, &error))?)
        }
    };
    Lines::of(text).entries(table.get_ref(), 1)
}

fn not_toml(text: &str, error: &toml::de::Error) -> Fault {
    let offset = text.floor_char_boundary(error.span().map_or(0, |span| span.start));
    let start = text[..offset].rfind('\n').map_or(0, |line_break| line_break + 1);
    let message = error.message().trim();
    let line = text[start..].lines().next().filter(|_| !message.contains("duplicate"));
    let (cause, remedy) =
        line.and_then(|line| slip(line, offset - start)).unwrap_or((message.into(), "correct the line".into()));
    Fault::new(format!("this is not TOML: {cause}"), remedy).at_line(Lines::of(text).at(offset))
}

/// The offsets of a text's line breaks.
struct Lines(Vec<usize>);

impl Lines {
    fn of(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(offset, _)| offset).collect())
    }

    fn at(&self, offset: usize) -> usize {
        1 + self.0.partition_point(|&line_break| line_break < offset)
    }

    fn entries(&self, table: &DeTable<'_>, line: usize) -> Result<Entries, Fault> {
        if table.len() > MAX_KEYS {
            let cause = format!("the table has more than the limit of {MAX_KEYS} keys");
            return Err(Fault::new(cause, "check that it is the right file").at_line(line));
        }
        let mut in_order: Vec<_> = table.iter().collect();
        in_order.sort_by_key(|(key, _)| key.span().start);
        let keys = in_order
            .into_iter()
            .map(|(key, value)| Ok((key.get_ref().to_string(), self.node(value.get_ref(), key.span().start)?)))
            .collect::<Result<_, Fault>>()?;
        Ok(Entries { line, keys, ..Entries::default() })
    }

    fn node(&self, value: &DeValue<'_>, offset: usize) -> Result<Node, Fault> {
        let line = self.at(offset);
        let value = match value {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(integer) => i64::from_str_radix(integer.as_str(), integer.radix())
                .map_or(Value::Number(f64::INFINITY), Value::Integer),
            DeValue::Float(float) => Value::Number(float.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(flag) => Value::Flag(*flag),
            DeValue::Datetime(moment) => Value::Text(moment.to_string()),
            DeValue::Array(items) => {
                let nodes = items.iter().map(|item| self.node(item.get_ref(), item.span().start));
                Value::List(nodes.collect::<Result<_, _>>()?)
            }
            DeValue::Table(table) => Value::Table(self.entries(table, line)?),
        };
        Ok(Node { line, value })
    }
}
