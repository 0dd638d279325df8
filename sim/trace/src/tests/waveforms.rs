//! VCD and FST files.

use std::process::Command;

use rhomon_compiler::Diagnostic;

use super::{Case, Read, assert_has, gzip};
use crate::Reader;

const SPEC: &str = "input int n in [-8, 7]\ninput float v in [-4, 4]\nn > v";

const HEADER: &str = "$date today $end
$timescale 10 ns $end
$scope module tb $end
$var wire 1 ! clk $end
$var reg 4 \" n [3:0] $end
$var integer 32 & count $end
$scope module left $end
$var real 64 # v $end
$var wire 4 $ n [3:0] $end
$var wire 1 ' busy $end
$upscope $end
$scope module right $end
$var wire 1 ! clk $end
$var wire 1 ( busy $end
$upscope $end
$upscope $end
$enddefinitions $end
";

/// A register changes at the time of its edge, before or after the clock in the file.
const BODY: &str =
    "#0\n$dumpvars\n0!\nb1 \"\nr0.5 #\nbx $\nb11111111111111111111111111111110 &\n$end
#1\nb1110 \"\n1!\n#2\n0!\n#3\n1!\nb11 \"\nr-1.25 #\nb1 $\n#4\n0!\n#5\n1!\n#6\n0!\n";

fn clocked(spec: &str, clock: &str) -> Case {
    Case::new(spec).with(|options| options.clock = Some(clock.into()))
}

fn vcd() -> String {
    format!("{HEADER}{BODY}")
}

#[test]
fn a_clock_takes_the_values_from_before_its_edge() {
    let read = clocked(SPEC, "clk").read(vcd());
    assert_eq!(read.block.values, [[1.0, -2.0, 3.0], [0.5, 0.5, -1.25]]);
    assert_eq!(read.times(), "0.00000001 0.00000003 0.00000005");
    assert_has(&read.notices, "`n` is read from `tb.n`, not `tb.left.n`");
    assert_eq!(
        clocked(SPEC, "negedge tb.clk").read(gzip(vcd().as_bytes())).first_signal(),
        [-2.0, 3.0, 3.0]
    );
    let mismatched = clocked(&format!("period 1us\n{SPEC}"), "clk").read(vcd());
    assert_has(&mismatched.notices, "edges are 0.00000002 s apart, but the period is 0.000001 s");
}

#[test]
fn a_period_takes_the_last_values_at_or_before_each_sample() {
    let read = Case::new(&format!("period 15ns\n{SPEC}")).read(vcd());
    assert_eq!(read.first_signal(), [1.0, -2.0, 3.0, 3.0, 3.0]);
}

#[test]
fn the_declaration_says_whether_a_vector_is_signed() {
    assert_eq!(
        clocked("input int n in [0, 15]\nn > 0", "clk").read(vcd()).first_signal(),
        [1.0, 14.0, 3.0]
    );
    let undeclared = clocked("n > count", "clk").read(vcd());
    assert_eq!(undeclared.block.values, [[1.0, 14.0, 3.0], [-2.0; 3]]);
    assert_has(&undeclared.notices, "the top bit is set, and is not read as a sign");
}

#[test]
fn unknown_values_are_errors_unless_skipped_at_the_start() {
    let case = clocked(SPEC, "clk").map("n", "left.n");
    case.refuses(vcd(), "f, `tb.left.n` at 0.00000001 s: the value is x, z or not given");
    let skipping = case.with(|options| options.skip_unset = true);
    assert_eq!(skipping.read(vcd()).times(), "0.00000005");
    skipping.refuses(vcd() + "b1z $\n#7\n1!\n", "at 0.00000007 s: the value is x, z");
}

#[test]
fn errors_name_the_place() {
    Case::new(SPEC).refuses(vcd(), "name its clock with --sample-on, or give --period");
    clocked(SPEC, "clck").refuses(vcd(), "no variable `clck` [did you mean `clk`?");
    clocked(SPEC, "count").refuses(vcd(), "the clock is not one bit wide");
    clocked("busy > 0", "clk").refuses(vcd(), "could be `tb.left.busy` or `tb.right.busy`");
    let case = clocked(SPEC, "clk");
    case.refuses(vcd() + "#2\n", "at #2: time goes backwards");
    case.refuses(format!("{HEADER}b10101 \"\n"), "line 18: `b10101` does not fit its variable");
    case.refuses(format!("{HEADER}\nhello\n#x"), "line 20: `#x` is not a time");
    case.refuses(&HEADER[..100], "the file ends too soon");
    case.refuses("n,v\n1,2\n", "f is not a waveform");
}

/// The same waves as each of `vcd2fst`'s kinds of compression gives them.
fn fst_files() -> [Vec<u8>; 4] {
    to_fst(&vcd())
}

pub(super) fn to_fst(vcd: &str) -> [Vec<u8>; 4] {
    let folder = tempfile::tempdir().unwrap();
    let (from, to) = (folder.path().join("a.vcd"), folder.path().join("a.fst"));
    std::fs::write(&from, vcd).unwrap();
    ["--fourpack", "--fastpack", "--zlibpack", "--compress"].map(|packing| {
        let status = Command::new("vcd2fst").arg(packing).args([&from, &to]).status();
        assert!(status.expect("vcd2fst comes with gtkwave").success());
        std::fs::read(&to).unwrap()
    })
}

fn read_fst(case: &Case, bytes: &[u8]) -> Result<Read, Diagnostic> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Read::all(Reader::open(file.path(), &case.spec, Some(&case.plan().inputs), &case.options)?)
}

