//! `compare` fails when it should, and only then.

use std::io::Cursor;

use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Design, Mode, Options, WindowKind};
use rhomon_sim::Result;
use rhomon_sim::compare::{Compared, MismatchKind, Observer, Standing, Summary, compare};
use rhomon_sim::harness::{Bench, Effort, Settings, Simulator, Target};
use rhomon_sim::run::{Feed, Hardware, Readings, Simulated};
use rhomon_sim::trace::{Reader, TraceOptions};

use crate::support::{compile, flip_comparators};

/// The samples at which the first monitor was excused from the bound.
#[derive(Default)]
struct Excused(Vec<u64>);

impl Observer for Excused {
    fn observe(&mut self, compared: &Compared) -> Result<()> {
        assert_eq!([compared.hardware.first, compared.real.first], [compared.samples.first; 2]);
        let standings = (compared.samples.first..).zip(&compared.standings[0]);
        self.0.extend(
            standings.filter(|(_, is)| **is == Standing::Excused).map(|(sample, _)| sample),
        );
        Ok(())
    }
}

fn run(
    spec: &Spec,
    design: &Design,
    hardware: &mut dyn Hardware,
    csv: &str,
) -> (Summary, Vec<u64>) {
    let (bytes, formats) = (Cursor::new(csv.to_owned()), Some(&design.plan.inputs[..]));
    let reader = Reader::new("trace", bytes, spec, formats, &TraceOptions::default()).unwrap();
    let mut excused = Excused::default();
    let summary = compare(spec, design, Feed::new(reader, None), hardware, Some(&mut excused));
    (summary.unwrap(), excused.0)
}

fn start(spec: &Spec, design: &Design, simulator: Simulator) -> Simulated {
    let settings = Settings { simulator, effort: Effort::FastBuild, waves: false };
    Simulated::start(&Bench::build(&Target::new(spec, design), settings).unwrap()).unwrap()
}

fn in_icarus(spec: &Spec, design: &Design, csv: &str) -> (Summary, Vec<u64>) {
    run(spec, design, &mut start(spec, design, Simulator::Icarus), csv)
}

#[test]
fn a_comparator_broken_on_purpose_is_a_mismatch_at_its_first_sample() {
    let options = Options { window: Some(WindowKind::Tree), ..Options::default() };
    let (spec, mut design) = compile("input int x in [-50,50]\nonce[0,3] (x > 0)", &options);
    let csv = "x\n1\n5\n2\n9\n3\n4\n";
    let summary = |design: &Design| {
        run(&spec, design, &mut start(&spec, design, Simulator::Verilator), csv).0
    };
    assert_eq!(summary(&design).headline(), "no mismatch in 6 samples");

    design.verilog = flip_comparators(&design.verilog);
    let mismatch = summary(&design).first_mismatch.unwrap();
    assert_eq!((mismatch.kind, mismatch.monitor.as_deref()), (MismatchKind::Fixed, Some("out")));
    assert_eq!(mismatch.at.sample, 0, "{}", mismatch.message);
}

#[test]
fn a_wrong_promise_is_a_mismatch() {
    let (spec, design) = compile("input float x in [0,4] step 0.5\nx > 1", &Options::default());
    let kind_and_sample = |change: fn(&mut Design)| {
        let mut design = design.clone();
        change(&mut design);
        in_icarus(&spec, &design, "x\n2\n2.5\n2.7\n")
            .0
            .first_mismatch
            .map(|found| (found.kind, found.at.sample))
    };
    assert_eq!(kind_and_sample(|_| ()), None);
    assert_eq!(
        kind_and_sample(|design| design.plan.monitors[0].error_bound = 0.1),
        Some((MismatchKind::Bound, 2))
    );
    assert_eq!(
        kind_and_sample(|design| design.manifest.monitors[0].latency += 1),
        Some((MismatchKind::Ports, 0))
    );
}

#[test]
fn a_lost_result_is_a_mismatch_where_no_clock_is_seen() {
    struct Lossy(Simulated);
    impl Hardware for Lossy {
        fn send(&mut self, codes: &[i128], last: bool, readings: &mut Readings) -> Result<()> {
            self.0.send(codes, last, readings)
        }
        fn finish(&mut self, readings: &mut Readings) -> Result<()> {
            self.0.finish(readings)?;
            readings[0].pop_back();
            Ok(())
        }
    }
    let (spec, design) = compile("x > 1", &Options::default());
    let mut lossy = Lossy(start(&spec, &design, Simulator::Icarus));
    let summary = run(&spec, &design, &mut lossy, "x\n1\n2\n3\n").0;
    assert!(
        summary.headline().starts_with("MISMATCH at sample 2: `out` gave 2 results for 3 samples")
    );
    assert_eq!(summary.clocks, None);
}

#[test]
fn an_input_out_of_range_excuses_only_the_results_that_it_reaches() {
    let row = |sample| if sample == 5 { "1000,1\n" } else { "1,1\n" };
    let csv = "x,y\n".to_owned() + &(0..10).map(row).collect::<String>();
    let cases: [(&str, Mode, &[u64]); 7] = [
        ("once[2,3] (x > 0)", Mode::Exact, &[7, 8]),
        ("once[1,inf) (x > 0)", Mode::Exact, &[6, 7, 8, 9]),
        ("(x > 0) until[1,2] (y > 0)", Mode::Exact, &[4, 5]),
        ("(y > 0) until[1,2] (x - prev(x) > 0)", Mode::Exact, &[3, 4, 5]),
        ("monitor a = once (y > 0)\nmonitor b = x > 0", Mode::Exact, &[]),
        ("eventually[2,3] (x > 0)", Mode::Now, &[5]),
        ("once[4,4] eventually[2,3] (x > 0)", Mode::Now, &[6, 7]),
    ];
    for (formula, mode, expected) in cases {
        let text = format!("input int x in [0,10]\ninput int y in [0,10]\n{formula}");
        let (spec, design) = compile(&text, &Options { mode, ..Options::default() });
        let (summary, excused) = in_icarus(&spec, &design, &csv);
        assert_eq!((summary.first_mismatch, &excused[..]), (None, expected), "{formula}");
    }
}

#[test]
fn clipped_values_and_close_verdicts_are_counted_and_are_no_mismatch() {
    let text = "input float x in [-100,100] step 1\nx > 0";
    for (bits, clipped) in [(None, 0), (Some(4), 2), (Some(1), 4)] {
        let (spec, design) = compile(text, &Options { bits, ..Options::default() });
        let summary = in_icarus(&spec, &design, "x\n0.25\n3\n90\n-90\n").0;
        let monitor = &summary.monitors[0];
        assert_eq!((summary.mismatches, monitor.clipped, monitor.close_verdicts), (0, clipped, 1));
        assert_eq!(monitor.largest_error, if bits == Some(1) { 0.0 } else { 0.25 });
    }
}
