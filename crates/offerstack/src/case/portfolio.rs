//! A case's portfolio on one day.

use offerstack_bidding::Portfolio;
use offerstack_input::Fault;
use offerstack_series::{Horizon, Series};

use super::Case;

impl Case {
    /// The portfolio with the known series' values for a horizon in place of their names.
    pub(crate) fn portfolio_on(&self, horizon: &Horizon, notices: &mut Vec<String>) -> Result<Portfolio, Fault> {
        if self.known.is_empty() {
            return Ok(self.portfolio.clone());
        }
        let mut paths = Vec::new();
        for known in &self.known {
            let name = Series::Random(known.spec.name.clone());
            let uses = || self.known_uses.iter().filter(|used| used.series == name);
            if uses().next().is_none() {
                continue;
            }
            let (values, notice) = known.over(horizon).map_err(|fault| fault.in_file(&self.file))?;
            if let Some((used, period)) =
                uses().find(|used| used.non_negative).zip(values.iter().position(|&value| value < 0.0))
            {
                let cause =
                    format!("`{}` cannot be negative, and `{}` is in period {}", used.key, known.spec.name, period + 1);
                return Err(self.fault(cause, "correct its file").at_line(used.line));
            }
            notices.extend(notice);
            paths.push((name.clone(), values));
        }
        Ok(self.portfolio.with_series(&|series| {
            paths.iter().find(|(name, _)| name == series).map(|(_, values)| Series::ByPeriod(values.clone()))
        }))
    }
}
