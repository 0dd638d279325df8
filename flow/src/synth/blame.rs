//! Finds the rows of the pipeline that the tools' cells and nets belong to.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use rhomon_compiler::Row;
use serde::Deserialize;

/// The part of Yosys's JSON netlist that says what is connected to what.
#[derive(Deserialize)]
pub(super) struct Connections {
    modules: HashMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    cells: HashMap<String, Cell>,
    netnames: HashMap<String, Net>,
}

#[derive(Deserialize)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    port_directions: BTreeMap<String, String>,
    connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Deserialize)]
struct Net {
    bits: Vec<Bit>,
}

/// A wire's number, or a constant as a string.
type Bit = serde_json::Value;

impl Cell {
    fn wires<'a>(&'a self, direction: &'a str) -> impl Iterator<Item = u64> + 'a {
        let ports = self.port_directions.iter().filter(move |(_, d)| *d == direction);
        ports.filter_map(|(port, _)| self.connections.get(port)).flatten().filter_map(Bit::as_u64)
    }

    /// Whether timing paths end here.
    fn is_clocked(&self) -> bool {
        ["FF", "RAM", "DP16", "DPR16", "DPW16", "MAC"].iter().any(|mark| self.kind.contains(mark))
    }
}

impl Connections {
    /// The row whose register or memory is in, or just after, the cell that nextpnr calls `name`.
    ///
    /// Mapping leaves logic with meaningless names, but a register's wire keeps those it had. It
    /// also has a name in each row that reads it, and those rows come later.
    pub(super) fn row_of(&self, top: &str, name: &str, rows: &[Row]) -> Option<usize> {
        let module = self.modules.get(top)?;
        let names = || rows.iter().map(|row| row.name.as_str());
        owner(name, names()).or_else(|| {
            let wires: HashSet<u64> = module.next_clocked(name)?.wires("output").collect();
            let carries = |net: &Net| {
                net.bits.iter().filter_map(Bit::as_u64).any(|wire| wires.contains(&wire))
            };
            let aliases = module.netnames.iter().filter(|(_, net)| carries(net));
            aliases.filter_map(|(alias, _)| owner(alias, names())).min()
        })
    }
}

impl Module {
    /// The nearest clocked cell from the one that nextpnr, which adds suffixes, calls `name`.
    fn next_clocked(&self, name: &str) -> Option<&Cell> {
        let mut prefixes = (1..=name.len()).rev().filter_map(|end| name.get(..end));
        let start = prefixes.find_map(|prefix| self.cells.get(prefix))?;
        let mut readers: HashMap<u64, BTreeMap<&str, &Cell>> = HashMap::new();
        for (name, cell) in &self.cells {
            for wire in cell.wires("input") {
                readers.entry(wire).or_default().insert(name, cell);
            }
        }
        let mut queue = VecDeque::from([start]);
        while let Some(cell) = queue.pop_front() {
            if cell.is_clocked() {
                return Some(cell);
            }
            let next = cell.wires("output").filter_map(|wire| readers.remove(&wire));
            queue.extend(next.flat_map(BTreeMap::into_values));
        }
        None
    }
}

/// The index of the longest row name that `name` is, or starts with before a separator.
fn owner<'a>(name: &str, rows: impl Iterator<Item = &'a str>) -> Option<usize> {
    // Under the AXI wrapper, the rows are one level down.
    let name = name.strip_prefix("core.").unwrap_or(name);
    let owns = |row: &str| {
        name.strip_prefix(row)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(['_', '.', '[']))
    };
    rows.enumerate().filter(|(_, row)| owns(row)).max_by_key(|(_, row)| row.len()).map(|(i, _)| i)
}

#[cfg(test)]
mod tests {
    use super::owner;

    #[test]
    fn a_name_belongs_to_the_longest_row_that_it_extends() {
        let find = |name| owner(name, ["r1", "r1_late", "r12"].into_iter());
        assert_eq!(find("r1"), Some(0));
        assert_eq!(find("r1_window.ram.0.0"), Some(0));
        assert_eq!(find("r1_late[3]"), Some(1));
        assert_eq!(find("r12_q"), Some(2));
        assert_eq!(find("r13"), None);
    }
}
