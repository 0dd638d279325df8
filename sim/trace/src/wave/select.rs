//! Finding variables by name in a waveform's hierarchy.

use std::collections::HashMap;

use rhomon_compiler::Diagnostic;

use super::variable::{Kind, Part, Variable};
use crate::Result;
use crate::message::{Notes, quote};
use crate::names::suggest;

/// The most names that are kept to suggest from, and their greatest length.
const KNOWN_NAMES: usize = 10_000;
const KNOWN_BYTES: usize = 200;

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
    /// The two best variables that are not aliases, and then the latest, which may lack parts yet.
    best: Vec<(Rank, Variable)>,
}

/// The least is the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_bit_by_bit: bool,
    has_other_case: bool,
    depth: usize,
}

impl Choice {
    fn consider(&mut self, rank: Rank, path: &str, part: &Part) {
        if !self.best.iter_mut().rev().any(|(_, variable)| variable.join(path, part)) {
            self.keep_best();
            self.best.push((rank, Variable::new(path, part.clone())));
        }
    }

    fn keep_best(&mut self) {
        self.best.sort_by_key(|(rank, _)| *rank);
        self.best.dedup_by(|(rank, later), (best, earlier)| {
            later.is_alias_of(earlier) || later.path == earlier.path && rank != best
        });
        self.best.truncate(2);
    }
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

    /// Considers one declaration, whose path may end in `[7:0]` or `[3]`.
    pub(super) fn offer(&mut self, path: &str, id: &[u8], kind: Kind) {
        let indexed = path.strip_suffix(']').and_then(|path| path.rsplit_once('['));
        let part = Part::new(id, kind, indexed.map(|(_, index)| index));
        match indexed {
            Some((vector, range)) if range.contains(':') => self.offer_part(vector, &part, false),
            _ => {
                self.offer_part(path, &Part::new(id, kind, None), false);
                if let Some((vector, _)) = indexed.filter(|_| part.bits.is_some()) {
                    self.offer_part(vector, &part, true);
                }
            }
        }
    }

    /// A name matches the end of a path; the shallowest such path wins.
    fn offer_part(&mut self, path: &str, part: &Part, is_bit_by_bit: bool) {
        let leaf = leaf(path);
        if self.known.len() < KNOWN_NAMES && leaf.len() <= KNOWN_BYTES {
            self.known.push(leaf.to_owned());
        }
        for &index in self.by_leaf.get(&leaf.to_lowercase()).into_iter().flatten() {
            let choice = &mut self.choices[index];
            let name = &choice.name;
            let split = path.len().checked_sub(name.len()).and_then(|at| path.split_at_checked(at));
            if let Some((scopes, end)) = split
                && (scopes.is_empty() || scopes.ends_with('.'))
                && end.eq_ignore_ascii_case(name)
            {
                let (has_other_case, depth) = (end != name, scopes.matches('.').count());
                choice.consider(Rank { is_bit_by_bit, has_other_case, depth }, path, part);
            }
        }
    }

    /// The variable for each name, or why one has none.
    pub(super) fn finish(self, notes: &mut Notes) -> Result<Vec<Variable>> {
        let choose = |mut choice: Choice| {
            choice.keep_best();
            let Choice { name, option, best } = choice;
            let help = format!("name it with {option}top.scope.name");
            let (rank, variable) = match &best[..] {
                [] => {
                    let guess = suggest(leaf(&name), self.known.iter().map(String::as_str));
                    let cause = format!("there is no variable {}", quote(&name));
                    return Err(Diagnostic::error(
                        "missing-column",
                        cause,
                        format!("{guess} Or {help}"),
                    ));
                }
                [(rank, only)] => (rank, only),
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
                    (rank, first)
                }
            };
            variable.check(&help)?;
            if let Some(bit) = variable.lowest_bit_of_fragment(rank.is_bit_by_bit) {
                let path = quote(&variable.path);
                let cause = match variable.joined_bits() {
                    Some(_) => format!("{path} is dumped in parts, and lacks the bits below {bit}"),
                    None => format!("only bit {bit} of {path} is dumped"),
                };
                let help = format!("dump every bit, or read one bit with {option}'{name}[{bit}]'");
                return Err(Diagnostic::error("trace-value", cause, help));
            }
            if let Some((high, low)) = variable.joined_bits() {
                let path = quote(&variable.path);
                let cause = format!("{path} is put together from its bits, {high} down to {low}");
                if low == 0 {
                    notes.notice("bus", cause, format!("bit {high} is the most significant"));
                } else {
                    let help = format!("bit {low} is worth 1; if there are lower bits, dump them");
                    notes.warn("bus", cause, help);
                }
            }
            Ok(variable.clone())
        };
        self.choices.into_iter().map(choose).collect()
    }
}

fn leaf(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}
