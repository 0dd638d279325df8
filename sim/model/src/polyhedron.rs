//! The signed distance to an intersection of half-spaces (Definition 1).

use std::collections::BTreeMap;

use num_traits::Zero;
use rhomon_compiler::Rational;
use rhomon_compiler::spec::{ExprId, HalfSpace};

use super::real::{defined, norm, to_double};

type Direction = Vec<(ExprId, Rational)>;

/// The set of an `inside` predicate.
pub(crate) struct Polyhedron {
    /// The faces, with parallel ones together.
    slabs: Vec<Vec<Face>>,
    /// Whether the slabs are at right angles, so that the distances to them add as a vector.
    is_box: bool,
}

struct Face {
    normal: Vec<(ExprId, f64)>,
    length: f64,
    bound: ExprId,
    strict: bool,
}

impl Polyhedron {
    pub(crate) fn new(half_spaces: &[HalfSpace]) -> Self {
        let mut slabs = BTreeMap::<Direction, Vec<Face>>::new();
        for HalfSpace { normal, bound, strict } in half_spaces {
            let direction =
                normal.iter().map(|(id, factor)| (*id, factor / &normal[0].1)).collect();
            let normal: Vec<_> =
                normal.iter().map(|(id, factor)| (*id, to_double(factor))).collect();
            let length = norm(normal.iter().map(|&(_, factor)| factor));
            let face = Face { normal, length, bound: *bound, strict: *strict };
            slabs.entry(direction).or_default().push(face);
        }
        let directions: Vec<_> = slabs.keys().collect();
        let is_box = (0..directions.len())
            .all(|k| directions[..k].iter().all(|other| at_right_angles(directions[k], other)));
        Self { slabs: slabs.into_values().collect(), is_box }
    }

    /// The signed distance from a point, and whether the point is in the set.
    pub(crate) fn distance(&self, point: impl Fn(ExprId) -> f64 + Copy) -> (f64, bool) {
        let depths = self.slabs.iter().map(|faces| {
            faces.iter().map(|face| face.depth(point)).fold((f64::INFINITY, true), shallower)
        });
        let (depth, inside) = depths.clone().fold((f64::INFINITY, true), shallower);
        if depth < 0.0 && self.is_box {
            (-norm(depths.map(|(depth, _)| depth.min(0.0))), false)
        } else {
            (depth, inside)
        }
    }
}

impl Face {
    /// The signed distance to this face's half-space, and whether the point is in it.
    fn depth(&self, point: impl Fn(ExprId) -> f64) -> (f64, bool) {
        let height: f64 = self.normal.iter().map(|&(id, factor)| factor * point(id)).sum();
        let slack = defined(point(self.bound) - defined(height));
        (defined(slack / self.length), if self.strict { slack > 0.0 } else { slack >= 0.0 })
    }
}

fn shallower(a: (f64, bool), b: (f64, bool)) -> (f64, bool) {
    (a.0.min(b.0), a.1 && b.1)
}

fn at_right_angles(a: &Direction, b: &Direction) -> bool {
    let products = a.iter().filter_map(|(id, factor)| {
        b.binary_search_by_key(id, |(id, _)| *id).ok().map(|index| factor * &b[index].1)
    });
    products.sum::<Rational>().is_zero()
}
