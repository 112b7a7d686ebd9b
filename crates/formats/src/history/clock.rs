//! The time zone in which a table's times are read.

use jiff::tz::TimeZone;
use offerstack_input::Fault;

use super::frame::Frame;
use super::source::HistorySource;
use super::timing::Timing;
use super::wall::lead;
use crate::notices::Notices;
use crate::time::parse::parse_offset;
use crate::time::stamp::Stamp;
use crate::time::zone::{fixed, parse_timezone, same_clock, zone_mentioned_in, zone_name, zone_stated_in};
use crate::words::{Words, listed, quoted};

/// The zone of the times that carry no offset.
#[derive(Debug)]
pub(super) struct Clock {
    pub(super) zone: TimeZone,
    pub(super) description: String,
}

impl Clock {
    /// What the rows and the column's name state comes first, then the user's zone, the title's, the file name's, the
    /// publisher's and the default.
    pub(super) fn of(
        frame: &Frame,
        timing: &Timing,
        rows: &[(usize, Stamp)],
        source: &HistorySource,
        notices: &mut Notices,
    ) -> Result<Self, Fault> {
        let in_column = timing.zone_column().map(|column| zone_in_column(frame, column, rows)).transpose()?;
        let from_column = || format!("from column {}", quoted(timing.zone_column().map_or("", |c| &frame.names[c])));
        if let Some(None) = in_column
            && rows.iter().any(|(_, time)| time.offset.is_none())
        {
            notices.tell(format!("took no time zone {}, whose names are not known", from_column()));
        }
        if rows.iter().all(|(_, time)| time.offset.is_some() && time.minute.is_some()) {
            // The zone then only says where hours begin, which in India is at half past in UTC.
            let zone = source.timezone.clone().or_else(|| source.default_timezone.clone());
            let stated = in_column.flatten();
            if let Some((own, given)) = stated.as_ref().zip(source.timezone.as_ref())
                && rows.iter().any(|(_, time)| !shows_offset(given, time))
            {
                notices.tell(format!(
                    "read the times in {}, {}, and not in {}, from `timezone`",
                    zone_name(own),
                    from_column(),
                    zone_name(given)
                ));
            }
            return Ok(Self {
                zone: zone.or(stated).unwrap_or(TimeZone::UTC),
                description: "the offset that each time carries".into(),
            });
        }
        let time_names: Vec<&str> = timing.columns().iter().map(|&column| frame.names[column].as_str()).collect();
        let in_title = |line: &str| {
            let is_about_times = Words::new(line).has_part("timezone times zeitzone hoursending");
            if is_about_times { zone_stated_in(line) } else { zone_mentioned_in(line) }
        };
        let file = frame.grid.origin.file.file_stem().unwrap_or_default().to_string_lossy();
        let candidates = [
            (in_column.flatten(), from_column()),
            (time_names.iter().rev().find_map(|name| zone_stated_in(name)), "from the column's name".into()),
            (source.timezone.clone(), "from `timezone`".into()),
            (frame.title.lines().chain(frame.footer.lines()).find_map(in_title), "from the title".into()),
            (zone_mentioned_in(&file.replace(['_', '-'], " ")), "from the file's name".into()),
            (frame.publisher.timezone.and_then(parse_timezone), format!("from {}'s convention", frame.publisher.name)),
        ];
        let mut known = candidates.into_iter().filter_map(|(zone, how)| Some((zone?, how)));
        let default = || Some((source.default_timezone.clone()?, "from the horizon".into()));
        let Some((zone, how)) = known.next().or_else(default) else {
            let cause = format!("the file does not say which time zone {} is in", listed(time_names));
            return Err(frame.fault(cause, "set `timezone` (`--timezone`) to a zone such as Europe/Madrid, or UTC"));
        };
        let description = format!("{}, {how}", zone_name(&zone));
        if let Some((other, how)) = known.next().filter(|other| !same_clock(&other.0, &zone)) {
            notices.tell(format!("read the times in {description}, and not in {}, {how}", zone_name(&other)));
        }
        Ok(Self { zone, description })
    }
}

/// The zone that a column names. Rows may differ only in offsets and abbreviations, which each row's time then carries.
fn zone_in_column(frame: &Frame, column: usize, rows: &[(usize, Stamp)]) -> Result<Option<TimeZone>, Fault> {
    let labels = || rows.iter().map(|&(row, _)| frame.cell(row, column)).filter(|label| !label.is_empty());
    let Some(first) = labels().next() else { return Ok(None) };
    match labels().find(|label| *label != first) {
        Some(other) if [first, other].iter().all(|label| label.contains('/')) => {
            let cause =
                format!("column {} names several time zones: {}", quoted(&frame.names[column]), listed([first, other]));
            Err(frame.fault(cause, "keep the rows of one with `filter` (`--filter`)"))
        }
        Some(other) => {
            Ok(zone_stated_in(first).filter(|zone| zone.iana_name().is_some()).or_else(|| zone_stated_in(other)))
        }
        None => Ok(zone_stated_in(first).or_else(|| parse_timezone(first)).or_else(|| fixed(parse_offset(first)?))),
    }
}

/// Whether a zone has the offset that a time carries, at some time of that day.
fn shows_offset(zone: &TimeZone, time: &Stamp) -> bool {
    let midnights = time.day.into_iter().flat_map(|day| day.midnights());
    midnights
        .flat_map(|midnight| [midnight - 720, midnight + 1440])
        .any(|minute| Some(lead(zone, minute)) == time.offset.map(i64::from))
}
