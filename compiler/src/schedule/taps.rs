//! The delay lines behind one row.

use std::collections::{BTreeMap, BTreeSet};

use rhomon_hdl::cells::{Delay, Laned};

use super::Time;

/// A delayed copy of a row's stream.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tap {
    /// The earlier tap that it extends, unless it starts at the row.
    pub(crate) source: Option<usize>,
    /// The time of that source.
    pub(crate) from: Time,
    /// Its own time.
    pub(crate) time: Time,
    pub(crate) delay: Delay,
    lanes: u32,
}

impl Tap {
    pub(crate) fn cell(&self) -> Laned<Delay> {
        Laned::new(self.delay, self.lanes)
    }
}

/// The taps that bring a stream from `ready` to each wanted time, and the one that each reader takes.
///
/// Shared, they form one trunk that goes up the lags, at the earliest stage that any reader further
/// on needs. Readers at later stages branch off it, and so no sample is stored twice.
pub(super) fn serve(
    (width, lanes): (u32, u32),
    ready: Time,
    wanted: &[Time],
    shared: bool,
) -> (Vec<Tap>, Vec<Option<usize>>) {
    let mut line = Line { width, lanes, taps: Vec::new(), at: BTreeMap::from([(ready, None)]) };
    let times: BTreeSet<Time> = wanted.iter().copied().collect();
    let mut trunk_stages = BTreeMap::new();
    let mut earliest = u32::MAX;
    for time in times.iter().rev() {
        earliest = earliest.min(time.stage);
        trunk_stages.insert(time.lag, earliest);
    }
    let (mut trunk, mut branch) = (ready, ready);
    for time in times {
        if shared && time.lag > trunk.lag {
            trunk = line.extend(trunk, Time { stage: trunk_stages[&time.lag], ..time });
            branch = trunk;
        }
        branch = line.extend(if shared { branch } else { ready }, time);
    }
    let taken = wanted.iter().map(|time| line.at[time]).collect();
    (line.taps, taken)
}

struct Line {
    width: u32,
    lanes: u32,
    taps: Vec<Tap>,
    at: BTreeMap<Time, Option<usize>>,
}

impl Line {
    fn extend(&mut self, from: Time, time: Time) -> Time {
        if time != from {
            let delay = Delay {
                width: self.width,
                words: time.lag - from.lag,
                clocks: time.stage - from.stage,
            };
            self.taps.push(Tap { source: self.at[&from], from, time, delay, lanes: self.lanes });
            self.at.insert(time, Some(self.taps.len() - 1));
        }
        time
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn delays(wanted: &[(u64, u32)], shared: bool) -> Vec<(Option<usize>, u64, u32)> {
        let wanted: Vec<Time> = wanted.iter().map(|&(lag, stage)| Time { lag, stage }).collect();
        let (taps, taken) = serve((8, 1), Time::default(), &wanted, shared);
        let time_of = |tap: &Option<usize>| tap.map_or(Time::default(), |tap| taps[tap].time);
        assert_eq!(taken.iter().map(time_of).collect::<Vec<_>>(), wanted);
        taps.iter().map(|tap| (tap.source, tap.delay.words, tap.delay.clocks)).collect()
    }

    #[test]
    fn a_shared_line_stores_each_sample_once() {
        let wanted = [(1001, 2), (0, 0), (1000, 20), (1000, 20), (0, 3)];
        assert_eq!(
            delays(&wanted, true),
            [(None, 0, 3), (None, 1000, 2), (Some(1), 0, 18), (Some(1), 1, 0)]
        );
        assert_eq!(delays(&wanted, false), [(None, 0, 3), (None, 1000, 20), (None, 1001, 2)]);
    }
}
