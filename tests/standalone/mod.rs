//! `compile --engine --standalone`: the top level with plain inputs and alarms.

mod bench;

use std::iter::repeat_n;
use std::process::Command;

use fastrand::Rng;
use rhomon_compiler::spec::{ParseOptions, Spec};
use rhomon_compiler::{Config, Design, EngineConfig, EngineSize, Mode, Options};
use rhomon_flow::synth::gate_level;
use rhomon_hdl::netlist::ResetStyle;
use rhomon_sim::harness::Target;
use rhomon_sim::model::{Arithmetic, Model};
use rhomon_sim::random::{Generator, Numbers, Shape};
use rhomon_sim::tool::{IVERILOG, Tool, VERILATOR};
use rhomon_sim::trace::Block;

use crate::support::{Finished, Sandbox};
use bench::{Look, Script};

const PUMP: &str = "
    input int x in [-100, 100]
    param int limit = 50 in [0, 100]
    input bool p
    monitor low = x < limit
    monitor answers = p -> eventually[0,2000] x < 0";
/// Samples of [`PUMP`] that raise no alarm, and the first alarm.
const CALM: [i128; 3] = [0, 50, 0];
const HIGH: [i128; 3] = [50, 50, 0];

fn compile(text: &str, engine: EngineConfig, reset: ResetStyle) -> (Spec, Design) {
    let (spec, _) = Spec::parse(text, &ParseOptions::default()).unwrap();
    let config = Config::from(Options { reset, ..Options::default() });
    let design = config.engine(engine.standalone(true)).compile(&spec);
    (spec, design.unwrap_or_else(|error| panic!("{}", error.render("test", text, false))))
}

fn design(text: &str) -> Design {
    compile(text, EngineConfig::default(), ResetStyle::default()).1
}

fn queue_depth(design: &Design) -> u32 {
    design.manifest.standalone.as_ref().unwrap().queue_depth
}

fn alarms(looks: &[Look]) -> Vec<&[bool]> {
    looks.iter().map(|look| &look.alarms[..]).collect()
}

/// Sends a random trace in bursts of as many changes as can wait, with equal samples between them.
/// Gives the alarms that it saw.
fn check_random_design(seed: u64) -> Vec<bool> {
    let mut rng = Rng::with_seed(seed);
    let numbers = vec![Numbers::Flags, Numbers::Whole, Numbers::Fractional];
    let shape = Shape { depth: 2, numbers, out_of_range: true, ..Shape::default() };
    let mut generator = Generator::new(seed, shape);
    let text = generator.spec_text();
    let size = EngineSize::default().with_word_bits(120).with_rows(1000);
    let reset = ResetStyle { active_low: seed & 1 == 1, asynchronous: seed & 2 == 2 };
    let (spec, design) = compile(&text, size.into(), reset);
    let changes = generator.trace(&spec, Some(&design.plan.inputs), 30);
    let codes = |row: usize| changes.codes.iter().map(|codes| codes[row]).collect::<Vec<_>>();

    let mut script = Script::new(&design);
    script.clears = seed.is_multiple_of(3);
    let (mut rows, mut ends) = (Vec::new(), vec![0]);
    for burst in Vec::from_iter(0..changes.len()).chunks(queue_depth(&design).min(3) as usize) {
        for &row in rows.last().copied().iter().chain(burst) {
            let count = [1, 1, 2, rng.usize(1..20), rng.usize(1..300)][rng.usize(..5)];
            script
                .samples(&codes(row), count as u64)
                .idle([0, 0, 1, rng.u64(..50)][rng.usize(..4)]);
            rows.extend(repeat_n(row, count));
        }
        script.settle().look().clear();
        ends.push(rows.len());
    }
    let outcome = script.run();
    assert!(
        outcome.samples == Vec::from_iter(rows.iter().map(|&row| codes(row))),
        "{seed}: {text}"
    );

    let columns = changes.values.iter().map(|values| rows.iter().map(|&row| values[row]).collect());
    let trace = Block::from_values(&spec, Some(&design.plan.inputs), rows.len(), columns.collect());
    let mut model = Model::new(&spec, Arithmetic::Fixed(&design.plan), Mode::Exact);
    let mut results = model.push(&trace).clone();
    results.append(&model.finish());
    for (index, (monitor, column)) in spec.monitors.iter().zip(&results.monitors).enumerate() {
        let settled = |end: usize| end.saturating_sub(spec[monitor.formula].horizon as usize);
        for (look, ends) in outcome.looks.iter().zip(ends.windows(2)) {
            let (before, now) = (settled(ends[0]), settled(ends[1]));
            let has_failed = column.ok[before..now].contains(&false);
            let context = format!("{seed}, monitor {index}, samples {ends:?}: {look:?}\n{text}");
            assert!(!(look.is_busy || look.overrun || look.lost), "{context}");
            if monitor.only_last_counts {
                assert_eq!(
                    look.alarms[index],
                    column.ok[..now].last() == Some(&false),
                    "{context}"
                );
            } else {
                assert_eq!(look.seen[index], has_failed, "{context}");
                assert_eq!(look.alarms[index], has_failed && !script.clears, "{context}");
            }
        }
    }
    outcome.looks.into_iter().flat_map(|look| look.seen).collect()
}

