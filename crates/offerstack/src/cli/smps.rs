//! `offerstack solve` and `offerstack vss` on SMPS files, or on a model file for each scenario.

use std::path::{Path, PathBuf};

use offerstack::smps::{Method, Probabilities, Problem, SmpsRequest, SmpsStudy, SmpsSummary, SmpsValue, is_smps};
use offerstack::{Error, Fault, Folder, Progress, Settings};

use super::files::write_mps_of_smps;
use super::flags::{SolverFlags, StudyFlags};
use super::text::{ending, notices, plural, row};
use super::values::count;
use super::{Answer, Context};

pub(super) const METHOD_HELP: &str = "How to solve: auto, extensive or decomposition; for SMPS and scenario files also \
                                      l-shaped, integer-l-shaped, nested-benders, sddp or sampling";

#[derive(clap::Args)]
pub(super) struct SmpsFlags {
    /// With --first-stage: the other scenarios' MPS or LP files
    #[arg(value_name = "SCENARIO", requires = "first_stage")]
    scenario_files: Vec<PathBuf>,
    /// For SMPS: draw this many outcomes of each stage, and solve that smaller problem; --keep reduces them
    #[arg(long, value_name = "N", value_parser = count)]
    sample: Option<usize>,
    /// Read each MPS or LP file as one scenario, in which these columns are decided first, as x,y or 'build_*'
    #[arg(long, value_name = "NAMES")]
    first_stage: Vec<String>,
    /// The scenarios' probabilities in their order, as 0.3,0.7, or a table of file and probability [default: equal]
    #[arg(long, value_name = "LIST|FILE", requires = "first_stage", allow_hyphen_values = true)]
    probabilities: Option<String>,
}

impl SmpsFlags {
    /// Whether the command names a stochastic program and no case. It refuses the flags that only the other has.
    pub(super) fn apply(&self, study: &StudyFlags, method: Method) -> Result<bool, Error> {
        let refuse = |cause: &str, remedy: &str| Err(Fault::new(cause, remedy).in_file(&study.case).into());
        let (request, is_program) = (study.request(), is_smps(&study.case) || !self.first_stage.is_empty());
        if !is_program && self.sample.is_some() {
            refuse("--sample is for SMPS problems", "set `paths` under [scenarios]")
        } else if !is_program && !method.suits_cases() {
            refuse(&format!("--method {method} is for SMPS problems"), "give auto, extensive or decomposition")
        } else if is_program && (request.day.is_some() || request.cleared.is_some()) {
            refuse("an SMPS problem has no days or markets", "leave out --day and --cleared")
        } else if is_program && request.keep.len() > 1 {
            refuse("--keep has several counts", "give one, which holds for every stage of an SMPS problem")
        } else {
            Ok(is_program)
        }
    }

    pub(super) fn read(
        &self,
        study: &StudyFlags,
        mut request: SmpsRequest,
        settings: &Settings,
        context: &Context,
    ) -> Result<SmpsStudy, Error> {
        let given = study.request();
        (request.sample, request.keep, request.seed) = (self.sample, given.keep.first().copied(), given.seed);
        context.bars.begin("Building the scenario tree", 0);
        context.unless_stopped(settings, || SmpsStudy::new(self.problem(&study.case)?, &request, settings))
    }

    fn problem(&self, path: &Path) -> Result<Problem, Error> {
        if self.first_stage.is_empty() {
            return Ok(Problem::read(path)?);
        }
        let files: Vec<PathBuf> = [path.into()].into_iter().chain(self.scenario_files.iter().cloned()).collect();
        let names: Vec<String> = self.first_stage.iter().flat_map(|list| names_in(list)).collect();
        let probabilities = self.probabilities.as_deref().map_or(Ok(Probabilities::Equal), probabilities)?;
        Ok(Problem::from_scenario_files(&files, &probabilities, &names)?)
    }
}

/// A comma between brackets, as in `x[1,2]`, is part of a name.
fn names_in(list: &str) -> Vec<String> {
    let mut depth = 0;
    let separates = |c: char| {
        depth += i32::from(matches!(c, '[' | '(')) - i32::from(matches!(c, ']' | ')'));
        c == ',' && depth <= 0
    };
    list.split(separates).map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect()
}

/// Numbers or fractions between commas, or else a file's name.
fn probabilities(text: &str) -> Result<Probabilities, Fault> {
    let number = |word: &str| {
        let (above, below) = word.split_once('/').unwrap_or((word, "1"));
        Some(above.trim().parse::<f64>().ok()? / below.trim().parse::<f64>().ok()?)
    };
    match text.split(',').map(number).collect() {
        Some(listed) => Ok(Probabilities::Listed(listed)),
        None if Path::new(text).exists() => Ok(Probabilities::Table(text.into())),
        None => Err(Fault::new(
            format!("--probabilities {text} is neither numbers nor a file"),
            "write them as 0.3,0.7 or 1/3,2/3",
        )),
    }
}

