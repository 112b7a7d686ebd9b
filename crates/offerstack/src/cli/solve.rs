//! `offerstack solve`.

use std::path::{Path, PathBuf};

use offerstack::{Case, Error, SolveSummary, Study, solve, write_file};

use super::flags::{SolverFlags, StudyFlags, results_folder};
use super::smps::{self, SmpsFlags};
use super::text::{ending, heading, money, notices, row};
use super::{Answer, Bars};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyFlags,
    #[command(flatten)]
    smps: SmpsFlags,
    #[command(flatten)]
    solver: SolverFlags,
    /// Write schedule.csv and summary.json into this folder
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Write the model as MPS before solving it
    #[arg(long, value_name = "FILE")]
    mps: Option<PathBuf>,
}

pub(super) fn run(args: &Args, bars: &Bars) -> Result<Answer, Error> {
    let folder = results_folder(args.out.as_deref())?;
    if let Some(problem) = args.smps.read(&args.study, bars)? {
        args.mps.iter().try_for_each(|file| smps::write_mps(&problem, file))?;
        return smps::solve(&problem, &args.solver, folder, bars);
    }
    let case = Case::read(&args.study.case)?;
    let settings = args.solver.settings(case.settings());
    let study = case.study(&args.study.request(), bars)?;
    if let Some(file) = &args.mps {
        write_mps(&study, file)?;
    }
    let solved = solve(&study, &settings, bars)?;
    if let Some(folder) = folder {
        folder.write(
            &solved.summary,
            &[("schedule.csv".into(), solved.schedule_csv(&study).into_bytes())],
            study.inputs(),
        )?;
    }
    let summary = &solved.summary;
    Answer::new(heading(&summary.study) + &describe(summary) + &notices(&summary.study.notices), summary)
}

pub(super) fn write_mps(study: &Study<'_>, file: &Path) -> Result<(), Error> {
    study.problem().check_extensive_size()?;
    let mut model = Vec::new();
    study
        .problem()
        .write_mps(&study.summary().case, &mut model)
        .map_err(|source| Error::Output { path: file.into(), source })?;
    write_file(file, &model, study.inputs())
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
