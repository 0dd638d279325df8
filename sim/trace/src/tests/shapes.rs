//! Enums and vectors.

use super::{Case, assert_has};

const GEAR: &str = "input enum gear {park, none, high, drive, m}\ngear == park";

#[test]
fn an_enum_has_names_or_codes() {
    let read = Case::new(GEAR).read("gear\nm\nnone\n3\n\"park\"\nHIGH\n");
    assert_eq!(read.first_signal(), [4.0, 1.0, 3.0, 0.0, 2.0]);
    assert_eq!(read.notices, "");
    let read = Case::new(GEAR).map("gear", "#1").read("drive\npark\n");
    assert_eq!(read.first_signal(), [3.0, 0.0]);
}

#[test]
fn a_first_row_of_names_is_a_sample_and_not_units() {
    let case = Case::new("input enum a {x, y}\ninput enum b {y, x}\na == x or b == x");
    let read = case.read("a,b\ny,y\nx,x\n");
    assert_eq!(read.block.values, [[1.0, 0.0], [0.0, 1.0]]);
    assert_eq!(read.notices, "");
}

#[test]
fn a_wrong_name_is_an_error_that_lists_the_names() {
    let case = Case::new(GEAR);
    case.refuses(
        "gear\ndrve\npark\n",
        "`drive`, `m`, with the codes 0 to 4; did you mean `drive`?",
    );
    case.refuses("gear\npark\non\n", "`on` is no name of the enum `gear`");
    Case::new("input enum e {ab, AB}\ne == ab").refuses("e\nAB\nAb\n", "`Ab` is no name");
    let notices = case.read("gear\n5\n6\n").notices;
    assert_has(&notices, "`gear` is 5, which has no name");
    assert_eq!(notices.lines().count(), 1);
}

const CELLS: &str =
    "input int cell[12] in [0, 99]\ninput int cell1 in [0, 99]\ncell[1] + cell[11] > cell1";

fn cells(read: &super::Read) -> [f64; 3] {
    [1, 11, 12].map(|input| read.block.values[input][0])
}

#[test]
fn an_element_of_a_vector_has_a_column_of_its_own() {
    let case = Case::new(CELLS);
    assert_eq!(cells(&case.read("cell1,cell[11] (V),cell[0],cell[1]\n1,2,3,4\n")), [4.0, 2.0, 1.0]);
    assert_eq!(cells(&case.read("cell_1,cell_11,cell1\n1,2,3\n")), [1.0, 2.0, 3.0]);
    case.refuses("cell1,cell[11],cell\n1,2,3\n", "no column `cell[1]`");
}

#[test]
fn an_element_of_a_vector_has_a_variable_of_its_own() {
    let vcd = "$timescale 1 s $end $scope module top $end\n\
               $var wire 8 a cell[1] [7:0] $end $var wire 8 b \\cell[11] [7:0] $end\n\
               $var real 64 c cell1 $end $var wire 8 d cell[0] [7:0] $end\n\
               $upscope $end $enddefinitions $end\n#0 b1 a b10 b r3 c b100 d\n";
    assert_eq!(cells(&Case::new(&format!("period 1s\n{CELLS}")).read(vcd)), [1.0, 2.0, 3.0]);
}
