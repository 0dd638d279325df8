//! The proof that every valid bit, clear and flag follows the steps of a trace.
//!
//! A run starts with a reset in any state, and has no other reset. That covers all runs, since a
//! later reset starts a run of its own. The proof is an induction over clocks, beside a model of
//! the handshake. Its invariant says what each register of `layout` holds.

use num_bigint::BigInt;
use rhomon_compiler::manifest::Monitor;
use rhomon_hdl::ports::{DRAIN_READY, IN_LAST, IN_READY, IN_VALID, Part};

use super::layout::Mark;
use super::netlist::Bit;
use super::smt::{Solver, Theory};
use super::term::{Op, Term, Terms, greatest};
use super::unroll::{Boundary, Place, Unrolled};
use super::{Circuit, Stop};

/// What must hold, each with the name of the net that it is about.
type Claims<'t> = Vec<(String, Term<'t>)>;

pub(super) fn prove(circuit: &Circuit, solver: &Solver) -> Result<(), Stop> {
    let terms = Terms::default();
    let check = |when: &str, facts: &[Term], claims: Claims| -> Result<(), Stop> {
        let all = claims.iter().fold(terms.truth(true), |all, (_, claim)| all & *claim);
        if solver.follows(Theory::Bits, facts, all)? {
            return Ok(());
        }
        for (name, claim) in claims {
            if !solver.follows(Theory::Bits, facts, claim)? {
                return Err(Stop::failed(format!("{name} may be wrong {when}")));
            }
        }
        Err(Stop::failed("the solver gave up"))
    };

    let mut run = Run::new(circuit, &terms, Stretch::FromReset);
    let first = run.any_moment();
    let mut claims = run.invariant(&first, 0);
    claims.extend(run.nothing_in_flight());
    check("after a reset", &[], claims)?;

    let mut run = Run::new(circuit, &terms, Stretch::Later);
    let now = run.any_moment();
    let facts: Vec<Term> = run.invariant(&now, 0).into_iter().map(|(_, fact)| fact).collect();
    let next = run.moment(now.next, 1);
    let mut claims = run.invariant(&next, 1);
    claims.push((IN_READY.into(), run.nets.named(IN_READY, 1).equals(!now.next.ended)));
    claims.extend(run.cells_follow(&now));
    for monitor in &circuit.design.manifest.monitors {
        claims.extend(run.results_follow(monitor, &now));
    }
    check("during a trace", &facts, claims)?;

    check("in the clock of a reset", &[], during_reset(circuit, &terms))
}

/// The clocks that are looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stretch {
    /// Clock 0 is the reset.
    FromReset,
    /// Clock 0 is any clock of the run, and the registers are known only by the invariant.
    Later,
    /// Clock 0 is in any state, and is no reset.
    Idle,
}

struct Edge<'t> {
    circuit: &'t Circuit<'t>,
    terms: &'t Terms,
    stretch: Stretch,
}

impl<'t> Boundary<'t> for Edge<'t> {
    fn given(&mut self, net: usize, clock: u64) -> Option<Place<'t>> {
        let Circuit { design, layout, .. } = self.circuit;
        if net == layout.reset && (clock > 0 || self.stretch != Stretch::Later) {
            let is_reset = clock == 0 && self.stretch == Stretch::FromReset;
            return Some((self.terms.truth(is_reset != design.manifest.reset.active_low), 0));
        }
        let is_cut = match self.stretch {
            Stretch::FromReset => false,
            // The values of numbers and of earlier results do not matter.
            Stretch::Later => {
                layout.numbers.contains(&net)
                    || layout.results.get(&net).is_some_and(|&latency| clock < latency)
            }
            // A cell might show the reset at once, so its output here is not that of a reset.
            Stretch::Idle => self
                .circuit
                .netlist
                .instances
                .iter()
                .any(|cell| cell.pins["q"].contains(&Bit::Net(net))),
        };
        is_cut.then(|| (self.free(format!("cut{net}at{clock}"), 1), 0))
    }

    fn free(&mut self, name: String, width: u32) -> Term<'t> {
        self.terms.unknown(name, &[], width)
    }
}

/// How far a trace has come, before a clock.
#[derive(Clone, Copy)]
struct Progress<'t> {
    /// Its last sample has been taken.
    ended: Term<'t>,
    /// Its steps. The count stops at a number above any that the design knows.
    steps: Term<'t>,
    /// Those of its steps that were in the drain.
    pads: Term<'t>,
}

