//! ERCOT's BidSet.

mod ancillary;
mod bid_set;
mod energy;
mod read;

pub(super) use ancillary::write as write_reserve;
pub(super) use energy::write as write_energy;
pub(super) use read::read;
