//! The extension module behind the Python package, which alone calls it.
//!
//! Only text and bytes cross over: options come as TOML, so that they are checked as a case's keys are,
//! figures go back as the JSON of the command line, and arrays as the bytes of their numbers.

mod arrays;
mod backtest;
mod call;
mod case;
mod data;
mod evaluation;
mod jobs;
mod options;
mod program;

#[pyo3::pymodule]
mod _engine {
    #[pymodule_export]
    use crate::backtest::{backtest, join_backtest, play_backtest_part, split_backtest};
    #[pymodule_export]
    use crate::call::{Call, Failure};
    #[pymodule_export]
    use crate::case::Case;
    #[pymodule_export]
    use crate::data::{Model, read_prices, read_scenarios, reduce};
    #[pymodule_export]
    use crate::evaluation::{evaluate_part, join_evaluation};
    #[pymodule_export]
    use crate::jobs::{bid, scenarios, solve, vss};
    #[pymodule_export]
    use crate::program::{Program, is_smps};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
