//! Sums, maxima and convolutions of functions held as sorted pieces.
//!
//! Where pieces meet, a function has the greater of their values; where it has no piece, it is minus
//! infinity. Results go into buffers that the caller reuses, since allocation would take most of the time.

use crate::piece::{NEAR, Piece, TIE, push};

/// How far outside a piece a search still finds it. It exceeds [`NEAR`], so that tracing a schedule
/// back finds every step that the forward pass took.
const REACH: f64 = 10.0 * NEAR;

/// The argument and value of the greatest point of `f` within `from..=to`; of equals, the first.
pub(crate) fn peak(f: &[Piece], from: f64, to: f64) -> Option<(f64, f64)> {
    let mut best: Option<(f64, f64)> = None;
    for piece in f.iter().skip_while(|piece| piece.to < from - REACH).take_while(|piece| piece.from <= to + REACH) {
        let x = if piece.slope > 0.0 { to } else { from }.max(piece.from).min(piece.to);
        if best.is_none_or(|(_, value)| piece.at(x) > value) {
            best = Some((x, piece.at(x)));
        }
    }
    best
}

/// `f(x)`, which is minus infinity outside the domain.
pub(crate) fn value(f: &[Piece], x: f64) -> f64 {
    peak(f, x, x).map_or(f64::NEG_INFINITY, |(_, value)| value)
}

/// Sets `out` to `f + g`.
pub(crate) fn sum(f: &[Piece], mut g: &[Piece], out: &mut Vec<Piece>) {
    out.clear();
    for ours in f {
        while g.first().is_some_and(|theirs| theirs.to < ours.from - NEAR) {
            g = &g[1..];
        }
        for theirs in g.iter().take_while(|theirs| theirs.from <= ours.to + NEAR) {
            let to = lesser(ours.to, theirs.to);
            let from = lesser(greater(ours.from, theirs.from), to);
            push(
                out,
                Piece { from, to, slope: ours.slope + theirs.slope, intercept: ours.intercept + theirs.intercept },
            );
        }
    }
}

/// Sets `out` to `max(f, g)`.
pub(crate) fn maximum(f: &[Piece], g: &[Piece], out: &mut Vec<Piece>) {
    out.clear();
    append_maximum(f, g, out);
}

fn append_maximum(f: &[Piece], g: &[Piece], out: &mut Vec<Piece>) {
    let (mut f, mut g) = (f.iter().copied(), g.iter().copied());
    let (mut next_f, mut next_g) = (f.next(), g.next());
    while let (Some(ours), Some(theirs)) = (next_f, next_g) {
        if ours.to <= theirs.from {
            push(out, ours);
            next_f = f.next();
        } else if theirs.to <= ours.from {
            push(out, theirs);
            next_g = g.next();
        } else {
            let (from, to) = (greater(ours.from, theirs.from), lesser(ours.to, theirs.to));
            let earlier = if ours.from < theirs.from { ours } else { theirs };
            if earlier.from < from {
                push(out, earlier.on(earlier.from, from));
            }
            push_higher(ours.on(from, to), theirs.on(from, to), out);
            next_f = if ours.to > to { Some(ours.on(to, ours.to)) } else { f.next() };
            next_g = if theirs.to > to { Some(theirs.on(to, theirs.to)) } else { g.next() };
        }
    }
    next_f.into_iter().chain(f).chain(next_g).chain(g).for_each(|piece| push(out, piece));
}

/// Appends the higher of two pieces on one interval, or both if they cross.
#[inline(always)]
fn push_higher(ours: Piece, theirs: Piece, out: &mut Vec<Piece>) {
    let (lead_first, lead_last) = (ours.first() - theirs.first(), ours.last() - theirs.last());
    if lead_first >= -TIE && lead_last >= -TIE {
        push(out, ours);
    } else if lead_first <= TIE && lead_last <= TIE {
        push(out, theirs);
    } else {
        let crossing = ours.from + (ours.to - ours.from) * lead_first / (lead_first - lead_last);
        let (left, right) = if lead_first > 0.0 { (ours, theirs) } else { (theirs, ours) };
        push(out, left.on(ours.from, crossing));
        push(out, right.on(crossing, ours.to));
    }
}

/// Whether `f >= g` wherever `g` is defined. It may say no where they differ at a single point.
pub(crate) fn covers(f: &[Piece], g: &[Piece]) -> bool {
    g.iter().all(|low| {
        let mut reached = low.from;
        for high in f.iter().skip_while(|high| high.to < low.from) {
            let to = lesser(high.to, low.to);
            if high.from > reached + NEAR || high.at(reached) < low.at(reached) || high.at(to) < low.at(to) {
                return false;
            }
            if to >= low.to {
                return true;
            }
            reached = to;
        }
        false
    })
}

