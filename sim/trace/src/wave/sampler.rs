//! From a waveform's changes to samples.

use std::path::Path;

use num_traits::Signed;
use rhomon_compiler::Diagnostic;
use rhomon_compiler::spec::InputKind;

use super::select::{Kind, Selection, Variable};
use super::{Event, Events, Format, Value, Waveform, fst, vcd};
use crate::grid::{Grid, backwards};
use crate::message::{Notes, placed, quote};
use crate::number::{Decimal, Number};
use crate::port::Port;
use crate::samples::{Fill, Opened, Samples};
use crate::source::{Progress, Source};
use crate::{Resample, Result, Supply, Time, TimeUnit, TraceConfig};

/// A trace in a waveform.
pub(crate) struct Sampler {
    name: String,
    events: Box<dyn Events>,
    /// The variable of each port, then any clock.
    probes: Vec<Probe>,
    tick: (u32, i32, TimeUnit),
    grid: Option<Grid>,
    clock: Option<Clock>,
    skips_unset: bool,
    /// The time of the changes that are being read.
    now: Option<Time>,
    /// A later time that has been read, while samples before it are still due.
    pending: Option<Time>,
}

struct Probe {
    variable: Variable,
    /// The first probe of this variable, which its changes are addressed to.
    first: usize,
    value: Value,
    /// The value before the changes at the current time.
    before: Value,
    has_noted_sign: bool,
}

struct Clock {
    /// The values before and after an edge.
    edge: (Value, Value),
    last_edge: Option<Time>,
}

impl Sampler {
    pub(crate) fn open(
        source: Source,
        format: Format,
        path: Option<&Path>,
        grid: Option<Grid>,
        config: &TraceConfig,
        samples: &mut Samples,
    ) -> Result<Opened> {
        let (name, options) = (source.name.clone(), &config.options);
        let error = |cause: &str, help| placed(Diagnostic::error("waveform", cause, help), &name);
        if grid.is_none() && options.clock.is_none() {
            return Err(error(
                "a waveform has no samples of its own",
                "name its clock with --sample-on, or give --period",
            ));
        }
        if config.resample != Resample::Hold {
            let cause = "a waveform has a value at every time, so no row is nearest to a sample";
            return Err(error(cause, "leave out --resample"));
        }
        let (clock_name, clock) = options.clock.as_deref().map(Clock::parse).unzip();
        let signals = samples.ports.iter().map(|port| &port.input.name);
        let names = signals.map(|name| {
            (options.mapped(name).unwrap_or(name).to_owned(), format!("--map {name}="))
        });
        let selection = Selection::new(
            names.chain(clock_name.map(|name| (name.to_owned(), "--sample-on ".into()))),
        );
        let Waveform { events, variables, timescale } =
            match (format, path.zip(source.progress().total)) {
                (Format::Vcd, _) => vcd::open(source, selection, &mut samples.notes)?,
                (Format::Fst, Some((path, size))) => {
                    fst::open(path, size, selection, &mut samples.notes)?
                }
                (Format::Fst, None) => {
                    return Err(error("FST cannot be read from a pipe", "give the file's path"));
                }
            };
        let tick = match (timescale, options.time_unit) {
            (Some((factor, exponent)), None) => (factor, exponent, TimeUnit::Seconds),
            (None, Some(unit)) => (1, 0, unit),
            (None, None) => {
                return Err(error(
                    "there is no timescale",
                    "give the length of a tick with --time-unit",
                ));
            }
            (Some(_), Some(unit)) => {
                let cause =
                    format!("a tick is read as 1 {}, whatever the timescale says", unit.name());
                samples.notes.warn(
                    "time-unit",
                    cause,
                    "leave out --time-unit to follow the timescale",
                );
                (1, 0, unit)
            }
        };
        samples.notes.place(|| &name);
        if clock.is_some() && variables.last().is_some_and(|last| last.kind != Kind::Vector(1)) {
            return Err(error("the clock is not one bit wide", "name a clock with --sample-on"));
        }
        let probe = |variable: &Variable| Probe {
            variable: variable.clone(),
            first: variables.iter().take_while(|other| other.id != variable.id).count(),
            value: Value::Unknown,
            before: Value::Unknown,
            has_noted_sign: false,
        };
        let probes = variables.iter().map(probe).collect();
        let fill = Box::new(Self {
            name,
            events,
            probes,
            tick,
            grid,
            clock,
            skips_unset: options.skip_unset,
            now: None,
            pending: None,
        });
        let if_empty = "check that the clock runs, and that every signal gets a value";
        Ok(Opened { fill, has_time: true, if_empty })
    }
}

