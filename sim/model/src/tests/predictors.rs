//! What the built-in predictors predict.

use super::Case;
use crate::{Forecaster, Predictor};

#[test]
fn linear_follows_the_last_two_samples_within_the_range() {
    let text = "input float x in [0,4] step 0.5\ninput int n in [-5,5]\ninput bool on\n\
                param int limit = 1 in [0,9]\nalways[0,3] (x > limit and n > 0 and on)";
    let case = Case::new(
        text,
        &[&[1.0, 2.25, 6.0], &[2.0, -1.0, -1.0], &[0.0, 1.0, 0.0], &[1.0, 2.0, 3.0]],
    );
    let steps = case.steps(Predictor::Linear);
    assert_eq!(steps[0].values, [[1.0; 4], [2.0; 4], [0.0; 4], [1.0; 4]]);
    let expected = [[2.25, 3.5, 4.0, 4.0], [-1.0, -4.0, -5.0, -5.0], [1.0; 4], [2.0; 4]];
    assert_eq!(steps[1].values, expected);
    assert_eq!(steps[1].codes, [[4, 7, 8, 8], [-1, -4, -5, -5], [1; 4], [2; 4]]);
    assert_eq!(steps[2].values[0], [6.0; 4], "a signal out of range is not pulled back");
}

#[test]
fn perfect_waits_for_the_horizon_and_stops_at_the_end() {
    let case = Case::new("eventually[0,2] x > 0", &[&[1.0, 2.0, 3.0, 4.0]]);
    let mut forecaster = Forecaster::new(&case.spec, None, Predictor::Perfect);
    forecaster.push(&case.trace.slice(0..2));
    assert_eq!(forecaster.next_step().unwrap(), None);
    let steps = forecaster.run(&case.trace.slice(2..4)).unwrap();
    let seen: Vec<_> = steps.iter().map(|step| step.values[0].as_slice()).collect();
    assert_eq!(seen, [&[1.0, 2.0, 3.0][..], &[2.0, 3.0, 4.0], &[3.0, 4.0], &[4.0]]);
}

#[test]
fn the_size_of_blocks_changes_no_step() {
    let x: Vec<_> = (0..40).map(|i| f64::from(i * i % 17)).collect();
    let case = Case::new("eventually[0,5] x > 0", &[&x]);
    for (predictor, size) in Predictor::ALL.into_iter().flat_map(|p| [(p, 1), (p, 4), (p, 20)]) {
        let mut forecaster = Forecaster::new(&case.spec, Some(&case.plan.inputs), predictor);
        let mut steps = Vec::new();
        for start in (0..40).step_by(size) {
            forecaster.push(&case.trace.slice(start..start + size));
            if start + size == 40 {
                forecaster.end();
            }
            while let Some(step) = forecaster.next_step().unwrap() {
                steps.push(step.clone());
            }
        }
        assert_eq!(steps, case.steps(predictor), "{predictor:?} in blocks of {size}");
    }
}

#[test]
fn a_line_too_long_to_hold_is_refused() {
    let case = Case::new("eventually[0,200000000] x > 0", &[&[1.0]]);
    let error = Forecaster::new(&case.spec, None, Predictor::Linear).run(&case.trace).unwrap_err();
    assert!(error.message.contains("200000000 samples each step"), "{error:?}");
}
