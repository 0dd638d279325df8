//! What `rhomon board` leaves in its folder.

use std::fs;

use rhomon_compiler::deliver::FileSet;
use rhomon_compiler::{Mode, Options};
use rhomon_hdl::engine::Size;
use rhomon_sim::tool::{IVERILOG, Scratch, VERILATOR};

use super::simulated::{engine_project, project};
use super::{ENGINE, wide};
use crate::support::{Finished, Sandbox};

const ICEBREAKER: &str = include_str!("../../constraints/icebreaker.toml");
const SMALL: &str = "specification s\ninput int x in [0, 99]\nonce[0,3] x > 5";
/// How an iCE40 bitstream starts.
const STALE: [u8; 8] = [0xff, 0x00, 0x00, 0xff, 0x7e, 0xaa, 0x99, 0x7e];

fn board(sandbox: &Sandbox, text: &str, flags: &str) -> Finished {
    sandbox.run(["board", "--formula", text, "-o", "."].into_iter().chain(flags.split(' ')))
}

#[test]
fn the_air_fuel_example_becomes_an_icebreaker_bitstream() {
    let sandbox = Sandbox::new();
    let spec = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/air_fuel.stl");
    (sandbox.run(["board", spec, "--board", "icebreaker", "-o", "my out"]).exits(0))
        .prints("air_fuel_board on iCEBreaker (ice40-up5k) meets timing")
        .prints("iceprog 'my out/air_fuel_board.bin'");
    let bitstream = fs::read(sandbox.path("my out/air_fuel_board.bin")).unwrap();
    assert!(bitstream.starts_with(&STALE) && bitstream.len() > 100_000);
    assert!(sandbox.read("my out/air_fuel_board.pcf").contains("\nset_io clk 35\n"));
}

#[test]
fn the_default_engine_becomes_an_icebreaker_bitstream() {
    let sandbox = Sandbox::new();
    (sandbox.run("board --engine --board icebreaker -o .".split(' ')).exits(0))
        .prints("rhomon_engine_board on iCEBreaker (ice40-up5k) meets timing")
        .prints("SPRAM blocks   4 of 4")
        .prints("iceprog ./rhomon_engine_board.bin");
    assert!(fs::read(sandbox.path("rhomon_engine_board.bin")).unwrap().starts_with(&STALE));
}

#[test]
fn a_specification_is_checked_and_changes_no_file_of_an_engine() {
    let (with, without) = (Sandbox::new(), Sandbox::new());
    board(&with, ENGINE, "--engine --board arty-a7").exits(0);
    without.run("board --engine --board arty-a7 -o .".split(' ')).exits(0);
    let names = fs::read_dir(with.path(".")).unwrap().map(|entry| entry.unwrap().file_name());
    let names: Vec<String> = names.map(|name| name.into_string().unwrap()).collect();
    assert_eq!(names.len(), 5, "{names:?}");
    for name in names {
        assert_eq!(with.read(&name), without.read(&name), "{name}");
    }
    board(&with, ENGINE, "--engine --engine-program 32 --board arty-a7")
        .exits(2)
        .says("--engine-program");
}

#[test]
fn an_engine_that_cannot_be_built_is_refused() {
    let sandbox = Sandbox::new();
    let engine =
        |flags| sandbox.run(format!("board --engine --board icebreaker -o . {flags}").split(' '));
    let cases = [
        ("--engine-bits 300", "--engine-bits"),
        ("--module a-b", "\"a-b\" cannot start the names"),
        ("--lanes 2", "--lanes"),
        ("--mode now", "--mode"),
        ("--set x=1", "there is no specification"),
    ];
    for (flags, words) in cases {
        engine(flags).exits(2).says(words);
    }
    assert_eq!(fs::read_dir(sandbox.path(".")).unwrap().count(), 0);
    engine("--engine-rows 1000000").exits(1).prints("does not fit").prints("--engine-rows");
}

