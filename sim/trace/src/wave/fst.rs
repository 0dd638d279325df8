//! GTKWave's FST files, read through `wellen`, which loads only the selected variables.

use std::cell::Cell;
use std::fs::File;
use std::io::Cursor;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

use rhomon_compiler::Diagnostic;
use wellen::{Hierarchy, SignalEncoding, SignalRef, SignalValueRef, Var, VarType};

use super::select::Selection;
use super::variable::{self, Kind, Wire};
use super::{Event, Events, Value, Waveform, fst_sizes};
use crate::message::{Notes, placed};
use crate::source::Progress;
use crate::{Result, Supply};

struct Fst {
    name: String,
    file: wellen::simple::Waveform,
    size: u64,
    tracks: Vec<Track>,
    /// The index of the next entry of the time table.
    next_time: usize,
}

/// A selected wire, and how many of its changes have been given.
struct Track {
    wire: usize,
    signal: SignalRef,
    given: usize,
}

pub(super) fn open(
    path: &Path,
    size: u64,
    mut selection: Selection,
    notes: &mut Notes,
) -> Result<Waveform> {
    let name = path.to_string_lossy().into_owned();
    guarded(&name, || {
        let unpacked = File::open(path).and_then(|file| fst_sizes::check(file, size));
        let unpacked = unpacked.map_err(|cause| damaged(&name, &cause.to_string()))?;
        let file = match unpacked {
            Some(bytes) => wellen::simple::read_from_reader(Cursor::new(bytes)),
            None => wellen::simple::read(path),
        };
        let mut file = file.map_err(|cause| damaged(&name, &cause.to_string()))?;
        let hierarchy = file.hierarchy();
        for var in hierarchy.all_vars().map(|var| &hierarchy[var]) {
            let id = var.signal_ref().index().to_le_bytes();
            // `wellen` has joined the bits of a bus that follow each other.
            let mut path = var.full_name(hierarchy).replace(".[", "[");
            path.extend(var.index().map(|index| match (index.msb(), index.lsb()) {
                // It also shows `[0]` and the whole bus `[0:0]` alike.
                (high, low) if high == low && low != 0 => format!("[{low}]"),
                (high, low) => format!("[{high}:{low}]"),
            }));
            selection.offer(&path, &id, kind(var, hierarchy));
        }
        let variables = selection.finish(notes).map_err(|error| placed(error, &name))?;
        let track = |(index, wire): (usize, &Wire)| {
            let signal = SignalRef::from_index(usize::from_le_bytes(wire.id[..].try_into().ok()?))?;
            Some(Track { wire: index, signal, given: 0 })
        };
        let wires = variable::wires(&variables).into_iter().enumerate();
        let tracks: Vec<_> = wires.filter_map(track).collect();
        let timescale = hierarchy
            .timescale()
            .and_then(|scale| Some((scale.factor, scale.unit.to_exponent()?.into())));
        file.load_signals(&tracks.iter().map(|track| track.signal).collect::<Vec<_>>());
        let events = Box::new(Fst { name: name.clone(), file, size, tracks, next_time: 0 });
        Ok(Waveform { events, variables, timescale })
    })
}

fn kind(var: &Var, hierarchy: &Hierarchy) -> Kind {
    use VarType::{Byte, Int, Integer, LongInt, ShortInt};
    match (var.signal_encoding(hierarchy), var.var_type()) {
        (SignalEncoding::Real, _) => Kind::Real,
        (SignalEncoding::BitVector(width), Integer | Int | ShortInt | LongInt | Byte) => {
            Kind::Integer(width)
        }
        (SignalEncoding::BitVector(width), _) => Kind::Vector(width),
        _ => Kind::Other,
    }
}

impl Fst {
    /// A change at the current time, or else the next time.
    fn next_event(&mut self) -> Option<Event> {
        for track in &mut self.tracks {
            let signal = self.file.get_signal(track.signal)?;
            if signal
                .time_indices()
                .get(track.given)
                .is_some_and(|&at| (at as usize) < self.next_time)
            {
                let value = match signal.data().get_value_at(track.given) {
                    SignalValueRef::Real(real) if real.is_finite() => Value::Real(real),
                    SignalValueRef::BitVec(bits) => {
                        Value::from_bits(bits.iter_msb_to_lsb().map(|bit| bit.as_ascii() as u8))
                    }
                    _ => Value::Unknown,
                };
                track.given += 1;
                return Some(Event::Change(track.wire, value));
            }
        }
        let ticks = *self.file.time_table().get(self.next_time)?;
        self.next_time += 1;
        Some(Event::Time(ticks))
    }
}

impl Events for Fst {
    fn next(&mut self, _may_wait: bool) -> Result<Supply<Event>> {
        let event = quietly(|| self.next_event())
            .ok_or_else(|| damaged(&self.name, "its changes cannot be read"))?;
        Ok(event.map_or(Supply::End, Supply::Ready))
    }

    fn progress(&self) -> Progress {
        let share = self.next_time as f64 / self.file.time_table().len().max(1) as f64;
        Progress { bytes: (share * self.size as f64) as u64, total: Some(self.size) }
    }
}

fn damaged(name: &str, cause: &str) -> Diagnostic {
    let message = format!("{name} is not a whole FST file: {}", cause.replace('\n', " "));
    Diagnostic::error("trace-format", message, "check that the simulator finished writing the file")
}

fn guarded<T>(name: &str, read: impl FnOnce() -> Result<T>) -> Result<T> {
    quietly(read).unwrap_or_else(|| Err(damaged(name, "its blocks cannot be read")))
}

/// Runs `wellen`, which panics on some damaged files, and keeps such a panic off the screen.
fn quietly<T>(read: impl FnOnce() -> T) -> Option<T> {
    thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_QUIET.get() {
                report(panic);
            }
        }));
    });
    IS_QUIET.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(read));
    IS_QUIET.set(false);
    result.ok()
}
