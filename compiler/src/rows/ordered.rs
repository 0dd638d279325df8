//! The rows of the window that finds one operand followed by another.

use std::collections::HashMap;

use rhomon_hdl::cells::{Ordered, OrderedKind};

use super::Op;
use super::code::Codes;
use super::stream::Stream;
use super::temporal::Operator;
use crate::logic::Direction;
use crate::{Fold, Pass, WindowKind};

/// What is wanted of the latest samples.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Best {
    A,
    B,
    Pair,
}

impl Operator<'_> {
    pub(super) fn ordered(&mut self, length: u64, a: &Stream, b: &Stream) -> Stream {
        let asked = self.asked_kind(Fold::Extreme, length);
        let scale = a.codes.union(&b.codes).scale();
        let scales =
            [a, b].map(|it| if it.codes.is_boolean() { Codes::BOOLEAN.scale() } else { scale });
        let widths = scales.map(|scale| scale.width);
        let counts = scale.width == 1 && self.options.runs(Pass::CountBooleans);
        let kinds: &[OrderedKind] = match asked {
            _ if self.table.lanes(self.feed) > 1 => &[],
            None if counts => &[OrderedKind::Timer],
            None => &[OrderedKind::Chain, OrderedKind::Block],
            Some(WindowKind::Block) => &[OrderedKind::Block],
            Some(WindowKind::Tree | WindowKind::Doubling) => &[],
        };
        let possible = kinds.iter().filter(|&&kind| kind != OrderedKind::Block || length >= 4);
        let cells = possible.map(|&built_as| Ordered { built_as, widths, length });
        let cell = cells.min_by_key(|cell| cell.cost().logic);
        let Some(cell) = cell else {
            return self.halves(Best::Pair, length, [a, b], &mut HashMap::new());
        };
        let operands = vec![self.read(a, scales[0]), self.read(b, scales[1])];
        self.finish(Op::Ordered(cell), operands, scale, a.codes.min(&b.codes))
    }

    /// Joins a newer part, whose length is a power of two, to the older rest.
    fn halves(
        &mut self,
        best: Best,
        length: u64,
        [a, b]: [&Stream; 2],
        built: &mut HashMap<(Best, u64), Stream>,
    ) -> Stream {
        if let Some(stream) = built.get(&(best, length)) {
            return stream.clone();
        }
        let stream = match (best, length) {
            (Best::A, 1) => a.clone(),
            (Best::B, 1) => b.clone(),
            (Best::Pair, 1) => self.part("and").and(a, b),
            _ => {
                let newer = length.next_power_of_two() / 2;
                let mut part = |best, length| self.halves(best, length, [a, b], built);
                let (new, old) = (part(best, newer), part(best, length - newer));
                let across = (best == Best::Pair)
                    .then(|| (part(Best::A, length - newer), part(Best::B, newer)));
                let old = self.part("prev").shift(Direction::Past, newer, &old);
                let within = self.part("or").or(&new, &old);
                match across {
                    Some((old_a, new_b)) => {
                        let old_a = self.part("prev").shift(Direction::Past, newer, &old_a);
                        let across = self.part("and").and(&old_a, &new_b);
                        self.part("or").or(&within, &across)
                    }
                    None => within,
                }
            }
        };
        built.insert((best, length), stream.clone());
        stream
    }
}
