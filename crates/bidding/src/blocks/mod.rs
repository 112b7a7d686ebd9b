//! Designing an exclusive group of whole-horizon blocks, for the method that solves for one and for its submission.

mod design;
mod limits;
mod select;
mod tomorrow;

pub(crate) use design::Designer;
