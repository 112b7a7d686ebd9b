//! JSON answers of price APIs: the long lists of records, with the labels of what encloses them.

use std::collections::BTreeMap;

use jiff::SignedDuration;
use offerstack_input::Fault;
use serde_json::Deserializer;

use super::damage::damaged;
use super::json_tree::Json;
use super::records::{Fields, tabulate, within};
use crate::grid::{Grid, Origin};
use crate::number::is_number;
use crate::time::parse::{dated, is_date, is_day, is_packed_date, parse_stamp, slot};
use crate::words::Words;

/// The records found under each path of keys, at least one.
type Lists = BTreeMap<String, Vec<Fields>>;
/// Each record gets a copy of the labels around it.
const MOST_LABELS: usize = 40;

type Object = [(String, Json)];

/// A grid for each kind of record, like the sheets of a workbook.
pub(super) fn load(origin: &Origin, text: &str) -> Result<Vec<Grid>, Fault> {
    // A stream of values also covers files with one record on each line.
    let values = Deserializer::from_str(text)
        .into_iter()
        .collect::<Result<Vec<Json>, _>>()
        .map_err(|error| origin.blame(damaged("JSON file", &error)).at_line(error.line()))?;
    let mut lists = Lists::new();
    collect(&Json::List(values), "", &Fields::new(), &[], &mut lists);
    let kinds = long_kinds(lists);
    let is_alone = kinds.len() <= 1;
    let grid = |(path, records): (String, Vec<Fields>)| {
        tabulate(
            Origin { sheet: (!is_alone).then_some(path), ..origin.clone() },
            &(1..).zip(records).collect::<Vec<_>>(),
        )
    };
    if kinds.is_empty() { Ok(vec![grid(Default::default())?]) } else { kinds.into_iter().map(grid).collect() }
}

/// The longest list and those that are not far shorter, which sum it up. Lists with the same fields, such as one for each
/// zone or day, are joined under a label `list`.
fn long_kinds(lists: Lists) -> Vec<(String, Vec<Fields>)> {
    const FEWEST: usize = 23;
    let mut kinds: BTreeMap<Vec<String>, Vec<(String, Vec<Fields>)>> = BTreeMap::new();
    for (path, records) in lists {
        let names = records[0].iter().map(|(name, _)| name.clone()).collect();
        kinds.entry(names).or_default().push((path.trim_matches(['/', '*']).into(), records));
    }
    let longest = |lists: &[(String, Vec<Fields>)]| lists.iter().map(|list| (list.1.len(), list.0.len())).max();
    let mut kinds: Vec<_> = kinds.into_values().collect();
    kinds.sort_by_key(|lists| std::cmp::Reverse(longest(lists)));
    let most = kinds.first().and_then(|lists| longest(lists)).map_or(0, |longest| longest.0);
    let is_long = |lists: &[_]| longest(lists).is_some_and(|(length, _)| length >= FEWEST && 4 * length >= most);
    kinds.truncate(kinds.iter().take_while(|lists| is_long(lists)).count().max(1));
    let join = |mut lists: Vec<(String, Vec<Fields>)>| {
        if lists.len() > 1 {
            for (path, records) in &mut lists {
                records.iter_mut().for_each(|fields| fields.push(("list".into(), path.clone())));
            }
        }
        (lists[0].0.clone(), lists.into_iter().flat_map(|list| list.1).collect())
    };
    kinds.into_iter().map(join).collect()
}

/// `names` are those that the enclosing object gives the cells of its rows.
fn collect(value: &Json, path: &str, labels: &Fields, names: &[&str], lists: &mut Lists) {
    match value {
        Json::List(items) => {
            // The first row may be a header.
            let header = items
                .first()
                .and_then(Json::plain_list)
                .filter(|cells| !cells.iter().any(|cell| is_number(cell) || is_date(cell)));
            for item in &items[usize::from(header.is_some())..] {
                if let Some(fields) = record(item, header.as_deref().unwrap_or(names)) {
                    lists.entry(path.into()).or_default().push(within(labels, fields));
                }
                collect(item, path, labels, &[], lists);
            }
        }
        Json::Object(object) => {
            if let Some(records) = by_time(object) {
                lists.entry(path.into()).or_default().extend(records.into_iter().map(|fields| within(labels, fields)));
                return;
            }
            if object.iter().all(|entry| entry.1.plain().is_some()) {
                return;
            }
            // Numbers beside a list sum it up; only texts, such as an area or a unit, and dates describe its records.
            let is_note =
                |inner: &Object| inner.iter().all(|entry| entry.1.plain().is_some()) && by_time(inner).is_none();
            let texts = object.iter().flat_map(|(key, value)| match value {
                Json::Object(inner) if is_note(inner) => flatten(inner, &format!("{key}.")),
                _ => value.plain().map(|text| (key.clone(), text.into())).into_iter().collect(),
            });
            let is_label = |text: &str| !text.is_empty() && (!is_number(text) || is_packed_date(text));
            let labels = within(labels, texts.filter(|field| is_label(&field.1)).take(MOST_LABELS).collect());
            for fields in side_by_side(object) {
                lists.entry(format!("{path}/*")).or_default().push(within(&labels, fields));
            }
            let is_names = |key: &str| Words::new(key).is("columns fields header headers");
            let names = object.iter().filter(|entry| is_names(&entry.0)).find_map(|entry| entry.1.plain_list());
            for (key, inner) in object.iter().filter(|entry| entry.1.plain().is_none()) {
                collect(inner, &format!("{path}/{key}"), &labels, names.as_deref().unwrap_or_default(), lists);
            }
        }
        Json::Plain(_) => {}
    }
}

