//! Scores against hand arithmetic.

use offerstack_generate::Outcome;

use crate::made_up::*;

// Flat paths at 0, 10 and 50 against an outcome of 20: the median errs by 10 and the mean by 0. The mean distance to
// the outcome is 20 and between paths 2 (10 + 50 + 40) / 9, so the CRPS is 20 − 100/9. Over 24 periods every distance
// grows by sqrt(24). The 50% band is 5 to 30.
#[test]
fn three_flat_paths_score_as_by_hand() {
    let history = changed(&prices("2025-06-11", 21, 60, 1), |t, _| (t / 24) as f64);
    let outcome = Outcome::new(&history, &horizon("2025-06-10", 1, 60)).unwrap().unwrap();
    let score = outcome.score(&[&[0.0; 24], &[10.0; 24], &[50.0; 24]]);
    assert_eq!((score.mae, score.rmse, score.coverage_50, score.naive_mae), (10.0, 0.0, 1.0, 1.0));
    assert_near(score.crps, 20.0 - 100.0 / 9.0, 1e-9);
    assert_near(score.energy_score, (20.0 - 100.0 / 9.0) * 24.0_f64.sqrt(), 1e-9);

    let monday = Outcome::new(&history, &horizon("2025-06-09", 1, 60)).unwrap().unwrap().score(&[&[0.0; 24]]);
    assert_eq!((monday.naive_mae, monday.coverage_90), (7.0, 0.0));
    assert!(Outcome::new(&history, &horizon("2025-06-11", 1, 60)).unwrap().is_none());
}
