//! What a row's box says.

use crate::text::plural_ending;
use crate::{Fold, Row, RowKind};

/// Characters in a line of the subformula.
const COLUMNS: usize = 34;
const MOST_LINES: usize = 3;

/// The words in a row's box.
pub(super) struct Card {
    /// The style sheet's name for the row's kind.
    pub class: &'static str,
    /// What the row is built from.
    pub heading: String,
    /// The subformula, wrapped.
    pub lines: Vec<String>,
    /// Its place in time.
    pub timing: String,
    /// Its RAM, if it has any.
    pub memory: Option<String>,
    /// Its format, as written beside its wire.
    pub format: String,
}

impl Card {
    pub(super) fn new(row: &Row) -> Self {
        let (class, heading) = match row.kind {
            RowKind::Input => ("port", "input".to_owned()),
            RowKind::Output => ("port", "result".to_owned()),
            RowKind::Arithmetic => ("arithmetic", "arithmetic".to_owned()),
            RowKind::Logic => ("logic", "logic".to_owned()),
            RowKind::Recurrence => ("window", "recurrence".to_owned()),
            RowKind::Counter { length } => ("window", format!("counter of {}", grouped(length))),
            RowKind::Window { fold, length, built_as } => {
                let what = if fold == Fold::Until { "until" } else { "window" };
                ("window", format!("{} {what} of {}", built_as.name(), grouped(length)))
            }
            RowKind::Total { length, .. } => ("window", format!("fold of {}", grouped(length))),
            RowKind::Ordered { length } => ("window", format!("ordered, {}", grouped(length))),
            RowKind::Delay { samples, clocks } => {
                let parts = [(samples, "sample"), (clocks.into(), "clock")];
                let parts = parts.iter().filter(|part| part.0 > 0).map(|&(n, unit)| count(n, unit));
                ("delay", format!("delay {}", parts.collect::<Vec<_>>().join(" + ")))
            }
        };
        let fraction = match row.frac_bits {
            0 => String::new(),
            bits => format!(", {bits} fractional"),
        };
        let lanes = if row.lanes > 1 { format!("{} × ", row.lanes) } else { String::new() };
        Self {
            class,
            heading,
            lines: wrap(&row.text),
            timing: format!("lag {}, stage {}", grouped(row.lag), row.stage),
            memory: (row.ram_bits > 0).then(|| format!("RAM {}", count(row.ram_bits, "bit"))),
            format: lanes + &count(row.width.into(), "bit") + &fraction,
        }
    }
}

/// `1 bit`, `12,000 bits`.
pub(super) fn count(number: u64, unit: &str) -> String {
    format!("{} {unit}{}", grouped(number), plural_ending(number))
}

fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}

/// Cuts text to `columns` characters, with an ellipsis if any are lost.
pub(super) fn shorten(text: &str, columns: usize) -> String {
    if text.chars().count() <= columns {
        return text.to_owned();
    }
    text.chars().take(columns.saturating_sub(1)).chain(['…']).collect()
}

/// Breaks text at spaces where it can, and ends it early if it is long.
fn wrap(text: &str) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text.trim();
    while let Some((limit, _)) = rest.char_indices().nth(COLUMNS)
        && lines.len() + 1 < MOST_LINES
    {
        let (line, after) = rest.split_at(rest[..limit].rfind(' ').unwrap_or(limit));
        lines.push(line.to_owned());
        rest = after.trim_start();
    }
    lines.push(shorten(rest, COLUMNS));
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_text_is_wrapped_and_then_cut() {
        let lines = wrap(&format!("once[0,5] {} and more", "λ".repeat(80)));
        assert_eq!(lines, ["once[0,5]".to_owned(), "λ".repeat(34), "λ".repeat(33) + "…"]);
    }

    #[test]
    fn numbers_are_grouped() {
        assert_eq!([count(1, "bit"), count(1_002_030, "bit")], ["1 bit", "1,002,030 bits"]);
    }
}
