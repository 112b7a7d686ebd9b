//! From times as they were written to instants. All times here are in minutes since 1970.

use offerstack_input::Fault;

use super::part::{Entry, Part};
use super::source::HistorySource;
use super::wall::{Local, Occurs, first_instant, follows_the_clock, lead, occurs};
use super::{numbered, stamped};
use crate::notices::Notices;
use crate::time::stamp::Pass;

/// A value for a period.
#[derive(Clone, Copy, Debug)]
pub(super) struct Observation {
    pub(super) start: i64,
    pub(super) end: i64,
    /// The period's length on a day without a clock change.
    pub(super) length: i64,
    /// The minutes by which the start is past the hour on the file's clock.
    pub(super) past_the_hour: i64,
    pub(super) value: f64,
    pub(super) part: usize,
    /// Its entry in that part.
    pub(super) index: usize,
}

/// The values of one table, each with its period.
pub(super) fn observations(
    part: &Part,
    part_index: usize,
    source: &HistorySource,
    notices: &mut Notices,
) -> Result<Vec<Observation>, Fault> {
    let locals = if part.entries.first().is_some_and(|entry| entry.time.number.is_some()) {
        numbered::locate(part, source, notices)?
    } else {
        stamped::locate(part, source, notices)?
    };
    let mut observer = Observer { part, part_index, observations: Vec::with_capacity(locals.len()), notices };
    let (mut repeated, mut ignores_clock_changes) = (Vec::new(), false);
    for &local in &locals {
        let entry = &part.entries[local.index];
        if follows_the_clock(local.length) {
            observer.observe_on_the_clock(local);
            continue;
        }
        match local.offset.map_or_else(|| occurs(&part.clock.zone, local.wall), Occurs::Once) {
            Occurs::Once(offset) => observer.observe(local, offset),
            Occurs::Never { .. } if entry.value.is_nan() => {}
            Occurs::Never { .. } => {
                ignores_clock_changes = true;
                let what = "left out a value for the hour that the clocks skip; set `timezone` if the file keeps UTC or standard time";
                observer.tally(what, local);
            }
            Occurs::Twice(offsets) => match entry.time.pass.or_else(|| pass_by_offset(entry, offsets)) {
                Some(pass) => observer.observe(local, offsets[usize::from(pass == Pass::Second)]),
                None => repeated.push(Repeated { local, offsets }),
            },
        }
    }
    observer.observe_repeated(repeated, row_order(&locals), ignores_clock_changes);
    Ok(observer.observations)
}

/// A period's number has no offset, but a column beside it may say `CEST` or `CET`.
fn pass_by_offset(entry: &Entry, offsets: [i64; 2]) -> Option<Pass> {
    let offset = i64::from(entry.time.offset?);
    offsets.contains(&offset).then_some(if offset == offsets[0] { Pass::First } else { Pass::Second })
}

/// An entry at a time that occurs twice, which does not say in which pass.
struct Repeated {
    local: Local,
    offsets: [i64; 2],
}

struct Observer<'a> {
    part: &'a Part,
    part_index: usize,
    observations: Vec<Observation>,
    notices: &'a mut Notices,
}

impl Observer<'_> {
    fn observe(&mut self, Local { index, wall, length, .. }: Local, offset: i64) {
        // Times in UTC may be for a zone whose hours begin at half past.
        let past_the_hour = (wall + if offset == 0 { lead(&self.part.clock.zone, wall) } else { 0 }).rem_euclid(60);
        let (start, value, part) = (wall - offset, self.part.entries[index].value, self.part_index);
        self.observations.push(Observation { start, end: start + length, length, past_the_hour, value, part, index });
    }

    /// A day or a product ends when the clock says so, however long that takes.
    fn observe_on_the_clock(&mut self, local: Local) {
        let zone = &self.part.clock.zone;
        let on_the_clock = local.wall - first_instant(zone, local.wall);
        let is_in_the_zone = local.offset.is_none_or(|offset| offset == lead(zone, local.wall - on_the_clock));
        self.observe(local, local.offset.filter(|_| !is_in_the_zone).unwrap_or(on_the_clock));
        if let Some(observation) = self.observations.last_mut().filter(|_| is_in_the_zone) {
            observation.end = first_instant(zone, local.wall + local.length);
        }
    }

    fn tally(&mut self, what: &'static str, local: Local) {
        self.notices.tally(what, || self.part.place(&self.part.entries[local.index]));
    }

    /// Of the rows at one time, the earliest is the first pass and any with another value is the second.
    fn observe_repeated(&mut self, mut repeated: Vec<Repeated>, order: RowOrder, ignores_clock_changes: bool) {
        if order == RowOrder::Falling {
            repeated.reverse();
        }
        repeated.sort_by_key(|row| row.local.wall);
        let entries = &self.part.entries;
        let value = |row: &Repeated| entries[row.local.index].value.to_bits();
        for rows in repeated.chunk_by(|a, b| a.local.wall == b.local.wall) {
            let Repeated { local: first, offsets: [first_pass, second_pass] } = rows[0];
            let others: Vec<&Repeated> = rows.iter().filter(|other| value(other) != value(&rows[0])).collect();
            self.observe(first, first_pass);
            others.iter().for_each(|other| self.observe(other.local, second_pass));
            if rows.len() == 1 && ignores_clock_changes {
                self.tally("used one value for both passes of the hour that the clocks repeat", first);
            }
            if others.is_empty() && (rows.len() > 1 || ignores_clock_changes) {
                self.observe(first, second_pass);
            } else if !others.is_empty() && order == RowOrder::Mixed {
                self.tally("the rows are not sorted, so the two passes of a repeated hour may be swapped", first);
            }
        }
    }
}

#[derive(PartialEq)]
enum RowOrder {
    Rising,
    Falling,
    Mixed,
}

/// How the periods follow each other within a day, whatever the order of the days.
fn row_order(locals: &[Local]) -> RowOrder {
    let steps = locals.windows(2).map(|pair| (pair[1].wall - pair[0].wall, pair[0].length));
    let count = |sign: i64| steps.clone().filter(|(step, length)| *step == sign * length).count();
    match (count(1), count(-1)) {
        (rising, _) if 2 * rising >= locals.len() => RowOrder::Rising,
        (_, falling) if 2 * falling >= locals.len() => RowOrder::Falling,
        _ => RowOrder::Mixed,
    }
}
