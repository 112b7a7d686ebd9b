//! A folder of results, in which an earlier run's cannot pass for this one's.

use std::fs;
use std::path::{Path, PathBuf};

use offerstack_formats::SET_ASIDE;
use offerstack_input::{Fault, read_text};
use serde_json::{Value, json};

use super::file::{publish, remove_partial_files, spare, stage};
use crate::Error;
use crate::case::hash::sha256;

pub(crate) const SUMMARY: &str = "summary.json";
const PREVIOUS: &str = "previous";
/// How the names of the exchanges' files begin.
const EXCHANGE_FILES: [&str; 6] = [
    "nordpool-curveorders.",
    "nordpool-blockorders.",
    "nordpool-linkedegorders.",
    "ercot-bidset.",
    "reservebid.",
    "omie-units.",
];

/// A folder of results, which its `summary.json` lists under `files`.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    flags: Option<Value>,
}

impl Folder {
    /// Moves an earlier run's results into `previous/` within the folder, so that they cannot pass for
    /// those of a run that fails. Call it before anything that can fail. It refuses if one of them is among this run's
    /// `inputs`.
    pub fn prepare(path: impl Into<PathBuf>, inputs: &[PathBuf]) -> Result<Self, Error> {
        let path = path.into();
        if path.exists() && !path.is_dir() {
            return Err(Fault::new("this is a file", "give a folder for the results").in_file(path).into());
        }
        let (earlier, previous) = (listed_files(&path), path.join(PREVIOUS));
        if !earlier.is_empty() {
            let displaced: Vec<PathBuf> = listed_files(&previous).iter().map(|name| previous.join(name)).collect();
            earlier.iter().try_for_each(|name| spare(&path.join(name), inputs))?;
            displaced.iter().try_for_each(|file| spare(file, inputs))?;
            make_previous(&previous)?;
            for file in displaced {
                fs::remove_file(file).map_err(Error::writing(&previous))?;
            }
            for name in earlier {
                fs::rename(path.join(&name), previous.join(&name)).map_err(Error::writing(&previous))?;
            }
        }
        remove_partial_files(&path);
        Ok(Self { path, flags: None })
    }

    /// Before a bid, also moves away offers that no summary lists. They are known by name and content, so that the
    /// case need not have been read to tell them from its inputs.
    pub fn set_offers_aside(&self) -> Result<(), Error> {
        let table = read_text(&self.path.join("offers.csv")).unwrap_or_default();
        if table.lines().next().is_some_and(|header| header.contains("total_mw")) {
            ["offers.csv", "offers.xlsx"].into_iter().try_for_each(|name| self.keep_safe(name))?;
        }
        let entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
        let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        names.retain(|name| EXCHANGE_FILES.iter().any(|start| name.starts_with(start)));
        names.iter().try_for_each(|name| self.keep_safe(name))
    }

    /// Moves a file that may be the user's own into `previous/`, under a name that no later run replaces or removes.
    fn keep_safe(&self, name: &str) -> Result<(), Error> {
        let (file, previous) = (self.path.join(name), self.path.join(PREVIOUS));
        if !file.is_file() {
            return Ok(());
        }
        let mut free = (1..u32::MAX).map(|copy| previous.join(format!("{copy}-{name}"))).filter(|path| !path.exists());
        make_previous(&previous)?;
        fs::rename(file, free.next().unwrap_or_default()).map_err(Error::writing(&previous))
    }

    /// The file in which a backtest that writes here records its finished days.
    pub fn journal(&self) -> PathBuf {
        self.path.join("journal.jsonl")
    }

    /// Records in the summary, under `flags`, what the run was given beside its files.
    pub fn with_flags(self, flags: Value) -> Self {
        Self { flags: Some(flags), ..self }
    }

    /// Writes the named files and `summary.json`, which also records what it takes to repeat the run.
    /// None appears before all are on the disk, and a file that is in the way is moved into `previous/`.
    pub fn write(
        &self,
        summary: &impl serde::Serialize,
        files: &[(String, Vec<u8>)],
        inputs: &[PathBuf],
    ) -> Result<(), Error> {
        let mut summary = serde_json::to_value(summary).map_err(Error::internal)?;
        summary["format_version"] = 1.into();
        summary["offerstack_version"] = env!("CARGO_PKG_VERSION").into();
        if let Some(flags) = &self.flags {
            summary["flags"] = flags.clone();
        }
        let hashed = |file: &PathBuf| json!({ "file": file.display().to_string(), "sha256": sha256(file) });
        summary["inputs"] = inputs.chunk_by(PartialEq::eq).map(|same| hashed(&same[0])).collect();
        summary["files"] = files.iter().map(|(name, _)| name.as_str()).collect();
        // The list goes first, so that the next run finds every file even after a kill between two renames.
        let listing = [(SUMMARY.to_owned(), format!("{summary:#}\n").into_bytes())];
        let staged = listing.iter().chain(files).map(|(name, bytes)| {
            let path = self.path.join(name);
            Ok((stage(&path, bytes, inputs)?, path))
        });
        let staged = staged.collect::<Result<Vec<_>, Error>>()?;
        listing.iter().chain(files).try_for_each(|(name, _)| self.keep_safe(name))?;
        staged.into_iter().try_for_each(|(file, path)| publish(file, &path))
    }
}

/// A folder of that name that the user made may hold history, and so is not marked.
fn make_previous(previous: &Path) -> Result<(), Error> {
    if previous.is_dir() {
        return Ok(());
    }
    fs::create_dir(previous).and_then(|()| fs::write(previous.join(SET_ASIDE), "")).map_err(Error::writing(previous))
}

/// The results in a folder that its summary lists, with the summary last.
fn listed_files(folder: &Path) -> Vec<String> {
    let summary = offerstack_input::read_from_disk(&folder.join(SUMMARY))
        .ok()
        .and_then(|bytes| serde_json::from_slice::<Value>(&bytes).ok());
    let Some(names) = summary.as_ref().and_then(|summary| summary["files"].as_array()) else { return Vec::new() };
    let is_here =
        |name: &&str| Path::new(name).file_name().is_some_and(|plain| plain == *name) && folder.join(name).is_file();
    names.iter().filter_map(|name| name.as_str()).filter(is_here).chain([SUMMARY]).map(String::from).collect()
}
