//! The choice between the two methods, and how they share the time.

use std::time::Instant;

use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Config, Design};
use rhomon_sim::tool::{ABC, YOSYS, Z3};
use rhomon_sim::{Error, Result};

use super::{Finding, Proof, Settings, Subject, parts, whole};

/// A design that stores no more bits than this is first tried whole.
const SMALL_BITS: u64 = 128;

/// How to go about a proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A small design whole, and any other by parts. If one gives no answer, the other is tried.
    #[default]
    Auto,
    /// Each cell against its contract, and then the top module. Long windows cost little.
    Parts,
    /// One search of the whole design, which finishes only for short windows.
    Whole,
}

/// How to prove: [`Settings`], which cannot gain a field, and the further choices.
#[derive(Clone, Debug)]
#[must_use]
pub struct ProveConfig {
    settings: Settings,
    method: Method,
}

impl From<Settings> for ProveConfig {
    fn from(settings: Settings) -> Self {
        Self { settings, method: Method::Auto }
    }
}

impl ProveConfig {
    /// Chooses the method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// As [`prove`](super::prove), with all that a compile can be told.
    pub fn prove(&self, spec: &Spec, config: &Config, progress: impl Fn(&str)) -> Result<Proof> {
        if config.engine_config().is_some() {
            let help = "leave out --engine; `rhomon compare --engine` checks it in a simulator";
            return Err(Error::input("usage", "proofs cover only pipelines", help));
        }
        let settings = &self.settings;
        let mut design = config.compile(spec)?;
        if let Subject::Verilog(text) = &settings.subject {
            design.verilog.clone_from(text);
        }
        super::forms::check(spec, &design)?;
        let obstacle = self.obstacle(spec, &design)?;
        YOSYS.find().and(ABC.find())?;
        let deadline = Instant::now() + settings.timeout;
        let whole = |time| whole::prove(spec, config, &design, settings, time, &progress);
        if self.method == Method::Whole || self.asks_for_whole().is_some() {
            return whole(settings.timeout);
        }
        if obstacle.is_some() {
            return Ok(Proof { obstacle, ..whole(settings.timeout)? });
        }

        let mut proof = Proof::new(&design);
        if self.method == Method::Auto && whole::stored_bits(spec, &design) <= SMALL_BITS {
            let whole = whole(settings.timeout / 10)?;
            if whole.full.as_ref().is_some_and(Finding::is_conclusive) {
                return Ok(whole);
            }
        }

        progress("proving the Verilog by parts");
        // A question that is too hard must leave time for the other method.
        let patience = settings.timeout / if self.method == Method::Auto { 4 } else { 1 };
        let unreadable = |error| match settings.subject {
            Subject::Verilog(_) => whole::unusable(error),
            _ => error,
        };
        let report = parts::prove(spec, &design, (deadline, patience), unreadable)?;
        let finding = if report.is_proved() {
            Finding::Proved
        } else {
            progress("looking for a fault in a simulator");
            let found = parts::counterexample(spec, &design, Instant::now() + settings.timeout / 4);
            found.map_or(Finding::Unproved, |found| Finding::Refuted(Box::new(found)))
        };
        let left = deadline.saturating_duration_since(Instant::now());
        match finding {
            Finding::Unproved if self.method == Method::Auto && !left.is_zero() => {
                proof = whole(left)?
            }
            finding => proof.full = Some(finding),
        }
        Ok(Proof { parts: Some(report), ..proof })
    }

    /// What the settings ask for that only the whole design can give.
    fn asks_for_whole(&self) -> Option<&'static str> {
        match self.settings {
            Settings { subject: Subject::OneBit, .. } => Some("the one-bit design"),
            Settings { depth: Some(_), .. } => Some("a limited depth"),
            _ => None,
        }
    }

    /// Why there can be no proof by parts. It is an error if no other is allowed.
    fn obstacle(&self, spec: &Spec, design: &Design) -> Result<Option<String>> {
        let left_out = self.asks_for_whole().map(String::from).or(parts::left_out(spec, design));
        let cause = left_out.map(|what| format!("a proof by parts does not cover {what}"));
        match (self.method, cause) {
            (Method::Parts, None) => Z3.find().map(|_| None),
            (Method::Parts, Some(cause)) => {
                let help = "leave out --method; small designs of this kind are proved whole";
                Err(Error::input("prove-parts", cause, help))
            }
            (_, cause) => Ok(cause.or_else(|| {
                Z3.find().err().map(|_| format!("a proof by parts needs Z3: {}", Z3.install))
            })),
        }
    }
}
