//! `state.toml`: every plant's state at the end of a day, from which the next day starts.

use std::path::Path;
use std::sync::Arc;

use jiff::civil::Date;
use offerstack_bidding::Portfolio;
use offerstack_input::{Document, Fault, Faults, read_text};
use offerstack_plants::Plant;
use offerstack_series::Horizon;

pub(crate) const FILE: &str = "state.toml";
/// The newest format of state files that this release reads.
const FORMAT_VERSION: usize = 1;

/// The file for plants that stand at the end of a horizon.
pub(crate) fn text(portfolio: &Portfolio, horizon: &Horizon) -> String {
    let last_day = horizon.start(horizon.periods() - 1).zip(horizon.timezone());
    text_of(&portfolio.plants, portfolio, last_day.map(|(start, zone)| zone.to_datetime(start).date()))
}

fn text_of(plants: &[Arc<dyn Plant>], portfolio: &Portfolio, day: Option<Date>) -> String {
    let day = day.map(|day| format!("day = {day}\n")).unwrap_or_default();
    let tables: String = plants.iter().map(|plant| plant.state(&portfolio.reserves)).collect();
    format!(
        "# The plants at the end of the day. With --state, the next day starts from here and not from the case's\n\
         # `initial` keys. Correct any figure to what was measured.\n\n\
         version = {FORMAT_VERSION}\n{day}\n[plant]\n{tables}"
    )
}

/// Puts the plants in the state that a file gives for the start of a horizon.
pub(crate) fn start_from(file: &Path, portfolio: &mut Portfolio, horizon: &Horizon) -> Result<(), Faults> {
    read(&Document::parse(file, &read_text(file)?)?, portfolio, horizon.first_day())
}

/// Puts a day's plants in the state of others, by the very way that a state takes through its file.
pub(crate) fn carry_over(from: &[Arc<dyn Plant>], portfolio: &mut Portfolio) -> Result<(), Faults> {
    read(&Document::parse(FILE, &text_of(from, portfolio, None))?, portfolio, None)
}

fn read(document: &Document, portfolio: &mut Portfolio, delivery: Option<Date>) -> Result<(), Faults> {
    let root = document.root();
    let refusal =
        |key, cause: String, remedy| Fault::new(cause, remedy).in_file(document.file()).at_line(root.line(key));
    if let Some(version) =
        root.count("version", 1..=usize::from(u16::MAX)).needed().filter(|&version| version > FORMAT_VERSION)
    {
        let cause = format!("the state has format version {version}, and this release reads up to {FORMAT_VERSION}");
        return Err(refusal("version", cause, "install a newer offerstack").into());
    }
    if !root.has("plant") {
        return Err(refusal(
            "plant",
            "this file has no [plant] tables".into(),
            "give the state.toml that `settle --out` wrote",
        )
        .into());
    }
    let day = root.parsed("day", "a date such as 2025-06-10", |text| text.parse::<Date>().ok());
    let day = if delivery.is_some() { day.needed() } else { day.optional() };
    if let Some((day, delivery)) =
        day.zip(delivery).filter(|(day, delivery)| day.tomorrow().is_ok_and(|next| next != *delivery))
    {
        let cause = format!("the state is that at the end of {day}, and delivery is on {delivery}");
        root.fault("day", cause, "settle the day before delivery, or correct `day` and the plants' states");
    }
    if let Some(states) = root.table("plant") {
        portfolio.plants = portfolio.plants.iter().map(|plant| plant.in_state(states, &portfolio.reserves)).collect();
    }
    document.finish()
}
