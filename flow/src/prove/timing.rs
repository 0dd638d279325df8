//! When a design must take samples, and when its results are due.

use rhomon_compiler::Mode;
use rhomon_compiler::manifest::Monitor;
use rhomon_hdl::netlist::{Expr, Module, Update};
use rhomon_hdl::ports::{DRAIN_READY, IN_LAST};

use super::stimulus::Stimulus;

/// What the ports' rules say of the present clock.
pub(super) struct Timing {
    /// A beat of real samples arrives, or counts as arriving after the end of the trace.
    pub(super) step: Expr,
    /// The trace is over, by a reset or with this step.
    pub(super) over: Expr,
    /// `in_ready` must be low, even out of reset.
    pub(super) must_wait: Expr,
    /// `in_ready` may be low, even out of reset.
    pub(super) may_wait: Expr,
    /// For each monitor whose result comes later than its latency after the step, the clock from
    /// which that latency counts.
    pub(super) releases: Vec<Option<Expr>>,
}

impl Timing {
    pub(super) fn new(module: &mut Module, stimulus: &Stimulus) -> Self {
        match stimulus.manifest.mode {
            Mode::Exact => Self::of_traces(module, stimulus),
            Mode::Predict | Mode::Now => Self::of_steps(module, stimulus),
        }
    }

    /// `in_ready` is low while the missing samples arrive. It may stay low for the latency after
    /// that, and at no other time.
    fn of_traces(module: &mut Module, stimulus: &Stimulus) -> Self {
        let Stimulus { manifest, ports, reset, taken, .. } = stimulus;
        let horizon = manifest.horizon().div_ceil(manifest.lanes.into());
        let (latency, last) = (manifest.latency(), &ports[IN_LAST]);
        let width = (horizon + latency + 1).ilog2() + 1;
        let number = |value: u64| Expr::literal(width, value);
        let may_drain = ports.get(DRAIN_READY).cloned().unwrap_or(Expr::constant(true));

        let left = module.declare("drain_left", width);
        let draining = module.wire("draining", &number(latency).less_than(&left, false));
        let missing = draining.and(&may_drain);
        let counts = left.any().and(&draining.not()).or(&missing);
        let update = Update::when(reset, &number(0))
            .or_when(taken, &last.select(&number(horizon + latency), &number(0)))
            .or_when(&counts, &left.sub(&number(1)));
        module.clock(&left, update);

        let ends = if horizon == 0 { taken.and(last) } else { missing.and(&left.is(latency + 1)) };
        Self {
            step: module.wire("step", &taken.or(&missing)),
            over: module.wire("over", &reset.or(&ends)),
            must_wait: draining,
            may_wait: left.any(),
            releases: vec![None; manifest.monitors.len()],
        }
    }

    /// A result comes `result_clocks` after its real sample. `in_ready` is high within a step, and
    /// again `step_clocks` after its start or after a reset. Neither count includes the gaps
    /// between predictions, or the beats beyond the horizon.
    fn of_steps(module: &mut Module, stimulus: &Stimulus) -> Self {
        let Stimulus { manifest, reset, taken, in_step, .. } = stimulus;
        let wait = |monitor: &Monitor| monitor.result_clocks.map_or(0, |all| all - monitor.latency);
        let longest_wait = manifest.monitors.iter().map(wait).max().unwrap_or(0);
        let beats = longest_wait.max(manifest.horizon() / u64::from(manifest.lanes));
        let period = manifest.step_clocks.max(longest_wait + 1);
        let number = |value: u64| Expr::literal(period.max(beats).ilog2() + 1, value);
        let step = module.wire("step", &taken.and(&in_step.not()));

        let clocks = module.declare("step_clocks", number(0).width());
        let is_within = |limit: u64| number(limit).less_than(&clocks, false).not();
        let counts = module.wire("counts", &in_step.not().or(&taken.and(&is_within(beats))));
        let update = Update::when(&reset.or(&step), &number(1))
            .or_when(&counts.and(&is_within(period - 1)), &clocks.add(&number(1)));
        module.clock(&clocks, update);
        let [high, low] = [true, false].map(Expr::constant);
        let has_step = module.register("has_step", Update::when(reset, &low).or_when(&step, &high));

        let release = |wait| (wait > 0).then(|| has_step.and(&counts).and(&clocks.is(wait)));
        Self {
            over: reset.clone(),
            must_wait: has_step.and(&in_step.not()).and(&is_within(longest_wait)),
            may_wait: in_step.not().and(&is_within(manifest.step_clocks - 1)),
            releases: manifest.monitors.iter().map(wait).map(release).collect(),
            step,
        }
    }
}
