//! The signed distance to an intersection of half-spaces.

use std::collections::{BTreeMap, HashMap};

use num_traits::Zero;

use super::graph::Graph;
use super::linear::Linear;
use super::margin::{Code, Margin};
use super::number::{norm_bound, two_to};
use super::refusal::Refusal;
use crate::Rational;
use crate::spec::{ExprId, HalfSpace};

/// bound − normal · point, given the sum that each expression is.
pub(super) fn room<'a>(face: &HalfSpace, of: impl Fn(ExprId) -> &'a Linear) -> Linear {
    let less = |room: Linear, (id, c): &(ExprId, Rational)| room.minus(&of(*id).clone().times(c));
    face.normal.iter().fold(of(face.bound).clone(), less)
}

/// The signed distance to one face.
pub(super) fn depth<'a>(face: &HalfSpace, of: impl Fn(ExprId) -> &'a Linear) -> Linear {
    let length_squared: Rational = face.normal.iter().map(|(_, c)| c * c).sum();
    room(face, of).times_constant(&Linear::root(&length_squared.recip()))
}

/// The least of the margins.
pub(super) fn least(graph: &mut Graph, margins: &[Margin]) -> Result<Code, Refusal> {
    let codes = codes(graph, margins.iter(), finest(margins))?;
    Code::least(graph, &codes)
}

/// The distance, given each face's own. It is exact for a box, whichever way that is turned.
pub(super) fn distance(
    graph: &mut Graph,
    faces: &[HalfSpace],
    margins: &[Margin],
) -> Result<Code, Refusal> {
    let Some(axes) = box_axes(faces).filter(|axes| axes.len() > 1) else {
        return least(graph, margins);
    };
    let frac = finest(margins);
    let (mut slabs, mut excesses) = (Vec::new(), Vec::new());
    for axis in axes {
        let faces = codes(graph, axis.iter().map(|&face| &margins[face]), frac)?;
        let slab = Code::least(graph, &faces)?;
        let outside = graph.not(slab.fixed)?;
        excesses.push(graph.positive_part(outside)?);
        slabs.push(slab);
    }
    let resolution = margins.iter().map(Margin::resolution).max().unwrap_or(frac);
    // Inside, every excess is 0, so the norm carries the depth through unchanged. Only the sign
    // then waits beside it, and not a whole word.
    let depth = Code::least(graph, &slabs)?.fixed;
    excesses[0] = graph.max(excesses[0], depth)?;
    let sign = graph.align(depth, depth.frac - i64::from(graph[depth].format.width))?;
    let gap = graph.norm(&excesses, resolution)?;
    let outside = graph.not(gap)?;
    Ok(Code {
        fixed: graph.select(sign, outside, gap)?,
        error: norm_bound(slabs.iter().map(|slab| &slab.error)) + two_to(-gap.frac),
    })
}

pub(super) fn finest(margins: &[Margin]) -> i64 {
    margins.iter().map(Margin::frac).max().unwrap_or(0)
}

fn codes<'a>(
    graph: &mut Graph,
    margins: impl Iterator<Item = &'a Margin>,
    frac: i64,
) -> Result<Vec<Code>, Refusal> {
    margins.map(|margin| margin.code(graph, frac)).collect()
}

/// The faces in groups of parallel ones, if the groups are at right angles to each other.
pub(super) fn box_axes(faces: &[HalfSpace]) -> Option<Vec<Vec<usize>>> {
    let mut axes = BTreeMap::<Vec<(ExprId, Rational)>, Vec<usize>>::new();
    for (index, HalfSpace { normal, .. }) in faces.iter().enumerate() {
        let direction = normal.iter().map(|(coordinate, c)| (*coordinate, c / &normal[0].1));
        axes.entry(direction.collect()).or_default().push(index);
    }
    let mut users = HashMap::<ExprId, Vec<(usize, &Rational)>>::new();
    for (axis, direction) in axes.keys().enumerate() {
        let mut dot_products = HashMap::<usize, Rational>::new();
        for (coordinate, coefficient) in direction {
            let earlier = users.entry(*coordinate).or_default();
            for &(other, theirs) in earlier.iter() {
                *dot_products.entry(other).or_default() += coefficient * theirs;
            }
            earlier.push((axis, coefficient));
        }
        if !dot_products.values().all(Zero::is_zero) {
            return None;
        }
    }
    Some(axes.into_values().collect())
}
