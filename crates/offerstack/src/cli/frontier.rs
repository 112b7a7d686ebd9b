//! `offerstack frontier`.

use std::path::PathBuf;

use offerstack::{Error, Frontier, FrontierRequest, Measure, frontier};

use super::flags::{SolverFlags, StudyFlags};
use super::text::{heading, money, notices, percent};
use super::{Answer, Context};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyFlags,
    #[command(flatten)]
    solver: SolverFlags,
    /// The measure of risk [default: the case's, or cvar]
    #[arg(long)]
    measure: Option<Measure>,
    /// The confidence level of CVaR [default: the case's, or 0.95]
    #[arg(long)]
    confidence: Option<f64>,
    /// The weights on risk, as 0,0.5,0.9 [default: nine that span the frontier]
    #[arg(long, value_delimiter = ',')]
    weights: Vec<f64>,
    /// The folder for frontier.csv, the summary and the report
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Answer, Error> {
    let folder = context.results_folder(args.out.as_deref())?;
    let case = args.solver.read(&args.study.case, context)?;
    let settings = args.solver.settings(case.settings(), context);
    let study = context.study(&case, &args.study.request(), &settings)?;
    let mut request = FrontierRequest::default();
    (request.measure, request.confidence, request.weights) = (args.measure, args.confidence, args.weights.clone());
    let traced = frontier(&study, &request, &settings, &context.bars)?;
    if let Some(folder) = folder {
        traced.write(&study, &folder)?;
    }
    Answer::new(describe(&traced), &traced)
}

fn describe(frontier: &Frontier) -> String {
    let line =
        |cells: [&str; 5]| format!("{:>10}{:>18}{:>20}{:>14}{:>9}\n", cells[0], cells[1], cells[2], cells[3], cells[4]);
    let tail = format!("CVaR {}%", (1e4 * frontier.confidence).round() / 100.0);
    let mut text = heading(&frontier.study) + &line(["weight", "expected profit", "standard deviation", &tail, "gap"]);
    for point in &frontier.points {
        let weight = if point.weight > 0.0 && point.weight < 1e-3 {
            format!("{:e}", point.weight)
        } else {
            point.weight.to_string()
        };
        text += &line([
            &weight,
            &money(point.expected_profit),
            &money(point.profit_sd),
            &money(point.cvar),
            &percent(point.gap),
        ]);
    }
    text + &notices(&frontier.study.notices)
}
