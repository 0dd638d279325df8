//! The emitted arithmetic, in a simulator, against the interpreter and against exact numbers.

#[path = "../compiler/src/fixed/tests/exact.rs"]
mod exact;
#[path = "../compiler/src/fixed/tests/random.rs"]
mod random;

use fastrand::Rng;
use num_bigint::BigInt;
use rhomon_compiler::fixed::{Format, Plan};
use rhomon_compiler::spec::{
    Comparison, Expr, ExprId, Formula, HalfSpace, ParseOptions, Predicate, Spec,
};
use rhomon_compiler::{Multipliers, Options, Pass, Rational};
use rhomon_sim::harness::{Bench, Settings, Simulator, Stimulus, Target};
use rhomon_sim::model::fixed::Interpreter;

use crate::support::{Finished, Sandbox, compile};

/// Between them, every operation, with signed, unsigned and one-bit operands in each place.
const PREDICATES: &[&str] = &[
    "x > y",
    "x >= 3",
    "x >= 0",
    "z >= 0",
    "y >= 0",
    "5 * x + 21 * z >= 85 * y",
    "z / 3 < 0",
    "y < 5",
    "-x - y <= z",
    "x == y - 4",
    "abs(x) != 3",
    "abs(z) > abs(y - 2)",
    "min(x, y) > max(z, -x)",
    "max(x, 0) >= min(y, 3)",
    "7 * x + 45 * y - 3 * z > 1",
    "131073 * x - 65536 * y > 4294967297 * z",
    "x / 4 + 0.375 * y >= 0.5",
    "x / 3 >= 1",
    "0.1 * y - 0.3 * x < 0.2",
    "abs(x - 0.1) > 2.9",
    "x * y > 6",
    "x * z + y * z >= z * prev(z)",
    "x * prev(x) >= y * prev(y)",
    "x * x + z * z > y * y",
    "pow(x, 3) < 8",
    "sqrt(x) >= 2",
    "sqrt(-z) > 0",
    "norm(x, y) <= 5",
    "x - prev(prev(x)) > 1",
    "x - x + y > 1",
    "x in [-y, 3]",
    "inside(x + y < 4)",
    "inside(x > -3, x <= 2, y <= 3)",
];

/// Holds the hardware to the interpreter on every sample, and to exact arithmetic while the
/// inputs are in range. Gives how many verdicts differ from exact arithmetic's.
fn simulate(
    declarations: &str,
    predicates: &[impl AsRef<str>],
    samples: impl FnOnce(&[Format]) -> Vec<Vec<i128>>,
) -> usize {
    let monitors = predicates.iter().enumerate();
    let monitors =
        monitors.map(|(n, predicate)| format!("monitor m{n} = {}\n", predicate.as_ref()));
    let text = format!("{declarations}\n{}", monitors.collect::<String>());
    let adders = Options { multipliers: Multipliers::Logic, ..Options::default() };
    let (spec, design) = compile(&text, &adders);
    let samples = samples(&design.plan.inputs);
    let expected = interpret(&spec, &design.plan, &samples);

    let blocks = Options { skipped_passes: [Pass::ShiftAdd].into(), ..Options::default() };
    for design in [&design, &compile(&text, &blocks).1] {
        lint(&design.verilog);
        let settings = Settings { simulator: Simulator::Icarus, ..Settings::default() };
        let bench = Bench::build(&Target::new(&spec, design), settings).unwrap();
        let stimuli = samples.iter().map(|codes| Stimulus::Sample { codes, last: false });
        let results = bench.record(stimuli).unwrap().results;
        for ((results, expected), predicate) in results.iter().zip(&expected).zip(predicates) {
            let read = results.iter().map(|(_, r)| (r.rob.to_string().parse().unwrap(), r.ok));
            assert_eq!(&read.collect::<Vec<_>>(), expected, "{declarations}{}", predicate.as_ref());
        }
    }
    wrong_verdicts(&spec, &design.plan, &samples, &expected)
}

/// Each monitor's robustness code and verdict at each sample.
fn interpret(spec: &Spec, plan: &Plan, samples: &[Vec<i128>]) -> Vec<Vec<(BigInt, bool)>> {
    let column = |input| samples.iter().map(|sample| sample[input]).collect();
    let columns: Vec<_> = (0..spec.inputs.len()).map(column).collect();
    let results = spec.monitors.iter().map(|monitor| {
        let node = plan.predicates[monitor.formula.0].as_ref().unwrap().node();
        let mut interpreter = Interpreter::new(plan, &[node]);
        interpreter.evaluate(&columns, samples.len());
        let codes = interpreter.codes(node).to_vec().into_iter();
        codes
            .map(|code| ((code + i128::from(code < 0)).to_string().parse().unwrap(), code >= 0))
            .collect()
    });
    results.collect()
}

