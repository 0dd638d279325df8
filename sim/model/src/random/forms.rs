//! Random uses of the forms beyond the basic language, within what hardware can compute.

use super::predicates::{Predicates, Term};
use super::{Numbers, one_in, pick};

/// Which forms of the language occur. All but `Basic` need a `ParseConfig` to read them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Forms {
    /// Those that `Spec::parse` reads.
    #[default]
    Basic,
    /// Also those with no memory: the functions, bit fields, `if` on a condition with no temporal
    /// operator, `holds`, enums, `inside_exact`, vectors, quantifiers and templates.
    Memoryless,
    /// Those, with offsets and the windows of numbers.
    Windows,
    /// The basic ones, with any `if`, bit fields, offsets, `holds`, enums, vectors, quantifiers and
    /// templates.
    Engine,
    /// Every form but the requirements on a whole trace.
    All,
}

impl Forms {
    fn has_functions(self) -> bool {
        matches!(self, Self::Memoryless | Self::Windows | Self::All)
    }

    fn has_offsets(self) -> bool {
        matches!(self, Self::Windows | Self::Engine | Self::All)
    }

    fn has_windows(self) -> bool {
        matches!(self, Self::Windows | Self::All)
    }

    fn has_past_conditions(self) -> bool {
        matches!(self, Self::Engine | Self::All)
    }
}

