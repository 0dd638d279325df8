//! The emitted Verilog as a product: its names, its size, and the copies in `rtl-out`.

use std::fs;
use std::path::Path;
use std::process::Command;

use rhomon_compiler::spec::{ParseOptions, Spec};
use rhomon_compiler::{Config, Interface, Mode, Options, WindowKind};
use rhomon_sim::tool::{VERILATOR, YOSYS};

use crate::support::{Finished, Sandbox, compile, lint};

const EVERY_CELL: &str = "input int x in [0, 100]\ninput bool p\n\
    monitor a = x > 1 until[0,300] (sqrt(x) > prev x since[0,7] once x > 3)\n\
    monitor b = once[0,9] p and historically[0,1] x > 4 and next x > 5\n";

fn refusal(text: &str, options: &Options) -> String {
    let (spec, _) = Spec::parse(text, &ParseOptions::default()).unwrap();
    let error = rhomon_compiler::compile(&spec, options).unwrap_err();
    format!("{}; {}", error.message, error.help)
}

#[test]
fn rtl_out_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let sandbox = Sandbox::new();
    let mut expected = vec!["README.md".to_owned()];
    let mut check = |name: String| {
        let (stored, fresh) = (root.join("rtl-out").join(&name), sandbox.read(&name));
        if std::env::var_os("RHOMON_UPDATE").is_some() {
            fs::write(&stored, &fresh).unwrap();
        }
        let is_current = fs::read_to_string(stored).is_ok_and(|stored| stored == fresh);
        assert!(is_current, "rtl-out/{name} is stale; run `RHOMON_UPDATE=1 cargo test rtl_out`");
        expected.push(name);
    };
    let valve = root.join("examples/valve.stl");
    sandbox.run(["compile", valve.to_str().unwrap(), "--engine", "-o", "."]).exits(0);
    ["rhomon_engine.v", "valve.hex"].map(str::to_owned).into_iter().for_each(&mut check);
    for example in fs::read_dir(root.join("examples")).unwrap().map(|entry| entry.unwrap().path()) {
        if example.extension().is_none_or(|extension| extension != "stl") {
            continue;
        }
        sandbox.run(["compile", example.to_str().unwrap(), "-o", "."]).exits(0);
        for extension in ["v", "json"] {
            let name =
                example.with_extension(extension).file_name().unwrap().to_str().unwrap().to_owned();
            check(name);
        }
        let verilog = example.with_extension("v").file_name().unwrap().to_owned();
        Finished::from(
            Command::new(VERILATOR.find().unwrap())
                .args(["--lint-only", "-Wall"])
                .arg(sandbox.path(verilog)),
        )
        .exits(0);
    }
    let stored = fs::read_dir(root.join("rtl-out")).unwrap();
    let mut stored: Vec<_> =
        stored.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    stored.sort();
    expected.sort();
    assert_eq!(stored, expected);
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    for mode in Mode::ALL {
        let options = Options { mode, ..Options::default() };
        assert_eq!(
            compile(EVERY_CELL, &options).1.verilog,
            compile(EVERY_CELL, &options).1.verilog
        );
    }
}

#[test]
fn a_window_of_a_million_samples_is_no_longer_to_read() {
    for (mode, window) in [(Mode::Exact, WindowKind::Block), (Mode::Predict, WindowKind::Doubling)]
    {
        let options = Options { mode, window: Some(window), ..Options::default() };
        let [short, long] = [1000, 1_000_000]
            .map(|reach| compile(&format!("x > 0 until[0,{reach}] y > 0"), &options).1);
        assert_eq!(short.verilog.lines().count(), long.verilog.lines().count());
        lint([&long].into_iter());
    }
}

#[test]
fn every_cell_for_lanes_lints() {
    let (spec, _) = Spec::parse(EVERY_CELL, &ParseOptions::default()).unwrap();
    let design = |(mode, interface): (Mode, Interface)| {
        let module = Some(format!("{}_{}", mode.name(), interface.name()));
        let options = Options { mode, interface, module, ..Options::default() };
        Config::from(options).lanes(2).compile(&spec).unwrap()
    };
    let designs = [(Mode::Exact, Interface::Axi), (Mode::Predict, Interface::Plain)].map(design);
    let cells = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("hdl-lib/cells")).unwrap();
    for cell in cells.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
        let module = format!("_cell_{} ", cell.trim_end_matches(".v"));
        let is_used = designs.iter().any(|design| design.verilog.contains(&module));
        assert!(is_used || !cell.starts_with("lane_"), "{cell}");
    }
    lint(designs.iter());
}