/// The flags of `solve` and `vss`.
pub(super) struct Job<'a> {
    pub(super) study: &'a StudyFlags,
    pub(super) smps: &'a SmpsFlags,
    pub(super) solver: &'a SolverFlags<Method>,
}

impl Job<'_> {
    fn read(&self, tables: bool, context: &Context) -> Result<(SmpsStudy, Settings), Error> {
        let (settings, mut request) = (self.solver.settings(Settings::default(), context), SmpsRequest::default());
        (request.method, request.tables) = (self.solver.method, tables);
        Ok((self.smps.read(self.study, request, &settings, context)?, settings))
    }

    pub(super) fn solve(&self, out: Option<Folder>, mps: Option<&Path>, context: &Context) -> Result<Answer, Error> {
        let (study, settings) = self.read(out.is_some(), context)?;
        if let Some(file) = mps {
            context.unless_stopped(&settings, || write_mps_of_smps(&study.to_listed()?, file))?;
        }
        let solved = study.solve(&settings, &context.bars)?;
        if let Some(folder) = out {
            folder.write(&solved.summary, &solved.files, study.inputs())?;
        }
        describe(&solved.summary)
    }

    pub(super) fn vss(&self, context: &Context) -> Result<Answer, Error> {
        let (study, settings) = self.read(false, context)?;
        describe(&study.value(&settings, &context.bars)?)
    }
}

fn describe(summary: &SmpsSummary) -> Result<Answer, Error> {
    const LISTED: usize = 20;
    let (tree, remark) = match &summary.sample {
        Some(sample) => {
            let solved = match sample.batches {
                0 => "a proven bound".into(),
                batches => format!("{} of {}", plural(batches, "sample"), sample.batch_size),
            };
            (
                format!("{solved} and {}", plural(sample.fresh_scenarios, "fresh scenario")),
                interval(summary.rp_interval_95),
            )
        }
        None => {
            let (columns, rows) = (plural(summary.size.variables, "column"), plural(summary.size.rows, "row"));
            (
                format!("{}, {columns} and {rows}", plural(summary.scenarios, "scenario")),
                ending(summary.status, summary.gap),
            )
        }
    };
    let mut text =
        format!("{}: {}, {tree}; method {}\n", summary.name, plural(summary.stages, "stage"), summary.method);
    let label = if summary.maximises { "Expected profit (RP)" } else { "Expected cost (RP)" };
    text += &row(label, &figure(Some(summary.rp)), &remark);
    text.extend(summary.value.as_ref().map(describe_value));
    let used: Vec<_> = summary.first_stage.iter().filter(|(_, value)| value.as_f64() != Some(0.0)).collect();
    text += if used.is_empty() { "The first stage is all 0\n" } else { "First stage, where it is not 0\n" };
    text.extend(used.iter().take(LISTED).map(|(name, value)| row(name, &figure(value.as_f64()), "")));
    if used.len() > LISTED {
        text += &format!("  and {} more, which --json lists\n", used.len() - LISTED);
    }
    Answer::new(text + &notices(&summary.notices), summary)
}

fn describe_value(value: &SmpsValue) -> String {
    let at_fault = match &value.eev_infeasible_scenarios[..] {
        [] => String::new(),
        [only] => format!("infeasible in scenario {only}"),
        [first, rest @ ..] => format!("infeasible in scenario {first} and {} more", rest.len()),
    };
    let left_open = |ends: Option<[f64; 2]>| match ends.map(|ends| ends.map(|end| figure(Some(end)))) {
        _ if value.intervals_95.is_some() => interval(ends),
        Some([low, high]) if low != high => format!("the open gaps leave {low} to {high}"),
        _ => String::new(),
    };
    let sampled = |ends: Option<[f64; 2]>| interval(ends.filter(|_| value.intervals_95.is_some()));
    row("Plan for the mean scenario (EEV)", &figure(value.eev), &(at_fault + &sampled(value.intervals.eev)))
        + &row("Gain over it (VSS)", &figure(value.vss), &left_open(value.intervals.vss))
        + &row("Perfect foresight (WS)", &figure(value.ws), &sampled(value.intervals.ws))
        + &row("Worth of foresight (EVPI)", &figure(value.evpi), &left_open(value.intervals.evpi))
        + &row("If the mean came true (EV)", &figure(value.ev), "")
}

fn interval(ends: Option<[f64; 2]>) -> String {
    ends.map_or(String::new(), |[low, high]| format!("95% interval {} to {}", figure(Some(low)), figure(Some(high))))
}

/// A figure in an unknown unit: about eight digits, of which at most six are decimals.
fn figure(value: Option<f64>) -> String {
    value.map_or("none".into(), |value| {
        let scale = 10f64.powf((7.0 - value.abs().log10().floor()).clamp(0.0, 6.0));
        ((value * scale).round() / scale + 0.0).to_string()
    })
}
