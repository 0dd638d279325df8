//! The hardware of a plan's nodes: free-running pipelines with one carry chain a stage.
//!
//! A node's format holds its every result, so sums are taken at that width and may drop carries.
//!
//! No adder is given one sign bit on both sides: nextpnr-ice40 0.4 can route for ever on a carry
//! cell whose two inputs are the same net.

mod product;

use num_traits::{Signed, Zero};
use rhomon_hdl::cells::SquareRoot;
use rhomon_hdl::netlist::{Expr, Module};

use crate::fixed::{Format, Node, NodeId, Op, Operator, Plan};
use crate::rows::lookup;
use crate::rows::product::Product;

/// Adds the hardware of any node but an input, given its operands on the same clock. The result
/// is the net `name`, and other nets start with `name_`.
pub(super) fn build(
    module: &mut Module,
    plan: &Plan,
    node: NodeId,
    name: &str,
    operands: &[Expr],
) -> Expr {
    let Node { op, format: Format { width, .. }, .. } = &plan[node];
    let width = *width;
    if let Some(table) = lookup(plan, node) {
        return table.build(module, name, &operands[0]);
    }
    // A verdict is a sign bit.
    if let Some(Operator::Verdict(_)) = plan[node].operator() {
        return module.wire(name, &operands[0].sign().repeat(width));
    }
    let operands: Vec<_> = (op.operands().into_iter().zip(operands))
        .map(|(id, bits)| Operand { node: &plan[id], bits })
        .collect();
    if let Some(&Operator::LowBits(bits)) = plan[node].operator() {
        return module.wire(name, &operands[0].at(bits).resize(width, false));
    }
    let next = match (op, operands.as_slice()) {
        (Op::Const(code), []) => return module.wire(name, &Expr::literal(width, code.clone())),
        (Op::Shift(_, distance), [a]) => return module.wire(name, &a.shifted(*distance, width)),
        (Op::Not(_), [a]) => return module.wire(name, &a.at(width).not()),
        (Op::Mul(left, right), [a, b]) => {
            return product::build(
                &Product::new(plan, *left, *right),
                module,
                name,
                [a.bits, b.bits],
                width,
            );
        }
        (Op::Sqrt(_), [a]) => return root(module, name, a.bits, width),
        (Op::Add(..), [a, b]) => match b.node.op {
            Op::Const(ref code) if code.is_negative() => {
                a.at(width).sub(&Expr::literal(width, -code))
            }
            _ => a.at(width).add(&b.at(width)),
        },
        (Op::Sub(..), [a, b]) => match a.node.op {
            // c − b is NOT (b − c − 1), and an inverter after a carry chain is free.
            Op::Const(ref code) => b.at(width).sub(&Expr::literal(width, code + 1)).not(),
            _ => a.at(width).sub(&b.at(width)),
        },
        (Op::Abs(_), [a]) => {
            // Likewise, −a is NOT (a − 1).
            a.stepped(false, width).xor(&a.is_negative().repeat(width))
        }
        (Op::Min(..), [a, b]) => a.is_less_than(b).select(&a.at(width), &b.at(width)),
        (Op::Max(..), [a, b]) => a.is_less_than(b).select(&b.at(width), &a.at(width)),
        (Op::Nudge { up, down: true, .. }, [a]) => a.stepped(*up, width),
        (Op::Nudge { up, down: false, .. }, [a]) => {
            a.at(width).add(&a.is_negative().not().and(&Expr::constant(*up)).resize(width, false))
        }
        (Op::Select { .. }, [sign, a, b]) => sign.is_negative().select(&a.at(width), &b.at(width)),
        _ => unreachable!("`{op:?}` is an input, or has the wrong number of operands"),
    };
    module.delayed(name, &next)
}

/// The sum, in `width` bits, of two signed words of one length that are known to have one sign.
/// That is the sum's sign too, so it passes by the adder.
fn sum_of_same_sign(a: &Expr, b: &Expr, width: u32) -> Expr {
    let added = a.width().min(width);
    let below_sign = |word: &Expr| word.slice(0, word.width() - 1).resize(added, false);
    let signs = (width > added).then(|| a.sign().repeat(width - added));
    Expr::concat(signs.into_iter().chain([below_sign(a).add(&below_sign(b))]))
}

fn root(module: &mut Module, name: &str, square: &Expr, width: u32) -> Expr {
    let cell = SquareRoot::of_width(square.width());
    let root = cell.build(module, &format!("{name}_root"), square);
    module.wire(name, &root.resize(width, false))
}

struct Operand<'a> {
    node: &'a Node,
    bits: &'a Expr,
}

impl Operand<'_> {
    /// Extended or cut to `width` bits.
    fn at(&self, width: u32) -> Expr {
        self.bits.resize(width, self.node.format.signed)
    }

    fn shifted(&self, distance: i32, width: u32) -> Expr {
        let by = distance.unsigned_abs();
        if distance > 0 {
            let shifted = Expr::concat([self.bits.clone(), Expr::literal(by, 0)]);
            shifted.resize(width, self.node.format.signed)
        } else {
            self.at(by + width).slice(by, width)
        }
    }

    fn is_negative(&self) -> Expr {
        if self.node.format.signed { self.bits.sign() } else { Expr::constant(false) }
    }

    /// One less if it is negative, and otherwise one more if `up`.
    fn stepped(&self, up: bool, width: u32) -> Expr {
        let negative = self.is_negative();
        let own = (self.node.format.width + u32::from(!self.node.format.signed)).max(2);
        let lowest = if up { Expr::constant(true) } else { negative.clone() };
        let step = Expr::concat([negative.repeat(own - 1), lowest]);
        sum_of_same_sign(&self.at(own), &step, width)
    }

    fn is_less_than(&self, other: &Self) -> Expr {
        let (a, b) = (self.node, other.node);
        if b.low.is_zero() && b.high.is_zero() {
            return self.is_negative();
        }
        let both = Format::holding((&a.low).min(&b.low), (&a.high).max(&b.high), 0);
        self.at(both.width).less_than(&other.at(both.width), both.signed)
    }
}
