//! Which dialect a text is in, and the signs that it was read in another.

use super::Dialect;
use crate::diagnostic::Remarks;
use crate::spec::Step;
use crate::syntax::operators::Prefix;
use crate::syntax::tree::{NodeKind, Tree};
use crate::syntax::{self, Language, is_line_end};
use crate::{Diagnostic, Severity};

/// Words of FRET's formulas that rhomon's language does not have.
const FRET_WORDS: &str =
    "Z V LAST FTP absReal absInt minReal minInt maxReal maxInt preBool preInt preReal";

/// The dialect of a text where no option and no extension names one.
pub(crate) fn by_default(text: &str) -> Dialect {
    if without_comments(text).contains(":=") { Dialect::Breach } else { Dialect::Rhomon }
}

/// The text without what rhomon's language and Breach's take for comments.
fn without_comments(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some(first) = text.chars().next() {
        let comment = match text.as_bytes() {
            [b'#', ..] | [b'/', b'/', ..] => Some(text.find(is_line_end)),
            [b'/', b'*', ..] => Some(text[2..].find("*/").map(|length| length + 4)),
            _ => None,
        };
        kept.push(if comment.is_some() { ' ' } else { first });
        text = &text[comment.map_or(first.len_utf8(), |length| length.unwrap_or(text.len()))..];
    }
    kept
}

/// The dialect that a text has the marks of.
fn likely(text: &str, read_as: Dialect) -> Option<Dialect> {
    let code = without_comments(text);
    let words = || code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let has = |marks: &str| words().any(|word| marks.split(' ').any(|mark| mark == word));
    let is_rhomon =
        || syntax::parse(Tree::new(Language::Full), text, 0, &mut Remarks::default()).is_ok();
    // FRET writes a bare formula, and compares with `=`.
    let assigns = || {
        code.split_once('=')
            .is_some_and(|(name, _)| name.split_whitespace().count() == 1 && !name.contains('('))
    };
    let is_fret = || {
        !has("input output monitor period const param")
            && !assigns()
            && (has(FRET_WORDS) || has("G F X H O Y U S") && code.contains(" = "))
    };
    if has("FTSPEC PTSPEC") {
        Some(Dialect::C2po)
    } else if has("LTLSPEC MODULE") || is_fret() {
        Some(Dialect::Smv)
    } else if code.contains(":=") || code.contains("[t]") && has("alw ev alw_ ev_") {
        Some(Dialect::Breach)
    } else {
        (read_as != Dialect::Rhomon && is_rhomon()).then_some(Dialect::Rhomon)
    }
}

/// Adds to an error in `text` that the cause may be the dialect.
pub(crate) fn explain(mut error: Diagnostic, text: &str, read_as: Dialect) -> Diagnostic {
    if error.span.is_some_and(|span| span.start > text.len()) {
        return error;
    }
    let is_misread = matches!(error.code, "syntax" | "unknown-function" | "unknown-type");
    let name = read_as.name();
    match likely(text, read_as) {
        // Simple formulas are valid in several dialects.
        Some(Dialect::Rhomon) if !is_misread && error.code != "type" => {}
        Some(other) if other != read_as => {
            let other = other.name();
            error.help = format!(
                "this was read as `{name}`, but looks like `{other}`: pass `--dialect {other}`. \
                 Otherwise, {}",
                error.help
            );
        }
        None if is_misread && read_as != Dialect::Rhomon => {
            error.help += &format!("; this was read as `{name}`, and `--dialect` changes that");
        }
        _ => {}
    }
    error
}

/// Warns where a text that is valid in rhomon's language may be another tool's.
pub(crate) fn warn_of_others(tree: &Tree, remarks: &mut Remarks) {
    warn_of_weak_previous(tree, remarks);
    for node in &tree.nodes {
        let (word, dialect) = match node.kind {
            NodeKind::Name(word @ ("FTSPEC" | "PTSPEC")) => (word, Dialect::C2po.name()),
            NodeKind::Name(word @ "LTLSPEC") => (word, Dialect::Smv.name()),
            _ => continue,
        };
        let message = format!("`{word}` is read as a signal, but starts a section in `{dialect}`");
        let help = format!("pass `--dialect {dialect}`, or `--dialect rhomon` for the signal");
        remarks.add(Diagnostic::new(Severity::Warning, "dialect", message, help).at(node.span));
    }
}

/// Warns of the first `Y`, which is weak here as in RTAMT, but strong in FRET and NuSMV.
fn warn_of_weak_previous(tree: &Tree, remarks: &mut Remarks) {
    let operators = tree.nodes.iter().filter_map(|node| match &node.kind {
        NodeKind::Prefix(Prefix::Step(Step::Prev), window, _) => Some(window.span),
        _ => None,
    });
    if let Some(span) = operators.filter(|&span| tree.text(span) == "Y").min_by_key(|it| it.start) {
        let message = "`Y` is true at the first sample, as in RTAMT; in FRET and NuSMV it is false";
        let help = "for their formulas, pass `--dialect smv`; otherwise write `prev` or `s_prev`, \
                    or pass `--dialect rhomon`";
        remarks.add(Diagnostic::new(Severity::Warning, "weak-previous", message, help).at(span));
    }
}
