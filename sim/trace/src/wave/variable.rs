//! A variable of a waveform, which a file may dump whole, in slices or bit by bit.

use rhomon_compiler::Diagnostic;

use crate::Result;
use crate::limits::VECTOR_BITS;
use crate::message::quote;

/// What a wire or a variable holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Bits, which the file does not call signed or unsigned.
    Vector(u32),
    /// Bits in two's complement.
    Integer(u32),
    Real,
    /// Text or events.
    Other,
}

/// What one declaration in a file stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Wire {
    /// What the file's changes call it. Aliases have the same.
    pub(super) id: Vec<u8>,
    pub(super) kind: Kind,
}

/// A wire's place in a variable.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub(super) wire: Wire,
    /// The indices of its highest and its lowest bit, if the file gives them.
    pub(super) bits: Option<(i64, i64)>,
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    /// The scopes and the name, with dots between.
    pub(super) path: String,
    /// At least one, the highest bits first.
    parts: Vec<Part>,
}

impl Part {
    /// A declaration with the `index` that follows its name: `7:4`, or `3` for one bit.
    pub(super) fn new(id: &[u8], kind: Kind, index: Option<&str>) -> Self {
        let bits = index.and_then(|index| {
            let (high, low) = index.split_once(':').unwrap_or((index, index));
            let [high, low] = [high, low].map(|end| end.parse::<i32>().ok().map(i64::from));
            let (high, low) = (high?, low?);
            (kind == Kind::Vector((high - low + 1).try_into().ok()?)).then_some((high, low))
        });
        Self { wire: Wire { id: id.to_vec(), kind }, bits }
    }
}

impl Variable {
    pub(super) fn new(path: &str, part: Part) -> Self {
        Self { path: path.to_owned(), parts: vec![part] }
    }

    /// Takes a further slice of this variable, and says whether the part is one.
    pub(super) fn join(&mut self, path: &str, part: &Part) -> bool {
        let Some((high, low)) = part.bits.filter(|_| path == self.path) else { return false };
        let is_apart = |own: &Part| own.bits.is_some_and(|bits| bits.0 < low || high < bits.1);
        if !self.parts.iter().all(is_apart) {
            return self.parts.iter().any(|own| own.bits == part.bits && own.wire == part.wire);
        }
        // One part past the limit is enough for the error.
        if self.parts.len() <= VECTOR_BITS as usize {
            let place = self.parts.partition_point(|own| own.bits > part.bits);
            self.parts.insert(place, part.clone());
        }
        true
    }

    /// The wires, the highest bits first.
    pub(super) fn wires(&self) -> impl Iterator<Item = &Wire> {
        self.parts.iter().map(|part| &part.wire)
    }

    pub(super) fn is_alias_of(&self, other: &Self) -> bool {
        self.wires().map(|wire| &wire.id).eq(other.wires().map(|wire| &wire.id))
    }

    /// The indices of the highest and the lowest bit, if it is put together from several wires.
    pub(super) fn joined_bits(&self) -> Option<(i64, i64)> {
        let [first, .., last] = &self.parts[..] else { return None };
        Some((first.bits?.0, last.bits?.1))
    }

    /// The lowest bit, if the parts are no whole bus: one bit alone, or none of them 0 or 1.
    pub(super) fn lowest_bit_of_fragment(&self, is_bit_by_bit: bool) -> Option<i64> {
        match self.joined_bits() {
            Some((_, low)) => (low > 1).then_some(low),
            None => self.parts[0].bits.filter(|_| is_bit_by_bit).map(|(_, low)| low),
        }
    }

    pub(super) fn kind(&self) -> Kind {
        self.joined_bits().map_or(self.parts[0].wire.kind, |(high, low)| {
            Kind::Vector((high - low + 1).try_into().unwrap_or(u32::MAX))
        })
    }

    /// Refuses a variable that is no number.
    pub(super) fn check(&self, help: &str) -> Result<()> {
        let missing_bit = |pair: &[Part]| {
            let (below, next) = (pair[0].bits?.1 - 1, pair[1].bits?.0);
            (below != next).then_some(below)
        };
        let path = quote(&self.path);
        let (cause, help) = match self.kind() {
            Kind::Real | Kind::Vector(1..=VECTOR_BITS) | Kind::Integer(1..=VECTOR_BITS) => {
                let Some(bit) = self.parts.windows(2).find_map(missing_bit) else { return Ok(()) };
                (format!("{path} is dumped in parts, and lacks bit {bit}"), "dump every bit".into())
            }
            _ => (
                format!("{path} is not a real or a vector of up to {VECTOR_BITS} bits"),
                format!("choose another, and {help}"),
            ),
        };
        Err(Diagnostic::error("trace-value", cause, help))
    }
}

/// The wires that these variables need, each once. Events name a wire by its index here.
pub(super) fn wires(variables: &[Variable]) -> Vec<&Wire> {
    let mut wires: Vec<_> = variables.iter().flat_map(Variable::wires).collect();
    wires.sort_by_key(|wire| &wire.id);
    wires.dedup_by_key(|wire| &wire.id);
    wires
}
