//! Thermal units.

mod brute_force;
mod by_hand;
mod checker;
mod faults;
mod fuel;
mod outages;

use offerstack_plants::Schedule;

use crate::price_taker::PriceTaker;

/// A unit of 20 to 100 MW with further `keys`, which may end in `[[reserve]]` tables.
fn unit_text(keys: &str) -> String {
    let usual = ["min_mw = 20", "max_mw = 100", "marginal_cost = 10"];
    let is_given = |line: &str| keys.lines().any(|own| own.trim().split(' ').next() == line.split(' ').next());
    let usual: Vec<&str> = usual.into_iter().filter(|line| !is_given(line)).collect();
    format!("[[thermal]]\nname = 'unit'\n{}\n{keys}", usual.join("\n"))
}

fn unit(keys: &str, prices: &[f64]) -> PriceTaker {
    PriceTaker::new(&unit_text(keys), prices)
}

fn reserve(name: &str, keys: &str, prices: &[f64]) -> String {
    format!("\n[[reserve]]\nname = '{name}'\n{keys}\nprice = {prices:?}\n")
}

/// A schedule from each period's output, with `OFF` where the unit is off, and its reserves.
fn schedule(levels: &[f64], reserve: &[&[f64]]) -> Schedule {
    let mut schedule = Schedule::new(levels.iter().map(|mw| mw.max(0.0)), 0);
    schedule.reserve = reserve.iter().map(|held| held.to_vec()).collect();
    schedule.with("unit", "on", levels.iter().map(|&mw| mw != OFF))
}

const OFF: f64 = -1.0;
