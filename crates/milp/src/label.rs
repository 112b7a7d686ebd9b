//! Names of rows and variables, kept in parts until somebody reads them.

use std::borrow::Cow;

/// The name of a row or variable within its scope.
///
/// Write `"family"`, `("family", period)` or `("family", period, part)`, counting from 0. People
/// read them counted from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub(crate) family: Cow<'static, str>,
    pub(crate) period: Option<u32>,
    pub(crate) part: Option<u32>,
}

impl From<&'static str> for Label {
    fn from(family: &'static str) -> Self {
        Self { family: family.into(), period: None, part: None }
    }
}

impl From<String> for Label {
    fn from(family: String) -> Self {
        Self { family: family.into(), period: None, part: None }
    }
}

impl From<(&'static str, usize)> for Label {
    fn from((family, period): (&'static str, usize)) -> Self {
        Self { period: Some(period as u32), ..family.into() }
    }
}

impl From<(&'static str, usize, usize)> for Label {
    fn from((family, period, part): (&'static str, usize, usize)) -> Self {
        Self { part: Some(part as u32), ..(family, period).into() }
    }
}

/// A label and the scope it was given in.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) scope: usize,
    pub(crate) label: Label,
}
