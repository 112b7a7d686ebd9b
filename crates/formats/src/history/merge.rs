//! Joins the observations of all tables on one grid of periods.

use std::collections::HashMap;

use jiff::tz::TimeZone;
use offerstack_input::Fault;
use offerstack_series::History;

use super::instants::Observation;
use super::part::Part;
use super::reading::Resolution;
use super::wall::{WALL_DAY, first_instant, follows_the_clock, instant, lead};
use crate::notices::Notices;
use crate::words::quoted;

/// About 150 years of five-minute periods: more comes only from a mistyped year.
const MOST_PERIODS: i64 = 16_000_000;

/// The history at the `wanted` period length, or else at the shortest one observed. The observations are in order.
pub(super) fn merge(
    observations: &[Observation],
    parts: &[Part],
    wanted: Option<u32>,
    notices: &mut Notices,
) -> Result<(History, Vec<Resolution>), Fault> {
    let blame = |cause: String, remedy: &str| parts[0].origins[0].blame(Fault::new(cause, remedy));
    let (Some(first), Some(last)) = (observations.first(), observations.last()) else {
        return Err(blame(
            format!("column {} holds no values", quoted(&parts[0].column)),
            "choose another column or file",
        ));
    };
    let resolutions = resolutions(observations);
    let finest = resolutions.iter().fold(WALL_DAY, |step, found| gcd(step, found.period_minutes.into()));
    let minutes = wanted.map_or(finest, i64::from);
    let step = gcd(gcd(finest, minutes), 60);
    let start = first.start - first.past_the_hour % gcd(minutes, 60) / step * step;
    if (last.start - start) / step > MOST_PERIODS {
        let cause = format!("the times run from {} to {}", instant(start), instant(last.start));
        return Err(fault_at(last, parts, cause, "correct the year"));
    }
    let fine = spread(observations, parts, start, step)?;
    // A period with a part missing is missing: NaN carries through its mean.
    let bounds = follows_the_clock(minutes).then(|| bounds(observations, parts, minutes)).transpose()?;
    let mean_between = |ends: &[i64]| {
        let [from, to] = [ends[0], ends[1]].map(|bound| usize::try_from((bound - start).div_euclid(step)).ok());
        from.zip(to)
            .and_then(|(from, to)| fine.get(from..to))
            .filter(|values| !values.is_empty())
            .map_or(f64::NAN, mean)
    };
    let values: Vec<f64> = match &bounds {
        Some(bounds) => bounds.windows(2).map(mean_between).collect(),
        None => fine.chunks_exact((minutes / step) as usize).map(mean).collect(),
    };
    let (Some(from), Some(to)) = (values.iter().position(|v| !v.is_nan()), values.iter().rposition(|v| !v.is_nan()))
    else {
        return Err(blame(format!("no period of {minutes} minutes is complete"), "use shorter periods"));
    };
    tell_resampling(&resolutions, minutes, notices);
    let values = values[from..=to].to_vec();
    let history = match bounds {
        Some(bounds) => History::between(
            bounds[from..=to + 1].iter().map(|&bound| instant(bound)).collect(),
            minutes as u32,
            values,
        ),
        None => History::new(instant(start + from as i64 * minutes), minutes as u32, values),
    };
    Ok((history.map_err(|error| blame(error.to_string(), "check `scale`"))?, resolutions))
}

fn fault_at(observation: &Observation, parts: &[Part], cause: String, remedy: &str) -> Fault {
    let part = &parts[observation.part];
    part.fault(&part.entries[observation.index], cause, remedy)
}

fn off_the_grid(observation: &Observation, parts: &[Part]) -> Fault {
    let cause = format!("{} does not start a period of {} minutes", instant(observation.start), observation.length);
    fault_at(
        observation,
        parts,
        cause,
        "correct the time, or check `timezone` (`--timezone`) and `row_minutes` (`--row-minutes`)",
    )
}

