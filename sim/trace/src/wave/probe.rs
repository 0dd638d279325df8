//! From the values of a variable's wires to its port.

use rhomon_compiler::spec::InputKind;

use super::Value;
use super::variable::{Kind, Variable, Wire};
use crate::message::Notes;
use crate::number::Number;
use crate::port::Port;

/// A selected variable.
pub(super) struct Probe {
    pub(super) path: String,
    kind: Kind,
    /// The index and the kind of each wire, the highest bits first.
    wires: Vec<(usize, Kind)>,
}

impl Probe {
    /// `all` is what [`wires`](super::variable::wires) gives.
    pub(super) fn new(variable: &Variable, all: &[&Wire]) -> Self {
        let place = |wire: &Wire| (all.partition_point(|other| other.id < wire.id), wire.kind);
        let wires = variable.wires().map(place).collect();
        Self { path: variable.path.clone(), kind: variable.kind(), wires }
    }

    /// The variable's value, from those of all wires.
    pub(super) fn value(&self, values: &[Value]) -> Value {
        if let [(wire, _)] = self.wires[..] {
            return values[wire];
        }
        let append = |high: u128, &(wire, kind): &(usize, Kind)| match (values[wire], kind) {
            (Value::Bits(low), Kind::Vector(width)) => Some(high << width | low),
            _ => None,
        };
        self.wires.iter().try_fold(0, append).map_or(Value::Unknown, Value::Bits)
    }

    /// Whether any of its wires is one of these.
    pub(super) fn has_wire(&self, is_one: impl Fn(usize) -> bool) -> bool {
        self.wires.iter().any(|&(wire, _)| is_one(wire))
    }

    /// The number that [`Self::drive`] would give the port, which stays as it is.
    pub(super) fn number(&self, values: &[Value], port: &Port) -> Option<f64> {
        let mut copy = Port::new(port.index, &port.input, None, None);
        self.drive(values, &mut copy, &mut Notes::default());
        copy.level.map(|level| level.value)
    }

    /// Gives the port the variable's value, if it has one.
    pub(super) fn drive(&self, values: &[Value], port: &mut Port, notes: &mut Notes) {
        match (self.value(values), self.kind) {
            (Value::Real(real), _) => port.set(Number::exactly(real), notes),
            (Value::Bits(bits), Kind::Integer(width @ 2..))
                if port.input.kind != InputKind::Bool =>
            {
                port.set_signed(bits, width, notes)
            }
            (Value::Bits(bits), Kind::Vector(width) | Kind::Integer(width)) => {
                port.set_bits(bits, Some(width), notes)
            }
            _ => return,
        };
    }
}
