//! `offerstack solve`.

use std::path::PathBuf;

use offerstack::{Error, SolveSummary, solve};

use super::files::write_mps_of_study;
use super::flags::{SolverFlags, StudyFlags};
use super::smps::{Job, METHOD_HELP, SmpsFlags};
use super::text::{ending, heading, money, notices, row};
use super::{Answer, Context};

#[derive(clap::Args)]
#[command(mut_arg("method", |flag| flag.help(METHOD_HELP)))]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyFlags,
    #[command(flatten)]
    smps: SmpsFlags,
    #[command(flatten)]
    solver: SolverFlags<offerstack::smps::Method>,
    /// Write schedule.csv and summary.json, and for SMPS costs.csv, into this folder
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Write the model as MPS before solving it
    #[arg(long, value_name = "FILE")]
    mps: Option<PathBuf>,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Answer, Error> {
    let folder = context.results_folder(args.out.as_deref())?;
    if args.smps.apply(&args.study, args.solver.method)? {
        let job = Job { study: &args.study, smps: &args.smps, solver: &args.solver };
        return job.solve(folder, args.mps.as_deref(), context);
    }
    let case = args.solver.read(&args.study.case, context)?;
    let settings = args.solver.settings(case.settings(), context);
    let study = context.study(&case, &args.study.request(), &settings)?;
    if let Some(file) = &args.mps {
        write_mps_of_study(&study, file)?;
    }
    let solved = solve(&study, &settings, &context.bars)?;
    if let Some(folder) = folder {
        solved.write(&study, &folder)?;
    }
    let summary = &solved.summary;
    Answer::new(heading(&summary.study) + &describe(summary) + &notices(&summary.study.notices), summary)
}

/// The optimum, with the profit beside it where risk makes the two differ.
pub(super) fn describe(solved: &SolveSummary) -> String {
    let remark = format!("{}, {}", solved.study.currency, ending(solved.status, solved.gap));
    if solved.rp == solved.expected_profit {
        return row(
            if solved.study.scenarios > 1 { "Expected profit (RP)" } else { "Profit (RP)" },
            &money(solved.rp),
            &remark,
        );
    }
    let tail = format!("mean of the worst {:.0}%", 100.0 * (1.0 - solved.cvar_confidence));
    row("Risk-weighted objective (RP)", &money(solved.rp), &remark)
        + &row(
            "Expected profit",
            &money(solved.expected_profit),
            &format!("standard deviation {}", money(solved.profit_sd)),
        )
        + &row("CVaR", &money(solved.cvar), &tail)
}
