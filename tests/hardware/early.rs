//! `early` mode: the forms that stream, and the replay of all others.

use fastrand::Rng;
use rhomon_compiler::spec::ParseConfig;
use rhomon_compiler::{Config, Mode, ModeConfig, Options, Pass, WindowKind};
use rhomon_sim::harness::Simulator;
use rhomon_sim::random::{Forms, Generator, Shape};

use super::case::{Case, check_all};
use super::random::draw;

const SIGNALS: &str = "input int x in [-9, 20]\ninput float y in [0, 4] step 0.25\n\
                       input bool p\ninput bool q\n";

fn early(options: Options) -> Config {
    Config::from(options).with_mode(ModeConfig::EARLY)
}

/// Draws the text of the forms that take one sample a clock.
struct Streaming(Rng);

impl Streaming {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.0.usize(..choices.len())]
    }

    fn interval(&mut self, longest: u64) -> String {
        let low = if self.0.bool() { 0 } else { self.0.u64(..4) };
        format!("[{low},{}]", low + self.0.u64(..=longest))
    }

    fn atom(&mut self) -> String {
        let atoms = ["p", "q", "not q", "x > 12", "x < 15", "y >= 1", "y < 3", "x - prev(x) < 9"];
        format!("({})", self.pick(&atoms))
    }

    fn past(&mut self, depth: u32) -> String {
        if depth == 0 || self.0.u32(..3) == 0 {
            return self.atom();
        }
        let (a, b, interval) = (self.past(depth - 1), self.atom(), self.interval(1));
        let forms = [
            "prev A",
            "s_prev A",
            "rise(A)",
            "not A",
            "A or B",
            "A and B",
            "onceI A",
            "historicallyI A",
            "B sinceI A",
            "A triggerI B",
            "B since A",
            "prev A or prev B",
        ];
        let form = self.pick(&forms).replace('I', &interval);
        format!("({})", form.replace('A', &a).replace('B', &b))
    }

    fn duty(&mut self) -> String {
        let (trigger, interval, held) = (self.past(1), self.interval(11), self.past(2));
        let (atom, short) = (self.atom(), self.interval(2));
        let forms = [
            "T -> alwaysI H",
            "T -> alwaysI H",
            "T -> alwaysI A",
            "T -> eventuallyI H",
            "alwaysI H",
            "T -> H untilI A",
            "T -> H release[0,6] A",
            "T -> alwaysI historically A",
            "T -> H unless[0,6] A",
            "T -> eventually[2,12] historically[0,10] A",
            "T -> eventually[0,9] always[0,3] A",
            "T -> alwaysI eventuallyS A",
            "T -> (next A and alwaysI H)",
            "historically[0,3] (T -> alwaysI A)",
        ];
        let form = self.pick(&forms).replace('I', &interval).replace('S', &short);
        format!("({})", form.replace('T', &trigger).replace('H', &held).replace('A', &atom))
    }

    fn text(&mut self) -> String {
        let mut text = SIGNALS.to_owned();
        for monitor in 0..3 {
            let forms = ["A", "A", "A and B", "always A", "always (A and B)"];
            let formula = self.pick(&forms).replace('A', &self.duty()).replace('B', &self.duty());
            text += &format!("monitor m{monitor} = {formula}\n");
        }
        text
    }
}

fn streaming_cases(first_seed: u64, count: u64, lanes: &[u32]) -> Vec<Case> {
    let case = |seed: u64| {
        let mut options = draw(Mode::Now, seed).1;
        options.skipped_passes.remove(&Pass::CollapseFuture);
        let config = early(options).lanes(lanes[seed as usize % lanes.len()]);
        let text = Streaming(Rng::with_seed(seed)).text();
        let case = Case::configured(&text, config, seed);
        assert_eq!(case.design.manifest.step_clocks, 1, "{text}");
        case
    };
    (first_seed..first_seed + count).map(case).collect()
}

