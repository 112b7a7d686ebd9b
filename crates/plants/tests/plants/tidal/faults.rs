//! Bad barrages are refused with line, cause and remedy.

use super::barrage;
use crate::price_taker::faults;

#[test]
fn each_mistake_gives_one_fault() {
    let with = |keys| barrage("ebb", "sea_level_m = 0", keys);
    let tide = |tide: &str| barrage("ebb", &format!("tide = {{ {tide} }}"), "");
    let m2 = "{ name = 'M2', amplitude_m = 1, phase_deg = 0 }";
    let cases = [
        (barrage("two_basin", "sea_level_m = 0", ""), "1: `low_basin` is missing;"),
        (barrage("ebb", "", ""), "1: the plant needs exactly one of `sea_level_m` and `tide`;"),
        (with("flood_curves = [{ from_head_m = 1, points = [[1, 1]] }]"), "8: this scheme has no `flood_curves`;"),
        (with("pump = { max_m3s = 1, efficiency = 1, heads_m = [2, 1] }"), "8: `heads_m` does not rise from above 0;"),
        (with("").replace("[5, 36]", "[5, 0]"), "5: the basin's content does not rise with its level;"),
        (with("").replace("initial_m = 0", "initial_m = 7"), "5: initial_m 7 is outside the basin's levels, -5 to 5;"),
        (with("").replace("from_head_m = 3", "from_head_m = 1"), "7: the curve with from_head_m 1 follows one with 1;"),
        (with("").replace("[-5, 0]", "[-5, -1]"), "5: the basin has a content below 0;"),
        (with("flod_curves = []"), "8: unknown key `flod_curves`; did you mean `flood_curves`?"),
        (
            with("[[reservoir]]\nname = 'bay basin'\nmax_hm3 = 1\ninitial_hm3 = 1"),
            "2: the name `bay basin` is also used on line 9;",
        ),
        (tide(""), "4: the tide has no constituents;"),
        (tide(&format!("constituents = [{m2}, {m2}]")), "4: the constituent `M2` is given twice;"),
        (tide(&format!("constituents = [{}]", m2.replace("M2", "M22"))), "4: `M22` is not one of NOAA's 37"),
    ];
    for (case, wanted) in cases {
        let found = faults(&case);
        assert!(found.starts_with(&format!("case.toml:{wanted}")) && !found.contains('\n'), "{found}\nis not {wanted}");
    }
    let undated = tide(&format!("constituents = [{m2}]")) + "[horizon]\nperiods = 2";
    assert!(faults(&undated).starts_with("case.toml:4: an undated study gives the tide no time;"));
}

#[test]
fn a_bad_station_file_is_named_with_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("station.json");
    let case = barrage("ebb", &format!("tide.file = '{}'", file.display()), "");
    assert!(faults(&case).contains("station.json: cannot be read"));
    for (listed, wanted) in [
        (r#"{"name": "M2", "amplitude": 1}"#, "station.json:2: this is not a tide station: missing field `phase`"),
        (r#"{"name": "X9", "amplitude": 1, "phase": 0}"#, "station.json:2: `X9` is not one of"),
        (r#"{"name": "M2", "amplitude": -1, "phase": 0}"#, "station.json:2: the amplitude of `M2` cannot be -1;"),
    ] {
        std::fs::write(&file, format!("{{\"harmonic_constituents\": [\n{listed}\n]}}")).unwrap();
        assert!(faults(&case).contains(wanted), "{}", faults(&case));
    }
}
