//! Sizes, capacities and refusals. The end-to-end tests run the programs.

use rhomon_hdl::engine::{Guard, Instruction, Size};

use crate::spec::{ParseOptions, Spec};
use crate::{Config, Design, Diagnostic, EngineConfig, Mode, Options, Program, deliver};

const SIGNALS: &str = "input int x in [0, 4095]; input int y in [0, 4095]; input bool p\n";
const DEADLINE: &str = "period 10ns; p -> eventually[0,10ms] x > 3000";

fn compile(text: &str, config: &Config) -> Result<Design, Diagnostic> {
    let (spec, _) = Spec::parse(&format!("{SIGNALS}{text}"), &ParseOptions::default()).unwrap();
    config.compile(&spec)
}

fn program(text: &str, engine: EngineConfig) -> Result<Program, Diagnostic> {
    Ok(compile(text, &Config::default().engine(engine))?.program.unwrap())
}

fn guards(text: &str) -> Vec<Guard> {
    let program = program(text, EngineConfig::default().capacity(1)).unwrap();
    let guard = |line: &crate::Line| match line.instruction {
        Instruction::Queue(queue) => queue.guard,
        _ => None,
    };
    program.lines().iter().filter_map(guard).collect()
}

#[test]
fn a_refusal_names_the_least_size_that_fits() {
    let text = "x * y * x > 5 until[3,90] once[0,40] y * 0.3 < 1e9";
    let tiny = Size::default().with_word_bits(8).with_program_words(32).with_rows(16);
    let fits = |size: Size| program(text, EngineConfig::from(size).capacity(20));
    let help = fits(tiny).unwrap_err().help;
    let numbers: Vec<u32> = help.split([' ', '`']).filter_map(|word| word.parse().ok()).collect();
    let [bits, words, rows] = numbers[..] else { panic!("{help}") };
    let size = tiny.with_word_bits(bits).with_program_words(words).with_rows(rows);
    assert_eq!(fits(size).unwrap().words().len(), words as usize);
    for (smaller, flag) in [
        (size.with_word_bits(bits - 1), format!("`--engine-bits {bits}`")),
        (size.with_program_words(words - 1), format!("`--engine-program {words}`")),
        (size.with_rows(rows - 1), format!("`--engine-rows {rows}`")),
    ] {
        assert!(fits(smaller).unwrap_err().help.contains(&flag), "{flag}");
    }
}

#[test]
fn the_memory_is_shared_out_only_where_it_must_be() {
    let short = program("p -> eventually[0,1000] x > 3000", EngineConfig::default()).unwrap();
    assert!(short.capacity().is_none() && short.notice().is_none());

    let long = program(DEADLINE, EngineConfig::default()).unwrap();
    let capacity = long.capacity().unwrap();
    assert!(long.notice().unwrap().message.contains(&format!("{capacity} changes")));
    let asked = |changes| program(DEADLINE, EngineConfig::default().capacity(changes));
    assert_eq!(asked(capacity).unwrap().words(), long.words());
    assert!(asked(capacity).unwrap().notice().is_none());
    assert!(asked(capacity + 1).unwrap_err().help.contains("--engine-rows"));
}

#[test]
fn a_hundred_changes_in_a_window_take_under_16_kbit() {
    let program = program(DEADLINE, EngineConfig::default().capacity(100)).unwrap();
    assert!(program.shares()[0].queue_bits <= 16_000);
}

#[test]
fn a_window_needs_no_more_runs_than_its_operand_has_values() {
    for (text, bits) in [("once[0,2e9] p", None), ("always[0,2e9] x > 9", Some(4))] {
        let config = Config::from(Options { bits, ..Options::default() });
        let design = compile(text, &config.engine(EngineConfig::default())).unwrap();
        let program = design.program.unwrap();
        assert!(program.capacity().is_none() && program.rows() < 40, "{text}");
    }
}

#[test]
fn a_loss_lasts_as_long_as_the_windows_above_it() {
    assert_eq!(guards("historically[0,7] once[0,20] x > 9"), [Guard::For(27), Guard::For(7)]);
    assert_eq!(guards("(once[0,9] y > 1) since[0,5] x > 9"), [Guard::For(14), Guard::For(5)]);
    assert_eq!(guards("once[0,7] historically once[0,9] x > 9"), [Guard::ForEver, Guard::For(7)]);
}

#[test]
fn only_the_engine_takes_the_longest_windows() {
    let text = "eventually[0,2147483648] x > 9";
    assert!(program(text, EngineConfig::default()).is_ok());
    assert!(compile(text, &Config::default()).unwrap_err().help.contains("--engine"));
}

#[test]
fn what_the_engine_does_not_build_is_refused() {
    let now = Config::from(Options { mode: Mode::Now, ..Options::default() });
    let engine = EngineConfig::default();
    for (config, flag) in [
        (now.engine(engine), "--mode now"),
        (Config::default().lanes(4).engine(engine), "--lanes"),
        (Config::default().engine(engine.capacity(0)), "--capacity"),
        (Config::default().engine(engine.with_size(Size::default().with_rows(0))), "--engine-rows"),
    ] {
        assert!(compile("p", &config).unwrap_err().help.contains(flag), "{flag}");
    }
}

#[test]
fn a_program_replaces_an_earlier_one_but_no_other_file() {
    let folder = tempfile::tempdir().unwrap();
    let config = Config::default().engine(EngineConfig::default());
    let write = |text| deliver::files(&compile(text, &config).unwrap(), None).write(folder.path());
    write("p").unwrap();
    write("x > 3").unwrap();
    let path = folder.path().join("monitor.hex");
    let expected = program("x > 3", EngineConfig::default()).unwrap().hex();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), expected);
    std::fs::write(&path, "deadbeef\n").unwrap();
    assert!(write("p").is_err());
}
