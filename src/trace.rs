//! Where samples and predictions come from.

use std::path::{Path, PathBuf};

use rhomon_compiler::fixed::Plan;
use rhomon_sim::model::Forecaster;
use rhomon_sim::run::{Feed, News};
use rhomon_sim::trace::{Predictions, Progress, TraceConfig};

use crate::{Columns, Error, Event, Mode, ModeConfig, Predictor, Result, Spec};

/// The samples to run. It is made from [`Columns`], or from the path of a CSV, VCD or FST file.
/// The path `-` is standard input.
#[derive(Clone, Debug)]
pub struct Trace(Origin);

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    Columns(Columns),
}

/// The source of `predict` mode's predictions.
#[derive(Clone, Debug)]
pub(crate) enum Forecasts {
    Predictor(Predictor),
    File(PathBuf),
}

impl Forecasts {
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Predictor(_) => None,
        }
    }
}

impl Trace {
    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.0 {
            Origin::File(path) => Some(path),
            Origin::Columns(_) => None,
        }
    }

    /// Reads the header. With a plan, samples have the codes of its ports.
    pub(crate) fn open<'a>(&self, spec: &'a Spec, plan: Option<&Plan>) -> Result<Feed<'a>> {
        self.check_forecasts(spec.options().forecasts.as_ref(), spec.config().mode_config())?;
        spec.tell_error_bound()?;
        let feed = self.feed(spec, plan).map_err(|error| spec.locate(error))?;
        let task = spec.options().listener.task();
        Ok(feed.telling(move |news| match news {
            News::Notice(notice) => drop(spec.tell(notice)),
            News::Progress(samples, Progress { bytes, total, .. }) => {
                let fraction = total.map(|total| (bytes as f64 / total as f64).min(1.0));
                task.tell(Event::Progress { samples, fraction });
            }
        }))
    }

    fn feed<'a>(&self, spec: &Spec, plan: Option<&Plan>) -> Result<Feed<'a>> {
        let (options, spec) = (spec.options(), spec.checked());
        let formats = plan.map(|plan| &plan.inputs[..]);
        let config = TraceConfig::from(options.reading.clone()).resample(options.resample);
        let config = options.tolerances.add_to(config.sparse(options.changes))?;
        let reader = match &self.0 {
            Origin::File(path) => config.open(path, spec, formats)?,
            Origin::Columns(columns) => config.open_columns(columns, spec, formats)?,
        };
        let forecaster = match &options.forecasts {
            Some(Forecasts::File(path)) => {
                let predictions = Predictions::open(path, spec, formats, &options.reading)?;
                Some(Forecaster::from_file(spec, predictions))
            }
            Some(Forecasts::Predictor(predictor)) => {
                Some(Forecaster::new(spec, formats, *predictor))
            }
            None => None,
        };
        Ok(Feed::new(reader, forecaster).limited_for(spec))
    }

    /// Checks that there are predictions if, and only if, the mode takes them.
    fn check_forecasts(&self, forecasts: Option<&Forecasts>, mode: ModeConfig) -> Result<()> {
        let file = forecasts.and_then(Forecasts::path);
        if [self.path(), file] == [Some(Path::new("-")); 2] {
            let message = "the trace and the predictions cannot both come from standard input";
            return Err(Error::usage(message, "put one of them in a file"));
        }
        let flag = forecasts.map(|_| if file.is_some() { "--predictions" } else { "--predictor" });
        match (flag, mode.ports()) {
            (None, Mode::Predict) => Err(Error::usage(
                "--mode predict needs predictions",
                "add --predictor hold, linear or perfect, or --predictions FILE; \
                 or use --mode now, which takes none",
            )),
            (Some(flag), Mode::Exact | Mode::Now) => Err(Error::usage(
                format!("{flag} has no effect in {} mode", mode.name()),
                format!("use --mode predict, or leave {flag} out"),
            )),
            _ => Ok(()),
        }
    }
}

macro_rules! trace_from {
    ($origin:ident: $($type:ty),*) => {$(
        impl From<$type> for Trace {
            fn from(from: $type) -> Self {
                Self(Origin::$origin(from.into()))
            }
        }
    )*};
}

trace_from!(File: &str, String, &String, &Path, PathBuf, &PathBuf);
trace_from!(Columns: Columns);

impl From<&Columns> for Trace {
    fn from(columns: &Columns) -> Self {
        columns.clone().into()
    }
}
