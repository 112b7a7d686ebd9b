//! The core, time and stoch parts of a file that holds more than one of them.

use super::fields::is_one_of;
use super::text::Text;

const TIME: &[&str] = &["TIME", "PERIODS"];
const STOCH: &[&str] = &["STOCH", "INDEP", "BLOCKS", "SCENARIOS"];

/// A file up to its time or stoch part, and those parts.
pub(super) struct Parts {
    pub(super) first: Text,
    pub(super) time: Option<Text>,
    pub(super) stoch: Option<Text>,
}

impl Parts {
    pub(super) fn of_core(mut first: Text) -> Self {
        let (time_at, stoch_at) = (start(&first, TIME), start(&first, STOCH));
        let mut split = |at: Option<usize>| at.map(|line| first.split_off(line));
        // The later part comes off first.
        let (time, stoch) = if time_at > stoch_at {
            (split(time_at), split(stoch_at))
        } else {
            let stoch = split(stoch_at);
            (split(time_at), stoch)
        };
        Self { first, time, stoch }
    }

    pub(super) fn of_time(mut first: Text) -> Self {
        let stoch = start(&first, STOCH).map(|line| first.split_off(line));
        Self { first, time: None, stoch }
    }
}

/// The line at which a part starts, unless the file starts with it. A row or a column may have a header's name, but
/// its line then holds a number or is indented.
fn start(text: &Text, headers: &[&str]) -> Option<usize> {
    let (mut title, mut has_ended) = (None, false);
    for (number, line) in text.lines().skip(1) {
        let mut words = line.split_whitespace();
        let first = words.next()?;
        let is_plain = has_ended || !line.starts_with(char::is_whitespace);
        if is_one_of(first, headers) && is_plain && (has_ended || words.all(|word| word.parse::<f64>().is_err())) {
            return Some(title.unwrap_or(number));
        }
        title = (has_ended && is_one_of(first, &["NAME"])).then_some(number);
        has_ended = title.is_some() || is_one_of(first, &["ENDATA", "ENDDATA"]);
    }
    None
}
