//! Mutated files give a fault with a place, or a problem that behaves.

use offerstack_evaluate::{Solved, StochasticProgram};
use offerstack_smps::{Problem, Sampling};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::export::through_files;
use crate::*;

const WORDS: &str = "0 -1 1 0.5 1e30 -1e30 1e-300 1e999 nan é $ * ROOT SC BL UP FX MI BV N E RHS RANGES BOUNDS ROWS \
    COLUMNS PERIODS INDEP BLOCKS SCENARIOS NORMAL UNIFORM ADD MULTIPLY ENDATA 'MARKER' 'INTORG' OBJSENSE MAX";
const BLOCKS: &str = "BLOCKS DISCRETE\n BL A T2 0.5\n RHS FIRST 1\n UP B LATE 7\n BL A T2 0.5\n LATE COST 3\n\
    INDEP UNIFORM\n RHS TOTAL 2 T3 5\nENDATA";

fn mutate(text: &str, all: &str, rng: &mut ChaCha8Rng) -> String {
    let mut lines: Vec<String> = text.lines().map(String::from).collect();
    lines.push(String::new());
    let (at, other) = (rng.random_range(0..lines.len()), rng.random_range(0..lines.len()));
    let pool: Vec<&str> = if rng.random() { WORDS } else { all }.split_whitespace().collect();
    let word = pool[rng.random_range(0..pool.len())];
    let mut words: Vec<String> = lines[at].split(' ').map(String::from).collect();
    let filled: Vec<usize> = (0..words.len()).filter(|&index| index == 0 || !words[index].is_empty()).collect();
    let spot = filled[rng.random_range(0..filled.len())];
    match rng.random_range(0..8) {
        0 => drop(lines.remove(at)),
        1 => lines.insert(other, lines[at].clone()),
        2 => lines.swap(at, other),
        3 => lines[at] = lines[at].chars().take(rng.random_range(0..40)).collect(),
        4 => lines[at] = format!("{} {word}", lines[at]),
        _ => {
            words[spot] = word.into();
            lines[at] = words.join(" ");
        }
    }
    lines.join("\n")
}

#[test]
fn mutated_files_never_panic() {
    let originals = [[CORE, TIME, STOCH], [DEEP_CORE, DEEP_TIME, DEEP_STOCH], [DEEP_CORE, DEEP_TIME, BLOCKS]];
    let mut sampling = Sampling::default();
    (sampling.draws, sampling.keep) = (Some(5), Some(3));
    let (mut refused, mut solved) = (0, 0);
    for seed in 0..6000 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut files = originals[seed as usize % 3].map(String::from);
        for _ in 0..rng.random_range(1..=3) {
            let file = rng.random_range(0..3);
            files[file] = mutate(&files[file], &files.join(" "), &mut rng);
        }
        match Problem::parse(&files[0], &files[1], &files[2]) {
            Err(faults) => {
                assert!(
                    faults.as_slice().iter().all(|fault| fault.file.is_some() && !fault.remedy.is_empty()),
                    "{faults}"
                );
                refused += 1;
            }
            Ok(problem) => {
                let program = problem.sampled(&sampling).unwrap().expand().unwrap();
                let optimum = |program: &Program| program.solve(&exact()).map(|solution| solution.objective()).ok();
                if let Some(found) = optimum(&program).filter(|found| found.abs() < 1e9) {
                    let again = optimum(&through_files(&program)).unwrap_or(f64::NAN);
                    assert!((found - again).abs() < 1e-6 * found.abs().max(1.0), "{found} != {again}: {files:#?}");
                    solved += 1;
                }
            }
        }
    }
    assert!(refused > 3000 && solved > 300, "{refused} refused, {solved} solved");
}
