//! Results to standard output; errors, notices and progress to standard error.

use std::borrow::Cow;
use std::env;
use std::io::{self, IsTerminal, Write};
use std::sync::{LazyLock, OnceLock};
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use rhomon_compiler::text::harmless;
use rhomon_compiler::{Diagnostic, Severity};
use rhomon_sim::{Error, Result};
use serde::Serialize;

/// The name and the text of the specification, which diagnostics point into.
static SOURCE: OnceLock<(String, String)> = OnceLock::new();
/// All progress bars. They are drawn only on a terminal.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Keeps the specification for later diagnostics, and gives its text.
pub(crate) fn keep_source(name: String, text: String) -> &'static str {
    &SOURCE.get_or_init(|| (name, text)).1
}

/// Writes a result. If nobody reads it, the exit status must still be right, so that is no error.
pub(crate) fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout();
    let written = BARS.suspend(|| stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()));
    match written.map_err(Error::output) {
        Err(Error::ClosedOutput) => Ok(()),
        other => other,
    }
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
pub(crate) fn show(diagnostic: &Diagnostic) {
    let Diagnostic { severity, message, help, span, .. } = diagnostic;
    match SOURCE.get().filter(|_| span.is_some()) {
        Some((name, text)) => say(&diagnostic.render(name, text, has_colour())),
        None => show_plain(*severity, message, help),
    }
}

/// Shows why a command could not finish.
pub(crate) fn report(error: &Error) {
    match error {
        Error::Input(diagnostic) => show(diagnostic),
        Error::Tool { message, help } => show_plain(Severity::Error, message, help),
        Error::Hardware(message) => show_plain(Severity::Error, message, ""),
        Error::ClosedOutput => {}
    }
}

fn show_plain(severity: Severity, message: &str, help: &str) {
    let mut heading = severity.name().to_owned();
    if has_colour() {
        let colour = match severity {
            Severity::Error => 31,
            Severity::Warning => 33,
            Severity::Notice => 36,
        };
        heading = format!("\x1b[1;{colour}m{heading}\x1b[0m");
    }
    let mut text = format!("{heading}: {}", printable(message));
    if !help.is_empty() {
        text += &format!("\n  help: {}", printable(help).replace('\n', "\n    "));
    }
    say(&text);
}

/// Users' text, without what a terminal would obey.
fn printable(text: &str) -> String {
    text.chars().map(|c| if "\n\t".contains(c) { c } else { harmless(c) }).collect()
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
pub(crate) fn bar(template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("templates are literals");
    BARS.add(ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear))
}

/// Stops drawing progress, which would mix with rows on the same terminal.
pub(crate) fn hide_progress() {
    BARS.set_draw_target(ProgressDrawTarget::hidden());
}
