//! What a caller of the released `rhomon-sim` may spell out.

use rhomon_sim::*;

enums! {
    Error {
        Input(rhomon_compiler::Diagnostic), Tool { message: String, help: String },
        Hardware(String), ClosedOutput,
    }
    compare::Standing { Agrees, Excused, Mismatch }
    harness::Effort { FastRun, FastBuild }
    harness::Stimulus { Sample { codes: &'static [i128], last: bool }, Idle(u32), Reset }
    model::Arithmetic { Real, Fixed(&'static rhomon_compiler::fixed::Plan) }
    run::Item {
        Arrived(&'static trace::Block), Samples(&'static trace::Block),
        Step(&'static model::Forecast), Pause,
    }
    run::News { Notice(rhomon_compiler::Diagnostic), Progress(u64, trace::Progress) }
    run::Verdict { Satisfied, Undecided, Violated }
    tool::Ending { Success, Failure(std::process::ExitStatus), TimedOut(std::time::Duration) }
    trace::DecimalMark { Point, Comma }
}

structs! {
    harness::Outputs { valid: bool, reading: harness::Reading }
    harness::Reading { rob: _, ok: bool, partial: bool }
    harness::Settings { simulator: harness::Simulator, effort: harness::Effort, waves: bool }
    harness::Target {
        manifest: rhomon_compiler::manifest::Manifest, inputs: Vec<rhomon_compiler::manifest::Port>,
        sources: Vec<String>,
    }
    model::Forecast { ahead: usize, values: Vec<Vec<f64>>, codes: Vec<Vec<i128>> }
    model::Witness { predicate: rhomon_compiler::spec::FormulaId, sample: u64 }
    run::Moment { sample: u64, time: Option<trace::Time> }
    run::junit::Case { name: String, verdict: run::Verdict, message: String, text: String }
    serial::Connection { port: std::path::PathBuf, baud: u32, timeout: std::time::Duration }
    serial::Fingerprint { 0: [u8; 8] }
    tool::Tool {
        name: &'static str, programs: &'static [&'static str], variable: &'static str,
        version_flag: Option<&'static str>, needed_for: &'static str, install: &'static str,
    }
    trace::Block {
        first: u64, times: Vec<trace::Time>, values: Vec<Vec<f64>>, codes: Vec<Vec<i128>>,
    }
    trace::TraceOptions {
        map: Vec<(String, String)>, time_unit: Option<trace::TimeUnit>, clock: Option<String>,
        decimal: Option<trace::DecimalMark>, skip_unset: bool,
    }
}

const _: [harness::Simulator; 2] = harness::Simulator::ALL;
const _: [model::Predictor; 3] = model::Predictor::ALL;
const _: [trace::DecimalMark; 2] = trace::DecimalMark::ALL;
const _: [trace::TimeUnit; 8] = trace::TimeUnit::ALL;
