//! `offerstack export`.

use std::path::PathBuf;

use offerstack::smps::{Method, SmpsRequest};
use offerstack::{Case, Error, Settings, write_file};
use serde_json::json;

use super::files::{write_mps_of_smps, write_mps_of_study};
use super::flags::StudyFlags;
use super::smps::SmpsFlags;
use super::text::notices;
use super::{Answer, Context};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyFlags,
    #[command(flatten)]
    smps: SmpsFlags,
    /// The format [default: mps if --out ends in .mps, else smps]
    #[arg(long)]
    format: Option<Format>,
    /// The MPS file, or the folder for the SMPS files
    #[arg(long, value_name = "PATH")]
    out: PathBuf,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    /// The deterministic equivalent, in one file
    Mps,
    /// A core, a time and a stoch file
    Smps,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Answer, Error> {
    let ends_in_mps = args.out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mps"));
    let format = args.format.unwrap_or(if ends_in_mps { Format::Mps } else { Format::Smps });
    let (files, notes) = if args.smps.apply(&args.study, Method::Auto)? {
        let mut request = SmpsRequest::default();
        request.method = Method::Extensive;
        let study = args.smps.read(&args.study, request, &Settings::default(), context)?;
        let problem = study.to_listed()?;
        let files = match format {
            Format::Mps => write_mps_of_smps(&problem, &args.out).map(|()| vec![args.out.clone()])?,
            Format::Smps => write_all(args, problem.program().files(&problem.name()), problem.inputs())?,
        };
        (files, [problem.problem().notes(), study.notices()].concat())
    } else {
        let case = Case::read(&args.study.case)?;
        let study = case.study(&args.study.request(), &context.bars)?;
        let mut notes = study.summary().notices.clone();
        let files = match format {
            Format::Mps => write_mps_of_study(&study, &args.out).map(|()| vec![args.out.clone()])?,
            Format::Smps => {
                notes.push("SMPS minimises, so its optimum is minus the case's RP".into());
                write_all(args, study.to_smps()?.files(case.name()), study.inputs())?
            }
        };
        (files, notes)
    };
    let files: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
    let text = format!("Wrote {}\n{}", files.join(", "), notices(&notes));
    Answer::new(text, &json!({ "format": format, "files": files, "notices": notes }))
}

fn write_all(args: &Args, files: Vec<(String, Vec<u8>)>, inputs: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let write = |(name, bytes): (String, Vec<u8>)| {
        let path = args.out.join(name);
        write_file(&path, &bytes, inputs).map(|()| path)
    };
    files.into_iter().map(write).collect()
}
