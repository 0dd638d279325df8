//! `rhomon prove`: right designs are proved, and broken ones are refuted.

mod axi;
mod modes;
mod properties;
mod queues;

use std::time::Duration;

use rhomon_compiler::{Options, RowKind, WindowKind};
use rhomon_flow::prove::{Finding, Freedom, Method, Proof, ProveConfig, Settings, Subject};

use crate::support::{Sandbox, compile, flip_comparators};

const SIGNALS: &str = "input int x in [-4, 3]; input int y in [-4, 3];";
/// For windows at full width, whose proofs grow steeply with each bit.
const NARROW: &str = "input int x in [-1, 1]; input int y in [-1, 1];";
/// A minimum and a maximum over the past and the future, since and until, each up to `U` away.
const WINDOWS: [&str; 6] = [
    "historically[0,U] x > 0",
    "once[0,U] x > 0",
    "always[0,U] x > 0",
    "eventually[0,U] x > 0",
    "x > 0 since[0,U] y > 0",
    "x > 0 until[0,U] y > 0",
];

fn proof(text: &str, options: &Options, subject: Subject) -> Proof {
    let settings = Settings { subject, depth: None, timeout: Duration::from_secs(3600) };
    let whole = ProveConfig::from(settings).method(Method::Whole);
    whole.prove(&compile(text, options).0, &options.clone().into(), |_| ()).unwrap()
}

#[track_caller]
fn assert_proved(text: &str, options: &Options, subject: Subject) {
    let proof = proof(text, options, subject);
    let clocks = proof.counterexample().map(|run| run.clocks.as_str()).unwrap_or_default();
    let finding = proof.full.as_ref().or(proof.one_bit.as_ref());
    assert!(matches!(finding, Some(Finding::Proved)), "{text}\n{options:?}\n{proof}{clocks}");
    assert!(proof.passed() && proof.windows_left_out.is_empty(), "{text}\n{proof}");
}

fn prove_windows(kind: WindowKind, lengths: &[u64]) {
    let options = Options { window: Some(kind), ..Options::default() };
    for (formula, length) in WINDOWS.iter().flat_map(|f| lengths.iter().map(move |l| (f, l))) {
        let text = format!("{SIGNALS} {}", formula.replace('U', &(length - 1).to_string()));
        let is_of_kind = |row| matches!(row, RowKind::Window { built_as, .. } if built_as == kind);
        assert!(compile(&text, &options).1.rows.iter().any(|row| is_of_kind(row.kind)), "{text}");
        assert_proved(&text, &options, Subject::OneBit);
    }
}

#[test]
fn tree_windows_are_proved() {
    prove_windows(WindowKind::Tree, &[3, 4, 5, 6, 9]);
}

#[test]
fn doubling_windows_are_proved() {
    prove_windows(WindowKind::Doubling, &[3, 4, 5, 6, 9]);
}

#[test]
fn block_windows_are_proved() {
    prove_windows(WindowKind::Block, &[4, 5, 6, 7]);
}

#[test]
fn counters_are_proved() {
    let options = Options { bits: Some(1), ..Options::default() };
    for formula in WINDOWS {
        assert_proved(&format!("{SIGNALS} {}", formula.replace('U', "6")), &options, Subject::Full);
    }
}

#[test]
fn every_operator_is_proved_at_full_width() {
    for formula in [
        "(x > 0 iff prev y >= 1) xor next (x == y)",
        "rise(x > y) or s_next fall(x in [-1, 2]) -> s_prev (x != 1)",
        "param int p = 1 in [0, 3]; abs(x - prev(prev(y))) * y > min(p, x) and next true",
        "input float z in [0, 3] step 0.25; monitor near = sqrt(z) < 1.1; monitor far = F[0,2] z > x",
    ] {
        assert_proved(&format!("{SIGNALS} {formula}"), &Options::default(), Subject::Full);
    }
    for formula in [
        "x > 0 since[2,inf) y > 0",
        "x > 0 trigger[1,3] y > 0",
        "x > 0 release[1,2] y > 0",
        "x > 0 unless[1,2] y > 0",
        "input bool b; always (b -> eventually[1,2] once[1,2] x > 0)",
    ] {
        assert_proved(&format!("{NARROW} {formula}"), &Options::default(), Subject::Full);
    }
}

