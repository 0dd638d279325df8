//! Terms as SMT-LIB text, and Z3's answer to it.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use num_bigint::BigInt;
use rhomon_sim::Error;
use rhomon_sim::tool::{Ending, Scratch, Z3};

use super::Stop;
use super::term::{INDEX, Node, Op, Term, greatest};

/// How words are put to the solver. Where one cannot say something, it leaves a value free. That
/// may lose a proof, but never makes a wrong one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Theory {
    /// Bit by bit, which suits arithmetic. It does not know that equal samples have equal values.
    Bits,
    /// As integers, so that the width of a comparison costs nothing. It has no product of two
    /// variables, and no logic on the bits of a word.
    Numbers,
}

/// Runs Z3.
pub(super) struct Solver {
    folder: Scratch,
    deadline: Instant,
    /// The most time for one question.
    patience: Duration,
}

impl Solver {
    pub(super) fn new(deadline: Instant, patience: Duration) -> rhomon_sim::Result<Self> {
        Ok(Self { folder: Scratch::new()?, deadline, patience })
    }

    /// Whether the claim follows from the facts.
    pub(super) fn follows(
        &self,
        theory: Theory,
        facts: &[Term<'_>],
        claim: Term<'_>,
    ) -> Result<bool, Stop> {
        if claim.known() == Some(true) {
            return Ok(true);
        }
        let asserted: Vec<usize> = facts.iter().chain(&[!claim]).map(|term| term.id).collect();
        let nodes = claim.terms.nodes.borrow();
        self.folder.write("question.smt2", Printer { nodes: &nodes, theory }.script(&asserted))?;
        let time = self.deadline.saturating_duration_since(Instant::now()).min(self.patience);
        let mut job = Z3.job()?;
        let outcome =
            job.dir(self.folder.path()).arg("question.smt2").timeout(time).watch(|_| ())?;
        if matches!(outcome.ending, Ending::TimedOut(_)) {
            return Err(Stop::TimedOut);
        }
        // Z3 goes on after an error in the text, so nothing else may be in its answer.
        match outcome.into_log()?.trim() {
            "unsat" => Ok(true),
            "sat" | "unknown" => Ok(false),
            answer => Err(Stop::Error(Error::tool(
                format!("cannot understand Z3's answer: {answer}"),
                "`rhomon doctor` shows its version; 4.8.12 and later work",
            ))),
        }
    }
}

/// Prints a word of one bit as a `Bool`, in either theory.
struct Printer<'a> {
    nodes: &'a [Node],
    theory: Theory,
}

