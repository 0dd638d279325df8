//! Expressions, by operator precedence. What waits for an operand waits on an explicit stack.

use super::lexer::{Token, TokenKind};
use super::operators::{self, Builtin, Infix, Level, Prefix, Rolling};
use super::parser::Parser;
use super::tree::{Bound, NodeId, NodeKind, Window};
use crate::diagnostic::quoted;
use crate::spec::{Comparison, Step};
use crate::{Diagnostic, Severity, Span, limits};

/// Something that the operand being read will complete.
pub(super) enum Waiting<'a> {
    Prefix(Prefix, Window<'a>),
    Infix {
        left: NodeId,
        infix: Infix,
        spelling: &'a str,
        window: Window<'a>,
    },
    /// `(`, or Reelay's `{`.
    Parenthesis(Token<'a>),
    Call {
        function: Builtin,
        name: Token<'a>,
        arguments: Vec<NodeId>,
    },
    Use {
        template: usize,
        name: Token<'a>,
        arguments: Vec<NodeId>,
    },
    Rolling(Rolling, Window<'a>),
    Offset {
        ahead: bool,
        by: Bound<'a>,
        first: Span,
    },
    /// The index of this vector.
    Element(NodeId),
    /// With the condition and the first branch, as far as they have been read.
    If {
        first: Span,
        parts: Vec<NodeId>,
    },
    /// The body of the quantifier with this head.
    Quantifier(NodeId),
}

impl Waiting<'_> {
    /// What only its own closing token completes, such as a parenthesis, has no level.
    fn level(&self) -> Option<Level> {
        match self {
            Self::Prefix(prefix, _) => Some(prefix.level()),
            Self::Infix { infix, .. } => Some(infix.level()),
            Self::Offset { .. } => Some(Level::Sign),
            Self::If { parts, .. } => (parts.len() == 2).then_some(Level::Loosest),
            Self::Quantifier(_) => Some(Level::Loosest),
            _ => None,
        }
    }
}

impl<'a> Parser<'a> {
    /// An expression that, outside parentheses, has no infix operator looser than `loosest`.
    pub(super) fn expression(&mut self, loosest: Level) -> Result<NodeId, Diagnostic> {
        let mut stack = Vec::new();
        let mut operand = self.operand(&mut stack)?;
        loop {
            let infix = self.infix_at(0);
            let level = infix.map_or(Level::Loosest, Infix::level);
            self.refuse_ambiguity(&stack, infix)?;
            while let Some(waiting) = stack.pop_if(|top| top.level() >= Some(level)) {
                operand = self.complete(waiting, operand)?;
                self.refuse_ambiguity(&stack, infix)?;
            }
            operand = match infix.filter(|_| level >= loosest || !stack.is_empty()) {
                Some(infix) => self.after_infix(&mut stack, operand, infix)?,
                None => match stack.pop() {
                    Some(open) => self.after_inner(&mut stack, open, operand)?,
                    None => return Ok(operand),
                },
            };
        }
    }

    fn refuse_ambiguity(&self, stack: &[Waiting], next: Option<Infix>) -> Result<(), Diagnostic> {
        let (Some(Waiting::Infix { infix, spelling, .. }), Some(next)) = (stack.last(), next)
        else {
            return Ok(());
        };
        let token = self.peek(0);
        let (form, help) = match (*spelling, token.text) {
            _ if infix.level() == Level::Implies && next == *infix => {
                ("a -> b -> c", "write `a -> (b -> c)` or `(a -> b) -> c`")
            }
            ("\\/", "/\\") => ("a \\/ b /\\ c", "write `a \\/ (b /\\ c)` or `(a \\/ b) /\\ c`"),
            _ => return Ok(()),
        };
        let message = format!("tools disagree on how `{form}` groups, so it needs parentheses");
        Err(Diagnostic::error("ambiguous", message, help).at(token.span))
    }

    /// Takes an infix operator, and returns the operand that then stands last.
    fn after_infix(
        &mut self,
        stack: &mut Vec<Waiting<'a>>,
        left: NodeId,
        infix: Infix,
    ) -> Result<NodeId, Diagnostic> {
        let spelling = self.peek(0).text;
        let window = self.operator(matches!(infix, Infix::Temporal(_)))?;
        if infix == Infix::In {
            let range = Box::new(self.range()?);
            return self.tree.add(NodeKind::In(left, range), self.span_from(self.span_of(left)));
        }
        stack.push(Waiting::Infix { left, infix, spelling, window });
        self.operand(stack)
    }

    /// Takes the `)`, `,`, `then` or the like after `inner`, and returns the operand that then
    /// stands last.
    fn after_inner(
        &mut self,
        stack: &mut Vec<Waiting<'a>>,
        mut open: Waiting<'a>,
        mut inner: NodeId,
    ) -> Result<NodeId, Diagnostic> {
        if matches!(open, Waiting::Use { .. }) {
            inner = self.with_unit(inner)?;
        }
        // Only the comma tells `prev(0, x)` from `prev (x)`.
        if let (Waiting::Parenthesis(bracket), Some(Waiting::Prefix(prefix, window))) =
            (&open, stack.last())
            && (bracket.text, *prefix, self.peek(0).text) == ("(", Prefix::Step(Step::Prev), ",")
            && self.reads_all_forms
        {
            let name = Token { text: "prev", span: window.span, ..*bracket };
            open = Waiting::Call { function: Builtin::PrevOr, name, arguments: Vec::new() };
            stack.pop();
        }
        let (closer, opened_at) = match &mut open {
            Waiting::If { parts, .. } => {
                let word = if parts.is_empty() { "then" } else { "else" };
                if !self.eat(word) {
                    let help = "write it like `if x > 0 then x else 0`";
                    return Err(self.out_of_place(&format!("`{word}`"), help));
                }
                parts.push(inner);
                stack.push(open);
                return self.operand(stack);
            }
            Waiting::Call { name, arguments, .. } | Waiting::Use { name, arguments, .. } => {
                if self.eat(",") {
                    arguments.push(inner);
                    stack.push(open);
                    return self.operand(stack);
                }
                (")", name.span)
            }
            Waiting::Parenthesis(bracket) if bracket.text == "{" => ("}", bracket.span),
            Waiting::Parenthesis(bracket) => (")", bracket.span),
            Waiting::Rolling(_, window) => (")", window.span),
            Waiting::Element(vector) => ("]", self.span_of(*vector)),
            _ => return Err(self.expected_operator("`)`")),
        };
        if self.eat(closer) {
            self.complete(open, inner)
        } else {
            Err(self.unclosed(opened_at, closer))
        }
    }

    /// Stacks prefix operators and open parentheses up to the next name or literal.
    fn operand(&mut self, stack: &mut Vec<Waiting<'a>>) -> Result<NodeId, Diagnostic> {
        loop {
            let (token, next) = (self.peek(0), self.peek(1));
            if stack.len() > limits::NESTING {
                let limit = limits::NESTING;
                let message = format!("the nesting here is deeper than the limit of {limit}");
                let help = "give the inner parts names of their own";
                return Err(Diagnostic::error("limit", message, help).at(token.span));
            }
            let is_call =
                next.text == "(" && !(next.starts_line && self.names.contains(token.text));
            let function = (is_call.then(|| Builtin::spelled(token.text)).flatten())
                .filter(|it| it.is_basic() || self.reads_all_forms && !next.starts_line);
            let form = if self.reads_all_forms { self.open_form()? } else { None };
            if let Some(form) = form {
                stack.push(form);
            } else if let Some(prefix) = self.prefix_at(0) {
                let window = self.operator(matches!(prefix, Prefix::Temporal(_)))?;
                stack.push(Waiting::Prefix(prefix, window));
            } else if self.eat("(") {
                stack.push(Waiting::Parenthesis(token));
            } else if let Some(function) = function {
                self.skip(2);
                stack.push(Waiting::Call { function, name: token, arguments: Vec::new() });
            } else {
                let atom = self.atom()?;
                let is_name = matches!(self.tree.nodes[atom.0].kind, NodeKind::Name(_));
                if !(is_name && self.reads_all_forms && self.index_end(0).is_some()) {
                    return Ok(atom);
                }
                self.advance();
                stack.push(Waiting::Element(atom));
            }
        }
    }

    fn atom(&mut self) -> Result<NodeId, Diagnostic> {
        let token = self.peek(0);
        // After a dangling operator, the next statement's keyword must not pass for a signal.
        if token.starts_line && self.keyword().is_some() && !self.peek(1).starts_line {
            let before = self.behind(1);
            let message =
                format!("{} needs an operand before the next statement", quoted(before.text));
            let help = "complete the formula, or remove the operator";
            return Err(Diagnostic::error("syntax", message, help).at(before.span));
        }
        let is_operator = operators::is_reserved(token.text)
            || operators::in_full(token.text).is_some() && !self.is_taken_as_name(0);
        let (kind, count) = match (token.kind, operators::truth(token.text)) {
            (_, Some(truth)) => (NodeKind::Truth(truth), 1),
            (TokenKind::Number, _) => (NodeKind::Number(token.text), 1),
            (TokenKind::Word, _) if !is_operator => match self.path() {
                (path, count) if count > 1 && self.names.contains(path) => {
                    (NodeKind::Name(path), count)
                }
                _ => (NodeKind::Name(token.text), 1),
            },
            _ => return Err(self.expected_operand()),
        };
        self.skip(count);
        self.tree.add(kind, self.span_from(token.span))
    }

    /// Takes an operator, with its interval if it can have one.
    fn operator(&mut self, is_temporal: bool) -> Result<Window<'a>, Diagnostic> {
        let token = self.advance();
        if token.kind == TokenKind::Word && token.text.len() == 1 && self.peek(0).text == "-" {
            return Err(Self::letter_before_minus(token));
        }
        let has_interval = is_temporal && (self.eat("_") || self.peek(0).text == "[");
        let brackets = has_interval.then(|| self.brackets()).transpose()?.map(Box::new);
        Ok(Window { span: self.span_from(token.span), brackets })
    }

    fn complete(&mut self, waiting: Waiting<'a>, last: NodeId) -> Result<NodeId, Diagnostic> {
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
