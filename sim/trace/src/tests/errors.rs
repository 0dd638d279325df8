//! Each error names the row, the column and the cause.

use super::{Case, XY, gzip};

#[test]
fn bad_rows() {
    let case = Case::new(XY);
    for (rows, message) in [
        ("0,1,2\n1,NaN,2\n", "f, row 3, column 2 (`x`): `NaN` is not a number"),
        ("0,nan,nan\n1,1,2\n", "row 2, column 2 (`x`): `nan` is not a number"),
        ("0,1,-inf\n", "row 2, column 3 (`y`): `-inf` is not a finite number"),
        ("0,1,1e999\n", "is not a finite number"),
        ("0,1,12 V\n", "`12 V` is not a number"),
        ("0,1,1 2\n", "`1 2` is not a number"),
        ("0,1,1-2\n", "`1-2` is not a number"),
        ("0,1,\"1\"2\n", "is not a number"),
        ("0,1,\x1b[2J\n", "`\\u{1b}[2J` is not a number"),
        ("0,1,2\n#N/A,1,2\n", "row 3, column 1 (`time`): `#N/A` is not a time"),
        ("0,1,2\n,1,2\n", "row 3, column 1 (`time`): the time is missing"),
        (
            "1,1,2\r\n\r\n0.5,1,2\r\n",
            "row 4, column 1 (`time`): time goes backwards, from 1 s to 0.5 s",
        ),
        ("0,1\n1,1,2\n", "row 2, column 3 (`y`): the row is too short"),
        ("0,1,2\n1,1", "row 3, column 3 (`y`): the row is too short"),
        ("0,1,5,2\n", "row 2, column 4: the row is too long"),
        ("0,1,2\n1,\"1,2\n2,1,2\n", "row 3, column 2 (`x`): a quote is never closed"),
        ("0,1,2\ntime,x,y\n1,1,2\n", "row 3, column 1 (`time`): `time` is not a time"),
        ("0,,2\n", "row 2, column 2 (`x`): the cell is empty, and there is no earlier value"),
        ("", "f has no samples"),
    ] {
        case.refuses(format!("time,x,y\n{rows}"), message);
    }
    case.refuses("x,y,note\n1,2,\"a\nb\"\n1,z,\n", "row 4, column 2");
    case.refuses(
        "x,note,y\n1,\"a,2\n3,\"b,4\n",
        "row 2, column 2 (`note`): a quote is never closed",
    );
    Case::new("x > 0").refuses("x\nabc\n1\n", "row 2, column 1 (`x`): `abc` is not a number");
}

#[test]
fn bad_headers() {
    let case = Case::new("speed > rpm");
    case.refuses(
        "time,sped,rpm\n0,1,2\n",
        "row 1: the header has no column `speed` [did you mean `sped`?",
    );
    case.refuses("Log of speed\ntime;Vehicle Speed;rpm\n0;1;2\n", "did you mean `Vehicle Speed`?");
    case.refuses("a,b\n0,1\n", "the file has `a`, `b`.");
    case.refuses("speed,rpm,rpm\n0,1,2\n", "`rpm` could be column 2 (`rpm`) or column 3 (`rpm`)");
    case.refuses("time,speed,time,rpm\n0,1,2,3\n", "the time could be column 1");
    case.refuses("0,1,2\n1,1,2\n", "f has no header");
    case.refuses("\n\n", "f is empty");
}

#[test]
fn a_title_never_lends_its_words_to_other_columns() {
    for trace in [
        "# time,speed,rpm\ntime,gear,velocity\n0,3,150\n1,4,160\n",
        "# speed,rpm\ngear,velocity\n3,150\n4,160\n",
        "speed,time\ntime,velocity\n0,150\n1,160\n",
    ] {
        Case::new("speed < 100").refuses(trace, "no column `speed`");
    }
    Case::new("speed < 100").refuses("Speed vs time\ntime velocity rpm\n0 150 900\n", "row 2");
}

#[test]
fn a_first_row_of_missing_values_is_no_header() {
    Case::new(XY).refuses("x,y\nNaN,NaN\n2,3\n", "row 2, column 1 (`x`): `NaN` is not a number");
}

#[test]
fn a_skipped_row_that_shifts_the_samples_is_told_of() {
    for trace in ["x,y\n1,1\n,\n3,1\n", "x\n1\n\"\"\n3\n", "x\n1\n###\n3\n"] {
        let read = Case::new("x > 0").read(trace);
        assert_eq!(read.first_signal(), [1.0, 3.0]);
        super::assert_has(&read.notices, "row 3: rows");
    }
}

#[test]
fn bad_maps() {
    let trace = "speed\n1\n";
    Case::new("speed > 0")
        .map("sped", "v")
        .refuses(trace, "`sped` in --map is not a signal [did you mean `speed`?");
    Case::new("speed > 0").map("speed", "v").refuses(trace, "no column `v`");
    Case::new("speed > 0").map("speed", "v").map("speed", "w").refuses(trace, "is bound twice");
    Case::new("speed > 0").map("time", "Zeit").refuses(trace, "no column `Zeit`");
}

#[test]
fn files_that_are_no_traces() {
    let case = Case::new(XY);
    case.refuses(b"PK\x03\x04\x14\0\0\0", "f is a ZIP archive or a spreadsheet");
    case.refuses(b"\x7fELF\x02\x01\x01\0\0\0", "this is not text");
    let whole = gzip(b"x,y\n1,2\n3,4\n");
    case.refuses(&whole[..whole.len() - 3], "f: cannot read on");
    case.refuses(gzip(&whole), "compressed twice");
}
