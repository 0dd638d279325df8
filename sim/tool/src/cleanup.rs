//! The processes and folders that must go when the run ends, however it ends.

use std::os::unix::process::CommandExt;
use std::path::{self, Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{env, fs, io, thread};

use rustix::process::{Pid, Signal, kill_process_group};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::{Cancel, Error, Result};

struct Live {
    groups: Vec<Pid>,
    folders: Vec<PathBuf>,
}

fn live() -> MutexGuard<'static, Live> {
    static LIVE: Mutex<Live> = Mutex::new(Live { groups: Vec::new(), folders: Vec::new() });
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes Ctrl-C, SIGTERM and a hang-up end every tool and remove every [`Scratch`] folder before
/// they end this process. A program calls it once, at its start.
pub fn clean_up_on_signals() -> io::Result<()> {
    let hang_up = (!ignores_hang_up()).then_some(SIGHUP);
    let mut signals = Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up))?;
    thread::Builder::new().spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        // The lock is never released, so other threads can neither start anything new nor get as
        // far as reporting their killed tools as failures.
        let live = live();
        live.groups.iter().copied().for_each(kill);
        live.folders.iter().for_each(|folder| remove(folder));
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    })?;
    Ok(())
}

/// Whether we run under `nohup`. Where the system does not say, assumes so.
fn ignores_hang_up() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok());
    mask.is_none_or(|mask| mask >> (SIGHUP - 1) & 1 == 1)
}

pub(crate) fn kill(group: Pid) {
    // It fails only if the group has already ended.
    let _ = kill_process_group(group, Signal::KILL);
}

fn remove(folder: &Path) {
    // A tool that was just killed may still add a file.
    for _ in 0..10 {
        match fs::remove_dir_all(folder) {
            Err(cause) if cause.kind() == io::ErrorKind::DirectoryNotEmpty => {
                thread::sleep(Duration::from_millis(10));
            }
            _ => return,
        }
    }
}

/// A process group, killed when dropped.
///
/// Its leader is a shell that waits on a pipe from us and then kills the group, so a tool and its
/// children end even if this process is killed outright.
#[derive(Debug)]
pub(crate) struct Group {
    leader: Child,
    cancel: Option<Cancel>,
}

impl Group {
    /// Starts a command in a new group.
    pub(crate) fn spawn(command: &mut Command) -> io::Result<(Self, Child)> {
        let leader = Command::new("/bin/sh")
            .args(["-c", "read line; kill -s KILL 0"])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        let mut group = Self { leader, cancel: None };
        let mut live = live();
        live.groups.push(group.id());
        let child = command.process_group(group.id().as_raw_nonzero().get()).spawn();
        drop(live);
        group.cancel = Cancel::adopt(group.id());
        Ok((group, child?))
    }

    pub(crate) fn kill(&self) {
        kill(self.id());
    }

    fn id(&self) -> Pid {
        Pid::from_child(&self.leader)
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.kill();
        live().groups.retain(|group| *group != self.id());
        self.cancel.iter().for_each(|cancel| cancel.release(self.id()));
        let _ = self.leader.wait();
    }
}

/// A temporary folder, removed when dropped and on a signal.
#[derive(Debug)]
pub struct Scratch {
    path: PathBuf,
}

impl Scratch {
    /// A new folder among the system's temporary files.
    pub fn new() -> Result<Self> {
        let parent = env::temp_dir();
        Self::inside(&parent).map_err(|cause| Error::working_file(&parent, &cause))
    }

    /// A new folder inside `parent`, from where a finished file can be renamed into place.
    #[doc(hidden)]
    pub fn inside(parent: &Path) -> io::Result<Self> {
        let mut live = live();
        let parent = path::absolute(Path::new(".").join(parent))?;
        let path = tempfile::Builder::new().prefix("rhomon-").tempdir_in(parent)?.keep();
        live.folders.push(path.clone());
        Ok(Self { path })
    }

    /// The folder's absolute path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes a file in the folder, and gives its path.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<PathBuf> {
        let path = self.path.join(name);
        fs::write(&path, contents).map_err(|cause| Error::working_file(&path, &cause))?;
        Ok(path)
    }

    /// Reads a file that a tool left in the folder.
    pub fn read(&self, name: &str) -> Result<Vec<u8>> {
        let path = self.path.join(name);
        fs::read(&path).map_err(|cause| Error::working_file(&path, &cause))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        remove(&self.path);
        live().folders.retain(|folder| *folder != self.path);
    }
}
