//! Looks for a failing run at real size, by simulating the Verilog beside the software model.

use std::collections::VecDeque;
use std::time::Instant;

use num_bigint::{BigInt, BigUint};
use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Design, Mode};
use rhomon_hdl::ports::{DRAIN_READY, IN_LAST, IN_READY, IN_VALID, Part};
use rhomon_sim::harness::{Bench, Edge, Outputs, Reading, Settings, Simulator, Stimulus, Target};
use rhomon_sim::model::{Arithmetic, Model, Results};
use rhomon_sim::random::{Generator, Shape};
use rhomon_sim::trace::Block;

use crate::prove::aiger::Frame;
use crate::prove::miter::{DUE, SEEN};
use crate::prove::{Counterexample, Freedom};

/// The runs that are tried with each freedom. All start from the same seeds, so a fault that is
/// first seen with gaps does need them.
const RUNS: [(Freedom, u64); 4] =
    [(Freedom::Samples, 24), (Freedom::Parameters, 8), (Freedom::Gaps, 6), (Freedom::Restarts, 4)];
/// Icarus starts at once, but is slow for a design that remembers more samples than this.
const SHORT_REACH: u64 = 1_000;
/// A run is kept in memory, so a design that remembers more than this is not tried.
const LONGEST_REACH: u64 = 1_000_000;

/// A run in which a port differs from the model, if one is found in time. Without a simulator that
/// can run this Verilog, none is.
pub(in crate::prove) fn counterexample(
    spec: &Spec,
    design: &Design,
    deadline: Instant,
) -> Option<Counterexample> {
    let monitors = design.manifest.monitors.iter();
    let reach = monitors.map(|m| m.horizon + m.history).max().filter(|&n| n <= LONGEST_REACH)?;
    let mut simulators = [Simulator::Icarus, Simulator::Verilator];
    if reach > SHORT_REACH {
        simulators.reverse();
    }
    for simulator in simulators {
        let settings = Settings { simulator, ..Settings::default() };
        let Ok(bench) = Bench::build(&Target::new(spec, design), settings) else { continue };
        let mut is_complete = true;
        for (freedom, runs) in RUNS {
            if freedom == Freedom::Parameters && design.manifest.params.is_empty() {
                continue;
            }
            // Each freedom leaves half of the time to those after it.
            let end = deadline - deadline.saturating_duration_since(Instant::now()) / 2;
            for seed in (0..runs).take_while(|_| Instant::now() < end) {
                let run = Run::new(spec, design, freedom, seed);
                let (edges, has_finished) = run.simulate(&bench);
                is_complete &= has_finished;
                if let Some(frames) = run.until_fault(&bench, &edges) {
                    return Some(Counterexample::new(spec, design, &frames, freedom));
                }
            }
        }
        // An X ends a run in Icarus. Verilator gives it a value.
        if is_complete || Instant::now() >= deadline {
            break;
        }
    }
    None
}

/// One sample of a run.
struct Offer {
    /// Its trace among the run's, and its number there.
    trace: usize,
    index: u64,
    codes: Vec<i128>,
    is_last: bool,
    /// The idle clocks after it, and whether a reset follows those.
    gap: u32,
    resets: bool,
}

struct Run {
    offers: Vec<Offer>,
    /// For each trace, the results that are due.
    results: Vec<Results>,
}