#[test]
fn fst_gives_what_vcd_gives() {
    let cases = [
        clocked(SPEC, "clk"),
        clocked("n > count", "negedge clk"),
        Case::new(&format!("period 15ns\n{SPEC}")),
    ];
    for file in fst_files() {
        for case in &cases {
            assert_eq!(read_fst(case, &file).unwrap().block, case.read(vcd()).block);
        }
    }
}

/// A waveform of 3, 6 and 1 on the wires `a`, `b` and `c`, the highest first. `w` is `a` and `b`.
fn bus(declarations: &str) -> String {
    let declare = |text: &str| match text.trim() {
        "down" => "$scope module inner $end\n".into(),
        "up" => "$upscope $end\n".into(),
        variable => format!("$var wire {variable} $end\n"),
    };
    let header: String = declarations.split(',').map(declare).collect();
    let changes = "#0 0a 1b 1c b01_w #10 1a 0c b11_w #20 0a 0b 1c b00_w".split(' ');
    let is_declared = |change: &&str| {
        change.starts_with('#') || header.contains(&format!(" {} ", &change[change.len() - 1..]))
    };
    let body: String = changes.filter(is_declared).map(|c| c.replace('_', " ") + "\n").collect();
    format!(
        "$timescale 1ns $end\n$scope module tb $end\n{header}$upscope $end\n$enddefinitions $end\n{body}"
    )
}

#[test]
fn a_bus_is_put_together_from_its_parts() {
    let case = Case::new("period 10ns\ninput int n in [0, 7]\nn > 0");
    for declarations in [
        "1 a n [2], 1 b n [1], 1 c n [0]",
        "1 c n[0], 1 b n[1], 1 a n[2]",
        "1 a n [3], 1 c n [1], 1 c other, 1 b n [2]",
        "2 w n [2:1], 1 c n [0]",
        "down, 1 a n [1], 1 c n [0], up, 1 a n [2], 1 b n [1], 1 c n [0]",
    ] {
        let vcd = bus(declarations);
        assert_eq!(case.read(&vcd).first_signal(), [3.0, 6.0, 1.0], "{declarations}");
        let fst = read_fst(&case, &to_fst(&vcd)[0]).unwrap();
        assert_eq!(fst.first_signal(), [3.0, 6.0, 1.0], "{declarations}");
    }
    let bits = bus("1 a n [2], 1 b n [1], 1 c n [0]");
    assert_has(&case.read(&bits).notices, "`tb.n` is put together from its bits, 2 down to 0");
    let signed = Case::new("period 10ns\ninput int n in [-4, 3]\nn > 0");
    assert_eq!(signed.read(&bits).first_signal(), [3.0, -2.0, 1.0]);
    assert_eq!(signed.map("n", "n[1]").read(&bits).first_signal(), [1.0, 1.0, 0.0]);
    let both = case.read(bus("1 a n [1], 1 b n [0], 2 w n [1:0]"));
    assert_eq!((both.first_signal(), both.notices.as_str()), (&[1.0, 3.0, 0.0][..], ""));
    case.refuses(bus("1 a n [2], 1 c n [0]"), "`tb.n` is dumped in parts, and lacks bit 1");
    case.refuses(bus("1 a n [0], 1 c n [0]"), "`n` could be");
    case.refuses(bus("1 a n [128], 1 c n [0]"), "a vector of up to 128 bits");
    case.refuses(bits.replace("0c", "xc"), "at 0.00000001 s: the value is x, z");
}

