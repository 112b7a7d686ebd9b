//! Dates, times and time zones as files spell them.

pub(crate) mod mention;
pub(crate) mod parse;
mod scanner;
pub(crate) mod stamp;
mod vocabulary;
pub(crate) mod zone;
