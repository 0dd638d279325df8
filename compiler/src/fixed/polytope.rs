//! Which faces of a polyhedron meet, in exact arithmetic.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::number::root_bounds;
use crate::Rational;

pub(super) type Vector = Vec<Rational>;

/// The edges and vertices of the points p with normal · p ≤ bound for each face.
///
/// Each face is taken to lie a little further out, and each far less so than the one before. No
/// more faces then meet at a vertex than there are dimensions, and no distance changes.
pub(super) struct Polytope {
    /// Each set of two or more faces that meet, in rising order. Their normals are independent.
    pub(super) corners: BTreeSet<Vec<usize>>,
    /// A point that is at most d outside every face is at most d times this from the set.
    pub(super) sharpness: Rational,
    /// The same for any bounds, and so how far the set moves when its faces move.
    pub(super) sensitivity: Rational,
}

impl Polytope {
    /// None if the set is empty.
    pub(super) fn new(normals: &[Vector], bounds: &[Rational]) -> Option<Self> {
        let rank = orthogonal(normals.iter()).len();
        let mut corners = BTreeSet::new();
        let (mut sharpest, mut sharpest_of_all) = (None, Rational::zero());
        for faces in subsets(&(0..normals.len()).collect::<Vec<_>>(), rank) {
            let Some(duals) = duals(normals, &faces) else { continue };
            let squares = faces.iter().zip(&duals);
            let squares = squares.map(|(&i, dual)| dot(&normals[i], &normals[i]) * dot(dual, dual));
            let sharpness = squares.max().unwrap_or_default();
            if is_vertex(normals, bounds, &faces, &duals) {
                corners.extend((2..=rank).flat_map(|size| subsets(&faces, size)));
                sharpest = sharpest.max(Some(sharpness.clone()));
            }
            sharpest_of_all = sharpest_of_all.max(sharpness);
        }
        let summed = |square: &Rational| root_bounds(square).1 * BigInt::from(rank);
        let (sharpness, sensitivity) = (summed(&sharpest?), summed(&sharpest_of_all));
        Some(Self { corners, sharpness, sensitivity })
    }
}

/// For each of the faces, the combination of their normals whose product with its own normal is 1,
/// and with the others 0. None if the normals are not independent.
pub(super) fn duals(normals: &[Vector], faces: &[usize]) -> Option<Vec<Vector>> {
    let dual = |&face: &usize| {
        let others = faces.iter().filter(|&&other| other != face).map(|&other| &normals[other]);
        let own = residual(&normals[face], &orthogonal(others));
        let square = dot(&own, &own);
        (!square.is_zero()).then(|| own.iter().map(|part| part / &square).collect())
    };
    faces.iter().map(dual).collect()
}

/// Vectors at right angles that span the same space.
pub(super) fn orthogonal<'a>(vectors: impl Iterator<Item = &'a Vector>) -> Vec<Vector> {
    let mut basis = Vec::new();
    for vector in vectors {
        let rest = residual(vector, &basis);
        if !rest.iter().all(Zero::is_zero) {
            basis.push(rest);
        }
    }
    basis
}

pub(super) fn dot(a: &Vector, b: &Vector) -> Rational {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Whether the faces meet within all the others.
fn is_vertex(normals: &[Vector], bounds: &[Rational], faces: &[usize], duals: &[Vector]) -> bool {
    (0..normals.len()).filter(|other| !faces.contains(other)).all(|other| {
        let weights: Vector = duals.iter().map(|dual| dot(dual, &normals[other])).collect();
        let height: Rational = faces.iter().zip(&weights).map(|(&i, w)| w * &bounds[i]).sum();
        // On a tie, the first face that matters has moved the most, and decides.
        let mut earlier = faces.iter().zip(&weights).filter(|&(&i, w)| i < other && !w.is_zero());
        height < bounds[other]
            || height == bounds[other] && earlier.next().is_none_or(|(_, w)| w.is_negative())
    })
}

/// What is left of a vector at right angles to an orthogonal basis.
fn residual(vector: &Vector, basis: &[Vector]) -> Vector {
    basis.iter().fold(vector.clone(), |rest, axis| {
        let share = dot(&rest, axis) / dot(axis, axis);
        rest.iter().zip(axis).map(|(part, along)| part - &share * along).collect()
    })
}

fn subsets(items: &[usize], size: usize) -> Vec<Vec<usize>> {
    if size == 0 {
        return vec![Vec::new()];
    }
    let ending_at = |(index, &last): (usize, &usize)| {
        subsets(&items[..index], size - 1).into_iter().map(move |set| [set, vec![last]].concat())
    };
    items.iter().enumerate().flat_map(ending_at).collect()
}
