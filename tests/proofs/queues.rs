//! The engine's queues lose nothing without saying so. The property files say what that means.

use super::properties::{Circuit, changed, lint};

const QUEUE: &str = concat!(
    include_str!("../../hdl-lib/cells/engine_queue.v"),
    include_str!("../../hdl-lib/cells/engine_alu.v"),
    include_str!("../../hdl-lib/cells/engine_ram.v"),
    include_str!("../../hdl-lib/properties/engine_queue.sv"),
);
const BEATS: &str = concat!(
    include_str!("../../hdl-lib/cells/standalone_beats.v"),
    include_str!("../../hdl-lib/properties/standalone_beats.sv"),
);

/// `more` sets further parameters.
fn queue_holds(verilog: &str, kind: &str, (reach, runs): (u32, u32), more: &str) -> bool {
    // A window of bits never overflows. The clocks are the instruction's most, and the user's 6.
    let (bits, clocks) = match kind {
        "min" | "max" => (2, 20 + 3 * runs),
        "until" => (1, 32 + 8 * (runs + 1)),
        _ => (1, 20),
    };
    let parameters = format!(
        "-set KIND \"{kind}\" -set REACH {reach} -set RUNS {runs} -set VALUE_BITS {bits} \
         -set CLOCKS {clocks} {more}"
    );
    Circuit::new(verilog, "engine_queue_properties", &parameters).holds(clocks)
}

fn beats_hold(verilog: &str, inputs: u32, depth: u32) -> bool {
    let parameters = format!("-set INPUTS {inputs} -set DEPTH {depth}");
    Circuit::new(verilog, "standalone_beats_properties", &parameters).holds(1)
}

#[test]
fn the_properties_pass_the_linter() {
    lint(QUEUE, "engine_queue_properties");
    lint(BEATS, "standalone_beats_properties");
}

#[test]
fn a_result_of_the_engines_queue_is_right_or_marked_as_lost() {
    assert!(queue_holds(QUEUE, "preset", (2, 1), "-set SPAN 3"));
    assert!(queue_holds(QUEUE, "max", (2, 1), ""));
    assert!(queue_holds(QUEUE, "until", (2, 1), "-set FOR_EVER 1"));
}

#[test]
fn a_queue_that_loses_an_entry_in_silence_is_refuted() {
    let unnoticed = changed(QUEUE, "has_closed && is_alone", "1'b0");
    assert!(!queue_holds(&unnoticed, "max", (2, 1), ""));
    let ends_soon = changed(QUEUE, "state == FETCH_SPAN && has_span", "1'b0");
    assert!(!queue_holds(&ends_soon, "delay", (2, 1), "-set SPAN 4"));
}

#[test]
fn the_standalone_queue_gives_every_sample_or_says_that_it_dropped_one() {
    assert!(beats_hold(BEATS, 2, 2));
    assert!(!beats_hold(&changed(BEATS, "has_dropped <= 1'b1", "has_dropped <= 1'b0"), 2, 2));
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_proofs_of_the_engines_queues() {
    for kind in ["delay", "preset", "min", "max", "until"] {
        for guard in ["", "-set SPAN 3", "-set FOR_EVER 1"] {
            assert!(queue_holds(QUEUE, kind, (2, 1), guard), "{kind} {guard}");
        }
        assert!(queue_holds(QUEUE, kind, (2, 2), "-set GUARDED 0"), "{kind}");
        assert!(!queue_holds(QUEUE, kind, (2, 1), "-set GUARDED 0"), "{kind}");
        eprintln!("a queue of the kind {kind} is proved");
    }
    assert!(queue_holds(QUEUE, "delay", (3, 2), ""));
    assert!(!queue_holds(&changed(QUEUE, "has_closed && is_alone", "1'b1"), "delay", (2, 1), ""));
    for (inputs, depth) in [(1, 2), (3, 2), (1, 3), (2, 4)] {
        assert!(beats_hold(BEATS, inputs, depth), "{inputs} inputs, {depth} places");
    }
}