/// Buffers for the operations that work through a function one run of pieces at a time.
#[derive(Debug, Default)]
pub(crate) struct Runs {
    run: Vec<Piece>,
    tail: Vec<Piece>,
}

impl Runs {
    /// Sets `out` to `x -> max f(y)` over `x - up <= y <= x + down`: the best value from which a ramp reaches `x`.
    pub(crate) fn widen(&mut self, mut f: &[Piece], down: f64, up: f64, out: &mut Vec<Piece>) {
        out.clear();
        while !f.is_empty() {
            let hill = Hill::first_of(f);
            let target = if out.is_empty() { &mut *out } else { &mut self.run };
            target.extend(f[..hill.rising].iter().map(|piece| piece.shifted(-down)));
            push(target, Piece::flat(hill.top - down, hill.top + up, hill.height));
            target.extend(f[hill.rising..hill.length].iter().map(|piece| piece.shifted(up)));
            self.merge_run(out);
            f = &f[hill.length..];
        }
    }

    /// Sets `out` to `x -> max f(y) + g(x - y)`. Both domains are bounded.
    pub(crate) fn convolve(&mut self, f: &[Piece], g: &[Piece], out: &mut Vec<Piece>) {
        out.clear();
        for ours in f.chunk_by(bends_down) {
            for theirs in g.chunk_by(bends_down) {
                convolve_concave(ours, theirs, if out.is_empty() { &mut *out } else { &mut self.run });
                self.merge_run(out);
            }
        }
    }

    /// Raises `out` to the waiting run, if there is one, touching only the pieces from its start on.
    fn merge_run(&mut self, out: &mut Vec<Piece>) {
        let Some(first) = self.run.first() else { return };
        let kept = out.iter().rposition(|piece| piece.to < first.from).map_or(0, |last| last + 1);
        self.tail.clear();
        self.tail.extend_from_slice(&out[kept..]);
        out.truncate(kept);
        append_maximum(&self.tail, &self.run, out);
        self.run.clear();
    }
}

/// Leading pieces that rise to a top and then fall, with no gap.
struct Hill {
    rising: usize,
    length: usize,
    top: f64,
    height: f64,
}

impl Hill {
    fn first_of(f: &[Piece]) -> Self {
        let steps_up = |n: usize| n == 0 || (f[n - 1].touches(f[n]) && f[n].first() >= f[n - 1].last() - TIE);
        let steps_down = |n: usize| f[n - 1].touches(f[n]) && f[n].first() <= f[n - 1].last() + TIE;
        let rising = (0..f.len()).take_while(|&n| f[n].slope >= 0.0 && steps_up(n)).count();
        let (top, height, past_top) = if rising < f.len() && steps_up(rising) {
            (f[rising].from, f[rising].first(), rising + 1)
        } else {
            (f[rising - 1].to, f[rising - 1].last(), rising)
        };
        let falling = (past_top..f.len()).take_while(|&n| f[n].slope <= 0.0 && steps_down(n)).count();
        Self { rising, length: past_top + falling, top, height }
    }
}

/// Whether two neighbouring pieces form a concave function.
pub(crate) fn bends_down(left: &Piece, right: &Piece) -> bool {
    right.slope <= left.slope && joins(left, right)
}

/// Whether two neighbouring pieces meet, with no gap or jump.
pub(crate) fn joins(left: &Piece, right: &Piece) -> bool {
    left.touches(*right) && (left.last() - right.first()).abs() <= TIE
}

/// The convolution of two concave functions has the pieces of both, steepest first.
fn convolve_concave<'a>(mut f: &'a [Piece], mut g: &'a [Piece], out: &mut Vec<Piece>) {
    let (mut x, mut height) = (f[0].from + g[0].from, f[0].first() + g[0].first());
    while !(f.is_empty() && g.is_empty()) {
        let steeper =
            if g.is_empty() || f.first().is_some_and(|ours| ours.slope >= g[0].slope) { &mut f } else { &mut g };
        let (width, slope) = (steeper[0].to - steeper[0].from, steeper[0].slope);
        *steeper = &steeper[1..];
        push(out, Piece::starting(x, x + width, height, slope));
        x += width;
        height += slope * width;
    }
}

// Unlike `f64::min` and `f64::max` these are one instruction each, as they need not look for NaN.
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
