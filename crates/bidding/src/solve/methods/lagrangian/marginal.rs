//! Concave functions held as their marginal curves, on which sums and best splits are both additions.

use offerstack_recursion::Piecewise;

/// Domains that miss each other by less than this many MW are taken to meet.
const SLACK: f64 = 1e-6;

// The coordinates of a point.
const QUANTITY: usize = 0;
const LOSS: usize = 1;

/// A concave function on a bounded interval, up to a constant: the line through points
/// `[quantity, loss]`, where `loss` is what one more unit takes off the function. Neither coordinate
/// ever falls. A level part is a linear piece, a rising part a quadratic one, and a step a kink.
#[derive(Clone, Debug)]
pub(super) struct Marginal(Vec<[f64; 2]>);

impl Marginal {
    /// The function whose loss rises evenly between two points.
    pub(super) fn between(first: [f64; 2], last: [f64; 2]) -> Self {
        Self(vec![first, last])
    }

    /// `None` unless the function is concave and has a domain.
    pub(super) fn of(function: &Piecewise) -> Option<Self> {
        let mut points = Vec::with_capacity(2 * function.pieces().len());
        for [(from, first), (to, last)] in function.pieces().filter(|[from, to]| to.0 > from.0) {
            let loss = (first - last) / (to - from);
            push(&mut points, [from, loss]);
            push(&mut points, [to, loss]);
        }
        if points.is_empty() {
            points.push([function.pieces().next()?[0].0, 0.0]);
        }
        function.is_concave().then_some(Self(points))
    }

    pub(super) fn domain(&self) -> (f64, f64) {
        (self.0[0][QUANTITY], self.0[self.0.len() - 1][QUANTITY])
    }

    pub(super) fn reaches(&self, quantity: f64) -> bool {
        let (from, to) = self.domain();
        from - 2.0 * SLACK <= quantity && quantity <= to + 2.0 * SLACK
    }

    pub(super) fn loss_range(&self) -> f64 {
        self.0[self.0.len() - 1][LOSS] - self.0[0][LOSS]
    }

    /// The loss at a quantity.
    pub(super) fn loss_at(&self, quantity: f64) -> f64 {
        across::<QUANTITY>(&self.0, self.0.partition_point(|point| point[QUANTITY] <= quantity), quantity)
    }

    /// A quantity at which the loss is as given, or the nearer end of the domain.
    pub(super) fn quantity_at(&self, loss: f64) -> f64 {
        across::<LOSS>(&self.0, self.0.partition_point(|point| point[LOSS] <= loss), loss)
    }

    /// The function times a positive weight.
    pub(super) fn weighted(&self, weight: f64) -> Self {
        Self(self.0.iter().map(|&[quantity, loss]| [quantity, weight * loss]).collect())
    }

    /// `x -> f(x - shift)`.
    pub(super) fn shifted(&self, shift: f64) -> Self {
        Self(self.0.iter().map(|&[quantity, loss]| [quantity + shift, loss]).collect())
    }

    /// `x -> max f(x + q) + revenue(q)`: the worth of a position `x` before a sale that leads to this function.
    pub(super) fn before(&self, revenue: &Self) -> Self {
        let mirrored: Vec<[f64; 2]> = revenue.0.iter().rev().map(|&[quantity, loss]| [-quantity, -loss]).collect();
        Self(add::<LOSS>(&self.0, &mirrored))
    }

    /// The sum; `None` if the domains do not meet.
    pub(super) fn plus(&self, other: &Self) -> Option<Self> {
        let ((our_from, our_to), (their_from, their_to)) = (self.domain(), other.domain());
        let (from, to) = (our_from.max(their_from), our_to.min(their_to));
        if from >= to {
            return (from <= to + SLACK).then(|| Self(vec![[to, 0.0]]));
        }
        let mut points = add::<QUANTITY>(&self.0, &other.0);
        points.truncate(points.partition_point(|point| point[QUANTITY] <= to));
        points.drain(..points.partition_point(|point| point[QUANTITY] < from));
        Some(Self(points))
    }

    /// The function within limits, which may be infinite.
    pub(super) fn within(self, (least, most): (f64, f64)) -> Option<Self> {
        let (from, to) = self.domain();
        if least <= from && to <= most {
            return Some(self);
        }
        let (least, most) = (least.max(from), most.min(to));
        (least <= most + SLACK).then(|| self.plus(&Self::between([least.min(most), 0.0], [most, 0.0])))?
    }

    /// The sum of one or more functions, added in pairs so that no long curve is walked often.
    pub(super) fn total(mut functions: Vec<Self>) -> Option<Self> {
        while functions.len() > 1 {
            let count = functions.len();
            for pair in 0..count / 2 {
                functions[pair] = functions[2 * pair].plus(&functions[2 * pair + 1])?;
            }
            functions.swap(count / 2, count - 1);
            functions.truncate(count.div_ceil(2));
        }
        functions.pop()
    }
}

/// Adds the other coordinate of two curves at each value of `KEY`. Beyond its ends a curve keeps it level.
fn add<const KEY: usize>(ours: &[[f64; 2]], theirs: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let key = |curve: &[[f64; 2]], next: usize| curve.get(next).map_or(f64::INFINITY, |point| point[KEY]);
    let mut sum = Vec::with_capacity(ours.len() + theirs.len());
    let (mut i, mut j) = (0, 0);
    while i < ours.len() || j < theirs.len() {
        let (our_key, their_key) = (key(ours, i), key(theirs, j));
        let (take_ours, take_theirs) =
            (j == theirs.len() || our_key <= their_key, i == ours.len() || their_key <= our_key);
        let at = if take_ours { our_key } else { their_key };
        let mut point = [at; 2];
        point[1 - KEY] = if take_ours { ours[i][1 - KEY] } else { across::<KEY>(ours, i, at) }
            + if take_theirs { theirs[j][1 - KEY] } else { across::<KEY>(theirs, j, at) };
        push(&mut sum, point);
        i += usize::from(take_ours);
        j += usize::from(take_theirs || !take_ours);
    }
    sum
}

/// The other coordinate where `KEY` is `at`, which lies before the point `next` and not before the one ahead of it.
fn across<const KEY: usize>(curve: &[[f64; 2]], next: usize, at: f64) -> f64 {
    if next == 0 || next == curve.len() {
        return curve[next.saturating_sub(1)][1 - KEY];
    }
    let (left, right) = (curve[next - 1], curve[next]);
    left[1 - KEY] + (right[1 - KEY] - left[1 - KEY]) * (at - left[KEY]) / (right[KEY] - left[KEY])
}

/// Appends a point, undoing any fall that rounding caused and dropping repeats.
fn push(curve: &mut Vec<[f64; 2]>, mut point: [f64; 2]) {
    if let Some(&last) = curve.last() {
        point = [QUANTITY, LOSS].map(|axis| if point[axis] > last[axis] { point[axis] } else { last[axis] });
        if point == last {
            return;
        }
    }
    curve.push(point);
}
