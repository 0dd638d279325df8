//! Reading a specification in the whole language.

use std::path::Path;

use bumpalo::Bump;

use super::{Declarations, Dialect, ParseOptions, Spec, resolve};
use crate::Diagnostic;
use crate::diagnostic::Remarks;
use crate::dialect::{self, Request, recognise};
use crate::syntax::{Language, dashes};

/// How a specification is read. It reads every form of the language, where [`Spec::parse`] reads
/// only those that [`Expr`](super::Expr) and [`Formula`](super::Formula) can hold by themselves.
///
/// ```
/// use rhomon_compiler::spec::ParseConfig;
///
/// let (spec, _) = ParseConfig::new().parse("once[0,9] x > 3")?;
/// assert_eq!(spec.monitors[0].name, "out");
/// # Ok::<(), rhomon_compiler::Diagnostic>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ParseConfig {
    options: ParseOptions,
    dialect: Option<Dialect>,
    monitors: Vec<String>,
    declarations: Option<Declarations>,
}

impl From<ParseOptions> for ParseConfig {
    fn from(options: ParseOptions) -> Self {
        Self { options, ..Self::default() }
    }
}

impl ParseConfig {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the text in this dialect. With none, a text with `:=` is Breach's.
    pub fn dialect(self, dialect: impl Into<Option<Dialect>>) -> Self {
        Self { dialect: dialect.into(), ..self }
    }

    /// Makes these formulas the monitors, in place of the text's own.
    pub fn monitors(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.monitors.extend(names.into_iter().map(Into::into));
        self
    }

    /// Adds declarations and a period. [`Declarations::render`] shows a message that may be about them.
    pub fn declarations(self, declarations: impl Into<Option<Declarations>>) -> Self {
        Self { declarations: declarations.into(), ..self }
    }

    /// Takes the name and the dialect from a file's name, where they are not set yet.
    pub fn for_file(mut self, path: &Path) -> Self {
        let stem = || Some(path.file_stem()?.to_string_lossy().into_owned());
        self.options.default_name = self.options.default_name.or_else(stem);
        Self { dialect: self.dialect.or(Dialect::of_file(path)), ..self }
    }

    /// Reads and checks a specification. With it come the warnings and notices about its text.
    pub fn parse(&self, text: &str) -> Result<(Spec, Vec<Diagnostic>), Diagnostic> {
        let dialect = self.dialect.unwrap_or_else(|| recognise::by_default(text));
        self.parse_as(Language::Full, dialect, text)
            .map_err(|error| recognise::explain(error, text, dialect))
    }

    pub(super) fn parse_as(
        &self,
        language: Language,
        dialect: Dialect,
        text: &str,
    ) -> Result<(Spec, Vec<Diagnostic>), Diagnostic> {
        let (mut options, mut remarks) = (self.options.clone(), Remarks::default());
        let joined = self.declarations.as_ref().map(|declarations| declarations.after(text));
        let (joined, chosen, arena) = (joined.as_deref(), &self.monitors[..], &Bump::new());
        let has_period = options.period.is_some();
        let request = Request { dialect, language, text, joined, chosen, has_period, arena };
        let is_own = dialect == Dialect::Rhomon;
        let spec = dialect::read(&request, &mut options.set, &mut remarks).and_then(|tree| {
            if is_own && self.dialect.is_none() && language == Language::Full {
                recognise::warn_of_others(&tree, &mut remarks);
            }
            resolve::resolve(&tree, &options, chosen, &mut remarks)
        });
        let explain =
            |error| if is_own { dashes::explain(error, joined.unwrap_or(text)) } else { error };
        let (mut spec, has_past_twin) = spec.map_err(explain)?;
        // The basic language makes one subformula of such twins. That decides the names and the order
        // of the rows, by which a programmed board is recognised.
        if has_past_twin
            && is_own
            && language == Language::Full
            && let Ok((basic, _)) = self.parse_as(Language::Basic, dialect, text)
        {
            spec = basic;
        }
        Ok((spec, remarks.finish()))
    }
}
