//! Minima, maxima and negations over operands and registers, evaluated once a sample.

use std::collections::HashMap;

use rhomon_compiler::spec::FormulaId;

use crate::value::Value;

/// The index of a gate.
pub(super) type Wire = usize;

pub(super) const FALSE: Wire = 0;
pub(super) const TRUE: Wire = 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Gate {
    Const(bool),
    /// An index into [`Circuit::operands`].
    Operand(usize),
    /// +∞ from this sample on, and −∞ before it.
    From(u64),
    /// A register's value from the sample before, which starts at −∞.
    Register(usize),
    Not(Wire),
    And(Wire, Wire),
    Or(Wire, Wire),
}

/// Gates, each after those that it reads.
pub(super) struct Circuit {
    /// The ordinary formulas that it reads.
    pub(super) operands: Vec<FormulaId>,
    gates: Vec<Gate>,
    /// What each register takes.
    stored: Vec<Wire>,
    result: Wire,
    /// The samples at which a gate changes by itself, in order.
    deadlines: Vec<u64>,
}

impl Circuit {
    pub(super) fn registers(&self) -> usize {
        self.stored.len()
    }

    /// The first sample after this one that may differ from it with the same operands and registers.
    pub(super) fn next_deadline(&self, sample: u64) -> u64 {
        let passed = self.deadlines.partition_point(|&deadline| deadline <= sample);
        self.deadlines.get(passed).copied().unwrap_or(u64::MAX)
    }

    /// Takes one sample into the registers, and gives its result. `wires` is room to work in.
    #[inline]
    pub(super) fn step<V: Value>(
        &self,
        sample: u64,
        registers: &mut [V],
        wires: &mut Vec<V>,
        mut operand: impl FnMut(usize) -> V,
    ) -> V {
        let truth = |holds| if holds { V::TOP } else { V::BOTTOM };
        wires.resize(self.gates.len(), V::BOTTOM);
        for (wire, &gate) in self.gates.iter().enumerate() {
            wires[wire] = match gate {
                Gate::Const(holds) => truth(holds),
                Gate::Operand(index) => operand(index),
                Gate::From(first) => truth(sample >= first),
                Gate::Register(index) => registers[index],
                Gate::Not(a) => wires[a].not(),
                Gate::And(a, b) => wires[a].and(wires[b]),
                Gate::Or(a, b) => wires[a].or(wires[b]),
            };
        }
        registers.iter_mut().zip(&self.stored).for_each(|(value, &wire)| *value = wires[wire]);
        wires[self.result]
    }
}

/// A [`Circuit`] in the making. Constants fold, and equal gates are stored once.
pub(super) struct Builder {
    gates: Vec<Gate>,
    known: HashMap<Gate, Wire>,
    /// What each register takes, by the register's own wire.
    stored: HashMap<Wire, Wire>,
}

impl Builder {
    pub(super) fn new() -> Self {
        let gates = vec![Gate::Const(false), Gate::Const(true)];
        Self { gates, known: HashMap::new(), stored: HashMap::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.gates.len()
    }

    /// Until [`Self::finish`] numbers them, operands go by their formulas.
    pub(super) fn operand(&mut self, formula: FormulaId) -> Wire {
        self.add(Gate::Operand(formula.0))
    }

    /// +∞ from a sample on.
    pub(super) fn from(&mut self, sample: u64) -> Wire {
        if sample == 0 { TRUE } else { self.add(Gate::From(sample)) }
    }

    /// +∞ before a sample.
    pub(super) fn before(&mut self, sample: u64) -> Wire {
        let from = self.from(sample);
        self.not(from)
    }

    /// +∞ at one sample.
    pub(super) fn at(&mut self, sample: u64) -> Wire {
        let (from, before) = (self.from(sample), self.before(sample + 1));
        self.and(from, before)
    }

    /// A new register, which takes −∞ until something is stored in it.
    pub(super) fn register(&mut self) -> Wire {
        self.gates.push(Gate::Register(0));
        self.gates.len() - 1
    }

    /// What a register takes.
    pub(super) fn stored(&self, register: Wire) -> Wire {
        self.stored.get(&register).copied().unwrap_or(FALSE)
    }

    /// A register takes the maximum of all that is stored in it.
    pub(super) fn store(&mut self, register: Wire, value: Wire) {
        let all = self.or(self.stored(register), value);
        self.stored.insert(register, all);
    }

    pub(super) fn not(&mut self, a: Wire) -> Wire {
        match self.gates[a] {
            Gate::Const(holds) => Wire::from(!holds),
            Gate::Not(original) => original,
            _ => self.add(Gate::Not(a)),
        }
    }

    pub(super) fn and(&mut self, a: Wire, b: Wire) -> Wire {
        match (a, b) {
            (FALSE, _) | (_, FALSE) => FALSE,
            (TRUE, other) | (other, TRUE) => other,
            _ if a == b => a,
            _ => self.add(Gate::And(a, b)),
        }
    }

    pub(super) fn or(&mut self, a: Wire, b: Wire) -> Wire {
        match (a, b) {
            (TRUE, _) | (_, TRUE) => TRUE,
            (FALSE, other) | (other, FALSE) => other,
            _ if a == b => a,
            _ => self.add(Gate::Or(a, b)),
        }
    }

    /// The circuit of all that a result depends on.
    pub(super) fn finish(self, result: Wire) -> Circuit {
        let is_live = self.live(result);
        let (mut operands, mut gates) = (Vec::new(), Vec::new());
        let (mut stored, mut deadlines) = (Vec::new(), Vec::new());
        let mut moved = vec![FALSE; self.gates.len()];
        for (wire, &gate) in self.gates.iter().enumerate().filter(|&(wire, _)| is_live[wire]) {
            moved[wire] = gates.len();
            gates.push(match gate {
                Gate::Const(_) => gate,
                Gate::Operand(formula) => {
                    operands.push(FormulaId(formula));
                    Gate::Operand(operands.len() - 1)
                }
                Gate::From(sample) => {
                    deadlines.push(sample);
                    gate
                }
                Gate::Register(_) => {
                    stored.push(self.stored(wire));
                    Gate::Register(stored.len() - 1)
                }
                Gate::Not(a) => Gate::Not(moved[a]),
                Gate::And(a, b) => Gate::And(moved[a], moved[b]),
                Gate::Or(a, b) => Gate::Or(moved[a], moved[b]),
            });
        }
        stored.iter_mut().for_each(|wire| *wire = moved[*wire]);
        deadlines.sort_unstable();
        Circuit { operands, gates, stored, result: moved[result], deadlines }
    }

    fn live(&self, result: Wire) -> Vec<bool> {
        let (mut is_live, mut waiting) = (vec![false; self.gates.len()], vec![result]);
        while let Some(wire) = waiting.pop() {
            if !std::mem::replace(&mut is_live[wire], true) {
                match self.gates[wire] {
                    Gate::Const(_) | Gate::Operand(_) | Gate::From(_) => {}
                    Gate::Register(_) => waiting.push(self.stored(wire)),
                    Gate::Not(a) => waiting.push(a),
                    Gate::And(a, b) | Gate::Or(a, b) => waiting.extend([a, b]),
                }
            }
        }
        is_live
    }

    fn add(&mut self, gate: Gate) -> Wire {
        *self.known.entry(gate).or_insert_with(|| {
            self.gates.push(gate);
            self.gates.len() - 1
        })
    }
}
