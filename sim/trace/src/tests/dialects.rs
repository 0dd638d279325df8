//! A file as people save it gives what a clean one gives.

use super::{Case, XY, assert_has, gzip};
use crate::DecimalMark;

const CLEAN: &str = "time,x,y\n0,1.5,-2\n0.5,1234.5,1\n";

#[track_caller]
fn assert_clean(bytes: impl AsRef<[u8]>) {
    let read = Case::new(XY).read(&bytes);
    let text = String::from_utf8_lossy(bytes.as_ref());
    assert_eq!(read.block.values, [[1.5, 1234.5], [-2.0, 1.0]], "{text:?}");
    assert_eq!(read.times(), "0 0.5", "{text:?}");
}

#[test]
fn a_clean_file_has_no_notice() {
    assert_clean(CLEAN);
    assert_eq!(Case::new(XY).read(CLEAN).notices, "");
}

#[test]
fn encodings_line_ends_and_gzip() {
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = CLEAN.replace('\n', end);
        for text in [format!("\u{feff}{text}"), text.trim_end().into(), text] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [little, big, text.into_bytes()] {
                assert_clean(&bytes);
                assert_clean([gzip(&bytes[..7]), gzip(&bytes[7..])].concat());
            }
        }
    }
    assert_clean(b"Time (\xb5s),x [\xb0C],y\n0,1.5,-2\n500000,1234.5,1\n");
    let mapped = Case::new("x > 0").map("x", "Öl – Druck");
    assert_eq!(mapped.read(b"\xd6l \x96 Druck\n7\n").first_signal(), [7.0]);
}

#[test]
fn delimiters_quotes_and_blanks() {
    for text in [
        "time;x;y\n0;1,5;-2\n0,5;1234,5;1\n",
        "time;x;y\n0;1.5;-2\n0.5;1234.5;1\n",
        "time\tx\ty\n0\t1,5\t-2\n0,5\t1.234,5\t1\n",
        "time|x|y\n0|1.5|-2\n0.5|1234.5|1\n",
        "  time   x \t y \n 0  1.5  -2\n0.5\t1234.5 1  \n",
        "time , x , y\n0 , 1.5 , -2 \n\n,,\n \n0.5,\t1234.5,1\n\n\x1a",
        "\"time\",\"x\", \"y\"\n\"0\",\"1,5\",\" -2 \"\n\"0,5\",\"1234,5\",\"1\"\n",
        "time,x,y\n0,1.5,-2\n0.5,\"1,234.5\",1\n",
        "time,x,y,\n0,1.5,-2,\n0.5,1234.5,1\n",
        ",time,x,y\n0,0,1.5,-2\n1,0.5,1234.5,1\n",
        "time,\"a \"\"note\"\",\nlong\",x,y\n0,\"a,\nb\",1.5,-2\n0.5,5\" disk,1234.5,1\n",
        "time,x,y\n0,+15e-1,−2\n# a comment, \"unclosed\n.5,1'234.5,0x1\n",
    ] {
        assert_clean(text);
    }
}

#[test]
fn titles_comments_and_units() {
    let body = "0,1.5,-2\n0.5,1234.5,1\n";
    for head in [
        "Log of x and y\n\ntime,x,y\n",
        "\"Run 7, cold\",,\nDate,2024-01-05,\n,,\ntime,x,y\n",
        "sep=,\ntime,x,y\n",
        "# time,x,y\n",
        "#time, x, y\n# made by hand\n",
        "# y,x,time\n# time,x,y\n",
        "# y,x,time\ntime,x,y\n",
        "# x y\ntime,x,y\n",
        "x,8000\ny,3\ntime,x,y\n",
        "time,x,y\ns,km/h,1\n",
        "time,x,y\n[s],[1/min],-\n",
        "time,x,y\nElapsed,Speed,Load\nsec,,%\n",
        "TIME,X,Y\n",
        "Time (s),x [km/h],Y (°C)\n",
        "t,x,y\n",
    ] {
        assert_clean(format!("{head}{body}"));
    }
    let milliseconds = "0,1.5,-2\n500,1234.5,1\n";
    for head in [
        "Time (ms),x,y\n",
        "time_ms,x,y\n",
        "t/ms,x,y\n",
        "time,x,y\nms,V,V\n",
        "time,x,y\n# ms,V,V\n",
    ] {
        assert_clean(format!("{head}{milliseconds}"));
    }
    assert_clean("Time (ms) x [V] y\n0 1.5 -2\n500 1234.5 1\n");
    let notices = Case::new(XY).read(format!("Run 7\ntime,x,y\ns,V,A\n{body}")).notices;
    assert_has(&notices, "f, row 2: this is read as the header");
    assert_has(&notices, "f, row 3: `s,V,A` is read as units");
}

