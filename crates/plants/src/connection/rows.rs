//! The rows of connected plants: their own, and the connections' limits.

use offerstack_milp::{Expr, Model};

use super::data::{Connected, Connection, Feeder};
use super::{grid, operation};
use crate::{Delivery, Formulation, Operation, Reserve};

pub(super) fn formulate(site: &Connected, delivery: Delivery<'_>, model: &mut Model) -> Formulation {
    let (mut own, mut cost) = (Vec::new(), Expr::default());
    for (member, plant) in site.members.iter().enumerate() {
        let formulation = grid::as_seen_by(site, member, delivery, |delivery| {
            model.within(plant.name(), |model| plant.formulate(delivery, model))
        });
        cost += formulation.cost;
        own.push(formulation.operation);
    }
    for connection in &site.connections {
        if connection.name == site.name {
            limit(connection, &own, delivery, model);
        } else {
            model.within(&connection.name, |model| limit(connection, &own, delivery, model));
        }
    }
    Formulation { operation: operation::joined(&site.members, own, delivery.reserves), cost }
}

/// `export_mw`: net output + upward reserve <= the limit. `import_mw`: net output - downward reserve >= -the limit.
fn limit(connection: &Connection, own: &[Operation<Expr>], delivery: Delivery<'_>, model: &mut Model) {
    let ways = [
        ("export_mw", &connection.export_mw, 1.0, Reserve::is_up as fn(&Reserve) -> bool),
        ("import_mw", &connection.import_mw, -1.0, Reserve::is_down),
    ];
    for (rule, limit, sign, is_called) in ways {
        let Some(limit) = limit else { continue };
        for (t, &mw) in delivery.scenario.values(limit).iter().enumerate() {
            let flow = |feeder: &Feeder| {
                let operation = &own[feeder.member];
                let products = delivery.reserves.iter().enumerate().filter(|(_, product)| is_called(product));
                let Some(machine) = &feeder.machine else {
                    return sign * &operation.power[t] + products.map(|(k, _)| &operation.reserve[k][t]).sum::<Expr>();
                };
                let held = products.filter_map(|(_, product)| {
                    operation.detail(&format!("{machine} {}", product.market()), "reserve_mw")
                });
                operation.detail(machine, "mw").map_or_else(Expr::default, |mw| sign * &mw[t])
                    + held.map(|held| &held[t]).sum::<Expr>()
            };
            model.add((rule, t), connection.feeders.iter().map(flow).sum::<Expr>().leq(mw));
        }
    }
}
