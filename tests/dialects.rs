//! Other tools' files through the command and the library. The answers follow each tool's definitions.

use rhomon::{Columns, Dialect, Options, Spec};

use crate::support::Sandbox;

/// The verdicts of the monitor `out`, as digits. They must be the same in fixed point.
fn verdicts(dialect: Dialect, text: &str, columns: &[(&str, &[f64])]) -> String {
    let [real, fixed] = [false, true].map(|fixed| {
        let spec = Spec::parse_with(text, &Options::new().dialect(dialect).fixed(fixed)).unwrap();
        let trace = columns
            .iter()
            .fold(Columns::new(), |trace, (name, values)| trace.with(*name, values.to_vec()));
        spec.evaluate(trace).unwrap()["out"]
            .ok
            .iter()
            .map(|&ok| if ok { '1' } else { '0' })
            .collect::<String>()
    });
    assert_eq!(real, fixed, "{text}");
    real
}

#[test]
fn the_three_untils_differ() {
    // The left side holds only at sample 1, and the right side only at sample 2.
    let trace: [(_, &[f64]); 2] = [("p", &[0., 1., 0., 0., 0.]), ("q", &[0., 0., 1., 0., 0.])];
    assert_eq!(verdicts(Dialect::Rhomon, "p until[1,2] q", &trace), "01000");
    assert_eq!(verdicts(Dialect::C2po, "INPUT p, q: bool; FTSPEC p U[1,2] q;", &trace), "11000");
    let anywhere = "out := ev (p[t] > 0 until_[1,2] q[t] > 0)";
    assert_eq!(verdicts(Dialect::Breach, anywhere, &trace), "00000");
}

#[test]
fn the_ends_of_a_trace_are_each_tools_own() {
    let trace: [(_, &[f64]); 1] = [("p", &[1., 0., 1.])];
    assert_eq!(verdicts(Dialect::Smv, "Y p", &trace), "010");
    assert_eq!(verdicts(Dialect::Smv, "Z p", &trace), "110");
    assert!(verdicts(Dialect::Smv, "G (LAST -> p)", &trace).ends_with('1'));
    assert!(verdicts(Dialect::Smv, "G (LAST -> !p)", &trace).ends_with('0'));
    assert!(verdicts(Dialect::Breach, "out := alw ev_[2,3] p[t] > 0", &trace).ends_with('1'));
    assert!(verdicts(Dialect::Breach, "out := ev alw_[2,3] p[t] < 1", &trace).ends_with('0'));
}

#[test]
fn whole_numbers_behave_as_in_c() {
    type Meaning = fn(i32) -> i32;
    let operations: [(&str, Meaning); 11] = [
        ("i / 3", |i| i / 3),
        ("i / -4", |i| i / -4),
        ("i / 2 % 3", |i| i / 2 % 3),
        ("i % -3", |i| i % -3),
        ("i & 45", |i| i & 45),
        ("-6 & i", |i| -6 & i),
        ("i | 10", |i| i | 10),
        ("i ^ -3", |i| i ^ -3),
        ("~i << 2", |i| !i << 2),
        ("i >> 1 & 3", |i| i >> 1 & 3),
        ("i + -7 / 2 + (-7 >> 1)", |i| i - 7),
    ];
    for (text, meaning) in operations {
        let [i, wanted] =
            [|i| i, meaning].map(|of| Vec::from_iter((-20..20).map(|i| f64::from(of(i)))));
        let spec = format!("INPUT i, wanted: int; FTSPEC ({text}) == wanted;");
        let found = verdicts(Dialect::C2po, &spec, &[("i", &i), ("wanted", &wanted)]);
        assert_eq!(found, "1".repeat(40), "{text}");
    }
}

const TANK: &str = "time,level,valve,mode,cell[0],cell[1]
0,1,0,idle,3,4
1,6,0,fill,3,9
2,7,1,fill,8,9
3,2,1,idle,2,1
4,9,0,fill,7,7
";

#[test]
fn a_file_of_each_tool_compares_clean() {
    let sandbox = Sandbox::new();
    let declarations = "period 1s\ninput int level in [0, 9]\ninput int cell[2] in [-9, 9]\n";
    sandbox.write("tank.csv", TANK).write("ports.stl", declarations);
    for (file, text, last) in [
        (
            "tank.stl",
            "param top = 5\nhigh := level[t] > top\nopens := alw (high => ev_[0,1] (level[t+1] < 4))",
            "4,-4,0,",
        ),
        (
            "tank.c2po",
            "INPUT valve: bool; cell: int[2];\nPTSPEC\n  opens: foratleast(c: cell, 2)(c / 3 == 2) -> O[0,1] valve; -- full",
            "4,inf,1,0",
        ),
        (
            "tank.smv",
            "MODULE main\nVAR mode : {idle, fill}; is-open : boolean;\nLTLSPEC NAME opens := G (mode = fill -> F is-open)",
            "4,-inf,0,",
        ),
    ] {
        let map = ["--map", "is-open=valve"].into_iter().filter(|_| file == "tank.smv");
        let args: Vec<_> =
            [file, "tank.csv", "--declare", "ports.stl"].into_iter().chain(map).collect();
        sandbox.write(file, text);
        sandbox.run([&["eval"], &args[..]].concat()).exits(0).prints("time,opens,").prints(last);
        let compare = ["compare", "--json", "--simulator", "icarus"];
        let summary = sandbox.run([&compare, &args[..]].concat()).exits(0).json();
        assert_eq!(summary["monitors"][0]["excused"], 0, "{file}");
    }
}

#[test]
fn monitor_chooses_among_the_formulas() {
    let sandbox = Sandbox::new();
    sandbox
        .write("tank.csv", TANK)
        .write("a.stl", "low = level < 3\nhigh = level > 5\nmonitor any = low or high");
    let run = |flags: &[&str]| sandbox.run([&["eval", "a.stl", "tank.csv"], flags].concat());
    let chosen = run(&["--monitor", "high", "--monitor", "low"]).exits(0);
    chosen.prints("time,low,low_ok,low_partial,high,high_ok,high_partial\n");
    run(&["--monitor", "hihg"]).exits(2).says("did you mean `high`?");
    run(&["--dialect", "c2po"]).exits(2).says("`--dialect rhomon`");
}

#[test]
fn the_declarations_are_an_input_with_places_of_its_own() {
    let sandbox = Sandbox::new();
    sandbox.write("tank.csv", TANK).write("a.stl", "m := level[t] > 1");
    sandbox
        .write("bad.stl", "period 1s\ninput int level in [9, 0]")
        .write("ports.stl", "period 1s");
    sandbox.run(["check", "a.stl", "--declare", "bad.stl"]).exits(2).says("bad.stl:2:20");
    sandbox.run(["check", "a.stl", "--declare", "none.stl"]).exits(2).says("cannot read none.stl");
    for output in [
        &["check", "a.stl", "--diagram"][..],
        &["prove", "a.stl", "--counterexample"],
        &["compare", "a.stl", "tank.csv", "--report"],
        &["sim", "a.stl", "tank.csv", "--vcd"],
    ] {
        let args = [output, &["ports.stl", "--declare", "ports.stl"]].concat();
        sandbox.run(args).exits(2).says("would overwrite the input ports.stl");
    }
    assert_eq!(sandbox.read("ports.stl"), "period 1s");
}
