//! Holding a case's scenarios against the limits.

use offerstack_input::Fault;

use super::Case;
use crate::case::limits;

impl Case {
    pub(crate) fn check_draw(&self, paths: usize, series: usize, periods: usize) -> Result<(), Fault> {
        limits::check_draw(paths, series, periods).map_err(|fault| self.at_scenarios(fault))
    }

    pub(crate) fn check_scenarios(&self, count: usize, periods: usize) -> Result<(), Fault> {
        limits::check_scenarios(count, self.portfolio.plants.len(), periods).map_err(|fault| self.at_scenarios(fault))
    }

    fn at_scenarios(&self, fault: Fault) -> Fault {
        fault.in_file(&self.file).at_line(self.sampling.line)
    }
}
