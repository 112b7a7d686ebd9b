//! `offerstack settle`.

use std::path::PathBuf;

use jiff::civil::Date;
use offerstack::{Error, HistorySource, SettleRequest, Settlement, settle};

use super::flags::SolverFlags;
use super::text::{money, notices, row};
use super::{Answer, Context};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The case file
    case: PathBuf,
    /// The offers that were submitted, as offers.csv or a re-saved form of it
    #[arg(required = true)]
    offers: Vec<PathBuf>,
    /// The delivery day [default: that of the offers]
    #[arg(long)]
    day: Option<Date>,
    /// A price file with the first market's real prices [default: the case's history]
    #[arg(long, value_name = "FILE")]
    prices: Option<PathBuf>,
    /// The column or zone in that file
    #[arg(long, requires = "prices")]
    column: Option<String>,
    /// A scenario table whose one scenario holds the real values of any series
    #[arg(long, value_name = "TABLE")]
    actual: Option<PathBuf>,
    /// The state.toml that the offers were made from [default: the case's initial keys]
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// The seed that the offers were made with, if the case looks ahead [default: the case's]
    #[arg(long)]
    seed: Option<u64>,
    #[command(flatten)]
    solver: SolverFlags,
    /// The folder for cleared.csv, schedule.csv, state.toml and the summary
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Answer, Error> {
    let folder = context.results_folder(args.out.as_deref())?;
    let case = args.solver.read(&args.case, context)?;
    let mut request = SettleRequest::default();
    (request.offers, request.day, request.actual) = (args.offers.clone(), args.day, args.actual.clone());
    (request.state, request.seed) = (args.state.clone(), args.seed);
    request.prices = args.prices.as_ref().map(|file| {
        let mut source = HistorySource::new([file]);
        source.column.clone_from(&args.column);
        source
    });
    let settlement = settle(&case, &request, &args.solver.settings(case.settings(), context))?;
    if let Some(folder) = folder {
        settlement.write(&folder)?;
    }
    Answer::new(describe(&settlement), &settlement)
}

fn describe(settlement: &Settlement) -> String {
    let day = settlement.day.map(|day| format!(", {day}")).unwrap_or_default();
    let mut text = format!("{}{day}\n{:>8}", settlement.case, "period");
    for result in &settlement.accepted {
        text += &format!("{:>12}{:>18}", "price", format!("{} MW", result.unit.as_ref().unwrap_or(&result.market)));
    }
    text += &format!("{:>12}\n", "output MW");
    for (t, output) in settlement.output_mw.iter().enumerate() {
        text += &format!("{:>8}", t + 1);
        text.extend(
            settlement.accepted.iter().map(|result| format!("{:>12.2}{:>18.1}", result.price[t], result.mw[t])),
        );
        text += &format!("{output:>12.1}\n");
    }
    text + &row("Profit", &money(settlement.profit), &settlement.currency)
        + &row("Imbalance", &format!("{:.1}", settlement.imbalance_mwh), "MWh")
        + &notices(&settlement.notices)
}
