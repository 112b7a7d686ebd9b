//! The ReserveBid document of IEC 62325-451-7.

mod codes;
mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
