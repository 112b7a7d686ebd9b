//! OMIE's offers as a table to enter. A unit offers on one side only, so storage sells under one code and buys under another.

use std::fmt::Write;

use offerstack_input::{Fault, csv_cell};

use super::day::Day;
use super::draft::Draft;
use crate::tick::difference;
use crate::{Form, Rules, Stack};

pub(super) fn write(draft: &mut Draft<'_>, day: &Day) -> Result<(), Fault> {
    let (rules, details) = (draft.rules, &draft.rules.details);
    let Form::Stacks(stacks) = &draft.offer.form else { return Ok(()) };
    let buys = stacks.iter().any(|stack| stack.steps().iter().any(|step| step.1 < 0.0));
    if !buys {
        return Ok(());
    }
    let seller = draft.detail("resource", draft.unit().or(details.resource.as_deref()));
    let own_buyer = draft.offer.unit.as_ref().map(|unit| details.buying_units.get(unit).map(String::as_str));
    let key = if own_buyer.is_some() { "buying_units" } else { "buying_unit" };
    let buyer = draft.detail(key, own_buyer.unwrap_or(details.buying_unit.as_deref()));
    if seller == buyer {
        return Err(draft.fault("one unit of OMIE cannot both buy and sell", &format!("give another code in `{key}`")));
    }
    let mut table = String::from("unit,side,period,step,price,mw\n");
    for (unit, side) in [(seller, "V"), (buyer, "C")] {
        for period in &day.periods {
            let stack = &stacks[period.index];
            let steps = if side == "V" { stack.clamped(0.0, f64::INFINITY).rises() } else { purchases(stack, rules) };
            for (step, (price, mw)) in (1..).zip(steps) {
                let row = writeln!(table, "{},{side},{},{step},{price},{mw}", csv_cell(&unit), day.number_of(period));
                row.expect("writing to memory succeeds");
            }
        }
    }
    draft.add_file("omie-units", day, "csv", table.into());
    Ok(())
}

/// Each amount that is bought with the highest price at which it is, from the dearest down.
fn purchases(stack: &Stack, rules: &Rules) -> Vec<(f64, f64)> {
    let bought = stack.clamped(f64::NEG_INFINITY, 0.0);
    let at_any_price = bought.steps().last().map(|last| (rules.cap, 0.0 - last.1));
    let given_up =
        bought.steps().windows(2).rev().map(|pair| (rules.tick_below(pair[1].0), difference(pair[1].1, pair[0].1)));
    at_any_price.into_iter().chain(given_up).filter(|step| step.1 > 0.0).collect()
}