impl Fill for Sampler {
    fn progress(&self) -> Progress {
        self.events.progress()
    }

    fn fill(&mut self, samples: &mut Samples) -> Result<Supply<()>> {
        while !samples.is_full() {
            if let Some(next) = self.pending {
                match self.periodic().filter(|grid| grid.is_before(next)).map(Grid::take) {
                    Some(time) => self.sample(time, samples)?,
                    None => self.now = self.pending.take(),
                }
                continue;
            }
            match self.events.next(samples.is_empty())? {
                Supply::Ready(Event::Time(ticks)) => self.move_on(ticks, samples)?,
                Supply::Ready(Event::Change(first, value)) => {
                    self.now.get_or_insert_default();
                    self.probes
                        .iter_mut()
                        .filter(|probe| probe.first == first)
                        .for_each(|probe| probe.value = value);
                }
                Supply::Waiting => return Ok(Supply::Waiting),
                Supply::End => {
                    if let Some(now) = self.now {
                        self.settle(now, samples)?;
                        if let Some(time) =
                            self.periodic().filter(|grid| !grid.is_after(now)).map(Grid::take)
                        {
                            self.sample(time, samples)?;
                        }
                    }
                    return Ok(Supply::End);
                }
            }
        }
        Ok(Supply::Ready(()))
    }
}

impl Sampler {
    /// The grid, unless a clock picks the samples.
    fn periodic(&mut self) -> Option<&mut Grid> {
        self.grid.as_mut().filter(|_| self.clock.is_none())
    }

    fn move_on(&mut self, ticks: u64, samples: &mut Samples) -> Result<()> {
        let (factor, exponent, unit) = self.tick;
        let digits = u128::from(ticks) * u128::from(factor);
        let next = Time::from_decimal(Decimal { is_negative: false, digits, exponent }, unit)
            .ok_or_else(|| {
                let error = Diagnostic::error(
                    "trace-time",
                    format!("time #{ticks} is too late"),
                    "check the timescale",
                );
                placed(error, &self.name)
            })?;
        match self.now {
            None => {
                self.now = Some(next);
                self.grid.iter_mut().for_each(|grid| grid.start_at(next));
            }
            Some(now) if next < now => {
                return Err(placed(backwards(now, next), format!("{}, at #{ticks}", self.name)));
            }
            Some(now) if next == now => {}
            Some(now) => {
                let gap = self.periodic().map_or(Ok(()), |grid| grid.check_gap(now, next));
                gap.map_err(|error| placed(error, format!("{}, at #{ticks}", self.name)))?;
                self.settle(now, samples)?;
                self.pending = Some(next);
            }
        }
        Ok(())
    }

    /// Ends the changes at one time. At a clock's edge, the values from before them are a sample.
    fn settle(&mut self, now: Time, samples: &mut Samples) -> Result<()> {
        if let (Some(clock), Some(probe)) = (&mut self.clock, self.probes.last())
            && (probe.before, probe.value) == clock.edge
        {
            if let (Some(last), Some(grid)) = (clock.last_edge.replace(now), &self.grid)
                && !grid.is_one_period(now - last)
                && samples.notes.is_first("clock-period")
            {
                let cause = format!(
                    "the clock's edges are {} s apart, but the period is {} s",
                    now - last,
                    grid.period
                );
                samples.notes.warn(
                    "clock-period",
                    cause,
                    "each edge is one sample, and bounds count it as one period",
                );
            }
            self.sample(now, samples)?;
        }
        self.probes.iter_mut().for_each(|probe| probe.before = probe.value);
        Ok(())
    }

