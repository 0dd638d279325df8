//! The names of an enum's codes, which a table may have in place of the codes.

use std::collections::HashMap;

use rhomon_compiler::Diagnostic;

use super::message::quote;
use super::names::{list, nearest};

/// The names of one enum.
#[derive(Debug)]
pub(crate) struct Labels {
    names: Vec<String>,
    codes: HashMap<Vec<u8>, usize>,
}

impl Labels {
    /// A signal that is no enum has no names.
    pub(crate) fn new(names: &[String]) -> Option<Self> {
        let codes = names.iter().map(|name| name.as_bytes().to_vec()).zip(0..).collect();
        (!names.is_empty()).then(|| Self { names: names.to_vec(), codes })
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.names.iter().map(String::as_str)
    }

    /// The code of the name in a cell. Another case will do, if only one name fits then.
    pub(crate) fn code(&self, cell: &[u8]) -> Option<usize> {
        self.codes.get(cell).copied().or_else(|| {
            let is_alike = |(_, name): &(usize, &str)| name.as_bytes().eq_ignore_ascii_case(cell);
            let mut alike = self.names().enumerate().filter(is_alike);
            alike.next().filter(|_| alike.next().is_none()).map(|(code, _)| code)
        })
    }

    pub(crate) fn has_code(&self, value: f64) -> bool {
        (0.0..self.names.len() as f64).contains(&value)
    }

    /// What the enum's values are, for a message.
    pub(crate) fn describe(&self) -> String {
        format!(
            "the names are {}, with the codes 0 to {}",
            list(self.names()),
            self.names.len() - 1
        )
    }

    /// The error for a cell that is neither a name nor a number.
    #[cold]
    pub(crate) fn unknown(&self, cell: &[u8], signal: &str) -> Diagnostic {
        let cause = format!("{} is no name of the enum `{signal}`", quote(cell));
        let guess = nearest(&String::from_utf8_lossy(cell), self.names());
        let guess = guess.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
        Diagnostic::error("trace-value", cause, self.describe() + &guess)
    }
}
