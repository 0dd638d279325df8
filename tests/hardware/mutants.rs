//! Tests the tests: breaks each cell in every small way, and sees a simulation notice.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use rhomon_compiler::Options;
use rhomon_sim::Error;

use super::case::Case;
use super::{early, forms, lanes, lengths, random};
use crate::support::flip_comparators;

/// Flipped comparisons and conditions, lengths off by one, and dropped masks and enables.
const CHANGES: [(&str, &str); 17] = [
    (" != ", " == "),
    (" == ", " != "),
    (" && ", " || "),
    (" || ", " && "),
    ("1'b0", "1'b1"),
    ("1'b1", "1'b0"),
    (".MIN(1)", ".MIN(0)"),
    ("LENGTH - 1", "LENGTH"),
    (" - 1;", ";"),
    (" - 2;", " - 1;"),
    (" + 1;", ";"),
    ("if (clear", "if (1'b0 && clear"),
    ("if (rst", "if (1'b0 && rst"),
    ("if (valid", "if (1'b1 || valid"),
    ("_known ?", "_known || 1'b1 ?"),
    ("_last ?", "_last && 1'b0 ?"),
    (" ^ SIGN", ""),
];

const CASES_FOR_A_MUTANT: usize = 30;

/// Changes that cannot alter a result: the cell, a part of the changed line, and why.
const HARMLESS: [(&str, &str, &str); 5] = [
    ("fold", "{1'b1}}), .valid", "init is read only under clear, which is tied low"),
    ("lane_timer", "{GROUP-1{1'b1}}", "a group's other suffixes are parts of its first"),
    ("ram", "UPPER != 1 ? 256", "the cut changes only how the words are stored"),
    ("ram", "UPPER < LOWER || ", "the cut changes only how the words are stored"),
    ("tree", "COUNT = ((LENGTH) >>", "no join reads the extra node"),
];

/// Each change at each place, as the changed line and the whole changed source.
fn mutants(source: &str) -> Vec<(String, String)> {
    let mut mutants = Vec::new();
    for (from, to) in CHANGES {
        for (at, _) in source.match_indices(from) {
            let changed = format!("{}{to}{}", &source[..at], &source[at + from.len()..]);
            let line = changed[changed[..at].rfind('\n').map_or(0, |end| end + 1)..]
                .lines()
                .next()
                .unwrap();
            if !line.trim_start().starts_with("//") {
                mutants.push((line.trim().to_owned(), changed.clone()));
            }
        }
    }
    mutants
}

/// A cell's text after its first line, as a design has it.
fn body(source: &str, case: &Case) -> String {
    let body = source.split_once(" #(\n").unwrap().1;
    body.replace("rhomon_cell_", &format!("{}_cell_", case.design.manifest.module))
}

/// Whether the case passes with `changed` in place of the cell's `source`.
fn passes(case: &Case, source: &str, changed: &str) -> Result<bool, Error> {
    case.passes_with(case.design.verilog.replace(&body(source, case), &body(changed, case)))
}

#[test]
fn only_a_simulation_can_catch_a_broken_cell() {
    let case = Case::new("input int x in [-99, 99]; once[0,3] x > 0", Options::default(), 1);
    let verilog = &case.design.verilog;
    assert!(case.passes_with(verilog.clone()).unwrap());
    assert!(!case.passes_with(flip_comparators(verilog)).unwrap());
    assert!(case.passes_with(verilog.replace("endmodule", "")).is_err());
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_broken_cells() {
    let cases: Vec<Case> = lengths::lone_operator_cases()
        .into_iter()
        .chain(lanes::lone_operator_cases())
        .chain(random::icarus_cases())
        .chain(forms::nested_cases())
        .chain(early::ordered_cases())
        .collect();
    let (mut caught, mut harmless, mut unbuilt) = (0, 0, 0);
    let (mut survivors, mut controlled) = (Vec::new(), HashSet::new());
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("hdl-lib/cells")).unwrap()
    {
        let path = entry.unwrap().path();
        let (cell, source) =
            (path.file_stem().unwrap().to_str().unwrap(), fs::read_to_string(&path).unwrap());
        // The AXI wrapper and the engine have tests of their own.
        if ["axi_", "engine_", "standalone_"].iter().any(|prefix| cell.starts_with(prefix)) {
            continue;
        }
        let users: Vec<(usize, &Case)> = (cases.iter().enumerate())
            .filter(|(_, case)| case.design.verilog.contains(&body(&source, case)))
            .take(CASES_FOR_A_MUTANT)
            .collect();
        assert!(!users.is_empty(), "no case has the cell {cell}");
        // A case that fails anyway would seem to catch every mutant.
        for (index, case) in users.iter().filter(|(index, _)| controlled.insert(*index)) {
            assert!(passes(case, &source, &source).unwrap(), "case {index} fails unbroken");
        }
        for (line, mutant) in mutants(&source) {
            if HARMLESS.iter().any(|(name, part, _)| *name == cell && line.contains(part)) {
                harmless += 1;
                continue;
            }
            let mut built =
                users.iter().filter_map(|(_, case)| passes(case, &source, &mutant).ok()).peekable();
            if built.peek().is_none() {
                eprintln!("does not build: {cell}: {line}");
                unbuilt += 1;
            } else if built.all(|passed| passed) {
                survivors.push(format!("{cell}: {line}"));
            } else {
                caught += 1;
            }
        }
    }
    eprintln!(
        "broken cells: {caught} caught, {harmless} harmless, {unbuilt} did not build, {} survived",
        survivors.len()
    );
    assert!(survivors.is_empty(), "{survivors:#?}");
}