impl Run {
    fn new(spec: &Spec, design: &Design, freedom: Freedom, seed: u64) -> Self {
        let shape = Shape { out_of_range: seed % 4 == 3, ..Shape::default() };
        let mut generator = Generator::new(seed, shape);
        let mut run = Self { offers: Vec::new(), results: Vec::new() };
        let (formats, latency) = (Some(design.plan.inputs.as_slice()), design.manifest.latency());
        for trace in 0..if freedom == Freedom::Restarts { 4 } else { 1 } {
            let length = generator.trace_length(spec);
            let mut columns = generator.trace(spec, None, length).values;
            for (column, input) in columns.iter_mut().zip(&spec.inputs) {
                if input.is_param() && freedom < Freedom::Parameters {
                    column.clear();
                }
            }
            let block = Block::from_values(spec, formats, length, columns);
            let model = Model::new(spec, Arithmetic::Fixed(&design.plan), Mode::Exact);
            run.results.push(model.run(&block));
            // The second trace is cut off by a reset, and the third is reset in its drain.
            let offered = if trace == 1 { length.div_ceil(2) } else { length };
            run.offers.extend((0..offered).map(|index| {
                let noise = (index as u64 + seed).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
                let has_gap = freedom >= Freedom::Gaps && noise.is_multiple_of(3);
                Offer {
                    trace,
                    index: index as u64,
                    codes: block.codes.iter().map(|column| column[index]).collect(),
                    is_last: index + 1 == length,
                    gap: if has_gap { 1 + (noise / 3 % latency.min(8)) as u32 } else { 0 },
                    resets: index + 1 == offered && matches!(trace, 1 | 2),
                }
            }));
        }
        run
    }

    /// The edges as far as the simulation got, and whether that was to its end.
    fn simulate(&self, bench: &Bench) -> (Vec<Edge>, bool) {
        let mut edges = Vec::new();
        let mut keep = |edge: &Edge| {
            edges.push(edge.clone());
            Ok(())
        };
        let ending = bench.start().and_then(|mut simulation| {
            for Offer { codes, is_last, gap, resets, .. } in &self.offers {
                let stimuli = [
                    Some(Stimulus::Sample { codes, last: *is_last }),
                    (*gap > 0).then_some(Stimulus::Idle(*gap)),
                    resets.then_some(Stimulus::Reset),
                ];
                for stimulus in stimuli.into_iter().flatten() {
                    simulation.drive(stimulus, &mut keep)?;
                }
            }
            simulation.finish(&mut keep)
        });
        // The edges of the last idle clocks are reported only if something happens in them.
        if let (Ok(()), Some(last)) = (&ending, edges.last()) {
            let manifest = &bench.target().manifest;
            let is_taken = |edge: &&Edge| edge.offered && edge.ready;
            let taken = edges.iter().rfind(is_taken).map_or(0, |edge| edge.number);
            let end = taken + manifest.horizon() + manifest.latency() + 1;
            edges.extend((end > last.number).then(|| quiet(last, end)));
        }
        (edges, ending.is_ok())
    }

    /// Every port at every clock up to the first fault, if there is one.
    fn until_fault(&self, bench: &Bench, edges: &[Edge]) -> Option<Vec<Frame>> {
        let target = bench.target();
        let clocks = || {
            let (mut referee, mut reported) = (Referee::new(self, target), edges.iter().peekable());
            let mut seen = edges.first().cloned().unwrap_or_default();
            (0..=edges.last().map_or(0, |edge| edge.number)).map(move |number| {
                let edge = reported.next_if(|edge| edge.number == number);
                seen = edge.cloned().unwrap_or_else(|| quiet(&seen, number));
                let offer = self.offers.get(referee.taken);
                (seen.clone(), referee.due(&seen), offer)
            })
        };
        let fault = clocks().position(|(seen, due, _)| seen.number > 0 && seen != due)?;
        let frames = clocks().take(fault + 1);
        Some(frames.map(|(seen, due, offer)| frame(target, &seen, &due, offer)).collect())
    }
}

/// An edge that is not reported, after one that is.
fn quiet(before: &Edge, number: u64) -> Edge {
    let mut edge = before.clone();
    (edge.number, edge.reset) = (number, false);
    edge.offered &= !edge.ready && !before.reset;
    edge.monitors.iter_mut().for_each(|outputs| outputs.valid = false);
    edge
}

/// Follows a run clock by clock, and knows what the ports must show.
struct Referee<'a> {
    run: &'a Run,
    target: &'a Target,
    /// How many offers have been taken.
    taken: usize,
    /// The clocks for which `in_ready` may still be low.
    drain: u64,
    /// For each monitor, what its ports hold, and the results to come with their clocks.
    monitors: Vec<(Reading, VecDeque<(u64, Reading)>)>,
}

impl<'a> Referee<'a> {
    fn new(run: &'a Run, target: &'a Target) -> Self {
        let mut referee = Self { run, target, taken: 0, drain: 0, monitors: Vec::new() };
        referee.reset();
        referee
    }

