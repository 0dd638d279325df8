//! The node for an operator, once its last operand has been read.

use super::expression::Waiting;
use super::operators::{Builtin, Infix, Prefix};
use super::parser::Parser;
use super::tree::{NodeId, NodeKind};
use crate::spec::{Comparison, Step};
use crate::{Diagnostic, Severity, Span};

impl<'a> Parser<'a> {
    pub(super) fn complete(
        &mut self,
        waiting: Waiting<'a>,
        last: NodeId,
    ) -> Result<NodeId, Diagnostic> {
        let end = self.span_of(last);
        let (kind, span) = match waiting {
            Waiting::Parenthesis(open) => (NodeKind::Parentheses(last), self.span_from(open.span)),
            Waiting::Call { function, name, mut arguments } => {
                arguments.push(last);
                let span = self.span_from(name.span);
                let (counts, example) = function.usage();
                if !counts.contains(&arguments.len()) {
                    let fewest = ["one", "two", "three"][counts.start() - 1];
                    let more = if counts.start() < counts.end() { " or more" } else { "" };
                    let plural = if *counts.end() > 1 { "s" } else { "" };
                    let message = format!("`{}` takes {fewest}{more} argument{plural}", name.text);
                    let help = format!("write it like `{example}`");
                    return Err(Diagnostic::error("arguments", message, help).at(span));
                }
                (NodeKind::Call(function, arguments), span)
            }
            Waiting::Use { template, name, mut arguments } => {
                arguments.push(last);
                let span = self.span_from(name.span);
                self.check_use(template, arguments.len(), span)?;
                (NodeKind::Use(template, arguments), span)
            }
            Waiting::Rolling(rolling, window) => {
                let span = self.span_from(window.span);
                (NodeKind::Rolling(rolling, window, last), span)
            }
            Waiting::Offset { ahead, by, first } => {
                (NodeKind::Offset { ahead, by, operand: last }, first.to(end))
            }
            Waiting::Element(vector) => {
                (NodeKind::Element(vector, last), self.span_from(self.span_of(vector)))
            }
            Waiting::If { first, mut parts } => {
                parts.push(last);
                (NodeKind::Call(Builtin::If, parts), first.to(end))
            }
            Waiting::Quantifier(head) => {
                let this = NodeId(self.tree.nodes.len());
                if let NodeKind::Each { end, .. } = &mut self.tree.nodes[head.0].kind {
                    *end = this;
                }
                (NodeKind::Quantified(last), self.span_of(head).to(end))
            }
            Waiting::Prefix(prefix, window) => {
                self.notice_call_like_step(prefix, window.span, last);
                let span = window.span.to(end);
                (NodeKind::Prefix(prefix, window, last), span)
            }
            Waiting::Infix { left, infix, window, .. } => {
                let kind = match infix {
                    Infix::Arithmetic(operator) => NodeKind::Arithmetic(operator, left, last),
                    Infix::Connective(operator) => NodeKind::Connective(operator, left, last),
                    Infix::Temporal(operator) => NodeKind::Temporal(operator, window, left, last),
                    Infix::Compare(operator) => {
                        self.comparison(left, operator, last, window.span)?
                    }
                    Infix::In => unreachable!("`in` takes its brackets at once"),
                };
                (kind, self.span_of(left).to(end))
            }
        };
        self.tree.add(kind, span)
    }

    /// `next(x) - x > 1` looks like arithmetic, but a plain `next` applies to formulas.
    fn notice_call_like_step(&mut self, prefix: Prefix, operator: Span, operand: NodeId) {
        let operand = &self.tree.nodes[operand.0];
        if matches!(prefix, Prefix::Step(step) if step != Step::Prev)
            && matches!(operand.kind, NodeKind::Compare { .. })
            && self.text[operator.end..].starts_with('(')
        {
            let word = &self.text[operator.start..operator.end];
            let message = format!("`{word}` applies to the whole comparison after it");
            let help = "to shift a number, write `prev x` or `next[1 sample] x`";
            let notice = Diagnostic::new(Severity::Notice, "step-scope", message, help);
            self.remarks.push(notice.at(operator.to(operand.span)));
        }
    }

    fn comparison(
        &self,
        left: NodeId,
        comparison: Comparison,
        right: NodeId,
        operator: Span,
    ) -> Result<NodeKind<'a>, Diagnostic> {
        let NodeKind::Compare { comparison: earlier, right: middle, .. } =
            self.tree.nodes[left.0].kind
        else {
            return Ok(NodeKind::Compare { left, comparison, right, chained_to: None });
        };
        if earlier.is_less().is_none() || earlier.is_less() != comparison.is_less() {
            let message = "a chain of comparisons must run one way, like `a <= x < b`";
            let help = "join the comparisons with `and`";
            return Err(Diagnostic::error("syntax", message, help).at(operator));
        }
        Ok(NodeKind::Compare { left: middle, comparison, right, chained_to: Some(left) })
    }
}
