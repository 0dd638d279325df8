//! Reading a specification in the whole language.

use super::{ParseOptions, Spec, resolve};
use crate::Diagnostic;
use crate::diagnostic::Remarks;
use crate::syntax::tree::Tree;
use crate::syntax::{self, Language};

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
pub struct ParseConfig {
    options: ParseOptions,
    monitors: Vec<String>,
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

    /// Reads and checks a specification. With it come the warnings and notices about its text.
    pub fn parse(&self, text: &str) -> Result<(Spec, Vec<Diagnostic>), Diagnostic> {
        self.parse_as(Language::Full, text)
    }

    pub(super) fn parse_as(
        &self,
        language: Language,
        text: &str,
    ) -> Result<(Spec, Vec<Diagnostic>), Diagnostic> {
        let mut remarks = Remarks::default();
        let spec = syntax::parse(Tree::new(language), text, 0, &mut remarks)
            .and_then(|tree| resolve::resolve(&tree, &self.options, &self.monitors, &mut remarks))
            .map_err(|error| syntax::dashes::explain(error, text))?;
        Ok((spec, remarks.finish()))
    }
}
