//! The cost of running.

use offerstack_milp::{Expr, Model, Var};

use super::unit::Unit;
use crate::Operation;
use crate::thermal::data::Block;

/// Tangents laid over the output range before the solver adds its own.
const TANGENTS: usize = 8;

/// The part of a cost block that output may or may not fill.
struct Piece {
    block: usize,
    from: f64,
    data: Block,
    /// Where the cost may fall: whether output has reached this piece, by period.
    reached: Option<Vec<Var>>,
}

impl Unit<'_> {
    pub(super) fn running_cost(&self, model: &mut Model, operation: &mut Operation<Expr>) -> Expr {
        let Self { data, status, .. } = self;
        // A period's mean can lie anywhere from 0 when output is linear.
        let floor = if data.linear_output { 0.0 } else { data.min_mw };
        let pieces = self.pieces(model, floor, operation);
        let no_load_fuel_mw = data.fuel.as_ref().map_or(0.0, |burner| burner.no_load_fuel_mw);
        let mut cost = Expr::default();
        for (t, power) in operation.power.iter().enumerate() {
            let (mw, fill_cost) = self.fill(model, t, &pieces);
            let no_load_cost = data.no_load_cost + no_load_fuel_mw * self.fuel_prices[t];
            cost += fill_cost + no_load_cost * status.on[t] + self.quadratic(model, t, power);
            if data.linear_output {
                model.add(("output_mw", t), mw.equals(power));
            } else {
                model.add(("output_mw", t), self.dispatch[t].equals(floor * status.ready(t) + mw));
                cost +=
                    self.cost_up_to(t, floor) * status.ready(t) + status.along_paths(t, |mw| self.cost_up_to(t, mw));
            }
        }
        self.hours() * cost
    }

    fn cost_up_to(&self, t: usize, mw: f64) -> f64 {
        let blocks = &self.data.marginal_cost;
        let starts = [0.0].into_iter().chain(blocks.iter().map(|block| block.up_to_mw));
        starts
            .zip(blocks)
            .map(|(from, block)| block.cost_at(self.fuel_prices[t]) * (mw.clamp(from, block.up_to_mw) - from))
            .sum()
    }

    fn pieces(&self, model: &mut Model, floor: f64, operation: &mut Operation<Expr>) -> Vec<Piece> {
        let mut pieces: Vec<Piece> = Vec::new();
        for (k, block) in self.data.marginal_cost.iter().enumerate().filter(|(_, block)| block.up_to_mw > floor) {
            let earlier = pieces.last().map(|last| last.data);
            let may_fall = earlier.is_some_and(|earlier| block.may_undercut(earlier));
            // A fuel that one is paid to burn turns a rising heat rate into a falling cost.
            let falls_at = |&price: &f64| earlier.is_some_and(|earlier| block.cost_at(price) < earlier.cost_at(price));
            let falls = may_fall || self.fuel_prices.iter().any(falls_at);
            let reached = falls.then(|| self.part_binaries(model, "block_reached", k));
            if let Some(reached) = reached.as_ref().filter(|_| may_fall) {
                operation.add(&self.data.part("block", k + 1), "reached", reached);
            }
            let from = pieces.last().map_or(floor, |last| last.data.up_to_mw);
            pieces.push(Piece { block: k, from, data: *block, reached });
        }
        pieces
    }

    /// The MW in the pieces and their cost. Rising costs fill in order by themselves; a piece that
    /// is cheaper than the one before opens only once those before it are full.
    fn fill(&self, model: &mut Model, t: usize, pieces: &[Piece]) -> (Expr, Expr) {
        let (mut total, mut cost) = (Expr::default(), Expr::default());
        let mut open: Option<Var> = None;
        let mut since_open: Vec<(Var, &Piece)> = Vec::new();
        for piece in pieces {
            let (k, width) = (piece.block, piece.data.up_to_mw - piece.from);
            let mw = model.continuous(("block_mw", t, k), 0.0, width * self.initials.len() as f64);
            let rooms = if self.data.linear_output {
                vec![width * self.producing(t)]
            } else {
                self.room(t, piece.from, piece.data.up_to_mw)
            };
            for room in rooms {
                model.add(("marginal_cost", t, k), mw.leq(room));
            }
            if let Some(reached) = &piece.reached {
                for (mw, earlier) in since_open.drain(..) {
                    model.add(
                        ("block_full", t, earlier.block),
                        mw.geq((earlier.data.up_to_mw - earlier.from) * reached[t]),
                    );
                }
                open = Some(reached[t]);
            }
            if let Some(open) = open {
                model.add(("block_reached", t, k), mw.leq(width * open));
            }
            since_open.push((mw, piece));
            total += mw;
            cost += piece.data.cost_at(self.fuel_prices[t]) * mw;
        }
        (total, cost)
    }

    /// Whether a period has any output: linear output runs down within the period of a stop.
    fn producing(&self, t: usize) -> Expr {
        self.status.on[t] + f64::from(self.data.linear_output) * self.status.stop[t]
    }

    /// `quadratic_cost * power²`. Its first tangents are scaled by the commitment, which makes a
    /// unit that is half on pay as for half the time at twice the output.
    fn quadratic(&self, model: &mut Model, t: usize, power: &Expr) -> Expr {
        let data = self.data;
        if data.quadratic_cost == 0.0 {
            return Expr::default();
        }
        let square = model.square(("quadratic_cost", t), data.quadratic_cost.sqrt() * power);
        for k in 0..=TANGENTS {
            let at = data.min_mw + (data.max_mw - data.min_mw) * k as f64 / TANGENTS as f64;
            let tangent = 2.0 * at * power - at * at * self.producing(t);
            model.add(("quadratic_cost", t, k), square.geq(data.quadratic_cost * tangent));
        }
        square.into()
    }
}
