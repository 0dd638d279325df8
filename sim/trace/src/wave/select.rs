//! Finding variables by name in a waveform's hierarchy.

use std::collections::HashMap;

use rhomon_compiler::Diagnostic;

use crate::Result;
use crate::limits::VECTOR_BITS;
use crate::message::{Notes, quote};
use crate::names::suggest;

/// The most names that are kept to suggest from, and their greatest length.
const KNOWN_NAMES: usize = 10_000;
const KNOWN_BYTES: usize = 200;

/// A variable of a waveform.
#[derive(Clone, Debug)]
pub(super) struct Variable {
    /// The scopes and the name, with dots between.
    pub(super) path: String,
    /// What the file's changes call it. Aliases have the same.
    pub(super) id: Vec<u8>,
    pub(super) kind: Kind,
}

/// What a variable holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Bits, which the file does not call signed or unsigned.
    Vector(u32),
    /// Bits in two's complement.
    Integer(u32),
    Real,
    /// Text or events.
    Other,
}

/// Watches the variables go by and keeps the best for each name, however large the design.
pub(super) struct Selection {
    choices: Vec<Choice>,
    /// The indices of the choices, by the last part of their names in lower case.
    by_leaf: HashMap<String, Vec<usize>>,
    known: Vec<String>,
}

struct Choice {
    name: String,
    /// The option that names the variable, up to its value.
    option: String,
    /// The two best variables that are not aliases, with their ranks.
    best: Vec<((bool, usize), Variable)>,
}

impl Selection {
    /// Looks for each name, which the option beside it can change.
    pub(super) fn new(names: impl Iterator<Item = (String, String)>) -> Self {
        let choices: Vec<_> =
            names.map(|(name, option)| Choice { name, option, best: Vec::new() }).collect();
        let mut by_leaf: HashMap<_, Vec<_>> = HashMap::new();
        for (index, choice) in choices.iter().enumerate() {
            by_leaf.entry(leaf(&choice.name).to_lowercase()).or_default().push(index);
        }
        Self { choices, by_leaf, known: Vec::new() }
    }

    /// Considers one variable. A name matches the end of a path; the shallowest such path wins.
    pub(super) fn offer(&mut self, path: &str, id: &[u8], kind: Kind) {
        let leaf = leaf(path);
        if self.known.len() < KNOWN_NAMES && leaf.len() <= KNOWN_BYTES {
            self.known.push(leaf.to_owned());
        }
        for &index in self.by_leaf.get(&leaf.to_lowercase()).into_iter().flatten() {
            let Choice { name, best, .. } = &mut self.choices[index];
            let split = path.len().checked_sub(name.len()).and_then(|at| path.split_at_checked(at));
            if let Some((scopes, end)) = split
                && (scopes.is_empty() || scopes.ends_with('.'))
                && end.eq_ignore_ascii_case(name)
            {
                let rank = (end != name, scopes.matches('.').count());
                best.push((rank, Variable { path: path.to_owned(), id: id.to_vec(), kind }));
                best.sort_by_key(|(rank, _)| *rank);
                best.dedup_by(|later, earlier| later.1.id == earlier.1.id);
                best.truncate(2);
            }
        }
    }

    /// The variable for each name, or why one has none.
    pub(super) fn finish(self, notes: &mut Notes) -> Result<Vec<Variable>> {
        let choose = |Choice { name, option, best }| {
            let help = format!("name it with {option}top.scope.name");
            let variable = match &best[..] {
                [] => {
                    let guess = suggest(leaf(&name), self.known.iter().map(String::as_str));
                    let cause = format!("there is no variable {}", quote(&name));
                    return Err(Diagnostic::error(
                        "missing-column",
                        cause,
                        format!("{guess} Or {help}"),
                    ));
                }
                [(_, only)] => only,
                [(rank, first), (second_rank, second), ..] => {
                    let (name, one, other) =
                        (quote(&name), quote(&first.path), quote(&second.path));
                    if rank == second_rank {
                        let cause = format!("{name} could be {one} or {other}");
                        return Err(Diagnostic::error("ambiguous-column", cause, help));
                    }
                    notes.notice(
                        "column",
                        format!("{name} is read from {one}, not {other}"),
                        format!("if that is wrong, {help}"),
                    );
                    first
                }
            };
            match variable.kind {
                Kind::Real | Kind::Vector(1..=VECTOR_BITS) | Kind::Integer(1..=VECTOR_BITS) => {
                    Ok(variable.clone())
                }
                _ => {
                    let cause = format!(
                        "{} is not a real or a vector of up to {VECTOR_BITS} bits",
                        quote(&variable.path)
                    );
                    Err(Diagnostic::error(
                        "trace-value",
                        cause,
                        format!("choose another, and {help}"),
                    ))
                }
            }
        };
        self.choices.into_iter().map(choose).collect()
    }
}

fn leaf(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}
