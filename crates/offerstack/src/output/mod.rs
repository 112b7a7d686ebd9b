//! Writing results: whole or not at all, and never over an input.

mod file;
mod folder;
mod log;
pub(crate) mod schedule;
pub(crate) mod stored_schedules;

pub use file::write_file;
pub use folder::Folder;
pub(crate) use folder::SUMMARY;
pub use log::log_to;
