//! Reads `[[connection]]`, and joins the plants that connections tie together.

use std::sync::Arc;

use offerstack_input::{Table, suggest};

use super::data::{Connected, Connection, Feeder};
use super::range::widest;
use crate::Plant;
use crate::site::Site;

/// The plants, with those behind connections joined and in the place of the first of them.
pub(crate) fn join(site: &mut Site<'_>, plants: Vec<Arc<dyn Plant>>) -> Vec<Arc<dyn Plant>> {
    let connections: Vec<Connection> =
        site.case.tables("connection").into_iter().map(|table| connection(site, table, &plants)).collect();
    // For each plant, the first one that connections tie it to.
    let mut first_of: Vec<usize> = (0..plants.len()).collect();
    for connection in &connections {
        let tied: Vec<usize> = connection.feeders.iter().map(|feeder| first_of[feeder.member]).collect();
        let least = tied.iter().copied().min().unwrap_or(0);
        first_of.iter_mut().filter(|first| tied.contains(first)).for_each(|first| *first = least);
    }
    let joined = |first: usize| -> Arc<dyn Plant> {
        let is_ours = |one: &&Connection| one.feeders.first().is_some_and(|feeder| first_of[feeder.member] == first);
        let mut own: Vec<Connection> = connections.iter().filter(is_ours).cloned().collect();
        own.sort_by_key(|connection| connection.feeders.len());
        let Some(name) = own.last().map(|widest| widest.name.clone()) else { return plants[first].clone() };
        let places: Vec<usize> = (0..plants.len()).filter(|&plant| first_of[plant] == first).collect();
        for feeder in own.iter_mut().flat_map(|connection| &mut connection.feeders) {
            feeder.member = places.partition_point(|&place| place < feeder.member);
        }
        Arc::new(Connected {
            name,
            members: places.iter().map(|&place| plants[place].clone()).collect(),
            connections: own,
        })
    };
    (0..plants.len()).filter(|&plant| first_of[plant] == plant).map(joined).collect()
}

/// Its feeders count members among all `plants`.
fn connection(site: &mut Site<'_>, table: Table<'_>, plants: &[Arc<dyn Plant>]) -> Connection {
    let name = site.name(table);
    let mut feeders: Vec<Feeder> = Vec::new();
    for listed in table.texts("plants").required() {
        let found = feeders_named(&listed, plants);
        if found.is_empty() {
            let parts = plants.iter().flat_map(|plant| plant.parts()).map(|part| part.0);
            let known = plants.iter().map(|plant| plant.name()).chain(parts);
            table.fault("plants", format!("there is no plant `{listed}`"), suggest(&listed, known));
        } else if found.iter().any(|new| feeders.iter().any(|old| old.includes(new) || new.includes(old))) {
            table.fault("plants", format!("the power of `{listed}` is listed twice"), "name it once");
        }
        feeders.extend(found);
    }
    if feeders.is_empty() && table.is_sound(&["plants"]) {
        table.fault("plants", "the connection has no plants", "list their names");
    }
    let [import_mw, export_mw] = ["import_mw", "export_mw"].map(|key| table.non_negative_series(key).optional());
    Connection {
        name,
        feeders,
        widest_mw: [&import_mw, &export_mw].map(|limit| widest(limit.as_ref(), None)),
        export_mw,
        import_mw,
    }
}

/// A reservoir's name stands for its whole river, and that of identical units for all of them.
fn feeders_named(name: &str, plants: &[Arc<dyn Plant>]) -> Vec<Feeder> {
    let exact = plants.iter().enumerate().find_map(|(member, plant)| {
        if plant.name() == name {
            return Some(Feeder { member, machine: None });
        }
        let (_, power) = plant.parts().into_iter().find(|part| part.0 == name)?;
        Some(Feeder { member, machine: power.map(|_| name.into()) })
    });
    let numbered = (1..).map_while(|number| plants.iter().position(|plant| plant.name() == format!("{name}_{number}")));
    exact.map_or_else(|| numbered.map(|member| Feeder { member, machine: None }).collect(), |feeder| vec![feeder])
}
