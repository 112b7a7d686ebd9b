//! One MPS or LP file for each scenario.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use offerstack_input::{Fault, Faults, read_text};

use super::files::files_in;
use super::merge::Merger;
use super::parts::Parts;
use super::text::Text;
use super::{core, lp};
use crate::matrix::Matrix;
use crate::naming::make_unique;
use crate::problem::Problem;

/// How likely each scenario's file is.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Probabilities {
    /// All alike.
    #[default]
    Equal,
    /// In the order of the files.
    Listed(Vec<f64>),
    /// A table with a file's name and its probability on each line.
    Table(PathBuf),
}

fn has_extension(file: &Path, extension: &str) -> bool {
    file.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub(super) fn is_lp(file: &Path) -> bool {
    has_extension(file, "lp")
}

impl Problem {
    /// A problem of two stages from one MPS or LP file for each scenario; a folder stands for all in it.
    ///
    /// `first_stage` names the columns that are decided before the scenario is known. In a name `*` stands for any
    /// text, and `acres` also takes `acres[wheat]` and `acres(wheat)`. Files are matched by their columns' and rows' names.
    ///
    /// # Errors
    /// With the faults of the first file that has any, or if the files, names and probabilities do not fit together.
    pub fn from_scenario_files(
        paths: &[PathBuf],
        probabilities: &Probabilities,
        first_stage: &[String],
    ) -> Result<Self, Faults> {
        let mut files = Vec::new();
        for path in paths {
            files.extend(if path.is_dir() { models_in(path)? } else { vec![path.clone()] });
        }
        if files.is_empty() {
            return Err(Fault::new("there are no scenarios", "give an MPS or LP file for each").into());
        }
        let mut notes = Vec::new();
        let weights = probabilities.of(&files, paths.iter().any(|path| path.is_dir()), &mut notes)?;
        let mut names: Vec<String> = files.iter().map(|file| stem(file)).collect();
        make_unique(names.iter_mut());
        let mut merger = Merger::new(first_stage);
        for file in &files {
            let (mut matrix, own_notes) = model(file)?;
            if matrix.name.is_empty() {
                matrix.name = "scenario files".into();
            }
            merger.add(matrix).map_err(|fault| fault.in_file(file))?;
            let is_news = |note: &String| !notes.contains(note);
            notes.extend(own_notes.into_iter().filter(is_news).collect::<Vec<_>>());
        }
        let mut problem = merger.finish(names, &weights, notes)?;
        problem.inputs = files;
        problem.inputs.extend(if let Probabilities::Table(table) = probabilities { Some(table.clone()) } else { None });
        Ok(problem)
    }
}

fn stem(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into()
}

/// A file's model, and how its ambiguous parts were read.
fn model(file: &Path) -> Result<(Matrix, Vec<String>), Faults> {
    let text = Text::read(file)?;
    if is_lp(file) {
        return Ok((lp::read(&text)?, Vec::new()));
    }
    let Parts { first, time: None, stoch: None } = Parts::of_core(text) else {
        return Err(Fault::new("this is a whole SMPS problem", "give it alone, without a first stage")
            .in_file(file)
            .into());
    };
    core::read(&first).map(|core| (core.matrix, core.notes))
}

/// The models in a folder, with `s2` before `s10`.
fn models_in(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let mut files = files_in(folder)?;
    files.retain(|file| is_lp(file) || has_extension(file, "mps"));
    let refuse = |cause: &str, remedy: &str| Err(Fault::new(cause, remedy).in_file(folder));
    if files.is_empty() {
        return refuse("the folder has no `.mps` or `.lp` file", "write one for each scenario");
    }
    if files.iter().any(|file| is_lp(file) != is_lp(&files[0])) {
        return refuse("the folder has both `.mps` and `.lp` files", "name the files that you mean");
    }
    files.sort_by_cached_key(|file| {
        let name = stem(file);
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec())).collect::<Vec<_>>()
    });
    Ok(files)
}

impl Probabilities {
    fn of(&self, files: &[PathBuf], from_folder: bool, notes: &mut Vec<String>) -> Result<Vec<f64>, Fault> {
        match self {
            Self::Equal => {
                notes.extend(
                    (files.len() > 1)
                        .then(|| "no probabilities were given, so the scenarios are equally likely".into()),
                );
                Ok(vec![1.0 / files.len() as f64; files.len()])
            }
            Self::Listed(listed) if listed.len() != files.len() => {
                let cause = format!("there are {} probabilities for {} files", listed.len(), files.len());
                Err(Fault::new(cause, "give one for each, in their order"))
            }
            Self::Listed(listed) => {
                if from_folder {
                    let first: Vec<String> = files.iter().take(5).map(|file| stem(file)).collect();
                    let more = if files.len() > first.len() { " and so on" } else { "" };
                    notes.push(format!("the probabilities go to the files in this order: {}{more}", first.join(", ")));
                }
                Ok(listed.clone())
            }
            Self::Table(table) => from_table(table, files).map_err(|fault| fault.in_file(table)),
        }
    }
}

fn from_table(table: &Path, files: &[PathBuf]) -> Result<Vec<f64>, Fault> {
    let (text, mut found) = (read_text(table)?, vec![None; files.len()]);
    let mut positions: HashMap<String, usize> = HashMap::new();
    for (position, file) in files.iter().enumerate() {
        let names =
            [stem(file), file.file_name().unwrap_or_default().to_string_lossy().into(), file.display().to_string()];
        positions.extend(names.map(|name| (name, position)));
    }
    let is_mark = |c: char| c.is_whitespace() || ",;\"".contains(c);
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.chars().all(is_mark)) {
        // Beside semicolons or tabs, a comma is a decimal mark.
        let line = line.trim_matches(is_mark);
        let (name, value) =
            line.split_once([';', '\t']).or(line.split_once(',')).or(line.rsplit_once(' ')).unwrap_or((line, ""));
        let (name, value) = (name.trim_matches(is_mark), value.trim_matches(is_mark));
        let fault = match (positions.get(name), value.replace(',', ".").parse::<f64>()) {
            (Some(&position), Ok(value)) if found[position].replace(value).is_none() => continue,
            (Some(_), Ok(_)) => Fault::new(format!("`{name}` is listed twice"), "keep one"),
            (Some(_), Err(_)) => {
                Fault::new(format!("`{value}` is not a number"), "write the file's name, a comma and its probability")
            }
            // A title or a header.
            (None, Err(_)) if found.iter().all(Option::is_none) => continue,
            (None, _) => {
                Fault::new(format!("`{name}` is none of the scenarios' files"), "check the name, or give that file too")
            }
        };
        return Err(fault.at_line(number));
    }
    let missing = |file: &Path| {
        Fault::new(format!("`{}` has no probability", stem(file)), "add a line with its name and probability")
    };
    found.into_iter().zip(files).map(|(value, file)| value.ok_or_else(|| missing(file))).collect()
}
