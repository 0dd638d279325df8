//! `rhomon compare --port` against a simulated board.

use rhomon_compiler::Options;
use rhomon_hdl::engine::Size;

use super::simulated::{Mishap, Simulated, Way};
use crate::support::{Finished, Sandbox};

/// Enough for the sequence numbers and the FIFO to wrap.
pub(super) const SAMPLES: usize = 300;

/// A simulated board, and a folder with `spec.stl` and `trace.csv`.
pub(super) struct Desk {
    pub(super) board: Simulated,
    pub(super) sandbox: Sandbox,
    /// What every `compare` is given.
    flags: &'static str,
}

impl Desk {
    pub(super) fn new(text: &str, options: &Options) -> Self {
        Self::around(Simulated::new(text, &options.clone().into()), text, "")
    }

    pub(super) fn with_engine(text: &str) -> Self {
        Self::around(Simulated::engine(Size::default()), text, "--engine")
    }

    pub(super) fn around(board: Simulated, text: &str, flags: &'static str) -> Self {
        let desk = Self { board, sandbox: Sandbox::new(), flags };
        desk.sandbox.write("spec.stl", text);
        desk.trace(SAMPLES);
        desk
    }

    pub(super) fn trace(&self, samples: usize) {
        let mut random = fastrand::Rng::with_seed(5);
        let row =
            |_| format!("{},{},{}\n", random.i32(-200..=200), random.u8(0..2), 2.0 * random.f64());
        self.sandbox
            .write("trace.csv", format!("x,b,y\n{}", (0..samples).map(row).collect::<String>()));
    }

    pub(super) fn compare(&self, flags: &str) -> Finished {
        let line = format!(
            "compare spec.stl trace.csv --json --port {} {} {flags}",
            self.board.port(),
            self.flags
        );
        self.sandbox.run(line.split_whitespace())
    }

    #[track_caller]
    pub(super) fn agrees(&self, flags: &str, samples: usize) {
        let summary = self.compare(&format!("--port-timeout 60 {flags}")).exits(0).json();
        assert_eq!((&summary["samples"], &summary["mismatches"]), (&samples.into(), &0.into()));
    }

    /// Each mishap must be an error, and the next run right.
    pub(super) fn survives_each_mishap(&self) {
        use {Mishap::*, Way::*};
        let cases = [
            (ToBoard, FlippedBit, "a frame to the board was damaged"),
            (ToBoard, LostByte, "a frame to the board was damaged"),
            (ToBoard, LostFlag, "a frame to the board was damaged"),
            (ToBoard, NoStopBit, "a frame to the board was damaged"),
            (ToBoard, LostFrame, "a frame to the board was lost or repeated"),
            (ToBoard, RepeatedFrame, "a frame to the board was lost or repeated"),
            (ToBoard, Flood, "the board's queue overran"),
            (ToBoard, ResetPressed, "the board was reset"),
            (ToBoard, CutCable, "the board was silent"),
            (ToHost, FlippedBit, "a frame from the board was damaged"),
            (ToHost, LostByte, "a frame from the board was damaged"),
            (ToHost, LostFlag, "a frame from the board was damaged"),
            (ToHost, LostFrame, "a frame from the board was lost or repeated"),
            (ToHost, RepeatedFrame, "a frame from the board was lost or repeated"),
            (ToHost, CutCable, "the board was silent"),
        ];
        self.trace(80);
        for (way, mishap, words) in cases {
            self.board.plan(Some((way, mishap, 10)));
            let flags = if mishap == CutCable { "--port-timeout 3" } else { "--port-timeout 60" };
            let failed = self.compare(flags).exits(3).says(words);
            assert_eq!(failed.stdout, "", "{way:?} {mishap:?}");
            self.board.plan(None);
            self.agrees("", 80);
        }
    }
}
