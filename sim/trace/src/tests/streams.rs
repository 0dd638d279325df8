//! Pipes, blocks and progress.

use std::collections::VecDeque;
use std::io::{self, Read};

use super::{Case, XY};
use crate::source::Source;
use crate::{Progress, Reader};

/// A pipe that gives one piece a read. Reading on past the last fails, as it would have to wait.
struct Pipe(VecDeque<Vec<u8>>);

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.pop_front().ok_or(io::ErrorKind::WouldBlock)?.as_slice().read(buffer)
    }
}

fn live<'a>(case: &Case, pieces: impl IntoIterator<Item = &'a [u8]>) -> Reader {
    let pipe = Pipe(pieces.into_iter().map(<[u8]>::to_vec).collect());
    let source = Source::new("f", pipe, true, None).unwrap();
    Reader::from_source(source, None, &case.spec, Some(&case.plan().inputs), &case.config())
        .unwrap()
}

#[test]
fn rows_come_as_they_arrive() {
    let mut reader =
        live(&Case::new("x > 0"), ["x\n", "1\n", "2\r", "\n3\n4", "5\n"].map(str::as_bytes));
    for (first, value) in [1.0, 2.0, 3.0, 45.0].into_iter().enumerate() {
        let block = reader.next_block().unwrap().unwrap();
        assert_eq!((block.first, &block.values[0][..]), (first as u64, &[value][..]));
    }
}

#[test]
fn only_known_settings_hold_up_a_pipe() {
    let case = Case::new("x > 0");
    let mut labelled = live(&case, ["label,x\n", "first,1\n"].map(str::as_bytes));
    assert_eq!(labelled.next_block().unwrap().unwrap().values, [[1.0]]);
    let scope = ["Label,x\n", "Record Length,9\n", "TIME,x\n", "0,2\n"];
    let mut scope = live(&case, scope.map(str::as_bytes));
    assert_eq!(scope.next_block().unwrap().unwrap().values, [[2.0]]);
}

#[test]
fn the_nearest_row_is_known_once_the_next_has_come() {
    let case = Case::new("period 1s\nx > 0").nearest();
    let mut reader = live(&case, ["time,x\n0,1\n", "1.1,2\n", "1.9,3\n"].map(str::as_bytes));
    for value in [1.0, 2.0] {
        assert_eq!(reader.next_block().unwrap().unwrap().values, [[value]]);
    }
}

#[test]
fn the_size_of_the_reads_changes_nothing() {
    let case = Case::new(&format!("period 0.5s\n{XY}"));
    for text in [
        "\u{feff}A title\r\n\r\ntime;\"x\";y;note\r\ns;V;V;\r\n0;1,5;2;\"a\r\n\"\"b\"\r\n# c\r\n1,2;;3;\r\n2;4;5;",
        "$timescale 1s $end $var real 1 a x $end $var wire 2 b y $end $enddefinitions $end\n#0 r1.5 a b10 b\n#2 1b\n",
    ] {
        let whole = case.read(text);
        for size in 1..8 {
            let pieces = text.as_bytes().chunks(size).chain([&[][..]]);
            let read = super::Read::all(live(&case, pieces)).unwrap();
            assert_eq!((&read.block, &read.notices), (&whole.block, &whole.notices));
        }
    }
}

#[test]
fn a_long_file_comes_in_blocks_with_progress() {
    let rows: String = (0..30_000).map(|row| format!("{row},{row}\n")).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("time,x\n{rows}")).unwrap();
    let case = Case::new("period 0.5s\nx > 0");
    let mut reader = Reader::open(file.path(), &case.spec, None, &case.options).unwrap();
    let size = rows.len() as u64 + 7;
    assert!(reader.progress().bytes < size);
    let mut next = 0;
    while let Some(block) = reader.next_block().unwrap() {
        assert!(block.first == next && block.len() <= 4096 && block.codes.is_empty());
        for &value in &block.values[0] {
            assert_eq!(value, (next / 2) as f64);
            next += 1;
        }
    }
    assert_eq!((next, reader.progress()), (59_999, Progress { bytes: size, total: Some(size) }));
}
