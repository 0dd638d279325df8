//! Each operation on a short run of samples at once, in one integer type.

use std::collections::BTreeMap;
use std::ops::{Add, BitAnd, Mul, Not, Shl, Shr, Sub};

use ethnum::I256;
use num_bigint::BigInt;
use rhomon_compiler::fixed::{NodeId, Op, Operator, Plan};

/// Samples in a run: enough to pay for the dispatch, and few enough to stay in the cache.
const RUN: usize = 256;

/// An integer type that holds every node, so that no operation overflows.
pub(crate) trait Word:
    Copy
    + Ord
    + From<bool>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + BitAnd<Output = Self>
    + Not<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32;
    const ZERO: Self;
    fn narrowed(code: I256) -> Self;
    fn to_index(self) -> usize;
    /// ⌊√self⌋
    fn root(self) -> Self;
}

impl Word for i64 {
    const BITS: u32 = Self::BITS;
    const ZERO: Self = 0;

    #[inline]
    fn narrowed(code: I256) -> Self {
        code.as_i64()
    }

    #[inline]
    fn to_index(self) -> usize {
        self as usize
    }

    #[inline]
    fn root(self) -> Self {
        self.isqrt()
    }
}

impl Word for I256 {
    const BITS: u32 = Self::BITS;
    const ZERO: Self = Self::ZERO;

    #[inline]
    fn narrowed(code: I256) -> Self {
        code
    }

    #[inline]
    fn to_index(self) -> usize {
        self.as_usize()
    }

    fn root(self) -> Self {
        if let Ok(small) = u128::try_from(self) {
            return small.isqrt().into();
        }
        // From above, Newton's method falls to the root and stops there.
        let mut root = Self::ONE << (Self::BITS - self.leading_zeros()).div_ceil(2);
        loop {
            let next = (root + self / root) >> 1;
            if next >= root {
                return root;
            }
            root = next;
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Lanes<W> {
    /// The nodes that are not constant, operands first.
    program: Vec<(NodeId, Op, Option<Operator>)>,
    /// Each needed node's results in the current run.
    runs: Vec<Vec<W>>,
    results: BTreeMap<NodeId, Vec<W>>,
}

impl<W: Word> Lanes<W> {
    pub(super) fn new(plan: &Plan, needed: &[NodeId], wanted: &[NodeId]) -> Self {
        let mut runs = vec![Vec::new(); plan.nodes.len()];
        let mut program = Vec::new();
        for &id in needed {
            runs[id.0] = vec![W::narrowed(widened(&plan[id].low)); RUN];
            if !matches!(plan[id].op, Op::Const(_)) {
                program.push((id, plan[id].op.clone(), plan[id].operator().cloned()));
            }
        }
        Self { program, runs, results: wanted.iter().map(|&id| (id, Vec::new())).collect() }
    }

    pub(super) fn evaluate<'a>(
        &mut self,
        inputs: &[Vec<i128>],
        rows: usize,
        given: &dyn Fn(NodeId) -> &'a [I256],
    ) {
        self.results.values_mut().for_each(Vec::clear);
        for start in (0..rows).step_by(RUN) {
            let samples = start..rows.min(start + RUN);
            for (id, op, operator) in &self.program {
                let (earlier, later) = self.runs.split_at_mut(id.0);
                let out = &mut later[0][..samples.len()];
                match (operator, op) {
                    (Some(operator), _) if operator.has_memory() => {
                        fill(out, given(*id)[samples.clone()].iter().copied().map(W::narrowed));
                    }
                    (None, &Op::Input { input, back }) => {
                        let code =
                            |sample: usize| inputs[input.0][sample.saturating_sub(back as usize)];
                        fill(out, samples.clone().map(|sample| W::narrowed(code(sample).into())));
                    }
                    _ => apply(op, operator.as_ref(), |id| &earlier[id.0], out),
                }
            }
            for (id, result) in &mut self.results {
                result.extend(&self.runs[id.0][..samples.len()]);
            }
        }
    }

    pub(super) fn result(&self, node: NodeId) -> &[W] {
        &self.results[&node]
    }
}

/// Fills `out` for a node that reads only its operands' columns, at the same samples.
#[inline]
pub(crate) fn apply<'a, W: Word + 'a>(
    op: &Op,
    operator: Option<&Operator>,
    column: impl Fn(NodeId) -> &'a [W],
    out: &mut [W],
) {
    let run = |id: NodeId| column(id).iter().copied();
    let pairs = |a, b| run(a).zip(run(b));
    match operator {
        None => {}
        Some(Operator::Table(entries)) => {
            let entry = |a: W| W::narrowed(entries[a.to_index()].into());
            return fill(out, run(op.operands()[0]).map(entry));
        }
        Some(Operator::LowBits(bits)) => {
            let mask = !(!W::ZERO << *bits);
            return fill(out, run(op.operands()[0]).map(|a| a & mask));
        }
        Some(_) => unreachable!("an operator with memory reads other samples"),
    }
    match *op {
        Op::Const(_) | Op::Input { .. } => unreachable!("these have no operands"),
        Op::Shift(a, left @ 0..) => fill(out, run(a).map(|a| a << left.unsigned_abs())),
        Op::Shift(a, right) => {
            let distance = right.unsigned_abs().min(W::BITS - 1);
            fill(out, run(a).map(|a| a >> distance));
        }
        Op::Not(a) => fill(out, run(a).map(|a| !a)),
        Op::Add(a, b) => fill(out, pairs(a, b).map(|(a, b)| a + b)),
        Op::Sub(a, b) => fill(out, pairs(a, b).map(|(a, b)| a - b)),
        Op::Mul(a, b) => fill(out, pairs(a, b).map(|(a, b)| a * b)),
        Op::Abs(a) => fill(out, run(a).map(|a| a.max(W::ZERO - a))),
        Op::Min(a, b) => fill(out, pairs(a, b).map(|(a, b)| a.min(b))),
        Op::Max(a, b) => fill(out, pairs(a, b).map(|(a, b)| a.max(b))),
        Op::Sqrt(a) => fill(out, run(a).map(sticky_root)),
        Op::Nudge { operand, up, down } => {
            let nudged = |a: W| a + W::from(up & (a >= W::ZERO)) - W::from(down & (a < W::ZERO));
            fill(out, run(operand).map(nudged));
        }
        Op::Select { sign, negative, otherwise } => {
            let choices = run(sign).zip(pairs(negative, otherwise));
            fill(out, choices.map(|(sign, (a, b))| if sign < W::ZERO { a } else { b }));
        }
    }
}

#[inline]
fn fill<W>(out: &mut [W], results: impl Iterator<Item = W>) {
    out.iter_mut().zip(results).for_each(|(slot, result)| *slot = result);
}

#[inline]
fn sticky_root<W: Word>(square: W) -> W {
    let root = square.root();
    root + root + W::from(root * root != square)
}

fn widened(code: &BigInt) -> I256 {
    let mut bytes = code.to_signed_bytes_le();
    bytes.resize(size_of::<I256>(), if code < &BigInt::ZERO { u8::MAX } else { 0 });
    I256::from_le_bytes(bytes.try_into().expect("the length was just set"))
}
