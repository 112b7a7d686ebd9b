//! What the rows of all plants share.

use offerstack_milp::{Expr, Model, Var};

/// The lowest and the highest value of something.
pub(crate) type Span = [f64; 2];

/// A variable within `bounds` for each period.
pub(crate) fn continuous(model: &mut Model, family: &'static str, periods: usize, bounds: Span) -> Vec<Var> {
    (0..periods).map(|t| model.continuous((family, t), bounds[0], bounds[1])).collect()
}

/// A binary for each period.
pub(crate) fn binaries(model: &mut Model, family: &'static str, periods: usize) -> Vec<Var> {
    (0..periods).map(|t| model.binary((family, t))).collect()
}

/// The value in the period before `t`.
pub(crate) fn before<T: Clone + Into<Expr>>(values: &[T], t: usize, initial: f64) -> Expr {
    if t == 0 { initial.into() } else { values[t - 1].clone().into() }
}

/// `claim <= max(0, spare)`, for a `spare` that is known to lie within `reach`.
///
/// That takes a binary only where a limit on content moves, so that nothing may be to spare.
pub(crate) fn claim_at_most(
    model: &mut Model,
    label: (&'static str, usize, usize),
    claim: &Expr,
    spare: Expr,
    reach: Span,
) {
    let [least, most] = reach;
    if least >= 0.0 {
        model.add(label, claim.clone().leq(spare));
    } else if most <= 0.0 {
        model.add(label, claim.clone().leq(0.0));
    } else if *claim != Expr::default() {
        let claims = model.binary(label);
        model.add(label, claim.clone().leq(spare - least * (1.0 - claims)));
        model.add((label.0, label.1, label.2 + 2), claim.clone().leq(most * claims));
    }
}
