//! The rows of one operator of the core logic, with the choice of how to build a window.

use std::rc::Rc;

use rhomon_hdl::cells::{Extreme, Laned, Structure, Timer, Weights, Window, WindowFold};

use super::code::Codes;
use super::stream::{Label, Stream, Table};
use super::{Feed, Op, Operand};
use crate::logic::{Direction, Scale};
use crate::{Diagnostic, Fold, Options, Pass, WindowKind, limits};

/// Builds one operator's rows. Each method takes and gives streams in the core logic's terms, as
/// maxima; under `dual` the row itself is a minimum, between two negations.
pub(super) struct Operator<'a> {
    pub(super) table: &'a mut Table,
    pub(super) options: &'a Options,
    pub(super) feed: Feed,
    pub(super) dual: bool,
    pub(super) label: Label,
}

impl Operator<'_> {
    pub(super) fn never(&mut self) -> Stream {
        let codes = Codes::BOOLEAN;
        self.finish(Op::Const((-1).into()), Vec::new(), codes.scale(), codes)
    }

    pub(super) fn or(&mut self, a: &Stream, b: &Stream) -> Stream {
        let scale = a.codes.union(&b.codes).scale();
        let operands = vec![self.read(a, scale), self.read(b, scale)];
        self.finish(Op::Pick(self.extreme()), operands, scale, a.codes.max(&b.codes))
    }

    pub(super) fn and(&mut self, a: &Stream, b: &Stream) -> Stream {
        self.dual = true;
        self.or(&a.negated_if(true), &b.negated_if(true)).negated_if(true)
    }

    pub(super) fn known(&mut self, ahead: u64, operand: &Stream) -> Stream {
        let scale = operand.codes.scale();
        self.dual = operand.inverted;
        let (op, codes) =
            (Op::Known { ahead, unknown: self.extreme() }, operand.codes.or_minus_infinity());
        let operands = vec![self.read(operand, scale)];
        self.finish(op, operands, scale, codes)
    }

    pub(super) fn shift(&mut self, direction: Direction, samples: u64, operand: &Stream) -> Stream {
        let scale = operand.codes.scale();
        let has_end = direction == Direction::Past || self.feed == Feed::Stream;
        let codes = if has_end { operand.codes.or_minus_infinity() } else { operand.codes.clone() };
        let op = Op::Shift { direction, samples, outside: has_end.then(|| self.extreme()) };
        let operands = vec![self.read(operand, scale)];
        self.finish(op, operands, scale, codes)
    }

    pub(super) fn any(
        &mut self,
        direction: Direction,
        length: u64,
        operand: &Stream,
    ) -> Result<Stream, Diagnostic> {
        let scale = operand.codes.scale();
        let op =
            self.window(direction, WindowFold::Extreme(self.extreme()), scale.width, length)?;
        let operands = vec![self.read_to_end(direction, operand, scale)];
        Ok(self.finish(op, operands, scale, operand.codes.clone()))
    }

    pub(super) fn once(&mut self, operand: &Stream) -> Stream {
        let scale = operand.codes.scale();
        let operands = vec![self.read(operand, scale)];
        self.finish(Op::Scan(self.extreme()), operands, scale, operand.codes.clone())
    }

    pub(super) fn until(
        &mut self,
        length: u64,
        a: &Stream,
        b: &Stream,
    ) -> Result<Stream, Diagnostic> {
        let scale = a.codes.union(&b.codes).scale();
        let op = self.window(Direction::Future, WindowFold::Until, scale.width, length)?;
        // Past the end, a plays no part. But lanes that hold no sample may be unknown in a simulator.
        let a_read = match self.table.lanes(self.feed) {
            1 => self.read(a, scale),
            _ => self.read_to_end(Direction::Future, a, scale),
        };
        let operands = vec![a_read, self.read_to_end(Direction::Future, b, scale)];
        Ok(self.finish(op, operands, scale, b.codes.guarded_by(&a.codes)))
    }

    /// `a since[0,u] b` is the smaller of `once[0,u] b` and the unbounded `a since b`.
    pub(super) fn since(
        &mut self,
        length: Option<u64>,
        a: &Stream,
        b: &Stream,
    ) -> Result<Stream, Diagnostic> {
        let Some(window) = length else { return Ok(self.recurrence(None, a, b)) };
        let recent = self.part("once").any(Direction::Past, window, b)?;
        // A stream has the whole past anyway, and then one recurrence serves every length.
        let needed = length.filter(|_| self.feed == Feed::Replay);
        let unbounded = self.part("since").recurrence(needed, a, b);
        Ok(self.and(&recent, &unbounded))
    }

    pub(super) fn weights(&mut self, weights: &Rc<Weights>, limits: &[Stream]) -> Stream {
        let codes = limits.iter().fold(Codes::BOOLEAN, |codes, limit| codes.union(&limit.codes));
        let operands = limits.iter().map(|limit| self.read(limit, codes.scale())).collect();
        self.finish(Op::Weights(weights.clone()), operands, codes.scale(), codes)
    }

    pub(super) fn hold(&mut self, operand: &Stream) -> Stream {
        let scale = operand.codes.scale();
        self.dual = operand.inverted;
        self.label = Label::new("held", &self.table.rows.rows[operand.row].text);
        let operands = vec![self.read(operand, scale)];
        self.finish(Op::Hold, operands, scale, operand.codes.clone())
    }

    /// The maximum of one operand, or the until of two, at the real sample alone.
    pub(super) fn total(&mut self, length: u64, lead: i64, operands: &[Stream]) -> Stream {
        let (fold, scale, codes) = match operands {
            [a, b] => {
                (WindowFold::Until, a.codes.union(&b.codes).scale(), b.codes.guarded_by(&a.codes))
            }
            _ => {
                let codes = &operands[0].codes;
                (WindowFold::Extreme(self.extreme()), codes.scale(), codes.clone())
            }
        };
        let may_be_empty = lead < 0;
        let codes = if may_be_empty { codes.or_minus_infinity() } else { codes };
        let operands = operands.iter().map(|operand| self.read(operand, scale)).collect();
        self.finish(Op::Total { fold, length, lead }, operands, scale, codes)
    }

    fn recurrence(&mut self, length: Option<u64>, a: &Stream, b: &Stream) -> Stream {
        let scale = a.codes.union(&b.codes).scale();
        let operands = vec![self.read(a, scale), self.read(b, scale)];
        self.finish(Op::Since { length }, operands, scale, b.codes.guarded_by(&a.codes))
    }

    pub(super) fn window(
        &self,
        direction: Direction,
        fold: WindowFold,
        width: u32,
        length: u64,
    ) -> Result<Op, Diagnostic> {
        let asked = self.asked_kind(fold.into(), length);
        let lanes = self.table.lanes(self.feed);
        if let (None, 1, WindowFold::Extreme(extreme)) = (asked, width, fold)
            && self.options.runs(Pass::CountBooleans)
            && Laned::new(Timer { extreme, length }, lanes).is_possible()
        {
            return Ok(Op::Timer(direction, Timer { extreme, length }));
        }
        let limit = limits::TREE_SAMPLES * u64::from(lanes);
        if asked == Some(WindowKind::Tree) && length > limit {
            let cause = format!(
                "a window of {length} samples is too long for a tree, which takes at most {limit}"
            );
            return Err(Diagnostic::error(
                "tree-too-long",
                cause,
                "use `--window auto` or `--window block`",
            ));
        }
        let built_as = |structure| Window { fold, structure, width, length };
        let folded = Laned::new(built_as(Structure::Doubling), lanes).folded_length();
        let kinds =
            WindowKind::ALL.into_iter().filter(|kind| asked.is_none_or(|asked| asked == *kind));
        let possible =
            kinds.map(Structure::from).filter(|structure| folded >= structure.shortest());
        let cheapest =
            possible.map(built_as).min_by_key(|&window| Laned::new(window, lanes).cost().weight());
        Ok(Op::Window(direction, cheapest.unwrap_or_else(|| built_as(Structure::Doubling))))
    }

    pub(super) fn asked_kind(&self, fold: Fold, length: u64) -> Option<WindowKind> {
        self.options.pinned_windows.get(&(fold, length)).copied().or(self.options.window)
    }

    /// A future window runs on past the end of a trace, where its operand must count for nothing.
    fn read_to_end(&mut self, direction: Direction, stream: &Stream, scale: Scale) -> Operand {
        let operand = self.read(stream, scale);
        if direction == Direction::Past || self.feed == Feed::Replay {
            return operand;
        }
        let mask = Op::Shift { direction, samples: 0, outside: Some(self.extreme()) };
        Operand::plain(self.table.add(
            self.feed,
            mask,
            vec![operand],
            scale,
            self.label.part("to_end"),
        ))
    }

    pub(super) fn part(&mut self, hint: &str) -> Operator<'_> {
        Operator { table: self.table, label: self.label.part(hint), ..*self }
    }

    fn extreme(&self) -> Extreme {
        if self.dual { Extreme::Min } else { Extreme::Max }
    }

    pub(super) fn read(&mut self, stream: &Stream, scale: Scale) -> Operand {
        self.table.read(&stream.negated_if(self.dual), scale)
    }

    pub(super) fn finish(
        &mut self,
        op: Op,
        operands: Vec<Operand>,
        scale: Scale,
        codes: Codes,
    ) -> Stream {
        let row = self.table.add(self.feed, op, operands, scale, self.label.clone());
        Stream { row, inverted: self.dual, codes }
    }
}

impl From<WindowFold> for Fold {
    fn from(fold: WindowFold) -> Self {
        if fold == WindowFold::Until { Self::Until } else { Self::Extreme }
    }
}

impl From<WindowKind> for Structure {
    fn from(kind: WindowKind) -> Self {
        match kind {
            WindowKind::Tree => Self::Tree,
            WindowKind::Doubling => Self::Doubling,
            WindowKind::Block => Self::Block,
        }
    }
}
