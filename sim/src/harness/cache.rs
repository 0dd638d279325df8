//! Built files, kept between runs.
//!
//! An entry is a folder named by the hash of all that went into it. It appears by one rename, and
//! carries a stamp that describes its files, so a damaged one is noticed and built again. Its users
//! get links to its files in a folder of their own, so it can be evicted at any time.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use sha2::{Digest, Sha256};

use crate::tool::{Scratch, path_from, xdg_folder};
use crate::{Error, Result};

/// The least recently used entries go when the cache has more bytes than this.
const MOST_BYTES: u64 = 1 << 30;
/// Or more entries than this.
const MOST_ENTRIES: usize = 256;
/// A larger file is known by its time and not by its hash, which would be slow.
const MOST_HASHED_BYTES: u64 = 4 << 20;
/// A working folder this old belongs to a run that was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(24 * 60 * 60);
const STAMP: &str = "stamp";

/// The folder of the cache: under `RHOMON_CACHE_DIR`, or else in the user's XDG cache.
///
/// It is `None` if that cannot be written. Everything is then built afresh each time.
pub fn folder() -> Option<PathBuf> {
    let base = path_from("RHOMON_CACHE_DIR").or_else(|| xdg_folder("XDG_CACHE_HOME", ".cache"))?;
    // The name keeps eviction away from other files, and its number is the layout's version.
    let folder = base.join("rhomon-builds-1");
    Cache::at(&folder).ok().map(|_| folder)
}

/// The name of an entry.
pub(super) struct Key {
    /// Building an entry may need other entries, but only of another kind.
    kind: &'static str,
    hash: String,
}

