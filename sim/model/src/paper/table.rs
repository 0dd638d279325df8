//! A robustness table, as the paper's Table 1 shows it.

use std::fmt::{self, Display, Formatter};
use std::ops::RangeInclusive;

/// One monitor's table after a step.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The monitor's name.
    pub monitor: String,
    /// The step, i.
    pub step: u64,
    /// The columns j from −Hst to Hrz, without those before sample 0.
    pub columns: RangeInclusive<i64>,
    /// The whole formula first, and each subformula after those that use it.
    pub rows: Vec<TableRow>,
}

/// One subformula in a [`Table`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TableRow {
    /// The subformula.
    pub text: String,
    /// For an unbounded past operator, its robustness just before its first cell.
    pub pre: Option<f64>,
    /// The robustness in each column. The algorithm leaves out those that lack history.
    pub cells: Vec<Option<f64>>,
}

impl Display for Table {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let show = |cell: &Option<f64>| cell.map_or_else(|| ".".to_owned(), number);
        let mut lines: Vec<Vec<String>> = vec![
            line(["k", "subformula", "Pre", "j"].map(String::from), self.columns.clone()),
            line(
                ["", "", "", "sample"].map(String::from),
                self.columns.clone().map(|j| self.step as i64 + j),
            ),
        ];
        lines.extend(self.rows.iter().zip(1..).map(|(row, k): (_, u64)| {
            let head = [k.to_string(), row.text.clone(), show(&row.pre), String::new()];
            line(head, row.cells.iter().map(show))
        }));
        let widths: Vec<_> = (0..lines[0].len())
            .map(|column| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0))
            .collect();
        writeln!(f, "monitor {} at step {}", self.monitor, self.step)?;
        for line in &lines {
            for (column, (text, &width)) in line.iter().zip(&widths).enumerate() {
                match column {
                    0 => write!(f, "{text:>width$}")?,
                    1 => write!(f, "  {text:<width$}")?,
                    _ => write!(f, "  {text:>width$}")?,
                }
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

fn line(head: [String; 4], cells: impl Iterator<Item = impl ToString>) -> Vec<String> {
    head.into_iter().chain(cells.map(|cell| cell.to_string())).collect()
}

/// Twelve significant digits hide a double's rounding, so 1.1 − 1 shows as 0.1.
fn number(value: f64) -> String {
    let rounded = format!("{value:.11e}").parse().unwrap_or(value);
    let shown = if value.fract() == 0.0 { value } else { rounded };
    if shown == 0.0 || (1e-6..1e16).contains(&shown.abs()) {
        shown.to_string()
    } else {
        format!("{shown:e}")
    }
}
