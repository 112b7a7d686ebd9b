//! From files, folders and glob patterns to a list of files.

use std::path::{Path, PathBuf};

use offerstack_input::{Fault, list_files};

use super::publisher::omie_version;
use super::reading::Notices;
use crate::load::is_clutter;

/// The files in a fixed order, each once.
pub(super) fn find_files(paths: &[PathBuf], notices: &mut Notices) -> Result<Vec<PathBuf>, Fault> {
    let mut files = Vec::new();
    for path in paths {
        let (clutter, found): (Vec<_>, Vec<_>) =
            list_files(path, search)?.into_iter().partition(|file| file != path && is_clutter(file));
        for file in clutter {
            notices.tally("left out a file that holds no data", || file.display().to_string());
        }
        if found.is_empty() {
            return Err(Fault::new("no data file is there", "check the path or pattern").in_file(path));
        }
        files.extend(found);
    }
    if files.is_empty() {
        return Err(Fault::new("no history file is given", "name a file, a folder or a glob pattern"));
    }
    files.sort();
    files.dedup();
    Ok(latest_versions(files, notices))
}

fn search(path: &Path) -> Result<Vec<PathBuf>, Fault> {
    if path.exists() && !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    // The part that exists is no pattern, even if a folder has brackets in its name.
    let folder = path.ancestors().find(|ancestor| ancestor.is_dir()).unwrap_or(Path::new(""));
    let rest = if path.is_dir() { Path::new("**/*") } else { path.strip_prefix(folder).unwrap_or(path) };
    if !rest.to_string_lossy().contains(['*', '?', '[']) {
        return Err(Fault::new("there is no such file or folder", "check the path").in_file(path));
    }
    let pattern = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(rest);
    let options = glob::MatchOptions { case_sensitive: false, require_literal_leading_dot: true, ..Default::default() };
    let matches = glob::glob_with(&pattern.to_string_lossy(), options)
        .map_err(|error| Fault::new(format!("this is no glob pattern: {}", error.msg), "correct it").in_file(path))?;
    let mut files = Vec::new();
    for found in matches {
        let file = found.map_err(|error| Fault::unreadable(error.path(), error.error()))?;
        if !file.is_dir() {
            files.push(file);
        }
    }
    Ok(files)
}

/// OMIE corrects a day by publishing it again with the next number as its extension.
fn latest_versions(files: Vec<PathBuf>, notices: &mut Notices) -> Vec<PathBuf> {
    let mut kept = Vec::new();
    for versions in files.chunk_by(|a, b| a.with_extension("") == b.with_extension("")) {
        let latest = versions.iter().filter_map(|file| omie_version(file)).max();
        for file in versions {
            if omie_version(file).is_some_and(|version| Some(version) < latest) {
                notices.tally("left out a file that a later version replaces", || file.display().to_string());
            } else {
                kept.push(file.clone());
            }
        }
    }
    kept
}
