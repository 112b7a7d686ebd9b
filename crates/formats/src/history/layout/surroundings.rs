//! The dates that stand around a table: in its title, and in the names of its sheet, file and folder.

use crate::grid::Origin;
use crate::history::names::{is_bookkeeping, is_delivery_name};
use crate::history::wall::WALL_DAY;
use crate::time::mention::{Mention, days_in};
use crate::words::Words;

/// The dates in some lines that may be those of delivery, each once. A date that says so outranks the others.
pub(super) fn days_of_delivery(lines: &str) -> Vec<Mention> {
    let mut ranked = Vec::new();
    for line in lines.lines() {
        let mut label_from = 0;
        let mut mentions = days_in(line);
        // In a range of one day, the midnight at its end is no second day.
        mentions.dedup_by(|end, start| {
            let is_next = start.day.midnights().any(|start| end.day.midnights().any(|end| end - start == WALL_DAY));
            end.minute == Some(0) && is_next
        });
        for mention in mentions {
            let label = Words::new(&line[label_from..mention.place.start]);
            label_from = mention.place.end;
            let last_words = Words::new(&label.words()[label.words().len().saturating_sub(4)..].join(" "));
            let has_time = mention.minute > Some(0);
            if is_delivery_name(&last_words) {
                ranked.push((2, mention));
            } else if !is_bookkeeping(if has_time { &label } else { &last_words }) {
                ranked.push((usize::from(!has_time), mention));
            }
        }
    }
    let top = ranked.iter().map(|found| found.0).max();
    distinct(ranked.into_iter().filter(|found| Some(found.0) == top).map(|found| found.1))
}

/// The dates in a name, each once.
pub(super) fn days_named(name: &str) -> Vec<Mention> {
    distinct(days_in(name).into_iter())
}

fn distinct(mentions: impl Iterator<Item = Mention>) -> Vec<Mention> {
    let mut kept: Vec<Mention> = Vec::new();
    for mention in mentions {
        let is_same = |known: &Mention| known.day.midnights().any(|day| mention.day.midnights().any(|own| own == day));
        match kept.iter_mut().find(|known| is_same(known)) {
            // Of two spellings, the one without a doubt is kept.
            Some(known) if mention.day.spelling < known.day.spelling => *known = mention,
            Some(_) => {}
            None => kept.push(mention),
        }
    }
    kept
}

/// The names that may hold a date, the nearest first, each with what it is the name of.
pub(super) fn names(origin: &Origin) -> Vec<(&'static str, String)> {
    let file = origin.file.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut names: Vec<_> = origin.sheet.iter().map(|sheet| ("the sheet's name", sheet.clone())).collect();
    let stem = origin.file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    names.push(("the file's name", file));
    // A folder counts only if its name is a date or a part of one: `downloads 2025-05-01` says when they were made.
    let is_dated = |name: &String| name.chars().all(|c| c.is_ascii_digit() || "-_.".contains(c));
    let folders = origin.file.iter().rev().skip(1).take(3).map(|name| name.to_string_lossy().into_owned());
    let mut path: Vec<String> = folders.take_while(is_dated).collect();
    if !path.is_empty() {
        path.reverse();
        path.push(stem);
        names.push(("the folder's name", path.join("-")));
    }
    names
}
