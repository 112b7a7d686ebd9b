//! One reader for the price exports of every portal.
//!
//! `layout` finds the tables of a sheet and gives each a row for each time, and `choice` picks among them. In each,
//! `timing` finds the times and `select` the one series that is meant, and `instants` puts that series on UTC. `merge`
//! then joins the tables. What only a publisher's documentation can tell is in `publisher`.

mod choice;
mod clash;
mod clock;
mod columns;
mod day_order;
mod frame;
mod instants;
mod layout;
mod lengths;
mod matching;
mod merge;
mod names;
mod numbered;
mod overlaps;
mod part;
mod publisher;
mod reading;
mod select;
mod source;
mod stamped;
mod timing;
mod unit;
mod wall;
mod write;

use std::path::PathBuf;

use offerstack_input::{Fault, Faults};

use crate::files::find_files;
use crate::load::load;
use crate::notices::Notices;
use crate::words::quoted;
use part::Part;
use publisher::keep_latest_versions;

pub use reading::{Gap, Reading, Resolution, Summary};
pub use source::{DateOrder, HistorySource, Stamps};
pub use write::{write_history_csv, write_history_parquet};

/// Reads one series from its files. Gaps are reported, not filled.
///
/// # Errors
/// If a file is faulty, two rows contradict each other, or the files leave open what `source` does not settle.
pub fn read_history(source: &HistorySource) -> Result<Reading, Faults> {
    source.check()?;
    let mut notices = Notices::default();
    let mut files = find_files(&source.paths, &mut notices)?;
    keep_latest_versions(&mut files, PathBuf::as_path, &mut notices);
    let mut parts = Vec::new();
    for file in &files {
        let mut grids = load(file)?;
        keep_latest_versions(&mut grids, |grid| &grid.origin.file, &mut notices);
        // A zip file gives the sheets of all that it holds.
        let mut grids = grids.into_iter().peekable();
        while let Some(first) = grids.next() {
            let file = first.origin.file.clone();
            let others = std::iter::from_fn(|| grids.next_if(|grid| grid.origin.file == file));
            parts.extend(choice::parts([first].into_iter().chain(others).collect(), source, &mut notices)?);
        }
    }
    check_alike(&parts, &mut notices)?;
    let mut parts = Part::join_short_ones(parts);
    day_order::settle(&mut parts, source.date_order, &mut notices)?;
    let mut observations = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        observations.extend(instants::observations(part, index, source, &mut notices)?);
    }
    let observations =
        overlaps::distinct(observations, &parts, &mut notices).map_err(|clash| clash.fault(&parts, source))?;
    let (history, resolutions) = merge::merge(&observations, &parts, source.period_minutes, &mut notices)?;
    let Part { layout, column, zone, unit, clock, .. } = parts.swap_remove(0);
    let notices = notices.finish();
    Ok(Reading { history, files, notices, layout, column, zone, unit, timezone: clock.description, resolutions })
}

/// Tables in different currencies cannot be joined; a different name may be only a new spelling.
fn check_alike(parts: &[Part], notices: &mut Notices) -> Result<(), Fault> {
    let mut units = parts.iter().filter_map(|part| Some((part, part.unit.as_ref()?)));
    if let Some((first, unit)) = units.next()
        && let Some((other, other_unit)) = units.find(|other| other.1 != unit)
    {
        let cause = format!("the values are in {other_unit}, but in {unit} in {}", first.origins[0].file.display());
        return Err(other.origins[0].blame(Fault::new(cause, "use only files with one unit")));
    }
    for other in parts[1..].iter().filter(|other| !other.is_named_like(&parts[0])) {
        let [first, other] = [&parts[0], other].map(|part| quoted(&part.name()));
        notices.tell(format!("joined {first} with {other}: check that they are one series"));
    }
    Ok(())
}
