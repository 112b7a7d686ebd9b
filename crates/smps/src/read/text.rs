//! The text of one file, whatever its encoding and line ends.

use std::path::{Path, PathBuf};

use offerstack_input::{Fault, Faults, read_text};

pub(super) struct Text {
    pub(super) file: PathBuf,
    text: String,
    /// The lines of the file above this text.
    above: usize,
    /// Whether another part follows in the same file, which ends this one as ENDATA would.
    pub(super) is_followed: bool,
}

impl Text {
    /// Drops byte-order marks, and the end-of-file mark of DOS.
    pub(super) fn new(file: impl Into<PathBuf>, text: &str) -> Self {
        let text = text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{feff}', '\u{1a}'], "");
        Self { file: file.into(), text, above: 0, is_followed: false }
    }

    pub(super) fn read(file: &Path) -> Result<Self, Fault> {
        Ok(Self::new(file, &read_text(file)?))
    }

    /// The numbered lines that are neither blank nor comments.
    pub(super) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        let is_comment =
            |line: &str| line.starts_with('*') || line.split_whitespace().next().is_none_or(|word| word == "*");
        self.all_lines().filter(move |(_, line)| !is_comment(line))
    }

    pub(super) fn all_lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (self.above + 1..).zip(self.text.lines())
    }

    /// Takes away the text from a line on.
    pub(super) fn split_off(&mut self, line: usize) -> Self {
        let at = self.text.split_inclusive('\n').take(line - 1 - self.above).map(str::len).sum();
        let is_followed = std::mem::replace(&mut self.is_followed, true);
        Self { file: self.file.clone(), text: self.text.split_off(at), above: line - 1, is_followed }
    }

    /// The file's name without its folder.
    pub(super) fn name(&self) -> String {
        self.file.file_name().unwrap_or_default().to_string_lossy().into()
    }

    /// Names this file in a fault.
    pub(super) fn blame(&self, fault: Fault) -> Faults {
        fault.in_file(&self.file).into()
    }
}
