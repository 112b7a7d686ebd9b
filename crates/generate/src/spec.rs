//! The model keys of a `[series.NAME]` table.

use offerstack_input::Table;

use crate::holidays::Holiday;

/// How to model one series. The default suits any market.
#[derive(Clone, Debug, PartialEq)]
pub struct ModelSpec {
    pub(crate) history_days: Option<usize>,
    pub(crate) spread_over: Option<String>,
    pub(crate) known_lag_h: f64,
    pub(crate) max_gap_share: f64,
    pub(crate) min: Option<f64>,
    pub(crate) max: Option<f64>,
    pub(crate) holidays: Option<Vec<Holiday>>,
    pub(crate) weekdays_only: bool,
}

impl Default for ModelSpec {
    fn default() -> Self {
        Self {
            history_days: None,
            spread_over: None,
            known_lag_h: 0.0,
            max_gap_share: 0.1,
            min: None,
            max: None,
            holidays: None,
            weekdays_only: false,
        }
    }
}

impl ModelSpec {
    /// Reads the model keys, all of them optional. Faults are noted in the table's document.
    pub fn read(table: Table<'_>) -> Self {
        let default = Self::default();
        let spec = Self {
            history_days: table.count("history_days", 1..=36_600).optional(),
            spread_over: table.text("spread_over").optional(),
            known_lag_h: table
                .number_where("known_lag_h", "hours from 0 to 744", |hours| (0.0..=744.0).contains(&hours))
                .or(default.known_lag_h),
            max_gap_share: table
                .number_where("max_gap_share", "a share from 0 to 0.5", |share| (0.0..=0.5).contains(&share))
                .or(default.max_gap_share),
            min: table.number("min").optional(),
            max: table.number("max").optional(),
            holidays: Holiday::read(table),
            weekdays_only: table.flag("weekdays_only").or(false),
        };
        if let (Some(min), Some(max)) = (spec.min, spec.max) {
            table.ordered(("min", min), ("max", max));
        }
        spec
    }

    /// The series over which this one is modelled as a spread.
    pub fn spread_over(&self) -> Option<&str> {
        self.spread_over.as_deref()
    }
}
