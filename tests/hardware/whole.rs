//! Requirements on a whole trace, in the pipeline.

use std::ops::Range;

use rhomon_compiler::spec::ParseConfig;
use rhomon_compiler::{Mode, Options, Pass, compile};
use rhomon_sim::harness::Simulator;
use rhomon_sim::random::Numbers;

use super::case::{Case, check_all};
use super::random::draw;
use crate::whole::{LINKED, random_text};

/// Without those that the compiler refuses, for their size or for the mode.
fn cases(mode: Mode, seeds: Range<u64>) -> Vec<Case> {
    let case = |seed| {
        let (text, (_, options)) = (random_text(seed, &Numbers::ALL), draw(mode, seed));
        let (spec, _) = ParseConfig::new().parse(&text).unwrap();
        match compile(&spec, &options) {
            Ok(_) => Some(Case::new(&text, options, seed)),
            Err(error) if error.message.contains("whole trace") => None,
            Err(error) => panic!("{error:?}\n{text}"),
        }
    };
    seeds.filter_map(case).collect()
}

fn has_general_recurrence(case: &Case) -> bool {
    case.design.rows.iter().any(|row| row.name.contains("pending"))
}

#[test]
fn exact_mode_agrees_with_the_definition() {
    let cases = cases(Mode::Exact, 0..50);
    let general = cases.iter().filter(|case| has_general_recurrence(case)).count();
    assert!(cases.len() >= 45 && general >= 3, "{general} of {}", cases.len());
    check_all(&cases, Simulator::Verilator);
}

#[test]
fn the_on_line_modes_agree_with_the_definition() {
    let mut all = cases(Mode::Now, 1000..1012);
    all.extend(cases(Mode::Predict, 1100..1112));
    assert!(all.len() >= 6, "{}", all.len());
    check_all(&all, Simulator::Verilator);
}

#[test]
fn sets_that_feed_each_other_agree_with_the_definition_in_icarus() {
    let widths = [None, Some(1), Some(4)].into_iter().zip(2100..);
    let linked =
        widths.map(|(bits, seed)| Case::new(LINKED, Options { bits, ..Options::default() }, seed));
    let mut all: Vec<_> = linked.collect();
    assert!(all.iter().all(has_general_recurrence));
    let beside_a_replay = format!("{LINKED}\nmonitor ahead = eventually[0,2] once[0,2] a > 0");
    let skipped_passes = [Pass::StreamPast].into();
    let options = Options { mode: Mode::Now, skipped_passes, ..Options::default() };
    all.push(Case::new(&beside_a_replay, options, 2103));
    all.extend(cases(Mode::Exact, 2000..2008));
    check_all(&all, Simulator::Icarus);
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_whole_traces_in_the_pipeline() {
    for first in (10_000..12_000).step_by(250) {
        check_all(&cases(Mode::Exact, first..first + 150), Simulator::Verilator);
        check_all(&cases(Mode::Predict, first + 150..first + 200), Simulator::Verilator);
        check_all(&cases(Mode::Now, first + 200..first + 240), Simulator::Verilator);
        check_all(&cases(Mode::Exact, first + 240..first + 250), Simulator::Icarus);
        eprintln!("{} seeds agree in the pipeline", first + 250 - 10_000);
    }
}
