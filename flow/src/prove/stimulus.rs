//! The design inside the miter, with its inputs driven as freely as the ports' rules allow.
//!
//! In `predict` mode a step's predictions are chosen with its real sample, and then sent one beat at
//! a time. So the definition has the whole step at once, and every step can still be sent.

use std::collections::HashMap;

use rhomon_compiler::manifest::Manifest;
use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Design, Mode};
use rhomon_hdl::netlist::{Expr, Instance, Module, Update};
use rhomon_hdl::ports::{CLOCK, DRAIN_READY, IN_KEEP, IN_LAST, IN_READY, IN_VALID};
use rhomon_sim::harness::Target;

use super::Freedom;
use super::miter::{OFFER, RESTART, SEEN, STARTED};

/// Starts the name of the output with a signal's predictions, the nearest in the lowest bits.
pub(super) const PREDICTED: &str = "predicted_";
/// The output with a bit for each prediction that the step sends.
pub(super) const SENT: &str = "predictions_sent";

/// One lane of a beat.
#[derive(Clone)]
pub(super) struct Sample {
    /// The lane holds a sample.
    pub(super) exists: Expr,
    /// The code of each signal and parameter, in the order declared.
    pub(super) codes: Vec<Expr>,
}

/// The design's ports, and what goes on there.
pub(super) struct Stimulus<'a> {
    pub(super) manifest: &'a Manifest,
    pub(super) ports: HashMap<&'a str, Expr>,
    /// Low in the first clock alone, which is a reset.
    pub(super) started: Expr,
    /// High in reset, whatever the port's polarity.
    pub(super) reset: Expr,
    /// The next edge takes a beat.
    pub(super) taken: Expr,
    /// A step's real sample has been taken, and its last beat has not.
    pub(super) in_step: Expr,
    /// The real samples of the beat that is offered.
    pub(super) beat: Vec<Sample>,
    /// In `predict` mode, the samples that fill the horizon after it.
    pub(super) predictions: Vec<Sample>,
}

/// The values of the ports that make up a beat.
type Beat<'a> = HashMap<&'a str, Expr>;

impl<'a> Stimulus<'a> {
    pub(super) fn new(
        module: &mut Module,
        spec: &Spec,
        design: &'a Design,
        freedom: Freedom,
    ) -> Self {
        let manifest = &design.manifest;
        let ports = instantiate(module, design);
        let [high, low] = [true, false].map(Expr::constant);
        let started = module.output(STARTED, 1);
        module.clock(&started, Update::always(&high));
        let taken = module.wire("taken", &ports[IN_VALID].and(&ports[IN_READY]));
        let ended = match manifest.mode {
            Mode::Exact => {
                module.register("ended", Update::when(&taken.and(&ports[IN_LAST]), &high))
            }
            Mode::Predict | Mode::Now => low.clone(),
        };

        let allowed = |from: Freedom, free: Expr, plain: &Expr| {
            if freedom >= from { free } else { plain.clone() }
        };
        let restart = allowed(Freedom::Restarts, module.input(RESTART, 1), &low);
        let reset = module.wire("reset", &restart.or(&started.not()));
        let level = if manifest.reset.active_low { reset.not() } else { reset.clone() };
        module.assign(&ports[manifest.reset.port.as_str()], &level);
        let in_trace = allowed(Freedom::Restarts, high.clone(), &started.and(&ended.not()));
        let valid = allowed(Freedom::Gaps, module.input(OFFER, 1), &high).and(&in_trace);
        module.assign(&ports[IN_VALID], &valid);
        if let Some(port) = ports.get(DRAIN_READY) {
            let may_drain = allowed(Freedom::Gaps, module.input("free_drain_ready", 1), &high);
            module.assign(port, &may_drain);
        }
        let inputs = Target::new(spec, design).inputs;
        let names: Vec<&str> = inputs.iter().map(|input| input.port.as_str()).collect();
        for ((input, format), name) in spec.inputs.iter().zip(&design.plan.inputs).zip(&names) {
            if let Some(default) = &input.default {
                let default = Expr::literal(format.width, format.quantise(default).code);
                let free = module.input(&format!("free_{name}"), format.width);
                module.assign(&ports[name], &allowed(Freedom::Parameters, free, &default));
            }
        }

        let in_step = match manifest.mode {
            Mode::Predict => {
                let goes_on = ports[IN_LAST].not();
                module.register("in_step", Update::when(&reset, &low).or_when(&taken, &goes_on))
            }
            Mode::Exact | Mode::Now => low,
        };
        let (beat, predictions) = Default::default();
        let mut this = Self { manifest, ports, started, reset, taken, in_step, beat, predictions };
        this.send_samples(module, &names, freedom);
        this
    }

