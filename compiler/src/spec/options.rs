//! What a command line adds to a specification's text.

use super::parse_number;
use crate::diagnostic::quoted;
use crate::{Diagnostic, Rational};

/// What [`Spec::parse`](super::Spec::parse) takes from outside the text.
#[derive(Clone, Debug, Default)]
pub struct ParseOptions {
    /// The name where there is no `specification` line, such as the file's stem. With neither,
    /// the name is `monitor`.
    pub default_name: Option<String>,
    /// Seconds between samples, in place of the `period` line.
    pub period: Option<Rational>,
    /// Parameters' values, in place of their defaults. The last value for a name holds.
    pub set: Vec<(String, Rational)>,
}

/// Reads `NAME=VALUE` for [`ParseOptions::set`]. The value is a number, `true` or `false`.
pub fn parse_setting(text: &str) -> Result<(String, Rational), Diagnostic> {
    let Some((name, value)) = text.split_once('=') else {
        let message = format!("{} is not of the form NAME=VALUE", quoted(text));
        return Err(Diagnostic::error("setting", message, "write it like `--set redline=6000`"));
    };
    let value = match value.trim() {
        "true" | "TRUE" => "1",
        "false" | "FALSE" => "0",
        number => number,
    };
    Ok((name.trim().to_owned(), parse_number(value)?))
}
