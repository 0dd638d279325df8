//! `rhomon prove` by parts: monitors of real size are proved, and broken ones are not.

use std::time::Duration;

use rhomon_compiler::{Config, Options};
use rhomon_flow::prove::{Finding, Freedom, Method, Proof, ProveConfig, Settings, Subject};
use rhomon_hdl::netlist::ResetStyle;

use crate::support::{Finished, Sandbox, compile, flip_comparators};

const SIGNALS: &str = "input int x in [-20, 20]; input int y in [-20, 20]; input bool p;";
/// It has a delay line in RAM, a window, and a flag for each end of the trace.
const RESPONDS: &str = "monitor m = x > 3 -> (y < 15 until[0,300] y < -10)";

pub(crate) fn by_parts(
    text: &str,
    options: &Options,
    subject: Subject,
    seconds: u64,
) -> rhomon_sim::Result<Proof> {
    let settings = Settings { subject, depth: None, timeout: Duration::from_secs(seconds) };
    let (spec, config) = (compile(text, options).0, Config::from(options.clone()));
    ProveConfig::from(settings).method(Method::Parts).prove(&spec, &config, |_| ())
}

#[track_caller]
fn assert_proved(monitors: &str, options: &Options) {
    let proof = by_parts(&format!("{SIGNALS} {monitors}"), options, Subject::Full, 3600).unwrap();
    assert!(matches!(proof.full, Some(Finding::Proved)), "{monitors}\n{proof}");
}

/// The Verilog of [`RESPONDS`] with some text replaced.
#[track_caller]
fn edited(changes: &[(&str, &str)]) -> String {
    let verilog = compile(&format!("{SIGNALS} {RESPONDS}"), &Options::default()).1.verilog;
    changes.iter().fold(verilog, |verilog, (from, to)| {
        assert!(verilog.contains(from), "{from}\n{verilog}");
        verilog.replace(from, to)
    })
}

fn proof_of(verilog: String) -> Proof {
    by_parts(&format!("{SIGNALS} {RESPONDS}"), &Options::default(), Subject::Verilog(verilog), 3600)
        .unwrap()
}

/// The names of the parts that the report does not call proved.
fn open_parts(report: &str) -> Vec<&str> {
    let open = report.lines().filter(|line| line.contains(" s  not proved"));
    open.map(|line| line.split_whitespace().next().unwrap()).collect()
}

#[test]
fn the_report_lists_each_part_and_what_is_assumed() {
    let text = "input int x in [-99, 99]; monitor m = x > 3 -> eventually[0,10000] x < -50";
    let run = Sandbox::new().run(["prove", "--formula", text, "--timeout", "3600"]).exits(0);
    let run = run.prints("monitor: proved for all time\n  full width  proved for all time\n");
    for part in ["control", "arithmetic", "monitor m", "cell block", "cell delay", "cell pick"] {
        let line = run.stdout.lines().find(|line| line.trim_start().starts_with(part));
        assert!(line.is_some_and(|line| line.contains(" s  proved")), "{part}\n{}", run.stdout);
    }
    run.prints("length 10001").prints("It assumes:");
}

#[test]
fn the_identities_of_the_compiler_are_proved() {
    assert_proved(
        "monitor merged = once[2,300] prev once[5,400] once[1,20] p
         monitor bounded_since = x > 0 since[2,3] y > 0
         monitor looks_further = (next p) until[2,4] rise(x > prev(x))
         monitor folded = always ((true until[0,2] p) xor (p and false))
         monitor constant = eventually[1,3] always[0,4] x - x > 1",
        &Options::default(),
    );
}

#[test]
fn a_wide_signal_times_a_constant_is_proved() {
    assert_proved("input float wide; monitor m = 0.3 * wide + x > 1", &Options::default());
}

#[test]
fn clipping_and_every_style_of_port_are_proved() {
    let reset = ResetStyle { active_low: true, asynchronous: true };
    let options = Options { bits: Some(4), reset, pausable_drain: true, ..Options::default() };
    assert_proved("monitor m = x > 0.5 unless[1,2] p; monitor n = s_prev y > 0", &options);
}

