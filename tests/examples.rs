//! The examples show what `examples/README.md` says they show.

#[path = "../examples/plants/models.rs"]
mod models;

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Finished, Sandbox};

fn example(name: &str, extension: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name).with_extension(extension)
}

fn eval(name: &str, flags: &[&str]) -> String {
    let files = [example(name, "stl"), example(name, "csv")];
    Finished::from(Sandbox::new().command(["eval"]).args(files).args(flags)).exits(0).stdout
}

/// The first and last time of each run of violations.
fn violations<'a>(results: &'a str, monitor: &str) -> Vec<[&'a str; 2]> {
    let rows: Vec<Vec<_>> = results.lines().map(|line| line.split(',').collect()).collect();
    let column = rows[0].iter().position(|&title| title == monitor).unwrap();
    let is_violation = |row: &[&str]| row[column + 1..=column + 2] == ["0", "0"];
    rows[1..]
        .chunk_by(|a, b| is_violation(a) == is_violation(b))
        .filter(|run| is_violation(&run[0]))
        .map(|run| [run[0][0], run[run.len() - 1][0]])
        .collect()
}

#[test]
fn each_example_has_a_current_trace_and_draws_no_warning() {
    let traces = models::traces();
    let files = fs::read_dir(example("README", "md").parent().unwrap())
        .unwrap()
        .map(|entry| entry.unwrap().path());
    assert_eq!(files.filter(|path| path.extension() == Some("stl".as_ref())).count(), traces.len());
    for (name, csv) in traces {
        let saved = fs::read_to_string(example(name, "csv")).unwrap();
        assert!(saved.lines().eq(csv.lines()), "{name}.csv is stale: cargo run --example plants");
        let checked = Sandbox::new().run([Path::new("check"), &example(name, "stl")]).exits(0);
        assert_eq!(checked.stderr, "", "{name}");
    }
}

#[test]
fn without_a_predictor_only_the_future_forms_raise_a_false_alarm() {
    let (exact, now) = (eval("air_fuel", &[]), eval("air_fuel", &["--mode", "now"]));
    assert_eq!(violations(&exact, "phi_pt"), [["9.02", "10.02"]]);
    assert_eq!(violations(&exact, "phi_ft"), [["8.02", "9.02"]]);
    assert_eq!(violations(&exact, "phi_ptft"), [["8.02", "11.02"]]);
    assert_eq!(violations(&now, "phi_pt"), [["9.02", "10.02"]]);
    assert_eq!(violations(&now, "phi_ft"), [["4.06", "4.27"], ["8.02", "10.02"]]);
    assert_eq!(violations(&now, "phi_ptft"), [["4.06", "4.27"], ["8.02", "11.02"]]);
}

#[test]
fn early_mode_has_no_false_alarm_and_gains_a_second() {
    let early = eval("air_fuel", &["--mode", "early"]);
    assert_eq!(violations(&early, "phi_pt"), [["9.02", "10.02"]]);
    assert_eq!(violations(&early, "phi_ft"), [["9.02", "11.02"]]);
    assert_eq!(violations(&early, "phi_ptft"), [["9.02", "13.02"]]);
    assert_eq!(violations(&eval("take_off", &["--mode", "early"]), "climbs"), [["310", "400"]]);
}

#[test]
fn a_linear_predictor_warns_of_the_slow_climb_before_exact_mode_can() {
    // The result for the sample at 10 s needs the samples up to 310 s.
    assert_eq!(violations(&eval("take_off", &[]), "climbs")[0][0], "10");
    let checked = Sandbox::new().run([
        "check".as_ref(),
        example("take_off", "stl").as_os_str(),
        "--json".as_ref(),
    ]);
    assert_eq!(checked.exits(0).json()["monitors"][0]["horizon"], 300);
    let predicted = eval("take_off", &["--mode", "predict", "--predictor", "linear"]);
    assert_eq!(violations(&predicted, "climbs"), [["120", "400"]]);
}

#[test]
fn the_transmission_hunts_and_meets_its_other_requirements() {
    let results = eval("transmission", &[]);
    let starts: Vec<_> = violations(&results, "no_hunting").iter().map(|run| run[0]).collect();
    assert_eq!(starts, ["10.35", "12", "36.55"]);
    for monitor in ["speed_limit", "no_overrev", "pulls_away", "brakes_hold"] {
        assert!(violations(&results, monitor).is_empty(), "{monitor}");
    }
    let lowered = eval("transmission", &["--set", "redline=4500"]);
    assert!(!violations(&lowered, "no_overrev").is_empty());
}