    fn reset(&mut self) {
        let monitors = self.target.manifest.monitors.iter().map(|monitor| {
            let rob = Reading::infinity(monitor.width);
            (Reading { rob, ok: true, partial: false }, VecDeque::new())
        });
        (self.drain, self.monitors) = (0, monitors.collect());
    }

    /// The edge with the outputs that it should have.
    fn due(&mut self, seen: &Edge) -> Edge {
        let manifest = &self.target.manifest;
        let (horizon, latency) = (manifest.horizon(), manifest.latency());
        if seen.reset && manifest.reset.asynchronous {
            self.reset();
        }
        let mut due = seen.clone();
        let is_padding = self.drain > latency;
        due.ready = !seen.reset && !is_padding && (seen.ready || self.drain == 0);
        for (outputs, (held, pending)) in due.monitors.iter_mut().zip(&mut self.monitors) {
            let result = pending.pop_front_if(|(clock, _)| *clock == seen.number);
            *held = result.map_or(*held, |(_, reading)| reading);
            *outputs = Outputs { valid: result.is_some(), reading: *held };
        }
        if seen.reset {
            self.reset();
        } else if let Some(offer) = self.run.offers.get(self.taken)
            && seen.offered
            && seen.ready
        {
            self.taken += 1;
            self.drain = if offer.is_last { horizon + latency } else { 0 };
            self.step(offer.trace, offer.index, seen.number);
        } else if self.drain > 0 {
            self.drain -= 1;
            if is_padding {
                let last = &self.run.offers[self.taken - 1];
                self.step(last.trace, last.index + horizon + latency - self.drain, seen.number);
            }
        }
        due
    }

    fn step(&mut self, trace: usize, step: u64, clock: u64) {
        let columns = self.target.manifest.monitors.iter().zip(&self.run.results[trace].monitors);
        for ((monitor, column), (_, pending)) in columns.zip(&mut self.monitors) {
            let sample = step.checked_sub(monitor.horizon).map(|sample| sample as usize);
            if let Some(sample) = sample.filter(|&sample| sample < column.ok.len()) {
                let rob = if monitor.width > 1 { column.codes[sample] } else { Default::default() };
                let reading =
                    Reading { rob, ok: column.ok[sample], partial: column.partial[sample] };
                pending.push_back((clock + monitor.latency, reading));
            }
        }
    }
}

/// A clock as the miter would show it.
fn frame(target: &Target, seen: &Edge, due: &Edge, offer: Option<&Offer>) -> Frame {
    let manifest = &target.manifest;
    let mut frame = Frame::new();
    let mut show = |side: &str, port: &str, width: u32, code: BigInt| {
        let bits = code & ((BigInt::from(1) << width) - 1);
        frame.insert(format!("{side}{port}"), BigUint::try_from(bits).unwrap_or_default());
    };
    show(SEEN, &manifest.reset.port, 1, (seen.reset != manifest.reset.active_low).into());
    show(SEEN, IN_VALID, 1, seen.offered.into());
    show(SEEN, IN_LAST, 1, (seen.offered && seen.last).into());
    show(SEEN, DRAIN_READY, 1, 1.into());
    for (port, &code) in target.inputs.iter().zip(offer.iter().flat_map(|offer| &offer.codes)) {
        show(SEEN, &port.port, port.width, code.into());
    }
    for (side, edge) in [(SEEN, seen), (DUE, due)] {
        show(side, IN_READY, 1, edge.ready.into());
        for (monitor, Outputs { valid, reading }) in manifest.monitors.iter().zip(&edge.monitors) {
            let port = |part: Part| part.port(&monitor.port_prefix);
            let rob = BigInt::from_signed_bytes_le(&reading.rob.to_le_bytes());
            show(side, &port(Part::Rob), monitor.width, rob);
            let bits =
                [(Part::Valid, valid), (Part::Ok, &reading.ok), (Part::Partial, &reading.partial)];
            for (part, &level) in bits {
                show(side, &port(part), 1, level.into());
            }
        }
    }
    frame
}
