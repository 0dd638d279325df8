//! What a user can say about a trace that the file does not.

use std::str::FromStr;

use rhomon_compiler::Diagnostic;
use rhomon_compiler::spec::Spec;

use super::TimeUnit;
use super::message::quote;
use super::names::nearest;

/// How to read a trace. The default suits a file that is not ambiguous.
#[derive(Clone, Debug, Default)]
pub struct TraceOptions {
    /// `--map SIGNAL=COLUMN`: the column or waveform variable of a signal, or of `time`.
    /// `#3` is the third column, and an empty name says that there is no time column.
    pub map: Vec<(String, String)>,
    /// `--time-unit`: the unit of the time column, ahead of what the header says.
    pub time_unit: Option<TimeUnit>,
    /// `--sample-on`: the waveform variable whose rising edges are the samples, or `negedge NAME`.
    pub clock: Option<String>,
    /// `--decimal`: the decimal mark. The other mark may then group thousands.
    pub decimal: Option<DecimalMark>,
    /// `--skip-unset`: start at the first sample where every signal has a value.
    pub skip_unset: bool,
}

impl TraceOptions {
    /// What `--map` binds to a name.
    pub(crate) fn mapped(&self, name: &str) -> Option<&str> {
        self.map.iter().find(|(signal, _)| signal == name).map(|(_, column)| column.as_str())
    }

    /// Refuses a `--map` that would have no effect, or that contradicts another.
    pub(crate) fn check(&self, spec: &Spec) -> Result<(), Diagnostic> {
        let signals = spec.inputs.iter().filter(|input| !input.is_param());
        let names = signals.map(|input| input.name.as_str()).chain(["time", "sample", "ahead"]);
        for (name, column) in &self.map {
            let (cause, help) = if !names.clone().any(|known| known == name) {
                let guess = nearest(name, names).map(|near| format!("did you mean `{near}`? "));
                ("is not a signal", guess.unwrap_or_default() + "write --map 'SIGNAL=Column name'")
            } else if self.mapped(name) != Some(column) {
                ("is bound twice", "keep one of them".into())
            } else {
                continue;
            };
            return Err(Diagnostic::error(
                "map",
                format!("{} in --map {cause}", quote(name)),
                help,
            ));
        }
        Ok(())
    }
}

/// What stands between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1.5`
    Point,
    /// `1,5`
    Comma,
}

impl DecimalMark {
    /// Both marks.
    pub const ALL: [Self; 2] = [Self::Point, Self::Comma];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }
}

impl FromStr for DecimalMark {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err("use point or comma".into()),
        }
    }
}
