//! The exact distance to a polyhedron, whose nearest point may be on an edge or at a vertex.
//!
//! Linear tests tell which corner is nearest, and one norm then gives the distance to it. Where no
//! corner is, the most violated face gives it. A test that is rounded passes when in doubt, so the
//! nearest corner always passes, and any other that does is almost as near.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::{One, Signed, Zero};

use super::facts::Facts;
use super::functions::Arithmetic;
use super::graph::{Fixed, Graph};
use super::linear::{Linear, Value, common_factor, joint_scale};
use super::margin::{Code, Margin};
use super::number::{ceil, floor, log2, norm_bound, root_bounds, scaled, two_to};
use super::operand::Operand;
use super::polytope::{Polytope, Vector, dot, duals, orthogonal};
use super::refusal::Refusal;
use super::sets;
use super::sum::truncate;
use crate::Rational;
use crate::spec::{ExprId, HalfSpace};

/// The code of the signed distance, and the polyhedron's [`Polytope::sensitivity`].
pub(super) fn distance<'a>(
    arithmetic: &mut Arithmetic,
    faces: &[HalfSpace],
    margins: &[Margin],
    of: impl Fn(ExprId) -> &'a Linear + Copy,
) -> Result<(Code, Rational), Refusal> {
    if !faces.iter().all(|face| of(face.bound).is_constant()) {
        return Err(Refusal::MovingFaces);
    }
    let axes: BTreeSet<_> = faces.iter().flat_map(|face| &face.normal).map(|n| n.0).collect();
    let dense = |face: &HalfSpace| {
        let part = |axis| face.normal.iter().find(|n| n.0 == axis).map(|n| n.1.clone());
        axes.iter().map(|&axis| part(axis).unwrap_or_default()).collect()
    };
    let normals: Vec<Vector> = faces.iter().map(dense).collect();
    let bounds: Vec<_> = faces.iter().map(|face| of(face.bound).constant.clone()).collect();
    let polytope = Polytope::new(&normals, &bounds).ok_or(Refusal::EmptySet)?;
    let excess = |face| Linear { slack: Rational::zero(), ..sets::room(face, of).negated() };
    let resolution = margins.iter().map(Margin::resolution).max().unwrap_or(0);
    let mut corners = Corners {
        arithmetic,
        excesses: faces.iter().map(excess).collect(),
        normals: &normals,
        resolution,
        sharpness: &polytope.sharpness,
        doubt: Rational::zero(),
        error: Rational::zero(),
    };
    let nearest = corners.nearest(&polytope.corners)?;
    let corner_error = corners.error + corners.doubt * &polytope.sharpness;

    let graph = &mut arithmetic.graph;
    let frac = sets::finest(margins).max(resolution + 1);
    let (mut codes, mut own_error) = (Vec::new(), corner_error);
    for (face, margin) in faces.iter().zip(margins) {
        let code = margin.code(graph, frac)?;
        let slack = sets::depth(face, of).slack;
        own_error = own_error.max(&code.error - margin.carried_error() + slack);
        codes.push(code);
    }
    let depth = Code::least(graph, &codes)?.fixed;
    let (sign, inverse) = (graph.sign(depth)?, graph.not(depth)?);
    let to_face = graph.select(sign, inverse, depth)?;
    let face = Candidate { passes: graph.constant(0.into(), 0)?, parts: vec![to_face] };
    let chosen = first_passing(graph, nearest.into_iter().chain([face]).collect())?;
    let root = graph.norm(&chosen.parts, resolution)?;
    let (gap, dropped) = truncate(graph, root, frac)?;
    let outside = graph.not(gap)?;

    // A distance moves no further than its point does.
    let moved = |facts: Facts| facts.noise + facts.staleness;
    let point_errors: Vec<_> = axes.iter().map(|&axis| moved(of(axis).facts())).collect();
    let face_errors = faces
        .iter()
        .zip(&normals)
        .map(|(face, normal)| &of(face.bound).slack / root_bounds(&dot(normal, normal)).0);
    // The sign may be wrong this far from a face.
    let sign_doubt = margins.iter().map(Margin::verdict_doubt).max().unwrap_or_default();
    let error = norm_bound(point_errors.iter())
        + face_errors.max().unwrap_or_default() * &polytope.sensitivity
        + scaled(&(sign_doubt * &polytope.sharpness), 1)
        + own_error
        + two_to(-root.frac)
        + dropped;
    Ok((Code { fixed: graph.select(sign, outside, gap)?, error }, polytope.sensitivity))
}

/// The way to a corner or a face.
struct Candidate {
    /// 0 if it is taken to be the nearest, and else −1.
    passes: Fixed,
    /// At right angles to each other.
    parts: Vec<Fixed>,
}

struct Corners<'a> {
    arithmetic: &'a mut Arithmetic,
    normals: &'a [Vector],
    /// normal · point − bound, for each face.
    excesses: Vec<Linear>,
    resolution: i64,
    sharpness: &'a Rational,
    /// The furthest on the wrong side of its plane that a point can pass a test.
    doubt: Rational,
    /// The most by which a candidate's parts are wrong, as a vector.
    error: Rational,
}