#[test]
fn random_designs_raise_the_alarms_of_the_fixed_point_model() {
    let alarms: Vec<bool> = (0..12).flat_map(check_random_design).collect();
    let high = alarms.iter().filter(|&&is_high| is_high).count();
    assert!(high >= 30 && alarms.len() - high >= 30, "{high} of {}", alarms.len());
}

#[test]
fn a_pulse_of_one_clock_holds_its_alarm_until_clear() {
    let design = design(PUMP);
    let mut script = Script::new(&design);
    // The engine is at work on the first samples when the pulse comes.
    script.samples(&CALM, 40).samples(&HIGH, 1).samples(&CALM, 900).settle().look();
    script.clear().look().samples(&CALM, 9).settle().look();
    assert_eq!(alarms(&script.run().looks), [[true, false], [false; 2], [false; 2]]);
}

#[test]
fn a_deadline_raises_its_alarm_with_no_further_change() {
    let design = design(PUMP);
    let (asks, soon) = ([0, 50, 1], 3 * design.manifest.step_clocks);
    let mut script = Script::new(&design);
    script.samples(&asks, 2000).settle().look().samples(&asks, 1).settle().look();
    script.reset().until_ready(None).samples(&asks, 2000).look().samples(&asks, soon).look();
    let [quiet, late] = [[false; 2], [false, true]];
    assert_eq!(alarms(&script.run().looks), [quiet, late, quiet, late]);
}

#[test]
fn an_alarm_follows_a_monitor_of_which_only_the_last_result_counts() {
    let design = design("input bool p; eventually p");
    assert!(!design.manifest.standalone.as_ref().unwrap().alarms[0].held);
    let mut script = Script::new(&design);
    script.samples(&[0], 1).settle().clear().look().samples(&[1], 1).settle().look();
    assert_eq!(alarms(&script.run().looks), [[true], [false]]);
}

#[test]
fn one_change_more_than_the_queue_holds_raises_every_alarm_until_reset() {
    let design = design(PUMP);
    for queue_depth in [None, Some(1), Some(2)] {
        let depth = queue_depth.unwrap_or(self::queue_depth(&design));
        let mut script = Script::new(&design);
        script.queue_depth = queue_depth;
        for changes in [depth, depth + 1] {
            script.samples(&CALM, 1).settle().samples(&CALM, 5);
            for x in 1..=changes {
                script.samples(&[x.into(), 50, 0], 1);
            }
            script.idle(1).look().settle().clear().look();
        }
        script.samples(&CALM, 9).settle().clear().look();
        script.reset().look().until_ready(None).samples(&CALM, 9).settle().look();
        let looks = script.run().looks;
        let overruns: Vec<_> = looks.iter().map(|look| look.overrun).collect();
        assert_eq!(overruns, [false, false, true, true, true, false, false], "{depth}");
        assert!(looks.iter().all(|look| look.alarms == [look.overrun; 2]), "{looks:?}");
    }
}

#[test]
fn changes_at_the_stated_distance_never_overrun() {
    // With no window, every sample takes the most clocks.
    for window in ["", "once[0,7]"] {
        let monitor = |n| format!("input int s{n} in [0, 99]; monitor m{n} = {window} s{n} > 9;");
        let design = design(&(0..10).map(monitor).collect::<String>());
        let mut script = Script::new(&design);
        script.queue_depth = Some(2);
        for sample in 0..60 {
            let x = if sample % 10 == 9 { 90 } else { 50 - sample % 10 };
            script.samples(&[x; 10], 1).idle(design.manifest.step_clocks - 1);
        }
        let outcome = script.settle().look().run();
        assert_eq!((outcome.looks[0].overrun, outcome.samples.len()), (false, 60));
    }
}

#[test]
fn the_count_of_equal_samples_never_wraps() {
    let mut design = design(PUMP);
    let narrow = design.verilog.replace("COUNT_BITS  = 32", "COUNT_BITS  = 4");
    assert_ne!(std::mem::replace(&mut design.verilog, narrow), design.verilog);
    let outcome = Script::new(&design).samples(&CALM, 50).settle().look().run();
    assert_eq!((outcome.looks[0].overrun, outcome.samples.len()), (false, 50));
    assert!(Script::new(&design).samples(&CALM, 500).look().run().looks[0].overrun);
}

#[test]
fn a_lost_result_raises_its_own_alarm() {
    let text = "input int x in [0, 99]; monitor a = x < 99; monitor b = once[0,20] x > 0";
    let design = compile(text, EngineConfig::default().capacity(1), ResetStyle::default()).1;
    let mut script = Script::new(&design);
    for x in (1..9).rev() {
        script.samples(&[x], 1).settle();
    }
    script.samples(&[1], 60).settle().look().clear().samples(&[1], 1).settle().look();
    let looks = script.run().looks;
    assert_eq!(alarms(&looks), [[false, true], [false; 2]]);
    assert!(looks[0].lost && !looks[1].lost && !looks[0].overrun);
}