    fn sample(&mut self, time: Time, samples: &mut Samples) -> Result<()> {
        let place =
            |probe: &Probe| format!("{}, {} at {time} s", self.name, quote(&probe.variable.path));
        samples.notes.place(|| format!("{}, at {time} s", self.name));
        let is_first = samples.next_index() == 0;
        if let Some(probe) =
            self.probes[..samples.ports.len()].iter().find(|probe| probe.before == Value::Unknown)
        {
            let help = match is_first {
                true if self.skips_unset => return Ok(()),
                true => "give --skip-unset to start where every signal has a value",
                false => {
                    "a monitor needs a value at every sample: drive it, or end the waveform sooner"
                }
            };
            return Err(placed(
                Diagnostic::error("trace-value", "the value is x, z or not given", help),
                place(probe),
            ));
        }
        if is_first && self.skips_unset {
            samples.notes.notice(
                "unset",
                "the trace starts here, where every signal first has a value",
                "",
            );
            samples.notes.place(|| format!("{}, at {time} s", self.name));
        }
        for (probe, port) in self.probes.iter_mut().zip(&mut samples.ports) {
            probe.drive(port, &mut samples.notes);
            samples.notes.place(|| place(probe));
        }
        samples.push(time);
        Ok(())
    }
}

impl Clock {
    /// The variable's name and the edge in `clk`, `posedge clk` or `negedge clk`.
    fn parse(text: &str) -> (&str, Self) {
        let (low, high) = (Value::Bits(0), Value::Bits(1));
        let (name, edge) = match text.split_once(' ') {
            Some(("negedge", name)) => (name, (high, low)),
            Some(("posedge", name)) => (name, (low, high)),
            _ => (text, (low, high)),
        };
        (name.trim(), Self { edge, last_edge: None })
    }
}

impl Probe {
    /// Gives the port the value from before the current changes.
    fn drive(&mut self, port: &mut Port, notes: &mut Notes) {
        let mut digits = itoa::Buffer::new();
        let number = match (self.before, self.variable.kind) {
            (Value::Real(real), _) => Number::exactly(real),
            (Value::Bits(bits), Kind::Vector(width) | Kind::Integer(width)) => {
                if width > 1 && bits >> (width - 1) == 1 && self.is_signed(port, notes) {
                    let value = (bits << (128 - width)).cast_signed() >> (128 - width);
                    Number { value: value as f64, text: digits.format(value).as_bytes() }
                } else {
                    Number { value: bits as f64, text: digits.format(bits).as_bytes() }
                }
            }
            _ => return,
        };
        port.set(number, notes);
    }

    /// Whether the top bit is a sign. A file seldom says, so the declared range decides.
    fn is_signed(&mut self, port: &Port, notes: &mut Notes) -> bool {
        let is_declared_signed = port.input.range.as_ref().map(|(low, _)| low.is_negative());
        if matches!(self.variable.kind, Kind::Integer(_)) || port.input.kind == InputKind::Bool {
            return port.input.kind != InputKind::Bool;
        }
        if !std::mem::replace(&mut self.has_noted_sign, true) {
            let name = &port.input.name;
            let help = format!(
                "a vector is signed if the range declared for `{name}` has negative values"
            );
            match is_declared_signed {
                None => {
                    notes.warn("vector-sign", "the top bit is set, and is not read as a sign", help)
                }
                Some(true) => {
                    notes.notice("vector-sign", "the top bit is set, and is read as a sign", help)
                }
                Some(false) => {}
            }
        }
        is_declared_signed == Some(true)
    }
}
