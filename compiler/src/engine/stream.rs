//! Values at each sample, and the ends of the trace.
//!
//! As in the pipeline, a future operator is a past one whose results are named later, so a stream
//! lags the input by some samples. The ends of the trace need no counter: a stream is within the
//! trace where [`Leaf::InTrace`], delayed by its lag, says so.

use super::graph::{Graph, Leaf, Purpose, Term, Value};
use crate::logic::Direction;

/// A robustness or a number. Outside the trace it may be anything.
#[derive(Clone, Copy)]
pub(super) struct Stream {
    pub(super) term: Term,
    pub(super) lag: u64,
    /// Of a robustness, the most finite values that it can have.
    pub(super) finite: u64,
}

impl Stream {
    pub(super) fn new(term: Term, lag: u64) -> Self {
        Self { term, lag, finite: 0 }
    }

    /// A stream whose every value is one of these streams', which have one lag.
    pub(super) fn among(term: Term, streams: &[Self]) -> Self {
        let finite = streams.iter().fold(0, |sum, stream| stream.finite.saturating_add(sum));
        Self { term, lag: streams[0].lag, finite }
    }

    pub(super) fn negated_if(self, negate: bool) -> Self {
        Self { term: self.term.inverted_if(negate), ..self }
    }
}

impl Graph<'_> {
    /// +∞ where a stream with this lag has a sample of the trace, and −∞ elsewhere.
    pub(super) fn within(&mut self, lag: u64) -> Term {
        let purpose = std::mem::replace(&mut self.purpose, Purpose::whole("the trace's ends"));
        let now = self.leaf(Leaf::InTrace);
        let within = self.delay(now, lag, true);
        self.purpose = purpose;
        within
    }

    /// The stream, and −∞ beyond the end of the trace that lies in this direction.
    pub(super) fn masked(&mut self, direction: Direction, stream: Stream) -> Stream {
        if direction == Direction::Past && stream.lag == 0 {
            return stream;
        }
        let within = self.within(stream.lag);
        Stream { term: self.min(stream.term, within), ..stream }
    }

    /// The streams, all with the largest of their lags.
    pub(super) fn aligned(&mut self, mut streams: Vec<Stream>) -> Vec<Stream> {
        let lag = streams.iter().map(|stream| stream.lag).max().unwrap_or(0);
        streams.iter_mut().for_each(|stream| *stream = self.delayed(*stream, lag));
        streams
    }

    pub(super) fn delayed(&mut self, stream: Stream, lag: u64) -> Stream {
        let samples = lag.checked_sub(stream.lag).expect("no stream lags its formula's horizon");
        Stream { term: self.delay(stream.term, samples, false), lag, ..stream }
    }

    /// The stream so many samples later, or at the nearer end of the trace.
    pub(super) fn offset(&mut self, stream: Stream, samples: i64) -> Stream {
        let (Stream { term, lag, .. }, reach) = (stream, samples.unsigned_abs());
        if samples > 0 {
            let within = self.within(lag);
            return Stream::new(self.held(within, term, reach), lag + reach);
        }
        let earlier = self.delay(term, reach, false);
        if lag == 0 {
            return Stream::new(earlier, lag);
        }
        // A delay starts with its operand's first value, and a stream that lags has none yet.
        let within = self.within(lag);
        let (is_past_first, reaches) =
            (self.delay(within, 1, true), self.delay(within, reach, true));
        let first = self.held(!is_past_first, term, reach);
        Stream::new(self.select(reaches, earlier, first), lag)
    }

    /// The value where `takes` was last +∞. No result uses it for longer than the reach.
    fn held(&mut self, takes: Term, value: Term, reach: u64) -> Term {
        let b = self.min(takes, value);
        self.add(Value::Since { a: Some(!takes), b, reach: Some(reach) })
    }
}