/// An object, or a row of cells that has names or starts with a time.
fn record(item: &Json, names: &[&str]) -> Option<Fields> {
    if let Json::Object(object) = item {
        return Some(flatten(object, ""));
    }
    let cells = item.plain_list().filter(|cells| cells.len() >= 2)?;
    let name = |column: usize| match column {
        _ if names.len() == cells.len() => names[column].into(),
        0 => "timestamp".into(),
        _ if cells.len() == 2 => "value".into(),
        _ => format!("value {column}"),
    };
    let is_row = names.len() == cells.len() || cells.len() == 2 || dated(cells[0]).is_some();
    is_row.then(|| cells.iter().enumerate().map(|(column, &cell)| (name(column), cell.into())).collect())
}

fn flatten(object: &Object, prefix: &str) -> Fields {
    let fields = |(key, value): &(String, Json)| match value {
        Json::Object(inner) => flatten(inner, &format!("{prefix}{key}.")),
        _ => value.plain().map(|text| (format!("{prefix}{key}"), text.into())).into_iter().collect(),
    };
    object.iter().flat_map(fields).collect()
}

/// Records from an object whose keys are times. Under a day's key, a list has that day's periods.
fn by_time(object: &Object) -> Option<Vec<Fields>> {
    let records = |(key, value): &(String, Json)| {
        let time = ("timestamp".to_owned(), dated(key).map(|_| key.clone())?);
        let period = |(number, item): (usize, &Json)| match item {
            Json::Plain(value) => Some(vec![("period".into(), number.to_string()), ("value".into(), value.clone())]),
            _ => record(item, &[]),
        };
        let fields: Vec<Fields> = match value {
            Json::Plain(value) => vec![vec![("value".into(), value.clone())]],
            Json::Object(inner) if inner.iter().any(|entry| matches!(entry.1, Json::List(_))) => return None,
            Json::Object(inner) => vec![flatten(inner, "")],
            Json::List(items) => (1..).zip(items).map(period).collect::<Option<_>>()?,
        };
        Some(fields.into_iter().map(move |fields| within(&vec![time.clone()], fields)))
    };
    let records: Vec<Fields> = object.iter().map(records).collect::<Option<Vec<_>>>()?.into_iter().flatten().collect();
    (!records.is_empty()).then_some(records)
}

/// Records from equally long lists of plain values, one list for each column. Their times may be a start and a step.
fn side_by_side(object: &Object) -> Vec<Fields> {
    let mut columns: Vec<_> = object.iter().filter_map(|(key, value)| Some((key, value.plain_list()?))).collect();
    let length = columns.iter().map(|column| column.1.len()).max().unwrap_or(0);
    columns.retain(|column| column.1.len() == length);
    let has_times = columns.iter().any(|column| column.1.first().is_some_and(|cell| is_date(cell)));
    let starts = (!has_times).then(|| stepped_times(object, length)).flatten().map(|starts| ("start", starts));
    // Beside a date, lists as long as a day hold its periods in order.
    let is_a_day = matches!(length, 23..=25 | 46 | 48 | 50 | 92 | 96 | 100)
        && object.iter().any(|entry| entry.1.plain().is_some_and(|text| is_day(text) || is_packed_date(text)))
        && !columns.iter().any(|column| {
            column.1.iter().all(|cell| slot(cell).is_some()) && Words::new(column.0).has_part("hour hora period time")
        });
    let numbers = || ("period", (1..=length).map(|number| number.to_string()).collect());
    let times = starts.or_else(|| (!has_times && is_a_day).then(numbers));
    let record = |row: usize| {
        let time = times.iter().map(|(name, times)| (name.to_string(), times[row].clone()));
        time.chain(columns.iter().map(|(key, cells)| (key.to_string(), cells[row].into()))).collect()
    };
    if columns.len() + usize::from(times.is_some()) < 2 { Vec::new() } else { (0..length).map(record).collect() }
}

/// The times of an object such as `{"start": "2025-05-01T00:00+10:00", "interval": "5m"}`.
fn stepped_times(object: &Object, count: usize) -> Option<Vec<String>> {
    let field =
        |names: &str| object.iter().find(|entry| Words::new(&entry.0).is(names)).and_then(|entry| entry.1.plain());
    let start = field("start starttime startdate from").filter(|start| parse_stamp(start).is_some())?;
    let step = field("interval resolution step")?;
    let step: SignedDuration =
        step.replace("1d", "24h").parse().ok().filter(|step: &SignedDuration| (1..=1440).contains(&step.as_mins()))?;
    let start: jiff::Timestamp = start.parse().ok()?;
    (0..count).map(|row| Some(start.checked_add(step.checked_mul(row.try_into().ok()?)?).ok()?.to_string())).collect()
}
