//! The parser's place in the tokens, and what a word means there.

use std::collections::{BTreeMap, HashSet};

use super::lexer::{self, Token, TokenKind};
use super::operators::{self, Infix, Prefix};
use super::statement::DECLARING_WORDS;
use super::tree::{NodeId, Tree};
use super::{Language, dashes, not_basic};
use crate::diagnostic::Remarks;
use crate::{Diagnostic, Span, limits};

/// Adds to `tree` the statements of `text` from the byte `start` on, which is after all that it has.
pub(crate) fn parse<'a>(
    tree: Tree<'a>,
    text: &'a str,
    start: usize,
    remarks: &mut Remarks,
) -> Result<Tree<'a>, Diagnostic> {
    let tokens = lexer::tokens(text, start)?;
    dashes::warn(&tokens, remarks);
    let mut parser = Parser {
        text,
        names: abbreviations_used_as_names(&tokens),
        tokens,
        position: 0,
        tree,
        imported: HashSet::new(),
        templates: BTreeMap::new(),
        local_names: Vec::new(),
        bracket_depth: 0,
        reads_all_forms: false,
        remarks: Vec::new(),
    };
    while parser.peek(0).kind != TokenKind::End {
        parser.next_statement()?;
    }
    parser.remarks.into_iter().for_each(|remark| remarks.add(remark));
    parser.tree.tokens.append(&mut parser.tokens);
    Ok(parser.tree)
}

/// The words such as `F` and `X` that are declared or assigned, anywhere in the text.
fn abbreviations_used_as_names<'a>(tokens: &[Token<'a>]) -> HashSet<&'a str> {
    let is_name = |at: usize| {
        let follows_declaring_word = !tokens[at].starts_line
            && tokens[..at].last().is_some_and(|before| DECLARING_WORDS.contains(&before.text));
        let after = tokens[at + 1].text;
        let is_vector = tokens.get(at + 3).is_some_and(|token| token.text == "]");
        after == "=" || follows_declaring_word && after != "_" && (after != "[" || is_vector)
    };
    (0..tokens.len())
        .filter(|&at| operators::in_full(tokens[at].text).is_some() && is_name(at))
        .map(|at| tokens[at].text)
        .collect()
}

pub(super) struct Parser<'a> {
    pub(super) text: &'a str,
    tokens: Vec<Token<'a>>,
    position: usize,
    pub(super) tree: Tree<'a>,
    /// Names that would otherwise be read as something else: `F`, `inf`, `robot/speed`.
    pub(super) names: HashSet<&'a str>,
    /// The types that `import` lines name.
    pub(super) imported: HashSet<&'a str>,
    /// The statement of each template so far.
    pub(super) templates: BTreeMap<&'a str, usize>,
    /// Those of `names` that hold in this statement alone.
    pub(super) local_names: Vec<&'a str>,
    /// How many intervals and ranges are open.
    pub(super) bracket_depth: usize,
    /// Whether this is the second reading of a statement, with the forms past the basic language.
    pub(super) reads_all_forms: bool,
    pub(super) remarks: Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    /// A statement that is valid in the basic language is read so. Thus no later form can change
    /// its meaning, and `sum`, `if` and the like stay free as names.
    fn next_statement(&mut self) -> Result<(), Diagnostic> {
        let (position, remarks) = (self.position, self.remarks.len());
        let (nodes, statements) = (self.tree.nodes.len(), self.tree.statements.len());
        self.reads_all_forms = false;
        let Err(first_error) = self.statement() else { return Ok(()) };

        (self.position, self.bracket_depth, self.reads_all_forms) = (position, 0, true);
        self.remarks.truncate(remarks);
        self.tree.nodes.truncate(nodes);
        self.tree.statements.truncate(statements);
        self.statement()?;
        self.local_names.drain(..).for_each(|name| _ = self.names.remove(name));
        match self.tree.language {
            Language::Basic => Err(Diagnostic { span: first_error.span, ..not_basic("such form") }),
            Language::Full => Ok(()),
        }
    }

    pub(super) fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    /// The token `back` before the next one, or the first.
    pub(super) fn behind(&self, back: usize) -> Token<'a> {
        self.tokens[self.position.saturating_sub(back)]
    }

    pub(super) fn advance(&mut self) -> Token<'a> {
        let token = self.peek(0);
        self.skip(1);
        token
    }

    pub(super) fn skip(&mut self, count: usize) {
        self.position = (self.position + count).min(self.tokens.len() - 1);
    }

    /// Takes the next token if it is `text`.
    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.peek(0).text == text;
        self.skip(found.into());
        found
    }

    /// From `first` to the last token taken.
    pub(super) fn span_from(&self, first: Span) -> Span {
        first.to(self.behind(1).span)
    }

    pub(super) fn span_of(&self, node: NodeId) -> Span {
        self.tree.nodes[node.0].span
    }

    /// Whether the token spells an operator but was declared or assigned.
    pub(super) fn is_taken_as_name(&self, ahead: usize) -> bool {
        let word = self.peek(ahead).text;
        operators::in_full(word).is_some()
            && self.names.contains(word)
            && self.peek(ahead + 1).text != "_"
    }

    pub(super) fn prefix_at(&self, ahead: usize) -> Option<Prefix> {
        Prefix::spelled(self.peek(ahead).text).filter(|_| !self.is_taken_as_name(ahead))
    }

    /// The operator that continues an expression here, if the statement does not end instead.
    pub(super) fn infix_at(&self, ahead: usize) -> Option<Infix> {
        let token = self.peek(ahead);
        let infix = Infix::spelled(token.text).filter(|_| !self.is_taken_as_name(ahead))?;
        let continues = match token.text {
            "%" => self.reads_all_forms,
            _ if !token.starts_line => true,
            "-" => false,
            word if operators::is_unreserved_infix(word) => !self.could_be_name(ahead),
            _ => true,
        };
        continues.then_some(infix)
    }

    /// Whether a statement that starts with this word could go on as it does.
    fn could_be_name(&self, ahead: usize) -> bool {
        let next = self.peek(ahead + 1);
        if next.starts_line && self.peek(ahead).text != "in" {
            return self.names.contains(self.peek(ahead).text) || next.kind == TokenKind::End;
        }
        let is_infix = Infix::spelled(next.text).is_some()
            && !self.is_taken_as_name(ahead + 1)
            && (!operators::is_unreserved_infix(next.text) || self.peek(ahead + 2).text == "[");
        next.starts_line || is_infix || matches!(next.text, "=" | ";")
    }

    /// The word here with every `/word` that touches it, and how many tokens that is.
    pub(super) fn path(&self) -> (&'a str, usize) {
        let mut span = self.peek(0).span;
        let mut count = 1;
        loop {
            let (slash, word) = (self.peek(count), self.peek(count + 1));
            let touches = slash.text == "/" && word.span.start == span.end + 1;
            let fits = word.span.end - span.start <= limits::NAME_LENGTH;
            if !(touches && fits && word.kind == TokenKind::Word) {
                return (&self.text[span.start..span.end], count);
            }
            span = span.to(word.span);
            count += 2;
        }
    }
}
