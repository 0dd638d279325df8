//! Proofs of lanes, of whole-trace monitors and of the modes that answer at once.

use std::time::Duration;

use rhomon_compiler::spec::{ParseConfig, Spec};
use rhomon_compiler::{Config, Mode, ModeConfig};
use rhomon_flow::prove::{Finding, Freedom, Method, Proof, ProveConfig, Settings, Subject};
use rhomon_sim::random::{Generator, Numbers, Shape};

use crate::support::{Sandbox, flip_comparators};

const SIGNALS: &str = "input bool p; input bool q; input int x in [0, 1]; input int y in [0, 1];";

fn config(mode: &str, lanes: u32) -> Config {
    Config::default().with_mode(mode.parse::<ModeConfig>().unwrap()).lanes(lanes)
}

fn parse(formula: &str) -> Spec {
    ParseConfig::new().parse(&format!("{SIGNALS} {formula}")).unwrap().0
}

fn proof(spec: &Spec, config: &Config, subject: Subject, seconds: u64) -> Proof {
    let settings = Settings { subject, depth: None, timeout: Duration::from_secs(seconds) };
    ProveConfig::from(settings).method(Method::Whole).prove(spec, config, |_| ()).unwrap()
}

#[track_caller]
fn assert_proved(formula: &str, config: &Config) {
    let proof = proof(&parse(formula), config, Subject::Full, 3600);
    let clocks = proof.counterexample().map(|run| run.clocks.as_str()).unwrap_or_default();
    assert!(matches!(proof.full, Some(Finding::Proved)), "{formula}\n{config:?}\n{proof}{clocks}");
}

#[test]
fn lanes_are_proved() {
    assert_proved("monitor a = p until[0,4] q; monitor b = always prev p", &config("exact", 2));
    assert_proved("eventually[1,2] x > prev x", &config("exact", 4));
}

#[test]
fn whole_trace_monitors_are_proved() {
    for formula in [
        "always (x > 0 -> eventually y > 0)",
        "initially always[1,2] (p unless[1,inf) next q)",
        "monitor a = eventually always (p or eventually[0,1] q); monitor b = always p",
    ] {
        assert_proved(formula, &config("exact", 1));
    }
    assert_proved("monitor a = p until q; monitor b = next q", &config("predict", 1));
}

#[test]
fn now_mode_is_proved() {
    assert_proved("eventually[0,2] (p and prev q)", &config("now", 1));
    assert_proved("p since eventually[0,2] q", &config("now", 1));
    assert_proved("p -> eventually[0,2] q or once[0,2] q", &config("now", 2));
}

#[test]
fn predict_mode_is_proved() {
    let monitors = "monitor a = p until[1,2] q; monitor b = once[0,1] q; monitor c = next prev p";
    assert_proved(monitors, &config("predict", 1));
    assert_proved("param int k = 1 in [0, 1]; next x >= k", &config("predict", 1));
    assert_proved("p -> eventually[0,2] q", &config("predict", 2));
}

#[test]
fn early_mode_is_proved() {
    assert_proved("p -> always[1,2] q", &config("early", 2));
    assert_proved(
        "monitor a = p xor next q; monitor b = always (p until[0,2] q)",
        &config("early", 1),
    );
}

#[test]
fn guesses_of_samples_that_are_not_in_are_refused() {
    let formula = "always (p -> always next q)";
    let refusal = Sandbox::new().run(["prove", "--mode", "early", "--formula", formula]);
    refusal.exits(2).says("on the whole trace that looks ahead");
}

#[test]
fn a_fault_in_each_kind_of_design_gives_a_trace_that_compare_replays() {
    for (formula, mode, lanes) in [
        ("eventually[0,2] x > 0", "exact", 2),
        ("always (x > 0 -> eventually next y > 0)", "exact", 1),
        ("next once[0,1] x > 0 and y > 0", "now", 1),
        ("eventually[1,2] x > 0", "predict", 2),
        ("always[0,1] x > 0", "early", 1),
    ] {
        let verilog = config(mode, lanes).compile(&parse(formula)).unwrap().verilog;
        let sandbox = Sandbox::new();
        sandbox.write("a.v", flip_comparators(&verilog));
        let text = format!("{SIGNALS} {formula}");
        let run = |command: &str| {
            let command = format!("{command} --mode {mode} --lanes {lanes}");
            sandbox.run(command.split(' ').chain(["--formula", &text]))
        };
        let files = "--verilog a.v --counterexample a.csv --counterexample-predictions b.csv";
        run(&format!("prove --method whole --timeout 3600 {files}"))
            .exits(1)
            .prints("One trace without gaps shows it");
        let predictions = if mode == "predict" { " --predictions b.csv" } else { "" };
        let compare = format!("compare a.csv --simulator icarus{predictions}");
        run(&compare).exits(0);
        run(&format!("{compare} --verilog a.v")).exits(1);
    }
}

#[test]
fn faults_in_the_timing_of_steps_are_found() {
    let (spec, config) = (parse("eventually[0,2] p"), config("predict", 1));
    let verilog = config.compile(&spec).unwrap().verilog;
    for (right, wrong, port, needs) in [
        // It does not wait for a prediction that is late.
        ("(in_valid || !ready)", "1'b1", "out_", Freedom::Gaps),
        // It never takes a sample.
        ("ready     <= starts_await ||", "ready <=", "in_ready", Freedom::Samples),
    ] {
        assert!(verilog.contains(right), "{right}");
        let proof = proof(&spec, &config, Subject::Verilog(verilog.replace(right, wrong)), 3600);
        let run = proof.counterexample().unwrap_or_else(|| panic!("{wrong}\n{proof}"));
        assert!(run.needs == needs && run.faults[0].port.starts_with(port), "{wrong}\n{proof}");
    }
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_proofs_of_random_monitors() {
    let numbers = vec![Numbers::Flags];
    let shape = Shape { depth: 2, monitors: 2, windows: vec![2, 3], numbers, ..Shape::default() };
    let (mut proved, mut tried) = (0, 0);
    for seed in 0..96 {
        let mut generator = Generator::new(seed, shape.clone());
        let mode = ModeConfig::ALL[seed as usize % 4];
        let (lanes, is_whole) =
            [(1, false), (2, false), (1, true), (4, false)][seed as usize / 4 % 4];
        let text = if is_whole { generator.whole_spec_text() } else { generator.spec_text() };
        let spec = ParseConfig::new().parse(&text).unwrap().0;
        let config = Config::default().with_mode(mode).lanes(lanes);
        let longest = if mode.ports() == Mode::Exact { 8 } else { 4 };
        let is_refused = is_whole && mode.is_early() && spec.horizon() > 0;
        if is_refused || spec.horizon() > longest || config.compile(&spec).is_err() {
            continue;
        }
        let proof = proof(&spec, &config, Subject::Full, 120);
        assert!(proof.counterexample().is_none(), "{text}\n{config:?}\n{proof}");
        eprintln!("seed {seed}: {}", proof.full.as_ref().unwrap());
        (proved, tried) = (proved + u32::from(proof.passed()), tried + 1);
    }
    eprintln!("{proved} of {tried} are proved, and none is refuted");
    assert!(proved > 40);
}
