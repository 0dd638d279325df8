//! Computes the runs of the nodes that only an arithmetic understands.

use crate::feed::Numbers;
use crate::graph::{Node, Op};
use crate::recipe::Quantity;
use crate::runs::{Run, Runs};
use crate::total::{Summed, Total};

/// How far one node has read its operands.
pub(super) struct Calculation<N: Numbers> {
    cursors: Vec<u64>,
    /// A sum at the last sample that it gave.
    total: Option<Box<N::Total>>,
}

impl<N: Numbers<Value: PartialEq>> Calculation<N> {
    pub(super) fn new(node: &Node) -> Self {
        // A sum reads its one operand in two places.
        Self { cursors: vec![0; node.operands.len().max(2)], total: None }
    }

    /// Extends `out` up to the sample `end`.
    pub(super) fn run(
        &mut self,
        node: &Node,
        numbers: &mut N,
        nodes: &[Runs<N::Value>],
        out: &mut Runs<N::Value>,
        end: u64,
    ) {
        match node.op {
            _ if out.end() >= end => {}
            Op::Apply(quantity) => {
                let operands: Vec<_> = node.operands.iter().map(|&id| &nodes[id]).collect();
                self.apply(quantity, numbers, &operands, out, end);
            }
            Op::Total(summed, a) => self.sum(summed, &nodes[a], out, end),
            _ => unreachable!("the network and the feed compute the other nodes"),
        }
    }

    /// Computes one value for each stretch in which no operand changes.
    fn apply(
        &mut self,
        quantity: Quantity,
        numbers: &mut N,
        operands: &[&Runs<N::Value>],
        out: &mut Runs<N::Value>,
        end: u64,
    ) {
        let (mut columns, mut ends) = (vec![Vec::new(); operands.len()], Vec::new());
        let mut sample = out.end();
        while sample < end {
            let mut next = end;
            for ((operand, cursor), column) in
                operands.iter().zip(&mut self.cursors).zip(&mut columns)
            {
                let run = operand.seek(cursor, sample);
                column.push(run.value);
                next = next.min(run.end);
            }
            ends.push(next);
            sample = next;
        }
        let mut values = Vec::new();
        numbers.apply(quantity, out.end(), &columns, &mut values);
        ends.into_iter().zip(values).for_each(|(end, value)| out.push(end, value));
    }

    /// A sum stands still while equal values enter and leave it, and else moves at every sample.
    fn sum(
        &mut self,
        summed: Summed,
        operand: &Runs<N::Value>,
        out: &mut Runs<N::Value>,
        end: u64,
    ) {
        let before_trace = || match summed.is_padded {
            true => operand.seek(&mut 0, 0).value,
            false => N::Total::zero(),
        };
        let total = self.total.get_or_insert_with(|| {
            let mut total = Box::<N::Total>::default();
            total.add(before_trace(), summed.length() as i64);
            total
        });
        while out.end() < end {
            let sample = out.end();
            let ago = |by, cursor| match sample.checked_sub(by) {
                Some(at) => {
                    let run = operand.seek(cursor, at);
                    Run { end: run.end + by, ..run }
                }
                None => Run { end: by, value: before_trace() },
            };
            let [first, second] = &mut self.cursors[..] else { unreachable!() };
            let (entering, leaving) = (ago(summed.enters, first), ago(summed.leaves, second));
            let until = entering.end.min(leaving.end).min(end);
            if entering.value == leaving.value {
                out.push(until, total.divided_by(summed.divisor));
                continue;
            }
            for next in sample + 1..=until {
                total.add(entering.value, 1);
                total.add(leaving.value, -1);
                out.push(next, total.divided_by(summed.divisor));
            }
        }
    }
}
