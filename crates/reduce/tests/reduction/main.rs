//! Reduction against the plain algorithms, hand arithmetic and invariants.

mod by_hand;
mod plain;
mod properties;
mod trees;

use offerstack_series::Scenarios;

/// Equally likely scenarios of one price in one period.
fn prices(values: &[f64]) -> Scenarios {
    Scenarios::new(vec!["price".into()], 1, vec![1.0; values.len()], values.to_vec()).unwrap()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-12 * b.abs().max(1.0);
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(close), "{found:?} != {expected:?}");
}
