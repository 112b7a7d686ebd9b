//! One linear piece of a function.

/// Arguments closer than this are the same: far above rounding, far below any plant's tolerance.
pub(crate) const NEAR: f64 = 1e-8;
/// Values closer than this are a tie.
pub(crate) const TIE: f64 = 1e-7;
/// What a start, a stop or a store's period at full power is charged so that it loses a tie. Profits leave it out.
pub(crate) const TIE_BREAK: f64 = 10.0 * TIE;

/// `intercept + slope x` on the closed interval `from..=to`, which may be a single point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Piece {
    pub(crate) from: f64,
    pub(crate) to: f64,
    pub(crate) slope: f64,
    pub(crate) intercept: f64,
}

impl Piece {
    pub(crate) fn flat(from: f64, to: f64, value: f64) -> Self {
        Self { from, to, slope: 0.0, intercept: value }
    }

    /// The piece that has `value` at `from`.
    pub(crate) fn starting(from: f64, to: f64, value: f64, slope: f64) -> Self {
        Self { from, to, slope, intercept: value - slope * from }
    }

    pub(crate) fn at(self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }

    pub(crate) fn first(self) -> f64 {
        self.at(self.from)
    }

    pub(crate) fn last(self) -> f64 {
        self.at(self.to)
    }

    pub(crate) fn is_point(self) -> bool {
        self.to - self.from <= NEAR
    }

    pub(crate) fn touches(self, next: Self) -> bool {
        next.from - self.to <= NEAR
    }

    /// The same line on another interval.
    pub(crate) fn on(self, from: f64, to: f64) -> Self {
        Self { from, to, ..self }
    }

    /// The piece moved right by `shift`.
    pub(crate) fn shifted(self, shift: f64) -> Self {
        Self { from: self.from + shift, to: self.to + shift, intercept: self.at(-shift), ..self }
    }

    /// The piece with its argument multiplied by `factor`, which may be negative but not 0.
    pub(crate) fn stretched(self, factor: f64) -> Self {
        let (from, to) = if factor > 0.0 { (self.from, self.to) } else { (self.to, self.from) };
        Self { from: from * factor, to: to * factor, slope: self.slope / factor, ..self }
    }
}

/// Appends a piece, joining it to the last where they are one line and dropping points that add nothing.
#[inline(always)]
pub(crate) fn push(function: &mut Vec<Piece>, piece: Piece) {
    if let Some(last) = function.last_mut()
        && last.touches(piece)
    {
        let same_line = last.slope == piece.slope && (last.intercept - piece.intercept).abs() <= TIE;
        if same_line || (piece.is_point() && piece.first() <= last.last() + TIE) {
            last.to = last.to.max(piece.to);
            return;
        }
        if last.is_point() && last.last() <= piece.first() + TIE {
            *last = piece.on(last.from.min(piece.from), piece.to);
            return;
        }
    }
    function.push(piece);
}
