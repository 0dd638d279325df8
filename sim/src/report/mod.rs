//! `compare --report`: one self-contained HTML page of a comparison.
//!
//! A [`Report`] watches the comparison and keeps each curve as a `series`. The page gets them
//! compressed, and the scripts in `page/` draw whatever part is in view.

mod document;
mod series;
mod timeline;
mod violations;

use rhomon_compiler::Design;
use rhomon_compiler::spec::{Monitor, Spec};

use self::series::{Marks, Series};
use self::timeline::Timeline;
use self::violations::Violations;
use crate::Result;
use crate::compare::{Compared, Observer, Standing};

/// The most numbers that a report holds. Past that, it keeps the extremes of runs of samples.
const MOST_VALUES: u64 = 24_000_000;

/// Collects a comparison for its page, in bounded memory.
pub struct Report<'a> {
    spec: &'a Spec,
    design: &'a Design,
    timeline: Timeline,
    /// The signals that are read, by their indices among the inputs.
    signals: Vec<(usize, Series)>,
    monitors: Vec<Track>,
    /// For each subformula that is not a monitor's whole formula.
    subformulas: Vec<Option<Series>>,
    /// How many samples each point of a series stands for.
    stride: u64,
    /// Whether the real results say what decided them. Event by event, they do not.
    has_witnesses: bool,
}

/// One monitor's curves.
#[derive(Default)]
struct Track {
    hardware: Series,
    software: Series,
    /// Hardware less software, where the error bound speaks of it.
    difference: Series,
    marks: Marks,
    violations: Violations,
}

impl<'a> Report<'a> {
    /// An empty report. `has_time` says whether the trace's times are seconds.
    pub fn new(spec: &'a Spec, design: &'a Design, has_time: bool) -> Self {
        let signals =
            spec.inputs.iter().enumerate().filter(|(_, input)| input.used && !input.is_param());
        let mut subformulas: Vec<_> =
            spec.formulas.iter().map(|_| Some(Series::default())).collect();
        spec.monitors.iter().for_each(|monitor| subformulas[monitor.formula.0] = None);
        Self {
            spec,
            design,
            timeline: Timeline::new(has_time, design.manifest.period),
            signals: signals.map(|(index, _)| (index, Series::default())).collect(),
            monitors: spec.monitors.iter().map(|_| Track::default()).collect(),
            subformulas,
            stride: 1,
            has_witnesses: false,
        }
    }

    fn all_series(&mut self) -> impl Iterator<Item = &mut Series> {
        let tracks = self.monitors.iter_mut();
        (tracks.flat_map(|track| [&mut track.hardware, &mut track.software, &mut track.difference]))
            .chain(self.signals.iter_mut().map(|(_, series)| series))
            .chain(self.subformulas.iter_mut().flatten())
            .chain([&mut self.timeline.offsets])
    }

    /// Halves the number of points until so many samples keep the report within its size.
    fn thin(&mut self, samples: u64) {
        let series = self.all_series().count() as u64;
        let values = |stride: u64| samples.div_ceil(stride).saturating_mul(series * stride.min(2));
        while self.stride < samples && values(self.stride) > MOST_VALUES {
            self.all_series().for_each(Series::halve);
            self.monitors.iter_mut().for_each(|track| track.marks.halve());
            self.stride *= 2;
        }
    }
}

impl Observer for Report<'_> {
    fn wants_explanations(&self) -> bool {
        true
    }

    fn observe(&mut self, compared: &Compared) -> Result<()> {
        let results = compared.hardware;
        let rows: Vec<_> = (0..results.len()).map(|row| results.samples(row)).collect();
        self.thin(rows.last().map_or(0, |row| row.end));
        let at = series::Position { rows: &rows, stride: self.stride };
        self.has_witnesses = compared.real.monitors.iter().any(|it| !it.witnesses.is_empty());
        self.timeline.extend(at, &compared.samples.times);
        for (input, series) in &mut self.signals {
            series.extend(at, compared.samples.values[*input].iter().copied());
        }
        for (series, column) in self.subformulas.iter_mut().zip(&compared.real.subformulas) {
            if let Some(series) = series {
                series.extend(at, column.robustness.iter().copied());
            }
        }
        for (index, (track, monitor)) in
            self.monitors.iter_mut().zip(&self.spec.monitors).enumerate()
        {
            track.extend(at, compared, index, monitor);
        }
        Ok(())
    }
}

impl Track {
    fn extend(
        &mut self,
        at: series::Position,
        compared: &Compared,
        index: usize,
        monitor: &Monitor,
    ) {
        let (hardware, real) = (&compared.hardware.monitors[index], &compared.real.monitors[index]);
        let standings = &compared.standings[index];
        let difference = |row: usize| {
            let (found, wanted) = (hardware.robustness[row], real.robustness[row]);
            match found - wanted {
                _ if found == wanted => 0.0,
                difference if difference.is_finite() && standings[row] != Standing::Excused => {
                    difference
                }
                _ => f64::NAN,
            }
        };
        let mark = |row: usize| {
            if hardware.is_lost(row) && standings[row] != Standing::Mismatch {
                return Marks::LOST;
            }
            let verdict = match hardware.ok[row] || monitor.only_last_counts {
                true => 0,
                false => Marks::of_false_result(!hardware.is_violation(row)),
            };
            verdict
                | match standings[row] {
                    Standing::Agrees => 0,
                    Standing::Excused => Marks::EXCUSED,
                    Standing::Mismatch => Marks::MISMATCH,
                }
        };
        self.hardware.extend(at, hardware.robustness.iter().copied());
        self.software.extend(at, real.robustness.iter().copied());
        self.difference.extend(at, (0..standings.len()).map(difference));
        self.marks.extend(at, (0..standings.len()).map(mark));
        self.violations.extend(at.rows, hardware, real, monitor.only_last_counts);
    }
}
