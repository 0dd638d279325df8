//! Working with a trace's changes, and trading them for a stated error.

use clap::Args;
use rhomon::Options;

use super::Given;

const HEADING: &str = "Events";

#[derive(Debug, Args)]
pub(crate) struct EventArgs {
    /// Gives only the first and last rows, and those that differ from the row before
    #[arg(long, help_heading = HEADING)]
    changes: bool,

    /// Ignores a value within D of the last one taken, which the error bound covers; may be repeated
    #[arg(long, value_name = "SIGNAL=D", value_parser = amount, help_heading = HEADING)]
    deadband: Vec<(String, String)>,

    /// The signal moves by at most R a second, so the error bound covers its gaps; may be repeated
    #[arg(long, value_name = "SIGNAL=R", value_parser = amount, help_heading = HEADING)]
    rate: Vec<(String, String)>,

    /// With --rate: the longest time between two values of a signal, such as 20ms
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, help_heading = HEADING)]
    max_gap: Option<String>,
}

impl EventArgs {
    pub(crate) fn apply(&self, options: Options) -> Options {
        options
            .changes(self.changes)
            .given(&self.deadband, |options, (signal, width)| options.deadband(signal, width))
            .given(&self.rate, |options, (signal, rate)| options.rate(signal, rate))
            .given(&self.max_gap, Options::max_gap)
    }
}

fn amount(text: &str) -> Result<(String, String), &'static str> {
    let (signal, number) = text.split_once('=').ok_or("write it like speed=0.5")?;
    Ok((signal.trim().to_owned(), number.to_owned()))
}
