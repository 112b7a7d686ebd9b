//! The sizes past which a case is refused before memory is spent on it. docs/limits.md states them.

use offerstack_input::Fault;

use crate::error::SMALLER;

const MAX_CASE_BYTES: u64 = 4 << 20;
/// In a tree, under one of its nodes, or in a test out of sample.
pub(crate) const MAX_SCENARIOS: usize = 100_000;
/// Paths × series × periods in one draw.
const MAX_VALUES: usize = 50_000_000;
/// Scenarios × plants × periods.
const MAX_PLANT_PERIODS: usize = 10_000_000;
/// The most hours past the horizon that a plan may cover.
pub const MAX_LOOK_AHEAD_H: f64 = 168.0;

pub(crate) fn check_case_bytes(bytes: u64) -> Result<(), Fault> {
    if bytes <= MAX_CASE_BYTES {
        return Ok(());
    }
    let cause = format!("the case holds more than the limit of {} MiB", MAX_CASE_BYTES >> 20);
    Err(Fault::new(cause, "check that it is the right file, and move long lists into a scenario table"))
}

/// Refuses a draw of too many paths, or of too long ones.
pub(crate) fn check_draw(paths: usize, series: usize, periods: usize) -> Result<(), Fault> {
    let what = format!("values ({paths} paths × {series} series × {periods} periods)");
    within(paths.saturating_mul(series * periods), &what, MAX_VALUES, "draw fewer paths, or shorten the horizon")
}

/// Refuses too many scenarios to solve, alone or with the plants.
pub(crate) fn check_scenarios(count: usize, plants: usize, periods: usize) -> Result<(), Fault> {
    within(count, "scenarios", MAX_SCENARIOS, "keep fewer")?;
    let what = format!("plant-periods ({count} scenarios × {plants} plants × {periods} periods)");
    within(count.saturating_mul(plants * periods), &what, MAX_PLANT_PERIODS, SMALLER)
}

fn within(size: usize, what: &str, limit: usize, remedy: &str) -> Result<(), Fault> {
    if size <= limit {
        return Ok(());
    }
    Err(Fault::new(format!("{size} {what} are more than the limit of {limit}"), remedy))
}
