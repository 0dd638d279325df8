//! Taking samples: the handshake and the input registers, whose outputs are stage 0.

use std::collections::{BTreeMap, BTreeSet};

use rhomon_hdl::cells::Recall;
use rhomon_hdl::netlist::{Expr, Module, Update};

use super::Blueprint;
use super::ports::Ports;
use super::timeline::{Lazy, Timeline, Track};
use crate::Mode;
use crate::rows::Op;
use crate::schedule::Replay;
use crate::spec::InputId;

/// Each input that some row reads, at stage 0.
pub(super) type Inputs = BTreeMap<InputId, Expr>;

/// Registers from the ports to stage 0.
pub(super) fn latency(replay: Option<&Replay>) -> u32 {
    1 + u32::from(replay.is_some_and(|replay| replay.sequencer.history > 0))
}

pub(super) fn build(
    module: &mut Module,
    blueprint: Blueprint,
    ports: &Ports,
) -> (Inputs, Timeline) {
    let intake = Intake { module, blueprint, ports };
    match (blueprint.options.mode, blueprint.replay) {
        (Mode::Exact, _) => intake.traces(),
        (_, None) => intake.real_samples(),
        (_, Some(replay)) => intake.steps(replay),
    }
}

struct Intake<'a> {
    module: &'a mut Module,
    blueprint: Blueprint<'a>,
    ports: &'a Ports,
}

impl Intake<'_> {
    fn traces(mut self) -> (Inputs, Timeline) {
        let Ports { resetting, in_valid, in_ready, in_last, drain_ready, .. } = self.ports;
        let horizon = self.blueprint.spec.horizon();
        self.module.section(&format!(
            "Intake. After in_last come {horizon} samples of padding, which bring out the remaining\n\
             results, and then one clock of clear."
        ));
        let draining = self.module.declare("draining", 1);
        let take = self.module.wire("take", &in_valid.and(&draining.not()));
        let (valid, drained) = if horizon == 0 {
            (take.clone(), draining.clone())
        } else {
            let width = horizon.next_power_of_two().ilog2() + 1;
            let left = self.module.declare("padding_left", width);
            let pad = self.module.wire("pad", &draining.and(&left.sign().not()).and(drain_ready));
            let count_down = Update::when(&draining.not(), &Expr::literal(width, horizon - 1))
                .or_when(&pad, &left.sub(&Expr::literal(width, 1)));
            self.module.clock(&left, count_down);
            (take.or(&pad), self.module.wire("drained", &draining.and(&left.sign())))
        };
        let drains = if horizon == 0 {
            take.and(in_last)
        } else {
            take.and(in_last).or(&draining.and(&drained.not()))
        };
        self.module.clock(&draining, Update::always(&drains).reset_to(0));
        let valid = self.module.register("valid", Update::always(&valid).reset_to(0));
        self.module.assign(in_ready, &resetting.not().and(&draining.not()));
        let inputs = self.registers(&take, &take);

        let clear = Lazy::new("clear", Update::always(&drained).reset_to(1));
        let mut timeline =
            Timeline::new(self.module, self.blueprint, Track::new("sample", valid, clear));
        timeline.end_with(Lazy::new("padding", Update::always(&draining)));
        (inputs, timeline)
    }

    /// No row sees a prediction, so predictions are taken and dropped.
    fn real_samples(mut self) -> (Inputs, Timeline) {
        let Ports { resetting, in_valid, in_ready, in_last, .. } = self.ports;
        self.module.section("Intake. Only real samples matter to these monitors.");
        let take = if self.blueprint.options.mode == Mode::Predict {
            let awaiting =
                self.module.register("awaiting_real", Update::when(in_valid, in_last).reset_to(1));
            self.module.wire("take", &in_valid.and(&awaiting))
        } else {
            in_valid.clone()
        };
        let valid = self.module.register("valid", Update::always(&take).reset_to(0));
        self.module.assign(in_ready, &resetting.not());
        let inputs = self.registers(&take, &take);
        (
            inputs,
            Timeline::new(
                self.module,
                self.blueprint,
                Track::new("sample", valid, Lazy::after_reset()),
            ),
        )
    }

    fn steps(mut self, replay: &Replay) -> (Inputs, Timeline) {
        let Ports { resetting, in_valid, in_ready, in_last, .. } = self.ports;
        let sequencer = replay.sequencer;
        self.module.section(&format!(
            "Intake. Each step is played as a short trace: {} samples of history, the real sample and\n\
             {} more.",
            sequencer.history, sequencer.horizon
        ));
        let reset = Lazy::after_reset().net(self.module);
        let step = sequencer.build(self.module, &reset, in_valid, in_last);
        // The sequencer learns of a reset one clock late.
        let live = |bit: &Expr| bit.and(&reset.not());
        self.module.assign(in_ready, &live(&resetting.not().and(&step.ready)));
        let mut inputs = self.registers(&in_valid.and(&step.ready), &in_valid.and(&step.awaiting));
        let (mut valid, mut real, mut rest) =
            (live(&step.valid), live(&step.is_real), step.rest.clone());
        let mut clear = Lazy::Built(rest.clone());

        if sequencer.history > 0 {
            self.module.section("History. Samples from before the reset are played under clear.");
            let kept: Vec<Expr> =
                replay.recalled.iter().map(|input| inputs[input].clone()).collect();
            let word = if kept.is_empty() { Expr::constant(false) } else { Expr::concat(kept) };
            let recall = Recall { width: word.width(), length: sequencer.history };
            let (history, missing) = recall.build(self.module, &reset, &step, &word);
            let recalled = (!replay.recalled.is_empty())
                .then(|| self.module.delayed("recalled", &step.recalling));
            let mut top = history.width();
            for (input, net) in &mut inputs {
                let mut played = net.clone();
                if let Some(recalled) =
                    recalled.as_ref().filter(|_| replay.recalled.contains(input))
                {
                    top -= net.width();
                    played = recalled.select(&history.slice(top, net.width()), net);
                }
                *net = self
                    .module
                    .delayed(&format!("{}_played", self.blueprint.names.inputs[input.0]), &played);
            }
            clear = Lazy::new("clear", Update::always(&rest.or(&missing)));
            rest = self.module.delayed("rest", &rest);
            valid = self.module.register("valid", Update::always(&valid).reset_to(0));
            real = self.module.register("real_valid", Update::always(&real).reset_to(0));
        } else {
            valid = self.module.wire("valid", &valid);
            real = self.module.wire("real_valid", &real);
        }
        let mut timeline = Timeline::new(
            self.module,
            self.blueprint,
            Track::new("real", real, Lazy::Built(reset.clone())),
        );
        timeline.replay_with(
            reset,
            Track::new("sample", valid.clone(), clear),
            Track::new("step", valid, Lazy::Built(rest)),
        );
        (inputs, timeline)
    }

    /// The registers hold their sample, so that padding is never unknown in a simulator.
    fn registers(&mut self, take_signals: &Expr, take_params: &Expr) -> Inputs {
        let Blueprint { spec, names, rows, .. } = self.blueprint;
        let read = rows.rows.iter().filter_map(|row| match row.work.op {
            Op::Input(input) => Some(input),
            _ => None,
        });
        let register = |input: InputId| {
            let take = if spec[input].is_param() { take_params } else { take_signals };
            let update = Update::when(take, &self.ports.inputs[input.0]);
            (input, self.module.register(&format!("{}_q", names.inputs[input.0]), update))
        };
        read.collect::<BTreeSet<_>>().into_iter().map(register).collect()
    }
}
