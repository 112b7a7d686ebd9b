//! The example that `init` writes.

mod history;

use std::path::{Path, PathBuf};

use offerstack_input::Fault;

use crate::{Error, write_file};

/// Writes a commented case and its made-up history into a folder, and returns the case's path.
///
/// Files that are there already are never replaced.
pub fn write_example(folder: &Path) -> Result<PathBuf, Error> {
    let (case, history) = (folder.join("case.toml"), folder.join("history.csv"));
    if let Some(taken) = [&case, &history].into_iter().find(|file| file.exists()) {
        return Err(Fault::new("this file exists already", "give another folder, or move it away")
            .in_file(taken)
            .into());
    }
    write_file(&history, history::made_up().as_bytes(), &[])?;
    write_file(&case, include_bytes!("case.toml"), &[])?;
    Ok(case)
}