impl Key {
    pub(super) fn new(
        kind: &'static str,
        parts: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Self {
        Self { kind, hash: hash(parts) }
    }

    fn name(&self) -> String {
        format!("{}-{}", self.kind, self.hash)
    }

    /// Entries share a fixed set of locks, as a lock file cannot be removed safely.
    fn lock_name(name: &str) -> &str {
        name.find('-').and_then(|dash| name.get(..dash + 3)).unwrap_or(name)
    }
}

fn hash(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.as_ref().len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

pub(super) struct Cache {
    /// Without a folder, nothing is kept.
    root: Option<PathBuf>,
    most_bytes: u64,
}

impl Cache {
    pub(super) fn open() -> Self {
        Self { root: folder(), most_bytes: MOST_BYTES }
    }

    fn at(root: &Path) -> io::Result<Self> {
        for part in ["entries", "locks", "work"] {
            let part = root.join(part);
            if !part.is_dir() {
                let _ = fs::remove_file(&part);
                fs::create_dir_all(&part)?;
            }
            rustix::fs::access(&part, rustix::fs::Access::WRITE_OK)?;
        }
        Ok(Self { root: Some(root.to_owned()), most_bytes: MOST_BYTES })
    }

    /// Gives a folder with an entry's files. If they are missing or damaged, `build` makes them in
    /// the folder that it is given.
    pub(super) fn get(
        &self,
        key: &Key,
        build: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<Scratch> {
        let Some(root) = &self.root else {
            let own = Scratch::new()?;
            build(own.path())?;
            return Ok(own);
        };
        let name = key.name();
        let entry = root.join("entries").join(&name);
        let working_folder = || {
            Scratch::inside(&root.join("work")).map_err(|cause| Error::working_file(root, &cause))
        };

        // The lock saves parallel runs from building the same thing. Without it they are still safe.
        let _lock = lock_file(root, &name).and_then(|file| file.lock().map(|()| file));
        let own = working_folder()?;
        if link_files(&entry, own.path()).is_ok() && is_intact(own.path()) {
            let _ =
                File::open(entry.join(STAMP)).and_then(|file| file.set_modified(SystemTime::now()));
            return Ok(own);
        }

        let own = working_folder()?;
        build(own.path())?;
        // The files are there for this run, even if they cannot be kept for the next.
        if store(own.path(), working_folder()?.path(), &entry).is_ok() {
            let _ = self.evict(root);
        }
        Ok(own)
    }

    fn evict(&self, root: &Path) -> io::Result<()> {
        let mut entries = Vec::new();
        for entry in fs::read_dir(root.join("entries"))?.flatten() {
            let used = entry.path().join(STAMP).metadata().and_then(|stamp| stamp.modified()).ok();
            entries.push((Reverse(used), entry.path()));
        }
        entries.sort();
        let mut bytes = 0;
        for (count, (_, entry)) in entries.iter().enumerate() {
            let files = fs::read_dir(entry).into_iter().flatten().flatten();
            bytes +=
                files.filter_map(|file| file.metadata().ok()).map(|file| file.len()).sum::<u64>();
            if count >= MOST_ENTRIES || bytes > self.most_bytes {
                remove(entry);
            }
        }
        for folder in fs::read_dir(root.join("work"))?.flatten() {
            let age = folder.metadata()?.modified()?.elapsed();
            if age.is_ok_and(|age| age > ABANDONED_AFTER) {
                remove(&folder.path());
            }
        }
        Ok(())
    }
}

fn lock_file(root: &Path, name: &str) -> io::Result<File> {
    File::create(root.join("locks").join(Key::lock_name(name)))
}

fn store(built: &Path, staging: &Path, entry: &Path) -> io::Result<()> {
    link_files(built, staging)?;
    fs::write(staging.join(STAMP), describe(staging)?)?;
    remove(entry);
    fs::rename(staging, entry)
}

fn remove(path: &Path) {
    let _ = fs::remove_dir_all(path).or_else(|_| fs::remove_file(path));
}

fn link_files(from: &Path, to: &Path) -> io::Result<()> {
    for file in fs::read_dir(from)? {
        let file = file?;
        let (from, to) = (file.path(), to.join(file.file_name()));
        if fs::hard_link(&from, &to).is_err() {
            fs::copy(&from, &to)?;
            File::open(&to)?.set_modified(file.metadata()?.modified()?)?;
        }
    }
    Ok(())
}

fn is_intact(folder: &Path) -> bool {
    let stamp = fs::read_to_string(folder.join(STAMP));
    stamp.is_ok_and(|stamp| !stamp.is_empty() && describe(folder).is_ok_and(|found| found == stamp))
}

/// A line for each file, which changes if the file does.
fn describe(folder: &Path) -> io::Result<String> {
    let mut lines = Vec::new();
    for file in fs::read_dir(folder)? {
        let file = file?;
        if file.file_name() == STAMP {
            continue;
        }
        let about = file.metadata()?;
        let contents = match about.len() {
            ..=MOST_HASHED_BYTES => hash([fs::read(file.path())?]),
            _ => format!("{}.{}", about.mtime(), about.mtime_nsec()),
        };
        let name = file.file_name();
        lines.push(format!("{} {:o} {} {contents}\n", name.display(), about.mode(), about.len()));
    }
    lines.sort();
    Ok(lines.concat())
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::thread;

    use super::*;

    /// Gets an entry of one file, checks it, and says whether it had to be built.
    fn builds(cache: &Cache, text: &str) -> bool {
        let mut built = false;
        let build = |folder: &Path| {
            built = true;
            fs::write(folder.join("file"), text).unwrap();
            Ok(())
        };
        let own = cache.get(&Key::new("test", [text]), build).unwrap();
        assert_eq!(own.read("file").unwrap(), text.as_bytes());
        built
    }

    #[test]
    fn parallel_runs_build_once() {
        let root = Scratch::new().unwrap();
        let count = AtomicUsize::new(0);
        thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| {
                    let built = builds(&Cache::at(root.path()).unwrap(), "same");
                    count.fetch_add(built.into(), Ordering::Relaxed);
                });
            }
        });
        assert_eq!(count.into_inner(), 1);
    }

    #[test]
    fn damage_heals() {
        let damages: [fn(&Path) -> io::Result<()>; 7] = [
            |entry| fs::write(entry.join("file"), "tent"),
            |entry| fs::remove_file(entry.join("file")),
            |entry| fs::write(entry.join(STAMP), ""),
            |entry| {
                fs::remove_file(entry.join("file")).and_then(|()| fs::write(entry.join(STAMP), ""))
            },
            |entry| fs::create_dir(entry.join("stray")),
            |entry| fs::remove_dir_all(entry).and_then(|()| fs::write(entry, "")),
            |entry| {
                let entries = entry.parent().unwrap();
                fs::remove_dir_all(entries).and_then(|()| fs::write(entries, ""))
            },
        ];
        let root = Scratch::new().unwrap();
        let cache = || Cache::at(root.path()).unwrap();
        assert!(builds(&cache(), "text"));
        for damage in damages {
            damage(&root.path().join("entries").join(Key::new("test", ["text"]).name())).unwrap();
            assert!(builds(&cache(), "text"));
            assert!(!builds(&cache(), "text"));
        }
    }

    #[test]
    fn the_least_recently_used_entry_goes_first() {
        let root = Scratch::new().unwrap();
        let cache = Cache { most_bytes: 2500, ..Cache::at(root.path()).unwrap() };
        let [a, b, c] = ["a", "b", "c"].map(|letter| letter.repeat(1000));
        let built = [&a, &b, &a, &c, &a, &b].map(|text| {
            // File times are coarse.
            thread::sleep(Duration::from_millis(20));
            builds(&cache, text)
        });
        assert_eq!(built, [true, true, false, true, false, true]);
        assert_eq!(fs::read_dir(root.path().join("work")).unwrap().count(), 0);
    }
}
