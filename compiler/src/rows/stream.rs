//! Adding rows, and bringing robustness from one row's format to another's.

use std::collections::HashMap;

use super::code::Codes;
use super::{Feed, Op, Operand, Row, Rows, Wiring, Work};
use crate::Config;
use crate::logic::Scale;
use crate::spec::InputId;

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

    /// Whether the format holds all of its codes.
    pub(super) fn fits(&self, scale: Scale) -> bool {
        self.codes.at(scale.frac_bits).width() <= scale.width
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

impl Rows {
    fn push(&mut self, work: Work, scale: Scale, Label { hint, text }: Label) -> usize {
        self.rows.push(Row { work, frac_bits: scale.frac_bits, hint, text });
        self.rows.len() - 1
    }
}

/// The rows so far.
pub(super) struct Table {
    pub(super) rows: Rows,
    index: HashMap<Work, usize>,
    lanes: u32,
    /// In `predict` mode, only lane 0 of a step's first beat is a real sample.
    real_lanes: u32,
}

impl Table {
    pub(super) fn new(config: &Config) -> Self {
        let lanes = config.lanes;
        let real_lanes = config.options.mode.framing().result_lanes(lanes);
        Self { rows: Rows::default(), index: HashMap::new(), lanes, real_lanes }
    }

    /// How many samples of this feed come in a clock.
    pub(super) fn lanes(&self, feed: Feed) -> u32 {
        if feed == Feed::Stream { self.real_lanes } else { self.lanes }
    }

    /// The row for this work, which is made unless it exists.
    pub(super) fn add(
        &mut self,
        feed: Feed,
        op: Op,
        operands: Vec<Operand>,
        scale: Scale,
        label: Label,
    ) -> usize {
        let of_operand = |operand: &Operand| self.rows.rows[operand.row].work.result_lanes();
        let lanes = operands.first().map_or(self.lanes(feed), of_operand);
        let work = Work { op, operands, width: scale.width, feed, lanes };
        *self
            .index
            .entry(work)
            .or_insert_with_key(|work| self.rows.push(work.clone(), scale, label))
    }

    /// A new row for an input's register. Rows over one such row share nothing with rows over another.
    pub(super) fn input(
        &mut self,
        feed: Feed,
        input: InputId,
        scale: Scale,
        label: Label,
    ) -> usize {
        let (op, lanes) = (Op::Input(input), self.lanes(feed));
        let work = Work { op, operands: Vec::new(), width: scale.width, feed, lanes };
        self.rows.push(work, scale, label)
    }

    /// A row with the stream in this very format, and ±∞ where that does not hold it.
    pub(super) fn resize(&mut self, stream: &Stream, scale: Scale, text: &str) -> Stream {
        let feed = self.rows.rows[stream.row].work.feed;
        let width = stream.codes.at(scale.frac_bits).width().max(scale.width);
        let operand = self.read(stream, Scale { width, ..scale });
        let row = self.add(feed, Op::Clip, vec![operand], scale, Label::new("clip", text));
        Stream::new(row, Codes::any(scale.width, scale.frac_bits))
    }

    /// A row with the verdict alone of a robustness.
    pub(super) fn sign(&mut self, row: usize, text: &str) -> Stream {
        let (feed, scale) = (self.rows.rows[row].work.feed, Codes::BOOLEAN.scale());
        let row =
            self.add(feed, Op::Clip, vec![Operand::plain(row)], scale, Label::new("verdict", text));
        Stream::new(row, Codes::BOOLEAN)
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
