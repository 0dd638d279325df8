//! How often the left side of each implication held.
//!
//! The left sides become the monitors of a model of their own. It runs in `exact` mode on the real
//! samples, so the counts describe the trace, and are the same in every mode.

mod reach;
mod tally;
mod written;

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display};

use rhomon_compiler::Mode;
use rhomon_compiler::fixed::{MonitorFormat, Plan};
use rhomon_compiler::spec::{
    Connective, Formula, FormulaId, Monitor, Reading, Spec, Spelling, Temporal,
};
use rhomon_compiler::text::count;
use rhomon_trace::{Block, Runs};
use serde::Serialize;

use self::reach::Reach;
use self::tally::{Source, Tally};
use self::written::Written;
use crate::{Arithmetic, EventModel, Findings, Model, Pacing, ResultRuns, subformulas, whole};

/// An implication that the user wrote in a monitor, and how often its left side held.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Implication {
    /// As written, on one line, with a template's arguments and a quantifier's value put in.
    pub text: String,
    /// Whether it is inside no other implication, and no number.
    pub outermost: bool,
    /// At how many samples the monitor reads it.
    pub samples: u64,
    /// At how many of them the left side held, whatever later samples would have been.
    pub held: u64,
    /// At how many more it was true, but later samples could have made it false.
    pub undecided: u64,
    /// If not, `held` is a lower bound: of a left side with an unbounded future operator, it is
    /// only known whether it ever held.
    pub exact: bool,
}

impl Implication {
    /// Whether the left side is known to have held at no sample.
    pub fn never_held(&self) -> bool {
        self.exact && self.held == 0
    }
}

impl Display for Implication {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "the left side of `{}` ", self.text)?;
        let samples = count(self.samples, "sample");
        match (self.exact, self.held) {
            _ if self.samples == 0 => write!(out, "is read at no sample"),
            (true, 0) => write!(out, "never held in {samples}"),
            (true, held) => write!(out, "held at {held} of {samples}"),
            (false, 0) => write!(out, "is too large to count"),
            (false, _) => write!(out, "held at least once in {samples}"),
        }?;
        match self.undecided {
            0 => Ok(()),
            undecided => write!(out, ", and is undecided at {undecided}"),
        }
    }
}

/// Counts the [`Implication`]s on one trace, which comes either in blocks or in runs. Its memory
/// does not grow with the trace.
pub struct Triggers {
    /// Its monitors are the negated left sides.
    watched: Spec,
    plan: Option<Plan>,
    /// Each is made by the first samples of its kind.
    model: Option<Model>,
    event_model: Option<(EventModel, ResultRuns, Pacing)>,
    tallies: Vec<Tally>,
    /// Each monitor's implications, with their places among the tallies.
    implications: Vec<Vec<(Implication, usize)>>,
    length: u64,
}

impl Triggers {
    /// For a specification's monitors.
    pub fn new(spec: &Spec, arithmetic: Arithmetic<'_>) -> Self {
        let mut watch = Watch {
            spec: Spec { monitors: Vec::new(), ..spec.clone() },
            columns: HashMap::new(),
            tallies: Vec::new(),
            places: HashMap::new(),
        };
        let has_any =
            spec.formulas.iter().any(|it| matches!(it.spelling(), Spelling::Implication(_)));
        let of_monitor = |monitor| {
            let found = if has_any { written::implications(spec, monitor) } else { Vec::new() };
            found.into_iter().map(|written| watch.add(written, monitor)).collect()
        };
        let implications = spec.monitors.iter().map(of_monitor).collect();

        let Watch { spec: mut watched, tallies, .. } = watch;
        let roots: Vec<_> = watched.monitors.iter().map(|monitor| monitor.formula).collect();
        let needed: HashSet<_> = subformulas(&watched, &roots).into_iter().collect();
        watched.keep_only(|id| needed.contains(&id));
        let plan = match arithmetic {
            Arithmetic::Real => None,
            Arithmetic::Fixed(plan) => Some(for_verdicts(plan, &watched)),
        };
        Self { watched, plan, model: None, event_model: None, tallies, implications, length: 0 }
    }

    /// Takes the next samples.
    pub fn push(&mut self, block: &Block) {
        self.length += block.len() as u64;
        if self.watched.monitors.is_empty() {
            return;
        }
        let arithmetic = self.plan.as_ref().map_or(Arithmetic::Real, Arithmetic::Fixed);
        let new = || Model::new(&self.watched, arithmetic, Mode::Exact);
        let results = self.model.get_or_insert_with(new).push(block);
        self.tallies.iter_mut().for_each(|tally| tally.add(results, self.length));
    }

