//! The rows of the numbers that have memory: offsets, and windows of numbers.

use super::stream::Label;
use super::temporal::Operator;
use super::{Op, Operand, Wiring};
use crate::Diagnostic;
use crate::fixed::{self, Format};
use crate::logic::{Direction, Scale};
use rhomon_hdl::cells::{Extreme, WindowFold};

/// A row that carries a number.
#[derive(Clone, Copy)]
pub(super) struct Number {
    pub(super) row: usize,
    pub(super) format: Format,
}

impl Operator<'_> {
    /// The row of an operator with memory, in `format`.
    pub(super) fn remember(
        &mut self,
        operator: &fixed::Operator,
        operands: &[Number],
        format: Format,
    ) -> Result<usize, Diagnostic> {
        let a = operands[0];
        let result = match *operator {
            fixed::Operator::Offset(samples @ 1..) => self.later(a, samples.unsigned_abs()),
            fixed::Operator::Offset(samples) => self.earlier_or_first(a, samples.unsigned_abs()),
            fixed::Operator::Sum { skipped, length } => {
                let added = self.earlier_or_zero(a, skipped);
                let removed = self.earlier_or_zero(a, skipped + length);
                self.number(Op::Sum, "sum", &[added, removed], format)
            }
            // At sample 0 the window is filled with that sample, and after it the copies leave.
            fixed::Operator::PaddedSum(length) => {
                let (oldest, zero) = (self.earlier_or_first(a, length), self.zero(a.format));
                let added = self.switch_at(1, a, operands[1]);
                let removed = self.switch_at(1, oldest, zero);
                self.number(Op::Sum, "sum", &[added, removed], format)
            }
            fixed::Operator::Max(length) => {
                let width = a.format.width + u32::from(!a.format.signed);
                let fold = WindowFold::Extreme(Extreme::Max);
                let window = self.window(Direction::Past, fold, width, length)?;
                self.number(window, "max", &[a], Format { width, signed: true, ..a.format })
            }
            fixed::Operator::Table(_)
            | fixed::Operator::LowBits(_)
            | fixed::Operator::Verdict(_) => {
                unreachable!("it is arithmetic")
            }
        };
        if result.format.width == format.width {
            return Ok(result.row);
        }
        let wire = Op::Shift { direction: Direction::Past, samples: 0, outside: None };
        Ok(self.number(wire, "value", &[result], format).row)
    }

    /// Past the end of a trace, its last value. A replay has no end.
    fn later(&mut self, a: Number, samples: u64) -> Number {
        let has_end = self.feed == super::Feed::Stream;
        let held = if has_end {
            self.number(Op::Held(Direction::Future), "to_end", &[a], a.format)
        } else {
            a
        };
        let shift = Op::Shift { direction: Direction::Future, samples, outside: None };
        self.number(shift, "next", &[held], a.format)
    }

    fn earlier_or_first(&mut self, a: Number, samples: u64) -> Number {
        let first = self.number(Op::Held(Direction::Past), "first", &[a], a.format);
        self.earlier(a, samples, first)
    }

    fn earlier_or_zero(&mut self, a: Number, samples: u64) -> Number {
        if samples == 0 {
            return a;
        }
        let zero = self.zero(a.format);
        self.earlier(a, samples, zero)
    }

    fn earlier(&mut self, a: Number, samples: u64, before_trace: Number) -> Number {
        let shift = Op::Shift { direction: Direction::Past, samples, outside: None };
        let earlier = self.number(shift, "prev", &[a], a.format);
        self.switch_at(samples, earlier, before_trace)
    }

    /// `then` from this sample of the trace on, and `before` until then.
    fn switch_at(&mut self, sample: u64, then: Number, before: Number) -> Number {
        let widest = if before.format.width > then.format.width { before } else { then };
        self.number(Op::SwitchAt(sample), "start", &[then, before], widest.format)
    }

    fn zero(&mut self, format: Format) -> Number {
        self.number(Op::Const(0.into()), "zero", &[], format)
    }

    /// A row whose operands are all extended or cut to its own width.
    fn number(&mut self, op: Op, hint: &str, operands: &[Number], format: Format) -> Number {
        let width = format.width;
        let operand = |&Number { row, format }: &Number| Operand {
            wiring: match format.width == width {
                true => Wiring::Straight,
                false => Wiring::Resized { width, signed: format.signed },
            },
            ..Operand::plain(row)
        };
        let operands = operands.iter().map(operand).collect();
        let label = if matches!(op, Op::Sum) {
            Label::new(hint, &self.label.text)
        } else {
            self.label.part(hint)
        };
        let scale = Scale { width, frac_bits: format.frac_bits };
        Number { row: self.table.add(self.feed, op, operands, scale, label), format }
    }
}
