//! From text to a syntax tree. Nothing here knows what a name stands for.
//!
//! Neither the parser nor the tree recurses, so the depth of a formula costs no stack.

mod brackets;
mod completion;
pub(crate) mod dashes;
mod expression;
mod forms;
pub(crate) mod lexer;
mod mistakes;
pub(crate) mod number;
pub(crate) mod operators;
mod parser;
pub(crate) mod source;
mod statement;
mod structure;
pub(crate) mod tree;

pub(crate) use parser::parse;

/// How much of the language a text may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    /// What [`Spec::parse`](crate::spec::Spec::parse) reads.
    Basic,
    Full,
}

/// The error for a form that [`Language::Basic`] leaves out.
pub(crate) fn not_basic(what: &str) -> crate::Diagnostic {
    let message = format!("`Spec::parse` reads only the basic language, which has no {what}");
    crate::Diagnostic::error("unsupported", message, "read the specification with `ParseConfig`")
}

/// Whether a character ends a line. A carriage return and a line feed together end one line.
pub(crate) fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}
