//! The proof by parts against simulation: it must prove right designs, and no wrong one.

use std::ops::Range;

use fastrand::Rng;
use rhomon_compiler::Mode;
use rhomon_flow::prove::Subject;

use super::case::Case;
use super::random::draw;
use crate::parts::by_parts;

/// The seconds for one proof. A wide product does not finish.
const PATIENCE: u64 = 40;
const MUTANTS: usize = 4;

const CHANGES: [(&str, &str); 11] = [
    ("~", ""),
    ("!", ""),
    (" && ", " || "),
    (" || ", " && "),
    (" + ", " - "),
    (" - ", " + "),
    (".MIN(1)", ".MIN(0)"),
    ("if (rst)", "if (1'b0)"),
    ("if (clear)", "if (was_reset)"),
    ("valid_at[", "padding_at["),
    ("padding_at[", "clear_at["),
];

/// The design with one small change in its top module, and the changed line.
fn mutant(verilog: &str, rng: &mut Rng) -> (String, String) {
    let (start, end) = (verilog.find("\n);").unwrap(), verilog.find("endmodule").unwrap());
    let top = &verilog[start..end];
    let changes = CHANGES.iter().flat_map(|&(from, to)| {
        top.match_indices(from).map(move |(at, _)| (at..at + from.len(), to.to_owned()))
    });
    // A length, a stage, a bit or a constant that is off by one.
    let numbers = ["(", "[", "'d", "'b"].into_iter().flat_map(|before| top.match_indices(before));
    let numbers = numbers.filter_map(|(at, before)| {
        let from = at + before.len();
        let to = from + top[from..].find(|c: char| !c.is_ascii_digit())?;
        Some((from..to, (top[from..to].parse::<u64>().ok()? ^ 1).to_string()))
    });
    let line_start = |at: usize| top[..at].rfind('\n').unwrap_or(0);
    let is_code =
        |(at, _): &(Range<usize>, String)| !top[line_start(at.start)..at.start].contains("//");
    let (at, to) = rng.choice(changes.chain(numbers).filter(is_code).collect::<Vec<_>>()).unwrap();
    let mut changed = verilog.to_owned();
    changed.replace_range(start + at.start..start + at.end, &to);
    let line = changed[start + line_start(at.start) + 1..].lines().next().unwrap().to_owned();
    (changed, line)
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_parts_agree_with_simulation() {
    // `SEEDS=60..100` tries other designs.
    let seeds = std::env::var("SEEDS").ok().and_then(|seeds| {
        let (first, end) = seeds.split_once("..")?;
        Some(first.parse().ok()?..end.parse().ok()?)
    });
    let (mut proved, mut slow, mut caught, mut harmless) = (0, 0, 0, 0);
    let mut failures = Vec::new();
    for seed in seeds.unwrap_or(0..60) {
        let (text, options) = draw(Mode::Exact, seed);
        let proof = by_parts(&text, &options, Subject::Full, PATIENCE).unwrap();
        if !proof.passed() {
            eprintln!("seed {seed}\n{text}\n{options:?}\n{proof}");
            let is_slow = proof.to_string().contains("time ran out");
            slow += u32::from(is_slow);
            let is_wrong = !is_slow || proof.counterexample().is_some();
            failures.extend(is_wrong.then(|| format!("seed {seed} is not proved")));
            continue;
        }
        proved += 1;
        let (case, mut rng) = (Case::new(&text, options.clone(), seed), Rng::with_seed(seed));
        for _ in 0..MUTANTS {
            let (verilog, line) = mutant(&case.design.verilog, &mut rng);
            if case.passes_with(verilog.clone()).unwrap_or(true) {
                harmless += 1;
                continue;
            }
            caught += 1;
            if by_parts(&text, &options, Subject::Verilog(verilog), PATIENCE)
                .is_ok_and(|proof| proof.passed())
            {
                failures.push(format!("seed {seed} is proved with `{line}`"));
            }
        }
        eprintln!(
            "seed {seed}: {proved} designs proved, {slow} too slow; {caught} mutants fail in \
             simulation, and {harmless} pass or do not build; failures: {failures:?}"
        );
    }
    assert!(failures.is_empty(), "{failures:#?}");
    assert!(caught > 0 && proved > slow);
}
