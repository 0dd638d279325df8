//! A monitor's result ports.

use num_bigint::BigInt;
use rhomon_hdl::netlist::{Expr, Update};

use super::ports::ResultPorts;
use super::row::Datapath;
use crate::Mode;
use crate::rows::Feed;
use crate::schedule::Time;

impl Datapath<'_> {
    pub(super) fn add_result(&mut self, monitor: usize, ports: &ResultPorts) {
        let blueprint = self.blueprint;
        let (operand, read) =
            (blueprint.rows.results[monitor], blueprint.schedule.results[monitor]);
        let entry = self.report.add_result(monitor);
        self.module.section(&entry.comment());
        let (name, lanes) = (entry.name.clone(), entry.lanes);

        let (due, partial) = match blueprint.options.mode {
            Mode::Exact => {
                let horizon = blueprint.spec[blueprint.spec.monitors[monitor].formula].horizon;
                self.within_trace(&name, read.time, horizon)
            }
            _ => {
                let present = self.present(blueprint.rows.rows[operand.row].work.feed, read.time);
                (present.repeat(lanes), None)
            }
        };
        let source = self.source(operand, read);
        self.module.each_lane(&name, lanes, |module, lane| {
            let mut code =
                if lanes == 1 { source.present_word(read.time.lag) } else { source.word(lane) };
            if code.name().is_none() {
                code = module.wire(&name, &code);
            }
            let due = lane.of(&due);
            module.clock(&lane.of(&ports.valid), Update::always(&due).reset_to(0));
            let mut hold = |port: &Expr, value: &Expr, at_reset: BigInt| {
                module.clock(&lane.of(port), Update::when(&due, value).reset_to(at_reset));
            };
            if let Some(robustness) = &ports.robustness {
                let twos_complement = code.add(&code.sign().resize(code.width(), false));
                hold(robustness, &twos_complement, (BigInt::from(1) << (code.width() - 1)) - 1);
            }
            hold(&ports.ok, &code.sign().not(), 1.into());
            if let Some(partial) = &partial {
                hold(&ports.partial, &lane.of(partial), 0.into());
            }
        });
        if partial.is_none() {
            self.module.assign(&ports.partial, &Expr::literal(lanes, 0));
        }
    }

    /// In which lanes a row at this time has a sample of the trace, and whether padding is within
    /// that sample's horizon.
    fn within_trace(&mut self, name: &str, time: Time, horizon: u64) -> (Expr, Option<Expr>) {
        let Self { module, timeline, blueprint, .. } = self;
        let lanes = blueprint.lanes;
        let mut due = match lanes {
            1 => timeline.valid(module, Feed::Stream, 0),
            _ => Expr::literal(lanes, -1),
        };
        let mut partial = None;
        if time.lag > 0 {
            due = due.and(&timeline.before_start(module, Feed::Stream, time.lag).not());
            let padding = timeline.past_end(module, time.lag - horizon);
            partial = Some(timeline.flag(module, "padding", &padding, time.stage));
        }
        if time.lag < blueprint.spec.horizon() || lanes > 1 {
            due = due.and(&timeline.past_end(module, time.lag).not());
        }
        let name = format!("{name}_due");
        if lanes == 1 {
            return (timeline.strobe(module, &name, &due, time.stage), partial);
        }
        // Each lane gets a register of its own, which can be placed beside that lane's ports.
        let earlier = time.stage.saturating_sub(1);
        let in_trace = timeline.flag(module, "in_trace", &due, earlier);
        let due = timeline.valid(module, Feed::Stream, earlier).repeat(lanes).and(&in_trace);
        match time.stage {
            0 => (module.wire(&name, &due), partial),
            _ => (module.register(&name, Update::always(&due).reset_to(0)), partial),
        }
    }
}
