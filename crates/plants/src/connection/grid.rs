//! What each member can count on drawing and feeding in, whatever the others decide.

use super::data::Connected;
use crate::Delivery;

/// Calls `visit` with a member's own view of a delivery. It may count on the output of neighbours such as a solar park.
pub(super) fn as_seen_by<T>(
    site: &Connected,
    member: usize,
    delivery: Delivery<'_>,
    visit: impl FnOnce(Delivery<'_>) -> T,
) -> T {
    // Only a store has limits that give way to the grid's.
    if site.members[member].greatest_consumption() == 0.0 {
        return visit(delivery);
    }
    let mut grid = vec![[f64::INFINITY; 2]; delivery.horizon.periods()];
    for connection in site.connections.iter().filter(|one| one.feeders.iter().any(|feeder| feeder.member == member)) {
        let [mut draws, mut feeds] = [&connection.import_mw, &connection.export_mw]
            .map(|limit| delivery.values_or(limit.as_ref(), f64::INFINITY));
        for profits in
            connection.feeders.iter().filter_map(|feeder| site.members[feeder.member].profit_by_period(delivery))
        {
            for (t, profit) in profits.iter().enumerate() {
                feeds[t] -= profit.pieces().next().map_or(0.0, |[(least, _), _]| least);
                draws[t] += profit.pieces().last().map_or(0.0, |[_, (most, _)]| most);
            }
        }
        for (t, [draw, feed]) in grid.iter_mut().enumerate() {
            (*draw, *feed) = (draw.min(draws[t]).max(0.0), feed.min(feeds[t]).max(0.0));
        }
    }
    let mut own = delivery;
    own.grid_mw = Some(&grid);
    visit(own)
}
