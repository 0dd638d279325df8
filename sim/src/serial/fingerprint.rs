//! Knowing which design a board holds.

use std::fmt;

use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Config, Diagnostic, Mode, Options};
use sha2::{Digest, Sha256};

/// The options for a core that stands behind the shell.
pub fn board_options(options: &Options) -> Options {
    let pausable_drain = options.mode == Mode::Exact;
    Options { pausable_drain, reset: Default::default(), ..options.clone() }
}

/// As [`board_options`], in any mode. The core has one lane, and no timescale.
pub fn board_config(config: &Config, module: &str) -> Config {
    let options = Options { module: Some(module.to_owned()), ..board_options(config.options()) };
    Config::from(options).with_mode(config.mode_config())
}

/// A hash of a core's logic and of its ports' formats. The specification's name, comments and
/// parameter values play no part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint(pub [u8; 8]);

impl Fingerprint {
    /// The fingerprint of what `rhomon board` builds from these.
    pub fn new(spec: &Spec, options: &Options) -> Result<Self, Diagnostic> {
        Self::with_config(spec, &options.clone().into())
    }

    /// As [`Self::new`], in any mode. `early` and `now` share one only if their logic is the same.
    pub fn with_config(spec: &Spec, config: &Config) -> Result<Self, Diagnostic> {
        let design = board_config(config, "core").compile(spec)?;
        let mut hash = Sha256::new();
        for line in design.verilog.lines() {
            let code = line.split_once("//").map_or(line, |(code, _)| code);
            for word in code.split_whitespace() {
                hash.update(word);
                hash.update(" ");
            }
        }
        let manifest = &design.manifest;
        let params: Vec<_> = manifest.params.iter().map(|param| &param.port).collect();
        let formats =
            (manifest.mode, manifest.period, &manifest.inputs, params, &manifest.monitors);
        hash.update(serde_json::to_vec(&formats).expect("a manifest is plain data"));
        Ok(Self(*hash.finalize().first_chunk().expect("the hash has 32 bytes")))
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", u64::from_be_bytes(self.0))
    }
}
