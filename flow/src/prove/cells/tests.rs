use std::fs;

use rhomon_sim::tool::{Scratch, VERILATOR};

use super::*;

const PROVED: Verdict = Verdict::Proved { cached: false };

/// The cells that a design with one lane can hold.
const FILES: [&str; 18] = [
    "above", "block", "clamp", "delay", "doubling", "fold", "history", "join", "pick", "previous",
    "ram", "reverse", "scan", "shift", "sqrt", "sum", "timer", "tree",
];

fn file(name: &str) -> String {
    fs::read_to_string(format!("{}/../hdl-lib/cells/{name}.v", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn library() -> String {
    FILES.map(file).concat()
}

/// The library with a change at exactly one place.
fn edited(from: &str, to: &str) -> String {
    assert_eq!(library().matches(from).count(), 1, "{from}");
    library().replace(from, to)
}

/// Reads `block WIDTH=8 LENGTH=5`. A window gets the EMPTY that the compiler would give it.
fn cell(text: &str) -> Cell {
    let mut words = text.split(' ');
    let kind = Kind::named(words.next().unwrap()).unwrap();
    let pairs = words.map(|word| word.split_once('=').unwrap());
    let parameters = pairs.map(|(name, value)| (name.into(), value.parse().unwrap())).collect();
    let mut cell = Cell { module: format!("rhomon_cell_{}", kind.name()), kind, parameters };
    if matches!(kind, Kind::Tree | Kind::Doubling | Kind::Block) {
        let least = |width: u64| BigUint::from(1u8) << (width - 1);
        let width = cell.parameter("WIDTH");
        let empty = match (cell.parameter("UNTIL"), cell.parameter("MIN")) {
            (1, _) => least(width) - least(width / 2),
            (_, min) => least(width) - min,
        };
        cell.parameters.entry("EMPTY".into()).or_insert(empty);
    }
    cell
}

fn later() -> Instant {
    Instant::now() + Duration::from_secs(3600)
}

fn check(verilog: &str, text: &str) -> Verdict {
    verdict(verilog, &cell(text), None, later()).unwrap()
}

fn why_not(verilog: &str, text: &str) -> String {
    match check(verilog, text) {
        Verdict::NotProved(reason) => reason,
        verdict => panic!("{text}: {verdict:?}"),
    }
}

/// One of each kind, mostly as the examples have them.
const REAL: [&str; 14] = [
    "shift WIDTH=13 LENGTH=12",
    "delay WIDTH=13 LENGTH=200 SKEW=14",
    "pick WIDTH=19 MIN=1",
    "scan WIDTH=19",
    "clamp WIDTH=18",
    "previous WIDTH=12",
    "timer LENGTH=21 LEVEL=0",
    "sum WIDTH=20",
    "sqrt BITS=12",
    "tree WIDTH=10 LENGTH=3 MIN=1",
    "tree WIDTH=8 LENGTH=5 UNTIL=1",
    "doubling WIDTH=15 LENGTH=50 RAM_FROM=13",
    "block WIDTH=13 LENGTH=100 MIN=1",
    "block WIDTH=36 LENGTH=161 UNTIL=1",
];

#[test]
fn each_kind_is_proved_at_real_size() {
    let cut_rams = ["block WIDTH=13 LENGTH=10001", "delay WIDTH=1 LENGTH=6000 SKEW=7"];
    for text in REAL.into_iter().chain(cut_rams) {
        assert_eq!(check(&library(), text), PROVED, "{text}");
    }
}

#[test]
fn each_contract_comes_due_in_a_run() {
    for text in REAL {
        let cell = cell(text);
        let circuit = Harness::new(&library(), &cell, None).unwrap().build(later()).unwrap();
        let is_due = |values: &[u64]| (circuit.due.of(values) != 0).then_some(());
        assert!(
            simulation::simulate(&circuit, &cell, later(), is_due).unwrap().is_some(),
            "{text}"
        );
    }
}

/// Contracts are trusted, and get no waiver but for their files' names. Invariants are proved, so
/// they may mix widths and compare in vain. The prover drives and reads their nets, unseen here.
#[test]
fn contracts_and_invariants_pass_lint() {
    let waivers = ["WIDTH", "CMPCONST", "UNDRIVEN", "UNUSEDSIGNAL", "UNUSEDPARAM"]
        .map(|rule| format!("lint_off -rule {rule} -file \"harness.v\"\n"));
    let folder = Scratch::new().unwrap();
    let own_name = "lint_off -rule DECLFILENAME -file \"contract.v\"\n";
    folder
        .write("waivers.vlt", format!("`verilator_config\n{own_name}{}", waivers.concat()))
        .unwrap();
    for cell in REAL.map(cell) {
        let harness = harness::harness(&cell, Some(cell.kind.invariants()));
        folder.write("harness.v", harness.replace("subject u_cell", "//")).unwrap();
        folder.write("contract.v", cell.kind.contract().1).unwrap();
        let files = ["--lint-only", "-Wall", "waivers.vlt", "contract.v", "harness.v"];
        VERILATOR.job().unwrap().dir(folder.path()).args(files).run().unwrap();
    }
}

#[test]
fn broken_cells_are_refuted_at_real_size() {
    let (block, delay) = ("block WIDTH=19 LENGTH=301", "delay WIDTH=13 LENGTH=200 SKEW=14");
    for (text, from, to) in [
        (block, "BLOCK = LENGTH / 2;", "BLOCK = LENGTH / 2 - 1;"),
        (block, "LENGTH % 2 == 0 ?", "LENGTH % 2 == 1 ?"),
        (block, "ram_q_known <= filled;", "ram_q_known <= 1'b1;"),
        (
            "block WIDTH=36 LENGTH=161 UNTIL=1",
            "older(whole), .newer(prefix)",
            "older(prefix), .newer(whole)",
        ),
        (delay, "FIRST_READ = SKEW + 1;", "FIRST_READ = SKEW + 2;"),
        // With one word less, a word is read as it is written.
        (
            delay,
            "LENGTH + SKEW - 2;\n  localparam integer FIRST_READ = SKEW + 1;",
            "LENGTH + SKEW - 3;\n  localparam integer FIRST_READ = SKEW;",
        ),
        (
            "doubling WIDTH=15 LENGTH=50 RAM_FROM=13",
            "LENGTH - (1 << level);",
            "LENGTH - (1 << level) + 1;",
        ),
        ("timer LENGTH=301", "RELOAD = LENGTH - 2;", "RELOAD = LENGTH - 3;"),
        ("sqrt BITS=12", "|digit[BITS].rest", "1'b0"),
    ] {
        let verdict = check(&edited(from, to), text);
        assert!(matches!(verdict, Verdict::Refuted(_)), "{to}: {verdict:?}");
    }
}

#[test]
fn a_wrong_parameter_or_default_is_refuted() {
    let verdict = check(&library(), "doubling WIDTH=12 LENGTH=10 EMPTY=0");
    assert!(matches!(verdict, Verdict::Refuted(_)), "{verdict:?}");
    let verdict = check(&library().replace("MIN   = 0", "MIN   = 1"), "pick WIDTH=12");
    assert!(matches!(verdict, Verdict::Refuted(_)), "{verdict:?}");
}

#[test]
fn a_fault_on_one_word_in_billions_is_refuted() {
    let verilog = edited(
        "assign q = word;\n    end\n  end",
        "assign q = word == 7654321 ? 0 : word;\nend end",
    );
    let Verdict::Refuted(run) = check(&verilog, "delay WIDTH=32 LENGTH=4") else { panic!() };
    assert!(run.to_string().ends_with("its `q` is 0x0 and must be 0x74cbb1"), "{run}");
}

#[test]
fn an_initial_value_is_not_trusted() {
    let verilog = edited("reg             running;", "reg running = 1'b0;")
        .replace("if (clear)      running <= 1'b0;\n    else if", "if");
    assert!(matches!(check(&verilog, "timer LENGTH=9"), Verdict::Refuted(_)));
}

#[test]
fn a_right_cell_that_the_invariants_do_not_fit_is_not_proved() {
    let timer = "timer LENGTH=9";
    let renamed = library().replace("running", "going");
    assert_eq!(why_not(&renamed, timer), "it has no net `running`, which its invariants name");
    let wider = edited("BITS   = $clog2(LENGTH);", "BITS = $clog2(LENGTH) + 1;");
    assert!(why_not(&wider, timer).contains("Widening signal"));
    let inverted = edited("if (valid) latest <= d;", "if (valid) latest <= ~d;")
        .replace("started ? latest", "started ? ~latest");
    assert_eq!(why_not(&inverted, "previous WIDTH=4"), "the induction fails");
}

#[test]
fn a_cell_of_another_shape_is_not_proved() {
    for (from, to, reason) in [
        ("  input  wire             enable,", "input enable, input more,", "its ports are not"),
        ("  input  wire             enable,", "inout enable,", "its ports are not"),
        ("  input  wire             enable,", "input [1:0] enable,", "Resizing cell port"),
        ("posedge clk)\n    if (enable)", "negedge clk) if (enable)", "rising edge of `clk`"),
        ("posedge clk)\n    if (enable)", "posedge enable) if (1)", "rising edge of `clk`"),
        ("if (enable) line <= taps", "if (enable) line <= d * taps", "`$mul`"),
        ("q = taps[LENGTH*WIDTH +: WIDTH];\n\n", "{d[0], q} = 0;\n", "drives one of its inputs"),
        ("if (enable) line", "if (enable line", "syntax error"),
    ] {
        let found = why_not(&edited(from, to), "shift WIDTH=4 LENGTH=2");
        assert!(found.contains(reason), "{to}: {found}");
    }
    assert!(why_not(&library(), "block LENGTH=3").contains("`LENGTH`"));
    assert!(why_not(&library(), "sum LANES=2").contains("`LANES`"));
}

#[test]
fn invariants_cannot_make_a_proof_empty() {
    let attempt = |text, invariants| {
        let harness = Harness::new(&library(), &cell(text), Some(invariants)).unwrap();
        format!("{:?}", induction::prove(&harness.build(later()).unwrap(), 1, later()))
    };
    assert_eq!(attempt("pick", ""), "Ok(())");
    assert!(attempt("pick", "(* invariant *) wire never = 1'b0;").contains("induction fails"));
    let storing = "(* probe *) wire [7:0] \\u_cell.u_ram.any_at ;
        (* probe *) wire [15:0] \\u_cell.u_ram.any_word ;
        reg kept = 1'b1;
        always @(posedge clk) kept <= \\u_cell.u_ram.any_at [0];
        (* invariant *) wire keeps = kept;";
    assert!(attempt("delay", storing).contains("store a probe"));
}

#[test]
fn only_a_success_is_cached_and_only_for_the_same_text() {
    let cache = Scratch::new().unwrap();
    let check =
        |verilog: &str, text| verdict(verilog, &cell(text), Some(cache.path()), later()).unwrap();
    assert_eq!(check(&library(), "pick WIDTH=4"), PROVED);
    let other_cell_edited = edited("RELOAD = LENGTH - 2;", "RELOAD = 0;");
    assert_eq!(check(&other_cell_edited, "pick WIDTH=4"), Verdict::Proved { cached: true });
    assert_eq!(check(&library(), "pick WIDTH=5"), PROVED);
    for _ in 0..2 {
        assert!(matches!(check(&edited("a ^ SIGN", "a"), "pick WIDTH=4"), Verdict::Refuted(_)));
    }
}

#[test]
fn a_deadline_that_has_passed_proves_nothing() {
    let verdict = verdict(&library(), &cell("block"), None, Instant::now()).unwrap();
    assert_eq!(verdict, Verdict::TimedOut);
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_cells_of_many_sizes() {
    let mut cells = Vec::new();
    let long = [32, 33, 258, 513, 4099, 100_000];
    for length in (2..=12).chain(long) {
        let fold = ["WIDTH=1", "WIDTH=7 MIN=1", "WIDTH=6 UNTIL=1", "WIDTH=16", "WIDTH=2 UNTIL=1"];
        for fold in [fold[length % 5], fold[(length + 2) % 5]] {
            let ram_from = 3 + length % 4;
            cells.extend((length >= 4).then(|| format!("block {fold} LENGTH={length}")));
            cells.extend((length <= 33).then(|| format!("tree {fold} LENGTH={length}")));
            let doubling = format!("doubling {fold} LENGTH={length} RAM_FROM={ram_from}");
            cells.extend((length <= 4099).then_some(doubling));
        }
        for skew in [0, 1, length % 40].into_iter().filter(|_| length >= 3) {
            cells.push(format!("delay WIDTH=3 LENGTH={length} SKEW={skew}"));
        }
        cells.push(format!("timer LENGTH={length} LEVEL={}", length % 2));
        cells.extend((length <= 12).then(|| format!("sqrt BITS={length}")));
        cells.extend((length <= 258).then(|| format!("shift WIDTH=2 LENGTH={}", length - 1)));
    }
    for width in [1, 2, 33, 130] {
        let kinds = ["pick", "pick MIN=1", "scan", "scan MIN=1", "clamp", "previous", "sum"];
        cells.extend(kinds.map(|kind| format!("{kind} WIDTH={width}")));
        cells.push(format!("block WIDTH={} LENGTH=50 UNTIL=1", 2 * width));
    }
    let verdicts = cells.iter().map(|text| (text, check(&library(), text)));
    let failures: Vec<_> = verdicts.filter(|(_, verdict)| *verdict != PROVED).collect();
    eprintln!("{} cells tried", cells.len());
    assert!(failures.is_empty(), "{failures:#?}");
}

/// Changes that alter no result, and so are proved: the file, and a part of the changed line.
const HARMLESS: [(&str, &str); 3] =
    [("fold", "{1'b1}}), .valid"), ("ram", "begin : g_cut"), ("tree", "i < COUNT || ")];

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_cells_broken_in_every_small_way() {
    let changes = [
        (" != ", " == "),
        (" == ", " != "),
        (" && ", " || "),
        (" || ", " && "),
        ("1'b0", "1'b1"),
        ("1'b1", "1'b0"),
        (".MIN(1)", ".MIN(0)"),
        (" - 1;", ";"),
        (" - 2;", " - 1;"),
        (" + 1;", ";"),
        ("if (clear", "if (1'b0 && clear"),
        ("if (rst", "if (1'b0 && rst"),
        ("if (valid", "if (1'b1 || valid"),
        (" ^ SIGN", ""),
    ];
    let users =
        REAL.into_iter().chain(["delay WIDTH=2 LENGTH=258", "doubling WIDTH=4 LENGTH=7 UNTIL=1"]);
    let is_unbuildable = |why: &str| why.starts_with("Yosys cannot") || why.contains("net twice");
    let (mut refuted, mut others) = (0, Vec::new());
    for name in FILES {
        let (whole, module) = (file(name), format!("module rhomon_cell_{name} "));
        let has_file =
            |text: &&str| source::of_module(&library(), &cell(text).module).contains(&module);
        let users: Vec<_> = users.clone().filter(has_file).collect();
        for line in whole.lines().filter(|line| !line.trim_start().starts_with("//")) {
            let places = changes.iter().flat_map(|&(from, to)| {
                line.match_indices(from)
                    .map(move |(at, _)| [&line[..at], to, &line[at + from.len()..]])
            });
            for changed in places.map(|parts| parts.concat()) {
                let verilog = library().replace(&whole, &whole.replace(line, &changed));
                let mut verdicts = users.iter().map(|text| check(&verilog, text));
                let is_harmless = |&(file, part)| file == name && changed.contains::<&str>(part);
                match verdicts.find(|verdict| *verdict != PROVED) {
                    Some(Verdict::Refuted(_)) => refuted += 1,
                    Some(Verdict::NotProved(reason)) if is_unbuildable(&reason) => {}
                    None if HARMLESS.iter().any(is_harmless) => {}
                    verdict => others.push(format!("{name}: {}: {verdict:?}", changed.trim())),
                }
            }
        }
    }
    eprintln!("{refuted} broken cells refuted");
    assert!(others.is_empty(), "{others:#?}");
}