#[test]
fn a_reset_at_any_moment_starts_afresh() {
    for asynchronous in [false, true] {
        let reset = ResetStyle { asynchronous, active_low: asynchronous };
        let design = compile(PUMP, EngineConfig::default(), reset).1;
        let mut script = Script::new(&design);
        let moments = (0..20).chain([30, 45, 60, 90]);
        for clocks in moments.clone() {
            for x in 60..60 + clocks % 12 {
                script.samples(&[x.into(), 50, 1], 1);
            }
            // The second reset comes while the program loads, and no sample is taken then.
            for _ in 0..2 {
                script.idle(clocks);
                if asynchronous { script.glitch() } else { script.reset() }.look();
            }
            script.until_ready(Some(&HIGH)).samples(&CALM, 3).settle().look();
        }
        let looks = script.run().looks;
        assert_eq!(looks.len(), 3 * moments.count());
        for (index, look) in looks.iter().enumerate() {
            assert_eq!(look.is_ready, index % 3 == 2, "{index}");
            let has_alarm = if index % 3 == 0 { &look.alarms } else { &look.seen }.contains(&true);
            assert!(!(has_alarm || look.is_busy || look.overrun || look.lost), "{index}: {look:?}");
        }
    }
}

#[test]
fn a_specification_needs_no_input() {
    let design = design("monitor early = s_prev true");
    let mut script = Script::new(&design);
    script.samples(&[], 1).settle().look().clear().samples(&[], 99).settle().look();
    assert_eq!(alarms(&script.run().looks), [[true], [false]]);
}

#[test]
fn the_ice40_netlist_has_its_program_in_block_ram_and_runs() {
    let size = EngineSize::default().with_word_bits(16).with_program_words(256);
    let (spec, design) = compile(PUMP, size.into(), ResetStyle::default());
    let sources = gate_level(&Target::new(&spec, &design)).unwrap().sources;
    assert!(sources[1].contains("SB_SPRAM256KA") && sources[1].contains(" \\rom.0.0 "));
    let mut script = Script::new(&design);
    script.samples(&CALM, 9).settle().look().samples(&HIGH, 1).settle().look();
    let looks = script.run_on(&sources.concat()).looks;
    assert_eq!(alarms(&looks), [[false; 2], [true, false]]);
}

fn write(sandbox: &Sandbox, name: &str, text: &str, flags: &str) -> Finished {
    let file = format!("{name}.stl");
    let command = ["compile", &file, "--engine", "--standalone", "-o", "out"];
    sandbox.write(&file, text).run(command.into_iter().chain(flags.split_whitespace()))
}

fn run(sandbox: &Sandbox, tool: Tool, args: &str) -> Finished {
    let mut command = Command::new(tool.find().unwrap());
    Finished::from(command.current_dir(sandbox.path("")).args(args.split_whitespace()))
}

#[test]
fn every_style_and_name_lints_clean_in_one_project() {
    let odd = "bool clear; bool wire; monitor lost = clear; monitor rom = once[0,2] wire";
    let designs = [
        ("pump", "pump", PUMP, ""),
        ("overrun", "overrun_monitor", PUMP, "--reset async"),
        ("low_alarm", "low_alarm_monitor", PUMP, "--reset-polarity low"),
        ("QUEUE_DEPTH", "QUEUE_DEPTH_monitor", "true", "--reset async --reset-polarity low"),
        ("engine", "engine", odd, "--engine-bits 8 --engine-rows 20 --engine-program 64"),
        ("sample", "sample", odd, "--bits 1 --timescale 1ns/1ps"),
    ];
    let (sandbox, mut files) = (Sandbox::new(), String::new());
    for (name, module, text, flags) in designs {
        write(&sandbox, name, text, flags).exits(0);
        run(&sandbox, VERILATOR, &format!("--lint-only -Wall -F out/{module}.f")).exits(0);
        assert!(sandbox.read(&format!("out/{module}.veo")).contains("_alarm"));
        let manifest = sandbox.read(&format!("out/{module}.json"));
        assert!(manifest.contains(&format!("\"module\": \"{module}\"")), "{manifest}");
        files += &format!(" out/{module}.v");
    }
    run(&sandbox, IVERILOG, &format!("-g2005 -o all{files}")).exits(0);
}

#[test]
fn ports_that_cannot_be_are_refused() {
    let sandbox = Sandbox::new();
    write(&sandbox, "a", "bool alarm; monitor sig = alarm", "").exits(2).says("`sig_alarm`");
    write(&sandbox, "a", PUMP, "--module busy").exits(2).says("`busy_monitor`");
    let inputs: String = (0..4096).map(|index| format!("input bool p{index}\n")).collect();
    write(&sandbox, "a", &(inputs + "p0"), "").exits(2).says("at most 4095 signals");
    sandbox.run(["compile", "a.stl", "--standalone", "-o", "out"]).exits(2).says("--engine");
}