    /// Takes the next samples, in time that goes with their changes.
    pub fn push_runs(&mut self, runs: &Runs) {
        let watched = &self.watched;
        self.length = runs.end();
        if watched.monitors.is_empty() {
            return;
        }
        let arithmetic = self.plan.as_ref().map_or(Arithmetic::Real, Arithmetic::Fixed);
        let (model, results, pacing) = self.event_model.get_or_insert_with(|| {
            let results = ResultRuns::new(watched.monitors.len());
            (EventModel::new(watched, arithmetic), results, Pacing::new(watched))
        });
        for piece in pacing.cut(runs) {
            model.push(&piece, results);
            drain(results, &mut self.tallies, self.length);
        }
    }

    /// Ends the trace. Gives each monitor's findings, which must have all their results, the counts.
    pub fn finish<'a>(self, findings: impl IntoIterator<Item = &'a mut Findings>) {
        let Self { model, event_model, mut tallies, implications, length, .. } = self;
        if let Some(results) = model.map(Model::finish) {
            tallies.iter_mut().for_each(|tally| tally.add(&results, length));
        }
        if let Some((mut model, mut results, _)) = event_model {
            model.finish(&mut results);
            drain(&mut results, &mut tallies, length);
        }
        for (findings, implications) in findings.into_iter().zip(implications) {
            let counted = implications.into_iter().map(|(mut implication, tally)| {
                tallies[tally].finish(length, &mut implication);
                implication
            });
            findings.set_implications(counted.collect());
        }
    }
}

/// Moves the complete results to the tallies.
fn drain(results: &mut ResultRuns, tallies: &mut [Tally], length: u64) {
    while let Some(rows) = Some(results.take(length)).filter(|rows| !rows.is_empty()) {
        tallies.iter_mut().for_each(|tally| tally.add(&rows, length));
    }
}

/// The plan, with a port for the verdict alone of each of the `watched` monitors.
fn for_verdicts(plan: &Plan, watched: &Spec) -> Plan {
    let verdict = MonitorFormat { width: 1, frac_bits: 0, error_bound: 0.0, reference_slack: 0.0 };
    let mut plan = plan.clone();
    plan.monitors = vec![verdict; watched.monitors.len()];
    plan.predicates.resize(watched.formulas.len(), None);
    plan
}

/// The monitors and the tallies that the implications so far need, each once.
struct Watch {
    spec: Spec,
    /// The monitor that negates each formula.
    columns: HashMap<FormulaId, Option<usize>>,
    tallies: Vec<Tally>,
    places: HashMap<(Source, Reach), usize>,
}

impl Watch {
    /// Gives the implication with no counts, and the place of its tally.
    fn add(
        &mut self,
        Written { text, left, place }: Written,
        of: &Monitor,
    ) -> (Implication, usize) {
        let reach = if place.is_read_last { Reach::at_start() } else { place.reach };
        let source = if self.spec[left].reading() == Reading::Judged {
            let anywhere = self.anywhere(left, &reach);
            anywhere.and_then(|it| self.column(it, of)).map(Source::LastResult)
        } else if place.is_read_last {
            self.column(left, of).map(Source::LastResult)
        } else {
            self.column(left, of).map(Source::EachSample)
        };
        let key = (source.unwrap_or(Source::None), reach);
        let tally = *self.places.entry(key).or_insert_with_key(|(source, reach)| {
            self.tallies.push(Tally::new(*source, reach.clone()));
            self.tallies.len() - 1
        });
        let (text, outermost) = (text.to_owned(), place.is_outermost);
        (Implication { text, outermost, ..Implication::default() }, tally)
    }

    /// A formula which says at sample 0 that a judged one holds somewhere in the reach. The models
    /// know a judged formula at sample 0 alone.
    fn anywhere(&mut self, judged: FormulaId, reach: &Reach) -> Option<FormulaId> {
        let mut any = None;
        for interval in reach.intervals() {
            let within = match interval.high {
                Some(0) => judged,
                _ => self.spec.add_operator(Formula::Temporal(
                    Temporal::Eventually,
                    interval,
                    judged,
                )),
            };
            let or = |any| self.spec.add_operator(Formula::Connective(Connective::Or, any, within));
            any = Some(any.map_or(within, or));
        }
        any
    }

    /// The place of the monitor that negates a formula, unless the models would refuse that.
    fn column(&mut self, formula: FormulaId, like: &Monitor) -> Option<usize> {
        *self.columns.entry(formula).or_insert_with(|| {
            let negated = self.spec.add_operator(Formula::Not(formula));
            let alone = vec![Monitor { formula: negated, ..like.clone() }];
            let mut monitors = std::mem::replace(&mut self.spec.monitors, alone);
            let column = whole::check(&self.spec, Mode::Exact.into()).ok().map(|()| monitors.len());
            monitors.extend(self.spec.monitors.pop().filter(|_| column.is_some()));
            self.spec.monitors = monitors;
            column
        })
    }
}
