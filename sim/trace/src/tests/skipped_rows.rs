//! No row of data is taken for a title, a header, units or a comment without a word.

use super::{Case, assert_has};
use crate::DecimalMark;

fn by_number(column: &str) -> Case {
    Case::new("x > 0").map("x", column)
}

#[test]
fn columns_by_number_need_no_header() {
    for text in [
        "7,base,9\n8,base,1\n",
        "7,0,9\n8,0,1\n",
        "a,b,9\nc,d,1\n",
        "7;1,5;9\n8;2,5;1\n",
        "1,5 2,5 9\n1,5 2,5 1\n",
        "Mar 1 12:00:00,,9,\nMar 1 12:00:01,5,1,\n",
        "# a comment\n7,base,9\n# another\n8,base,1\n",
        "A title\n7,base,9\n8,base,1\n",
    ] {
        let read = by_number("#3").read(text);
        assert_eq!(read.first_signal(), [9.0, 1.0], "{text}");
        assert_has(&read.notices, "there is no header, so this row is read as the first sample");
    }
    assert_eq!(by_number("#2").read("door,on\ndoor,off\n").first_signal(), [1.0, 0.0]);
    assert_eq!(by_number("#2").read("base,9").first_signal(), [9.0]);
    assert_eq!(by_number("#3").map("time", "#1").read("5,a,9\n7,a,1\n").times(), "5 7");
    let commas = by_number("#1").with(|options| options.decimal = Some(DecimalMark::Comma));
    assert_eq!(commas.read("1,5\n2,5\n").first_signal(), [1.5, 2.5]);
}

#[test]
fn a_bad_first_row_is_an_error_and_no_header() {
    let case = by_number("#3");
    case.refuses("7,base,NaN\n8,base,1\n", "row 1, column 3: `NaN` is not a number");
    case.refuses("7,base,\n8,base,1\n", "row 1, column 3: the cell is empty");
    case.refuses("7,base,9\n8,base,oops\n9,base,1\n", "row 2, column 3: `oops`");
    case.refuses("a,b,9\nc,d,NaN\ne,f,1\ng,h,2\n", "row 2, column 3: `NaN`");
    by_number("#1").refuses("5\n6\noops\n3\n", "row 3, column 1: `oops`");
    Case::new("x > 0").refuses("7,9\n8,1\n", "give every column by its number");
}

#[test]
fn a_header_stays_a_header_for_columns_by_number() {
    for text in [
        "id,speed\n0,9\n",
        "name,5V\na,9\n",
        "time,1\n0,9\n",
        ",\"\",v\n0,9,1\n",
        "Gain,5\nOffset,2\nt,v\n0,9\n",
    ] {
        let read = by_number("#2").read(text);
        assert_eq!(read.first_signal(), [9.0], "{text}");
        assert!(!read.notices.contains("although"), "{}", read.notices);
    }
    for text in ["id,1\n0,9\n", "7,oops\n8,9\n", "base,oops\nbase,9\n"] {
        let read = by_number("#2").read(text);
        assert_eq!(read.first_signal(), [9.0]);
        assert_has(&read.notices, "row 1: this row is read as the header, not as a sample");
    }
}

#[test]
fn data_above_the_header_draws_a_warning() {
    let restarted = Case::new("x > 0").read("8,5\n9,6\ntime,x\n0,1\n");
    assert_has(&restarted.notices, "row 1: rows above row 3 are skipped, and 2 of them look like");
    assert_has(&by_number("#2").read("8,5\n9,6\ntime,x\n0,1\n").notices, "2 of them look like");
    assert_has(&by_number("#2").read("#1,5\n2,6\n").notices, "1 of them look like data");
}

#[test]
fn rows_with_names_in_front_are_data() {
    let case = Case::new("x > 0");
    assert_eq!(case.read("name,x\nRecord Length,1\nx,2\nb,3\n").first_signal(), [1.0, 2.0, 3.0]);
    case.refuses("name,x\na,1\nname,x\n5,2\n", "row 3, column 2 (`x`): `x` is not a number");
}

#[test]
fn each_other_skipped_row_is_told_of() {
    for (text, row) in [
        ("x,y\n,\n1,1\n3,1\n", 2),
        ("x\n1\n\n3\n\n", 3),
        ("id  x\n1   1\n#2  2\n3   3\n", 3),
        ("id,x\na,1\n#b,on\nc,3\n", 3),
        ("id,x,\na,1,\n#b,2,\nc,3,\n", 3),
    ] {
        let read = Case::new("input int x in [0, 3]\nx > 0").read(text);
        assert_eq!(read.first_signal(), [1.0, 3.0]);
        assert_has(&read.notices, &format!("row {row}: rows"));
    }
    assert_eq!(Case::new("input int x in [0, 3]\nx > 0").read("x\r\n1\r\n3\r\n\r\n").notices, "");
}

#[test]
fn a_title_makes_a_doubtful_first_row_the_header() {
    for (text, title) in [("sensor,1,2\nA,5,7\nB,6,8\n", 1), ("10,20\n0,5\n1,6\n", 20)] {
        let read = by_number("#2").read(text);
        assert_eq!(read.first_signal(), [f64::from(title), 5.0, 6.0]);
        assert_has(&read.notices, "row 1: there is no header, so this row is read as the first");
        assert_has(&read.notices, &format!("by its title, as in --map 'x={title}'"));
        let by_title = Case::new("x > 0").map("x", &title.to_string());
        assert_eq!(by_title.read(text).first_signal(), [5.0, 6.0]);
    }
    Case::new("x > 0").map("x", "2").refuses("7,9\n8,2\n9,3\n", "has no header");
}

#[test]
fn a_row_that_numbers_the_columns_is_a_header() {
    for header in ["0,1,2,3", "1,2,3,4", ",0,1,2", "sensor,1,2,3"] {
        let read = by_number("#2").read(format!("{header}\n9,5,7,7\n9,6,8,8\n"));
        assert_eq!(read.first_signal(), [5.0, 6.0], "{header}");
        assert_has(&read.notices, "row 1: this row is read as the header, not as a sample");
    }
    for text in ["1,2,3\n4,5,6\n", "1,2,3\n2,5,3\n"] {
        assert_eq!(by_number("#2").read(text).first_signal(), [2.0, 5.0], "{text}");
    }
    assert_eq!(by_number("#2").read("9,9,9\n1,2,3\n7,5,1\n").first_signal(), [9.0, 2.0, 5.0]);
}
