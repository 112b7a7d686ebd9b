//! `offerstack scenarios`.

use std::path::PathBuf;

use offerstack::{Error, ScenarioSummary, StabilityPoint, stability};

use super::files::write_scenarios;
use super::flags::{SolverFlags, StudyFlags};
use super::text::{heading, money, notices, percent};
use super::values::count;
use super::{Answer, Context};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyFlags,
    /// Write the scenarios to this table
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also solve with each of these numbers kept, as 5,10,25,50, to see where the optimum settles
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = count)]
    stability: Vec<usize>,
    #[command(flatten)]
    solver: SolverFlags,
}

#[derive(serde::Serialize)]
struct Summary<'a> {
    #[serde(flatten)]
    study: &'a ScenarioSummary,
    stability: &'a [StabilityPoint],
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Answer, Error> {
    let (case, request) = (args.solver.read(&args.study.case, context)?, args.study.request());
    let settings = args.solver.settings(case.settings(), context);
    let study = context.study(&case, &request, &settings)?;
    if let Some(out) = &args.out {
        write_scenarios(study.scenarios(), out, study.inputs())?;
    }
    let points =
        context.unless_stopped(&settings, || stability(&case, &request, &args.stability, &settings, &context.bars))?;

    let mut text = heading(study.summary());
    for (stage, pass) in study.summary().reductions.iter().enumerate() {
        text += &format!(
            "  pass {}: {} of {} paths kept, relative distance {:.3}\n",
            stage + 1,
            pass.nodes,
            pass.paths,
            pass.relative_distance
        );
    }
    if !points.is_empty() {
        text += &format!("\n{:>8}{:>11}{:>19}{:>14}{:>9}\n", "keep", "scenarios", "relative distance", "RP", "gap");
    }
    for point in &points {
        text += &format!(
            "{:>8}{:>11}{:>19.3}{:>14}{:>9}\n",
            point.keep,
            point.scenarios,
            point.relative_distance,
            money(point.rp),
            percent(point.gap)
        );
    }
    Answer::new(text + &notices(&study.summary().notices), &Summary { study: study.summary(), stability: &points })
}