#[test]
fn the_closest_title_wins() {
    let both = Case::new("z > Z").read("Z,z (m)\n1,2\n");
    assert_eq!(both.block.values, [[2.0], [1.0]]);
    Case::new("z > Z").refuses("z,w\n1,2\n", "no column `Z`");
    let loose = Case::new("engine_speed > q0").read("q[0],q[1],Engine Speed [rpm]\n1,2,3\n");
    assert_eq!(loose.block.values, [[3.0], [1.0]]);
    assert_has(&loose.notices, "`engine_speed` is read from column 3");
    Case::new("q > 0").refuses("q[0],q[1]\n1,2\n", "`q` could be column 1 (`q[0]`) or column 2");
    assert_eq!(Case::new("q > 0").map("q", "q[1]").read("q[0],q[1]\n1,2\n").first_signal(), [2.0]);
    assert_eq!(Case::new("q > 0").map("q", "#2").read("q,q\n1,2\n").first_signal(), [2.0]);
}

#[test]
fn a_signal_called_like_a_unit_or_a_time_stays_a_signal() {
    assert_eq!(Case::new("s > 0").read("time,s\ns,m\n0,7\n").first_signal(), [7.0]);
    let temperature = Case::new("input float T\nT > 0").read("T\n30\n20\n");
    assert_eq!(
        (temperature.times().as_str(), temperature.first_signal()),
        ("0 1", &[30.0, 20.0][..])
    );
    assert_eq!(Case::new("input float t\nt > 0").read("t,time\n9,0\n8,2\n").times(), "0 2");
}

#[test]
fn a_mark_that_could_group_thousands_is_never_guessed_in_silence() {
    let case = Case::new(XY);
    case.refuses("x\ty\n1,234\t2\n", "row 2, column 1 (`x`): `1,234` could have a decimal mark");
    assert_eq!(case.read("x\ty\n1,234\t2\n1\t0,5\n").first_signal(), [1.234, 1.0]);
    assert_eq!(case.read("x;y\n1,234;2\n").first_signal(), [1.234]);
    assert_has(&case.read("x;y\n1.234;2\n").notices, "it is read as a decimal mark");
    let grouped = case.read("x;y\n1.234;2,5\n");
    assert_eq!(grouped.first_signal(), [1234.0]);
    assert_has(&grouped.notices, "`1.234` is read with a thousands separator");
    case.refuses("x;y\n1,5;2.5\n", "column 2 (`y`): `2.5` does not fit the file's decimal comma");
    let late = format!("x;y\n{}1;2,5\n", "1.234;2\n".repeat(2000));
    case.refuses(late, "row 2002, column 2 (`y`): `2,5` does not fit");
    for (mark, value) in [(DecimalMark::Point, 1234.0), (DecimalMark::Comma, 1.234)] {
        let case = Case::new(XY).with(|options| options.decimal = Some(mark));
        assert_eq!(case.read("x\ty\n1,234\t2\n").first_signal(), [value]);
    }
}

#[test]
fn what_could_have_been_read_otherwise_is_told() {
    let case = Case::new("x > 0");
    assert_has(
        &case.read("id,x\n#1,5\n2,6\n").notices,
        "row 2: rows that start with `#` are skipped",
    );
    assert_has(&case.read("x\n1,5\n").notices, "commas are read as decimal marks");
}

#[test]
fn words_for_truth_are_values_in_the_first_row_and_names_in_the_header() {
    let read = Case::new("low > high").read("low,high\nyes,no\nOFF,on\n");
    assert_eq!(read.block.values, [[1.0, 0.0], [0.0, 1.0]]);
}
