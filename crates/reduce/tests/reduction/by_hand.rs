//! Small sets with answers worked out by hand.

use offerstack_input::Document;
use offerstack_reduce::{Heuristic, Norm, Options, Scaling, reduce};
use offerstack_series::Scenarios;

use crate::{assert_close, prices};

// Alone, 3 is (3 + 2 + 0 + 7 + 9) / 5 = 4.2 away. Adding 10 leaves (3 + 2 + 2) / 5 = 1.4, as would 12.
// The mean moves from 5.2 to 0.6 * 3 + 0.4 * 10 = 5.8; the variance from 23.76 to 0.24 * 49 = 11.76.
#[test]
fn reports_distances_and_losses() {
    let found = reduce(&prices(&[0.0, 1.0, 3.0, 10.0, 12.0]), &Options::keep(2));
    assert_eq!(found.kept, [2, 3]);
    assert_eq!(found.scenarios.ids(), ["3", "4"]);
    assert_eq!(found.assignment, [0, 0, 0, 1, 1]);
    assert_close(&found.probabilities, &[0.6, 0.4]);
    assert_close(&[found.distance, found.single_distance, found.relative_distance], &[1.4, 4.2, 1.0 / 3.0]);
    assert_close(&found.curve, &[1.0, 1.0 / 3.0]);
    let loss = &found.losses[0];
    assert_close(&[loss.mean, loss.reduced_mean, loss.mean_shift], &[5.2, 5.8, 0.6]);
    assert_close(&[loss.spread, loss.spread_lost], &[23.76f64.sqrt(), 1.0 - (11.76f64 / 23.76).sqrt()]);
}

// With 1 in place of 3 the distance is (1 + 2 + 2) / 5.
#[test]
fn the_swap_pass_undoes_a_greedy_first_choice() {
    let mut options = Options::keep(2);
    options.swap = true;
    let found = reduce(&prices(&[0.0, 1.0, 3.0, 10.0, 12.0]), &options);
    assert_eq!(found.kept, [1, 3]);
    assert_close(&found.curve, &[1.0, 1.0 / 4.2]);
}

// The relative distances are 1, 1.4 / 4.2, 0.6 / 4.2, 0.2 / 4.2 and 0.
#[test]
fn stops_at_the_first_limit_met() {
    for (keep, limit, count) in [(None, 0.5, 2), (None, 0.15, 3), (Some(2), 0.15, 2), (None, 0.0, 5), (None, 1.0, 1)] {
        let mut options = Options::default();
        (options.keep, options.relative_distance) = (keep, Some(limit));
        assert_eq!(reduce(&prices(&[0.0, 1.0, 3.0, 10.0, 12.0]), &options).kept.len(), count);
    }
}

#[test]
fn copies_come_last_and_keep_their_own_probability() {
    let set = prices(&[5.0, 5.0, 9.0, 5.0]);
    let mut options = Options::keep(10);
    let all = reduce(&set, &options);
    assert_eq!((all.kept, all.probabilities, all.distance), (vec![0, 2, 1, 3], vec![0.25; 4], 0.0));
    options.relative_distance = Some(0.0);
    for (_, method) in Heuristic::NAMES {
        options.method = *method;
        assert_eq!(reduce(&set, &options).probabilities, [0.75, 0.25]);
    }
}

#[test]
fn sets_without_differences_have_no_distance() {
    for set in [prices(&[7.0; 3]), prices(&[0.0]), Scenarios::certain(24)] {
        let found = reduce(&set, &Options::keep(0));
        assert_eq!((found.kept, found.distance, found.relative_distance), (vec![0], 0.0, 0.0));
    }
}

#[test]
fn extreme_magnitudes_make_the_same_choices() {
    for unit in [2f64.powi(1000), 2f64.powi(-1000)] {
        let found = reduce(&prices(&[0.0, 1.0, 3.0, 10.0, 12.0].map(|value| value * unit)), &Options::keep(2));
        assert_eq!(found.kept, [2, 3]);
        assert_close(&[found.distance / unit], &[1.4]);
    }
}

// Price splits the scenarios in two; wind is noise, but in far larger numbers.
#[test]
fn scaling_stops_a_large_unit_from_deciding() {
    let values = vec![0.0, 0.0, 0.0, 400.0, 0.0, 900.0, 9.0, 100.0, 9.0, 500.0, 9.0, 1000.0];
    let set = Scenarios::new(vec!["price".into(), "wind".into()], 1, vec![1.0; 6], values).unwrap();
    let mut options = Options::keep(2);
    let scaled = reduce(&set, &options).assignment;
    assert!(scaled[0] == scaled[2] && scaled[3] == scaled[5] && scaled[0] != scaled[3]);
    options.scaling = Scaling::None;
    let unscaled = reduce(&set, &options).assignment;
    assert!(unscaled[0] == unscaled[3] && unscaled[2] == unscaled[5] && unscaled[0] != unscaled[2]);
}

#[test]
fn reads_options_and_faults_bad_ones() {
    let text =
        "relative_distance = 0.4\nnorm = 'max'\nscaling = 'none'\nmethod = 'backward'\nswap = true\nflat_keep = 9";
    let document = Document::parse("case.toml", text).unwrap();
    let read = Options::read(document.root());
    document.finish().unwrap();
    assert_eq!((read.relative_distance, read.flat_keep, read.swap), (Some(0.4), Some(9), true));
    assert_eq!((read.norm, read.scaling, read.method), (Norm::Max, Scaling::None, Heuristic::Backward));

    let document = Document::parse("case.toml", "relative_distance = 40").unwrap();
    Options::read(document.root());
    let message = document.finish().unwrap_err().to_string();
    assert_eq!(message, "case.toml:1: `relative_distance` cannot be 40; give a share from 0 to 1");
}
