//! The engine against its targets, each beside the pipeline for the same specification.
//!
//! The cases are `area`, `rate`, `queues` and `edit`. `RHOMON_BENCH_SPEC` names a specification to
//! use in place of the hundred requirements.

mod vehicle;

use std::{env, fs};

use rhomon_compiler::{Config, Design, EngineConfig, Options};
use rhomon_flow::synth::Device;
use rhomon_sim::tool::Scratch;

use crate::place::{measure, mhz};
use crate::simulation::{RUNS, simulate, spread};
use crate::support::{Filter, Result, compile, compile_with, in_parallel, print_table};

const SEEDS: u32 = 3;
/// The iCEBreaker's clock.
const CLOCK_HZ: f64 = 12e6;
const DEADLINE: &str = "period 10ns; input bool trig; input int v in [0, 4095];
                        trig -> eventually[0,10ms] v > 3000";

/// The work, its target, and the figures of the engine and of the pipeline.
type Row = [String; 4];

fn row(work: &str, target: &str, engine: impl ToString, pipeline: impl ToString) -> Row {
    [work.to_owned(), target.to_owned(), engine.to_string(), pipeline.to_string()]
}

fn engine(text: &str, engine: EngineConfig) -> Result<Design> {
    compile_with(text, &Config::default().engine(engine))
}

pub(crate) fn run(filter: &Filter) -> Result<()> {
    let (source, text) = match env::var("RHOMON_BENCH_SPEC") {
        Ok(path) => {
            let text = fs::read_to_string(&path).map_err(|cause| format!("{path}: {cause}"))?;
            (format!("`{path}`"), text)
        }
        Err(_) => ("a hundred generated requirements on 32 signals".to_owned(), vehicle::text()),
    };
    let mut rows = Vec::new();
    for case in filter.select(["area", "rate", "queues", "edit"]) {
        rows.extend(match case {
            "area" => area(&text)?,
            "rate" => rate(&text)?,
            "queues" => queues()?,
            _ => edit(&text)?,
        });
    }
    print_table(
        "The engine",
        &format!(
            "The specification is {source}, on the default engine. Clock rates are the median of \
             {SEEDS} seeds on an iCE40 UP5K. Sample rates are at 12 MHz, from clocks counted in \
             Verilator, with a beat for every input. Times are the wall time of `rhomon sim` on \
             one sample, as the median and range of {RUNS} edits."
        ),
        ["Work", "Target", "Engine", "Pipeline"],
        rows,
    );
    Ok(())
}

fn area(text: &str) -> Result<Vec<Row>> {
    let reports = in_parallel(&["engine", "standalone"], |&top| {
        let config = EngineConfig::default().standalone(top == "standalone");
        measure(&engine(text, config)?, Device::Ice40Up5k, SEEDS)
    })?;
    let [alone, standalone] = &reports[..] else { unreachable!("there are two cases") };
    let pipeline = compile(text, &Options::default())?;
    let cells: u64 = pipeline.rows.iter().map(|row| row.logic).sum();
    let single_port_rams = alone.engine.map_or(0, |engine| engine.single_port_rams);
    let memory = format!("{} blocks, {single_port_rams} SPRAMs", alone.used.ram_blocks);
    let (logic, blocks) = (standalone.used.logic, standalone.used.ram_blocks);
    let whole = format!("{logic} cells, {blocks} blocks, {} MHz", mhz(standalone));
    Ok(vec![
        row("Logic cells", "≤ 3000", alone.used.logic, format!("{cells}, by `check`'s estimate")),
        row("MHz", "≥ 24", mhz(alone), "–"),
        row("RAM", "–", memory, format!("{} bits", pipeline.manifest.ram_bits)),
        row("With `--standalone`", "–", whole, "–"),
    ])
}

fn rate(text: &str) -> Result<Vec<Row>> {
    let design = engine(text, EngineConfig::default())?;
    let is_lossless = design.manifest.engine.as_ref().is_some_and(|engine| engine.lossless);
    let [ramps, random] = vehicle::clocks(text, &design)?;
    let slowest = |clocks: &[u64]| clocks.iter().copied().max().unwrap_or(0) as f64;
    let mean = random.iter().sum::<u64>() as f64 / random.len() as f64;
    let pipeline = CLOCK_HZ / compile(text, &Options::default())?.manifest.step_clocks as f64;
    let rate = |work: &str, target, clocks: f64| {
        let figure = format!("{:.0} ({clocks:.0} clocks)", (CLOCK_HZ / clocks).floor());
        row(&format!("Samples a second, {work}"), target, figure, pipeline)
    };
    Ok(vec![
        row("Lossless", "yes", if is_lossless { "yes" } else { "no" }, "yes"),
        rate("by the compiler's bound", "≥ 100", design.manifest.step_clocks as f64),
        rate("at the slowest jump after a ramp", "≥ 100", slowest(&ramps)),
        rate("on random data", "≥ 400", mean),
    ])
}

fn queues() -> Result<Vec<Row>> {
    let program = engine(DEADLINE, EngineConfig::default().capacity(100))?.program;
    let bits: u64 = program.iter().flat_map(|it| it.shares()).map(|it| it.queue_bits).sum();
    let pipeline = compile(DEADLINE, &Options::default())?.manifest.ram_bits;
    let work = "Bits for a deadline of 10 ms at 10 ns, with `--capacity 100`";
    Ok(vec![row(work, "≤ 16000", bits, pipeline)])
}

fn edit(text: &str) -> Result<Vec<Row>> {
    let folder = Scratch::new()?;
    let time = |name: &str, text: &str, pipeline_runs_once: bool| -> Result<Row> {
        let inputs = compile(text, &Options::default())?.manifest.inputs;
        let names: Vec<_> = inputs.iter().map(|input| input.name.as_str()).collect();
        let csv = format!("{}\n{}\n", names.join(","), vec!["0"; names.len()].join(","));
        let trace = folder.write("trace.csv", csv)?;
        let signal = names.first().ok_or("the specification has no signal")?;
        let edited = |flags: &[&str], run: u32| {
            let text = format!("{text}\nmonitor edited = once[0,{} samples] {signal}", 2 + run);
            simulate(&folder, &text, &trace, flags)
        };
        // The first run fills the cache with the engine, and with Verilator's own objects.
        edited(&["--engine"], RUNS)?;
        let engine = spread(|run| edited(&["--engine"], run))?;
        let pipeline = match pipeline_runs_once {
            true => format!("{:.2} (one edit)", edited(&[], 0)?),
            false => spread(|run| edited(&[], run))?,
        };
        Ok(row(&format!("Seconds from an edit to a result, {name}"), "≤ 0.3", engine, pipeline))
    };
    let small = "input int x in [0, 4095]; monitor low = historically[0,100] x < 3000";
    Ok(vec![time("for two monitors", small, false)?, time("for the specification", text, true)?])
}
