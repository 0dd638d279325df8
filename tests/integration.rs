//! The files that `compile` writes, each given to the kind of tool that it is for.

use std::fs;

use rhomon_sim::tool::{CXX, IVERILOG, Tool, VERILATOR, VVP, YOSYS};

use crate::support::{Finished, Sandbox};

const SPEC: &str = "
    input int x in [-100, 100]
    input float y in [0, 2] step 0.01
    param int limit = -7 in [-100, 100]
    monitor calm = (y < 1.8) until[1,5] once[0,2] (x > limit)
    monitor ever = eventually (x > 99)";

fn sandbox() -> Sandbox {
    let row = |i: i32| format!("{},{}\n", i * i % 191 - 95, f64::from(i * 7 % 20) / 10.0);
    let sandbox = Sandbox::new();
    sandbox.write("pump.stl", SPEC);
    sandbox.write("run.csv", format!("x,y\n{}", (0..300).map(row).collect::<String>()));
    sandbox
}

fn compile(sandbox: &Sandbox, flags: &str) -> Finished {
    sandbox.run(["compile", "pump.stl", "-o", "out"].into_iter().chain(flags.split_whitespace()))
}

fn run(sandbox: &Sandbox, tool: Tool, args: &str) -> Finished {
    let mut command = std::process::Command::new(tool.find().unwrap());
    Finished::from(command.current_dir(sandbox.path("")).args(args.split_whitespace()))
}

fn icarus(sandbox: &Sandbox) -> Finished {
    run(sandbox, IVERILOG, "-g2005 -o bench out/pump.v out/pump_tb.v").exits(0);
    run(sandbox, VVP, "bench")
}

fn listing(sandbox: &Sandbox) -> String {
    let entries = fs::read_dir(sandbox.path("out")).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names.join(" ")
}

#[test]
fn each_compile_leaves_exactly_its_own_files() {
    let sandbox = sandbox();
    compile(&sandbox, "--interface axi --clock 125MHz --testbench run.csv").exits(0);
    let all = "pump.core pump.f pump.h pump.json pump.sdc pump.v pump.veo pump_tb.v";
    assert_eq!(listing(&sandbox), all);
    assert!(sandbox.read("out/pump.sdc").contains("create_clock -name clk -period 8.000"));
    compile(&sandbox, "").exits(0);
    assert_eq!(listing(&sandbox), "pump.core pump.f pump.json pump.v pump.veo");

    let before = sandbox.read("out/pump.v");
    sandbox.write("out/pump.h", "/* mine */");
    compile(&sandbox, "--interface axi")
        .exits(2)
        .says("pump.h` exists and rhomon did not write it");
    compile(&sandbox, "--bits 4 --testbench missing.csv").exits(2).says("missing.csv");
    assert_eq!(sandbox.read("out/pump.v"), before);
    compile(&sandbox, "").exits(0);
    assert_eq!(sandbox.read("out/pump.h"), "/* mine */");
}

#[test]
fn flags_that_cannot_work_are_explained() {
    let sandbox = sandbox();
    compile(&sandbox, "--interface axi --module irq").exits(2).says("one of its ports");
    compile(&sandbox, "--map x=speed").exits(2).says("--testbench");
    compile(&sandbox, "--mode predict --testbench run.csv").exits(2).says("--predictor");
    sandbox.write("pump.stl", "period 10ns\nx > 0");
    compile(&sandbox, "--clock 50MHz").exits(0).says("100 MHz");
    assert!(!compile(&sandbox, "--clock 100MHz").exits(0).stderr.contains("MHz"));
}

#[test]
fn every_style_lints_clean_and_passes_its_bench() {
    let sandbox = sandbox();
    let modes = ["exact", "now", "predict --predictor linear"];
    let styles = ["", "--reset async --bits 5", "--reset-polarity low --bits 1"];
    for (shift, interface) in ["plain", "axi"].into_iter().enumerate() {
        for (mode, style) in modes.into_iter().zip(styles.into_iter().cycle().skip(shift)) {
            let flags =
                format!("--interface {interface} --mode {mode} {style} --testbench run.csv");
            compile(&sandbox, &flags).exits(0);
            run(&sandbox, VERILATOR, "--lint-only -Wall -F out/pump.f").exits(0);
            icarus(&sandbox).exits(0).prints("PASS: pump gave all 300 results");
        }
    }
    run(&sandbox, YOSYS, "-q -e . -p hierarchy -p proc -p check out/pump.v").exits(0);
}

/// 300 samples end in a short beat at 8 lanes and in a full one at 2, and 3 are less than a beat.
#[test]
fn lanes_lint_clean_and_pass_their_benches() {
    let sandbox = sandbox();
    sandbox.write("short.csv", "x,y\n100,1\n-50,1.9\n3,0\n");
    let styles = [
        "--lanes 8 --testbench run.csv",
        "--lanes 2 --testbench run.csv --reset async --bits 1",
        "--lanes 32 --testbench short.csv --bits 4",
        "--lanes 4 --testbench run.csv --mode predict --predictor linear --reset-polarity low",
        "--lanes 8 --testbench run.csv --mode now",
    ];
    for flags in styles {
        if flags.ends_with("now") {
            sandbox.write("pump.stl", SPEC.replace("until[1,5]", "since[1,25]"));
        }
        for interface in ["plain", "axi"] {
            compile(&sandbox, &format!("--interface {interface} {flags}")).exits(0);
            run(&sandbox, VERILATOR, "--lint-only -Wall -F out/pump.f").exits(0);
            icarus(&sandbox).exits(0).prints("PASS: pump gave all");
        }
    }
    run(&sandbox, YOSYS, "-q -e . -p hierarchy -p proc -p check out/pump.v").exits(0);
}