    /// Drives the signals, `in_last` and `in_keep`, given the ports of all inputs.
    fn send_samples(&mut self, module: &mut Module, inputs: &[&str], freedom: Freedom) {
        let Manifest { mode, lanes, .. } = *self.manifest;
        let predicted = if mode == Mode::Predict { self.manifest.horizon() as u32 } else { 0 };
        let mut beats = Vec::new();
        for index in 0..=predicted / lanes {
            // A trace holds no predictions beyond the horizon.
            let is_final = mode == Mode::Predict && index == predicted / lanes;
            let most = (is_final && freedom < Freedom::Gaps).then_some(predicted % lanes + 1);
            beats.push(self.choose_beat(module, index, most));
        }
        self.send(module, &beats);

        let mut samples = Vec::new();
        let mut goes_on =
            if mode == Mode::Exact { self.taken.clone() } else { Expr::constant(true) };
        for beat in &beats {
            let last = beat.get(IN_LAST).cloned().unwrap_or(Expr::constant(false));
            for lane in 0..lanes {
                let is_kept = match beat.get(IN_KEEP) {
                    Some(keep) if lane > 0 => last.not().or(&keep.bit(lane)),
                    _ => Expr::constant(true),
                };
                let code = |name: &&str| match beat.get(name) {
                    Some(codes) => codes.slice(lane * codes.width() / lanes, codes.width() / lanes),
                    None => self.ports[name].clone(),
                };
                let codes = inputs.iter().map(code).collect();
                samples.push(Sample { exists: goes_on.and(&is_kept), codes });
            }
            goes_on = goes_on.and(&last.not());
        }
        self.beat = samples.drain(..self.manifest.result_lanes() as usize).collect();
        if predicted > 0 {
            self.fill_horizon(module, inputs, &samples[..predicted as usize]);
        }
    }

    /// Any beat. With `most`, it ends a step and has no more samples than that.
    fn choose_beat(&self, module: &mut Module, index: u32, most: Option<u32>) -> Beat<'a> {
        let signals = self.manifest.inputs.iter().map(|input| input.port.as_str());
        let names = signals.chain([IN_LAST, IN_KEEP]).filter(|name| self.ports.contains_key(name));
        let free = |name| module.input(&format!("free{index}_{name}"), self.ports[name].width());
        let mut beat: Beat = names.clone().zip(names.map(free)).collect();
        if most.is_some() {
            beat.insert(IN_LAST, Expr::constant(true));
        }
        if let Some(free) = beat.get(IN_KEEP) {
            let kept = (0..free.width()).rev().map(|lane| match lane {
                0 => Expr::constant(true),
                _ if most.is_some_and(|most| lane >= most) => Expr::constant(false),
                _ => free.slice(1, lane).all(),
            });
            let is_offered = if index == 0 { &self.ports[IN_VALID] } else { &Expr::constant(true) };
            let keep = is_offered.and(&beat[IN_LAST]).select(&Expr::concat(kept), free);
            beat.insert(IN_KEEP, module.wire("keep", &keep));
        }
        beat
    }

    /// Puts the first beat on the ports. If it starts a step, the others are sent next.
    fn send(&self, module: &mut Module, beats: &[Beat]) {
        let mut names: Vec<&str> = beats[0].keys().copied().collect();
        names.sort_unstable();
        let word = |beat: &Beat| Expr::concat(names.iter().map(|name| beat[name].clone()));
        if names.is_empty() {
            return;
        }
        let (offered, starts) = (word(&beats[0]), self.taken.and(&self.in_step.not()));
        // The top bit says whether a place holds a beat.
        let mut next = Expr::literal(offered.width() + 1, 0);
        for beat in beats[1..].iter().rev() {
            let chosen = Expr::concat([Expr::constant(true), word(beat)]);
            next = module
                .register("unsent", Update::when(&starts, &chosen).or_when(&self.taken, &next));
        }
        let is_next = self.in_step.and(&self.ports[IN_VALID]).and(&next.sign());
        let sent = module.wire("sent", &is_next.select(&next.slice(0, offered.width()), &offered));
        let mut low = sent.width();
        for port in names.iter().map(|name| &self.ports[name]) {
            low -= port.width();
            module.assign(port, &sent.slice(low, port.width()));
        }
    }

    /// Repeats the last sample that the step sends, and shows the predictions for a counterexample.
    fn fill_horizon(&mut self, module: &mut Module, inputs: &[&str], chosen: &[Sample]) {
        for Sample { exists, codes } in chosen {
            let before = self.predictions.last().unwrap_or(&self.beat[0]).codes.iter();
            let fill = |(code, before)| module.wire("filled", &exists.select(code, before));
            let codes = codes.iter().zip(before).map(fill).collect();
            self.predictions.push(Sample { exists: exists.clone(), codes });
        }
        let mut show = |name: &str, part: &dyn Fn(&Sample) -> Expr| {
            let value = Expr::concat(self.predictions.iter().rev().map(part));
            let output = module.output(name, value.width());
            module.assign(&output, &value);
        };
        show(SENT, &|sample| sample.exists.clone());
        for (index, name) in inputs.iter().enumerate() {
            show(&format!("{PREDICTED}{name}"), &|sample| sample.codes[index].clone());
        }
    }
}

/// Adds the design, and gives the net on each of its ports.
fn instantiate<'a>(module: &mut Module, design: &'a Design) -> HashMap<&'a str, Expr> {
    let mut ports = HashMap::new();
    let mut instance =
        Instance::of_module(&design.manifest.module).input(CLOCK, &module.clock_input());
    for port in design.ports.iter().filter(|port| port.name != CLOCK) {
        let seen = module.output(&format!("{SEEN}{}", port.name), port.width);
        let connect = if port.is_output { Instance::output } else { Instance::input };
        instance = connect(instance, &port.name, &seen);
        ports.insert(port.name.as_str(), seen);
    }
    module.instance("monitor", instance);
    ports
}
