//! The predicates of the reference circuit: the fixed-point plan, evaluated in one clock.
//!
//! Every number is signed, and every operation is widened so that it cannot overflow. So the
//! plan's ranges are checked, not trusted.

use rhomon_compiler::fixed::{Op, Operator, Plan};
use rhomon_compiler::limits::VALUE_BITS;
use rhomon_hdl::netlist::{Expr, Module};

use super::table::{Stream, Table};

/// The value of each of the plan's nodes for the table's newest sample, which has these codes.
pub(super) fn nodes(table: &mut Table<'_>, plan: &Plan, codes: &[Expr]) -> Vec<Expr> {
    for (input, code) in codes.iter().enumerate() {
        table.set(Stream::Input(input), code.clone());
    }
    let mut values: Vec<Expr> = Vec::new();
    for node in &plan.nodes {
        let value = if let Some(&Operator::LowBits(bits)) = node.operator() {
            values[node.operands()[0].0].resize(bits, true).resize(bits + 1, false)
        } else if let Op::Input { input, back } = node.op {
            let code = table.held_back(input.0, codes[input.0].width(), back.into());
            code.resize(code.width() + 1, plan.inputs[input.0].signed)
        } else {
            operate(table.module, &node.op, &values)
        };
        let value = table.module.wire("node", &value);
        values.push(value.resize(value.width().min(VALUE_BITS), true));
    }
    values
}

fn operate(module: &mut Module, op: &Op, values: &[Expr]) -> Expr {
    let operands: Vec<&Expr> = op.operands().iter().map(|id| &values[id.0]).collect();
    let width = operands.iter().map(|value| value.width()).max().unwrap_or(0) + 1;
    let wide = |index: usize| operands[index].resize(width, true);
    let number = |value: i32| Expr::literal(width, value);
    match op {
        Op::Input { .. } => unreachable!("inputs come from the table"),
        Op::Const(value) => Expr::literal(value.bits() as u32 + 1, value.clone()),
        Op::Shift(_, by) => shift(operands[0], *by),
        Op::Not(_) => operands[0].not(),
        Op::Add(..) => wide(0).add(&wide(1)),
        Op::Sub(..) => wide(0).sub(&wide(1)),
        Op::Mul(..) => operands[0].mul(operands[1], true),
        Op::Abs(_) => operands[0].sign().select(&number(0).sub(&wide(0)), &wide(0)),
        Op::Min(..) => wide(0).less_than(&wide(1), true).select(&wide(0), &wide(1)),
        Op::Max(..) => wide(0).less_than(&wide(1), true).select(&wide(1), &wide(0)),
        Op::Sqrt(_) => square_root(module, operands[0]),
        Op::Nudge { up, down, .. } => wide(0)
            .add(&operands[0].sign().select(&number(-i32::from(*down)), &number((*up).into()))),
        Op::Select { .. } => operands[0].sign().select(&wide(1), &wide(2)),
    }
}

/// ⌊value × 2^by⌋
pub(super) fn shift(value: &Expr, by: i32) -> Expr {
    if by > 0 {
        return Expr::concat([value.clone(), Expr::literal(by.unsigned_abs(), 0)]);
    }
    let dropped = by.unsigned_abs().min(value.width() - 1);
    value.slice(dropped, value.width() - dropped)
}

/// Tries each bit of the root in turn, and appends whether the root is inexact.
fn square_root(module: &mut Module, value: &Expr) -> Expr {
    let width = value.width().div_ceil(2);
    let value = value.resize(2 * width, false);
    let mut root = Expr::literal(width, 0);
    for bit in (0..width).rev() {
        let one = Expr::literal(width, num_bigint::BigInt::from(1) << bit);
        let trial = module.wire("trial", &root.or(&one));
        let square = module.wire("square", &trial.mul(&trial, false));
        root = module.wire("root", &value.less_than(&square, false).select(&root, &trial));
    }
    let square = module.wire("square", &root.mul(&root, false));
    Expr::concat([Expr::constant(false), root, square.equals(&value).not()])
}