impl Predicates<'_> {
    /// Sometimes, a predicate in one of the further forms.
    pub(super) fn further_predicate(&mut self) -> Option<String> {
        if self.forms == Forms::Basic || !one_in(self.rng, 3) {
            return None;
        }
        let has_numbers = !self.signals.numbers.is_empty();
        Some(match self.rng.u32(0..8) {
            0 if self.signals.has_enum => {
                let label = pick(self.rng, &["park", "reverse", "drive"]);
                format!("(gear {} {label})", pick(self.rng, &["==", "!="]))
            }
            1 if has_numbers && self.kind != Numbers::Fractional => {
                format!("bit({}, {})", self.term(1).text, self.rng.u32(0..5))
            }
            1 if has_numbers && self.forms.has_functions() => self.exact_set(),
            2 if self.signals.has_vector => {
                let (quantifier, gap) =
                    (pick(self.rng, &["forall", "exists"]), self.rng.i32(-4..=4));
                format!("({quantifier} i in 0..1: exceeds(cell[i] - cell[i + 1], {gap}))")
            }
            _ if self.nesting == 0 => return None,
            3 | 4 if self.forms.has_windows() => {
                let (interval, length) = self.window();
                let (condition, comparison) = (self.condition(), self.comparison());
                format!("(count{interval}({condition}) {comparison} {})", self.rng.u64(0..=length))
            }
            5 => format!("(if {} then {} else {})", self.condition(), self.inner(), self.inner()),
            6 => format!("holds({})", self.condition()),
            7 => format!("holds({})", self.inner()),
            _ => return None,
        })
    }

    /// Often, one of the further forms over these terms, of which the second is a signal.
    pub(super) fn further_term(&mut self, a: &Term, b: &Term) -> Option<Term> {
        if self.forms == Forms::Basic {
            return None;
        }
        let (x, y) = (&a.text, &b.text);
        let like_a = |text| Term::new(text, a.low, a.high);
        Some(match self.rng.u32(0..12) {
            0 | 1 if self.nesting > 0 => {
                let text = format!("(if {} then {x} else {y})", self.condition());
                Term::new(text, a.low.min(b.low), a.high.max(b.high))
            }
            2..=4 if self.kind == Numbers::Fractional && self.forms.has_functions() => {
                self.function(a, b)
            }
            2 if self.kind != Numbers::Fractional => {
                let (low, count) = (self.rng.u32(0..4), self.rng.u32(1..=4));
                let text = format!("bits({x}, {}, {low})", low + count - 1);
                Term::new(text, 0.0, f64::from(1 << count))
            }
            3 if self.kind != Numbers::Fractional && self.forms.has_functions() => {
                let divisor = *pick(self.rng, &[2, 3, 5, 8, 10, 60]);
                // The remainder of a wide product would be too wide to compute.
                let x = if self.kind == Numbers::Wide { y } else { x };
                Term::new(format!("({x} % {divisor})"), 0.0, divisor.into())
            }
            5 | 6 if self.forms.has_offsets() => match self.rng.u32(0..5) {
                0 => like_a(format!("prev({}, {x})", self.threshold(a))),
                1 | 2 if self.future => like_a(format!("(next[{}] {x})", self.length())),
                _ => like_a(format!("(prev[{}] {x})", self.length())),
            },
            7..=9 if self.forms.has_windows() => {
                let (interval, length) = self.window();
                match *pick(self.rng, &["sum", "min", "max", "mean"]) {
                    name @ ("min" | "max") => like_a(format!("{name}{interval}({x})")),
                    "mean" if self.kind == Numbers::Fractional => {
                        like_a(format!("mean{interval}({x})"))
                    }
                    _ => {
                        let length = length as f64;
                        Term::new(format!("sum{interval}({x})"), a.low * length, a.high * length)
                    }
                }
            }
            _ => return None,
        })
    }

    /// Whatever the ports carry, the operands stay where the function is finite.
    fn function(&mut self, a: &Term, b: &Term) -> Term {
        let (x, y) = (&a.text, &b.text);
        let floor = *pick(self.rng, &[0.5, 1.0, 3.0]);
        match self.rng.u32(0..7) {
            0 => {
                let (sign, size) =
                    (pick(self.rng, &["", "-"]), a.size() / (floor + b.size() / 2.0));
                Term::new(format!("({x} / ({sign}(abs({y}) + {floor})))"), -size, size)
            }
            1 => Term::new(format!("exp(max(min({x}, 3), -5))"), 0.0, a.high.clamp(1.0, 10.0)),
            2 => Term::new(format!("ln(abs({x}) + {floor})"), 0.0, 3.0),
            3 => Term::new(format!("sin({x})"), -1.0, 1.0),
            4 => Term::new(format!("cos({x})"), -1.0, 1.0),
            5 => Term::new(format!("atan({x})"), -1.5, 1.5),
            _ => Term::new(format!("atan2({x}, {y})"), -3.0, 3.0),
        }
    }

    /// Constant faces at any angle, around the middle of the ranges, so that the set is not empty.
    fn exact_set(&mut self) -> String {
        let (numbers, count) = (&self.signals.numbers, self.rng.u32(1..=5));
        let face = |_| {
            let (mut terms, mut middle, mut width) = (Vec::new(), 0.0, 0.0);
            for (index, number) in numbers.iter().enumerate() {
                if self.rng.bool() || terms.is_empty() && index + 1 == numbers.len() {
                    let factor: f64 = *pick(self.rng, &[1.0, -1.0, 2.0, -0.5, 0.3]);
                    terms.push(format!("({factor}) * {}", number.name));
                    middle += factor * (number.range.0 + number.range.1) / 2.0;
                    width += factor.abs() * (number.range.1 - number.range.0);
                }
            }
            let bound = middle + width * f64::from(self.rng.u32(1..=30)) / 100.0;
            let bound = (bound * 10.0).ceil() / 10.0 + 0.0;
            format!("{} {} {bound}", terms.join(" + "), pick(self.rng, &["<", "<="]))
        };
        format!("inside_exact({})", (0..count).map(face).collect::<Vec<_>>().join(", "))
    }

    /// A formula with no future operator.
    fn condition(&mut self) -> String {
        let future = std::mem::replace(&mut self.future, false);
        let p = self.inner();
        let operators = if self.forms.has_past_conditions() { 9 } else { 4 };
        let condition = match self.rng.u32(0..operators) {
            0 | 1 => p,
            2 => format!("(not {p})"),
            3 => format!("({p} {} {})", pick(self.rng, &["and", "or", "xor"]), self.inner()),
            4 => format!("({}({p}))", pick(self.rng, &["s_prev", "rise", "fall"])),
            5 | 6 => {
                format!("({}{} {p})", pick(self.rng, &["once", "historically"]), self.window().0)
            }
            7 => format!("({p} since{} {})", self.window().0, self.inner()),
            _ => format!("({p} since {})", self.inner()),
        };
        self.future = future;
        condition
    }

    /// A predicate inside another.
    fn inner(&mut self) -> String {
        self.nesting -= 1;
        let predicate = self.predicate();
        self.nesting += 1;
        predicate
    }

    /// An interval, and how many samples it has.
    fn window(&mut self) -> (String, u64) {
        let (low, length) = (if one_in(self.rng, 3) { self.length() } else { 0 }, self.length());
        (format!("[{low},{}]", low + length - 1), length)
    }

    fn length(&mut self) -> u64 {
        self.shape.length(self.rng)
    }
}
