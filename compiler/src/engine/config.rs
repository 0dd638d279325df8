//! The choices for an engine.

use rhomon_hdl::engine::Size;

use crate::{Config, Diagnostic, Interface, Mode};

/// Which engine to compile for, and how to use its memory.
///
/// ```
/// use rhomon_compiler::spec::{ParseOptions, Spec};
/// use rhomon_compiler::{Config, EngineConfig};
///
/// let (spec, _) = Spec::parse("input bool p; once[0,1e9] p", &ParseOptions::default())?;
/// let design = Config::default().engine(EngineConfig::default()).compile(&spec)?;
/// assert!(design.manifest.engine.is_some_and(|engine| engine.lossless));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct EngineConfig {
    pub(super) size: Size,
    pub(super) capacity: Option<u64>,
    pub(crate) standalone: bool,
}

impl From<Size> for EngineConfig {
    fn from(size: Size) -> Self {
        Self { size, ..Self::default() }
    }
}

impl EngineConfig {
    /// The word width and the memories.
    pub fn size(&self) -> Size {
        self.size
    }

    /// For an engine of this size.
    pub fn with_size(self, size: Size) -> Self {
        Self { size, ..self }
    }

    /// Lets each window hold this many changes, and not as many as the memory allows.
    pub fn capacity(self, changes: u64) -> Self {
        Self { capacity: Some(changes), ..self }
    }

    /// Whether to add a top level with a port for each signal, and the program in a ROM.
    pub fn standalone(self, standalone: bool) -> Self {
        Self { standalone, ..self }
    }

    /// Refuses a size, or other choices in `config`, for which no engine is built.
    pub fn check(&self, config: &Config) -> Result<(), Diagnostic> {
        let sizes = [
            ("--engine-bits", self.size.word_bits(), Size::WORD_BITS),
            ("--engine-program", self.size.program_words(), Size::PROGRAM_WORDS),
            ("--engine-rows", self.size.rows(), Size::ROWS),
        ];
        if let Some((flag, value, range)) = sizes.iter().find(|size| !size.2.contains(&size.1)) {
            let help = format!("give `{flag}` a number from {} to {}", range.start(), range.end());
            let cause = format!("an engine cannot be built with `{flag} {value}`");
            return Err(Diagnostic::error("engine-size", cause, help));
        }
        if self.capacity == Some(0) {
            let cause = "with `--capacity 0`, no window holds a change";
            return Err(Diagnostic::error("engine-size", cause, "give `--capacity` 1 or more"));
        }
        let options = &config.options;
        let has_window = options.window.is_some() || !options.pinned_windows.is_empty();
        let (flag, reason) = if options.mode != Mode::Exact {
            (format!("--mode {}", config.mode_config()), "it runs `exact` mode alone")
        } else if config.lanes != 1 {
            ("--lanes".to_owned(), "it takes events, and no beats of several samples")
        } else if options.interface != Interface::Plain {
            ("--interface axi".to_owned(), "it has streams of its own")
        } else if has_window {
            ("--window".to_owned(), "each of its windows is a queue")
        } else {
            return Ok(());
        };
        let cause = format!("the engine cannot take `{flag}`: {reason}");
        let help = format!("leave out `{flag}`, or leave out `--engine` to build a pipeline");
        Err(Diagnostic::error("engine", cause, help))
    }
}
