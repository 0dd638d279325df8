//! From a file, as an editor saved it, to text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Diagnostic, limits};

/// Reads a specification file, in UTF-8, UTF-16 or Windows-1252. An endless file is refused, not read.
pub fn read(path: &Path) -> Result<String, Diagnostic> {
    // UTF-16 spends two bytes a character, and two on its mark.
    let most = 2 * limits::SPECIFICATION_BYTES + 2;
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes)).map_err(
        |cause| {
            let message = format!("cannot read {}: {cause}", path.display());
            Diagnostic::error("file", message, "give the path of a specification (`.stl`) file")
        },
    )?;
    if bytes.len() > most { Err(too_long()) } else { decode(&bytes) }
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and otherwise Windows-1252.
///
/// Names and numbers are ASCII, so another code page can garble only comments.
#[doc(hidden)]
pub fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    let guess: &Encoding = match bytes {
        [_, 0, ..] => UTF_16LE,
        [0, _, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrules the guess.
    let (text, _, _) = guess.decode(bytes);
    if text.contains('\0') {
        let message = "the specification is not text in UTF-8, UTF-16 or Windows-1252";
        return Err(Diagnostic::error("encoding", message, "save it as plain text in UTF-8"));
    }
    Ok(text.into_owned())
}

/// The error for text past [`limits::SPECIFICATION_BYTES`].
pub(crate) fn too_long() -> Diagnostic {
    let limit = limits::SPECIFICATION_BYTES;
    let message = format!("the specification is longer than the limit of {limit} bytes");
    Diagnostic::error("limit", message, "check that it is the right file, or split it")
}
