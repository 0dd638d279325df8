//! `rhomon synth` and `--netlist`. Area and RAM are guarded here; clock rates are only benchmarked.

use std::fmt::Write;
use std::fs;
use std::num::NonZero;
use std::os::unix::fs::PermissionsExt;

use rhomon_compiler::{Config, EngineConfig, EngineSize, Mode, Options, WindowKind};
use rhomon_flow::synth::{Device, Netlist, Placement, Settings, measure};
use rhomon_sim::tool::{Scratch, YOSYS};
use serde_json::Value;

use crate::support::{Finished, Sandbox, compile};

const SIGNALS: &str = "input int x in [-16000, 16000]; input int y in [-16000, 16000];";

fn synth(formula: &str, device: &str, rest: &[&str]) -> Finished {
    let text = format!("{SIGNALS} {formula}");
    Sandbox::new().run(["synth", "--formula", &text, "--device", device].iter().chain(rest))
}

fn used(report: &Value, resource: &str) -> u64 {
    report["used"][resource].as_u64().unwrap()
}

/// Each limit is about a tenth above what the design takes, and below its target.
#[test]
fn small_designs_keep_their_area() {
    for (formula, options, most_logic, most_ram_blocks) in [
        ("once[0,1000] (x > 100)", &[][..], 475, 4),
        ("(x > 100) since[0,1000] (y < 50)", &[], 745, 4),
        ("(x > 100) until[0,1000] (y < 50)", &[], 1020, 8),
        ("once[0,1000000] (x > 100)", &["--bits", "1"], 105, 0),
        ("always (x > 100 -> eventually y < 50)", &[], 345, 0),
    ] {
        let report = synth(formula, "ice40-hx8k", &[options, &["--json"]].concat()).exits(0).json();
        assert_eq!(report["stage"], "placement");
        assert!((1..=most_logic).contains(&used(&report, "logic")), "{formula}: {report:#}");
        assert!(used(&report, "ram_blocks") <= most_ram_blocks, "{formula}: {report:#}");
    }
}

#[test]
fn the_manifest_has_the_memory_bits_that_yosys_counts() {
    // The memories of c are cut in two, in each of the two ways.
    let formulas = "monitor a = y > 3 -> x > 100 until[40,301] y < 50;
                    monitor b = x > 0 since[70,200] historically[0,99] y > x;
                    monitor c = once[0,511] x > 7 or once[2100,2100] y > 7;";
    let windows = [None, Some(WindowKind::Doubling), Some(WindowKind::Block)];
    for (mode, window) in Mode::ALL.into_iter().flat_map(|mode| windows.map(|kind| (mode, kind))) {
        let options = Options { mode, window, ..Options::default() };
        let design = compile(&format!("{SIGNALS} {formulas}"), &options).1;
        let folder = Scratch::new().unwrap();
        folder.write("design.v", &design.verilog).unwrap();
        let script = format!(
            "read_verilog -defer design.v; hierarchy -top {}; proc; flatten; tee -o stat stat -json",
            design.manifest.module
        );
        YOSYS.job().unwrap().dir(folder.path()).args(["-q", "-p", &script]).run().unwrap();
        let counts: Value = serde_json::from_slice(&folder.read("stat").unwrap()).unwrap();
        assert!(design.manifest.ram_bits > 0);
        assert_eq!(counts["design"]["num_memory_bits"], design.manifest.ram_bits, "{options:?}");
    }
}

#[test]
fn several_seeds_give_the_median_and_its_critical_path() {
    let formula = "historically (x > y)";
    let report = synth(formula, "ice40-hx8k", &["--seed", "3,1,2,1", "--json"]).exits(0).json();
    let seeds = report["seeds"].as_array().unwrap();
    let mut rates: Vec<f64> = seeds.iter().map(|seed| seed["mhz"].as_f64().unwrap()).collect();
    rates.sort_by(f64::total_cmp);
    assert_eq!((rates.len(), report["mhz"].as_f64()), (3, Some(rates[1])));
    assert_eq!(report["samples_per_second"], rates[1] * 1e6);
    let path = &report["critical_path"];
    let period = path["logic_ns"].as_f64().unwrap() + path["routing_ns"].as_f64().unwrap();
    assert!((period * rates[1] - 1e3).abs() < 1.0, "{report:#}");
    assert!(path["to"]["text"].as_str().is_some_and(|text| text.contains('x')), "{report:#}");
}

