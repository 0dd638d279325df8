//! How far a signal's samples may be from the truth: `--deadband`, `--rate` and `--max-gap`.

use num_traits::Signed;
use rhomon_compiler::spec::{InputKind, Spec};
use rhomon_compiler::{Diagnostic, Rational};

use super::Result;
use super::message::quote;
use super::names::nearest;

/// The options as they were given, by the signals' names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tolerances {
    pub(crate) deadbands: Vec<(String, Rational)>,
    pub(crate) rates: Vec<(String, Rational)>,
    pub(crate) max_gap: Option<Rational>,
}

/// Those of one input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance<'a> {
    pub(crate) deadband: Option<&'a Rational>,
    /// The most that it moves in a second, and the most seconds between two of its values.
    pub(crate) plant: Option<(&'a Rational, &'a Rational)>,
}

impl Tolerances {
    /// The tolerance of each of [`Spec::inputs`].
    pub(crate) fn of_inputs(&self, spec: &Spec) -> Result<Vec<Tolerance<'_>>> {
        let deadbands = by_input(spec, &self.deadbands, "--deadband")?;
        let rates = by_input(spec, &self.rates, "--rate")?;
        self.check_plant(spec)?;
        let plants = rates.into_iter().map(|rate| rate.zip(self.max_gap.as_ref()));
        let both = deadbands.into_iter().zip(plants);
        Ok(both.map(|(deadband, plant)| Tolerance { deadband, plant }).collect())
    }

    fn check_plant(&self, spec: &Spec) -> Result<()> {
        let (cause, help) = match (&self.rates[..], &self.max_gap) {
            ([], None) => return Ok(()),
            ([], Some(_)) => (
                "--max-gap has no effect without --rate",
                "add --rate SIGNAL=R, the most that the signal moves in a second",
            ),
            (_, None) => (
                "--rate bounds no error without --max-gap",
                "add --max-gap TIME, the longest time between two values of a signal",
            ),
            (_, Some(gap)) if !gap.is_positive() => {
                ("--max-gap is not above zero", "write it like --max-gap 20ms")
            }
            _ if spec.period.is_none() => (
                "--rate needs a period, as there is no sample between two rows without one",
                "give --period, or leave out --rate and --max-gap",
            ),
            _ => return Ok(()),
        };
        Err(Diagnostic::error("tolerance", cause, help))
    }
}

impl Tolerance<'_> {
    /// The most between a sample and the signal's true value at that time.
    pub(crate) fn error(self) -> Rational {
        let unreported = self.plant.map(|(rate, gap)| rate * gap);
        unreported.unwrap_or_default() + self.deadband.cloned().unwrap_or_default()
    }
}

/// What a flag gives for each of [`Spec::inputs`].
fn by_input<'a>(
    spec: &Spec,
    given: &'a [(String, Rational)],
    flag: &str,
) -> Result<Vec<Option<&'a Rational>>> {
    let mut amounts = vec![None; spec.inputs.len()];
    for (name, amount) in given {
        let found = spec.inputs.iter().enumerate().find(|(_, input)| &input.name == name);
        let (cause, help) = match found {
            None => {
                let signals = spec.inputs.iter().filter(|input| !input.is_param());
                let guess = nearest(name, signals.map(|input| input.name.as_str()));
                let guess = guess.map(|near| format!("did you mean `{near}`? "));
                ("is not a signal", guess.unwrap_or_default() + "use its name in the specification")
            }
            Some((_, input)) if input.is_param() => {
                ("is a parameter", "leave it out: a trace never changes a parameter".into())
            }
            Some((_, input)) if input.kind == InputKind::Bool => {
                ("is a bool", "leave it out: a bool has no small changes".into())
            }
            _ if amount.is_negative() => ("has a negative number", "give 0 or more".into()),
            Some((index, _)) if *amounts[index].get_or_insert(amount) != amount => {
                ("is given twice", "keep one of them".into())
            }
            Some(_) => continue,
        };
        let cause = format!("{} in {flag} {cause}", quote(name));
        return Err(Diagnostic::error("tolerance", cause, help));
    }
    Ok(amounts)
}
