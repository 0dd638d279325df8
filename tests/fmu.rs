//! `rhomon fmu`, with FMPy as the simulator. What a unit must do is in `fmu/checks.py`.

use std::fs;
use std::path::Path;
use std::process::Command;

use rhomon::{Interface, Options, Spec};
use rhomon_sim::tool::Tool;

use crate::support::{Finished, Sandbox};

const FMPY: Tool = Tool {
    name: "FMPy",
    programs: &["fmpy"],
    variable: "RHOMON_FMPY",
    version_flag: None,
    needed_for: "the FMU tests",
    install: "`scripts/setup`",
};

/// Every kind of input, and monitors of several horizons and widths. `checks.py` knows the names.
const MIXED: &str = "
    period 10ms
    input float x in [-4, 4] step 0.25
    input int n in [10, 100]
    input bool b
    input enum gear {park, reverse, drive}
    input int big in [-1000000000000, 1000000000000]
    input float idle
    param float limit = 1.3 in [0, 2] step 0.25
    param bool armed = true
    monitor below = x < limit
    monitor soon = armed and b -> eventually[0,30ms] (n > 60 and gear != park)
    monitor huge = next (big * big > 5 * big)
    monitor flag = b";

/// Names that are no names in C or Modelica, and no period.
const ODD: &str = "
    specification unit
    input int cell[2] in [0, 9]
    input int a.b$ in [0, 9]
    monitor low = once[0,2] always[0,2] (cell[0] < 8 and cell[1] + a.b$ < 14)";

/// Runs a script of this repository in the Python that has FMPy.
fn python(sandbox: &Sandbox, script: &str) -> Command {
    let fmpy = FMPY.find().unwrap_or_else(|error| panic!("{error}: run scripts/setup"));
    let mut python = Command::new(fmpy.canonicalize().unwrap().with_file_name("python"));
    python.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join(script)).current_dir(sandbox.path(""));
    // A unit needs no tool, so none can be found.
    python.env("PATH", "").env("PYTHONDONTWRITEBYTECODE", "1").env("OPENBLAS_NUM_THREADS", "1");
    python
}

/// Builds `NAME.fmu` from `NAME.stl`.
fn build(sandbox: &Sandbox, name: &str, spec: &str, flags: &str) -> Finished {
    sandbox.write(&format!("{name}.stl"), spec);
    sandbox.run(format!("fmu {name}.stl -o {name}.fmu {flags}").split_whitespace())
}

fn check(sandbox: &Sandbox, class: &str) {
    let mut python = python(sandbox, "tests/fmu/checks.py");
    Finished::from(python.arg(class).env("RHOMON", env!("CARGO_BIN_EXE_rhomon"))).exits(0);
}

#[test]
fn exact_mode_follows_the_standard_and_eval() {
    let sandbox = Sandbox::new();
    build(&sandbox, "unit", MIXED, "").exits(0);
    check(&sandbox, "Exact");
}

#[test]
fn predict_mode_reads_its_forecast() {
    let sandbox = Sandbox::new();
    build(&sandbox, "unit", MIXED, "--mode predict --ahead 4")
        .exits(0)
        .says("predictions past the horizon of 3 samples are ignored");
    check(&sandbox, "Predict");
}

#[test]
fn early_mode_gives_its_results_in_each_step() {
    let sandbox = Sandbox::new();
    build(&sandbox, "unit", MIXED, "--mode early").exits(0);
    check(&sandbox, "Early");
}

#[test]
fn units_of_one_name_run_side_by_side_without_a_period() {
    let sandbox = Sandbox::new();
    build(&sandbox, "unit", ODD, "--bits 1 --reset async --reset-polarity low")
        .exits(0)
        .says("one sample in each communication step");
    build(&sandbox, "now", ODD, "--mode now").exits(0);
    check(&sandbox, "NoPeriod");
}

#[test]
fn what_cannot_be_built_is_refused_and_writes_nothing() {
    let cases = [
        ("x > 1", "--lanes 2", "leave out --lanes"),
        ("x > 1", "--engine", "leave out --engine"),
        ("x > 1", "--ahead 2", "`exact` mode takes no predictions"),
        ("x > y", "--mode predict --ahead 500001", "more than 1000000 inputs"),
        ("a = a_ok > 1", "", "`a_ok` would be both a signal and the verdict of a"),
        ("monitor a = x > 1; monitor a_time = x > 2", "", "`a_time` would be both the time"),
        (
            "input int x_ahead[2]; x > x_ahead[1]",
            "--mode predict --ahead 1",
            "`x_ahead[1]` would be both a signal and the prediction of x",
        ),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("unit.fmu", "old");
    for (spec, flags, message) in cases {
        build(&sandbox, "unit", spec, flags).exits(2).says(message);
    }
    sandbox.run(["fmu", "unit.stl", "-o", "unit.stl"]).exits(2).says("would overwrite the input");
    sandbox.run(["fmu", "unit.stl", "-o", "missing/unit.fmu"]).exits(2).says("cannot write");
    let mut command = sandbox.command(["fmu", "unit.stl", "-o", "unit.fmu"]);
    Finished::from(command.env("RHOMON_CXX", "missing")).exits(3);

    let axi = Spec::parse_with("x > 1", &Options::new().interface(Interface::Axi)).unwrap();
    let error = axi.write_fmu(sandbox.path("unit.fmu")).unwrap_err();
    assert!(error.to_string().contains("an FMU has no AXI ports"), "{error}");
    assert_eq!(sandbox.read("unit.fmu"), "old");
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}

#[test]
fn the_fallback_keeps_the_engine_within_its_requirement() {
    let sandbox = Sandbox::new();
    let spec = include_str!("../examples/air_fuel.stl");
    build(&sandbox, "air_fuel", spec, "--mode predict --ahead 200").exits(0);
    let mut run = python(&sandbox, "examples/closed_loop/run.py");
    let table = Finished::from(run.args(["air_fuel.fmu", "--traces", "."])).exits(0).stdout;
    assert!(include_str!("../examples/closed_loop/README.md").contains(&table), "{table}");

    for (run, status) in [("none", 1), ("past", 1), ("forecast", 0)] {
        let judge = format!("eval air_fuel.stl {run}.csv --monitor phi_ft --fail-on-violation");
        sandbox.run(judge.split(' ')).exits(status);
    }
}

/// Each build has a cache of its own, and so compiles Verilator's run time too.
#[test]
#[ignore = "scripts/soak fmu"]
fn soak_fmu_is_the_same_archive_every_time() {
    let archives = [(); 2].map(|()| {
        let sandbox = Sandbox::new();
        let mut command = sandbox.write("unit.stl", MIXED).command(["fmu", "unit.stl", "-o", "u"]);
        Finished::from(command.env("RHOMON_CACHE_DIR", sandbox.path("cache"))).exits(0);
        fs::read(sandbox.path("u")).unwrap()
    });
    assert!(archives[0] == archives[1]);
}

#[test]
#[ignore = "scripts/soak fmu"]
fn soak_fmu_keeps_time_for_millions_of_steps() {
    let sandbox = Sandbox::new();
    build(&sandbox, "unit", MIXED, "").exits(0);
    check(&sandbox, "Soak");
}
