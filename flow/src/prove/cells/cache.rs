//! Remembers the proofs that succeeded.
//!
//! Each is an empty file, named by the hash of all that Yosys read. Such a file is either there or
//! not, so runs at the same time need no lock.

use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::harness::Harness;

pub(super) struct Entry(PathBuf);

impl Entry {
    pub(super) fn new(cache: &Path, harness: &Harness) -> Self {
        let mut hasher = Sha256::new();
        for text in harness.texts().chain([env!("CARGO_PKG_VERSION")]) {
            hasher.update((text.len() as u64).to_le_bytes());
            hasher.update(text);
        }
        let name: String = hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
        Self(cache.join("proofs").join(name))
    }

    pub(super) fn exists(&self) -> bool {
        self.0.is_file()
    }

    /// A proof that cannot be kept is made again next time.
    pub(super) fn keep(&self) {
        let _ = self.0.parent().map(fs::create_dir_all);
        let _ = fs::write(&self.0, "");
    }
}