#[test]
fn forms_with_no_table_and_no_memory_are_proved_and_the_others_refused() {
    let text = "input enum gear {park, reverse, drive}; input int x in [-4, 3];
        monitor a = always (gear == reverse -> holds(x > 0))
        monitor b = once[0,1] (bit(x, 1) or x % 3 > bits(x, 2, 1))";
    assert_proved(text, &Options::default(), Subject::Strongest);
    for formula in ["sum[0,2](x) > y", "sin(x) > 0"] {
        let prove = ["prove", "--formula", &format!("{SIGNALS} {formula}")];
        assert!(Sandbox::new().run(prove).exits(2).stderr.contains("cannot be proved"));
    }
}

#[test]
fn every_style_of_port_is_proved() {
    let mut styles = vec![Options::default(); 4];
    styles[0].bits = Some(2);
    styles[1].reset.active_low = true;
    styles[2].reset.asynchronous = true;
    styles[3].pausable_drain = true;
    for options in styles {
        assert_proved(&format!("{NARROW} x > 0 until[0,2] y > 0"), &options, Subject::Full);
    }
}

const SMALL: &str = "input int x in [-4, 3]; eventually[0,2] x > 0";

/// [`SMALL`] inside a module that flips a bit of the signal while `flip` is high, and holds
/// `in_ready` high while `eager` is. The `faults` drive those two.
fn tampered(faults: &str) -> String {
    let design = compile(SMALL, &Options::default()).1;
    let module = &design.manifest.module;
    let inner = design.verilog.replacen(&format!("module {module} ("), "module inner (", 1);
    let top = design.manifest.monitors[0].width - 1;
    format!(
        "{inner}
        module {module} (
          input clk, rst, in_valid, in_last, input [2:0] sig_x,
          output in_ready, out_valid, out_ok, out_partial, output [{top}:0] out_rob
        );
          wire flip, eager, ready;
          {faults}
          assign in_ready = ready || eager;
          inner inner (
            .clk(clk), .rst(rst), .in_valid(in_valid), .in_ready(ready), .in_last(in_last),
            .sig_x(sig_x ^ flip), .out_valid(out_valid), .out_rob(out_rob), .out_ok(out_ok),
            .out_partial(out_partial)
          );
        endmodule"
    )
}

/// Flips the signal from the clock after `event` until a reset.
fn flip_after(event: &str) -> String {
    format!(
        "reg seen; always @(posedge clk) seen <= !rst && (seen || {event});
         assign flip = seen, eager = 0;"
    )
}

#[test]
fn a_fault_is_found_with_the_least_freedom_that_shows_it() {
    // The memory is read while it is rewritten with the word that it has.
    let collision = "reg ram [0:1]; reg at, word; reg [1:0] age;
        always @(posedge clk) begin at <= at; ram[at] <= 0; word <= ram[at]; end
        always @(posedge clk) age <= rst ? 2'd0 : {age[0], 1'b1};
        assign flip = age[1] && word, eager = 0;";
    let cases = [
        ("assign flip = 0, eager = 0;".to_owned(), None),
        ("assign flip = sig_x == 2, eager = 0;".to_owned(), Some(Freedom::Samples)),
        ("assign flip = 1'bx, eager = 0;".to_owned(), Some(Freedom::Contents)),
        (collision.to_owned(), None),
        (format!("(* no_rw_check *) {collision}"), Some(Freedom::Contents)),
        (
            "reg stuck = 0; always @(posedge clk) stuck <= stuck;
             assign flip = stuck, eager = 0;"
                .to_owned(),
            Some(Freedom::Contents),
        ),
        (flip_after("ready && !in_valid"), Some(Freedom::Gaps)),
        (flip_after("ready && in_valid && in_last"), Some(Freedom::Restarts)),
        ("assign flip = 0, eager = rst && out_valid;".to_owned(), Some(Freedom::Restarts)),
    ];
    for (faults, needs) in cases {
        let proof = proof(SMALL, &Options::default(), Subject::Verilog(tampered(&faults)));
        assert_eq!(proof.counterexample().map(|run| run.needs), needs, "{faults}\n{proof}");
        assert_eq!(proof.passed(), needs.is_none(), "{faults}\n{proof}");
    }
}

