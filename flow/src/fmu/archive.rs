//! The ZIP file around a unit.

use std::io::Write;

use flate2::Compression;
use flate2::write::DeflateEncoder;
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, Error, ZipArchiveWriter};

/// An archive of these files. They all have the format's first date, so it is always the same.
pub(super) fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let date = UtcDateTime::from_components(1980, 1, 1, 0, 0, 0, 0).expect("it is a date");
    let write = || -> Result<_, Error> {
        let mut archive = ZipArchiveWriter::new(Vec::new());
        for &(name, contents) in files {
            let file = archive.new_file(name).compression_method(CompressionMethod::DEFLATE);
            let (mut entry, config) = file.last_modified(date).unix_permissions(0o644).start()?;
            let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::default()));
            writer.write_all(contents)?;
            let (encoder, descriptor) = writer.finish()?;
            encoder.finish()?;
            entry.finish(descriptor)?;
        }
        archive.finish()
    };
    write().expect("the names are short, and a vector takes every byte")
}
