//! `inside_exact`, against the nearest point that a search over all sets of faces finds.

use fastrand::Rng;
use num_traits::{Signed, ToPrimitive, Zero};

use super::bounds::cases;
use super::{Op, Options, Planned, Rational};
use crate::fixed::polytope::Polytope;

/// normal · (x, y, z) ≤ bound
type Face = ([f64; 3], f64);

const PYRAMID: &[Face] = &[
    ([0.0, 0.0, -1.0], 0.0),
    ([1.0, 0.0, 1.0], 3.0),
    ([-1.0, 0.0, 1.0], 3.0),
    ([0.0, 1.0, 1.0], 3.0),
    ([0.0, -1.0, 1.0], 3.0),
];

fn dodecahedron() -> Vec<Face> {
    let signs = [(1.0, 1.618), (1.0, -1.618), (-1.0, 1.618), (-1.0, -1.618)];
    signs
        .iter()
        .flat_map(|&(a, b)| [[0.0, a, b], [a, b, 0.0], [b, 0.0, a]])
        .map(|n| (n, 5.0))
        .collect()
}

fn text(inputs: &str, faces: &[Face]) -> String {
    let face = |(normal, bound): &Face| {
        let terms = normal.iter().zip(["x", "y", "z"]).filter(|(c, _)| **c != 0.0);
        let terms: Vec<_> = terms.map(|(c, name)| format!("{c} * {name}")).collect();
        format!("{} <= {bound}", terms.join(" + "))
    };
    let inputs = ["x", "y", "z"].map(|name| format!("input {}; ", inputs.replace('_', name)));
    format!(
        "{}inside_exact({})",
        inputs.concat(),
        Vec::from_iter(faces.iter().map(face)).join(", ")
    )
}

/// The least distance to a point of the set that is the nearest on some one, two or three faces.
fn signed_distance(faces: &[Face], point: [f64; 3]) -> f64 {
    let dot = |a: [f64; 3], b: [f64; 3]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let less = |a: [f64; 3], share: f64, b: [f64; 3]| [0, 1, 2].map(|i| a[i] - share * b[i]);
    let depth =
        |p| faces.iter().map(|&(n, b)| (b - dot(n, p)) / dot(n, n).sqrt()).fold(1e99, f64::min);
    if depth(point) >= 0.0 {
        return depth(point);
    }
    let mut nearest = f64::INFINITY;
    let mut pending = vec![(0, point, Vec::<[f64; 3]>::new())];
    while let Some((from, foot, axes)) = pending.pop() {
        if depth(foot) > -1e-9 {
            let way = less(point, 1.0, foot);
            nearest = nearest.min(dot(way, way).sqrt());
        }
        for (index, &(normal, bound)) in faces.iter().enumerate().skip(from) {
            let axis = axes.iter().fold(normal, |rest, &a| less(rest, dot(rest, a) / dot(a, a), a));
            if dot(axis, axis) > 1e-18 {
                let foot = less(foot, (dot(normal, foot) - bound) / dot(normal, axis), axis);
                pending.push((index + 1, foot, [&axes[..], &[axis]].concat()));
            }
        }
    }
    -nearest
}

/// Gives the largest error.
fn check(planned: &Planned, faces: &[Face], rng: &mut Rng, samples: usize) -> f64 {
    let mut trace = planned.any_trace(rng, samples);
    // Half of them lie close to the set, where the regions of its corners meet.
    for value in trace.iter_mut().step_by(2).flatten() {
        *value = Rational::new(rng.i32(-24..=24).into(), 4.into());
        if planned.plan.inputs[0].frac_bits == 0 {
            *value = value.round();
        }
    }
    planned.columns(&planned.any_codes(rng, 10));
    let node = planned.predicate().1;
    let columns = planned.columns(&planned.codes(&trace));
    let errors = trace.iter().zip(&columns[node.0]).map(|(sample, code)| {
        let point = [0, 1, 2].map(|axis| sample[axis].to_f64().unwrap());
        let computed = planned.plan[node].format.value(code + u8::from(code.is_negative()));
        let error = (computed.to_f64().unwrap() - signed_distance(faces, point)).abs();
        assert!(error <= planned.bound() + 1e-8, "{}\n{point:?}: {error}", planned.text);
        error
    });
    errors.fold(0.0, f64::max)
}