/// The value in each `step` from `start` on, or NaN.
fn spread(observations: &[Observation], parts: &[Part], start: i64, step: i64) -> Result<Vec<f64>, Fault> {
    let mut fine = Vec::new();
    for observation in observations {
        let length = observation.length;
        let is_on_a_clock =
            follows_the_clock(length) || observation.past_the_hour % length == 0 || observation.start % length == 0;
        if !is_on_a_clock || (observation.start - start) % step != 0 {
            return Err(off_the_grid(observation, parts));
        }
        let [from, to] =
            [observation.start, observation.end.max(observation.start)].map(|time| ((time - start) / step) as usize);
        fine.resize(fine.len().max(to), f64::NAN);
        fine[from..to].fill(observation.value);
    }
    Ok(fine)
}

/// Where periods of `minutes` on the clock start and end. They run from midnight, unless the files' own do not.
fn bounds(observations: &[Observation], parts: &[Part], minutes: i64) -> Result<Vec<i64>, Fault> {
    let (first, end) = (&observations[0], observations[observations.len() - 1].end);
    let zone: &TimeZone = &parts[first.part].clock.zone;
    let long = || observations.iter().filter(|observation| follows_the_clock(observation.length));
    let by_start: HashMap<i64, &Observation> = long().map(|observation| (observation.start, observation)).collect();
    let mut wall = first.start + lead(zone, first.start);
    if !follows_the_clock(first.length) || wall % first.length == 0 {
        wall -= wall.rem_euclid(minutes);
    }
    // The files' periods may follow another clock than the zone's, which then drifts against it by an hour.
    let (mut bounds, mut drift) = (vec![first_instant(zone, wall)], 0);
    while let Some(&start) = bounds.last().filter(|&&start| start < end) {
        wall += minutes;
        let due = first_instant(zone, wall) + drift;
        let own_end = by_start.get(&start).filter(|own| own.length == minutes).map(|own| own.end);
        let next_start =
            || [due, due - 60, due + 60].into_iter().find(|time| minutes >= 120 && by_start.contains_key(time));
        let bound = own_end.or_else(next_start).unwrap_or(due);
        drift += bound - due;
        bounds.push(bound.max(start));
    }
    match long().find(|observation| observation.length == minutes && bounds.binary_search(&observation.start).is_err())
    {
        Some(stray) => Err(off_the_grid(stray, parts)),
        None => Ok(bounds),
    }
}

/// Equal values are their own mean exactly, so that spreading a period and averaging it changes nothing.
fn mean(values: &[f64]) -> f64 {
    if values.iter().all(|&value| value == values[0]) {
        values[0]
    } else {
        values.iter().sum::<f64>() / values.len() as f64
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

fn resolutions(observations: &[Observation]) -> Vec<Resolution> {
    let mut found: Vec<Resolution> = Vec::new();
    for run in observations.chunk_by(|a, b| a.length == b.length) {
        let period_minutes = run[0].length as u32;
        let index = found.iter().position(|known| known.period_minutes == period_minutes).unwrap_or_else(|| {
            found.push(Resolution { period_minutes, periods: 0, first_start: instant(run[0].start), mean: 0.0 });
            found.len() - 1
        });
        found[index].periods += run.len();
        found[index].mean += run.iter().map(|observation| observation.value).sum::<f64>();
    }
    found.into_iter().map(|sums| Resolution { mean: sums.mean / sums.periods as f64, ..sums }).collect()
}

fn tell_resampling(resolutions: &[Resolution], minutes: i64, notices: &mut Notices) {
    for found in resolutions.iter().filter(|found| i64::from(found.period_minutes) != minutes) {
        let how = if i64::from(found.period_minutes) > minutes { "repeated over" } else { "averaged into" };
        notices.tell(format!(
            "{} values of {} minutes, from {} on, are {how} periods of {minutes} minutes",
            found.periods, found.period_minutes, found.first_start
        ));
    }
}
