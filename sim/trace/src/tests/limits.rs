//! Endless input ends in an error, which also shows that memory stays bounded.

use std::io::{self, Cursor, Read};

use super::{Case, XY, assert_has, gzip};

/// The same bytes, again and again.
struct Endless(Vec<u8>, usize);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (&self.0[self.1..]).read(buffer)?;
        self.1 = (self.1 + count) % self.0.len();
        Ok(count)
    }
}

#[test]
fn endless_gzip_is_refused() {
    let case = Case::new(format!("period 1s\n{XY}").as_str());
    for (start, repeated, message) in [
        ("", "a", "row 1: the row is longer than the limit of 1048576 bytes"),
        ("", "\0", "the row is longer than the limit"),
        ("", "a title, with a comma\n", "no column `x`"),
        (
            "",
            "                               \n",
            "the text above the data is longer than the limit",
        ),
        ("x,y\n1,2\n", ",", "row 3: the row is longer than the limit"),
        ("x,y\n1,2\n", "\n", "a run of empty rows and comments is longer than the limit"),
        (
            "x,y\n1,2\n",
            "# a comment\n",
            "a run of empty rows and comments is longer than the limit",
        ),
        ("x,y\n1,2\n1,\"", "2\n", "row 3, column 2 (`y`): a quote is never closed"),
        ("$date ", "a ", "a command is longer than the limit"),
        ("$date ", " ", "a run of white space is longer than the limit"),
    ] {
        let member = gzip(repeated.repeat((1 << 16) / repeated.len()).as_bytes());
        let bytes = Cursor::new(gzip(start.as_bytes())).chain(Endless(member, 0));
        assert_has(&case.try_read(bytes).err().unwrap().message, message);
    }
}

#[test]
fn wide_rows_long_numbers_and_long_gaps_are_refused() {
    let case = Case::new(XY);
    case.refuses(format!("x,y{}\n1,2\n", ",z".repeat(20_000)), "the limit of 20000 columns");
    case.refuses(format!("x,y\n1,0.{}\n", "3".repeat(400)), "the limit of 400 characters");
    Case::new("period 1ms\nx > 0").refuses(
        "time,x\n0,1\n10000.001,2\n",
        "row 3, column 1 (`time`): the gap from 0 s to 10000.001 s would expand to 10000001 samples",
    );
}

#[test]
fn a_wide_header_is_found_below_a_long_preamble() {
    let titles: String = (0..2_000).map(|column| format!("channel_{column},")).collect();
    for line in ["# a setting of the logger = some value\n", "A setting,some value\n"] {
        let text = format!("{}{titles}x\n{}7\n", line.repeat(1_000), "0.125,".repeat(2_000));
        assert_eq!(Case::new("x > 0").read(text).first_signal(), [7.0]);
    }
}
