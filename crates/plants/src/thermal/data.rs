//! The data of a thermal unit, and of several identical ones.

use offerstack_series::Series;

/// A unit's data, named as in the case. A limit that the case does not set is infinite.
#[derive(Clone, Debug)]
pub(super) struct Thermal {
    pub(super) name: String,
    pub(super) min_mw: f64,
    pub(super) max_mw: f64,
    pub(super) available_mw: Option<Series>,
    /// Rising `[from, to]` ranges within `min_mw..max_mw`.
    pub(super) prohibited_zones_mw: Vec<[f64; 2]>,
    pub(super) daily_min_mwh: f64,
    pub(super) daily_max_mwh: f64,
    /// A must-run unit has no such limit.
    pub(super) daily_max_starts: Option<usize>,
    pub(super) fuel: Option<Burner>,
    /// From 0 MW; the last block ends at `max_mw`.
    pub(super) marginal_cost: Vec<Block>,
    /// 0 where `cost_segments` has turned it into blocks.
    pub(super) quadratic_cost: f64,
    pub(super) no_load_cost: f64,
    /// By rising hours; the first tier is from 0 hours.
    pub(super) startup_cost: Vec<Tier>,
    pub(super) cooling: Option<Cooling>,
    pub(super) shutdown_cost: f64,
    pub(super) ramp_up_mw_per_h: f64,
    pub(super) ramp_down_mw_per_h: f64,
    pub(super) startup_limit_mw: f64,
    pub(super) shutdown_limit_mw: f64,
    /// Whether the case gives each of these two limits.
    pub(super) has_edge_limits: [bool; 2],
    pub(super) min_up_h: f64,
    pub(super) min_down_h: f64,
    pub(super) phases: Phases,
    pub(super) linear_output: bool,
    pub(super) initial: Initial,
    pub(super) commitment: Commitment,
    /// By reserve product.
    pub(super) reserve_mw: Vec<f64>,
    /// What was held of each product before the first period.
    pub(super) initial_reserve_mw: Vec<f64>,
    pub(super) ramp_limits_reserve: bool,
    pub(super) ramp_limits_total: bool,
    pub(super) agc: Agc,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    pub(super) up_to_mw: f64,
    /// Per MWh, without the fuel.
    pub(super) cost: f64,
    /// MWh of fuel per MWh.
    pub(super) heat_rate: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Fuel {
    pub(super) name: String,
    pub(super) price: Series,
    pub(super) co2_t_per_mwh: f64,
    pub(super) carbon_price: Series,
}

/// A unit's fuel, and what it burns beside that of its blocks' heat rates.
#[derive(Clone, Debug)]
pub(super) struct Burner {
    pub(super) fuel: Fuel,
    pub(super) no_load_fuel_mw: f64,
    pub(super) startup_fuel_mwh: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tier {
    pub(super) after_hours_off: f64,
    pub(super) cost: f64,
}

/// A start after `h` hours off costs `cost * (1 - exp(-h / time_constant_h))` on top of its tier.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cooling {
    pub(super) cost: f64,
    pub(super) time_constant_h: f64,
}

/// The fixed paths from standstill to `min_mw` and back; the default has none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Phases {
    pub(super) synchronisation_h: f64,
    pub(super) soak_h: f64,
    /// Without it, output climbs evenly towards `min_mw`.
    pub(super) soak_mw: Option<f64>,
    pub(super) desynchronisation_h: f64,
}

/// The state before the first period. On and below `min_mw`, the unit is in one of its [`Phases`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Initial {
    pub(super) on: bool,
    /// How long the unit has been on, or off; infinite for a long time.
    pub(super) hours: f64,
    pub(super) mw: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Commitment {
    Recourse,
    BeforeOffers,
    MustRun,
}

/// What changes while the unit holds regulation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Agc {
    pub(super) holds_output: bool,
    /// The range that the regulation band must stay within.
    pub(super) min_mw: f64,
    pub(super) max_mw: f64,
}

/// Identical units scheduled by their number, which leaves the solver no swaps to try.
#[derive(Clone, Debug)]
pub(super) struct Pool {
    /// The data that the units share, under the name of them all.
    pub(super) unit: Thermal,
    /// One for each unit.
    pub(super) initials: Vec<Initial>,
}

impl Thermal {
    /// The name under which a schedule gives the details of a part: a block, a zone or a reserve.
    pub(super) fn part(&self, what: &str, which: impl std::fmt::Display) -> String {
        format!("{} {what} {which}", self.name)
    }
}
