//! Nord Pool's Auction API.

mod auction;
mod ids;
mod json;
mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