fn wrong_verdicts(
    spec: &Spec,
    plan: &Plan,
    samples: &[Vec<i128>],
    results: &[Vec<(BigInt, bool)>],
) -> usize {
    let values =
        |codes: &Vec<i128>| codes.iter().zip(&plan.inputs).map(|(&c, p)| p.value(c)).collect();
    let values: Vec<Vec<Rational>> = samples.iter().map(values).collect();
    let in_range = |sample: &Vec<Rational>| {
        let ranges = spec.inputs.iter().map(|input| input.range.as_ref());
        ranges.zip(sample).all(|(range, v)| range.is_none_or(|(low, high)| low <= v && v <= high))
    };
    let checked = values.iter().take_while(|sample| in_range(sample)).count();
    assert!(checked >= 12, "too few samples are in range");
    let mut wrong = 0;
    for ((monitor, format), results) in spec.monitors.iter().zip(&plan.monitors).zip(results) {
        let subformula = &spec[monitor.formula];
        let Formula::Predicate(predicate) = &subformula.formula else { panic!("no predicate") };
        let port = Format { width: format.width, signed: true, frac_bits: format.frac_bits };
        for (index, (code, ok)) in results[..checked].iter().enumerate() {
            let (truth, verdict) = exact::robustness(spec, predicate, &values[..=index]);
            let within = exact::is_within(&port.value(code.clone()), &truth, format.error_bound);
            assert!(within, "{} at {:?}", subformula.text, samples[index]);
            wrong += usize::from(verdict != *ok);
        }
    }
    wrong
}

fn lint(verilog: &str) {
    let sandbox = Sandbox::new();
    let mut verilator = std::process::Command::new("verilator");
    let file = sandbox.write("monitor.v", verilog).path("monitor.v");
    Finished::from(verilator.args(["--lint-only", "-Wall"]).arg(file)).exits(0);
}

/// Every combination of one code from each list.
fn combinations(lists: impl Iterator<Item = Vec<i128>>) -> Vec<Vec<i128>> {
    lists.fold(vec![Vec::new()], |rows, list| {
        let extended = |&code| rows.iter().map(move |row| [row.as_slice(), &[code]].concat());
        list.iter().flat_map(extended).collect()
    })
}

#[test]
fn narrow_arithmetic_is_right_for_every_code() {
    let declarations = "input int x in [-8, 7]; input int y in [0, 7]; input int z in [-1, 0]\n";
    let wrong = simulate(declarations, PREDICATES, |ports| {
        let mut samples = combinations(ports.iter().map(|port| port.codes().collect()));
        // `prev` should see unrelated values, also across the interpreter's runs of 256.
        samples.extend_from_within(..8);
        Rng::with_seed(0).shuffle(&mut samples);
        samples
    });
    assert_eq!(wrong, 0);
}

#[test]
fn wide_arithmetic_is_right_at_the_corners() {
    let declarations = format!(
        "input int x in [{}, {}]; input int y in [0, {}]; input int z in [-1, 0]\n",
        -1_i128 << 65,
        (1_i128 << 65) - 1,
        u64::MAX,
    );
    let wrong = simulate(&declarations, PREDICATES, |ports| {
        combinations(ports.iter().map(|port| {
            let (low, high) = port.codes().into_inner();
            let mut corners = vec![low, -1, 0, 3, high / 3, high];
            corners.retain(|code| port.codes().contains(code));
            corners.dedup();
            corners
        }))
    });
    assert_eq!(wrong, 0);
}

#[test]
fn random_real_arithmetic_keeps_its_bound() {
    let designs = std::env::var("RHOMON_ARITHMETIC_DESIGNS").map_or(4, |n| n.parse().unwrap());
    for seed in 0..designs {
        let mut rng = Rng::with_seed(seed);
        let declarations = random::declarations(&mut rng);
        let parse = |predicate: &str| {
            Spec::parse(&format!("{declarations}{predicate}"), &ParseOptions::default()).unwrap().0
        };
        let predicates = std::iter::repeat_with(|| random::predicate(&mut rng, 2));
        let fits = |predicate: &String| Plan::new(&parse(predicate), &Options::default()).is_ok();
        let predicates: Vec<_> = predicates.filter(fits).take(10).collect();
        let inputs = parse("x > 0").inputs;
        simulate(&declarations, &predicates, |ports| {
            let mut code = |index: usize, in_range: bool| {
                let port = ports[index];
                let codes = inputs[index].range.as_ref().filter(|_| in_range).map(|(low, high)| {
                    let [first, last] = [low, high].map(|end| port.quantise(end).code);
                    first + i128::from(&port.value(first) < low)
                        ..=last - i128::from(&port.value(last) > high)
                });
                let codes = codes.unwrap_or_else(|| port.codes());
                [*codes.start(), *codes.end(), rng.i128(codes)][rng.usize(..4).min(2)]
            };
            (0..40)
                .map(|row| (0..ports.len()).map(|index| code(index, row < 20)).collect())
                .collect()
        });
    }
}
