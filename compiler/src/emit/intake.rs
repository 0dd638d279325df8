//! Taking samples: the handshake and the input registers, whose outputs are stage 0.

use std::collections::BTreeMap;

use rhomon_hdl::cells::Fill;
use rhomon_hdl::netlist::{Expr, Module, Update};

use super::Blueprint;
use super::ports::Ports;
use super::timeline::Timeline;
use super::track::{Lazy, Track};
use crate::Mode;
use crate::rows::Op;
use crate::spec::InputId;

/// Each input that some row reads, at stage 0. It has lanes only if a row needs them all.
pub(super) type Inputs = BTreeMap<InputId, Expr>;

/// Registers from the ports to stage 0.
pub(super) fn latency(Blueprint { replay, lanes, .. }: Blueprint) -> u32 {
    let fill = if lanes > 1 { Fill::LATENCY } else { 0 };
    1 + replay.map_or(0, |replay| fill + u32::from(replay.sequencer.history > 0))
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

pub(super) struct Intake<'a> {
    pub(super) module: &'a mut Module,
    pub(super) blueprint: Blueprint<'a>,
    pub(super) ports: &'a Ports,
}

impl Intake<'_> {
    fn traces(mut self) -> (Inputs, Timeline) {
        let Ports { resetting, in_valid, in_ready, in_last, in_keep, drain_ready, .. } = self.ports;
        let lanes = self.blueprint.lanes;
        let horizon = self.blueprint.spec.horizon().div_ceil(lanes.into());
        let unit = if lanes == 1 { "samples" } else { "beats" };
        self.module.section(&format!(
            "Intake. After in_last come {horizon} {unit} of padding, which bring out the remaining\n\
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
        let keep = (lanes > 1).then(|| self.module.register("keep", Update::when(&take, in_keep)));
        let stream = Track::new("sample", valid, clear).with_lanes(lanes);
        let mut timeline = Timeline::new(self.module, self.blueprint, stream);
        match keep {
            Some(keep) => timeline.end_within_beat(self.module, &draining, keep),
            None => timeline.end_with(Lazy::new("padding", Update::always(&draining))),
        }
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
        let lanes = self.blueprint.options.mode.framing().result_lanes(self.blueprint.lanes);
        let stream = Track::new("sample", valid, Lazy::after_reset()).with_lanes(lanes);
        (inputs, Timeline::new(self.module, self.blueprint, stream))
    }

    /// The registers hold their sample, so that padding is never unknown in a simulator.
    pub(super) fn registers(&mut self, take_signals: &Expr, take_params: &Expr) -> Inputs {
        let Blueprint { spec, names, rows, .. } = self.blueprint;
        let mut read = BTreeMap::new();
        for work in rows.rows.iter().map(|row| &row.work) {
            if let Op::Input(input) = work.op {
                let bits = read.entry(input).or_insert(work.width);
                *bits = (work.width * work.lanes).max(*bits);
            }
        }
        let register = |(input, bits): (InputId, u32)| {
            let take = if spec[input].is_param() { take_params } else { take_signals };
            let port = &self.ports.inputs[input.0];
            let update = Update::when(take, &port.slice(0, bits.min(port.width())));
            (input, self.module.register(&format!("{}_q", names.inputs[input.0]), update))
        };
        read.into_iter().map(register).collect()
    }
}
