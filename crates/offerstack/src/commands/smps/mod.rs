//! Any stochastic program, from SMPS files, a model file for each scenario or code; and a case in the SMPS format.
//!
//! ```
//! use offerstack::smps::{Builder, Entry, SmpsRequest, SmpsStudy};
//! use offerstack::{Settings, Silent};
//!
//! // Papers cost 1 and sell for 3; demand is 10 or 20 at even odds.
//! let mut builder = Builder::minimising("newsvendor");
//! let buy = builder.column(0, "buy", 1.0, 0.0..);
//! let sell = builder.column(1, "sell", -3.0, 0.0..);
//! builder.row(1, "stock", [(sell, 1.0), (buy, -1.0)], ..=0.0);
//! builder.random(1, &[Entry::Upper(sell)], [(0.5, [10.0]), (0.5, [20.0])]);
//! let settings = Settings::default();
//! let study = SmpsStudy::new(builder.finish()?, &SmpsRequest::default(), &settings)?;
//! assert_eq!(study.solve(&settings, &Silent)?.summary.rp, -25.0);
//! # Ok::<(), offerstack::Error>(())
//! ```

mod listed;
mod sampled;
mod study;
mod summary;

pub use listed::Smps;
use offerstack_smps::Program;
pub use offerstack_smps::{Builder, ColumnId, Entry, Method, Probabilities, Problem, RowId, Sampling, is_smps};
pub use study::{SmpsRequest, SmpsStudy};
pub use summary::{SampleSummary, SmpsResult, SmpsSummary, SmpsValue, ValueIntervals};

use crate::{Error, Study};

impl Study<'_> {
    /// The study as a two-stage program that minimises minus its objective.
    pub fn to_smps(&self) -> Result<Program, Error> {
        self.problem.check_extensive_size()?;
        let (model, objectives) = self.problem.model_by_scenario();
        Ok(Program::from_model(&model, &objectives).map_err(|fault| self.case.fault(fault.cause, fault.remedy))?)
    }
}
