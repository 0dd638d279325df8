//! The stream of samples, and the gate that holds it back.

use super::top::port;
use super::{Coding, Core, Framing, Stream};
use crate::netlist::{Expr, Module, Update};
use crate::ports::{Role, Socket};

/// The ports of an AXI4-Stream interface.
pub(super) struct StreamPorts {
    pub data: Expr,
    pub valid: Expr,
    pub ready: Expr,
    pub last: Expr,
    /// There only with several lanes.
    pub keep: Option<Expr>,
}

impl StreamPorts {
    /// A monitor's stream is an output, and the other an input.
    pub(super) fn new(module: &mut Module, stream: &Stream) -> Self {
        let is_output = stream.of.is_some();
        let contents = stream.of.as_ref().map_or("samples".into(), |of| format!("results of {of}"));
        let mut add = |name: &str, width, is_output, comment| {
            port(module, &format!("{}_{name}", stream.port_prefix), width, is_output, comment)
        };
        Self {
            data: add("tdata", 8 * stream.bytes, is_output, &contents),
            valid: add("tvalid", 1, is_output, ""),
            ready: add("tready", 1, !is_output, ""),
            last: add("tlast", 1, is_output, ""),
            keep: (stream.lanes > 1)
                .then(|| add("tkeep", stream.bytes, is_output, "only a last beat may be short")),
        }
    }
}

/// Lets samples into the core, and tells the monitors how many results to expect.
pub(super) struct Gate {
    /// A sample that will give a result was taken at the last edge.
    pub taken: Expr,
    /// The trace's last sample is in, and no other comes before all of its results are out.
    pub ending: Expr,
    /// Every queue had room, for the caller to drive.
    pub room: Expr,
    /// No result is due, for the caller to drive.
    pub finished: Expr,
    /// The lanes of the latest beat that held samples, if the core cannot be told of them.
    pub last_keep: Option<Expr>,
}

impl Gate {
    /// Connects the core's inputs. `ends_trace` is read with each sample that gives a result.
    pub(super) fn new(
        module: &mut Module,
        core: &Core,
        stream: &Stream,
        ports: &StreamPorts,
        ends_trace: &Expr,
        socket: &mut Socket,
    ) -> Self {
        module.section("Samples. A field that is too large for its signal saturates.");
        for (index, (signal, field)) in core.signals.iter().zip(&stream.fields).enumerate() {
            let beat = module.map_lanes(&signal.port, stream.lanes, |module, lane, name| {
                let bits = lane.of(&ports.data).slice(8 * field.offset, 8 * field.bytes);
                let value = saturate(module, &signal.port, &bits, signal.coding);
                module.wire(name, &value)
            });
            socket.connect(Role::Signal(index), &beat);
        }
        // A beat with no sample would have no result to carry its tlast, so lane 0 always counts.
        let keep = ports.keep.as_ref().map(|keep| {
            let kept = module.map_lanes("kept", stream.lanes, |module, lane, name| {
                module.wire(name, &lane.of(keep)).bit(0)
            });
            module.wire("in_keep", &kept.or(&Expr::literal(stream.lanes, 1)))
        });

        module.section("The gate is open while every queue has room and no trace is ending.");
        let [open, ending, room, finished, in_ready] =
            ["open", "ending", "room", "finished", "in_ready"].map(|name| module.declare(name, 1));
        module.assign(&ports.ready, &open.and(&in_ready));
        let beat = module.wire("beat", &ports.valid.and(&open).and(&in_ready));
        let (sample, step_goes_on) = match core.framing {
            Framing::Steps => split_steps(module, &beat, &ports.last),
            Framing::Traces | Framing::Samples => (beat, None),
        };
        let still_ending = sample.and(ends_trace).or(&ending.and(&finished.not()));
        let still_ending = module.wire("still_ending", &still_ending);
        let admits = room.and(&still_ending.not());
        let admits = step_goes_on.map_or(admits.clone(), |goes_on| goes_on.or(&admits));
        module.clock(&open, Update::always(&admits).reset_to(0));
        module.clock(&ending, Update::always(&still_ending).reset_to(0));
        let taken = module.register("taken", Update::always(&sample).reset_to(0));

        socket.connect(Role::InValid, &ports.valid.and(&open));
        socket.connect(Role::InReady, &in_ready);
        socket.connect(Role::InLast, &ports.last);
        keep.iter().for_each(|keep| socket.connect(Role::InKeep, keep));
        let last_keep = keep.filter(|_| core.framing == Framing::Samples);
        let last_keep =
            last_keep.map(|keep| module.register("last_keep", Update::when(&sample, &keep)));
        if core.framing == Framing::Traces {
            let drain_ready = module.register("drain_ready", Update::always(&room).reset_to(0));
            socket.connect(Role::DrainReady, &drain_ready);
        }
        Self { taken, ending, room, finished, last_keep }
    }
}

/// Whether a beat starts a step, and whether more of a step is to come after this edge. The rest of
/// a step is never held back, as its result already has a place.
fn split_steps(module: &mut Module, beat: &Expr, last: &Expr) -> (Expr, Option<Expr>) {
    let in_step = module.declare("in_step", 1);
    let goes_on = module.wire("step_goes_on", &beat.select(&last.not(), &in_step));
    module.clock(&in_step, Update::always(&goes_on).reset_to(0));
    (module.wire("step_starts", &beat.and(&in_step.not())), Some(goes_on))
}

/// The code nearest to a wider integer of the same signedness.
pub(super) fn saturate(module: &mut Module, name: &str, bits: &Expr, coding: Coding) -> Expr {
    let Coding { width, signed, .. } = coding;
    if bits.width() == width {
        return bits.clone();
    }
    let lowest_spare = width - u32::from(signed);
    let spare = bits.slice(lowest_spare, bits.width() - lowest_spare);
    let (fits, limit) = if signed {
        let rest = (width > 1).then(|| bits.sign().not().repeat(width - 1));
        (spare.all().or(&spare.any().not()), Expr::concat([bits.sign()].into_iter().chain(rest)))
    } else {
        (spare.any().not(), Expr::literal(width, -1))
    };
    module.wire(&format!("{name}_fits"), &fits).select(&bits.slice(0, width), &limit)
}
