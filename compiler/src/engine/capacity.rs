//! Sharing the rows among the queues.

use rhomon_hdl::engine::Queue;

/// The runs that a queue holds, if a window is to hold this many changes. An end of the trace is
/// one change more.
pub(super) fn runs(queue: &Queue, capacity: Option<u64>) -> u32 {
    let wanted = capacity.and_then(|changes| u32::try_from(changes.saturating_add(1)).ok());
    wanted.map_or(queue.runs, |wanted| wanted.min(queue.runs))
}

/// The rows of all queues together.
pub(super) fn rows(queues: &[Queue], capacity: Option<u64>) -> u64 {
    queues.iter().map(|queue| queue.kind.rows(runs(queue, capacity).into())).sum()
}

/// The capacity to use: the one asked for, or else the largest that fits in `room` rows, and at
/// least 1. None if no queue can then overflow.
pub(super) fn choose(queues: &[Queue], asked: Option<u64>, room: u64) -> Option<u64> {
    let capacity = asked.unwrap_or_else(|| {
        let (mut fits, mut too_large) = (1, 1 << u32::BITS);
        while too_large - fits > 1 {
            let middle = u64::midpoint(fits, too_large);
            *(if rows(queues, Some(middle)) <= room { &mut fits } else { &mut too_large }) = middle;
        }
        fits
    });
    queues.iter().any(|queue| runs(queue, Some(capacity)) < queue.runs).then_some(capacity)
}
