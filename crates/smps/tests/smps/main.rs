//! SMPS problems against published optima and hand arithmetic, and the reader against bad files.

mod export;
#[path = "../../examples/farmer.rs"]
mod farmer;
mod faults;
mod files;
mod format;
mod fuzz;
mod intervals;
mod methods;
mod published;
mod sampling;
mod scenario_files;

use offerstack_evaluate::{Bracket, Silent, StochasticProgram, indicators};
use offerstack_milp::Settings;
use offerstack_smps::{Problem, Program};

/// A newsvendor, made up: papers cost 1 and sell for 3, up to the demand.
const CORE: &str = include_str!("../../../../scenarios/newsvendor/newsvendor.cor");
const TIME: &str = include_str!("../../../../scenarios/newsvendor/newsvendor.tim");
const STOCH: &str = include_str!("../../../../scenarios/newsvendor/newsvendor.sto");
/// RP buys 20: 20 - 3 × 15. WS and EV earn 2 on each of 15. EEV buys 15 and sells 12.5.
const NEWS: [f64; 4] = [-25.0, -30.0, -30.0, -22.5];

/// Three stages, made up: stock up at 1, top up at 2 once the first demand is known, and cover any
/// shortage of the total at 5.
const DEEP_CORE: &str = "ROWS\n N COST\n G FIRST\n G TOTAL\nCOLUMNS\n EARLY COST 1 FIRST 1\n EARLY TOTAL 1\n \
    LATE COST 2 FIRST 1\n LATE TOTAL 1\n SHORT COST 5 TOTAL 1\nBOUNDS\n UP B EARLY 1\nENDATA";
const DEEP_TIME: &str = "PERIODS\n EARLY COST T1\n LATE FIRST T2\n SHORT TOTAL T3\nENDATA";
const DEEP_STOCH: &str = "SCENARIOS\n SC A ROOT 0.25 T1\n RHS FIRST 2 TOTAL 2\n SC B A 0.25 T3\n RHS TOTAL 4\n \
    SC C A 0.4 T2\n RHS FIRST 5 TOTAL 5\n SC D C 0.1 T3\n RHS TOTAL 9\nENDATA";
/// EARLY is always 1. Under A and B topping up to 4 pays (2 < 0.5 × 5); under C and D only to 5
/// (2 > 0.2 × 5): 1 + 0.5 × 6 + 0.5 × 8 + 0.1 × 20 = 10. With foresight, 1 + 2 × (4.4 - 1).
const DEEP: [f64; 4] = [10.0, 7.8, 7.8, 10.0];

fn exact() -> Settings {
    Settings::default().with_gap(1e-7)
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

fn program(core: &str, time: &str, stoch: &str) -> Program {
    Problem::parse(core, time, stoch).unwrap_or_else(|faults| panic!("{faults}")).expand().unwrap()
}

fn rp(program: &Program) -> f64 {
    program.in_own_sign(Bracket::of(&program.solve(&exact()).unwrap())).value
}

/// RP, WS, EV and EEV; NaN for one that does not exist.
fn figures(program: &Program) -> [f64; 4] {
    let found = indicators(program, &program.solve(&exact()).unwrap(), &exact(), &Silent).unwrap();
    [Some(found.rp), found.ws, found.ev, found.eev]
        .map(|figure| figure.map_or(f64::NAN, |it| program.in_own_sign(it).value))
}

#[track_caller]
fn assert_close<const N: usize>(found: [f64; N], expected: [f64; N]) {
    let close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-5 * b.abs().max(1.0));
    assert!(close, "{found:?} != {expected:?}");
}
