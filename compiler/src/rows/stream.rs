//! Adding rows, and bringing robustness from one row's format to another's.

use std::collections::HashMap;

use super::code::Codes;
use super::{Feed, Op, Operand, Row, Rows, Wiring, Work};
use crate::logic::Scale;

/// A robustness that some row carries, or carries negated.
#[derive(Clone, Debug)]
pub(super) struct Stream {
    pub(super) row: usize,
    pub(super) inverted: bool,
    pub(super) codes: Codes,
}

impl Stream {
    pub(super) fn new(row: usize, codes: Codes) -> Self {
        Self { row, inverted: false, codes }
    }

    pub(super) fn negated_if(&self, negate: bool) -> Self {
        let codes = if negate { self.codes.negated() } else { self.codes.clone() };
        Self { row: self.row, inverted: self.inverted ^ negate, codes }
    }
}

impl Codes {
    /// The narrowest format for these codes.
    pub(super) fn scale(&self) -> Scale {
        Scale { width: self.width(), frac_bits: self.frac_bits }
    }
}

/// What a row is called and what it stands for.
#[derive(Clone, Debug)]
pub(super) struct Label {
    pub(super) hint: String,
    pub(super) text: String,
}

impl Label {
    pub(super) fn new(hint: &str, text: &str) -> Self {
        Self { hint: hint.to_owned(), text: text.to_owned() }
    }

    /// The label of a row that serves this one.
    pub(super) fn part(&self, hint: &str) -> Self {
        let whole = self.text.strip_prefix("part of ").unwrap_or(&self.text);
        Self::new(hint, &format!("part of {whole}"))
    }
}

/// The rows so far.
#[derive(Default)]
pub(super) struct Table {
    pub(super) rows: Rows,
    index: HashMap<Work, usize>,
}

impl Table {
    /// The row for this work, which is made unless it exists.
    pub(super) fn add(
        &mut self,
        feed: Feed,
        op: Op,
        operands: Vec<Operand>,
        scale: Scale,
        label: Label,
    ) -> usize {
        let work = Work { op, operands, width: scale.width, feed };
        *self.index.entry(work).or_insert_with_key(|work| {
            let Label { hint, text } = label;
            self.rows.rows.push(Row { work: work.clone(), frac_bits: scale.frac_bits, hint, text });
            self.rows.rows.len() - 1
        })
    }

    /// The stream in a format that holds all of its codes. Only moving ±∞ to the ends of a wider
    /// range takes a row; all else is wiring.
    pub(super) fn read(&mut self, stream: &Stream, scale: Scale) -> Operand {
        let Stream { row, inverted, ref codes } = *stream;
        let source = &self.rows.rows[row];
        let width = scale.width;
        if codes.is_boolean() {
            let wiring = if source.work.width == width {
                Wiring::Straight
            } else {
                Wiring::Infinite { width }
            };
            return Operand { row, inverted, wiring };
        }
        let extra_frac_bits = (scale.frac_bits - codes.frac_bits).cast_unsigned();
        if extra_frac_bits == 0 && width == source.work.width {
            return Operand { row, inverted, wiring: Wiring::Straight };
        }
        if !codes.may_be_infinite() || (extra_frac_bits == 0 && width < source.work.width) {
            return Operand { row, inverted, wiring: Wiring::Rescaled { extra_frac_bits, width } };
        }
        let (feed, label) = (source.work.feed, Label::new("wide", &source.text));
        let row =
            self.add(feed, Op::Widen { extra_frac_bits }, vec![Operand::plain(row)], scale, label);
        Operand { row, inverted, wiring: Wiring::Straight }
    }
}
