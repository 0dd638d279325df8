//! Writing one file, whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

/// Why a file was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The system refused.
    #[error("cannot write `{}`: {cause}", path.display())]
    Io {
        /// The file or directory, as the caller named it.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// Someone's own file is in the way.
    #[error(
        "`{}` exists and rhomon did not write it: move it, or choose another directory",
        path.display()
    )]
    NotOurs {
        /// The file.
        path: PathBuf,
    },
}

impl WriteError {
    pub(super) fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Io { path: path.to_owned(), cause }
    }
}

/// Replaces a file in one step. [`PendingFile`] has the details.
pub fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), WriteError> {
    PendingFile::holding(path, contents.as_ref())?.commit()
}

/// A buffered file that appears under its name only at [`commit`](Self::commit).
///
/// Dropping it instead leaves whatever was there. A new file gets the usual permissions, and a
/// replaced one keeps its own. A symbolic link stays, and its target is replaced. A device, a pipe
/// or an open descriptor such as `/dev/stdout` cannot be replaced, so it is written directly.
#[derive(Debug)]
pub struct PendingFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// The temporary file, and the name that it will take.
    rename: Option<(TempPath, PathBuf)>,
}

impl PendingFile {
    /// Starts a file, and fails now if its place cannot be written.
    pub fn create(path: &Path) -> Result<Self, WriteError> {
        let open = || match replaceable_target(path)? {
            Some(target) => {
                let (file, temporary) = temporary_beside(&target)?;
                Ok((file, Some((temporary, target))))
            }
            None => Ok((File::options().append(true).open(path)?, None)),
        };
        let (file, rename) = open().map_err(WriteError::at(path))?;
        Ok(Self { path: path.to_owned(), writer: BufWriter::new(file), rename })
    }

    /// Starts a file with all of its contents, so that only the rename is left to fail.
    pub(super) fn holding(path: &Path, contents: &[u8]) -> Result<Self, WriteError> {
        let mut file = Self::create(path)?;
        file.write_all(contents).and_then(|()| file.flush()).map_err(WriteError::at(path))?;
        Ok(file)
    }

    /// Gives the file its name.
    pub fn commit(self) -> Result<(), WriteError> {
        let failed = WriteError::at(&self.path);
        drop(self.writer.into_inner().map_err(|error| failed(error.into_error()))?);
        match self.rename {
            Some((temporary, target)) => temporary.persist(target).map_err(|e| failed(e.error)),
            None => Ok(()),
        }
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Follows symbolic links to a regular or missing file. Anything else gives `None`.
fn replaceable_target(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        // Behind these links is a file that the shell holds open, perhaps to append to it.
        let directory = directory_of(&path).canonicalize()?;
        if directory.starts_with("/proc") || directory.starts_with("/dev/fd") {
            return Ok(None);
        }
        match fs::symlink_metadata(&path) {
            Ok(found) if found.is_symlink() => path = directory.join(fs::read_link(&path)?),
            Ok(found) => return Ok(found.is_file().then_some(path)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Some(path)),
            Err(error) => return Err(error),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn temporary_beside(target: &Path) -> io::Result<(File, TempPath)> {
    let permissions = fs::metadata(target).ok().map(|found| found.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    // Opened by hand, as `tempfile` would make it private to its owner.
    let (file, temporary) = tempfile::Builder::new()
        .prefix(".rhomon-")
        .make_in(directory_of(target), |path| File::create_new(path))?
        .into_parts();
    if let Some(permissions) = permissions {
        file.set_permissions(permissions)?;
    }
    Ok((file, temporary))
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    fn mode(path: &Path) -> u32 {
        fs::metadata(path).unwrap().permissions().mode() & 0o777
    }

    #[test]
    fn a_new_file_has_the_usual_permissions_and_an_old_one_keeps_its_own() {
        let dir = tempfile::tempdir().unwrap();
        let (ours, usual) = (dir.path().join("ours"), dir.path().join("usual"));
        write_file(&ours, "one").unwrap();
        fs::write(&usual, "").unwrap();
        assert_eq!(mode(&ours), mode(&usual));

        fs::set_permissions(&ours, fs::Permissions::from_mode(0o750)).unwrap();
        write_file(&ours, "two").unwrap();
        assert_eq!((mode(&ours), fs::read(&ours).unwrap()), (0o750, b"two".to_vec()));

        fs::set_permissions(&ours, fs::Permissions::from_mode(0o444)).unwrap();
        assert!(write_file(&ours, "three").unwrap_err().to_string().ends_with("is read-only"));
    }

    #[test]
    fn an_abandoned_file_leaves_no_trace() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("report");
        fs::write(&path, "old").unwrap();
        let mut file = PendingFile::create(&path).unwrap();
        file.write_all(&[0; 100_000]).unwrap();
        drop(file);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_link_stays_and_its_target_is_written() {
        let dir = tempfile::tempdir().unwrap();
        let link = dir.path().join("link");
        symlink("target", &link).unwrap();
        for text in ["created", "replaced"] {
            write_file(&link, text).unwrap();
            assert!(link.is_symlink());
            assert_eq!(fs::read_to_string(dir.path().join("target")).unwrap(), text);
        }
    }

    #[test]
    fn an_open_descriptor_is_appended_to() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("log");
        let mut log = File::create(&path).unwrap();
        log.write_all(b"one ").unwrap();
        write_file(Path::new(&format!("/dev/fd/{}", log.as_raw_fd())), "two").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"one two");
    }

    #[test]
    fn a_place_that_cannot_be_written_is_named() {
        let dir = tempfile::tempdir().unwrap();
        symlink("loop", dir.path().join("loop")).unwrap();
        for name in ["missing/file", "loop", ""] {
            let path = dir.path().join(name);
            let message = write_file(&path, "").unwrap_err().to_string();
            assert!(message.starts_with(&format!("cannot write `{}`", path.display())));
        }
    }
}