impl Corners<'_> {
    /// A corner is nearest if the way from it is a positive mix of its faces' normals, and each
    /// face that would end it has no share in the mix.
    fn nearest(&mut self, corners: &BTreeSet<Vec<usize>>) -> Result<Vec<Candidate>, Refusal> {
        let mut tests = BTreeMap::<Vec<usize>, Vec<Fixed>>::new();
        let mut ways = Vec::new();
        for faces in corners {
            let duals = duals(self.normals, faces).expect("a corner's normals are independent");
            for (index, dual) in duals.iter().enumerate() {
                let [beyond, within] = self.sides(&self.along(dual, faces, &duals), dual)?;
                tests.entry(faces.clone()).or_default().push(beyond);
                let others = [&faces[..index], &faces[index + 1..]].concat();
                tests.entry(others).or_default().push(within);
            }
            ways.push(self.parts(faces, &duals)?);
        }
        let graph = &mut self.arithmetic.graph;
        let candidate = |(faces, parts)| {
            Ok(Candidate { passes: graph.reduce(tests[faces].clone(), Graph::min)?, parts })
        };
        corners.iter().zip(ways).map(candidate).collect()
    }

    /// The product of a direction with the way from the corner to the point.
    fn along(&self, direction: &Vector, faces: &[usize], duals: &[Vector]) -> Linear {
        faces.iter().zip(duals).fold(Linear::default(), |sum, (&face, dual)| {
            sum.plus(&self.excesses[face].clone().times(&dot(direction, dual)))
        })
    }

    fn parts(&mut self, faces: &[usize], duals: &[Vector]) -> Result<Vec<Fixed>, Refusal> {
        let size = self.normals[0].len();
        let unit = |is_one: bool| Rational::from_integer(u8::from(is_one).into());
        // From a vertex, the coordinates themselves will do, and they need no multiplier.
        let basis = match faces.len() == size {
            true => (0..size).map(|axis| (0..size).map(|i| unit(i == axis)).collect()).collect(),
            false => orthogonal(faces.iter().map(|&face| &self.normals[face])),
        };
        let (mut parts, mut errors) = (Vec::new(), Vec::new());
        for direction in &basis {
            let shrink = Linear::root(&dot(direction, direction).recip());
            let part = self.along(direction, faces, duals).times_constant(&shrink);
            let operand = Operand::new(&part, &Rational::one(), joint_scale(&[&part]));
            let operand = Operand { bits: self.resolution + 1, ..operand };
            let Value { fixed, facts } = operand.build_narrow(&mut self.arithmetic.graph)?;
            parts.push(fixed);
            errors.push(facts.drift + part.slack);
        }
        self.error = norm_bound(errors.iter()).max(self.error.clone());
        Ok(parts)
    }

    /// Signs that are 0 where `height` may be at least 0, and where it may be at most 0. It is the
    /// distance from a plane times the length of `direction`.
    fn sides(&mut self, height: &Linear, direction: &Vector) -> Result<[Fixed; 2], Refusal> {
        // Parallel planes then share one sum, and one of its terms needs no multiplier.
        let coefficients = height.terms.values().map(|term| &term.coefficient);
        let largest = coefficients.max_by_key(|c| c.abs()).cloned().unwrap_or_else(Rational::one);
        let sum = height.clone().without_constant().times(&largest.recip());
        let factor = common_factor(&[&sum]);
        let gain = (&largest * &factor).abs() / root_bounds(&dot(direction, direction)).0;
        let bits = self.resolution + 3 + log2(&(self.sharpness * &gain));
        let operand = Operand { bits, ..Operand::new(&sum, &factor, joint_scale(&[&sum])) };
        let graph = &mut self.arithmetic.graph;
        let Value { fixed, facts } = operand.build(graph)?;
        self.doubt = scaled(&(gain * &facts.drift), 1).max(self.doubt.clone());

        let level = -&height.constant / (&largest * factor);
        let least =
            graph.constant(ceil(&scaled(&(&level - &facts.drift), fixed.frac)), fixed.frac)?;
        let most =
            graph.constant(floor(&scaled(&(level + facts.drift), fixed.frac)), fixed.frac)?;
        let (above, below) = (graph.sub(fixed, least)?, graph.sub(most, fixed)?);
        let (above, below) = (graph.sign(above)?, graph.sign(below)?);
        Ok(if largest.is_negative() { [below, above] } else { [above, below] })
    }
}

/// Chooses in a balanced tree. A part that a candidate lacks is 0.
fn first_passing(graph: &mut Graph, mut all: Vec<Candidate>) -> Result<Candidate, Refusal> {
    if all.len() == 1 {
        return Ok(all.remove(0));
    }
    let later = all.split_off(all.len() / 2);
    let (a, b) = (first_passing(graph, all)?, first_passing(graph, later)?);
    let (zero, mut parts) = (graph.constant(0.into(), 0)?, Vec::new());
    for index in 0..a.parts.len().max(b.parts.len()) {
        let [first, second] = [&a, &b].map(|one| *one.parts.get(index).unwrap_or(&zero));
        parts.push(graph.select(a.passes, second, first)?);
    }
    Ok(Candidate { passes: graph.max(a.passes, b.passes)?, parts })
}