/// Any formulas, and of the whole language for odd seeds.
fn random_cases(first_seed: u64, count: usize) -> Vec<Case> {
    let case = |seed: u64| {
        let (mut text, options) = draw(Mode::Now, seed);
        let mut shape = Shape { depth: 2, monitors: 2, ..Shape::default() };
        shape.windows.retain(|&length| length < 6);
        match seed % 4 {
            1 => text = Generator::new(seed, shape).forms(Forms::All).spec_text(),
            3 => text = Generator::new(seed, shape).whole_spec_text(),
            _ => {}
        }
        let (spec, _) = ParseConfig::new().parse(&text).unwrap();
        let design = match early(options.clone()).compile(&spec) {
            Err(refusal) if ["whole-trace", "limit"].contains(&refusal.code) => return None,
            design => design.unwrap_or_else(|error| panic!("{error:?}\n{text}")),
        };
        let is_small = design.rows.iter().map(|row| row.logic).sum::<u64>() < 20_000;
        is_small.then(|| Case::configured(&text, early(options), seed))
    };
    (first_seed..).filter_map(case).take(count).collect()
}

/// Odd and even lengths, with each operand a number and a flag.
pub(super) fn ordered_cases() -> Vec<Case> {
    let case = |(seed, (length, window)): (u64, (u64, Option<WindowKind>))| {
        let mut text = SIGNALS.to_owned();
        let pairs = [("x > 12", "y >= 1"), ("p", "y < 3"), ("x > 12", "q"), ("p and x > 9", "q")];
        for (index, (a, b)) in pairs.into_iter().enumerate() {
            text += &format!("monitor m{index} = ({a}) -> always[0,{}] ({b})\n", length - 1);
        }
        text += &format!("monitor flags = rise(p) -> always[0,{}] (q or prev q)\n", length - 1);
        Case::configured(&text, early(Options { window, ..Options::default() }), seed)
    };
    let ways = [
        (2, None),
        (4, Some(WindowKind::Block)),
        (5, None),
        (7, Some(WindowKind::Block)),
        (18, None),
    ];
    (410_000..).zip(ways).map(case).collect()
}

#[test]
fn streamed_forms_agree_with_the_definition() {
    check_all(&streaming_cases(400_000, 15, &[1, 1, 1, 1, 2]), Simulator::Verilator);
}

#[test]
fn any_formula_agrees_with_the_definition() {
    check_all(&random_cases(420_000, 25), Simulator::Verilator);
}

#[test]
fn no_unknown_reaches_an_output_in_icarus() {
    check_all(&ordered_cases(), Simulator::Icarus);
    let late_counter = format!("{SIGNALS}next (p unless[2,5] x < 5)");
    let mut cases = random_cases(430_000, 6);
    cases.push(Case::configured(&late_counter, early(Options::default()), 431_000));
    check_all(&cases, Simulator::Icarus);
}

#[test]
fn check_knows_how_much_sooner_an_alarm_can_come() {
    let cases = [
        ("p -> always[0,100] q", 100),
        ("p -> always[30,100] q", 70),
        ("p -> eventually[30,100] q", 0),
        ("always (p -> eventually[0,100] q)", 0),
        ("p -> eventually[0,100] historically[0,20] q", 20),
        ("p -> eventually[0,100] always[0,50] q", 50),
        ("p -> q until[10,100] x > 0", 100),
        ("(p -> eventually[0,10] q) and eventually[0,100] x > 0", 90),
        ("p -> next[7] x > 0", 0),
        ("always[0,9] true", 0),
        ("once[0,9] p", 0),
    ];
    for (formula, sooner) in cases {
        let (spec, _) = ParseConfig::new().parse(&format!("{SIGNALS}{formula}")).unwrap();
        assert_eq!(Config::default().compile(&spec).unwrap().sooner, [sooner], "{formula}");
    }
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_early_alarms() {
    for round in 0..10 {
        let first = 500_000 + 1000 * round;
        check_all(&streaming_cases(first, 50, &[1, 1, 1, 2, 8]), Simulator::Verilator);
        check_all(&random_cases(first + 100, 50), Simulator::Verilator);
        eprintln!("{} specifications agree", 100 * (round + 1));
    }
}
