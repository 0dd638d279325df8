//! Results to standard output; errors, notices and progress to standard error.

use std::borrow::Cow;
use std::env;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use rhomon::{Error, Event, Message, Result};
use serde::Serialize;

/// A run shows its progress once it has lasted this long.
const QUIET_TIME: Duration = Duration::from_millis(500);
/// The length of a run's bar.
const BAR_STEPS: u64 = 1_000_000;

/// All progress bars. They are drawn only on a terminal.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);
/// Whether rows go to a terminal, where a run's bar would mix with them.
static SHOWS_ROWS: AtomicBool = AtomicBool::new(false);

/// Standard output.
struct Output {
    /// Whether a closed pipe is no error.
    outlasts_reader: bool,
}

impl Output {
    fn excuse<T>(&self, done: io::Result<T>, otherwise: T) -> io::Result<T> {
        match done {
            Err(cause) if self.outlasts_reader && cause.kind() == io::ErrorKind::BrokenPipe => {
                Ok(otherwise)
            }
            done => done,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.excuse(io::stdout().write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.excuse(io::stdout().flush(), ())
    }
}

/// Standard output, for the rows of a run.
pub(crate) fn rows(outlasts_reader: bool) -> impl Write {
    SHOWS_ROWS.store(io::stdout().is_terminal(), Ordering::Relaxed);
    Output { outlasts_reader }
}

/// Writes a result. If nobody reads it, the exit status must still be right, so that is no error.
pub(crate) fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut out = Output { outlasts_reader: true };
    BARS.suspend(|| out.write_all(text.as_ref()).and_then(|()| out.flush())).map_err(Error::output)
}

/// Writes a result as JSON.
pub(crate) fn print_json(value: &impl Serialize) -> Result<()> {
    print(serde_json::to_string_pretty(value).map_err(|cause| Error::output(cause.into()))? + "\n")
}

/// Writes lines to standard error.
pub(crate) fn say(text: &str) {
    let _ = BARS.suspend(|| writeln!(io::stderr(), "{}", text.trim_end()));
}

/// Shows an error, a warning or a notice.
pub(crate) fn show(message: &Message) {
    say(&message.render(has_colour()));
}

/// Shows the library's notices and progress.
pub(crate) fn listener() -> impl Fn(Event) + Send + Sync {
    let shown = Mutex::new(None::<(Instant, ProgressBar)>);
    move |event| {
        let mut shown = shown.lock().unwrap_or_else(PoisonError::into_inner);
        match event {
            Event::Notice(notice) => show(notice),
            Event::Busy(step) => *shown = Some((Instant::now(), spinner(step.to_owned()))),
            Event::Progress { samples, fraction, .. } if !SHOWS_ROWS.load(Ordering::Relaxed) => {
                let template = match fraction {
                    Some(_) => "{wide_bar} {percent:>3}%  {msg} samples, {eta} left",
                    None => "{spinner} {msg} samples",
                };
                let (started, bar) = shown.get_or_insert_with(|| (Instant::now(), bar(template)));
                if started.elapsed() >= QUIET_TIME {
                    bar.set_length(BAR_STEPS);
                    bar.set_position((fraction.unwrap_or(0.0) * BAR_STEPS as f64) as u64);
                    bar.set_message(HumanCount(samples).to_string());
                }
            }
            Event::Idle => *shown = None,
            _ => {}
        }
    }
}

fn has_colour() -> bool {
    io::stderr().is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}

/// Shows a message and the time so far, until it is dropped.
pub(crate) fn spinner(message: impl Into<Cow<'static, str>>) -> ProgressBar {
    let spinner = bar("{spinner} {msg} ({elapsed})").with_message(message);
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(120));
    }
    spinner
}

/// Shows each step of a long job: on one changing line of a terminal, and elsewhere on a line each.
pub(crate) fn steps() -> impl Fn(&str) {
    let spinner = spinner("");
    move |step| if spinner.is_hidden() { say(step) } else { spinner.set_message(step.to_owned()) }
}

/// A progress bar with an `indicatif` template. It appears when it is first updated.
fn bar(template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("templates are literals");
    BARS.add(ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear))
}
