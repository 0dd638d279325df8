//! The rows that hold single values: the inputs first, each at its index. The queues follow them.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rhomon_hdl::engine::{OPERAND_BITS, Source};

use super::graph::Leaf;

/// Hands out rows.
#[derive(Debug)]
pub(super) struct Memory {
    /// +∞
    pub(super) infinity: u32,
    /// See [`Leaf::InTrace`].
    pub(super) in_trace: u32,
    /// For a value that the next few instructions read.
    pub(super) scratch: u32,
    /// Those too large for an instruction.
    pub(super) constants: BTreeMap<BigUint, u32>,
    free: Vec<u32>,
    end: u32,
}

impl Memory {
    pub(super) fn new(inputs: u32) -> Self {
        let [infinity, in_trace, scratch, end] = [0, 1, 2, 3].map(|offset| inputs + offset);
        Self { infinity, in_trace, scratch, constants: BTreeMap::new(), free: Vec::new(), end }
    }

    /// A row that keeps its value from one pass to the next.
    pub(super) fn reserve(&mut self) -> u32 {
        self.end += 1;
        self.end - 1
    }

    /// A row for a part of a pass, until it is [given back](Self::give_back).
    pub(super) fn borrow(&mut self) -> u32 {
        self.free.pop().unwrap_or_else(|| self.reserve())
    }

    pub(super) fn give_back(&mut self, row: u32) {
        self.free.push(row);
    }

    pub(super) fn source(&mut self, leaf: &Leaf) -> Source {
        Source::Row(match leaf {
            Leaf::Input(index) => *index as u32,
            Leaf::Infinity => self.infinity,
            Leaf::InTrace => self.in_trace,
            Leaf::Const(value) => match value.to_u32().filter(|value| value >> OPERAND_BITS == 0) {
                Some(small) => return Source::Immediate(small),
                None if self.constants.contains_key(value) => self.constants[value],
                None => {
                    let row = self.reserve();
                    self.constants.insert(value.clone(), row);
                    row
                }
            },
        })
    }

    /// The first row of the queues, which is even.
    pub(super) fn queue_base(&self) -> u32 {
        self.end.next_multiple_of(2)
    }
}