impl Printer<'_> {
    /// Terms are named with `let`, since a long chain of `define-fun` takes Z3 very long to read.
    fn script(&self, asserted: &[usize]) -> String {
        let (mut text, mut lets) = (String::new(), Vec::new());
        let mut assertions: Vec<String> = asserted.iter().map(|&id| own(id)).collect();
        let mut functions = BTreeSet::new();
        for id in self.needed(asserted) {
            let Node { op, operands, width } = &self.nodes[id];
            let sort = self.sort(*width);
            let value = match op {
                _ if self.is_free(id) => None,
                Op::Unknown(name) => {
                    let name = format!("{name}_{width}");
                    if functions.insert(name.clone()) {
                        let sorts = self.list(operands, |id| self.sort(self.nodes[id].width));
                        text += &format!("(declare-fun {name} ({sorts}) {sort})\n");
                    }
                    Some(format!("({name} {})", self.list(operands, own)))
                }
                _ => self.value(id),
            };
            let is_unknown = value.is_none() || matches!(op, Op::Unknown(_));
            match value {
                Some(value) => lets.push(format!("(let ((t{id} {value}))\n")),
                None => text += &format!("(declare-const t{id} {sort})\n"),
            }
            if is_unknown && self.theory == Theory::Numbers && *width > 1 {
                assertions.push(fits(&own(id), *width));
            }
        }
        let (all, ends) = (assertions.join(" "), ")".repeat(lets.len()));
        format!("{text}(assert {}(and true {all}){ends})\n(check-sat)\n", lets.concat())
    }

    /// The terms that the assertions are made of, operands first.
    fn needed(&self, asserted: &[usize]) -> BTreeSet<usize> {
        let (mut needed, mut pending) = (BTreeSet::new(), asserted.to_vec());
        while let Some(id) = pending.pop() {
            if needed.insert(id) && !self.is_free(id) {
                pending.extend(&self.nodes[id].operands);
            }
        }
        needed
    }

    fn is_free(&self, id: usize) -> bool {
        let Node { op, operands, .. } = &self.nodes[id];
        let is_lost = |id: &usize| self.theory == Theory::Bits && self.nodes[*id].width == INDEX;
        matches!(op, Op::Unknown(_)) && operands.iter().all(is_lost)
    }

    fn sort(&self, width: u32) -> String {
        match (width, self.theory) {
            (1, _) => "Bool".into(),
            (INDEX, _) | (_, Theory::Numbers) => "Int".into(),
            (_, Theory::Bits) => format!("(_ BitVec {width})"),
        }
    }

    fn list(&self, ids: &[usize], each: impl Fn(usize) -> String) -> String {
        ids.iter().map(|&id| each(id)).collect::<Vec<_>>().join(" ")
    }

    fn value(&self, id: usize) -> Option<String> {
        let Node { op, operands, width } = &self.nodes[id];
        let all = self.list(operands, own);
        let from = operands.first().map_or(*width, |&id| self.nodes[id].width);
        Some(match (op, from) {
            (Op::Select, _) => format!("(ite {all})"),
            (Op::Equal, _) => format!("(= {all})"),
            (Op::Const(value), 1) => value.bit(0).to_string(),
            (Op::Not, 1) => format!("(not {all})"),
            (Op::And | Op::Mul, 1) => format!("(and {all})"),
            (Op::Or, 1) => format!("(or {all})"),
            (Op::Xor | Op::Add | Op::Sub, 1) => format!("(xor {all})"),
            (Op::Add, INDEX) => format!("(+ {all})"),
            _ if from == INDEX || self.theory == Theory::Numbers => return self.number(id, from),
            _ => self.bits(id, from),
        })
    }

    /// `from` is the width of the first operand.
    fn bits(&self, id: usize, from: u32) -> String {
        let Node { op, operands, width } = &self.nodes[id];
        let word = |id: usize| match self.nodes[id].width {
            1 => format!("(ite t{id} #b1 #b0)"),
            _ => own(id),
        };
        let all = self.list(operands, word);
        let function = match op {
            Op::Const(value) => return format!("(_ bv{} {width})", value & greatest(width + 1)),
            Op::Slice(low) if *width == 1 => {
                return format!("(= ((_ extract {low} {low}) {all}) #b1)");
            }
            Op::Slice(low) => &format!("(_ extract {} {low})", low + width - 1),
            Op::Extend => &format!("(_ sign_extend {})", width - from),
            Op::Not => "bvnot",
            Op::And => "bvand",
            Op::Or => "bvor",
            Op::Xor => "bvxor",
            Op::Add => "bvadd",
            Op::Sub => "bvsub",
            Op::Mul => "bvmul",
            Op::Concat => "concat",
            Op::Less => "bvslt",
            Op::Unknown(_) | Op::Select | Op::Equal => unreachable!("both theories share these"),
        };
        format!("({function} {all})")
    }

    /// A word as its signed value.
    fn number(&self, id: usize, from: u32) -> Option<String> {
        let Node { op, operands, width } = &self.nodes[id];
        let operand = |index: usize| match self.nodes[operands[index]].width {
            1 => format!("(ite t{} (- 1) 0)", operands[index]),
            _ => own(operands[index]),
        };
        Some(match *op {
            Op::Const(ref value) => integer(value),
            Op::Not => format!("(- (- 1) {})", operand(0)),
            Op::Add => wrapped(&format!("(+ {} {})", operand(0), operand(1)), *width),
            Op::Sub => wrapped(&format!("(- {} {})", operand(0), operand(1)), *width),
            Op::Mul if operands.iter().any(|&id| matches!(self.nodes[id].op, Op::Const(_))) => {
                wrapped(&format!("(* {} {})", operand(0), operand(1)), *width)
            }
            Op::Less => format!("(< {} {})", operand(0), operand(1)),
            Op::Extend => operand(0),
            Op::Concat => {
                let (high, low, weight) = (operand(0), operand(1), power(width - from));
                format!("(+ (* {weight} {high}) (ite (< {low} 0) (+ {low} {weight}) {low}))")
            }
            Op::Slice(low) if low + 1 == from => format!("(< {} 0)", operand(0)),
            Op::Slice(low) => {
                let upper = match low {
                    0 => operand(0),
                    _ => format!("(div {} {})", operand(0), power(low)),
                };
                match *width {
                    1 => format!("(= (mod {upper} 2) 1)"),
                    _ if low + width == from => upper,
                    _ => wrapped(&upper, *width),
                }
            }
            _ => return None,
        })
    }
}

