//! Numbers and scenarios as the bytes that numpy wraps.

use offerstack::Error;
use offerstack_input::Fault;
use offerstack_series::Scenarios;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

/// Scenarios on their way to Python: names, ids, probabilities, periods, and values by scenario, series and period.
pub(crate) type Packed = (Vec<String>, Vec<String>, Vec<u8>, usize, Vec<u8>);

/// The same on their way from Python.
#[derive(FromPyObject)]
pub(crate) struct Given(Vec<String>, Vec<String>, PyBackedBytes, usize, PyBackedBytes);

pub(crate) fn bytes(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_ne_bytes()).collect()
}

fn numbers(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect()
}

pub(crate) fn pack(set: &Scenarios) -> Packed {
    (set.names().to_vec(), set.ids().to_vec(), bytes(set.probabilities()), set.periods(), bytes(set.values()))
}

impl Given {
    pub(crate) fn unpack(self) -> Result<Scenarios, Error> {
        let Self(names, ids, probabilities, periods, values) = self;
        let set = Scenarios::new(names, periods, numbers(&probabilities), numbers(&values));
        Ok(set
            .and_then(|set| set.with_ids(ids))
            .map_err(|error| Fault::new(error.to_string(), "correct the arrays"))?)
    }
}