#[test]
fn a_flipped_comparator_gives_a_trace_that_compare_replays() {
    let text = "input float x in [-1, 0.75] step 0.25; once[0,4] x > 0";
    let verilog =
        compile(text, &Options { window: Some(WindowKind::Block), ..Options::default() }).1.verilog;
    let broken = flip_comparators(&verilog);
    let sandbox = Sandbox::new();
    sandbox.write("broken.v", broken);
    let run = |command: &str, rest: &[&str]| {
        sandbox.run([command, "--formula", text, "--window", "block"].iter().chain(rest))
    };
    run("prove", &["--verilog", "broken.v", "--counterexample", "run.csv", "--timeout", "3600"])
        .exits(1)
        .prints("differs from the definition")
        .prints("One trace without gaps shows it");
    run("compare", &["run.csv", "--simulator", "icarus"]).exits(0);
    run("compare", &["run.csv", "--simulator", "icarus", "--verilog", "broken.v"]).exits(1);
}

#[test]
fn a_bounded_check_says_so_and_misses_a_later_fault() {
    let sandbox = Sandbox::new();
    let late = "reg [3:0] age; always @(posedge clk) age <= rst ? 4'd0 : age + 4'd1;
                assign flip = age == 12, eager = 0;";
    sandbox.write("late.v", tampered(late));
    let prove = ["prove", "--formula", SMALL, "--verilog", "late.v", "--timeout", "3600"];
    let bounded = sandbox.run(prove.iter().chain(&["--depth", "10"]));
    let bounded = bounded.exits(0).prints("checked to a depth of 10 clocks");
    assert!(!bounded.stdout.contains("proved"), "{}", bounded.stdout);
    sandbox.run(prove).exits(1).prints("differs from the definition");
}

#[test]
fn what_is_not_shown_is_no_pass() {
    let sandbox = Sandbox::new();
    let prove = |formula: &str, rest: &[&str]| {
        let text = format!("{SIGNALS} {formula}");
        sandbox.run(["prove", "--method", "whole", "--formula", &text].iter().chain(rest))
    };
    let long = "x > 0 until[0,300] y > 0";
    prove(long, &["--timeout", "1"]).exits(1).prints("not proved: time ran out");
    prove("once[0,1000000] x > 0", &[]).exits(1).prints("not proved: too large");
    prove(long, &["--mode", "predict"]).exits(1).prints("not proved: too large");
}

#[test]
fn the_report_says_which_circuit_was_proved() {
    let prove = ["prove", "--formula", SMALL, "--timeout", "3600"];
    let sandbox = Sandbox::new();
    sandbox.run(prove).exits(0).prints("full width  proved for all time");
    let one_bit = sandbox.run(prove.iter().chain(&["--one-bit"])).exits(0);
    one_bit
        .prints("at one bit: proved for all time")
        .prints("leaves out the predicates' arithmetic");
}

#[test]
fn verilog_that_the_proof_would_misread_is_refused() {
    let right = tampered("assign flip = 0, eager = 0;");
    let sandbox = Sandbox::new();
    for verilog in [
        "module".to_owned(),
        right.replace("input [2:0] sig_x,", "input [3:0] sig_x,"),
        right.replace(".clk(clk), .rst(rst), .in_valid", ".clk(!clk), .rst(rst), .in_valid"),
        tampered("reg q; always @(posedge in_valid) q <= 0; assign flip = q, eager = 0;"),
        tampered("reg q; always @* if (rst) q = in_last; assign flip = q, eager = 0;"),
    ] {
        sandbox.write("odd.v", &verilog);
        let refusal = sandbox.run(["prove", "--formula", SMALL, "--verilog", "odd.v"]);
        refusal.exits(2).says("Yosys cannot use this Verilog");
    }
}
