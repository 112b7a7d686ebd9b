//! The L-shaped method, steadied by a box around the best first stage so far (Linderoth and Wright, 2003).

use offerstack_milp::{Error, Settings};

use crate::graph::Graph;
use crate::incumbent::{Found, Incumbent, Options};
use crate::master::{Master, Proposal};
use crate::subproblem::{FARTHEST, around};
use crate::two_stage::TwoStage;

const MOST_GROUPS: usize = 256;
/// How much smaller the first box is around a start that is near the optimum.
const NEAR: f64 = 0.1;

/// Solves a linear program of two stages.
///
/// # Errors
/// As a model's solve does, and if there are integer columns.
pub fn l_shaped(graph: &Graph<'_>, options: &Options, settings: &Settings) -> Result<Found, Error> {
    if graph.stages.list.iter().any(|stage| stage.has_integers()) {
        return Err(Error::Solver("integer columns need the integer L-shaped method".into()));
    }
    let mut problem = TwoStage::new(graph, MOST_GROUPS, options)?;
    let mut incumbent = Incumbent::new(graph.stages, options, settings);
    let ended = descend(&mut problem, &mut incumbent, options, &settings.with_time_share(0.97));
    if matches!(ended, Err(Error::NoSolution(_))) {
        // The last of the time goes to a bound from the latest cuts.
        match problem.master.solve(problem.master.own_bounds(), settings) {
            Ok(proposal) => incumbent.prove(proposal.bound),
            Err(Error::NoSolution(_) | Error::Unbounded) => {}
            Err(error) => return incumbent.finish(Err(error), settings),
        }
    }
    incumbent.finish(ended, settings)
}

/// Solves the relaxation of a problem, as far as the incumbent asks.
pub(crate) fn descend(
    problem: &mut TwoStage<'_>,
    incumbent: &mut Incumbent<'_>,
    options: &Options,
    settings: &Settings,
) -> Result<(), Error> {
    let (stage, start) = (problem.master.stage, options.start.clone());
    let mut region = Region::new(start.as_ref().map_or(vec![0.0; stage.outgoing.len()], |start| stage.state(start)));
    if options.start_is_near {
        region.radius *= NEAR;
    }
    let mut proposal = match start {
        Some(values) => Proposal { values, bound: f64::NEG_INFINITY },
        None => region.propose(&mut problem.master, settings)?,
    };
    loop {
        let trial = problem.try_out(proposal.values, settings)?;
        incumbent.offer(trial.cost, &trial.first_stage, || trial.plan());
        let has_moved = region.update(stage.state(&trial.first_stage), trial.cost, proposal.bound)?;
        if has_moved {
            problem.master.drop_idle_cuts()?;
        } else if !trial.is_news {
            return Ok(());
        }
        proposal = region.propose(&mut problem.master, settings)?;
        problem.master.age_cuts();
        let promise = region.cost - proposal.bound;
        if !region.touches(&stage.state(&proposal.values)) {
            incumbent.prove(proposal.bound);
        } else if promise <= incumbent.allowance(region.cost) || (incumbent.rounds + 1).is_power_of_two() {
            match problem.master.solve_aside(settings) {
                Ok(anywhere) => {
                    incumbent.prove(anywhere.bound);
                    // Nothing is left in the box, so any gap that remains lies outside it.
                    if promise <= problem.graph.stages.rounding(region.cost) {
                        proposal = anywhere;
                    }
                }
                Err(Error::Unbounded) if promise <= incumbent.allowance(region.cost) => {
                    region.widen(4.0)?;
                    proposal = region.propose(&mut problem.master, settings)?;
                }
                Err(Error::Unbounded) => {}
                Err(error) => return Err(error),
            }
        }
        if incumbent.ends_round() {
            return Ok(());
        }
    }
}

/// The states within a radius of the best one.
struct Region {
    centre: Vec<f64>,
    /// Infinite until a feasible state is found.
    cost: f64,
    radius: f64,
    /// Steps that made things worse since the radius last changed.
    setbacks: usize,
}

impl Region {
    fn new(centre: Vec<f64>) -> Self {
        let sizes: Vec<f64> = centre.iter().map(|value| value.abs()).filter(|&size| size > 1e-6).collect();
        let radius = if sizes.is_empty() { 1.0 } else { 0.1 * sizes.iter().sum::<f64>() / sizes.len() as f64 };
        Self { centre, cost: f64::INFINITY, radius, setbacks: 0 }
    }

    /// The master's best within the region, which is widened until it holds a first stage that the cuts allow.
    fn propose(&mut self, master: &mut Master<'_>, settings: &Settings) -> Result<Proposal, Error> {
        loop {
            let within = |(&column, centre): (&usize, &mut f64)| {
                let bounds = master.columns[column].bounds;
                *centre = centre.max(bounds.0).min(bounds.1);
                (column, around(*centre, self.radius, bounds))
            };
            let bounds: Vec<_> = master.stage.outgoing.iter().zip(&mut self.centre).map(within).collect();
            match master.solve(bounds, settings) {
                Err(Error::Infeasible) if self.radius < FARTHEST => self.radius *= 4.0,
                found => return found,
            }
        }
    }

    fn touches(&self, state: &[f64]) -> bool {
        state.iter().zip(&self.centre).any(|(value, centre)| (value - centre).abs() >= 0.999 * self.radius)
    }

    fn widen(&mut self, factor: f64) -> Result<(), Error> {
        self.radius *= factor;
        if self.radius > FARTHEST { Err(Error::Unbounded) } else { Ok(()) }
    }

    /// Takes in what a state cost, where the master promised `foreseen`. Says whether the centre moved there.
    fn update(&mut self, state: Vec<f64>, cost: f64, foreseen: f64) -> Result<bool, Error> {
        if cost.is_infinite() {
            return Ok(false);
        }
        let (gain, promise) = (self.cost - cost, self.cost - foreseen);
        if self.cost.is_infinite() || gain > 1e-4 * promise.max(0.0) {
            if self.cost.is_finite() && gain >= 0.5 * promise && self.touches(&state) {
                self.widen(2.0)?;
            }
            (self.centre, self.cost, self.setbacks) = (state, cost, 0);
            return Ok(true);
        }
        let excess = -gain / promise;
        self.setbacks += usize::from(excess > 0.0);
        if excess > 3.0 || (self.setbacks >= 3 && excess > 1.0) {
            // Under the solver's tolerance a box would mean nothing.
            (self.radius, self.setbacks) = ((self.radius / excess.min(4.0)).max(1e-5), 0);
        }
        Ok(false)
    }
}