#[test]
fn the_bench_fails_on_a_broken_design() {
    let sandbox = sandbox();
    let faults = [
        ("plain", "<= sig_x;", "<= sig_x ^ 8'd4;", "at sample 0"),
        ("axi", "open <= room", "open <= 1'b0", "the design stopped"),
        ("axi", "room = !full", "room = 1'b1", "at sample"),
        ("axi", ".step(calm_violation)", ".step(calm_fresh)", "the register at"),
        ("axi", "irq <= alarm", "irq <= 1'b0", "irq is 0"),
    ];
    for (interface, right, wrong, complaint) in faults {
        compile(&sandbox, &format!("--interface {interface} --testbench run.csv")).exits(0);
        let verilog = sandbox.read("out/pump.v");
        assert!(verilog.contains(right), "{right}");
        sandbox.write("out/pump.v", verilog.replace(right, wrong));
        assert!(!icarus(&sandbox).exits(1).prints(complaint).stdout.contains("PASS"));
    }
}

#[test]
fn the_bench_runs_in_verilator() {
    let sandbox = sandbox();
    compile(&sandbox, "--interface axi --testbench run.csv").exits(0);
    let quick = "-MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0";
    let args = format!("--binary -Wall {quick} --top-module pump_tb out/pump.v out/pump_tb.v");
    run(&sandbox, VERILATOR, &args).exits(0);
    let mut bench = std::process::Command::new(sandbox.path("obj_dir/Vpump_tb"));
    Finished::from(&mut bench).exits(0).prints("PASS");
}

#[test]
fn the_templates_of_two_monitors_fit_in_one_design() {
    let sandbox = sandbox();
    for (module, interface) in [("left", "axi"), ("right", "axi"), ("third", "plain")] {
        let flags = format!("--module {module} --interface {interface} --reset-polarity low");
        compile(&sandbox, &flags).exits(0);
    }
    let instances = ["left", "right", "third"].map(|name| sandbox.read(&format!("out/{name}.veo")));
    assert!(instances.iter().all(|instance| instance.contains(".rst_n ")));
    sandbox.write("top.v", format!("module top;\n{}endmodule\n", instances.concat()));
    let implicit_wires = "-Wno-IMPLICIT -Wno-WIDTH -Wno-MULTIDRIVEN -Wwarn-PINMISSING";
    let files = "top.v -F out/left.f -F out/right.f -F out/third.f";
    run(&sandbox, VERILATOR, &format!("--lint-only {implicit_wires} {files}")).exits(0);
}

#[test]
fn the_header_serves_c_and_cpp_whatever_the_names() {
    let sandbox = sandbox();
    sandbox.write(
        "pump.stl",
        "input int a in [0, 9]\n input int A in [-9, 900]\n input int a_WIDTH in [0, 9]
         param int ID = 1 in [0, 9]\n param int WIDTH_ID = 2 in [0, 9000000000]
         monitor enable_a = a > ID\n monitor NULL = A + a_WIDTH > WIDTH_ID",
    );
    compile(&sandbox, "--interface axi").exits(0);
    let manifest: serde_json::Value = serde_json::from_str(&sandbox.read("out/pump.json")).unwrap();
    let last = manifest["axi"]["registers"].as_array().unwrap().last().unwrap();
    let (offset, checksum) = (&last["offset"], &manifest["axi"]["checksum"]);
    sandbox.write(
        "driver.c",
        format!(
            r#"#include <stddef.h>
            #include "out/pump.h"
            #include "out/pump.h"
            struct sample {{ uint8_t a; int16_t A; uint8_t a_WIDTH; }};
            int main(void) {{
                static uint32_t block[1024];
                const uint32_t words[PUMP_PARAM_WORDS_WIDTH_ID] = {{5, 1}};
                pump_write_words(block, PUMP_REG_PARAM_WIDTH_ID, words, 2);
                return !(pump_read64(block, {offset}) == UINT64_C(0x100000005)
                    && pump_read32(block, PUMP_REG_COMMAND) == PUMP_COMMAND_APPLY
                    && PUMP_LAYOUT == {checksum}u && PUMP_REG_STATUS_NULL != PUMP_REG_STATUS_enable_a
                    && PUMP_SIGNAL_OFFSET_A == offsetof(struct sample, A)
                    && PUMP_SIGNAL_OFFSET_a_WIDTH == offsetof(struct sample, a_WIDTH));
            }}"#
        ),
    );
    for language in ["c -std=c99", "c++ -std=c++11 -Wold-style-cast"] {
        let strict = "-Wall -Wextra -Wconversion -pedantic -Werror";
        run(&sandbox, CXX, &format!("-x {language} {strict} -o driver driver.c")).exits(0);
        Finished::from(&mut std::process::Command::new(sandbox.path("driver"))).exits(0);
    }
}

#[test]
fn the_diagram_has_a_box_for_each_row() {
    let sandbox = sandbox();
    let report =
        sandbox.run(["check", "pump.stl", "--json", "--diagram", "pump.svg"]).exits(0).json();
    let svg = sandbox.read("pump.svg");
    assert_eq!(svg.matches("<g id=\"row").count(), report["rows"].as_array().unwrap().len());
    assert!(svg.contains("y &lt; 1.8") && svg.contains("delay "));
}
