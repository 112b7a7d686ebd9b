//! The price models against made-up series whose laws are known.

mod calendar;
mod joint;
mod made_up;
