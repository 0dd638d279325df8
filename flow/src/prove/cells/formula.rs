//! Boolean formulas, as one and-inverter graph in which equal gates are shared.

use std::collections::HashMap;
use std::ops::Not;

/// A variable or gate of a [`Formula`], or its inverse, coded as in AIGER.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bit(usize);

impl Bit {
    pub(super) const FALSE: Self = Self(0);
    pub(super) const TRUE: Self = Self(1);

    pub(super) fn constant(value: bool) -> Self {
        Self(value.into())
    }

    /// Its place in a list of values, where the constant comes before the formula's nodes.
    pub(super) fn index(self) -> usize {
        self.0 / 2
    }

    /// Its value, given that of each node.
    pub(super) fn of<T: Copy + Not<Output = T>>(self, values: &[T]) -> T {
        if self.0 & 1 == 1 { !values[self.0 / 2] } else { values[self.0 / 2] }
    }
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The values of a word's bits.
pub(super) fn word<T: Copy + Not<Output = T>>(bits: &[Bit], values: &[T]) -> Vec<T> {
    bits.iter().map(|bit| bit.of(values)).collect()
}

#[derive(Default)]
pub(super) struct Formula {
    /// The operands of each gate, and nothing for a variable.
    nodes: Vec<Option<(Bit, Bit)>>,
    gates: HashMap<(Bit, Bit), Bit>,
}

impl Formula {
    pub(super) fn variable(&mut self) -> Bit {
        self.nodes.push(None);
        Bit(2 * self.nodes.len())
    }

    pub(super) fn variables(&mut self, count: usize) -> Vec<Bit> {
        (0..count).map(|_| self.variable()).collect()
    }

    /// Each node, with its operands if it is a gate. Those come before it.
    pub(super) fn nodes(&self) -> impl Iterator<Item = (Bit, Option<(Bit, Bit)>)> {
        self.nodes.iter().enumerate().map(|(index, &gate)| (Bit(2 * index + 2), gate))
    }

    pub(super) fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (Bit::FALSE, _) => Bit::FALSE,
            (Bit::TRUE, _) => a.max(b),
            _ if a == b => a,
            _ if a == !b => Bit::FALSE,
            operands => *self.gates.entry(operands).or_insert_with(|| {
                self.nodes.push(Some(operands));
                Bit(2 * self.nodes.len())
            }),
        }
    }

    pub(super) fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub(super) fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        self.choose(a, !b, b)
    }

    pub(super) fn choose(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        if then == otherwise {
            return then;
        }
        let (then, otherwise) = (self.and(condition, then), self.and(!condition, otherwise));
        self.or(then, otherwise)
    }

    pub(super) fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        bits.into_iter().fold(Bit::TRUE, |all, bit| self.and(all, bit))
    }

    pub(super) fn any(&mut self, bits: &[Bit]) -> Bit {
        !self.all(bits.iter().map(|&bit| !bit))
    }

    /// For words of one width, as are the next two.
    pub(super) fn equal(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        let same: Vec<_> = a.iter().zip(b).map(|(&a, &b)| !self.xor(a, b)).collect();
        self.all(same)
    }

    /// Whether a is less than b, as unsigned numbers.
    pub(super) fn less(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        a.iter().zip(b).fold(Bit::FALSE, |less, (&a, &b)| self.majority(!a, b, less))
    }

    pub(super) fn add(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> Vec<Bit> {
        let digit = |(&a, &b)| {
            let half = self.xor(a, b);
            let sum = self.xor(half, carry);
            carry = self.majority(a, b, carry);
            sum
        };
        a.iter().zip(b).map(digit).collect()
    }

    fn majority(&mut self, a: Bit, b: Bit, c: Bit) -> Bit {
        let (both, either) = (self.and(a, b), self.or(a, b));
        let carried = self.and(either, c);
        self.or(both, carried)
    }

    /// Adds a copy of another formula, and gives the value of each of its nodes. The variables
    /// that have no value in `given` are free.
    pub(super) fn copy(&mut self, other: &Self, given: &HashMap<Bit, Bit>) -> Vec<Bit> {
        let mut values = vec![Bit::FALSE];
        for (node, gate) in other.nodes() {
            values.push(match gate {
                Some((a, b)) => self.and(a.of(&values), b.of(&values)),
                None => given.get(&node).copied().unwrap_or_else(|| self.variable()),
            });
        }
        values
    }

    /// The value of each node, from those of the variables in their order.
    pub(super) fn evaluate(&self, mut variables: impl Iterator<Item = bool>) -> Option<Vec<bool>> {
        let mut values = vec![false];
        for node in &self.nodes {
            values.push(match *node {
                Some((a, b)) => a.of(&values) && b.of(&values),
                None => variables.next()?,
            });
        }
        Some(values)
    }

    /// Binary AIGER, which numbers the variables before the gates. It has one idle register, as
    /// some of ABC's commands need one.
    pub(super) fn aiger(&self, outputs: &[Bit]) -> Vec<u8> {
        let variables = self.nodes.iter().filter(|node| node.is_none()).count();
        let (mut numbers, mut last) = (vec![0], [0, variables + 1]);
        for node in &self.nodes {
            let last = &mut last[usize::from(node.is_some())];
            *last += 1;
            numbers.push(*last);
        }
        let code = |bit: Bit| 2 * numbers[bit.index()] + bit.0 % 2;
        let (gates, count) = (self.nodes.len() - variables, outputs.len());
        let mut text = format!("aig {} {variables} 1 {count} {gates}\n0\n", last[1]);
        text.extend(outputs.iter().map(|&bit| format!("{}\n", code(bit))));
        let mut bytes = text.into_bytes();
        for (&(a, b), own) in self.nodes.iter().flatten().zip(variables + 2..) {
            let (low, high) = (code(a).min(code(b)), code(a).max(code(b)));
            for mut step in [2 * own - high, high - low] {
                while step >= 0x80 {
                    bytes.push(step as u8 | 0x80);
                    step >>= 7;
                }
                bytes.push(step as u8);
            }
        }
        bytes
    }
}
