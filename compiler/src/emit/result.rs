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
        let name = entry.name.clone();

        let (due, partial) = match blueprint.options.mode {
            Mode::Exact => self.within_trace(&name, read.time),
            _ => (self.present(blueprint.rows.rows[operand.row].work.feed, read.time), None),
        };
        let mut code = self.read(operand, read);
        let module = &mut self.module;
        if code.name().is_none() {
            code = module.wire(&name, &code);
        }
        module.clock(&ports.valid, Update::always(&due).reset_to(0));
        if let Some(robustness) = &ports.robustness {
            let twos_complement = code.add(&code.sign().resize(code.width(), false));
            let infinity = (BigInt::from(1) << (code.width() - 1)) - 1;
            module.clock(robustness, Update::when(&due, &twos_complement).reset_to(infinity));
        }
        module.clock(&ports.ok, Update::when(&due, &code.sign().not()).reset_to(1));
        match partial {
            Some(partial) => module.clock(&ports.partial, Update::when(&due, &partial).reset_to(0)),
            None => module.assign(&ports.partial, &Expr::constant(false)),
        }
    }

    /// When a row at this time has a sample of the trace, and whether padding went into it.
    fn within_trace(&mut self, name: &str, time: Time) -> (Expr, Option<Expr>) {
        let Self { module, timeline, .. } = self;
        let mut due = timeline.valid(module, Feed::Stream, 0);
        let mut partial = None;
        if time.lag > 0 {
            due = due.and(&timeline.before_start(module, Feed::Stream, time.lag).not());
            let padding = timeline.past_end(module, 0);
            partial = Some(timeline.flag(module, "padding", &padding, time.stage));
        }
        if time.lag < self.blueprint.spec.horizon() {
            due = due.and(&timeline.past_end(module, time.lag).not());
        }
        (timeline.strobe(module, &format!("{name}_due"), &due, time.stage), partial)
    }
}
