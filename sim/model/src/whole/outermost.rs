//! The top of a whole-trace formula: Boolean operators and `next`, down to the outermost temporal
//! operators. Each of those starts at one known sample, so each has registers of its own.

use std::collections::{BTreeSet, HashMap};
use std::fmt::{self, Display};

use rhomon_compiler::spec::{Connective, Formula, FormulaId, Reading, Spec, Step};

use super::circuit::{Builder, Circuit, Wire};
use super::pending;

/// How large a circuit may be.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// Sets of pending subformulas, for one outermost operator.
    pub(super) sets: usize,
    /// Steps of the search for those sets.
    pub(super) steps: usize,
    /// Gates for one monitor.
    gates: usize,
}

impl Limits {
    /// Several times the compiler's, so that every design has a model to be compared with.
    pub(super) const STATED: Self = Self { sets: 16_384, steps: 1_000_000, gates: 16_000_000 };
    pub(super) const NONE: Self = Self { sets: usize::MAX, steps: usize::MAX, gates: usize::MAX };
}

/// The limit that a formula is past.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TooLarge {
    Sets,
    Steps,
    Gates,
}

impl Display for TooLarge {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Limits { sets, steps, gates } = Limits::STATED;
        match self {
            Self::Sets => write!(out, "it has more than {sets} sets of pending subformulas"),
            Self::Steps => write!(out, "its pending subformulas take over {steps} steps to list"),
            Self::Gates => write!(out, "it takes more than {gates} operations a sample"),
        }
    }
}

/// A formula, and the sample at which it is judged.
type Place = (FormulaId, u64);

pub(super) fn circuit(spec: &Spec, root: FormulaId, limits: Limits) -> Result<Circuit, TooLarge> {
    let mut builder = Builder::new();
    let mut wires = HashMap::<Place, Wire>::new();
    for place @ (id, start) in places(spec, root, limits)? {
        let operands: Vec<_> = operands(spec, place).iter().map(|place| wires[place]).collect();
        let wire = match spec[id].formula {
            _ if spec[id].reading() != Reading::Judged => latch(&mut builder, id, start),
            Formula::Not(_) => builder.not(operands[0]),
            Formula::Connective(connective, ..) => {
                connect(&mut builder, connective, operands[0], operands[1])
            }
            Formula::Step(Step::Next, _) => {
                let has_ended = builder.before(start + 1);
                builder.or(has_ended, operands[0])
            }
            Formula::Step(..) => {
                let goes_on = builder.from(start + 1);
                builder.and(goes_on, operands[0])
            }
            _ => pending::judge(spec, &mut builder, id, start, limits)?,
        };
        if builder.len() > limits.gates {
            return Err(TooLarge::Gates);
        }
        wires.insert(place, wire);
    }
    Ok(builder.finish(wires[&(root, 0)]))
}

/// Operands come first.
fn places(spec: &Spec, root: FormulaId, limits: Limits) -> Result<Vec<Place>, TooLarge> {
    let (mut places, mut waiting) = (Vec::new(), BTreeSet::from([(root, 0)]));
    while let Some(place) = waiting.pop_last() {
        waiting.extend(operands(spec, place));
        places.push(place);
        if places.len() > limits.gates {
            return Err(TooLarge::Gates);
        }
    }
    places.reverse();
    Ok(places)
}

fn operands(spec: &Spec, (id, start): Place) -> Vec<Place> {
    let start = match (spec[id].reading(), &spec[id].formula) {
        (Reading::Judged, Formula::Not(_) | Formula::Connective(..)) => start,
        (Reading::Judged, Formula::Step(..)) => start + 1,
        _ => return Vec::new(),
    };
    spec[id].formula.operands().map(|operand| (operand, start)).collect()
}

/// An ordinary formula's value at one sample, from that sample on.
fn latch(builder: &mut Builder, id: FormulaId, sample: u64) -> Wire {
    let (register, is_due, value) = (builder.register(), builder.at(sample), builder.operand(id));
    let taken = builder.and(is_due, value);
    builder.store(register, register);
    builder.store(register, taken);
    builder.stored(register)
}

fn connect(builder: &mut Builder, connective: Connective, a: Wire, b: Wire) -> Wire {
    match connective {
        Connective::And => builder.and(a, b),
        Connective::Or => builder.or(a, b),
        Connective::Implies => {
            let not_a = builder.not(a);
            builder.or(not_a, b)
        }
        Connective::Iff => {
            let forth = connect(builder, Connective::Implies, a, b);
            let back = connect(builder, Connective::Implies, b, a);
            builder.and(forth, back)
        }
        Connective::Xor => {
            let iff = connect(builder, Connective::Iff, a, b);
            builder.not(iff)
        }
    }
}

#[cfg(test)]
mod tests {
    use rhomon_compiler::spec::ParseConfig;

    use super::*;

    fn registers(text: &str, limits: Limits) -> Result<usize, TooLarge> {
        let (spec, _) = ParseConfig::new().parse(text).unwrap();
        circuit(&spec, spec.monitors[0].formula, limits).map(|circuit| circuit.registers())
    }

    #[test]
    fn common_requirements_take_a_few_registers() {
        let examples = [
            ("initially always[3000,2000000000] x > 0", 2),
            ("always (x > 0 -> eventually y > 0)", 2),
            ("always (x > 0 -> y > 0 until z > 0)", 3),
            ("eventually always x > 0", 2),
            ("always forall i in 1..200: x > i -> eventually y > i", 201),
        ];
        for (text, expected) in examples {
            assert_eq!(registers(text, Limits::STATED), Ok(expected), "{text}");
        }
    }

    #[test]
    fn each_limit_ends_the_search() {
        let text = "always eventually forall i in 1..30: eventually x > i iff always y > i";
        let none = Limits::NONE;
        assert_eq!(registers(text, Limits { sets: 100, ..none }), Err(TooLarge::Sets));
        assert_eq!(registers(text, Limits { steps: 3000, ..none }), Err(TooLarge::Steps));
        let text = "forall i in 1..30: x > i until y > i";
        assert_eq!(registers(text, Limits { gates: 100, ..none }), Err(TooLarge::Gates));
    }
}
