//! A recurrence over several words, each the greatest of some minima of the others.

use super::{Control, Cost, Extreme, Pick};
use crate::netlist::{Expr, Module, Update};

/// One way to a word's next value: the lesser of another word and an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    /// The word that it reads.
    pub from: usize,
    /// The word that it can raise.
    pub to: usize,
    /// The operand that limits it, if any does.
    pub limit: Option<usize>,
}

/// Signed words that start at −∞, but for word 0 at +∞. The result is the greatest of the `outputs`.
///
/// Its loop has a comparator for the minima and a tree of them for the maximum, so it is slower than
/// a [`Clamp`](super::Clamp), which is the case of one word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Weights {
    /// How many words there are.
    pub count: usize,
    /// All the ways to their next values.
    pub transitions: Vec<Transition>,
    /// Some of the words.
    pub outputs: Vec<usize>,
}

impl Weights {
    /// Clocks from input to output.
    pub const LATENCY: u32 = 2;

    /// A register for each word, and a comparator for each minimum and maximum.
    pub fn cost(&self, width: u32) -> Cost {
        let minima = self.transitions.iter().filter(|way| way.limit.is_some()).count();
        let maxima = (self.transitions.len() + self.outputs.len()).saturating_sub(self.count + 1);
        Cost::logic(width) * (self.count as u64 + 1) + Pick::cost(width) * (minima + maxima) as u64
    }

    /// Adds the registers, and gives the result.
    pub fn build(
        &self,
        module: &mut Module,
        name: &str,
        control: &Control,
        operands: &[Expr],
    ) -> Expr {
        let width = operands[0].width();
        let mut operands = operands.to_vec();
        for (index, operand) in operands.iter_mut().enumerate() {
            if operand.name().is_none() {
                *operand = module.wire(&format!("{name}_limit{index}"), operand);
            }
        }
        let words: Vec<Expr> = (0..self.count)
            .map(|word| module.declare(&format!("{name}_set{word}"), width))
            .collect();
        for (to, word) in words.iter().enumerate() {
            let way = |way: &Transition| match way.limit {
                None => words[way.from].clone(),
                Some(limit) => {
                    let (a, b) = (&operands[limit], &words[way.from]);
                    let lesser = a.less_than(b, true).select(a, b);
                    module.wire(&format!("{name}_{}_to_{to}", way.from), &lesser)
                }
            };
            let ways = self.transitions.iter().filter(|way| way.to == to).map(way).collect();
            let next = greatest(module, &format!("{name}_set{to}_next"), ways, width);
            let first = if to == 0 { Extreme::Min } else { Extreme::Max }.identity(width);
            module.clock(word, Update::when(&control.clear, &first).or_when(&control.valid, &next));
        }
        let outputs = self.outputs.iter().map(|&word| words[word].clone()).collect();
        let result = greatest(module, &format!("{name}_best"), outputs, width);
        module.delayed(name, &result)
    }
}

/// A tree of comparators.
fn greatest(module: &mut Module, name: &str, mut words: Vec<Expr>, width: u32) -> Expr {
    while words.len() > 1 {
        let join = |pair: &[Expr]| match pair {
            [a, b] => module.wire(name, &a.less_than(b, true).select(b, a)),
            _ => pair[0].clone(),
        };
        words = words.chunks(2).map(join).collect();
    }
    words.pop().unwrap_or_else(|| Extreme::Max.identity(width))
}
