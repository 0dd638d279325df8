//! What a proof showed, as data and as text.

use std::fmt;

use rhomon_compiler::Design;

use super::Counterexample;
use super::parts::Report;

/// What was shown about a design.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// The top Verilog module.
    pub module: String,
    /// The finding for the Verilog itself, if it was tried.
    pub full: Option<Finding>,
    /// The finding for the same monitors over one-bit predicates, if they were tried.
    pub one_bit: Option<Finding>,
    /// The subformulas whose windows the one-bit design builds in another way.
    pub windows_left_out: Vec<String>,
    /// The proof by parts, if it was tried.
    pub(super) parts: Option<Report>,
    /// Why it was not.
    pub(super) obstacle: Option<String>,
}

/// What was shown about one circuit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Finding {
    /// It equals the definition in every run, of any length.
    Proved,
    /// It equals the definition in every run of the number of clocks that was asked for.
    Checked(u64),
    /// Time ran out, with every run of this many clocks checked.
    TimedOut(u64),
    /// It has too much state to try.
    TooLarge,
    /// It differs from the definition.
    Refuted(Box<Counterexample>),
    /// A part of it could not be proved, and no run with a fault was found.
    Unproved,
}

impl Finding {
    /// Whether all that was asked for was shown.
    pub fn passed(&self) -> bool {
        matches!(self, Self::Proved | Self::Checked(_))
    }

    /// The run that refutes the circuit.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        if let Self::Refuted(counterexample) = self { Some(counterexample) } else { None }
    }

    pub(super) fn is_conclusive(&self) -> bool {
        self.passed() || self.counterexample().is_some()
    }
}

impl Proof {
    pub(super) fn new(design: &Design) -> Self {
        Self {
            module: design.manifest.module.clone(),
            full: None,
            one_bit: None,
            windows_left_out: Vec::new(),
            parts: None,
            obstacle: None,
        }
    }

    /// The finding that settles the matter, and whether it is about the Verilog itself.
    fn decisive(&self) -> Option<(&Finding, bool)> {
        let conclusive = |finding: &&Finding| finding.is_conclusive();
        let full = self.full.as_ref().filter(conclusive).map(|finding| (finding, true));
        full.or_else(|| self.one_bit.as_ref().filter(conclusive).map(|finding| (finding, false)))
    }

    /// A run that refutes the Verilog itself.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        self.full.as_ref()?.counterexample()
    }

    /// Whether one of the two circuits passed, and the Verilog itself was not refuted.
    pub fn passed(&self) -> bool {
        self.decisive().is_some_and(|(finding, _)| finding.passed())
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Proved => write!(f, "proved for all time"),
            Self::Checked(clocks) => {
                write!(f, "checked to a depth of {clocks} clocks, and no further")
            }
            Self::TimedOut(0) => write!(f, "not proved: time ran out before anything was checked"),
            Self::TimedOut(clocks) => {
                write!(f, "not proved: time ran out, with no fault in the first {clocks} clocks")
            }
            Self::TooLarge => write!(f, "not proved: too large to try"),
            Self::Refuted(_) => write!(f, "differs from the definition"),
            Self::Unproved => write!(f, "not proved: a part is open, and no fault was found"),
        }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decisive = self.decisive();
        match decisive {
            Some((finding, true)) => writeln!(f, "{}: {finding}", self.module)?,
            Some((finding, false)) => writeln!(f, "{} at one bit: {finding}", self.module)?,
            None => writeln!(f, "{}: not proved", self.module)?,
        }
        for (label, finding) in [("full width", &self.full), ("one bit", &self.one_bit)] {
            if let Some(finding) = finding {
                writeln!(f, "  {label:<12}{finding}")?;
            }
        }
        writeln!(f)?;
        if let Some(parts) = &self.parts {
            writeln!(f, "{parts}")?;
        }
        if let (Some(obstacle), None | Some((_, false))) = (&self.obstacle, decisive) {
            writeln!(f, "Only the whole design was tried, since {obstacle}.\n")?;
        }
        match decisive {
            Some((Finding::Refuted(counterexample), true)) => write!(f, "{counterexample}"),
            Some((Finding::Refuted(counterexample), false)) => write!(
                f,
                "{counterexample}No run at full width was found in time, so there is no trace of the \
                 signals.\nHere p0, p1 and so on are the predicates, in the order written:\n{}",
                counterexample.clocks
            ),
            Some((_, true)) if self.parts.as_ref().is_some_and(Report::is_proved) => {
                write!(f, "{COVERED}{BY_PARTS}")
            }
            Some((_, true)) => write!(f, "{COVERED}{FULL}"),
            Some((_, false)) => {
                write!(f, "{COVERED}{ONE_BIT}")?;
                let mut windows = self.windows_left_out.iter();
                windows.try_for_each(|text| writeln!(f, "It also leaves out the window of {text}."))
            }
            None if self.parts.as_ref().is_some_and(|parts| !parts.needs_time()) => writeln!(
                f,
                "A part that is not proved may hide a rare fault, or be right in a way that its \
                 proof does not expect."
            ),
            None if self.parts.is_some() => writeln!(
                f,
                "A longer --timeout may finish. Narrower signals make the arithmetic quicker."
            ),
            None => writeln!(
                f,
                "A longer --timeout may finish. Shorter windows, with --window to keep their kind, \
                 are much quicker."
            ),
        }
    }
}

const COVERED: &str = "\
This covers in_ready and every result port at every clock, for any samples, gaps, resets and in_last,
and any contents of the registers and RAM before the first reset.
";

const FULL: &str = "\
It is about the Verilog itself. It takes the rounding of the predicates from the fixed-point plan,
and says nothing of the error bound.
";

const BY_PARTS: &str = "\
It is about the Verilog itself, and trusts none of the compiler's passes. It assumes:
  - the parser, and the rounding of the predicates in the fixed-point plan. It says nothing of the
    error bound.
  - that the top module's proof reads each cell's contract rightly. It has them in a second form.
  - that Yosys, ABC and Z3 are right.
";

const ONE_BIT: &str = "\
It is not about the Verilog itself, but about the same monitors compiled with a free bit for each
predicate, and with the same kinds of window. A network of minima and maxima that is right on bits
is right at every width. That leaves out the predicates' arithmetic and its pipeline, comparators of
more than one bit, the delay lines that were chosen by width, and the scaling and clipping of _rob.
";