#[test]
fn a_fragment_of_a_bus_is_read_only_by_its_full_name() {
    let case = || Case::new("period 10ns\ninput int n in [0, 7]\nn > 0");
    for (declarations, bit, cause) in [
        ("1 a n [3]", 3, "only bit 3 of `tb.n` is dumped"),
        ("1 a n [0]", 0, "only bit 0 of `tb.n` is dumped"),
        ("1 b n [3], 1 a n [2]", 2, "`tb.n` is dumped in parts, and lacks the bits below 2"),
    ] {
        let vcd = bus(declarations);
        case().refuses(&vcd, cause);
        case().refuses(&vcd, &format!("--map n='n[{bit}]'"));
        let read = case().map("n", &format!("n[{bit}]")).read(&vcd);
        assert_eq!(read.first_signal(), [0.0, 1.0, 0.0]);
    }
    let fst = &to_fst(&bus("1 a n [3]"))[0];
    assert_has(&read_fst(&case(), fst).err().unwrap().message, "only bit 3 of `tb.n` is dumped");
    assert_eq!(read_fst(&case().map("n", "n[3]"), fst).unwrap().first_signal(), [0.0, 1.0, 0.0]);
    assert_eq!(case().read(bus("2 w n [5:4]")).first_signal(), [1.0, 3.0, 0.0]);
    assert_has(&case().read(bus("1 a n [2], 1 b n [1]")).notices, "bit 1 is worth 1");
}

#[test]
fn a_timescale_may_be_any_decimal() {
    let case = clocked(SPEC, "clk");
    let scaled = |timescale| vcd().replace("10 ns", timescale);
    for (timescale, first) in
        [("0.01fs", "0.00000000000000001"), ("2.50 us", "0.0000025"), ("1e-3 s", "0.001")]
    {
        assert_eq!(case.read(scaled(timescale)).block.times[0].to_string(), first);
    }
    for timescale in ["0.0 ns", "-1 ns", "ns", "1 parsec"] {
        case.refuses(scaled(timescale), "the timescale is not like `1 ns`");
    }
    case.refuses(scaled("1 zs"), "time #1 is within 1e-18 s of the time before it");
}

#[test]
fn a_cut_fst_file_is_an_error() {
    let case = clocked(SPEC, "clk");
    for whole in fst_files() {
        for length in (16..whole.len() - 16).step_by(37) {
            let error = read_fst(&case, &whole[..length]).err().unwrap();
            assert_has(&error.message, "is not a whole FST file");
        }
    }
}

/// A size that got through would abort the process.
#[test]
fn no_huge_size_in_an_fst_file_is_allocated() {
    const HEADER_BYTES: usize = 330;
    const HUGE: [u8; 7] = [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f];
    let case = clocked(SPEC, "clk");
    let [plain, .., compressed] = fst_files();
    let errors = |whole: &[u8], first: usize| -> Vec<String> {
        let damaged = |at| [&whole[..at], &HUGE, &whole[at + HUGE.len()..]].concat();
        let reads = (first..whole.len() - HUGE.len()).map(|at| read_fst(&case, &damaged(at)));
        reads.map(|read| read.err().map(|error| error.message).unwrap_or_default()).collect()
    };
    let of_plain = errors(&plain, HEADER_BYTES);
    // The sizes of the first values, unpacked and packed, follow 33 bytes of the block of changes.
    for error in &of_plain[33..35] {
        assert_has(error, "a block has an impossible size");
    }
    // That block ends in its count of times.
    let changes = u64::from_be_bytes(plain[331..339].try_into().unwrap()) as usize;
    let mut huge = plain.clone();
    huge[331 + changes - 7] = 1;
    assert_has(&read_fst(&case, &huge).err().unwrap().message, "a block has an impossible size");
    // After the block's and gzip's headers, the checksum covers every byte.
    for error in errors(&compressed, 27) {
        assert_has(&error, "is not a whole FST file");
    }
}
