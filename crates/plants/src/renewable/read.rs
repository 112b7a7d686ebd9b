//! Reads `[[renewable]]`.

use offerstack_input::Table;
use offerstack_series::Series;

use super::data::Renewable;
use crate::site::Site;

pub(super) fn renewable(site: &mut Site<'_>, table: Table<'_>) -> Renewable {
    let mut plant = Renewable {
        name: site.name(table),
        max_mw: table.non_negative("max_mw").required(),
        available_mw: table.non_negative_series("available_mw").required(),
        curtailable: table.flag("curtailable").or(true),
        marginal_cost: table.series("marginal_cost").or(Series::default()),
        premium: table.series("premium").or(Series::default()),
        strike_price: table.number("strike_price").optional(),
        support_min_price: table.number("support_min_price").optional(),
        price: Series::default(),
    };
    if table.has("support_min_price") && !table.has("premium") && !table.has("strike_price") {
        let cause = "`support_min_price` has no effect without `premium` or `strike_price`";
        table.fault("support_min_price", cause, "add one of those or remove it");
    }
    if let Some(key) = ["strike_price", "support_min_price"].into_iter().find(|key| table.has(key)) {
        match first_energy_market(site.case).filter(|market| market.has("price")) {
            Some(market) => plant.price = market.series("price").or(Series::default()),
            None => {
                table.fault(key, format!("`{key}` needs a first energy market with a `price`"), "use `premium` alone")
            }
        }
    }
    plant
}

/// The markets' own reader reports any faults in them.
fn first_energy_market(case: Table<'_>) -> Option<Table<'_>> {
    let is_reserve = |market: &Table<'_>| {
        market.is_sound(&["product"]) && market.choice("product", &[("energy", false), ("reserve", true)]).or(false)
    };
    case.tables("market").into_iter().find(|market| !is_reserve(market))
}
