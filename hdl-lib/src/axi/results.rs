//! A monitor's results, as they come from the core.

use super::Monitor;
use super::queue::SLACK;
use super::samples::Gate;
use crate::netlist::{Expr, Module, Update};
use crate::ports::{Part, Role, Socket};

/// A monitor's latest result, a clock after the core gave it. With several lanes it is a beat
/// of results, and all but `fresh`, `last` and `due` have a word for each lane.
#[derive(Clone)]
pub(super) struct Latest {
    /// It is new in this clock.
    pub fresh: Expr,
    /// The lanes that are new in this clock.
    pub kept: Expr,
    /// The robustness that is about to be the latest.
    pub coming: Expr,
    pub robustness: Expr,
    pub ok: Expr,
    pub partial: Expr,
    /// It ends its trace.
    pub last: Expr,
    /// It is fresh, and a violation.
    pub violation: Expr,
    /// It is fresh, and would be a violation if it were not partial.
    pub undecided: Expr,
    /// Beats taken, less beats of results given.
    pub due: Expr,
}

impl Latest {
    pub(super) fn new(
        module: &mut Module,
        (index, monitor): (usize, &Monitor),
        gate: &Gate,
        socket: &mut Socket,
    ) -> Self {
        assert!(monitor.latency >= 2, "a sample must be counted before its result comes");
        module.section(&format!("Monitor {}: the latest result.", monitor.name));
        let name = |ending: &str| format!("{}_{ending}", monitor.prefix);
        let [valid, ok, partial, rob] =
            [Part::Valid, Part::Ok, Part::Partial, Part::Rob].map(|part| {
                let role = Role::Result(index, part);
                let wire =
                    socket.ports.get(role).map(|port| module.declare(&port.name, port.width))?;
                socket.connect(role, &wire);
                Some(wire)
            });
        let [kept, ok, partial] = &[valid, ok, partial].map(|wire| wire.expect("always there"));
        let (valid, lanes) = (&kept.bit(0), kept.width());
        let infinite = || {
            module.map_lanes(&name("infinite"), lanes, |_, lane, _| {
                Expr::concat([lane.of(ok).not(), Expr::constant(true)])
            })
        };
        let coming = rob.unwrap_or_else(infinite);

        let due = module.declare(&name("due"), (monitor.lag + monitor.latency + SLACK).ilog2() + 1);
        let change = Expr::concat([valid.repeat(due.width() - 1), Expr::constant(true)]);
        let is_last = gate.ending.and(&gate.taken.not()).and(&due.is(1));
        let is_last = module.wire(&name("is_last"), &is_last);
        let kept = match &gate.last_keep {
            Some(keep) => module
                .wire(&name("given"), &kept.and(&is_last.select(keep, &Expr::literal(lanes, -1)))),
            None => kept.clone(),
        };
        let counts = match (monitor.only_last_counts, lanes) {
            (false, _) => kept.clone(),
            (true, 1) => kept.and(&is_last),
            (true, _) => {
                let has_next = kept.slice(1, lanes - 1).resize(lanes, false);
                kept.and(&has_next.not()).and(&is_last.repeat(lanes))
            }
        };
        let fails = module.wire(&name("fails"), &counts.and(&ok.not()));
        module.clock(&due, Update::when(&gate.taken.xor(valid), &due.add(&change)).reset_to(0));

        let mut flag = |ending, update: Update| module.register(&name(ending), update.reset_to(0));
        let last = flag("last", Update::when(valid, &is_last));
        let fresh = flag("fresh", Update::always(valid));
        Self {
            last,
            kept: if lanes == 1 { fresh.clone() } else { flag("kept", Update::always(&kept)) },
            fresh,
            violation: flag("violation", Update::always(&fails.and(&partial.not()))),
            undecided: flag("doubt", Update::always(&fails.and(partial))),
            robustness: module.delayed(&name("latest"), &coming),
            ok: module.delayed(&name("latest_ok"), ok),
            partial: module.delayed(&name("latest_partial"), partial),
            coming,
            due,
        }
    }
}