/// One clock of the model of the handshake.
struct Moment<'t> {
    before: Progress<'t>,
    next: Progress<'t>,
    is_reset: Term<'t>,
    takes: Term<'t>,
    is_step: Term<'t>,
    /// It is a reset, or the one clock after a drain.
    is_between: Term<'t>,
}

struct Run<'t> {
    circuit: &'t Circuit<'t>,
    terms: &'t Terms,
    nets: Unrolled<'t, Edge<'t>>,
}

impl<'t> Run<'t> {
    fn new(circuit: &'t Circuit<'t>, terms: &'t Terms, stretch: Stretch) -> Self {
        let first_clock = u64::from(stretch == Stretch::Later);
        let edge = Edge { circuit, terms, stretch };
        Self { circuit, terms, nets: Unrolled::new(&circuit.netlist, terms, first_clock, edge) }
    }

    fn any_moment(&mut self) -> Moment<'t> {
        let Circuit { design, netlist, layout, .. } = self.circuit;
        let bits = |number: u64| u64::BITS - number.leading_zeros();
        let marks = layout.marks.iter().map(|(name, mark)| match *mark {
            Mark::BeforeSample(position) | Mark::BeforePadding(position) => bits(position),
            Mark::Input(_) => 0,
            _ => netlist.nets[name].len() as u32,
        });
        let widths = marks.chain(layout.cells.iter().map(|cell| bits(cell.start)));
        let width = widths.fold(bits(design.manifest.horizon()), u32::max) + 2;
        let [ended, steps, pads] = [1, width, width].map(|width| self.terms.fresh(width));
        self.moment(Progress { ended, steps, pads }, 0)
    }

    fn moment(&mut self, before: Progress<'t>, clock: u64) -> Moment<'t> {
        let manifest = &self.circuit.design.manifest;
        let Progress { ended, steps, pads } = before;
        let mut port = |name: &str| self.nets.named(name, clock);
        let is_reset = port(&manifest.reset.port).inverted_if(manifest.reset.active_low);
        let may_pad = if manifest.pausable_drain { port(DRAIN_READY) } else { ended.like(1) };
        let is_between = is_reset | (ended & pads.equals(pads.like(manifest.horizon())));
        let takes = !is_between & !ended & port(IN_VALID);
        let is_pad = !is_between & ended & may_pad;
        let count = |count: Term<'t>, counts: Term<'t>| {
            let counts = counts & count.below(count.like(greatest(count.width())));
            let sum = count.combine(Op::Add, counts.resize(count.width(), false));
            is_between.select(count.like(0), sum)
        };
        let next = Progress {
            ended: !is_between & (ended | (takes & port(IN_LAST))),
            steps: count(steps, takes | is_pad),
            pads: count(pads, is_pad),
        };
        Moment { before, next, is_reset, takes, is_step: takes | is_pad, is_between }
    }

    /// What the registers hold in the clock after this one.
    fn invariant(&mut self, now: &Moment<'t>, clock: u64) -> Claims<'t> {
        let Circuit { design, layout, .. } = self.circuit;
        let horizon = design.manifest.horizon();
        let Progress { ended, steps, pads } = now.before;
        let most_pads = ended.select(pads.like(horizon), pads.like(0));
        let is_possible = !steps.sign() & pads.between(pads.like(0), most_pads);
        let mut claims = vec![("the model of the handshake".into(), now.is_reset | is_possible)];
        for (name, mark) in &layout.marks {
            let net = self.nets.named(name, clock + 1);
            let in_trace = |claim| now.is_between | claim;
            let counts = |count: Term<'t>| {
                let has_wrapped = count.like(BigInt::from(1) << net.width()).at_most(count);
                in_trace(has_wrapped | net.equals(count.slice(0, net.width())))
            };
            let claim = match *mark {
                Mark::Valid => net.equals(now.is_step),
                Mark::Clear => net.equals(now.is_between),
                Mark::WasReset => net.equals(now.is_reset),
                Mark::Padding => in_trace(net.equals(ended)),
                Mark::BeforeSample(n) => in_trace(net.equals(steps.below(steps.like(n)))),
                Mark::BeforePadding(n) => in_trace(net.equals(pads.below(pads.like(n)))),
                Mark::SampleCount => counts(steps),
                Mark::PaddingCount => counts(pads),
                Mark::Draining => net.equals(now.next.ended),
                Mark::PaddingLeft => {
                    let left = pads.like(BigInt::from(horizon) - 1).combine(Op::Sub, now.next.pads);
                    now.next.ended.implies(net.equals(left.slice(0, net.width())))
                }
                Mark::Input(input) => {
                    now.takes.implies(net.equals(self.nets.named(&layout.ports[input.0], clock)))
                }
            };
            claims.push((name.clone(), claim));
        }
        claims
    }

    /// No cell and no result port sees a step from before the reset.
    fn nothing_in_flight(&mut self) -> Claims<'t> {
        let mut claims = Claims::new();
        for cell in &self.circuit.layout.cells {
            for &(strobe, last) in &cell.strobes {
                let is_low = (1..last).map(|clock| !self.nets.word(&[strobe], clock));
                let claim = is_low.fold(self.terms.truth(true), |all, one| all & one);
                claims.push((format!("the valid bit of {}", cell.instance), claim));
            }
        }
        for monitor in &self.circuit.design.manifest.monitors {
            for clock in 1..monitor.latency {
                claims.extend(self.results_are_reset(monitor, clock));
            }
        }
        claims
    }

    fn results_are_reset(&mut self, monitor: &Monitor, clock: u64) -> Claims<'t> {
        let claims = reset_values(monitor).into_iter().map(|(_, port, value)| {
            let net = self.nets.named(&port, clock);
            (port, net.equals(net.like(value)))
        });
        claims.collect()
    }

    /// Each cell takes every step once, and forgets those before its start.
    fn cells_follow(&mut self, now: &Moment<'t>) -> Claims<'t> {
        let mut claims = Claims::new();
        for cell in &self.circuit.layout.cells {
            let mut claim = |what: &str, claim| {
                claims.push((format!("the {what} of {}", cell.instance), claim));
            };
            for &(strobe, clock) in &cell.strobes {
                claim("valid bit", self.nets.word(&[strobe], clock).equals(now.is_step));
            }
            if let Some(reset) = cell.reset {
                claim("reset", self.nets.word(&[reset], 1).equals(now.is_reset));
            }
            if let Some(clear) = cell.clear {
                let (clear, steps) = (self.nets.word(&[clear], cell.clock), now.before.steps);
                let is_early = steps.below(steps.like(cell.start));
                let is_right = match cell.start {
                    0 => clear.equals(now.is_between),
                    _ => now.is_between | clear.equals(is_early),
                };
                claim("clear", is_right);
            }
        }
        claims
    }

    /// A result comes its latency after the step for sample i + horizon, and stays until the next.
    fn results_follow(&mut self, monitor: &Monitor, now: &Moment<'t>) -> Claims<'t> {
        let Progress { steps, pads, .. } = now.before;
        let horizon = steps.like(monitor.horizon);
        let is_due = now.is_step & horizon.at_most(steps) & (now.takes | pads.below(horizon));
        let claims = reset_values(monitor).into_iter().map(|(part, port, _)| {
            let net = self.nets.named(&port, monitor.latency);
            let stays = net.equals(self.nets.named(&port, monitor.latency - 1));
            let claim = match part {
                Part::Valid => net.equals(is_due),
                Part::Partial => is_due.select(net.equals(!now.takes), stays),
                _ => is_due | stays,
            };
            (port, claim)
        });
        claims.collect()
    }
}

fn reset_values(monitor: &Monitor) -> Vec<(Part, String, BigInt)> {
    let mut values = vec![(Part::Valid, 0.into()), (Part::Ok, 1.into()), (Part::Partial, 0.into())];
    values.extend((monitor.width > 1).then(|| (Part::Rob, greatest(monitor.width))));
    values.into_iter().map(|(part, value)| (part, part.port(&monitor.port_prefix), value)).collect()
}

/// A later reset ends a run. In its clock the results are still that run's, unless it is asynchronous.
fn during_reset<'t>(circuit: &'t Circuit<'t>, terms: &'t Terms) -> Claims<'t> {
    let manifest = &circuit.design.manifest;
    let [mut reset, mut idle] =
        [Stretch::FromReset, Stretch::Idle].map(|stretch| Run::new(circuit, terms, stretch));
    let mut claims = vec![(IN_READY.to_owned(), !reset.nets.named(IN_READY, 0))];
    for monitor in &manifest.monitors {
        if manifest.reset.asynchronous {
            claims.extend(reset.results_are_reset(monitor, 0));
            continue;
        }
        for (_, port, _) in reset_values(monitor) {
            let is_same = reset.nets.named(&port, 0).equals(idle.nets.named(&port, 0));
            claims.push((port, is_same));
        }
    }
    claims
}
