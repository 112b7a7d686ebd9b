//! The on/off decisions that were taken before the offers, from the `schedule.csv` that `bid` wrote beside them.

use std::path::Path;

use offerstack_bidding::Problem;
use offerstack_formats::Sheet;
use offerstack_input::{Fault, Faults};
use offerstack_milp::Model;
use offerstack_plants::{Delivery, Plant, Schedule};

/// One schedule for each plant, with its early decisions alone. `problem` includes the hours that look ahead.
pub(super) fn read(file: &Path, problem: &Problem) -> Result<Vec<Schedule>, Faults> {
    let sheet = Sheet::read(file, &["scenario", "probability", "period", "start", "name", "quantity", "value"])?;
    let [scenario, name, quantity, value] =
        [sheet.require("scenario")?, sheet.require("name")?, sheet.require("quantity")?, sheet.require("value")?];
    let first = sheet.rows().next().map(|row| row.text(scenario));
    let (periods, reserves) = (problem.horizon.periods(), &problem.portfolio.reserves);
    let taken = |unit: &str, early: &str| -> Result<Vec<f64>, Fault> {
        // Behind a connection, a plant's decision has a longer name than its own rows give it.
        let wanted = (first, unit, early.trim_end_matches("_before_offers"));
        let rows = sheet.rows().filter(|row| (Some(row.text(scenario)), row.text(name), row.text(quantity)) == wanted);
        let values: Vec<f64> = rows.map(|row| row.number(value)).collect::<Result<_, _>>()?;
        if values.len() != periods {
            let cause = format!(
                "it gives `{}` of `{unit}` for {} periods, and the dispatch has {periods}",
                wanted.2,
                values.len()
            );
            return Err(sheet.fault(cause, "keep the schedule.csv of the same bid beside the offers, or move it away"));
        }
        Ok(values)
    };
    let of_plant = |plant: &dyn Plant| {
        let delivery = Delivery::new(&problem.horizon, problem.scenarios.get(0), reserves);
        let details = plant.formulate(delivery, &mut Model::default()).operation.details;
        let mut early = details.iter().filter(|detail| plant.decided_before_offers().contains(&detail.quantity));
        early.try_fold(Schedule::new(vec![0.0; periods], reserves.len()), |schedule, detail| {
            Ok(schedule.with(&detail.unit, detail.quantity, taken(&detail.unit, detail.quantity)?))
        })
    };
    Ok(problem.portfolio.plants.iter().map(|plant| of_plant(&**plant)).collect::<Result<_, Fault>>()?)
}
