//! The shape of a case's water system: its loops and its connected rivers.

use super::{River, Route};

/// The routes on which water runs by its own weight, as they are read.
#[derive(Default)]
pub(super) struct Downhill(Vec<(usize, usize)>);

impl Downhill {
    /// Adds a route, unless it closes a loop: then returns the loop's reservoirs, from `from` back to it.
    pub(super) fn add(&mut self, from: usize, to: usize) -> Result<(), Vec<usize>> {
        let mut paths = vec![vec![from, to]];
        let mut seen = vec![to];
        while let Some(path) = paths.pop() {
            let end = path[path.len() - 1];
            if end == from {
                return Err(path);
            }
            for &(_, next) in self.0.iter().filter(|route| route.0 == end) {
                if !seen.contains(&next) {
                    seen.push(next);
                    paths.push([&path[..], &[next]].concat());
                }
            }
        }
        self.0.push((from, to));
        Ok(())
    }
}

/// Splits a water system into rivers that exchange no water, each named after its first reservoir.
pub(super) fn connected_rivers(mut system: River) -> Vec<River> {
    let mut first_of: Vec<usize> = (0..system.reservoirs.len()).collect();
    for route in routes(&mut system) {
        let (one, other) = (first_of[route.from], first_of[route.to.unwrap_or(route.from)]);
        first_of.iter_mut().filter(|first| **first == one.max(other)).for_each(|first| *first = one.min(other));
    }
    let river = |first: usize| {
        let members: Vec<usize> = (0..first_of.len()).filter(|&r| first_of[r] == first).collect();
        let mut river = system.clone();
        river.name = format!("{} river", system.reservoirs[first].name);
        river.reservoirs = members.iter().map(|&r| system.reservoirs[r].clone()).collect();
        river.spillways.retain(|spillway| first_of[spillway.route.from] == first);
        river.turbines.retain(|turbine| first_of[turbine.route.from] == first);
        river.pumps.retain(|pump| first_of[pump.route.from] == first);
        let renumbered = |r: usize| members.partition_point(|&member| member < r);
        for route in routes(&mut river) {
            (route.from, route.to) = (renumbered(route.from), route.to.map(renumbered));
        }
        river
    };
    (0..first_of.len()).filter(|&r| first_of[r] == r).map(river).collect()
}

fn routes(river: &mut River) -> impl Iterator<Item = &mut Route> {
    let spillways = river.spillways.iter_mut().map(|spillway| &mut spillway.route);
    let turbines = river.turbines.iter_mut().map(|turbine| &mut turbine.route);
    spillways.chain(turbines).chain(river.pumps.iter_mut().map(|pump| &mut pump.route))
}
