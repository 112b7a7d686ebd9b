//! Bad rivers are refused with line, cause and remedy.

use super::{lake, plain, pool, pump, turbine};
use crate::price_taker::faults;

#[test]
fn each_mistake_gives_one_fault() {
    let top = || lake("top", 1.0, "");
    let curves = |curves: &str| top() + &turbine("top", &format!("curves = [{curves}]"));
    let both = || top() + &lake("low", 1.0, "");
    let cases = [
        (top() + &plain("tpo", ""), "8: there is no reservoir `tpo`; use one of `top`"),
        (plain("top", ""), "3: there is no reservoir `top`"),
        (top() + &top(), "7: the name `top` is also used on line 2; rename one of them"),
        (lake("top", 1.0, "spills_to = 'top'"), "5: water would run downhill in a loop: top -> top;"),
        (
            lake("top", 1.0, "spills_to = 'low'") + &lake("low", 1.0, "") + &plain("low", "to = 'top'"),
            "16: water would run downhill in a loop: low -> top -> low;",
        ),
        (lake("top", 1.0, "min_hm3 = [1, 4]"), "5: min_hm3 4 exceeds max_hm3 3.6;"),
        (lake("top", 1.0, "water_value = [{ up_to_hm3 = 3, value = 1 }]"), "5: the layers end at 3 hm3, below max_hm3"),
        (
            lake("top", 1.0, "water_value = [{ up_to_hm3 = 1, value = 1 }, { up_to_hm3 = 4, value = 2 }]"),
            "5: the value 2 is above the 1 of the layer below;",
        ),
        (lake("top", 1.0, "final_hm3 = 1\nfinal_min_hm3 = 1"), "6: `final_hm3` and `final_min_hm3` are both given"),
        (lake("top", 1.0, "min_spill_m3s = 2\nmax_spill_m3s = 1"), "5: min_spill_m3s 2 exceeds max_spill_m3s 1"),
        (lake("top", 1.0, "min_spill_m3s = [0, 2]\nmax_spill_m3s = 1"), "5: min_spill_m3s 2 exceeds max_spill_m3s 1"),
        (top() + &plain("top", "").replace("top_plant", "top river"), "2: the name `top river` is also used on line 7"),
        (
            pool("top", "") + &turbine("top", "curves = [{ from_hm3 = 1, points = [[1, 2]] }]"),
            "9: the first curve starts at 1 hm3, more than `top` holds;",
        ),
        (
            curves("{ from_hm3 = 1, points = [[1, 2]] }") + "initial.on = true",
            "10: the plant is on at the start, yet `top` is below its first curve;",
        ),
        (top() + &turbine("top", "initial = { on = true, m3s = 5 }"), "6: the plant has no curve;"),
        (top() + &turbine("top", ""), "6: the plant has no curve;"),
        (curves(""), "9: `curves` holds no curve;"),
        (curves("{ from_hm3 = 0, points = [] }"), "9: the curve has no point with a flow;"),
        (curves("{ from_hm3 = 0, points = [[2, 1], [1, 2]] }"), "9: the points' flows do not rise;"),
        (curves("{ from_hm3 = 0, points = [[0, 1], [1, 2]] }"), "9: the curve gives power without water;"),
        (curves("{ from_hm3 = 9, points = [[1, 2]] }"), "9: the first curve starts at 9 hm3, more than `top` holds;"),
        (
            curves("{ from_hm3 = 1, points = [[1, 2]] },\n{ from_hm3 = 0, points = [[1, 2]] }"),
            "10: the curve with from_hm3 0 follows one with 1;",
        ),
        (top() + &plain("top", "initial = { on = false, m3s = 5 }"), "11: the plant is off at the start, yet has m3s"),
        (top() + &plain("top", "initial = { on = true, mw = 101 }"), "11: the plant cannot run at its initial mw"),
        (top() + &plain("top", "initial.on = true\nramp_up_m3s_per_h = 1"), "11: the plant is on at the start, with"),
        (top() + &plain("top", "in_transit_m3s = 5"), "11: the water of `in_transit_m3s` would never arrive;"),
        (both() + &plain("low", "") + &pump("reverses = 'low_plant'"), "23: the pump does not fill the reservoir"),
        (
            both() + &plain("top", "initial.on = true") + &pump("reverses = 'top_plant'\ninitial.on = true"),
            "24: the pump and `top_plant` are one machine, yet both are on at the start;",
        ),
    ];
    for (case, wanted) in cases {
        let found = faults(&case);
        assert!(found.starts_with(&format!("case.toml:{wanted}")) && !found.contains('\n'), "{found}\nis not {wanted}");
    }
}
