//! The rows of a river.

mod machines;
mod reach;
mod reserve;
mod water;

use offerstack_milp::{Expr, Model, Var};

use super::data::River;
use super::limits::Contents;
use crate::physics::HM3_PER_M3S_HOUR;
use crate::{Delivery, Formulation, Operation};
use machines::Machine;
use reserve::{Call, Lake};
use water::{Flow, content, end_value, max_release, min_release, spill, water_balance};

/// A river's variables, in the order of its parts.
struct Parts {
    limits: Vec<Contents>,
    contents: Vec<Vec<Var>>,
    spills: Vec<Vec<Var>>,
    turbines: Vec<Machine>,
    pumps: Vec<Machine>,
}

pub(super) fn formulate(river: &River, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
    let parts = Parts::new(river, delivery, model);
    let mut whole = parts.formulation(river, delivery);

    let spills = river.spillways.iter().zip(&parts.spills).map(|(spillway, spill)| (&spillway.route, &spill[..]));
    let turbines = river.turbines.iter().zip(&parts.turbines).map(|(turbine, ran)| (&turbine.route, &ran.flow[..]));
    let pumps = river.pumps.iter().zip(&parts.pumps).map(|(pump, ran)| (&pump.route, &ran.flow[..]));
    let downhill: Vec<Flow<'_>> = spills.chain(turbines).collect();
    let flows: Vec<Flow<'_>> = downhill.iter().copied().chain(pumps).collect();
    for (r, (reservoir, content)) in river.reservoirs.iter().zip(&parts.contents).enumerate() {
        let release = model.within(&reservoir.name, |model| {
            water_balance((r, reservoir), content, &flows, delivery, model);
            whole.cost -= end_value((r, reservoir), content, &flows, delivery.horizon, model);
            [min_release, max_release].map(|rows| rows((r, reservoir), &downhill, delivery, model))
        });
        parts.hold_reserve(river, r, &release, delivery, &mut whole.operation, model);
    }
    whole
}

impl Parts {
    fn new(river: &River, delivery: Delivery<'_>, model: &mut Model) -> Self {
        let limits = (0..river.reservoirs.len()).map(|r| Contents::new(river, r, delivery)).collect();
        let mut parts = Self { limits, contents: vec![], spills: vec![], turbines: vec![], pumps: vec![] };
        for (reservoir, limits) in river.reservoirs.iter().zip(&parts.limits) {
            parts.contents.push(model.within(&reservoir.name, |model| content(reservoir, &limits.allowed, model)));
        }
        for spillway in &river.spillways {
            parts.spills.push(model.within(&spillway.name, |model| spill(spillway, delivery, model)));
        }
        for turbine in &river.turbines {
            let (content, limits) = (&parts.contents[turbine.route.from], &parts.limits[turbine.route.from]);
            let build = |model: &mut Model| machines::turbine(river, turbine, content, limits, delivery, model);
            parts.turbines.push(model.within(&turbine.name, build));
        }
        for pump in &river.pumps {
            let reversed = river.turbines.iter().position(|turbine| pump.reverses.as_ref() == Some(&turbine.name));
            let generating = reversed.map(|k| &parts.turbines[k]);
            parts.pumps.push(model.within(&pump.name, |model| machines::pump(pump, generating, delivery, model)));
        }
        parts
    }

    /// The power, the costs of starts and spill, and the details of all parts.
    fn formulation(&self, river: &River, delivery: Delivery<'_>) -> Formulation {
        let mut operation = Operation::new(vec![0.0; delivery.horizon.periods()], delivery.reserves.len());
        for (reservoir, content) in river.reservoirs.iter().zip(&self.contents) {
            operation.add(&reservoir.name, "content_hm3", content);
        }
        let (mut cost, hm3_per_m3s) = (Expr::default(), HM3_PER_M3S_HOUR * delivery.horizon.period_hours());
        for (spillway, spill) in river.spillways.iter().zip(&self.spills) {
            if spillway.cost > 0.0 {
                cost += spillway.cost * hm3_per_m3s * spill.iter().sum::<Expr>();
            }
            operation.add(&spillway.name, "spill_m3s", spill);
        }
        let mut whole = Formulation { operation, cost };
        for (turbine, machine) in river.turbines.iter().zip(&self.turbines) {
            machine.add_to(&mut whole, &turbine.name);
            machine.add_choices(&mut whole.operation, turbine);
        }
        for (pump, machine) in river.pumps.iter().zip(&self.pumps) {
            machine.add_to(&mut whole, &pump.name);
        }
        whole
    }

    /// Adds the reserve of the turbines that draw from reservoir `r`, whose release lies so far within its limits.
    fn hold_reserve(
        &self,
        river: &River,
        r: usize,
        [above_min_m3s, below_max_m3s]: &[Vec<Expr>; 2],
        delivery: Delivery<'_>,
        operation: &mut Operation<Expr>,
        model: &mut Model,
    ) {
        let (reservoir, content) = (&river.reservoirs[r], &self.contents[r]);
        let mut calls = Vec::new();
        let turbines = river.turbines.iter().zip(&self.turbines);
        for (turbine, machine) in turbines.filter(|(turbine, _)| turbine.route.from == r && turbine.holds_reserve()) {
            let pump = river.pumps.iter().position(|pump| pump.reverses.as_ref() == Some(&turbine.name));
            let states: Vec<_> =
                (0..content.len()).map(|t| machine.state(turbine, pump.map(|k| &self.pumps[k]), t)).collect();
            calls.resize(content.len(), Call::default());
            model
                .within(&turbine.name, |model| reserve::hold(turbine, &states, &mut calls, delivery, operation, model));
        }
        model.within(&reservoir.name, |model| {
            let lake = Lake { initial_hm3: reservoir.initial_hm3, content, limits: &self.limits[r] };
            reserve::back_with_water(&lake, &calls, below_max_m3s, model);
            if river.spillways.iter().all(|spillway| spillway.route.from != r || spillway.max_m3s.is_finite()) {
                reserve::back_with_room(&lake, &calls, above_min_m3s, model);
            }
        });
    }
}
