//! A board in place of a simulator.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueHint};
use rhomon::Options;
use rhomon_sim::serial::DEFAULT_BAUD;

use super::Given;

const HEADING: &str = "Board";
const LONGEST_TIMEOUT: f64 = 3600.0;

#[derive(Debug, Args)]
pub(crate) struct PortArgs {
    /// Runs the trace on a board that `rhomon board` built for, through this serial device
    #[arg(long, value_name = "DEVICE", value_hint = ValueHint::FilePath, help_heading = HEADING)]
    #[arg(conflicts_with_all = ["SimulatorArgs", "verilog"])]
    port: Option<PathBuf>,

    /// The bits a second that the bitstream was built for
    #[arg(long, value_name = "RATE", default_value_t = DEFAULT_BAUD, help_heading = HEADING)]
    #[arg(requires = "port", value_parser = clap::value_parser!(u32).range(1..))]
    baud: u32,

    /// How long the board may be silent
    #[arg(long, value_name = "SECONDS", default_value = "2", help_heading = HEADING)]
    #[arg(requires = "port", value_parser = seconds)]
    port_timeout: Duration,
}

impl PortArgs {
    pub(crate) fn apply(&self, options: Options) -> Options {
        options.given(&self.port, Options::port).baud(self.baud).port_timeout(self.port_timeout)
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let number = text.parse().ok().filter(|&number| number > 0.0 && number <= LONGEST_TIMEOUT);
    let expected = || format!("give a number of seconds, above 0 and at most {LONGEST_TIMEOUT}");
    number.map(Duration::from_secs_f64).ok_or_else(expected)
}
