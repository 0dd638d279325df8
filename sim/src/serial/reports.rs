//! The frames with an engine's runs, which come ahead of a request's answer.

use rhomon_hdl::engine::Size;
use rhomon_hdl::shell::protocol::engine::QUIET_CLOCKS;

/// No engine is called hung after fewer clocks than this.
const LEAST_PATIENCE: u64 = 1 << 30;

/// Keeps the runs of one request until its answer shows that it was sound and that none is missing.
pub(super) struct Reports {
    next_number: u8,
    runs: Vec<u8>,
    /// The clocks that the engine has worked since its last run or answer, at least.
    quiet_clocks: u64,
    patience: u64,
}

/// A report was lost or repeated.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct OutOfPlace;

impl Reports {
    pub(super) fn new(size: Size) -> Self {
        // A beat may run the whole program, with products, for each row and give no result.
        let factors = [size.rows(), size.program_words(), size.word_bits()].map(u64::from);
        let patience = LEAST_PATIENCE.max(factors.into_iter().fold(1, u64::saturating_mul));
        Self { next_number: 0, runs: Vec::new(), quiet_clocks: 0, patience }
    }

    /// Takes a report's payload.
    pub(super) fn add(&mut self, payload: &[u8]) -> Result<(), OutOfPlace> {
        let runs = payload.strip_suffix(&[self.next_number]).ok_or(OutOfPlace)?;
        self.next_number = self.next_number.wrapping_add(1);
        self.quiet_clocks = if runs.is_empty() { self.quiet_clocks + QUIET_CLOCKS } else { 0 };
        self.runs.extend(runs);
        Ok(())
    }

    pub(super) fn engine_hangs(&self) -> bool {
        self.quiet_clocks > self.patience
    }

    /// Takes an answer's status, and gives the request's runs followed by `prog_ok`.
    pub(super) fn close(&mut self, status: &[u8]) -> Result<Vec<u8>, OutOfPlace> {
        self.runs.extend(status.strip_suffix(&[self.next_number]).ok_or(OutOfPlace)?);
        self.quiet_clocks = 0;
        Ok(std::mem::take(&mut self.runs))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_report_shows_in_the_next_or_in_the_answer() {
        let mut reports = Reports::new(Size::default());
        assert_eq!(reports.add(&[7, 8, 0]), Ok(()));
        assert_eq!(reports.add(&[7, 8, 0]), Err(OutOfPlace));
        assert_eq!(reports.add(&[9, 2]), Err(OutOfPlace));
        assert_eq!(reports.close(&[1, 2]), Err(OutOfPlace));
        assert_eq!(reports.close(&[1, 1]), Ok(vec![7, 8, 1]));
    }

    #[test]
    fn signs_of_life_do_not_keep_a_host_waiting_for_ever() {
        let mut reports = Reports::new(Size::default());
        let mut hangs_after = |number: &u64| {
            reports.add(&[*number as u8]).unwrap();
            reports.engine_hangs()
        };
        assert_eq!((0..1 << 20).find(&mut hangs_after), Some(LEAST_PATIENCE / QUIET_CLOCKS));
    }
}
