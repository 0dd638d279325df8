//! The hardware of a product: its parts, and the tree of adders over them.

use rhomon_hdl::netlist::{Expr, Module};

use super::sum_of_same_sign;
use crate::fixed::Format;
use crate::rows::product::{Part, Product, Shape, slice};

pub(super) fn build(
    product: &Product,
    module: &mut Module,
    name: &str,
    mut factors: [&Expr; 2],
    width: u32,
) -> Expr {
    if product.swapped {
        factors.reverse();
    }
    let (mut values, mut shapes) = (Vec::new(), Vec::new());
    for (index, (part, shape)) in product.parts.iter().enumerate() {
        let mut value = part_value(product, *part, factors);
        if product.registers_parts() {
            value = module.delayed(&format!("{name}_part{index}"), &value);
        }
        values.push(value.resize(shape.format().width, shape.format().signed));
        shapes.push(shape.clone());
    }
    let mut level = 0;
    while shapes.len() > 1 {
        level += 1;
        let sums = values.chunks(2).zip(shapes.chunks(2)).enumerate();
        let sums = sums.map(|(index, (values, shapes))| {
            module.delayed(&format!("{name}_sum{level}_{index}"), &sum(values, shapes))
        });
        values = sums.collect();
        shapes = shapes.chunks(2).map(Shape::of_sum).collect();
    }
    module.wire(name, &place(&shapes[0], &values[0], 0, width))
}

fn part_value(product: &Product, part: Part, [a, b]: [&Expr; 2]) -> Expr {
    match part {
        Part::Copy => a.clone(),
        Part::Row(bit) => a.and(&b.bit(bit).repeat(a.width())),
        Part::SquareRow(bit) if bit + 1 == a.width() => a.bit(bit),
        Part::SquareRow(bit) => {
            let above = a.slice(bit + 1, a.width() - bit - 1);
            let gated = above.and(&a.bit(bit).repeat(above.width()));
            Expr::concat([gated, Expr::constant(false), a.bit(bit)])
        }
        Part::Tile(from) => {
            let slices = [0, 1].map(|side| slice(product.factors[side], from[side]).format());
            let signed = slices.iter().any(|slice| slice.signed);
            let [a, b] = [(a, 0), (b, 1)].map(|(factor, side)| {
                let Format { width, signed: own, .. } = slices[side];
                factor.slice(from[side], width).resize(width + u32::from(signed && !own), false)
            });
            a.mul(&b, signed)
        }
    }
}

/// One adder of the tree, or a plain copy of an odd part out.
fn sum(values: &[Expr], shapes: &[Shape]) -> Expr {
    let ([a, b], [lower, upper]) = (values, shapes) else { return values[0].clone() };
    let total = Shape::of_sum(shapes);
    let width = total.format().width;
    let placed =
        |width| (place(lower, a, total.weight, width), place(upper, b, total.weight, width));
    // Below the upper part's weight there is nothing to add.
    let passed = upper.weight - total.weight;
    let above = |word: &Expr| word.slice(passed, word.width() - passed);
    if total.is_multiple && lower.subtracted == upper.subtracted && total.format().signed {
        let (a, b) = placed(a.width().max(passed + b.width().max(2)));
        let top = sum_of_same_sign(&above(&a), &above(&b), width - passed);
        return Expr::concat([top, a.slice(0, passed)]);
    }
    let (a, b) = placed(width);
    let join = if lower.subtracted == upper.subtracted { Expr::add } else { Expr::sub };
    if lower.subtracted != total.subtracted {
        b.sub(&a)
    } else if (1..width).contains(&passed) {
        Expr::concat([join(&above(&a), &above(&b)), a.slice(0, passed)])
    } else {
        join(&a, &b)
    }
}

/// `value`, which has this shape, in a word whose lowest bit counts `2^weight`.
fn place(shape: &Shape, value: &Expr, weight: u32, width: u32) -> Expr {
    let zeros = (shape.weight > weight).then(|| Expr::literal(shape.weight - weight, 0));
    Expr::concat([value.clone()].into_iter().chain(zeros)).resize(width, shape.format().signed)
}
