//! Trees from samples and from fans.

use std::collections::BTreeSet;
use std::sync::Mutex;

use offerstack_reduce::{Options, ReducedTree, Stage, grow_tree, tree_from_fan};
use offerstack_series::Scenarios;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::{assert_close, prices};

const MARKETS: [&str; 3] = ["day_ahead", "agc", "balancing"];

/// The paper's sizes: 100 outcomes under each node, each within 1 above the market before.
fn three_markets(options: &Options) -> (ReducedTree, BTreeSet<u64>) {
    let stages = [Stage::new([MARKETS[0]], 25), Stage::new([MARKETS[1]], 10), Stage::new([MARKETS[2]], 10)];
    let sampled = Mutex::new(BTreeSet::new());
    let tree = grow_tree(&stages, options, |stage, known, node| {
        assert!(sampled.lock().unwrap().insert(node), "node {node} is sampled twice");
        assert!(known.iter().map(|(name, _)| name).eq(&MARKETS[..stage]));
        let before = known.last().map_or(&[0.0; 4][..], |(_, path)| path);
        let mut rng = ChaCha8Rng::seed_from_u64(node);
        let values = (0..400).map(|cell| before[cell % 4] + rng.random::<f64>()).collect();
        Scenarios::new(vec![MARKETS[stage].into()], 4, vec![1.0; 100], values).unwrap()
    });
    (tree.unwrap(), sampled.into_inner().unwrap())
}

fn distinct_paths(tree: &ReducedTree, name: &str) -> usize {
    tree.scenarios.iter().map(|leaf| format!("{:?}", leaf.path(name))).collect::<BTreeSet<_>>().len()
}

#[test]
fn samples_only_under_kept_nodes_and_keeps_branching() {
    let (tree, sampled) = three_markets(&Options::default());
    assert_eq!(sampled.len(), 1 + 25 + 250);
    assert_eq!(MARKETS.map(|name| distinct_paths(&tree, name)), [25, 250, 2500]);
    let sizes: Vec<_> = tree.stages.iter().map(|pass| (pass.paths, pass.nodes)).collect();
    assert_eq!(sizes, [(100, 25), (2500, 250), (25_000, 2500)]);
    for leaf in tree.scenarios.iter() {
        assert!((4..12).all(|cell| (0.0..=1.0).contains(&(leaf.row()[cell] - leaf.row()[cell - 4]))));
    }
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    assert!(one_thread.install(|| three_markets(&Options::default()).0) == tree);
}

#[test]
fn the_flat_pass_picks_among_the_leaves() {
    let mut options = Options::default();
    let (full, _) = three_markets(&options);
    options.flat_keep = Some(25);
    let (flat, _) = three_markets(&options);
    assert_eq!(flat.flat.as_ref().map(|pass| (pass.paths, pass.nodes)), Some((2500, 25)));
    assert!(flat.scenarios.iter().all(|kept| full.scenarios.iter().any(|leaf| leaf.row() == kept.row())));
}

// Day-ahead 10, 11, 12, 13, 14 bundle at 12, and 50, 51, 53 at 51 (after a swap): 9 / 8 away.
// Under 12, wind 0, 0, 0, 8, 9 keeps 0 and 8, 1 / 8 away; under 51 it is always 4, so one child is enough.
#[test]
fn a_fan_is_bundled_stage_by_stage() {
    let rows = [[10, 0], [11, 0], [12, 0], [13, 8], [14, 9], [50, 4], [51, 4], [53, 4]];
    let values = rows.as_flattened().iter().map(|&value| f64::from(value)).collect();
    let fan = Scenarios::new(vec!["price".into(), "wind".into()], 1, vec![1.0; 8], values).unwrap();
    let mut options = Options::default();
    options.swap = true;
    let tree = tree_from_fan(&fan, &[Stage::new(["price"], 2), Stage::new([""; 0], 2)], &options).unwrap();
    assert_eq!(tree.scenarios.values(), [12.0, 0.0, 12.0, 8.0, 51.0, 4.0]);
    assert_close(tree.scenarios.probabilities(), &[0.375, 0.25, 0.375]);
    assert_close(&[tree.stages[0].distance, tree.stages[1].distance], &[9.0 / 8.0, 1.0 / 8.0]);
    assert_close(&tree.stages[1].curve, &[1.0, 1.0 / 17.0]);
}

#[test]
fn bad_stages_are_refused() {
    let fault = |stages: &[Stage]| tree_from_fan(&prices(&[1.0]), stages, &Options::default()).unwrap_err().to_string();
    assert_eq!(fault(&[]), "the tree has no stage; give at least one");
    assert_eq!(fault(&[Stage::new(["prize"], 2)]), "there is no series `prize`; did you mean `price`?");
    assert_eq!(fault(&[Stage::new(["price"; 2], 2)]), "`price` is revealed twice; name each series in one stage");
}
