//! The 30 formulas of the paper's Table 3, with the times that it reports.

use std::fmt;

/// The signals of every benchmark formula.
pub(crate) const INPUTS: &str = "input int x in [-16000, 16000]\ninput int y in [-16000, 16000]\n";

const DEPTHS: [u64; 5] = [1, 3, 5, 7, 9];
const HORIZONS: [u64; 3] = [1000, 2000, 10_000];

/// The paper's mean milliseconds a step: a row for each depth, and E then U for each horizon.
const PAPER_MS: [[f64; 6]; 5] = [
    [2.39, 4.83, 8.03, 15.8, 188.8, 358.5],
    [4.24, 7.5, 12.7, 25.09, 314.4, 599.0],
    [4.66, 8.36, 14.01, 27.8, 309.2, 650.0],
    [4.95, 8.94, 14.83, 29.33, 311.0, 674.2],
    [5.23, 9.46, 15.4, 30.56, 317.5, 683.5],
];

/// The operator that a formula nests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Template {
    /// `p -> eventually[0,h] (p and eventually[0,h] …)`
    E,
    /// `p -> p until[0,h] (p and (p until[0,h] …))`
    U,
}

/// One entry of the table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Case {
    pub(crate) template: Template,
    /// The paper's n: how many temporal operators are nested.
    pub(crate) depth: u64,
    /// The paper's H. Each operator looks ⌊H/n⌋ samples ahead.
    pub(crate) horizon: u64,
    /// The paper's mean time a step, in milliseconds.
    pub(crate) paper_ms: f64,
}

/// Every entry, by horizon, then template, then depth.
pub(crate) fn cases() -> Vec<Case> {
    let columns = HORIZONS.into_iter().flat_map(|h| [(h, Template::E), (h, Template::U)]);
    let column = |(column, (horizon, template)): (usize, _)| {
        let rows = DEPTHS.into_iter().zip(PAPER_MS);
        rows.map(move |(depth, ms)| Case { template, depth, horizon, paper_ms: ms[column] })
    };
    columns.enumerate().flat_map(column).collect()
}

impl Case {
    /// The specification. Its predicates all differ, and alternate between the two signals.
    pub(crate) fn spec(&self) -> String {
        let mut count = 0;
        let mut predicate = || {
            count += 1;
            let threshold = 100 * count;
            if count % 2 == 1 { format!("(x > {threshold})") } else { format!("(y < {threshold})") }
        };
        let step = self.horizon / self.depth;
        let mut formula = format!("{} -> ", predicate());
        for level in 1..=self.depth {
            formula += &match self.template {
                Template::E => format!("(eventually[0,{step}] "),
                Template::U => format!("({} until[0,{step}] ", predicate()),
            };
            formula +=
                &if level < self.depth { format!("({} and ", predicate()) } else { predicate() };
        }
        format!("{INPUTS}{formula}{}\n", ")".repeat(2 * self.depth as usize - 1))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}, n = {}, H = {}", self.template, self.depth, self.horizon)
    }
}