#[test]
fn a_tree_longer_than_a_tools_loop_limit_lints() {
    let options = Options { window: Some(WindowKind::Tree), ..Options::default() };
    lint([&compile("input bool p\nonce[0,1100] p", &options).1].into_iter());
    let refused = refusal("once[0,16384] x > 0", &options);
    assert!(refused.starts_with("a window of 16385 samples is too long for a tree"), "{refused}");
    compile("once[0,16383] x > 0", &options);
}

#[test]
fn yosys_reads_two_monitors_in_one_design() {
    let sandbox = Sandbox::new();
    for (module, mode) in [("left", Mode::Exact), ("right", Mode::Predict)] {
        let options = Options { mode, module: Some(module.to_owned()), ..Options::default() };
        sandbox.write(&format!("{module}.v"), compile(EVERY_CELL, &options).1.verilog);
    }
    let script = "read_verilog left.v right.v; hierarchy -check; proc; check -assert";
    let mut yosys = Command::new(YOSYS.find().unwrap());
    yosys.args(["-q", "-e", ".", "-p", script]).current_dir(sandbox.path(""));
    Finished::from(&mut yosys).exits(0);
}

#[test]
fn verilator_takes_a_monitor_beside_a_file_with_a_timescale() {
    let sandbox = Sandbox::new();
    sandbox.write("user.v", "`timescale 1ns / 1ps\nmodule user;\nendmodule\n");
    let (spec, _) = Spec::parse(EVERY_CELL, &ParseOptions::default()).unwrap();
    for interface in Interface::ALL {
        let plain = Config::from(Options { interface, ..Options::default() });
        let timed = plain.clone().timescale("10ns/1ns".parse().unwrap());
        for (config, is_timed) in [(plain, false), (timed, true)] {
            let verilog = config.compile(&spec).unwrap().verilog;
            let first_module = verilog.find("\nmodule ").unwrap();
            assert_eq!(verilog[..first_module].contains("\n`timescale 10ns / 1ns\n"), is_timed);
            sandbox.write("monitor.v", verilog);
            let mut verilator = Command::new(VERILATOR.find().unwrap());
            verilator.args(["--lint-only", "-Wall", "-Wno-MULTITOP", "monitor.v", "user.v"]);
            Finished::from(verilator.current_dir(sandbox.path(""))).exits(0);
        }
    }
}

#[test]
fn any_specification_name_gives_a_legal_module() {
    let names = [
        ("my-spec.v2", "my_spec_v2"),
        ("2stroke", "_2stroke"),
        ("table", "table_monitor"),
        ("clk", "clk_monitor"),
        ("a_ok", "a_ok_monitor"),
        ("valid", "valid"),
        ("q", "q"),
        ("window", "window"),
        ("unused", "unused"),
        ("verilator", "verilator"),
    ];
    for (name, module) in names {
        let (spec, _) = Spec::parse(EVERY_CELL, &ParseOptions::default()).unwrap();
        let design =
            rhomon_compiler::compile(&Spec { name: name.to_owned(), ..spec }, &Options::default())
                .unwrap();
        assert_eq!(design.manifest.module, module);
        lint([&design].into_iter());
    }
}

#[test]
fn names_that_tools_know_stay_text() {
    let text = "input int verilator in [0, 9]\ninput int wire in [0, 9]\ninput bool spare\n\
        monitor synopsys = verilator > 1 /* \\ */ and\n once[0,3] wire > 2\nmonitor reg = not synopsys\n\
        monitor valid = wire > 3\nmonitor r1_value = true\n";
    let (_, design) = compile(text, &Options::default());
    lint([&design].into_iter());
    assert!(design.ports.iter().any(|port| port.name == "reg_ok"));
}

#[test]
fn clashing_ports_are_refused() {
    assert_eq!(
        refusal("monitor sig_x = x_ok > 0", &Options::default()),
        "`sig_x` needs the port `sig_x_ok`, which is already a port of `x_ok`; rename `sig_x`"
    );
    let options = Options { module: Some("wire".to_owned()), ..Options::default() };
    let refused = refusal("x > 0", &options);
    assert!(
        refused.starts_with("\"wire\" cannot name") && refused.ends_with("`wire_monitor`"),
        "{refused}"
    );
}
