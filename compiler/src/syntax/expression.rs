//! Expressions, by operator precedence. What waits for an operand waits on an explicit stack.

use super::lexer::{Token, TokenKind};
use super::operators::{self, Builtin, Infix, Level, Prefix, Rolling};
use super::parser::Parser;
use super::tree::{Bound, NodeId, NodeKind, Window};
use crate::diagnostic::quoted;
use crate::spec::Step;
use crate::{Diagnostic, Span, limits};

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
}
