//! What connected plants add to the range of a position.

use offerstack_series::{Scenarios, Series};

use super::data::{Connected, Feeder};
use crate::site::stated;

/// A limit's widest value in each period. A random one sets no limit until there are scenarios.
pub(super) fn widest(limit: Option<&Series>, scenarios: Option<&Scenarios>) -> Vec<f64> {
    let values = match (limit, scenarios) {
        (Some(series @ Series::Random(_)), Some(scenarios)) => {
            let paths = scenarios.iter().map(|scenario| scenario.values(series).into_owned());
            paths.reduce(|widest, path| widest.iter().zip(path).map(|(a, b)| a.max(b)).collect()).unwrap_or_default()
        }
        _ => limit.map(stated).unwrap_or_default().to_vec(),
    };
    if values.is_empty() { vec![f64::INFINITY] } else { values }
}

/// The least and the most of the members' power together, under the limits that `pick` takes from those by period.
pub(super) fn range(site: &Connected, pick: impl Fn(&[f64]) -> f64) -> (f64, f64) {
    let mut groups: Vec<(Vec<Feeder>, (f64, f64))> = Vec::new();
    for (member, plant) in site.members.iter().enumerate() {
        let machines = plant.parts().into_iter().filter_map(|(name, range)| Some((Some(name.to_owned()), range?)));
        let mut sources: Vec<_> = machines.collect();
        if sources.is_empty() {
            sources.push((None, (-plant.greatest_consumption(), plant.greatest_output())));
        }
        groups.extend(sources.into_iter().map(|(machine, range)| (vec![Feeder { member, machine }], range)));
    }
    let sum = |groups: &[(Vec<Feeder>, (f64, f64))]| {
        groups.iter().fold((0.0, 0.0), |sum, (_, own)| (sum.0 + own.0, sum.1 + own.1))
    };
    for connection in &site.connections {
        let is_behind = |source: &Feeder| connection.feeders.iter().any(|feeder| feeder.includes(source));
        let behind: Vec<_> = groups.extract_if(.., |(sources, _)| sources.iter().all(is_behind)).collect();
        let count: usize = groups.iter().flat_map(|(sources, _)| sources).filter(|source| is_behind(source)).count();
        let ((least, most), [import, export]) = (sum(&behind), connection.widest_mw.each_ref().map(|mw| pick(mw)));
        // Where connections overlap, plants outside the group may use the same limit the other way.
        let range = if count == 0 { (f64::max(least, -import), f64::min(most, export)) } else { (least, most) };
        groups.push((behind.into_iter().flat_map(|(sources, _)| sources).collect(), range));
    }
    sum(&groups)
}