#[test]
fn ports_beyond_the_pins_keep_their_logic() {
    let formula = "once[0,3] (x > y)";
    let report = |device| synth(formula, device, &["--json"]).exits(0).json();
    let (few_pins, many_pins) = (report("ice40-up5k"), report("ice40-hx8k"));
    assert_ne!(few_pins["unpinned_bits"], 0);
    assert_eq!(many_pins["unpinned_bits"], 0);
    assert_eq!(few_pins["used"], many_pins["used"]);
}

#[test]
fn the_other_families_use_their_ram_and_multipliers() {
    let formula = "input int z in [-100, 100]; prev (z > 0) or once[2000,2000] z * prev(z) > 9";
    for device in ["ice40-up5k", "ecp5-25k", "xc7"] {
        let report = synth(formula, device, &["--json"]).exits(0).json();
        assert!(used(&report, "dsp") > 0 && used(&report, "ram_blocks") > 0, "{report:#}");
        assert_eq!(report["mhz"].is_null(), device == "xc7", "{report:#}");
    }
}

#[test]
fn a_design_that_does_not_fit_is_not_placed_and_names_its_costliest_row() {
    for (length, stage) in [(1_000_000, "no tool ran"), (8200, "Yosys's counts")] {
        let window = format!("once[0,{length}] x > 100");
        let run = synth(&format!("y > 0 or {window}"), "ice40-hx8k", &[]).exits(1).prints(stage);
        let mut rows = run.stdout.lines().skip_while(|line| !line.contains("logic (est.)"));
        assert!(rows.nth(1).is_some_and(|row| row.ends_with(&window)), "{}", run.stdout);
        assert!(run.stdout.contains("of 32: too many") && !run.stderr.contains("nextpnr"));
    }
}

#[test]
fn a_placer_that_fails_means_lack_of_room_only_if_its_counts_show_it() {
    let unknown_cell = "Unable to place cell 'c', no BELs remaining to implement cell type 'T'";
    let gave_up = "Unable to find legal placement for all cells";
    for (cells, error, is_full) in [
        (400, unknown_cell, false),
        (7600, unknown_cell, false),
        (400, gave_up, false),
        (400, "Failed to find a route for arc 0 of net n", false),
        (7600, gave_up, true),
        (7681, "Unable to place cell 'c'", true),
    ] {
        let sandbox = Sandbox::new();
        let log = format!("Info: \t ICESTORM_LC: {cells}/ 7680\nERROR: {error}");
        sandbox.write("placer", format!("#!/bin/sh\necho \"{log}\"\nexit 255\n"));
        fs::set_permissions(sandbox.path("placer"), fs::Permissions::from_mode(0o755)).unwrap();
        let mut command =
            sandbox.command(["synth", "--formula", "bool p; p", "--device", "ice40-hx8k"]);
        let run = Finished::from(command.env("RHOMON_NEXTPNR_ICE40", sandbox.path("placer")));
        if is_full {
            run.exits(1).prints("does not fit").prints(&format!("{cells} of 7680"));
        } else {
            assert_eq!(run.exits(3).says(error).stdout, "");
        }
    }
}

#[test]
fn a_sum_of_a_bit_with_itself_is_routed() {
    let verilog = "module twice (input clk, input [7:0] d, output reg [9:0] q);
                     reg [7:0] a;
                     always @(posedge clk) {a, q} <= {d, {{2{a[7]}}, a} + {10{a[7]}}};
                   endmodule";
    let netlist = Netlist::new(verilog, "twice", Device::Ice40Hx8k).unwrap();
    let json: Value =
        serde_json::from_slice(&netlist.folder().read("netlist.json").unwrap()).unwrap();
    let cells = json["modules"]["twice"]["cells"].as_object().unwrap().values();
    let carries: Vec<_> = cells.filter(|cell| cell["type"] == "SB_CARRY").collect();
    assert!(!carries.is_empty());
    assert!(carries.iter().all(|cell| cell["connections"]["I0"] != cell["connections"]["I1"]));
    let placement = Placement { seed: 1, mhz: 10.0, package: None, constraints: None };
    assert!(netlist.place(&placement).unwrap().routed.is_some());
}

