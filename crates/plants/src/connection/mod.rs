//! Shared grid connections. The plants behind one are scheduled as one plant, under its name.

mod check;
mod data;
mod exact;
mod grid;
mod operation;
mod range;
mod read;
mod rows;

use std::sync::Arc;

use offerstack_input::Table;
use offerstack_milp::{Error, Expr, Model, Solution};
use offerstack_series::{Scenarios, Series};

use crate::plant::substitute_in;
use crate::{Audit, Delivery, Formulation, Operation, Payoff, Plant, Reserve, Response, Schedule, Substitute, notice};
use data::{Connected, Connection};
pub use operation::by_member;
pub(crate) use read::join;

impl Connected {
    fn with_members(&self, members: impl IntoIterator<Item = Arc<dyn Plant>>) -> Self {
        Self { name: self.name.clone(), members: members.into_iter().collect(), connections: self.connections.clone() }
    }

    fn widest_range(&self) -> (f64, f64) {
        range::range(self, |limits| limits.iter().copied().fold(0.0, f64::max))
    }
}

impl Connection {
    fn measure(&mut self, scenarios: Option<&Scenarios>) {
        self.widest_mw = [&self.import_mw, &self.export_mw].map(|limit| range::widest(limit.as_ref(), scenarios));
    }
}

impl Plant for Connected {
    fn name(&self) -> &str {
        &self.name
    }

    fn greatest_output(&self) -> f64 {
        self.widest_range().1
    }

    fn greatest_consumption(&self) -> f64 {
        0.0 - self.widest_range().0
    }

    // A list starts again in the periods that look ahead.
    fn position_range(&self, period: usize) -> (f64, f64) {
        range::range(self, |limits| limits[period % limits.len()])
    }

    fn members(&self) -> &[Arc<dyn Plant>] {
        &self.members
    }

    fn decided_before_offers(&self) -> &[&'static str] {
        const EARLY: [&str; 2] = [operation::EARLY[0].1, operation::EARLY[1].1];
        &EARLY[..self.members.iter().map(|member| member.decided_before_offers().len()).max().unwrap_or(0)]
    }

    fn formulate(&self, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
        rows::formulate(self, delivery, model)
    }

    fn schedule(&self, operation: &Operation<Expr>, solution: &Solution) -> Schedule {
        let own =
            self.members.iter().zip(operation::parted(operation)).map(|(member, own)| member.schedule(&own, solution));
        let whole = operation.map(|expr| solution.value(expr));
        Schedule { details: operation::refilled(&whole, own.collect()), ..whole }
    }

    fn check(&self, delivery: Delivery<'_>, schedule: &Schedule, audit: &mut Audit) {
        check::check(self, delivery, schedule, audit);
    }

    fn self_schedule(&self, delivery: Delivery<'_>, payoff: &Payoff) -> Option<Result<Response, Error>> {
        exact::self_schedule(self, delivery, payoff)
    }

    /// The members' blocks in merit order, cut to what the connections pass.
    fn marginal_costs(&self, delivery: Delivery<'_>, period: usize, typical_price: f64) -> Vec<(f64, f64)> {
        let mut blocks: Vec<(f64, f64)> =
            self.members.iter().flat_map(|member| member.marginal_costs(delivery, period, typical_price)).collect();
        blocks.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (least, most) = self.position_range(period);
        let mut reached = -self.members.iter().map(|member| member.greatest_consumption()).sum::<f64>();
        let within = blocks.into_iter().map(|(cost, mw)| {
            reached += mw;
            (cost, reached.min(most) - (reached - mw).max(least))
        });
        let never_drawn = (f64::NEG_INFINITY, least + self.greatest_consumption());
        [never_drawn].into_iter().chain(within).filter(|&(_, mw)| mw > 0.0).collect()
    }

    fn ties_periods(&self, delivery: Delivery<'_>) -> bool {
        self.members.iter().any(|member| member.ties_periods(delivery))
    }

    fn after(&self, delivery: Delivery<'_>, schedule: &Schedule, periods: usize) -> Arc<dyn Plant> {
        let own = self.members.iter().zip(operation::schedules(schedule));
        Arc::new(self.with_members(own.map(|(member, own)| member.after(delivery, &own, periods))))
    }

    fn state(&self, reserves: &[Reserve]) -> String {
        self.members.iter().map(|member| member.state(reserves)).collect()
    }

    fn in_state(&self, states: Table<'_>, reserves: &[Reserve]) -> Arc<dyn Plant> {
        Arc::new(self.with_members(self.members.iter().map(|member| member.in_state(states, reserves))))
    }

    fn with_series(&self, substitute: Substitute<'_>) -> Arc<dyn Plant> {
        let mut site = self.with_members(self.members.iter().map(|member| member.with_series(substitute)));
        for connection in &mut site.connections {
            substitute_in([&mut connection.import_mw, &mut connection.export_mw].into_iter().flatten(), substitute);
            connection.measure(None);
        }
        Arc::new(site)
    }

    fn sized_for(&self, scenarios: &Scenarios) -> Option<Arc<dyn Plant>> {
        let sized = self.members.iter().map(|member| member.sized_for(scenarios).unwrap_or_else(|| member.clone()));
        let mut site = self.with_members(sized);
        let is_random = |one: &&mut Connection| {
            [&one.import_mw, &one.export_mw].iter().any(|limit| matches!(limit, Some(Series::Random(_))))
        };
        site.connections.iter_mut().filter(is_random).for_each(|connection| connection.measure(Some(scenarios)));
        Some(Arc::new(site))
    }

    fn notices(&self, delivery: Delivery<'_>, typical_price: f64) -> Vec<String> {
        let own = self.members.iter().enumerate().flat_map(|(member, plant)| {
            grid::as_seen_by(self, member, delivery, |delivery| plant.notices(delivery, typical_price))
        });
        let size_mw: f64 =
            self.members.iter().map(|member| member.greatest_output().max(member.greatest_consumption())).sum();
        let limits = self.connections.iter().flat_map(|one| {
            [("export_mw", &one.export_mw), ("import_mw", &one.import_mw)].map(|(key, limit)| {
                notice::available_in_kilowatts(&one.name, key, &delivery.values_or(limit.as_ref(), 0.0), size_mw)
            })
        });
        own.chain(limits.flatten()).collect()
    }
}
