//! One run of a program.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::cleanup::{Group, Scratch};
use crate::{Error, Result};

/// How many lines of a failed tool's log an error shows.
const LOG_LINES: usize = 20;
const LOG_FILE: &str = "log";

/// A program with its arguments, to be run once. It gets a temporary folder of its own.
#[derive(Debug)]
pub struct Job {
    name: String,
    command: Command,
    timeout: Option<Duration>,
}

/// How a [`Job`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// With status 0.
    Success,
    /// With another status, or by a signal.
    Failure(ExitStatus),
    /// It was killed after this long.
    TimedOut(Duration),
}

/// A finished [`Job`].
#[derive(Clone, Debug)]
pub struct Outcome {
    name: String,
    /// How it ended.
    pub ending: Ending,
    /// Its standard output and standard error, interleaved.
    pub log: String,
}

/// A running [`Job`]. Dropping it kills the program and all that it started.
#[derive(Debug)]
pub struct Process {
    name: String,
    child: Child,
    group: Group,
    scratch: Scratch,
}

impl Job {
    /// Prepares a run of any program, which messages call `name`.
    pub fn new(name: &str, program: &Path) -> Self {
        Self { name: name.to_owned(), command: Command::new(program), timeout: None }
    }

    /// Adds an argument.
    pub fn arg(&mut self, arg: impl AsRef<OsStr>) -> &mut Self {
        self.args([arg])
    }

    /// Adds arguments.
    pub fn args(&mut self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> &mut Self {
        self.command.args(args);
        self
    }

    /// Sets the working folder.
    pub fn dir(&mut self, dir: &Path) -> &mut Self {
        self.command.current_dir(dir);
        self
    }

    /// Sets an environment variable.
    pub fn env(&mut self, variable: &str, value: impl AsRef<OsStr>) -> &mut Self {
        self.command.env(variable, value);
        self
    }

    /// Kills the program if [`run`](Self::run) or [`watch`](Self::watch) takes longer than this.
    pub fn timeout(&mut self, timeout: Duration) -> &mut Self {
        self.timeout = Some(timeout);
        self
    }

    /// Runs the program, and gives its log. Any ending but success is an error.
    pub fn run(&mut self) -> Result<String> {
        self.watch(|_| ())?.into_log()
    }

    /// Runs the program, and passes on each line of its log as it comes. It is an error only if the
    /// program cannot start.
    pub fn watch(&mut self, mut on_line: impl FnMut(&str)) -> Result<Outcome> {
        let connect = |command: &mut Command| {
            let (reader, writer) = io::pipe()?;
            command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
            Ok(reader)
        };
        let reader = connect(&mut self.command).map_err(|cause| broken(&self.name, &cause))?;
        let mut process = self.start(Scratch::new()?)?;
        let (child, group) = (&mut process.child, &process.group);
        let timeout = self.timeout.unwrap_or(Duration::MAX);

        let mut log = String::new();
        let (exited, exit) = mpsc::channel();
        let status = thread::scope(|scope| {
            scope.spawn(move || exited.send(child.wait()));
            let timer = scope.spawn(move || {
                let status = exit.recv_timeout(timeout).ok();
                // Also after an exit, since a child left behind would hold the log open.
                group.kill();
                status
            });
            for line in BufReader::new(reader).split(b'\n').map_while(io::Result::ok) {
                let line = String::from_utf8_lossy(&line);
                on_line(&line);
                log.extend([&line, "\n"]);
            }
            timer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        let status = status.transpose().map_err(|cause| broken(&self.name, &cause))?;
        let ending = status.map_or(Ending::TimedOut(timeout), Ending::from);
        Ok(Outcome { name: self.name.clone(), ending, log })
    }

    /// Starts the program with pipes to its standard input and output. Its standard error is its log.
    pub fn spawn(&mut self) -> Result<(Process, ChildStdin, ChildStdout)> {
        let scratch = Scratch::new()?;
        let path = scratch.path().join(LOG_FILE);
        let log = File::create(&path).map_err(|cause| Error::working_file(&path, &cause))?;
        self.command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(log);
        let mut process = self.start(scratch)?;
        let pipes = process.child.stdin.take().zip(process.child.stdout.take());
        let (stdin, stdout) = pipes.expect("both were asked for as pipes");
        Ok((process, stdin, stdout))
    }

    fn start(&mut self, scratch: Scratch) -> Result<Process> {
        let started = Group::spawn(self.command.env("TMPDIR", scratch.path()));
        // The command holds our copies of the log's writing end.
        self.command.stdout(Stdio::null()).stderr(Stdio::null());
        let (group, child) = started.map_err(|cause| broken(&self.name, &cause))?;
        Ok(Process { name: self.name.clone(), child, group, scratch })
    }
}

fn broken(name: &str, cause: &io::Error) -> Error {
    Error::tool(format!("cannot run {name}: {cause}"), "`rhomon doctor` checks the outside tools")
}

impl From<ExitStatus> for Ending {
    fn from(status: ExitStatus) -> Self {
        if status.success() { Self::Success } else { Self::Failure(status) }
    }
}

impl Outcome {
    /// The log of a success, or else an error that shows the log's end.
    pub fn into_log(self) -> Result<String> {
        let message = match self.ending {
            Ending::Success => return Ok(self.log),
            Ending::Failure(status) => format!("{} failed ({status})", self.name),
            Ending::TimedOut(limit) => format!("{} was stopped after {limit:?}", self.name),
        };
        let lines: Vec<&str> = self.log.lines().collect();
        let help = match &lines[lines.len().saturating_sub(LOG_LINES)..] {
            [] => "it printed nothing; `rhomon doctor` checks the outside tools".to_owned(),
            end => format!("its log ends:\n{}", end.join("\n")),
        };
        Err(Error::tool(message, help))
    }
}

impl Process {
    /// Waits for the program to end, as it should once its input is closed.
    pub fn wait(mut self) -> Result<Outcome> {
        let status = self.child.wait().map_err(|cause| broken(&self.name, &cause))?;
        let log = String::from_utf8_lossy(&self.scratch.read(LOG_FILE)?).into_owned();
        Ok(Outcome { name: self.name.clone(), ending: status.into(), log })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.group.kill();
        let _ = self.child.wait();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shell(script: &str) -> Job {
        let mut job = Job::new("the script", Path::new("/bin/sh"));
        job.args(["-c", script]);
        job
    }

    #[test]
    fn a_failure_shows_the_end_of_both_streams() {
        let error = shell("seq 100; echo cause >&2; exit 7").run().unwrap_err();
        assert_eq!(error.exit_status(), 3);
        let Error::Tool { message, help } = error else { panic!("{error}") };
        assert_eq!(message, "the script failed (exit status: 7)");
        assert!(help.starts_with("its log ends:\n82\n") && help.ends_with("100\ncause"), "{help}");
    }

    /// The log ends only once every process that holds it has gone.
    #[test]
    fn a_time_out_ends_grandchildren_too() {
        let limit = Duration::from_millis(50);
        let outcome = shell("sleep 1000 & sleep 1000").timeout(limit).watch(|_| ()).unwrap();
        assert_eq!(outcome.ending, Ending::TimedOut(limit));
    }

    #[test]
    fn what_a_tool_leaves_behind_is_removed() {
        let log = shell("sleep 1000 & touch \"$TMPDIR/litter\"; echo \"$TMPDIR\"").run().unwrap();
        assert!(log.contains("rhomon-") && !Path::new(log.trim()).exists(), "{log}");
    }
}
