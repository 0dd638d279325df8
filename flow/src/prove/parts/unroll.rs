//! A net's value in some clock, as a term over what came before.
//!
//! A register is its input one clock earlier. So the stages of a pipeline vanish, and what is left
//! is the function that it computes.

use std::collections::HashMap;

use super::netlist::{Bit, Gate, Kind, Netlist};
use super::term::{Op, Term, Terms};

/// One bit of a word.
pub(super) type Place<'t> = (Term<'t>, u32);

/// Where unrolling stops.
pub(super) trait Boundary<'t> {
    /// The value of a net that is not to be followed further back.
    fn given(&mut self, net: usize, clock: u64) -> Option<Place<'t>>;

    /// A word of which nothing is known.
    fn free(&mut self, name: String, width: u32) -> Term<'t>;
}

pub(super) struct Unrolled<'t, B> {
    netlist: &'t Netlist,
    terms: &'t Terms,
    /// The registers hold anything in this clock.
    first_clock: u64,
    boundary: B,
    /// The values so far, by gate or net and by clock.
    gates: HashMap<(usize, u64), Term<'t>>,
    places: HashMap<(usize, u64), Place<'t>>,
}

impl<'t, B: Boundary<'t>> Unrolled<'t, B> {
    pub(super) fn new(
        netlist: &'t Netlist,
        terms: &'t Terms,
        first_clock: u64,
        boundary: B,
    ) -> Self {
        Self {
            netlist,
            terms,
            first_clock,
            boundary,
            gates: HashMap::new(),
            places: HashMap::new(),
        }
    }

    /// A port, or another net that is known to exist.
    pub(super) fn named(&mut self, name: &str, clock: u64) -> Term<'t> {
        self.word(&self.netlist.nets[name], clock)
    }

    /// The bits, joined into as few slices as they allow.
    pub(super) fn word(&mut self, bits: &[Bit], clock: u64) -> Term<'t> {
        let places: Vec<Place> = bits.iter().map(|&bit| self.place(bit, clock)).collect();
        let (mut rest, mut slices) = (places.as_slice(), Vec::new());
        while let Some(&(word, low)) = rest.first() {
            let length = rest.iter().zip(low..).take_while(|(at, n)| **at == (word, *n)).count();
            let copies = rest[length..].iter().take_while(|&&at| at == rest[length - 1]).count();
            slices.push(word.slice(low, length as u32).resize((length + copies) as u32, true));
            rest = &rest[length + copies..];
        }
        slices.into_iter().reduce(|low, high| high.over(low)).expect("a word has bits")
    }

    fn place(&mut self, mut bit: Bit, mut clock: u64) -> Place<'t> {
        let mut passed = Vec::new();
        let place = loop {
            let net = match bit {
                Bit::Const(level) => break (self.terms.truth(level), 0),
                Bit::Net(net) => net,
            };
            let known = self.places.get(&(net, clock)).copied();
            if let Some(place) = known.or_else(|| self.boundary.given(net, clock)) {
                break place;
            }
            passed.push((net, clock));
            let Some(&(index, place)) = self.netlist.drivers.get(&net) else {
                break (self.boundary.free(format!("net{net}at{clock}"), 1), 0);
            };
            let gate = &self.netlist.gates[index];
            bit = match gate.kind {
                Kind::Register if clock > self.first_clock => {
                    clock -= 1;
                    gate.a[place as usize]
                }
                Kind::Mux if let Some(high) = self.word(&gate.select, clock).known() => {
                    (if high { &gate.b } else { &gate.a })[place as usize]
                }
                _ => break (self.gate(index, clock), place),
            };
        };
        self.places.extend(passed.into_iter().map(|key| (key, place)));
        place
    }

    fn gate(&mut self, index: usize, clock: u64) -> Term<'t> {
        if let Some(&term) = self.gates.get(&(index, clock)) {
            return term;
        }
        let Gate { kind, a, b, select, signed, width } = &self.netlist.gates[index];
        let mut word = |bits: &[Bit], width: u32| self.word(bits, clock).resize(width, *signed);
        let mut has = |bits: &[Bit], level: bool| {
            let word = word(bits, bits.len() as u32).inverted_if(!level);
            if bits.len() == 1 { word } else { !word.equals(word.like(0)) }
        };
        let term = match *kind {
            Kind::Source | Kind::Register => {
                self.boundary.free(format!("gate{index}at{clock}"), *width)
            }
            Kind::Mux => word(select, 1).select(word(b, *width), word(a, *width)),
            Kind::Invert => !word(a, *width),
            Kind::Word(ref op) => word(a, *width).combine(op.clone(), word(b, *width)),
            Kind::Compare { ref op, swapped, inverted } => {
                let wide = a.len().max(b.len()) as u32 + u32::from(*op == Op::Less);
                let [a, b] = if swapped { [b, a] } else { [a, b] }.map(|bits| word(bits, wide));
                if *op == Op::Less { a.below(b) } else { a.equals(b) }.inverted_if(inverted)
            }
            Kind::Logic(Op::And) => has(a, true) & has(b, true),
            Kind::Logic(_) => has(a, true) | has(b, true),
            Kind::Has { level, inverted } => has(a, level).inverted_if(inverted),
        };
        let term = term.resize(*width, false);
        self.gates.insert((index, clock), term);
        term
    }
}
