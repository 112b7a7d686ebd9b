//! From files or code to a [`Problem`].

mod builder;
mod core;
mod draft;
mod fields;
mod files;
mod lp;
mod lp_words;
mod merge;
mod names;
mod parts;
mod records;
mod scenario_files;
mod stoch;
mod text;
mod time;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use offerstack_input::Faults;

pub use self::builder::{Builder, ColumnId, Entry, RowId};
use self::core::Core;
use self::files::Files;
pub use self::files::is_smps;
use self::parts::Parts;
pub use self::scenario_files::Probabilities;
use self::scenario_files::is_lp;
use self::text::Text;
use crate::matrix::Matrix;
use crate::problem::Problem;

impl Problem {
    /// Reads a problem, given its folder or any one of its files.
    ///
    /// An `.lp` file, or an `.mps` file with no time or stoch part in it or beside it, is a problem of one stage.
    ///
    /// # Errors
    /// With the faults of the first file that has any.
    pub fn read(path: &Path) -> Result<Self, Faults> {
        let files = Files::find(path)?;
        let core = Text::read(&files.core)?;
        if is_lp(&files.core) {
            return Ok(Self::of_one_stage(lp::read(&core)?, Vec::new(), files.core));
        }
        let Parts { first: core, time, stoch } = Parts::of_core(core);
        let (time, stoch) = match time {
            Some(time) => (time, stoch),
            None if files.is_plain && stoch.is_none() => {
                let Core { matrix, notes, .. } = core::read(&core)?;
                return Ok(Self::of_one_stage(matrix, notes, files.core));
            }
            None => {
                let parts = Parts::of_time(Text::read(&files.time?)?);
                (parts.first, stoch.or(parts.stoch))
            }
        };
        // A stoch file that was named wins over a part of another file.
        let stoch = match stoch.filter(|_| files.stoch.as_deref().ok() != Some(path)) {
            Some(stoch) => stoch,
            None => Text::read(&files.stoch?)?,
        };
        let problem = Self::from_texts(&core, &time, &stoch)?;
        let mut inputs = vec![core.file, time.file, stoch.file];
        inputs.dedup();
        Ok(Self { inputs, ..problem })
    }

    fn of_one_stage(mut matrix: Matrix, notes: Vec<String>, file: PathBuf) -> Self {
        matrix.periods.push("only".into());
        Self { matrix: Arc::new(matrix), factors: Vec::new(), notes, inputs: vec![file] }
    }

    /// Reads a problem from the texts of its files.
    ///
    /// # Errors
    /// As [`Self::read`].
    pub fn parse(core: &str, time: &str, stoch: &str) -> Result<Self, Faults> {
        Self::from_texts(&Text::new("core", core), &Text::new("time", time), &Text::new("stoch", stoch))
    }

    fn from_texts(core: &Text, time: &Text, stoch: &Text) -> Result<Self, Faults> {
        let mut core = core::read(core)?;
        time::read(time, &mut core)?;
        stoch::read(stoch, &core)
    }
}
