//! Linear expressions, written as they are in the formulation.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

/// A variable of a [`Model`](crate::Model).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(crate) u32);

/// A weighted sum of variables plus a constant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Expr {
    pub(crate) terms: Vec<(Var, f64)>,
    pub(crate) constant: f64,
}

/// A range that an expression must stay within.
#[must_use]
#[derive(Clone, Debug)]
pub struct Constraint {
    pub(crate) expr: Expr,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

impl Var {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// `self <= other`.
    pub fn leq(self, other: impl Into<Expr>) -> Constraint {
        Expr::from(self).leq(other)
    }

    /// `self >= other`.
    pub fn geq(self, other: impl Into<Expr>) -> Constraint {
        Expr::from(self).geq(other)
    }

    /// `self == other`.
    pub fn equals(self, other: impl Into<Expr>) -> Constraint {
        Expr::from(self).equals(other)
    }
}

impl Expr {
    /// `self <= other`.
    pub fn leq(self, other: impl Into<Expr>) -> Constraint {
        (self - other).within(f64::NEG_INFINITY, 0.0)
    }

    /// `self >= other`.
    pub fn geq(self, other: impl Into<Expr>) -> Constraint {
        (self - other).within(0.0, f64::INFINITY)
    }

    /// `self == other`.
    pub fn equals(self, other: impl Into<Expr>) -> Constraint {
        (self - other).within(0.0, 0.0)
    }

    /// `lower <= self <= upper`.
    pub fn within(self, lower: f64, upper: f64) -> Constraint {
        Constraint { expr: self, lower, upper }
    }

    /// The variable, if the expression is just that.
    pub fn as_var(&self) -> Option<Var> {
        match self.terms[..] {
            [(var, 1.0)] if self.constant == 0.0 => Some(var),
            _ => None,
        }
    }

    /// The greatest size of a coefficient; 0 if there is none.
    pub fn largest_coefficient(&self) -> f64 {
        self.terms.iter().fold(0.0, |largest, term| term.1.abs().max(largest))
    }

    pub(crate) fn value(&self, values: &[f64]) -> f64 {
        self.terms.iter().fold(self.constant, |sum, (var, weight)| sum + weight * values[var.index()])
    }

    /// One term per variable, in order: HiGHS refuses a row that names a variable twice.
    pub(crate) fn merged(mut self) -> Self {
        self.terms.sort_by_key(|term| term.0);
        self.terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += next.1;
            }
            same
        });
        self.terms.retain(|term| term.1 != 0.0);
        self
    }
}

impl From<f64> for Expr {
    fn from(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Self {
        Self { terms: vec![(var, 1.0)], constant: 0.0 }
    }
}

impl From<&Var> for Expr {
    fn from(var: &Var) -> Self {
        Self::from(*var)
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

impl<T: Into<Expr>> AddAssign<T> for Expr {
    fn add_assign(&mut self, other: T) {
        let other = other.into();
        self.terms.extend(other.terms);
        self.constant += other.constant;
    }
}

impl<T: Into<Expr>> SubAssign<T> for Expr {
    fn sub_assign(&mut self, other: T) {
        self.add_assign(-other.into());
    }
}

impl<T: Into<Expr>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(items: I) -> Self {
        items.fold(Self::default(), |sum, item| sum + item)
    }
}

fn scaled(mut expr: Expr, factor: f64) -> Expr {
    expr.terms.iter_mut().for_each(|term| term.1 *= factor);
    expr.constant *= factor;
    expr
}

macro_rules! arithmetic {
    ($($operand:ty),*) => {$(
        impl<T: Into<Expr>> Add<T> for $operand {
            type Output = Expr;
            fn add(self, other: T) -> Expr {
                let mut sum: Expr = self.into();
                sum.add_assign(other);
                sum
            }
        }

        impl<T: Into<Expr>> Sub<T> for $operand {
            type Output = Expr;
            fn sub(self, other: T) -> Expr {
                self.add(other.into().neg())
            }
        }

        impl Neg for $operand {
            type Output = Expr;
            fn neg(self) -> Expr {
                scaled(self.into(), -1.0)
            }
        }

        impl Mul<$operand> for f64 {
            type Output = Expr;
            fn mul(self, operand: $operand) -> Expr {
                scaled(operand.into(), self)
            }
        }

        impl Add<$operand> for f64 {
            type Output = Expr;
            fn add(self, operand: $operand) -> Expr {
                operand.add(self)
            }
        }

        impl Sub<$operand> for f64 {
            type Output = Expr;
            fn sub(self, operand: $operand) -> Expr {
                operand.neg().add(self)
            }
        }
    )*};
}

arithmetic!(Var, Expr, &Expr);
