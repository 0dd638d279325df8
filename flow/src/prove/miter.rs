//! One circuit around the design and the definition, whose output rises if they ever differ.
//!
//! Its own registers start at 0. Beside `fault`, it shows each port of the design as `seen_PORT`
//! and each result that is due as `due_PORT`, so that a failing run can be read.

use rhomon_compiler::Design;
use rhomon_compiler::manifest::Monitor;
use rhomon_compiler::spec::Spec;
use rhomon_hdl::netlist::{Expr, Module, Update};
use rhomon_hdl::ports::{CLOCK, IN_READY, Part};

use super::Freedom;
use super::modes::{self, Expected};
use super::stimulus::Stimulus;
use super::table::Table;
use super::timing::Timing;
use super::value::largest;

/// The output with a bit for each check, which is high where that fails.
pub(super) const FAULT: &str = "fault";
/// The register that is low in the first clock alone.
pub(super) const STARTED: &str = "started";
/// The input that asks for a reset after the first.
pub(super) const RESTART: &str = "free_reset";
/// The input that offers a sample.
pub(super) const OFFER: &str = "free_in_valid";
pub(super) const SEEN: &str = "seen_";
pub(super) const DUE: &str = "due_";

/// The miter's module name.
pub(super) fn name(design: &Design) -> String {
    format!("{}_miter", design.manifest.module)
}

/// The miter's Verilog.
pub(super) fn verilog(spec: &Spec, design: &Design, freedom: Freedom) -> String {
    let mut module = Module::new(&name(design), CLOCK);
    let stimulus = Stimulus::new(&mut module, spec, design, freedom);
    let Timing { step, over, must_wait, may_wait, releases } = Timing::new(&mut module, &stimulus);
    let table = Table::new(&mut module, step.clone(), over);
    let results = modes::results(table, spec, design, &stimulus.beat, &stimulus.predictions);

    let ready = stimulus.ports[IN_READY].or(&may_wait.not());
    let ready = ready.and(&stimulus.reset.or(&must_wait).not());
    let mut miter = Miter { module, stimulus, step, wrong: Vec::new() };
    miter.compare(IN_READY, &ready);
    for ((monitor, lanes), release) in design.manifest.monitors.iter().zip(results).zip(releases) {
        let lanes = lanes.into_iter().enumerate().rev();
        let due = |(lane, expected)| miter.lane(monitor, lane as u32, expected, release.as_ref());
        let due: Vec<_> = lanes.map(due).collect();
        for (index, (part, _)) in due[0].iter().enumerate() {
            let port = Expr::concat(due.iter().map(|lane| lane[index].1.clone()));
            miter.compare(&part.port(&monitor.port_prefix), &port);
        }
    }
    let Miter { mut module, wrong, stimulus, .. } = miter;
    let fault = module.output(FAULT, wrong.len() as u32);
    module.assign(&fault, &Expr::concat(wrong.iter().map(|wrong| wrong.and(&stimulus.started))));
    module.verilog()
}

struct Miter<'a> {
    module: Module,
    stimulus: Stimulus<'a>,
    step: Expr,
    /// For each check so far, whether it fails.
    wrong: Vec<Expr>,
}

impl Miter<'_> {
    /// What a lane of a monitor's ports must show. Each result comes its latency after the step, or
    /// after its `release`, and stays.
    fn lane(
        &mut self,
        monitor: &Monitor,
        lane: u32,
        expected: Expected,
        release: Option<&Expr>,
    ) -> Vec<(Part, Expr)> {
        let mut valid = release.unwrap_or(&self.step).and(&expected.exists);
        for _ in 1..monitor.latency {
            valid = self.module.delayed("pending", &valid.and(&self.stimulus.reset.not()));
        }
        let (high, low) = (Expr::constant(true), Expr::constant(false));
        let mut due = vec![(Part::Valid, self.result(&high, &valid, &low))];
        let ports = self.stimulus.ports.clone();
        let mut hold = |mut value: Expr, at_reset: &Expr| {
            if value.as_literal().is_some() && value == *at_reset {
                return value;
            }
            if release.is_some() {
                value = self.module.register("waiting", Update::when(&self.step, &value));
            }
            for _ in 1..monitor.latency {
                value = self.module.delayed("pending", &value);
            }
            self.result(&valid, &value, at_reset)
        };
        due.push((Part::Partial, hold(expected.partial, &low)));
        let is_known = hold(expected.is_known, &high);
        let infinity = Expr::literal(monitor.width, largest(monitor.width));
        let rob = expected.rob.map(|rob| (Part::Rob, rob, infinity));
        for (part, value, at_reset) in [(Part::Ok, expected.ok, high)].into_iter().chain(rob) {
            let width = value.width();
            let seen = ports[part.port(&monitor.port_prefix).as_str()].slice(lane * width, width);
            due.push((part, is_known.select(&hold(value, &at_reset), &seen)));
        }
        due
    }

    /// A register that resets as the design's ports do.
    fn result(&mut self, load: &Expr, value: &Expr, at_reset: &Expr) -> Expr {
        let Stimulus { manifest, reset, .. } = &self.stimulus;
        let due =
            self.module.register("result", Update::when(reset, at_reset).or_when(load, value));
        if manifest.reset.asynchronous { reset.select(at_reset, &due) } else { due }
    }

    fn compare(&mut self, port: &str, due: &Expr) {
        let shown = self.module.output(&format!("{DUE}{port}"), due.width());
        self.module.assign(&shown, due);
        self.wrong.push(shown.equals(&self.stimulus.ports[port]).not());
    }
}
