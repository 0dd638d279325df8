//! The simulation notices an engine that breaks the rules of its ports.

use rhomon_sim::engine::{self, Beat, Engine};
use rhomon_sim::harness::{self, Settings, Simulator, Target};
use rhomon_sim::{Error, Result};

use super::case::Case;
use crate::support::compile;

const TEXT: &str = "input int x in [0, 9]; eventually[0,2] x > 5";

/// The engine inside a module of the same name, in which one output is this expression. There,
/// `good` is what the engine gives on that port.
fn spoiled(case: &Case, port: &str, expression: &str) -> Target {
    let (design, module) = (&case.design, &case.design.manifest.module);
    let (mut declarations, mut connections) = (Vec::new(), Vec::new());
    for each in &design.ports {
        let (name, top) = (&each.name, each.width - 1);
        let is_output = ["prog_ready", "prog_ok", "in_ready"].contains(&name.as_str())
            || name.starts_with("out_") && name != "out_ready";
        declarations
            .push(format!("{} wire [{top}:0] {name}", if is_output { "output" } else { "input" }));
        connections.push(format!(".{name}({})", if name == port { "good" } else { name }));
    }
    let top = design.ports.iter().find(|each| each.name == port).unwrap().width - 1;
    let outer = format!(
        "module {module} ({});\n  wire [{top}:0] good;\n  reg [31:0] beats = 0;
          always @(posedge clk) if (in_valid && in_ready && !rst) beats <= beats + 1;
          assign {port} = {expression};\n  inner inner ({});\nendmodule\n",
        declarations.join(", "),
        connections.join(", ")
    );
    let inner = design.verilog.replacen(&format!("module {module} ("), "module inner (", 1);
    Target::new(&case.spec, design).with_sources(vec![inner, outer])
}

fn play(case: &Case, target: &Target) -> Result<()> {
    let settings = Settings { simulator: Simulator::Icarus, ..Settings::default() };
    let (mut simulation, runs) =
        (engine::Bench::build(target, settings)?.stalling(1).start()?, &mut Vec::new());
    assert!(simulation.load(case.words(), runs)?);
    for value in 0..8 {
        simulation
            .send(Beat { signal: 0, value, ticks: 1 + value as u32 % 2, last: value == 7 }, runs)?;
    }
    simulation.settle(runs)
}

#[track_caller]
fn assert_fault(outcome: Result<()>, expected: &str) {
    assert!(
        matches!(&outcome, Err(Error::Hardware(fault)) if fault.contains(expected)),
        "{outcome:?}, expected {expected:?}"
    );
}

#[test]
fn each_broken_rule_is_named() {
    let case = Case::new(TEXT);
    play(&case, &spoiled(&case, "out_ok", "good")).unwrap();
    for (port, expression, fault) in [
        ("out_ok", "good ^ out_ready", "a run changed while out_ready was low"),
        ("out_valid", "good && beats != 4", "of the results of `out` still due"),
        ("out_ticks", "0", "a run with out_ticks 0"),
        ("out_ticks", "good + 1", "a run of 2 results, and 1 were due"),
        ("out_monitor", "1", "out_monitor is 1, which is no monitor"),
        ("out_lost", "1", "a lost run with out_ok high"),
        ("prog_ok", "1", "prog_ok is high before a program's last word"),
        ("prog_ok", "good && beats < 2", "the engine runs while prog_ok is low"),
        ("in_ready", "1", "the engine runs while prog_ok is low"),
        ("prog_ready", "0", "the engine hangs"),
        ("in_ready", "beats < 3 ? good : 1'bx", "X or Z on in_ready,"),
        ("prog_ok", "1'bz", "X or Z on prog_ok,"),
        ("out_valid", "beats < 3 ? good : 1'bx", "X or Z on out_valid,"),
        ("out_rob", "good ^ {1'bx, 31'd0}", "X or Z on out_rob,"),
    ] {
        assert_fault(play(&case, &spoiled(&case, port, expression)), fault);
    }
}

#[test]
fn a_beat_may_take_event_clocks_and_no_more() {
    let case = Case::new(TEXT);
    let mut simulation = case.bench(Simulator::Icarus).start().unwrap();
    let beat = |value| Beat { signal: 0, value, ticks: 1, last: false };
    case.load(&mut simulation).send(&[beat(1), beat(7), beat(2), beat(2)]);
    let clocks = simulation.clocks().unwrap();
    assert!(clocks.beats == 4 && clocks.total > 3 * clocks.most / 2, "{clocks:?}");

    for (allowed, is_enough) in [(clocks.most, true), (clocks.most - 1, false)] {
        let mut manifest = case.design.manifest.clone();
        manifest.engine.as_mut().unwrap().event_clocks = allowed;
        simulation.expect(&manifest);
        let runs = &mut Vec::new();
        simulation.load(case.words(), runs).unwrap();
        [1, 7, 2, 2].into_iter().for_each(|value| simulation.send(beat(value), runs).unwrap());
        match is_enough {
            true => simulation.settle(runs).unwrap(),
            false => {
                assert_fault(simulation.settle(runs), &format!("and event_clocks is {allowed}"))
            }
        }
    }
}

#[test]
fn each_bench_refuses_the_other_kind_of_design() {
    let Case { spec, design, .. } = Case::new(TEXT);
    let error =
        harness::Bench::build(&Target::new(&spec, &design), Settings::default()).unwrap_err();
    assert!(error.to_string().contains("this design is the engine"), "{error}");
    let (spec, design) = compile(TEXT, &Default::default());
    let error =
        engine::Bench::build(&Target::new(&spec, &design), Settings::default()).unwrap_err();
    assert!(error.to_string().contains("is a pipeline, and takes no program"), "{error}");
}
