//! `rhomon eval`

use clap::Args;
use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Diagnostic, Mode, Severity};
use rhomon_sim::model::{Arithmetic, Forecast, Model, PaperModel};
use rhomon_sim::run::{self, Feed, Item};
use rhomon_sim::{Error, Result};

use super::Status;
use crate::args::{RunArgs, VerdictArgs, misuse};
use crate::console;

/// Runs the software reference on a trace, and prints CSV. Needs no other tool
#[derive(Debug, Args)]
#[command(override_usage = "rhomon eval [OPTIONS] <SPEC|--formula TEXT> <TRACE>")]
pub(crate) struct Eval {
    #[command(flatten)]
    run: RunArgs,

    /// Computes bit for bit as the hardware does, and not on real numbers
    #[arg(long)]
    fixed: bool,

    /// Prints the on-line algorithm's robustness table at this step, in place of the CSV
    #[arg(long, value_name = "SAMPLE", conflicts_with_all = ["fail_on_violation", "junit"])]
    table: Option<u64>,

    #[command(flatten)]
    verdicts: VerdictArgs,
}

impl Eval {
    pub(super) fn run(self) -> Result<Status> {
        if self.table.is_some() && self.run.compile.mode == Some(Mode::Exact) {
            return Err(misuse(
                "exact mode has no robustness table",
                "use --mode now or --mode predict",
            ));
        }
        let (spec, trace) = self.run.load(&[self.verdicts.junit.as_deref()])?;
        let options = self.run.compile.options();
        if options.bits.is_some() && !self.fixed {
            let message = "--bits clips fixed-point codes, so this runs as with --fixed";
            console::show(&Diagnostic::new(Severity::Notice, "bits", message, ""));
        }
        let is_fixed = self.fixed || options.bits.is_some();
        // Real numbers need no plan and have no step, but a constant predicate is a slip there too.
        let plan = Plan::new(&spec, &options);
        let warnings = plan.iter().flat_map(|plan| spec.warnings(plan));
        warnings
            .filter(|warning| is_fixed || warning.code == "constant-predicate")
            .for_each(|warning| console::show(&warning));
        let plan = is_fixed.then_some(plan).transpose()?;
        let plan = plan.as_ref();
        let arithmetic = plan.map_or(Arithmetic::Real, Arithmetic::Fixed);
        let feed = self.run.reading.open(&trace, &spec, plan.map(|plan| &plan.inputs[..]))?;

        if let Some(step) = self.table {
            return print_tables(&spec, arithmetic, feed, step);
        }
        let model = Model::new(&spec, arithmetic, options.mode);
        self.verdicts.print_rows(&spec, plan, feed.has_time(), false, |on_rows| {
            run::evaluate(feed, model, on_rows)
        })
    }
}

fn print_tables(spec: &Spec, arithmetic: Arithmetic, feed: Feed, wanted: u64) -> Result<Status> {
    let mut model = PaperModel::new(spec, arithmetic)?;
    let mut steps = 0;
    let mut step = |forecast: &Forecast| {
        if steps < wanted {
            steps += 1;
            model.skip(forecast);
            return Ok(());
        }
        model.step(forecast);
        console::print(
            model.tables(spec).iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"),
        )?;
        // Nothing more will be printed, so the rest of the trace need not be read.
        Err(Error::ClosedOutput)
    };
    feed.for_each(|item| match item {
        Item::Samples(block) => {
            (0..block.len()).try_for_each(|row| step(&Forecast::of_row(block, row)))
        }
        Item::Step(forecast) => step(forecast),
        Item::Arrived(_) | Item::Pause => Ok(()),
    })?;
    Err(misuse(
        format!("the trace has no sample {wanted}"),
        format!("give --table a sample from 0 to {}", steps.saturating_sub(1)),
    ))
}
