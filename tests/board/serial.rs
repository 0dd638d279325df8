//! The host's own code against the whole top level, bit by bit on the serial line.

use rhomon_compiler::{Config, Mode, ModeConfig, Options};
use rhomon_sim::serial::Fingerprint;

use super::desk::{Desk, SAMPLES};
use super::simulated::{Simulated, project_with};
use super::{ENGINE, wide};
use crate::support::{Sandbox, compile};

#[test]
fn one_bitstream_serves_any_trace_and_parameter_and_no_other_design() {
    let desk = Desk::new(ENGINE, &Options::default());
    desk.agrees("", SAMPLES);
    desk.agrees("--set limit=7", SAMPLES);
    for shorter_than_a_horizon in [1, 10] {
        desk.trace(shorter_than_a_horizon);
        desk.agrees("", shorter_than_a_horizon);
    }

    let same = ENGINE.replace("engine", "motor // renamed").replace("= 100", "= 50");
    desk.sandbox.write("spec.stl", same);
    desk.agrees("", 10);
    for flags in ["--bits 8", "--mode now", "--window tree"] {
        desk.compare(&format!("--port-timeout 60 {flags}")).exits(2).says("holds another design");
    }
    (desk.compare("--port-timeout 60 --engine").exits(2))
        .says("holds the pipeline of one specification, and no engine")
        .says("rhomon board --engine`");
    desk.sandbox.write("spec.stl", ENGINE.replace("150", "151"));
    desk.compare("--port-timeout 60").exits(2).says("holds another design");
}

#[test]
fn the_leds_show_the_latest_run() {
    let desk = Desk::new(ENGINE, &Options::default());
    // `settles` and `below` share the first alarm, and `peaks` has the second.
    let cases = [
        ("200", "--set limit=0", [true, true, false]),
        ("200", "", [true, false, false]),
        ("0", "", [true, false, true]),
    ];
    for (spike, flags, leds) in cases {
        let calm = "0,1,0\n".repeat(30);
        desk.sandbox.write("trace.csv", format!("x,b,y\n{calm}{spike},1,0\n{calm}"));
        desk.agrees(flags, 61);
        assert_eq!(desk.board.leds(), leds, "a spike of {spike} {flags}");
    }
}

#[test]
fn each_mishap_is_an_error_and_the_next_run_is_right() {
    Desk::new(ENGINE, &Options::default()).survives_each_mishap();
}

#[test]
fn predictions_go_to_the_board() {
    let desk = Desk::new(ENGINE, &Options { mode: Mode::Predict, ..Options::default() });
    desk.trace(40);
    desk.agrees("--mode predict --predictor linear", 40);
    desk.sandbox.write("few.csv", "sample,ahead,x,b,y\n3,1,170,0,1\n3,2,-5,1,1\n39,1,0,0,0\n");
    desk.agrees("--mode predict --predictions few.csv", 40);
}

#[test]
fn verdicts_alone_come_back_in_now_mode() {
    let desk = Desk::new(ENGINE, &Options { mode: Mode::Now, bits: Some(1), ..Options::default() });
    desk.agrees("--mode now --bits 1", SAMPLES);
}

#[test]
fn an_early_board_does_not_pass_for_one_in_now_mode() {
    let text = ENGINE.replace("eventually (x > 150)", "x > 150 -> always[0,2] b");
    let early = Config::default().with_mode(ModeConfig::EARLY);
    let desk = Desk::around(Simulated::new(&text, &early), &text, "");
    desk.trace(60);
    desk.agrees("--mode early", 60);
    desk.compare("--port-timeout 60 --mode now").exits(2).says("holds another design");

    let built = desk.sandbox.run("board spec.stl --mode early --board arty-a7 -o .".split(' '));
    built.exits(0);
    assert_eq!(desk.sandbox.read("engine_board_core.v"), project_with(&text, &early).core.verilog);

    // Where nothing looks ahead, the two modes have the same logic.
    let fingerprint = |text: &str, config: &Config| {
        Fingerprint::with_config(&compile(text, &Options::default()).0, config).unwrap()
    };
    let (past, now) = ("once[0,3] x > 5", early.clone().with_mode(Mode::Now.into()));
    assert_eq!(fingerprint(past, &early), fingerprint(past, &now));
}

#[test]
fn a_frame_may_be_longer_than_the_fifo() {
    let desk = Desk::new(&wide(), &Options::default());
    let mut random = fastrand::Rng::with_seed(6);
    let mut rows = vec![(0..36).map(|n| format!("s{n}")).collect::<Vec<_>>().join(",")];
    for _ in 0..5 {
        rows.push([(); 36].map(|()| format!("{}e30", random.i32(-999_999..=999_999))).join(","));
    }
    desk.sandbox.write("trace.csv", rows.join("\n"));
    desk.agrees("", 5);
}

#[test]
fn a_path_that_is_no_serial_port_is_bad_input() {
    let sandbox = Sandbox::new();
    sandbox.write("trace.csv", "x\n1\n");
    for port in ["missing", "trace.csv"] {
        let run = sandbox.run(["compare", "--formula", "x > 0", "trace.csv", "--port", port]);
        run.exits(2).says(&format!("cannot open {port} as a serial port"));
    }
    assert_eq!(sandbox.read("trace.csv"), "x\n1\n");
}
