//! Reads a reservoir's contents, releases and water value.

use offerstack_input::Table;
use offerstack_series::Series;

use crate::river::data::{Layer, Reservoir};
use crate::site::{Site, at_the_end, one_of, ordered, stated};

pub(super) fn reservoir(site: &mut Site<'_>, table: Table<'_>) -> Reservoir {
    let max_hm3 = table.non_negative_series("max_hm3").required();
    let reservoir = Reservoir {
        name: site.name(table),
        min_hm3: table.non_negative_series("min_hm3").or(Series::default()),
        initial_hm3: table.non_negative("initial_hm3").required(),
        final_hm3: table.non_negative("final_hm3").optional(),
        final_min_hm3: table.non_negative("final_min_hm3").optional(),
        final_shortfall_cost: table.non_negative("final_shortfall_cost").optional(),
        inflow_m3s: table.series("inflow_m3s").optional().unwrap_or_default(),
        min_release_m3s: table.non_negative_series("min_release_m3s").optional(),
        max_release_m3s: table.non_negative_series("max_release_m3s").optional(),
        water_value: layers(table, stated(&max_hm3).iter().copied().fold(0.0, f64::max)),
        value_in_transit: table.flag("value_in_transit").or(false),
        max_hm3,
    };
    ordered(table, ("min_hm3", &reservoir.min_hm3), ("max_hm3", &reservoir.max_hm3));
    let [min, max] = [&reservoir.min_hm3, &reservoir.max_hm3].map(at_the_end);
    if let Some(target) = reservoir.final_hm3.map(Series::Constant) {
        ordered(table, ("min_hm3", &min), ("final_hm3", &target));
        ordered(table, ("final_hm3", &target), ("max_hm3", &max));
    }
    ordered(table, ("final_min_hm3", &Series::Constant(reservoir.final_min_hm3.unwrap_or(0.0))), ("max_hm3", &max));
    if let (Some(least), Some(most)) = (&reservoir.min_release_m3s, &reservoir.max_release_m3s) {
        ordered(table, ("min_release_m3s", least), ("max_release_m3s", most));
    }
    one_of(table, "final_hm3", "final_min_hm3");
    table.only_with("final_shortfall_cost", "final_min_hm3");
    reservoir
}

fn layers(reservoir: Table<'_>, top_hm3: f64) -> Vec<Layer> {
    const KEY: &str = "water_value";
    if !reservoir.holds_tables(KEY) {
        return vec![Layer { up_to_hm3: top_hm3, value: reservoir.number(KEY).or(0.0) }];
    }
    let (mut layers, mut sound) = (Vec::<Layer>::new(), true);
    for table in reservoir.tables(KEY) {
        let layer =
            Layer { up_to_hm3: table.positive("up_to_hm3").required(), value: table.number("value").required() };
        match layers.last().filter(|_| sound && table.is_sound(&["up_to_hm3", "value"])) {
            Some(below) if layer.up_to_hm3 <= below.up_to_hm3 => {
                let cause =
                    format!("up_to_hm3 {} is not above the {} of the layer before", layer.up_to_hm3, below.up_to_hm3);
                table.fault("up_to_hm3", cause, "list the layers from the bottom up");
            }
            Some(below) if layer.value > below.value => {
                let cause = format!("the value {} is above the {} of the layer below", layer.value, below.value);
                table.fault(
                    "value",
                    cause,
                    "give each layer the value of one more hm3 in it, which falls as the lake fills",
                );
            }
            _ => {}
        }
        sound &= table.is_sound(&["up_to_hm3", "value"]);
        layers.push(layer);
    }
    let reached = layers.last().map_or(0.0, |layer| layer.up_to_hm3);
    if reached < top_hm3 && sound && reservoir.is_sound(&[KEY]) {
        let cause = format!("the layers end at {reached} hm3, below max_hm3 {top_hm3}");
        reservoir.fault(KEY, cause, "extend the last layer or add one");
    }
    layers
}
