//! Reserve as an ASOffer: amounts of their own, each with its price for one service.

use offerstack_input::Fault;

use super::bid_set::{bid_set, times};
use crate::files::day::Day;
use crate::files::draft::Draft;
use crate::files::xml::{branch, leaf};
use crate::service::{Direction, Process};

/// The most amounts in an hour that the schema takes.
const MOST_AMOUNTS: usize = 5;

pub(in crate::files) fn write(
    draft: &mut Draft<'_>,
    day: &Day,
    process: Process,
    direction: Direction,
) -> Result<(), Fault> {
    let details = &draft.rules.details;
    let services: &[&'static str] = match (details.service, process, direction) {
        (Some(service), _, Direction::Up | Direction::Down)
            if (service == "REGDN") == (direction == Direction::Down) =>
        {
            &[service]
        }
        (Some(service), ..) => {
            return Err(
                draft.fault(&format!("{service} does not go the market's way"), "correct `service` or `direction`")
            );
        }
        (None, Process::Automatic, Direction::Both) => &["REGUP", "REGDN"],
        (None, Process::Automatic, Direction::Up) => &["REGUP"],
        (None, Process::Automatic, Direction::Down) => &["REGDN"],
        (None, Process::Containment, Direction::Up) => &["RRSPF"],
        (None, Process::Manual, Direction::Up) => &["ONNS"],
        (None, ..) => {
            draft.note("no file is written, because the only downward reserve that ERCOT buys is regulation");
            return Ok(());
        }
    };
    let resource = draft.detail("resource", draft.unit().or(details.resource.as_deref()));
    for &service in services {
        let (as_type, amount_name) = match service {
            "REGDN" => ("Reg-Down", "RegDown"),
            "OFFNS" | "OFFEC" => ("Off-Non-Spin", "OffLineNonSpin"),
            _ => ("REGUP-RRS-ONNS", "OnLineReserves"),
        };
        let mut curves = Vec::new();
        for period in &day.periods {
            let amount = |&(price, mw): &(f64, f64)| {
                branch(amount_name, [leaf("xvalue", mw), leaf(service, price), leaf("block", "VARIABLE")])
            };
            let amounts = draft.reserve_bids(period, services.len())?;
            let fields = times((period.start, period.end), day).into_iter().chain(amounts.iter().map(amount));
            curves.extend((!amounts.is_empty()).then(|| branch("ASPriceCurve", fields)));
        }
        if curves.is_empty() {
            draft.note(&format!("no reserve is offered on {}, so there is no file to submit", day.date));
            continue;
        }
        let document =
            bid_set("ASOffer", day, [leaf("resource", &resource), leaf("asType", as_type)].into_iter().chain(curves));
        let extension = if services.len() > 1 && service == "REGDN" { "down.xml" } else { "xml" };
        // ERCOT keeps one offer for each resource and type.
        draft.add_shared_file(
            "ercot-bidset",
            day,
            extension,
            document,
            format!("{resource} {as_type}"),
            Some(MOST_AMOUNTS),
        );
    }
    Ok(())
}
