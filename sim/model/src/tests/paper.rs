//! The paper's own examples, and its corrections.

use super::{Case, INF};
use crate::{Arithmetic, Forecast, PaperModel, Predictor, Table, oracle};

fn table(case: &Case, steps: &[Forecast]) -> Table {
    let mut model = PaperModel::new(&case.spec, Arithmetic::Real).unwrap();
    for step in steps {
        model.step(step);
    }
    model.tables(&case.spec).swap_remove(0)
}

/// φ = ⊡p ∧ □[1,2] q, with Hst = Hrz = 2.
fn example() -> Case {
    let p: &[f64] = &[9.0, 7.0, 8.0, 6.0, 7.0, 3.0, 5.0];
    let q: &[f64] = &[1.0, 2.0, 3.0, 9.0, 8.0, 4.0, 6.0];
    Case::new("(historically p > 0) and (always[1,2] q > 0)", &[p, q])
}

#[test]
fn tables_1_and_2() {
    let case = example();
    let table = table(&case, &case.steps(Predictor::Perfect)[..=4]);
    assert_eq!((table.columns.clone(), table.rows.len()), (-2..=2, 5));
    let row = |text: &str| table.rows.iter().find(|row| row.text.starts_with(text)).unwrap();
    let cells = |text| -> Vec<_> { row(text).cells.iter().map(|cell| cell.unwrap()).collect() };
    let [t1, t2, t3, t4, t5] = ["(historically", "always", "historically", "p", "q"].map(cells);

    // Table 1: only ψ3 has a Pre, which is its robustness at i − 3.
    assert_eq!(table.rows.iter().filter(|row| row.pre.is_some()).count(), 1);
    let pre = row("historically").pre.unwrap();
    assert_eq!(pre, 7.0);

    // Table 2, from the bottom row up.
    assert_eq!(t5, case.trace.values[1][2..]);
    assert_eq!(t4, case.trace.values[0][2..]);
    let t3_before = [pre, t3[0], t3[1], t3[2], t3[3]];
    assert_eq!(t3, [0, 1, 2, 3, 4].map(|j| t3_before[j].min(t4[j])));
    assert_eq!(t2, [t5[1].min(t5[2]), t5[2].min(t5[3]), t5[3].min(t5[4]), t5[4], INF]);
    assert_eq!(t1, [0, 1, 2, 3, 4].map(|j| t2[j].min(t3[j])));
}

#[test]
fn a_printed_table_leaves_out_what_precedes_sample_0() {
    let case = example();
    let expected = "\
monitor out at step 1
k  subformula                                    Pre       j  -1  0  1    2
                                                      sample   0  1  2    3
1  (historically p > 0) and (always[1,2] q > 0)    .           2  3  7    6
2  always[1,2] q > 0                               .           2  3  9  inf
3  q > 0                                           .           1  2  3    9
4  historically p > 0                            inf           9  7  7    6
5  p > 0                                           .           9  7  8    6
";
    assert_eq!(table(&case, &case.steps(Predictor::Perfect)[..=1]).to_string(), expected);
}

/// With the printed history, the since would read a cell of the once that is not computed.
#[test]
fn an_unbounded_since_needs_its_left_operands_whole_history() {
    let (p, q): (&[f64], &[f64]) = (&[5.0, 4.0, 3.0, 2.0, 1.0], &[-1.0, 9.0, -1.0, -1.0, -1.0]);
    let case = Case::new("(once[2,2] p > 0) since q > 0", &[p, q]);
    let steps = case.steps(Predictor::Hold);
    let mut model = PaperModel::new(&case.spec, Arithmetic::Real).unwrap();
    let found: Vec<_> = steps.iter().map(|s| model.step(s).monitors[0].robustness[0]).collect();
    assert_eq!(found, [-1.0, 9.0, 5.0, 4.0, 3.0]);
    assert_eq!(found, oracle::online(&case.spec, Arithmetic::Real, &steps).monitors[0].robustness);
}

#[test]
fn a_table_too_large_to_hold_is_refused() {
    let case = Case::new("eventually[0,100000000] x > 0", &[]);
    let error = PaperModel::new(&case.spec, Arithmetic::Real).err().unwrap();
    assert!(error.message.contains("400000002 cells"), "{error:?}");
}
