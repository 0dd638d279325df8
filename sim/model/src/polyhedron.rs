//! The signed distance to an intersection of half-spaces (Definition 1).

use std::collections::{BTreeMap, BTreeSet};

use num_traits::{One, Signed, Zero};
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
    /// For `inside_exact`, unless it is a box.
    cones: Option<Cones>,
}

/// Every set of faces whose normals are independent.
///
/// Any mix of the faces' inequalities with no negative weight is a half-space that holds the set,
/// so the distance to it never overstates. The mix that is normal to the way from the set's nearest
/// point gives the true distance, and it is the projection on some such set of normals.
struct Cones {
    faces: Vec<Face>,
    /// The faces' unit normals, each with every coordinate.
    normals: Vec<Vec<f64>>,
    /// The faces of a set, and the inverse of the matrix of their unit normals' products.
    sets: Vec<(Vec<usize>, Vec<Vec<f64>>)>,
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
        for half_space @ HalfSpace { normal, .. } in half_spaces {
            let direction =
                normal.iter().map(|(id, factor)| (*id, factor / &normal[0].1)).collect();
            slabs.entry(direction).or_default().push(Face::new(half_space));
        }
        let directions: Vec<_> = slabs.keys().collect();
        let is_box = (0..directions.len())
            .all(|k| directions[..k].iter().all(|other| at_right_angles(directions[k], other)));
        Self { slabs: slabs.into_values().collect(), is_box, cones: None }
    }

    /// The set of an `inside_exact` predicate.
    pub(crate) fn exact(half_spaces: &[HalfSpace]) -> Self {
        let set = Self::new(half_spaces);
        Self { cones: (!set.is_box).then(|| Cones::new(half_spaces)), ..set }
    }

    /// The signed distance from a point, and whether the point is in the set.
    pub(crate) fn distance(&self, point: impl Fn(ExprId) -> f64 + Copy) -> (f64, bool) {
        let depths = self.slabs.iter().map(|faces| {
            faces.iter().map(|face| face.depth(point)).fold((f64::INFINITY, true), shallower)
        });
        let (depth, inside) = depths.clone().fold((f64::INFINITY, true), shallower);
        if depth < 0.0 && self.is_box {
            (-norm(depths.map(|(depth, _)| depth.min(0.0))), false)
        } else if let Some(cones) = self.cones.as_ref().filter(|_| depth < 0.0) {
            (depth.min(-cones.distance(point)), false)
        } else {
            (depth, inside)
        }
    }
}

impl Cones {
    fn new(half_spaces: &[HalfSpace]) -> Self {
        let axes: BTreeSet<_> = half_spaces.iter().flat_map(|h| &h.normal).map(|n| n.0).collect();
        // With a largest part of 1, no product leaves the range of a double.
        let dense = |HalfSpace { normal, .. }: &HalfSpace| -> Vec<Rational> {
            let largest = normal.iter().map(|(_, factor)| factor.abs()).max().unwrap_or_default();
            let part = |axis| normal.iter().find(|n| n.0 == axis).map(|n| &n.1 / &largest);
            axes.iter().map(|&axis| part(axis).unwrap_or_default()).collect()
        };
        let exact: Vec<_> = half_spaces.iter().map(dense).collect();
        let product = |a: usize, b: usize| exact[a].iter().zip(&exact[b]).map(|(a, b)| a * b).sum();
        let all = || 0..exact.len();
        let products: Vec<Vec<Rational>> =
            all().map(|a| all().map(|b| product(a, b)).collect()).collect();
        let lengths: Vec<_> = all().map(|a| to_double(&products[a][a]).sqrt()).collect();

        let (mut sets, mut pending) = (Vec::new(), Vec::from_iter(all().map(|face| vec![face])));
        while let Some(faces) = pending.pop() {
            let row = |&a: &usize| faces.iter().map(|&b| products[a][b].clone()).collect();
            let Some(inverse) = inverse(faces.iter().map(row).collect()) else { continue };
            if faces.len() < axes.len() {
                pending.extend((0..faces[0]).map(|face| [&[face], &faces[..]].concat()));
            }
            let for_units = |(row, &a): (&Vec<Rational>, &usize)| {
                row.iter()
                    .zip(&faces)
                    .map(|(x, &b)| to_double(x) * lengths[a] * lengths[b])
                    .collect()
            };
            let inverse = inverse.iter().zip(&faces).map(for_units).collect();
            sets.push((faces, inverse));
        }
        let unit = |a: usize| exact[a].iter().map(|part| to_double(part) / lengths[a]).collect();
        let faces = half_spaces.iter().map(Face::new).collect();
        Self { faces, normals: all().map(unit).collect(), sets }
    }

    /// From a point outside the set.
    fn distance(&self, point: impl Fn(ExprId) -> f64 + Copy) -> f64 {
        let excesses: Vec<_> = self.faces.iter().map(|face| -face.depth(point).0).collect();
        let (mut farthest, mut mix) = (0.0, vec![0.0; self.normals[0].len()]);
        for (faces, inverse) in &self.sets {
            let mut excess = 0.0;
            mix.fill(0.0);
            for (&face, row) in faces.iter().zip(inverse) {
                let weight: f64 = row.iter().zip(faces).map(|(x, &i)| x * excesses[i]).sum();
                let weight = weight.max(0.0);
                excess += weight * excesses[face];
                mix.iter_mut().zip(&self.normals[face]).for_each(|(sum, n)| *sum += weight * n);
            }
            // With no weight at all this is NaN, which `max` passes over.
            farthest = f64::max(farthest, excess / norm(mix.iter().copied()));
        }
        farthest
    }
}

/// The inverse of a matrix of products by Gauss and Jordan, if the vectors are independent.
fn inverse(mut rows: Vec<Vec<Rational>>) -> Option<Vec<Vec<Rational>>> {
    let size = rows.len();
    for (index, row) in rows.iter_mut().enumerate() {
        row.resize(2 * size, Rational::zero());
        row[size + index] = Rational::one();
    }
    for index in 0..size {
        let pivot = Some(rows[index][index].clone()).filter(|pivot| !pivot.is_zero())?;
        let scaled: Vec<_> = rows[index].iter().map(|x| x / &pivot).collect();
        for row in &mut rows {
            let share = row[index].clone();
            row.iter_mut().zip(&scaled).for_each(|(x, by)| *x -= &share * by);
        }
        rows[index] = scaled;
    }
    Some(rows.into_iter().map(|row| row[size..].to_vec()).collect())
}

impl Face {
    fn new(HalfSpace { normal, bound, strict }: &HalfSpace) -> Self {
        let normal: Vec<_> = normal.iter().map(|(id, factor)| (*id, to_double(factor))).collect();
        let length = norm(normal.iter().map(|&(_, factor)| factor));
        Self { normal, length, bound: *bound, strict: *strict }
    }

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
