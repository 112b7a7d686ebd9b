//! Turns a table with a column for each period of the day, or for each day, into one with a row for each period and a
//! column for each block.

use std::collections::{HashMap, HashSet};

use offerstack_input::Fault;

use super::axis::{Axis, Spread};
use crate::history::frame::Frame;
use crate::history::matching::best_matches;
use crate::history::names::{is_identifier, is_only_time_name, is_part_of_a_date};
use crate::number::is_number;
use crate::time::parse::{clock, is_packed_date, slot};
use crate::words::{Words, listed};

/// A period or a day, with its column in each block that has it.
struct Key<'a> {
    text: &'a str,
    columns: Vec<Option<usize>>,
}

/// The long table. Figures beside the blocks, such as a day's mean, make a second one if `wanted` names one of them.
pub(super) fn melt(mut frame: Frame, axis: &Axis, wanted: Option<&str>) -> Result<Vec<Frame>, Fault> {
    let in_blocks: HashSet<usize> = axis.blocks.iter().flat_map(|block| &block.columns).map(|key| key.0).collect();
    let first = in_blocks.iter().copied().min().unwrap_or(0);
    let others = (0..frame.names.len()).filter(|column| !in_blocks.contains(column));
    let (kept, figures): (Vec<usize>, Vec<usize>) =
        others.partition(|&column| axis.spread != Spread::Periods && column < first || describes_rows(&frame, column));
    let rows = filled_rows(&frame, &in_blocks, &kept)?;

    let (keys, mut long) = (keys(axis), frame.blank());
    let mut push = |(row, labels): &(usize, Vec<&str>), key: &Key<'_>| {
        let values = key.columns.iter().map(|column| column.map_or("", |column| frame.cell(*row, column)));
        long.push(frame.grid.line(*row), labels.iter().copied().chain([key.text]).chain(values))
    };
    // The order of the rows tells the two passes of a repeated hour apart, so each day's are kept together.
    if axis.spread == Spread::Periods {
        rows.iter().try_for_each(|row| keys.iter().try_for_each(|key| push(row, key)))?;
    } else {
        keys.iter().try_for_each(|key| rows.iter().try_for_each(|row| push(row, key)))?;
    }

    let mut names: Vec<String> = kept.iter().map(|&column| frame.names[column].clone()).collect();
    let figure_names: Vec<&str> = figures.iter().map(|&column| frame.names[column].as_str()).collect();
    let mut frames = Vec::new();
    if axis.spread == Spread::Periods && wanted.is_some_and(|wanted| !best_matches(wanted, &figure_names).is_empty()) {
        let mut daily = frame.blank();
        for (row, labels) in &rows {
            daily.push(
                frame.grid.line(*row),
                labels.iter().copied().chain(figures.iter().map(|&c| frame.cell(*row, c))),
            )?;
        }
        frames.push(
            frame
                .clone()
                .rewritten(daily, names.iter().cloned().chain(figure_names.iter().map(|&name| name.into())).collect()),
        );
    }

    let (key_name, shape) = match axis.spread {
        Spread::Periods => (period_name(&frame, axis), "a column for each period of the day"),
        Spread::Days => ("delivery day", "a column for each day"),
        Spread::DaysOfMonth => ("day", "a column for each day"),
    };
    if axis.spread != Spread::Periods {
        name_the_periods(&frame, &kept, &mut names);
    }
    let has_unnamed_blocks =
        axis.blocks.iter().map(|block| &block.name).collect::<HashSet<_>>().len() < axis.blocks.len();
    if figures.len() >= keys.len().max(6) {
        frame.notices.push(format!("left out the columns {}, which name no periods or days", listed(&figure_names)));
    }
    let lone_name = if names.iter().any(|name| Words::new(name).is("value")) { "amount" } else { "value" };
    names.push(key_name.into());
    names.extend((1..).zip(&axis.blocks).map(|(number, block)| match block.name.as_str() {
        name if has_unnamed_blocks => format!("{name} block {number}").trim().into(),
        "" => lone_name.into(),
        name => name.into(),
    }));
    frames.insert(0, Frame { wide: Some(shape), has_unnamed_blocks, ..frame.rewritten(long, names) });
    Ok(frames)
}

/// Whether a column holds dates or labels rather than figures.
fn describes_rows(frame: &Frame, column: usize) -> bool {
    let name = &frame.words[column];
    let mut numbers = frame.sample(column).filter(|cell| is_number(cell));
    is_only_time_name(name) || is_part_of_a_date(name) || is_identifier(name) || numbers.all(is_packed_date)
}

/// The rows that have a value, each with its labels. Leading cells that are empty are merged with those above.
fn filled_rows<'a>(
    frame: &'a Frame,
    values: &HashSet<usize>,
    kept: &[usize],
) -> Result<Vec<(usize, Vec<&'a str>)>, Fault> {
    let mut rows: Vec<(usize, Vec<&str>)> = Vec::new();
    let is_header = |row: usize| values.iter().all(|&column| frame.names[column].starts_with(frame.cell(row, column)));
    for &row in frame.rows.iter().filter(|&&row| !is_header(row)) {
        drop(frame.whole_row(row)?);
        let mut labels: Vec<&str> = kept.iter().map(|&column| frame.cell(row, column)).collect();
        let own = kept.iter().take_while(|&&column| column < values.iter().copied().min().unwrap_or(0)).count();
        if let (Some((_, above)), Some(merged)) =
            (rows.last(), labels[..own].iter().position(|label| !label.is_empty()))
        {
            labels[..merged].copy_from_slice(&above[..merged]);
        }
        rows.push((row, labels));
    }
    Ok(rows)
}

/// The keys of all blocks in the order of their columns. One that a block has twice is two keys.
fn keys(axis: &Axis) -> Vec<Key<'_>> {
    let (mut keys, mut places) = (Vec::<Key<'_>>::new(), HashMap::new());
    for (index, block) in axis.blocks.iter().enumerate() {
        let mut seen: HashMap<&str, usize> = HashMap::new();
        for (column, text) in &block.columns {
            let copy = *seen.entry(text).and_modify(|earlier| *earlier += 1).or_default();
            let place = *places.entry((text, copy)).or_insert_with(|| {
                keys.push(Key { text, columns: vec![None; axis.blocks.len()] });
                keys.len() - 1
            });
            keys[place].columns[index] = Some(*column);
        }
    }
    keys
}

/// The header's corner or the title may say that the times over the columns are ends.
fn period_name(frame: &Frame, axis: &Axis) -> &'static str {
    let says_ending =
        frame.words.iter().chain([&Words::new(&frame.title)]).any(|words| words.has_part("hourending hoursending"));
    if says_ending && clock(&axis.blocks[0].columns[0].1).is_some() { "period ending" } else { "period" }
}

/// Beside columns of days, the column that has periods holds them whatever its name.
fn name_the_periods(frame: &Frame, kept: &[usize], names: &mut [String]) {
    let has_periods = |&column: &usize| frame.sample(column).filter(|cell| slot(cell).is_some()).count() >= 3;
    if !kept.iter().any(|&column| is_only_time_name(&frame.words[column]) && has_periods(&column))
        && let Some(place) = kept.iter().position(has_periods)
    {
        names[place] = format!("period {}", names[place]);
    }
}
