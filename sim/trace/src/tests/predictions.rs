//! Predictions files.

use std::io::Cursor;

use rhomon_compiler::Diagnostic;

use super::{Case, assert_has};
use crate::Predictions;

const SPEC: &str = "input int x in [0, 100]\nparam int p = 5 in [0, 9]\nalways[0,2] x > p";

/// The predicted codes of `x` at each of four steps.
fn steps(case: &Case, text: &str) -> Result<Vec<Vec<i128>>, Diagnostic> {
    let bytes = Cursor::new(text.to_owned());
    let mut file =
        Predictions::new("p", bytes, &case.spec, Some(&case.plan().inputs), &case.options)?;
    let mut steps = Vec::new();
    for sample in 0..4 {
        let block = file.step(sample)?;
        assert_eq!(block.values[1], vec![5.0; block.len()]);
        steps.push(block.codes[0].clone());
    }
    file.finish().map(|()| steps)
}

#[test]
fn each_step_has_its_own_rows_up_to_the_horizon() {
    let expected = [vec![10], vec![], vec![20, 21], vec![]];
    let text = "sample,ahead,x\n0,1,10\n2,1,20\n2,2,21\n2,3,22\n";
    assert_eq!(steps(&Case::new(SPEC), text).unwrap(), expected);
    let mapped = Case::new(SPEC).map("x", "Speed").map("time", "Zeit");
    assert_eq!(steps(&mapped, text).unwrap(), expected);
    let saved = text.replace(',', ";").replace('x', "Speed [m/s]").replace('\n', "\r\n");
    assert_eq!(steps(&mapped, &saved).unwrap(), expected);
    assert!(steps(&mapped, "sample,ahead,x\n").unwrap().iter().all(Vec::is_empty));
}

#[test]
fn errors_name_the_row() {
    let case = Case::new(SPEC);
    for (rows, message) in [
        ("0,1,1\n0,3,1\n", "p, row 3: sample 0 has a hole in `ahead`: 3 stands where 2 is due"),
        ("0,2,1\n", "row 2: sample 0 has a hole in `ahead`"),
        ("0,1,1\n0,1,1\n", "row 3: sample 0 has a duplicate row for ahead 1"),
        ("1,1,1\n0,1,1\n", "row 3: the rows are out of order"),
        ("9,1,1\n0,1,1\n", "row 3: the rows are out of order"),
        ("0,1,1\n4,1,1\n", "row 3: sample 4 is past the end of the trace, which has 4 samples"),
        ("0,1,1\n0,2,\n", "row 3, column 3 (`x`): the prediction of `x` is missing"),
        ("0,0,1\n", "row 2, column 2 (`ahead`): `0` is not a whole number from 1 up"),
        ("0.5,1,1\n", "row 2, column 1 (`sample`): `0.5` is not a whole number"),
    ] {
        assert_has(&steps(&case, &format!("sample,ahead,x\n{rows}")).unwrap_err().message, message);
    }
    let error = steps(&case, "sample,ahead,y\n0,1,1\n").unwrap_err();
    assert_has(&error.message, "row 1: the header has no column `x`");
}