fn own(id: usize) -> String {
    format!("t{id}")
}

fn power(exponent: u32) -> BigInt {
    BigInt::from(1) << exponent
}

fn integer(value: &BigInt) -> String {
    if *value < BigInt::ZERO { format!("(- {})", -value) } else { value.to_string() }
}

fn fits(value: &str, width: u32) -> String {
    format!("(<= (- {}) {value} {})", power(width - 1), greatest(width))
}

/// The low bits of an integer. The usual cases come first, since a remainder is slow.
fn wrapped(value: &str, width: u32) -> String {
    let (half, whole) = (power(width - 1), power(width));
    let rest = format!("(- (mod x {whole}) (ite (< (mod x {whole}) {half}) 0 {whole}))");
    let near = [format!("(+ x {whole})"), format!("(- x {whole})"), "x".into()];
    let cases = near.iter().fold(rest, |rest, x| format!("(ite {} {x} {rest})", fits(x, width)));
    format!("(let ((x {value})) {cases})")
}

#[cfg(test)]
mod tests {
    use super::super::term::Terms;
    use super::*;

    /// Every operation, on every pair of three-bit words and of bits, against Rust's arithmetic.
    #[test]
    fn both_theories_compute_as_words_do() {
        let time = Duration::from_secs(600);
        let solver = Solver::new(Instant::now() + time, time).unwrap();
        let terms = Terms::default();
        let (mut facts, mut claim) = (Vec::new(), terms.truth(true));
        for (width, values) in [(1, -1..1), (3, -4..4)] {
            for (a, b) in values.clone().flat_map(|a| values.clone().map(move |b| (a, b))) {
                let (x, y) = (terms.fresh(width), terms.fresh(width));
                facts.extend([x.equals(x.like(a)), y.equals(y.like(b))]);
                let both = (a << width) | (b & ((1 << width) - 1));
                let mut cases = vec![
                    (!x, !a),
                    (x.combine(Op::Add, y), a + b),
                    (x.combine(Op::Sub, y), a - b),
                    (x.combine(Op::Mul, x.like(3)), a * 3),
                    (x.below(y), i32::from(a < b)),
                    (x.larger(y), a.max(b)),
                    (x.resize(5, true), a),
                    (y.resize(5, false), b & ((1 << width) - 1)),
                ];
                for (low, length) in [(0, 1), (1, 1), (0, 2), (1, 2), (2, 4), (0, 5)] {
                    if low + length <= 2 * width {
                        cases.push((x.over(y).slice(low, length), both >> low));
                    }
                }
                claim =
                    cases.iter().fold(claim, |all, &(term, due)| all & term.equals(term.like(due)));
            }
        }
        for theory in [Theory::Bits, Theory::Numbers] {
            assert!(solver.follows(theory, &facts, claim).unwrap(), "{theory:?}");
            assert!(!solver.follows(theory, &facts, !claim).unwrap(), "{theory:?}");
        }
    }
}
