//! A problem that is sampled, and its figures with their intervals.

use offerstack_evaluate::Progress;
use offerstack_milp::{Settings, relative_gap};
use offerstack_smps::{Estimates, Problem, Survey};

use super::summary::{SampleSummary, SmpsResult, SmpsSummary, SmpsValue, ValueIntervals, failure, name_of};
use crate::{Error, Intervals};

pub(super) fn estimate(
    problem: &Problem,
    survey: &Survey,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<SmpsResult, Error> {
    let found = problem.estimate(survey, settings, progress).map_err(|error| match error {
        offerstack_milp::Error::Infeasible => {
            Error::Infeasible("no first stage suits all of a sample's scenarios; --sample 100 may name the rows".into())
        }
        other => failure(problem, other),
    })?;
    let sign = if problem.maximises() { 1.0 } else { -1.0 };
    let summary = SmpsSummary {
        rp: found.rp.value,
        rp_interval_95: Some(found.rp.interval_95),
        bound: found.bound,
        gap: relative_gap(sign * found.rp.value, sign * found.bound),
        status: found.status,
        method: found.method.to_string(),
        sample: Some(SampleSummary {
            batches: found.batches,
            batch_size: found.batch_size,
            fresh_scenarios: found.tried,
        }),
        value: survey.indicators.then(|| value(&found)),
        name: name_of(problem),
        maximises: problem.maximises(),
        stages: problem.stages(),
        scenarios: found.batch_size,
        size: found.size,
        first_stage: found.first_stage.into_iter().map(|(name, value)| (name, value.into())).collect(),
        notices: [problem.notes(), &found.notes].concat(),
    };
    Ok(SmpsResult { summary, files: found.tables })
}

fn value(found: &Estimates) -> SmpsValue {
    let figures = [found.ws, found.ev, found.eev, found.vss, found.evpi];
    let [ws, ev, eev, vss, evpi] = figures.map(|figure| figure.map(|figure| figure.interval_95));
    let intervals = Intervals { rp: found.rp.interval_95, ws, ev, eev, vss, evpi };
    let intervals_95 =
        Some(ValueIntervals { ws_interval_95: ws, eev_interval_95: eev, vss_interval_95: vss, evpi_interval_95: evpi });
    let [ws, ev, eev, vss, evpi] = figures.map(|figure| figure.map(|figure| figure.value));
    SmpsValue { ws, ev, eev, vss, evpi, eev_infeasible_scenarios: Vec::new(), intervals, intervals_95 }
}
