//! From a waveform's changes to samples.

use std::path::Path;

use rhomon_compiler::Diagnostic;

use super::probe::Probe;
use super::select::Selection;
use super::variable::{self, Kind};
use super::{Event, Events, Format, Value, Waveform, fst, vcd};
use crate::grid::{Grid, backwards};
use crate::message::{placed, quote};
use crate::number::Decimal;
use crate::samples::{Fill, Opened, Samples};
use crate::source::{Progress, Source};
use crate::{Resample, Result, Supply, Time, TimeUnit, TraceConfig};

/// A trace in a waveform.
pub(crate) struct Sampler {
    name: String,
    events: Box<dyn Events>,
    /// The variable of each port, then any clock.
    probes: Vec<Probe>,
    /// The value of each wire, and what it was before the changes at the current time.
    values: Vec<Value>,
    before: Vec<Value>,
    /// The tick at which the file last gave each wire a value.
    given_at: Vec<u64>,
    tick: (u32, i32, TimeUnit),
    grid: Option<Grid>,
    clock: Option<Clock>,
    skips_unset: bool,
    /// The time of the changes that are being read.
    now: Option<Time>,
    ticks: u64,
    /// A later time that has been read, while samples before it are still due.
    pending: Option<Time>,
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
        if clock.is_some() && variables.last().is_some_and(|last| last.kind() != Kind::Vector(1)) {
            return Err(error("the clock is not one bit wide", "name a clock with --sample-on"));
        }
        let wires = variable::wires(&variables);
        let probes = variables.iter().map(|variable| Probe::new(variable, &wires)).collect();
        let values = vec![Value::Unknown; wires.len()];
        let fill = Box::new(Self {
            name,
            events,
            probes,
            before: values.clone(),
            given_at: vec![0; values.len()],
            values,
            ticks: 0,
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

    fn grid(&self) -> Option<&Grid> {
        self.grid.as_ref().filter(|_| self.clock.is_none())
    }

    fn fill(&mut self, samples: &mut Samples) -> Result<Supply<()>> {
        while !samples.is_full() {
            if let Some(next) = self.pending {
                match self.periodic().filter(|grid| grid.is_before(next)).map(Grid::take) {
                    Some(time) => {
                        self.sample(time, samples)?;
                        if let Some(grid) = self.periodic().filter(|_| samples.takes_runs) {
                            samples.repeat(grid.skip_towards(next - grid.period));
                        }
                    }
                    None => self.now = self.pending.take(),
                }
                continue;
            }
            match self.events.next(samples.is_empty())? {
                Supply::Ready(Event::Time(ticks)) => self.move_on(ticks, samples)?,
                Supply::Ready(Event::Change(wire, value)) => {
                    self.now.get_or_insert_default();
                    (self.values[wire], self.given_at[wire]) = (value, self.ticks);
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
            Some(now) if next == now && ticks == self.ticks => {}
            Some(now) if next == now => {
                let cause = format!("time #{ticks} is within 1e-18 s of the time before it");
                let error = Diagnostic::error("trace-time", cause, "use a coarser timescale");
                return Err(placed(error, &self.name));
            }
            Some(now) => {
                let gap = self.grid().map_or(Ok(()), |grid| samples.check_gap(grid, now, next));
                gap.map_err(|error| placed(error, format!("{}, at #{ticks}", self.name)))?;
                self.settle(now, samples)?;
                self.pending = Some(next);
            }
        }
        self.ticks = ticks;
        Ok(())
    }

    /// Ends the changes at one time. At a clock's edge, the values from before them are a sample.
    fn settle(&mut self, now: Time, samples: &mut Samples) -> Result<()> {
        if let (Some(clock), Some(probe)) = (&mut self.clock, self.probes.last())
            && (probe.value(&self.before), probe.value(&self.values)) == clock.edge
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
            samples.check_plants(now, || format!("{}, at #{}", self.name, self.ticks));
        } else if self.clock.is_none() {
            self.check_plants(now, samples);
        }
        self.before.copy_from_slice(&self.values);
        Ok(())
    }

    /// Checks the changes at one time against the models, whether or not a sample takes them.
    fn check_plants(&self, now: Time, samples: &mut Samples) {
        for plant in &mut samples.plants {
            let (probe, port) = (&self.probes[plant.port], &samples.ports[plant.port]);
            let is_new = probe.has_wire(|wire| self.given_at[wire] == self.ticks);
            let value = is_new.then(|| probe.number(&self.values, port)).flatten();
            plant.check(now, value, &mut samples.notes);
            samples.notes.place(|| format!("{}, at #{}", self.name, self.ticks));
        }
    }

    fn sample(&mut self, time: Time, samples: &mut Samples) -> Result<()> {
        let place = |probe: &Probe| format!("{}, {} at {time} s", self.name, quote(&probe.path));
        samples.notes.place(|| format!("{}, at {time} s", self.name));
        let is_first = samples.next_index() == 0;
        if let Some(probe) = self.probes[..samples.ports.len()]
            .iter()
            .find(|probe| probe.value(&self.before) == Value::Unknown)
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
        for (probe, port) in self.probes.iter().zip(&mut samples.ports) {
            probe.drive(&self.before, port, &mut samples.notes);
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
