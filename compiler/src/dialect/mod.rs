//! Other tools' languages, each read into the syntax tree of rhomon's own.
//!
//! A front end parses its text into [`terms`], where each operator already has rhomon's meaning.
//! [`emit`] then copies what the chosen monitors use into the tree, with spans in the user's text.

mod breach;
mod c2po;
mod cursor;
mod declarations;
mod emit;
mod grammar;
mod integers;
mod lexer;
mod operations;
pub(crate) mod recognise;
mod smv;
mod spelled;
mod terms;
#[cfg(test)]
mod tests;
mod value;

use std::path::Path;

use bumpalo::Bump;
pub use declarations::Declarations;
use declarations::Declared;

use crate::diagnostic::Remarks;
use crate::syntax::tree::Tree;
use crate::syntax::{self, Language};
use crate::{Diagnostic, Rational};

type Result<T> = std::result::Result<T, Diagnostic>;

/// The language of a specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// rhomon's own, which includes RTAMT's and the spellings of S-TaLiRo and Reelay.
    Rhomon,
    /// The files of Breach and STLRom.
    Breach,
    /// The files of R2U2's compiler.
    C2po,
    /// NuSMV's `LTLSPEC`, and the formulas that FRET exports.
    Smv,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &[Self] = &[Self::Rhomon, Self::Breach, Self::C2po, Self::Smv];

    /// Its name for `--dialect`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rhomon => "rhomon",
            Self::Breach => "breach",
            Self::C2po => "c2po",
            Self::Smv => "smv",
        }
    }

    /// The dialect that a file's extension names, if it does.
    pub fn of_file(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        [Self::C2po, Self::Smv].into_iter().find(|it| extension.eq_ignore_ascii_case(it.name()))
    }
}

/// What there is to read.
pub(crate) struct Request<'a> {
    pub(crate) dialect: Dialect,
    pub(crate) language: Language,
    pub(crate) text: &'a str,
    /// The text [joined](Declarations::after) with its declarations, if it has any.
    pub(crate) joined: Option<&'a str>,
    /// The names from `--monitor`.
    pub(crate) chosen: &'a [String],
    pub(crate) has_period: bool,
    /// Holds the names and numbers that are not in the text.
    pub(crate) arena: &'a Bump,
}

/// What a front end is given.
struct Context<'a, 'r> {
    request: &'r Request<'a>,
    declared: Declared<'a>,
    /// The values from `--set` that no front end has used.
    settings: &'r mut Vec<(String, Rational)>,
    remarks: &'r mut Remarks,
}

impl Context<'_, '_> {
    /// Takes the value that `--set` gives to a name which the declarations do not have.
    fn take_setting(&mut self, name: &str) -> Option<Rational> {
        let is_free = !self.declared.has(name);
        self.settings.extract_if(.., |(set, _)| is_free && set == name).last().map(|it| it.1)
    }
}

/// Parses a specification and its declarations. The `settings` that remain are for parameters.
pub(crate) fn read<'a>(
    request: &Request<'a>,
    settings: &mut Vec<(String, Rational)>,
    remarks: &mut Remarks,
) -> Result<Tree<'a>> {
    let mut context = Context { request, declared: Declared::read(request)?, settings, remarks };
    let mut tree = match request.dialect {
        Dialect::Rhomon => {
            syntax::parse(Tree::new(request.language), request.text, 0, context.remarks)?
        }
        Dialect::Breach => breach::read(&mut context)?,
        Dialect::C2po => c2po::read(&mut context)?,
        Dialect::Smv => smv::read(&mut context)?,
    };
    let Some(joined) = request.joined else { return Ok(tree) };
    context.declared.replace_in(&mut tree);
    syntax::parse(tree, joined, Declarations::start_after(request.text), remarks)
}
