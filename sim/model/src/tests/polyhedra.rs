//! The exact distance to a polyhedron, on real numbers.

use fastrand::Rng;

use super::Case;
use crate::{Arithmetic, oracle};

const INPUTS: &str = "input float x in [-16,16]; input float y in [-16,16]; \
                      input float z in [-16,16]; input float w in [-16,16];";
const PYRAMID: &str = "z >= 0, x + z <= 3, z - x <= 3, y + z <= 3, z - y <= 3";

fn distances(case: &Case, arithmetic: Arithmetic<'_>) -> Vec<f64> {
    oracle::exact(&case.spec, arithmetic, &case.trace).monitors.swap_remove(0).robustness
}

#[test]
fn the_nearest_point_may_be_on_a_face_or_an_edge_or_at_a_vertex() {
    let root = f64::sqrt;
    for (set, [x, y, z], expected) in [
        (PYRAMID, [0.0, 0.0, 0.5], 0.5),
        (PYRAMID, [1.0, 1.0, -2.0], -2.0),
        (PYRAMID, [6.0, 0.0, -4.0], -5.0),
        (PYRAMID, [3.0, 3.0, 3.0], -root(6.0)),
        (PYRAMID, [4.0, 5.0, -2.0], -3.0),
        (PYRAMID, [0.5, 0.0, 8.0], -root(25.25)),
        ("x + 20 * y <= 0, x - 20 * y <= 0", [10.0, 0.0, 0.0], -10.0),
        ("x + y <= 0, x + y >= 0, x <= 0", [4.0, -3.0, 0.0], -5.0),
        ("x <= 0, y <= 0, x + y <= 9, x <= 0", [3.0, 4.0, 0.0], -5.0),
    ] {
        let case = Case::new(&format!("{INPUTS} inside_exact({set})"), &[&[x], &[y], &[z], &[0.0]]);
        let found = distances(&case, Arithmetic::Real)[0];
        assert!((found - expected).abs() < 1e-13, "{set} at {x}, {y}, {z}: {found}");
    }
}

#[test]
fn fixed_point_agrees_in_four_dimensions_and_with_irrational_bounds() {
    let mut rng = Rng::with_seed(1);
    let columns = [(); 4].map(|()| Vec::from_iter((0..300).map(|_| rng.f64() * 12.0 - 6.0)));
    for set in [
        "x >= 0, y >= 0, z >= 0, w >= 0, x + y + z + w <= 4",
        "x + 0.3 * w <= 1, y - 0.1234567 * z <= 2, z + w - x <= 0.1, x + y >= -3, w - 3 * y <= 5",
        "x in [-1, 1], y in [-1, 1], x + y in [-sqrt(2), sqrt(2)], x - y in [-sqrt(2), sqrt(2)]",
        "x - prev(x) <= 1, x >= 0, prev(x) + y <= 2",
    ] {
        let text = format!("{INPUTS} inside_exact({set})");
        let case = Case::new(&text, &columns.each_ref().map(Vec::as_slice));
        let format = &case.plan.monitors[0];
        assert!(format.error_bound < 0.03 && format.reference_slack < 1e-5, "{set}: {format:?}");
        let [real, fixed] = case.arithmetics().map(|arithmetic| distances(&case, arithmetic));
        for (real, fixed) in real.iter().zip(fixed) {
            assert!((real - fixed).abs() <= format.error_bound + format.reference_slack, "{set}");
        }
    }
}
