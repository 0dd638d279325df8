//! The on-line algorithm's robustness table.

use rhomon_sim::model::{Arithmetic, Forecast, PaperModel};
use rhomon_sim::run::Item;

use crate::{Error, Result, Spec, Trace};

impl Spec {
    /// The on-line algorithm's table for each monitor at one step, as text. It is `now` mode's,
    /// unless the mode is `predict`; `early` mode has none. The trace is read only as far as that step needs.
    pub fn table(&self, trace: impl Into<Trace>, sample: u64) -> Result<String> {
        if self.config().mode_config().is_early() {
            let help = "use --mode now or --mode predict";
            return Err(Error::usage("early mode has no robustness table", help));
        }
        let plan = self.plan_evaluation()?;
        let feed = trace.into().open(self, plan.as_ref())?;
        let arithmetic = plan.as_ref().map_or(Arithmetic::Real, Arithmetic::Fixed);
        let mut model =
            PaperModel::new(self.checked(), arithmetic).map_err(|error| self.locate(error))?;
        let mut skipped = 0;
        let mut step = |forecast: &Forecast| {
            if skipped == sample {
                model.step(forecast);
                return Err(rhomon_sim::Error::ClosedOutput);
            }
            skipped += 1;
            model.skip(forecast);
            Ok(())
        };
        let ended = feed.for_each(|item| match item {
            Item::Samples(block) => {
                (0..block.len()).try_for_each(|row| step(&Forecast::of_row(block, row)))
            }
            Item::Step(forecast) => step(forecast),
            Item::Arrived(_) | Item::Pause => Ok(()),
        });
        match ended {
            Err(rhomon_sim::Error::ClosedOutput) => {
                let tables = model.tables(self.checked());
                Ok(tables.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))
            }
            Err(error) => Err(self.locate(error)),
            Ok(()) => Err(Error::usage(
                format!("the trace has no sample {sample}"),
                format!("give --table a sample from 0 to {}", skipped.saturating_sub(1)),
            )),
        }
    }
}
