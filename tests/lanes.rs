//! `--lanes` in the commands.

use crate::support::Sandbox;

const SPEC: &str = "input int x in [-100, 100]\nparam int limit = 5 in [0, 50]\n\
    monitor soon = x > limit -> eventually[1,9] x < 0\nmonitor calm = historically[0,20] x < 90\n";

/// 37 samples end in a short beat.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.stl", SPEC);
    let rows: String = (0..37).map(|i| format!("{}\n", i * i % 191 - 95)).collect();
    sandbox.write("a.csv", format!("x\n{rows}"));
    sandbox
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

#[test]
fn sim_and_compare_give_the_results_of_one_lane_in_each_mode() {
    let sandbox = sandbox();
    for mode in ["exact", "now", "predict --predictor linear"] {
        let run = |command: &str| {
            sandbox.run(words(&format!("{command} a.stl a.csv --lanes 4 --mode {mode}"))).exits(0)
        };
        assert_eq!(run("sim").stdout, run("eval --fixed").stdout, "{mode}");
        let summary = run("compare --json").json();
        assert_eq!(
            (&summary["samples"], &summary["mismatches"]),
            (&37.into(), &0.into()),
            "{mode}"
        );
    }
}

#[test]
fn check_and_the_manifest_tell_of_the_lanes() {
    let sandbox = sandbox();
    let checked = sandbox.run(words("check a.stl --lanes 8 --diagram a.svg")).exits(0);
    checked.prints("8 samples a clock").prints("8 x 8");
    assert!(sandbox.read("a.svg").contains("8 × 8 bits"));
    let manifest = sandbox.run(words("check a.stl --lanes 8 --json")).exits(0).json();
    assert_eq!((&manifest["lanes"], &manifest["inputs"][0]["width"]), (&8.into(), &8.into()));
}

#[test]
fn the_instance_template_gives_the_format_of_a_lane() {
    let sandbox = sandbox();
    sandbox.run(words("compile a.stl --lanes 4 -o rtl")).exits(0);
    let template = sandbox.read("rtl/a.veo");
    let line = |port| template.lines().find(|line| line.contains(port)).unwrap();
    assert!(line(".sig_x").contains("[31:0]  4 lanes of 8 bits"), "{template}");
    assert!(line(".soon_rob").contains("4 lanes") && !line(".par_limit").contains("lanes"));
}

#[test]
fn the_clock_may_be_as_many_times_slower_than_the_samples() {
    let sandbox = sandbox();
    let compile = |clock| {
        let formula = ["--formula", "period 1ns; x > 0"];
        sandbox.run(
            words("compile -o rtl --lanes 8 --clock").into_iter().chain([clock]).chain(formula),
        )
    };
    assert!(!compile("125MHz").exits(0).stderr.contains("MHz"));
    compile("124MHz").exits(0).says("at least 125 MHz");
}

#[test]
fn what_cannot_take_lanes_says_why() {
    let sandbox = sandbox();
    let refused = |line, reason| drop(sandbox.run(words(line)).exits(2).says(reason));
    refused("check a.stl --lanes 3", "1, 2, 4, 8, 16, 32");
    refused("compare a.stl a.csv --lanes 2 --port /dev/null", "a serial line");
    if cfg!(feature = "board") {
        refused("board a.stl --lanes 2 --board icebreaker -o out", "a serial line");
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn synth_counts_every_lane_in_its_rate() {
    let sandbox = sandbox();
    let line = "synth a.stl --lanes 4 --bits 1 --device ice40-hx8k --json";
    let report = sandbox.run(words(line)).exits(0).json();
    let number = |field: &str| report[field].as_f64().unwrap();
    assert!((number("samples_per_second") / number("mhz") - 4e6).abs() < 1.0);
}