#[test]
fn a_miss_or_a_misfit_leaves_no_bitstream() {
    let sandbox = Sandbox::new();
    sandbox.write("fast.toml", ICEBREAKER.replace("12_000_000", "400_000_000"));
    let huge = SMALL.replace("[0,3]", "[0,9000000]");
    let cases = [(SMALL, "fast.toml", "misses timing"), (&huge, "icebreaker", "does not fit")];
    for (text, name, verdict) in cases {
        sandbox.write("s_board.bin", STALE);
        board(&sandbox, text, &format!("--board {name}")).exits(1).prints(verdict);
        assert!(!sandbox.path("s_board.bin").exists());
    }
}

#[test]
fn the_arty_gets_constraints_and_a_script() {
    let sandbox = Sandbox::new();
    sandbox.write("s_board.bin", STALE);
    (board(&sandbox, SMALL, "--board arty-a7 --device xc7a100t").exits(0))
        .prints("vivado -mode batch -source ./s_board.tcl");
    assert!(!sandbox.path("s_board.bin").exists());
    assert!(sandbox.read("s_board.tcl").contains("-top s_board -part xc7a100tcsg324-1\n"));
    let constraints = sandbox.read("s_board.xdc");
    assert!(constraints.contains("PACKAGE_PIN A9 [get_ports { uart_rx }]"));
    assert!(constraints.contains("create_clock -name clk -period 10 [get_ports { clk }]"));
    board(&sandbox, SMALL, "--board arty-a7").exits(0).says("xc7a35ticsg324-1L");
}

#[test]
fn a_long_name_is_cut_as_compile_cuts_it() {
    let text = format!("specification {}\nx > 0", "n".repeat(150));
    board(&Sandbox::new(), &text, "--board arty-a7").exits(0).prints("nn_board on Arty");
}

#[test]
fn bad_input_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("s_board.bin", "my notes");
    let cases = [
        ("--board icebraker", "choose one of icebreaker, ulx3s, arty-a7"),
        ("--board missing.toml", "cannot read missing.toml"),
        ("--board ulx3s --device ecp5-99k", "choose from ecp5-85k,"),
        ("--board icebreaker --baud 5000000", "cannot make 5000000 baud"),
        ("--board icebreaker --module a-b", "\"a-b\" cannot start the names"),
        ("--board icebreaker --module a-b", "up to 89 letters, digits and `_`, such as `a_b`"),
        ("--board icebreaker", "rhomon did not write it"),
    ];
    for (flags, words) in cases {
        board(&sandbox, SMALL, flags).exits(2).says(words);
    }
    assert_eq!(fs::read_dir(sandbox.path(".")).unwrap().count(), 1);
    assert_eq!(sandbox.read("s_board.bin"), "my notes");
}

#[test]
fn top_levels_lint_clean_and_live_side_by_side() {
    let in_mode = |mode, bits| Options { mode, bits, ..Options::default() };
    let cases = [
        (ENGINE, Options::default()),
        (ENGINE, in_mode(Mode::Predict, None)),
        (ENGINE, in_mode(Mode::Now, Some(1))),
        (&wide(), Options::default()),
        ("monitor alarm0 = true\nmonitor all = false", Options::default()),
    ];
    let pipeline = |(index, (text, options))| {
        project(text, &Options { module: Some(format!("m{index}")), ..options }).files
    };
    let sized = |(bits, words, rows)| {
        let size = Size::default().with_word_bits(bits).with_program_words(words).with_rows(rows);
        engine_project(size).files().clone()
    };
    let engines = [(32, 2048, 16_384), (8, 32, 16), (253, 1 << 20, 1000)].map(sized);
    let projects: Vec<FileSet> =
        cases.into_iter().enumerate().map(pipeline).chain(engines).collect();
    let folder = Scratch::new().unwrap();
    let mut all = Vec::new();
    for files in projects {
        let verilog = files.iter().filter(|(name, _)| name.ends_with(".v"));
        let paths: Vec<_> = verilog.map(|(name, text)| folder.write(name, text).unwrap()).collect();
        let log = VERILATOR.job().unwrap().args(["--lint-only", "-Wall"]).args(&paths).run();
        assert!(!log.unwrap().contains("%Warning"));
        all.extend(paths);
    }
    let log = IVERILOG.job().unwrap().args(["-g2005", "-Wall", "-tnull"]).args(all).run();
    assert_eq!(log.unwrap(), "");
}
