//! The host's own code against the engine's whole top level, bit by bit on the serial line.

use std::time::Duration;

use rhomon::{Options, Spec};
use rhomon_hdl::engine::Size;
use rhomon_hdl::shell::protocol::ESCAPE;
use rhomon_hdl::shell::protocol::engine::{REPORT, UNREAD_REPORTS};
use rhomon_sim::engine::{Beat, Engine};
use rhomon_sim::serial::{Connection, DEFAULT_BAUD, SerialEngine};

use super::ENGINE;
use super::desk::{Desk, SAMPLES};
use super::simulated::{Mishap, Simulated, Way};

/// One beat can bring out a thousand runs of this, or work as long and bring out none.
const DELAYS: &str = "
period 1s
input int x in [-2000, 2000]
monitor late = once[1000,1000] x > 0
";

/// A ramp of a thousand samples, and then one long beat.
fn ramp() -> String {
    let rows: String = (0..1000).map(|time| format!("{time},{time}\n")).collect();
    format!("time,x\n{rows}5000,0\n")
}

#[test]
fn one_bitstream_runs_any_program_for_its_size() {
    let desk = Desk::with_engine(ENGINE);
    desk.agrees("", SAMPLES);
    desk.agrees("--set limit=7 --bits 6", SAMPLES);
    desk.trace(1);
    desk.agrees("", 1);
    desk.sandbox.write("spec.stl", DELAYS).write("trace.csv", ramp());
    desk.agrees("", 5001);

    (desk.compare("--port-timeout 60 --engine-rows 4096").exits(2))
        .says("another size: --engine-bits 32 --engine-program 2048 --engine-rows 16384");
    let pipeline = ["compare", "spec.stl", "trace.csv", "--port-timeout", "60", "--port"];
    (desk.sandbox.run(pipeline.into_iter().chain([&*desk.board.port()])).exits(2))
        .says("holds an engine, and no pipeline")
        .says("add `--engine`");
}

#[test]
fn records_of_another_size_have_other_lengths() {
    let size = Size::default().with_word_bits(11).with_program_words(32).with_rows(100);
    let flags = "--engine --engine-bits 11 --engine-program 32 --engine-rows 100";
    let text = "input int x in [-200, 200]\nx > 50";
    Desk::around(Simulated::engine(size), text, flags).agrees("", SAMPLES);
}

#[test]
fn the_leds_show_a_program_and_its_false_and_lost_results() {
    let desk = Desk::with_engine("input int x in [-99, 99]\nalways[0,4] x > 0");
    assert!(!desk.board.leds()[0]);
    for (least, leds) in [(0, [true, true, false]), (1, [true, false, false])] {
        let rising: String = (least..least + 30).map(|x| format!("{x}\n")).collect();
        desk.sandbox.write("trace.csv", format!("x\n{rising}"));
        desk.agrees("", 30);
        assert_eq!(desk.board.leds(), leds, "from {least}");
    }
    desk.compare("--port-timeout 60 --capacity 1").exits(1).says("--capacity");
    assert_eq!(desk.board.leds(), [true, false, true]);
}

#[test]
fn each_mishap_is_an_error_and_the_next_run_is_right() {
    Desk::with_engine(ENGINE).survives_each_mishap();
}

#[test]
fn the_board_waits_for_a_host_that_does_not_read_and_serves_the_next() {
    let desk = Desk::with_engine(ENGINE);
    desk.board.plan(Some((Way::ToBoard, Mishap::LostCredits, 0)));
    desk.compare("--port-timeout 3").exits(3).says("the board was silent");
    let reports = desk.board.traffic().frames.iter().filter(|frame| frame[0] == REPORT).count();
    assert_eq!(reports, usize::from(UNREAD_REPORTS));
    desk.board.plan(None);
    desk.agrees("", SAMPLES);
}

#[test]
fn a_long_beat_with_no_run_gives_signs_of_life() {
    let desk = Desk::with_engine(&DELAYS.replace("= once", "= eventually[0,9000] once"));
    desk.sandbox.write("trace.csv", ramp());
    desk.agrees("", 5001);
    let frames = desk.board.traffic().frames;
    // The serial number is random, so any byte may need an escape.
    let length = |frame: &[u8]| frame.iter().filter(|&&byte| byte != ESCAPE).count();
    assert!(frames.iter().any(|frame| frame[0] == REPORT && length(frame) == 8));
}

#[test]
fn a_refused_program_takes_no_beat() {
    let board = Simulated::engine(Size::default());
    let spec = Spec::parse_with("input int x in [0, 99]; x > 5", &Options::new().engine(true));
    let design = spec.unwrap().compile().unwrap();
    let good = design.program().unwrap();
    let mut damaged = good.to_vec();
    damaged[6] ^= 1;

    let timeout = Duration::from_secs(60);
    let connection = Connection { port: board.port().into(), baud: DEFAULT_BAUD, timeout };
    let mut engine = SerialEngine::open(&connection, Size::default()).unwrap();
    let (beat, mut runs) = (Beat { signal: 0, value: 9, ticks: u32::MAX, last: false }, Vec::new());
    assert!(!engine.load(&good[..good.len() - 1], &mut runs).unwrap());
    assert!(engine.load(good, &mut runs).unwrap());
    engine.send(beat, &mut runs).unwrap();
    assert!(!engine.load(&damaged, &mut runs).unwrap());
    assert!(!board.leds()[0]);
    assert_eq!(runs.iter().map(|run| u64::from(run.ticks)).sum::<u64>(), u64::from(u32::MAX));
    assert!(runs.drain(..).all(|run| run.reading.rob == 4 && run.reading.ok));

    engine.send(beat, &mut runs).unwrap();
    let error = engine.settle(&mut runs).unwrap_err().to_string();
    assert!(error.contains("in_ready stayed low") && runs.is_empty(), "{error}");
}

mod shared {
    use super::*;

    /// With `--nocapture`, this prints the rate that docs/boards.md gives.
    #[test]
    #[ignore = "needs ../shared"]
    fn a_hundred_monitors_take_under_a_thousand_bytes_a_sample() {
        let path = crate::shared::shared("cases/hundred.stl");
        let desk = Desk::with_engine(&std::fs::read_to_string(path).unwrap());
        let mut random = fastrand::Rng::with_seed(7);
        let mut rows = vec![(0..32).map(|n| format!("s{n}")).collect::<Vec<_>>().join(",")];
        rows.extend(
            (0..SAMPLES).map(|_| [(); 32].map(|()| random.u16(..4096).to_string()).join(",")),
        );
        desk.sandbox.write("trace.csv", rows.join("\n"));
        desk.agrees("", SAMPLES);

        let traffic = desk.board.traffic();
        let bytes = traffic.frames.concat().len() / SAMPLES;
        let rate = SAMPLES as u64 * 12_000_000 / traffic.clocks;
        println!("{bytes} bytes a sample, and {rate} samples a second at 12 MHz");
        assert!(bytes < 1000, "{bytes}");
    }
}