#[test]
fn a_missing_placer_is_reported_before_synthesis() {
    let mut command =
        Sandbox::new().command(["synth", "--formula", "x > 0", "--device", "ecp5-45k"]);
    let run = Finished::from(command.current_dir("/").env("RHOMON_NEXTPNR_ECP5", "/no/such/tool"));
    assert!(!run.exits(3).says("RHOMON_NEXTPNR_ECP5").stderr.contains("synthesising"));
}

#[test]
fn the_ice40_netlist_agrees_with_the_reference() {
    let text = "input int x in [-100, 100]; input int y in [-100, 100];
                x * y > 9 -> eventually[0,300] y > 90";
    let mut random = fastrand::Rng::with_seed(1);
    let mut trace = "x,y\n".to_owned();
    for sample in 0..1000 {
        let highest = sample % 400 / 4;
        writeln!(trace, "{},{}", random.i32(-100..=100), random.i32(-100..=highest)).unwrap();
    }
    let sandbox = Sandbox::new();
    sandbox.write("gates.stl", text).write("trace.csv", trace);
    let run = |args: &[&str]| sandbox.run(args.iter().chain(&["gates.stl", "trace.csv"])).exits(0);
    let simulated = run(&["sim", "--netlist", "--simulator", "icarus", "--vcd", "gates.vcd"]);
    assert_eq!(simulated.stdout, run(&["eval", "--fixed"]).stdout);
    // These are ports of the RAM and DSP blocks.
    let waves = sandbox.read("gates.vcd");
    assert!(waves.contains("RCLKE") && waves.contains("ADDSUBTOP"));
    run(&["compare", "--netlist"]).prints("no mismatch in 1000 samples");
}

const DEADLINE: &str = "x > 0 -> eventually[0,100] y > x";

#[test]
fn the_default_engine_fits_the_up5k_and_keeps_its_logic_without_pins() {
    let report = synth(DEADLINE, "ice40-up5k", &["--engine", "--json"]).exits(0).json();
    assert_eq!(report["engine"]["single_port_rams"], 4, "{report:#}");
    assert_eq!(used(&report, "ram_blocks"), 16);
    assert!(used(&report, "logic") <= 3000, "{report:#}");
    // nextpnr counts the logic cells after the ports are cut, and Yosys the flip-flops before.
    assert!(report["unpinned_bits"].as_u64() >= Some(5 * 32), "{report:#}");
    assert!(used(&report, "logic") > used(&report, "flip_flops").max(1000), "{report:#}");
    let number = |field: &str| report[field].as_f64().unwrap();
    assert_eq!(number("samples_per_second"), number("mhz") * 1e6 / number("step_clocks"));
}

#[test]
fn an_engine_that_does_not_fit_is_told_the_rows_that_would() {
    for (device, rows, advice) in [
        ("ice40-hx8k", "16384", "Try --engine-rows 1024,"),
        ("ice40-up5k", "16385", "Try --engine-rows 16384,"),
        ("ice40-up5k", "4000000", "Try --engine-rows 16384,"),
    ] {
        let run = synth(DEADLINE, device, &["--engine", "--engine-rows", rows]).exits(1);
        assert!(!run.prints("no tool ran").prints(advice).stdout.contains("costliest"));
    }
    let run = synth(DEADLINE, "ice40-hx8k", &["--engine", "--engine-program", "65536"]);
    run.exits(1).prints("a smaller --engine-program");
}

/// Yosys alone would take 64 blocks for these rows. The wider memory takes three of the four
/// single-port RAMs, so the other must go into blocks.
#[test]
fn fewer_rows_fit_the_up5k_too() {
    for (bits, rows, single_port_rams, ram_blocks) in [(16, 4096, 3, 2), (40, 1024, 3, 10)] {
        let size = EngineSize::default().with_word_bits(bits).with_rows(rows);
        let config = Config::default().engine(EngineConfig::from(size.with_program_words(256)));
        let design = config.compile(&compile("bool p; p", &Options::default()).0).unwrap();
        let (device, jobs) = (Device::Ice40Up5k, NonZero::<usize>::MIN);
        let report =
            measure(&design, &Settings { device, seeds: [].into(), jobs }, |_| ()).unwrap();
        assert_eq!(report.engine.unwrap().single_port_rams, single_port_rams, "{report}");
        assert_eq!(report.used.ram_blocks, ram_blocks, "{report}");
    }
}