#[test]
fn the_whole_run_requirements_are_decided_at_sample_0() {
    for name in ["arch_cars", "arch_transmission"] {
        let results = eval(name, &[]);
        let first: Vec<_> = results.lines().nth(1).unwrap().split(',').skip(1).collect();
        assert!(first.len() >= 12 && first.chunks(3).all(|it| it[1..] == ["1", "0"]), "{first:?}");
    }
}

#[test]
fn with_initially_the_last_result_is_the_sliding_forms_first() {
    for name in ["arch_cars", "arch_transmission"] {
        let once = format!("{name}_initially");
        let files = [example(name, "stl"), example(&once, "csv")];
        let sliding = Finished::from(Sandbox::new().command(["eval"]).args(files)).exits(0).stdout;
        // Each monitor's robustness and verdict.
        let answers = |row: Option<&str>| -> Vec<_> {
            let cells: Vec<_> = row.unwrap().split(',').skip(1).collect();
            cells.chunks(3).map(|cells| cells[..2].join(",")).collect()
        };
        let first = answers(sliding.lines().nth(1));
        assert!(first.len() >= 4, "{first:?}");
        assert_eq!(answers(eval(&once, &[]).lines().last()), first, "{name}");
    }
    let results = eval("arch_transmission_initially", &[]);
    assert_eq!(violations(&results, "top_rpm").len(), 1);
    assert!(violations(&results, "top_speed").is_empty());
}

#[test]
fn the_drone_leaves_its_field_but_returns_in_time() {
    let spec =
        fs::read_to_string(example("geofence", "stl")).unwrap() + "monitor over = over_field";
    let sandbox = Sandbox::new();
    let arguments = ["eval".into(), "--formula".into(), spec.into(), example("geofence", "csv")];
    let results = sandbox.run(arguments).exits(0).stdout;
    assert_eq!(violations(&results, "over"), [["23.2", "25.2"]]);
    assert!(violations(&results, "returns").is_empty());
    assert!(violations(&results, "clear_of_mast").is_empty());
}

#[test]
fn the_converter_has_one_fault_of_each_kind_and_eight_lanes_find_the_same() {
    let results = eval("converter", &["--fixed"]);
    let nanoseconds = |monitor| -> Vec<[u32; 2]> {
        let read = |time: &str| (time.parse::<f64>().unwrap() * 1e9).round() as u32;
        violations(&results, monitor).into_iter().map(|run| run.map(read)).collect()
    };
    assert_eq!(nanoseconds("pulse_width"), [[332, 332]]);
    assert_eq!(nanoseconds("no_clipping"), [[636, 654]]);
    assert_eq!(nanoseconds("settles"), [[956, 956]]);

    let files = [example("converter", "stl"), example("converter", "csv")];
    let simulated = Finished::from(Sandbox::new().command(["sim", "--lanes", "8"]).args(files));
    assert_eq!(simulated.exits(0).stdout, results);
}

#[test]
fn the_valve_sticks_once_and_the_engine_finds_the_same() {
    let results = eval("valve", &["--changes", "--fixed"]);
    let starts =
        |monitor| violations(&results, monitor).iter().map(|run| run[0]).collect::<Vec<_>>();
    assert_eq!(starts("responds"), ["1.70061"]);
    assert_eq!(starts("cools"), ["3.276"]);
    assert!(starts("releases").is_empty());

    let run = |arguments: &[&str]| {
        let files = [example("valve", "stl"), example("valve", "csv")];
        Finished::from(Sandbox::new().command(arguments).args(files)).exits(0)
    };
    assert_eq!(run(&["sim", "--changes", "--engine"]).stdout, results);
    let compared = run(&["compare", "--engine", "--json", "--deadband", "pressure=5"]);
    assert_eq!(compared.says("ignored 431 of 639").json()["monitors"][0]["error_bound"], 5.03125);
    let modelled = run(&["eval", "--changes", "--rate", "temperature=10", "--max-gap", "250ms"]);
    assert!(!modelled.says("`cools` is 2.53125").stderr.contains("warning"));
}
