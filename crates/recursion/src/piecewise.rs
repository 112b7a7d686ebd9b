//! Piecewise-linear functions with a domain.

use crate::algebra::{self, Runs};
use crate::piece::{Piece, TIE, push};

/// A piecewise-linear function, which is minus infinity outside its domain. The default has no domain.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Piecewise {
    pub(crate) pieces: Vec<Piece>,
}

impl Piecewise {
    /// `slope x`, everywhere.
    pub fn line(slope: f64) -> Self {
        Self { pieces: vec![Piece { from: f64::NEG_INFINITY, to: f64::INFINITY, slope, intercept: 0.0 }] }
    }

    /// 0 within `from..=to`, and undefined elsewhere.
    pub fn zero_on(from: f64, to: f64) -> Self {
        Self { pieces: if from <= to { vec![Piece::flat(from, to, 0.0)] } else { Vec::new() } }
    }

    /// The function that is 0 at `x`, with one slope below it and another above, everywhere.
    pub fn kinked(x: f64, slope_below: f64, slope_above: f64) -> Self {
        let below = Piece::starting(x, x, 0.0, slope_below).on(f64::NEG_INFINITY, x);
        Self { pieces: vec![below, Piece::starting(x, f64::INFINITY, 0.0, slope_above)] }
    }

    /// The function through finite points `(x, value)` in order of `x`, from the first to the last.
    ///
    /// Two points at one `x` make a jump, where the greater value holds.
    pub fn through(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter();
        let mut pieces = Vec::with_capacity(points.size_hint().0);
        let mut before: Option<(f64, f64)> = None;
        for (x, value) in points {
            let joined = before.filter(|before| !Piece::flat(before.0, x, 0.0).is_point());
            let line = |(from, start): (f64, f64)| Piece::starting(from, x, start, (value - start) / (x - from));
            push(&mut pieces, joined.map_or(Piece::flat(x, x, value), line));
            before = Some((x, value));
        }
        Self { pieces }
    }

    /// The value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        algebra::value(&self.pieces, x)
    }

    /// The argument and value of the greatest point within finite `from..=to`; of equals, the first.
    pub fn peak(&self, from: f64, to: f64) -> Option<(f64, f64)> {
        algebra::peak(&self.pieces, from, to)
    }

    /// As [`Self::peak`], but of equals the last.
    pub fn last_peak(&self, from: f64, to: f64) -> Option<(f64, f64)> {
        let (_, best) = self.peak(from, to)?;
        let mut peaks =
            self.pieces.iter().rev().filter_map(|piece| algebra::peak(&[piece.stretched(-1.0)], -to, -from));
        peaks.find(|&(_, value)| value >= best - TIE).map(|(x, value)| (0.0 - x, value))
    }

    /// The sum, on the domain that both share.
    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        let mut pieces = Vec::with_capacity(self.pieces.len() + other.pieces.len());
        algebra::sum(&self.pieces, &other.pieces, &mut pieces);
        Self { pieces }
    }

    /// The function within `from..=to` only.
    #[must_use]
    pub fn within(&self, from: f64, to: f64) -> Self {
        self.plus(&Self::zero_on(from, to))
    }

    /// The greater of two functions with bounded domains, on both domains.
    #[must_use]
    pub fn or(&self, other: &Self) -> Self {
        let mut pieces = Vec::new();
        algebra::maximum(&self.pieces, &other.pieces, &mut pieces);
        Self { pieces }
    }

    /// `x -> max self(y) + other(x - y)`, the best split of `x` between two functions with bounded domains.
    #[must_use]
    pub fn shared_with(&self, other: &Self) -> Self {
        let mut pieces = Vec::new();
        Runs::default().convolve(&self.pieces, &other.pieces, &mut pieces);
        Self { pieces }
    }

    /// The `y` at which [`Self::shared_with`] attains its value at `x`.
    pub fn share_of(&self, other: &Self, x: f64) -> Option<f64> {
        self.plus(&other.mirrored().shifted(x)).peak(f64::MIN, f64::MAX).map(|(y, _)| y)
    }

    /// `x -> self(x - shift)`.
    #[must_use]
    pub fn shifted(mut self, shift: f64) -> Self {
        self.pieces.iter_mut().for_each(|piece| *piece = piece.shifted(shift));
        self
    }

    /// `x -> self(-x)`.
    #[must_use]
    pub fn mirrored(&self) -> Self {
        Self { pieces: self.pieces.iter().rev().map(|piece| piece.stretched(-1.0)).collect() }
    }

    /// `x -> factor self(x)`, for a factor that is not negative, or any factor if the function has no jump.
    #[must_use]
    pub fn scaled(mut self, factor: f64) -> Self {
        for piece in &mut self.pieces {
            (piece.slope, piece.intercept) = (factor * piece.slope, factor * piece.intercept);
        }
        self
    }

    /// `x -> self(x) + constant + slope x`.
    #[must_use]
    pub fn tilted(mut self, constant: f64, slope: f64) -> Self {
        for piece in &mut self.pieces {
            (piece.slope, piece.intercept) = (piece.slope + slope, piece.intercept + constant);
        }
        self
    }

    /// Whether the function is concave, with no gap in its domain.
    pub fn is_concave(&self) -> bool {
        self.pieces.windows(2).all(|pair| algebra::bends_down(&pair[0], &pair[1]))
    }

    /// The ends of each piece as `(x, value)`, in order.
    pub fn pieces(&self) -> impl ExactSizeIterator<Item = [(f64, f64); 2]> {
        self.pieces.iter().map(|piece| [(piece.from, piece.first()), (piece.to, piece.last())])
    }
}
