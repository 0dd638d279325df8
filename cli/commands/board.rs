//! `rhomon board`

use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon::Result;
use rhomon_sim::serial::DEFAULT_BAUD;

use super::Status;
use crate::cli::args::{CompileArgs, SpecArgs};

/// Builds a top level, constraints and a bitstream for a development board
///
/// The monitor stands behind a serial port, for `rhomon compare --port`. A design that does not
/// fit, or misses the board's clock, gives exit status 1 and no bitstream. With --engine, one
/// bitstream runs every specification that fits, so SPEC may be left out.
#[derive(Debug, Args)]
pub(crate) struct Board {
    #[command(flatten)]
    spec: Option<SpecArgs>,

    #[command(flatten)]
    compile: CompileArgs,

    /// icebreaker, ulx3s, ulx3s-v316, arty-a7, or a TOML file that describes another board
    #[arg(long, value_name = "BOARD", value_hint = ValueHint::FilePath)]
    board: PathBuf,

    /// Which FPGA the board has, if it comes with several: ecp5-12k, say, or xc7a100t
    #[arg(long, value_name = "NAME")]
    device: Option<String>,

    /// The bits a second on the serial port
    #[arg(long, value_name = "RATE", default_value_t = DEFAULT_BAUD)]
    baud: u32,

    /// The folder to write to. Only files that rhomon wrote are ever replaced
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: PathBuf,
}

impl Board {
    #[cfg(feature = "board")]
    pub(super) fn run(self) -> Result<Status> {
        use rhomon_flow::board::{Board, EngineProject, Project};

        use crate::cli::console;

        let board = Board::load(&self.board)?;
        let fpga = board.fpga(self.device.as_deref())?;
        let options = self.compile.options();
        let spec = self.spec.as_ref().map(|spec| spec.load(options.clone())).transpose()?;
        let start = || {
            self.tell_of_choices(&board, fpga, &options);
            let spinner = console::spinner("writing the files");
            move |step: &str| spinner.set_message(step.to_owned())
        };
        let outcome = match spec {
            _ if self.compile.engine => {
                let project = EngineProject::new(options.config(), &board, fpga, self.baud)?;
                spec.as_ref().map(rhomon::Spec::compile).transpose()?;
                project.build(&self.output, start())?
            }
            Some(spec) => {
                spec.for_board()?;
                let project =
                    Project::with_config(spec.checked(), spec.config(), &board, fpga, self.baud)
                        .map_err(|error| spec.locate(error))?;
                spec.warn_of(&project.core.plan);
                project.build(&self.output, start())?
            }
            None => {
                let help = "name a SPEC file, or give --formula TEXT; only --engine needs none";
                return Err(rhomon::Error::usage("there is no specification", help));
            }
        };
        console::print(outcome.to_string())?;
        Ok(Status::finding_if(outcome.is_finding()))
    }

    /// Gives a notice for each choice that was made for the user, or that changes nothing.
    #[cfg(feature = "board")]
    fn tell_of_choices(
        &self,
        board: &rhomon_flow::board::Board,
        fpga: &rhomon_flow::board::Fpga,
        options: &rhomon::Options,
    ) {
        use rhomon_compiler::{Diagnostic, Severity};

        let notice = |code, message: &str, help: &str| {
            crate::cli::console::show(
                &Diagnostic::new(Severity::Notice, code, message, help).into(),
            );
        };
        if let (None, [_, others @ ..]) = (&self.device, &board.fpgas[..])
            && !others.is_empty()
        {
            let others: Vec<&str> = others.iter().map(|other| other.name()).collect();
            let help = format!("if your board has {}, say so with --device", others.join(" or "));
            notice("device", &format!("building for {}", fpga.name()), &help);
        }
        if options.config().options().reset != Default::default() {
            let help = "the board file gives the button's polarity";
            notice("reset", "--reset and --reset-polarity change nothing on a board", help);
        }
        if self.compile.timescale.is_some() {
            let help = "its files are built on their own, so they need none";
            notice("timescale", "--timescale changes nothing on a board", help);
        }
    }

    #[cfg(not(feature = "board"))]
    pub(super) fn run(self) -> Result<Status> {
        Err(rhomon_sim::Error::tool(
            "this rhomon was built without the `board` feature, which brings in rust-hdl",
            "install it again without --no-default-features",
        )
        .into())
    }
}
