//! Tests the tests: breaks each cell in every small way, and sees a simulation notice.

use std::fs;
use std::path::Path;

use super::case::Case;
use super::{lengths, random};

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
const HARMLESS: [(&str, &str, &str); 4] = [
    ("fold", "{1'b1}}), .valid", "init is read only under clear, which is tied low"),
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

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_broken_cells() {
    let cases: Vec<Case> =
        lengths::lone_operator_cases().into_iter().chain(random::icarus_cases()).collect();
    let (mut tried, mut harmless, mut survivors) = (0, 0, Vec::new());
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("hdl-lib/cells")).unwrap()
    {
        let path = entry.unwrap().path();
        let (cell, source) =
            (path.file_stem().unwrap().to_str().unwrap(), fs::read_to_string(&path).unwrap());
        // The AXI wrapper's cells have tests of their own.
        if cell.starts_with("axi_") {
            continue;
        }
        let users: Vec<&Case> = cases
            .iter()
            .filter(|case| case.design.verilog.contains(&body(&source, case)))
            .collect();
        assert!(!users.is_empty(), "no case has the cell {cell}");
        for (line, mutant) in mutants(&source) {
            tried += 1;
            let survives = |case: &&Case| {
                case.passes_with(
                    case.design.verilog.replace(&body(&source, case), &body(&mutant, case)),
                )
            };
            if HARMLESS.iter().any(|(name, part, _)| *name == cell && line.contains(part)) {
                harmless += 1;
            } else if users.iter().take(CASES_FOR_A_MUTANT).all(survives) {
                survivors.push(format!("{cell}: {line}"));
            }
        }
    }
    eprintln!("{tried} broken cells: {harmless} harmless, {} survived", survivors.len());
    assert!(survivors.is_empty(), "{survivors:#?}");
}