#[test]
fn solids_are_within_a_few_steps() {
    let wedge = [([1.0, 20.0, 0.0], 0.0), ([1.0, -20.0, 0.0], 0.0)];
    let segment = [([1.0, 1.0, 0.0], 1.0), ([-1.0, -1.0, 0.0], -1.0), ([1.0, 0.0, 0.0], 2.0)];
    for faces in [PYRAMID, &dodecahedron(), &wedge, &segment] {
        let planned = Planned::new(&text("float _ in [-16, 16]", faces));
        let worst = check(&planned, faces, &mut Rng::with_seed(1), 200);
        assert!(worst > 0.0 && planned.bound() < 0.005, "{}: {}", planned.text, planned.bound());
    }
}

#[test]
fn random_sets_stay_within_their_bounds() {
    let mut planned_count = 0;
    for seed in 0..cases() / 20 {
        let mut rng = Rng::with_seed(seed);
        let parts = [0.0, 0.0, 1.0, -1.0, 1.0, -1.0, 2.0, -3.0, 0.7, -0.1234567];
        let mut part = || rng.choice(parts).unwrap();
        let faces = (0..2 + seed % 6).map(|_| ([part(), part(), part()], part() + 2.0));
        let faces: Vec<Face> = faces.filter(|face| face.0 != [0.0; 3]).collect();
        let inputs = ["float _ in [-16, 16]", "int _ in [-9, 9]", "float _ in [-8, 8] step 0.3"];
        match Planned::with(&text(inputs[seed as usize % 3], &faces), &Options::default()) {
            Ok(planned) => _ = check(&planned, &faces, &mut rng, 60),
            Err(error) => {
                assert_eq!(error.code, "empty-set");
                assert_eq!(signed_distance(&faces, [0.0; 3]), f64::NEG_INFINITY);
                continue;
            }
        }
        planned_count += 1;
    }
    assert!(planned_count > cases() / 40);
}

#[test]
fn only_the_edges_and_vertices_that_exist_are_built() {
    let count = |faces: &[Face]| {
        let exact = |&x: &f64| Rational::new(((x * 1e3).round() as i64).into(), 1000.into());
        let normals: Vec<_> = faces.iter().map(|face| face.0.iter().map(exact).collect()).collect();
        let bounds: Vec<_> = faces.iter().map(|face| exact(&face.1)).collect();
        let corners = Polytope::new(&normals, &bounds).unwrap().corners;
        [2, 3].map(|size| corners.iter().filter(|faces| faces.len() == size).count())
    };
    assert_eq!(count(&dodecahedron()), [30, 20]);
    // The apex is two vertices, with an edge of no length between them.
    assert_eq!(count(PYRAMID), [9, 6]);
    assert_eq!(count(&[PYRAMID, &[([1.0, 1.0, 1.0], 99.0)]].concat()), [9, 6]);

    let nodes = Planned::new(&text("float _ in [-16, 16]", PYRAMID)).plan.nodes;
    let squares = nodes.iter().filter(|node| matches!(node.op, Op::Mul(a, b) if a == b));
    assert_eq!(squares.count(), 3);
}

#[test]
fn a_point_on_a_vertex_is_inside() {
    let planned = Planned::new(&text("int _ in [-9, 9]", PYRAMID));
    for point in [[0, 0, 3], [3, 3, 0], [3, 0, 0]] {
        let (robustness, holds) = planned.run(&[point.to_vec()]);
        assert!(robustness.is_zero() && holds, "{point:?}");
    }
}

#[test]
fn a_set_that_is_empty_or_moves_is_refused() {
    for (set, code) in [("x + y <= -1", "empty-set"), ("x + y <= p", "moving-faces")] {
        let text = format!("param float p = 1 in [0, 2]; inside_exact(x >= 0, y >= 0, {set})");
        assert_eq!(Planned::with(&text, &Options::default()).err().unwrap().code, code);
    }
}
