//! Model-checking the assertions in `hdl-lib/properties`.

use rhomon_sim::tool::{ABC, Scratch, VERILATOR, YOSYS};

/// A circuit with assertions. Every register starts with any value unless it says otherwise.
pub(super) struct Circuit(Scratch);

impl Circuit {
    /// `parameters` are those of Yosys's `chparam`, if any.
    pub(super) fn new(verilog: &str, top: &str, parameters: &str) -> Self {
        let folder = Scratch::new().unwrap();
        folder.write("all.v", verilog).unwrap();
        folder.write("memory.v", include_str!("../../flow/src/prove/memory.v")).unwrap();
        let script = format!(
            "read_verilog -sv -formal -defer all.v; chparam {parameters} $abstract\\{top}
             hierarchy -check -top {top}; proc; flatten; delete -output; opt_clean
             memory_collect; techmap -map memory.v a:no_rw_check; memory_map; async2sync
             setundef -undriven -anyseq; opt_clean; check -assert; techmap
             setundef -undriven -anyseq; dffunmap; aigmap; opt_clean; write_aiger -zinit all.aig"
        );
        folder.write("script.ys", script).unwrap();
        YOSYS
            .job()
            .unwrap()
            .dir(folder.path())
            .args(["-q", "-e", "Resizing cell port", "-s", "script.ys"])
            .run()
            .unwrap();
        Self(folder)
    }

    /// Whether the assertions hold for all time. The search for an invariant takes `stride` clocks as
    /// one step, which helps a circuit that repeats a schedule of that length.
    pub(super) fn holds(&self, stride: u32) -> bool {
        let engine = format!("frames -F {stride}; strash; orpos; scleanup; scorr; dc2; pdr -nc");
        self.answer(&engine, "Property proved")
    }

    /// Whether they hold in the first `depth` clocks, and after any `depth` clocks in which they do.
    pub(super) fn is_inductive(&self, depth: u32) -> bool {
        self.holds_for(depth)
            && self.abc(&format!("dc2; ind -F {depth}")).contains("are equivalent")
    }

    /// Whether they hold in the first `clocks` clocks.
    pub(super) fn holds_for(&self, clocks: u32) -> bool {
        let engine = format!("dc2; bmc3 -F {clocks}");
        self.answer(&engine, &format!("No output asserted in {clocks} frames"))
    }

    /// `false` only for a run in which an assertion fails.
    fn answer(&self, engine: &str, passed: &str) -> bool {
        let log = self.abc(engine);
        assert_ne!(log.contains(passed), log.contains("was asserted in frame"), "{log}");
        log.contains(passed)
    }

    fn abc(&self, engine: &str) -> String {
        let script = format!("read all.aig; fold; strash; orpos; scleanup; {engine}");
        ABC.job().unwrap().dir(self.0.path()).args(["-s", "-c", &script]).run().unwrap()
    }
}

/// The modules are in one file, so that rule is off.
pub(super) fn lint(verilog: &str, top: &str) {
    let folder = Scratch::new().unwrap();
    folder.write("all.v", verilog).unwrap();
    let args = ["--lint-only", "-Wall", "-Wno-DECLFILENAME", "--top-module", top, "all.v"];
    VERILATOR.job().unwrap().dir(folder.path()).args(args).run().unwrap();
}

/// The Verilog with a piece of its text changed.
#[track_caller]
pub(super) fn changed(verilog: &str, from: &str, to: &str) -> String {
    assert!(verilog.contains(from), "no `{from}`");
    verilog.replacen(from, to, 1)
}