#[test]
fn four_faults_are_refuted_at_real_size_and_compare_replays_them() {
    let text = format!("{SIGNALS} {RESPONDS}");
    let sandbox = Sandbox::new();
    let run = |command: &str, rest: &[&str]| {
        sandbox.run([command, "--formula", &text, "--verilog", "broken.v"].iter().chain(rest))
    };
    for (verilog, part) in [
        (edited(&[(".LENGTH(300)", ".LENGTH(299)")]), "arithmetic"),
        (edited(&[("7'd4;", "7'd5;")]), "arithmetic"),
        (edited(&[("{r7_predicate, r10_to_end}", "{r10_to_end, r7_predicate}")]), "monitor"),
        (flip_comparators(&edited(&[])), "cell"),
    ] {
        sandbox.write("broken.v", verilog);
        let proof = run("prove", &["--counterexample", "run.csv", "--timeout", "3600"]).exits(1);
        assert_eq!(open_parts(&proof.stdout).first(), Some(&part), "{}", proof.stdout);
        proof.prints("monitor: differs from the definition").prints("One trace without gaps");
        run("compare", &["run.csv", "--simulator", "icarus"]).exits(1).prints("MISMATCH");
    }
}

#[test]
fn faults_of_the_control_are_refuted_with_the_run_that_they_need() {
    for (change, needs) in [
        ((".valid(valid_at[3])", ".valid(1'b1)"), Freedom::Gaps),
        (("clear <= drained;", "clear <= 1'b0;"), Freedom::Restarts),
    ] {
        let proof = proof_of(edited(&[change]));
        assert_eq!(open_parts(&proof.to_string()).first(), Some(&"control"), "{proof}");
        assert_eq!(proof.counterexample().map(|run| run.needs), Some(needs), "{proof}");
    }
}

#[test]
fn a_part_that_fails_without_a_run_is_neither_proved_nor_refuted() {
    let text = "input int x; monitor m = x > 3";
    let verilog = compile(text, &Options::default()).1.verilog;
    let rare = "sig_x_q <= sig_x == 32'd123456789 ? 32'd0 : sig_x;";
    for (from, to, part) in [
        ("sig_x_q <= sig_x;", rare, "control"),
        ("m_ok <= !", "m_ok <= r2_m == 33'd123456789 ? 1'b0 : !", "monitor"),
        ("draining", "busy", "control"),
        ("always @(posedge clk) r1", "always @(negedge clk) r1", "top"),
    ] {
        assert!(verilog.contains(from), "{from}\n{verilog}");
        let subject = Subject::Verilog(verilog.replace(from, to));
        let proof = by_parts(text, &Options::default(), subject, 3600).unwrap();
        assert!(!proof.passed() && (proof.counterexample().is_none() || part == "top"), "{proof}");
        assert_eq!(open_parts(&proof.to_string()), [part], "{proof}");
    }
}

#[test]
fn what_the_parts_cannot_do_is_said() {
    let sandbox = Sandbox::new();
    let prove = |formula: &str, z3: Option<&str>, rest: &[&str]| {
        let text = format!("input int x in [-4, 3]; {formula}");
        let mut command = sandbox.command(["prove", "--formula", &text, "--timeout", "3600"]);
        command.args(rest).envs(z3.map(|path| ("RHOMON_Z3", sandbox.path(path))));
        Finished::from(&mut command)
    };
    prove("x > 0", Some("missing"), &[]).exits(0).prints("one bit     proved for all time");
    prove("x > 0", Some("missing"), &["--method", "parts"]).exits(3).says("RHOMON_Z3");
    prove("once[0,1000000] x > 0", Some("missing"), &[]).exits(1).prints("needs Z3");
    let parts = |rest: &[&str]| prove("x > 0", None, &[&["--method", "parts"], rest].concat());
    parts(&["--one-bit"]).exits(2).says("does not cover the one-bit design");
    parts(&["--depth", "9"]).exits(2).says("does not cover a limited depth");
    parts(&["--mode", "now"]).exits(2).says("does not cover any mode but `exact`");
    parts(&["--lanes", "2"]).exits(2).says("does not cover lanes");
}

#[test]
#[ignore = "takes a minute; `scripts/soak` runs it"]
fn soak_parts_prove_the_examples() {
    for name in
        ["air_fuel", "arch_cars", "arch_transmission", "geofence", "take_off", "transmission"]
    {
        let (sandbox, root) = (Sandbox::new(), env!("CARGO_MANIFEST_DIR"));
        let mut command = sandbox.command(["prove", &format!("{root}/examples/{name}.stl")]);
        let run = Finished::from(command.env("RHOMON_CACHE_DIR", sandbox.path("cache"))).exits(0);
        eprintln!("{}", run.prints(&format!("{name}: proved for all time")).stdout);
    }
}
