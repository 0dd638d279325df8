//! The AXI wrapper keeps the rules of `hdl-lib/properties/axi.sv`, for all time.

use std::fmt::Write;

use rhomon_compiler::manifest::Manifest;
use rhomon_compiler::spec::ParseConfig;
use rhomon_compiler::{Config, Design, Interface, Mode, ModeConfig};

use super::properties::{Circuit, changed, lint};

const RULES: &str = include_str!("../../hdl-lib/properties/axi.sv");
const PORTS: &str = include_str!("../../hdl-lib/properties/axi_ports.svh");
const MONITOR: &str = include_str!("../../hdl-lib/properties/axi_monitor.svh");

/// A second read port for the queues' RAM, which the rules reach from the wrapper.
const PEEK: &str = "
  // verilator lint_off UNDRIVEN
  // verilator lint_off UNUSEDSIGNAL
  wire [ADDRESS_BITS-1:0] peek_address;
  wire [WIDTH-1:0] peek = words[peek_address];
  // verilator lint_on UNUSEDSIGNAL
  // verilator lint_on UNDRIVEN";

/// The parts of the rules, as the macros that choose them.
const HANDSHAKES: &[&str] = &[];
const ORDER: &[&str] = &["ORDER", "LEMMAS 0"];
const ORDER_WITH_LEMMAS: &[&str] = &["ORDER", "LEMMAS 1"];

fn wrapped(monitors: &str, mut config: Config) -> Design {
    config.options_mut().interface = Interface::Axi;
    let text = format!("input bool p; input int x in [0, 2]; {monitors}");
    config.compile(&ParseConfig::new().parse(&text).unwrap().0).unwrap()
}

/// The wrapper's Verilog, with one part of the rules inside it.
fn with_rules(verilog: &str, manifest: &Manifest, part: &[&str]) -> String {
    let Manifest { mode, reset, .. } = manifest;
    let lanes = manifest.result_lanes();
    let mut flags = part.to_vec();
    flags.extend((*mode == Mode::Predict).then_some("STEPS"));
    flags.extend((lanes > 1).then_some("RESULT_LANES"));
    let mut rules: String = flags.iter().map(|flag| format!("`define {flag}\n")).collect();
    let _ =
        writeln!(rules, "`define RESET {}{}", if reset.active_low { "!" } else { "" }, reset.port);
    let _ = writeln!(rules, "`define IS_ASYNC {}", u8::from(reset.asynchronous));
    let _ = writeln!(rules, "`define DIGEST {}", if lanes > 1 { lanes.ilog2() + 2 } else { 0 });
    rules += PORTS;
    for monitor in &manifest.monitors {
        rules += "`undef MOST_OWED\n`undef HAS_LAG\n`undef ROB_BITS\n";
        let lag = if *mode == Mode::Exact { monitor.horizon.div_ceil(lanes.into()) } else { 0 };
        let _ = writeln!(rules, "`define MOST_OWED {}", lag + monitor.latency);
        let _ = writeln!(rules, "`define HAS_LAG {}", u8::from(lag > 0));
        let _ = writeln!(rules, "`define ROB_BITS {}", monitor.width);
        rules += &MONITOR.replace("NAME", &monitor.port_prefix);
    }
    let words = "words [0:(1 << ADDRESS_BITS) - 1];";
    let verilog = changed(verilog, words, &format!("{words}{PEEK}"));
    changed(&verilog, "endmodule", &(rules + "endmodule")) + RULES
}

fn circuit(verilog: &str, manifest: &Manifest, part: &[&str]) -> Circuit {
    Circuit::new(&with_rules(verilog, manifest, part), &manifest.module, "")
}

#[track_caller]
fn assert_proved(monitors: &str, config: Config) {
    let Design { verilog, manifest, .. } = wrapped(monitors, config.clone());
    assert!(circuit(&verilog, &manifest, HANDSHAKES).holds(1), "{monitors}\n{config:?}");
    // A queue's level follows from the clocks in which results can be on their way.
    let depth = manifest.latency() as u32 + 7;
    let order = circuit(&verilog, &manifest, ORDER_WITH_LEMMAS);
    assert!(order.is_inductive(depth), "{monitors}\n{config:?}");
}

fn with_axis_reset(mut config: Config) -> Config {
    let reset = &mut config.options_mut().reset;
    (reset.active_low, reset.asynchronous) = (true, true);
    config
}

#[test]
fn the_wrapper_keeps_the_handshake_rules_and_loses_no_result() {
    assert_proved("next p", with_axis_reset(Config::default()));
}

#[test]
fn the_rules_pass_the_linter() {
    for config in [Config::default().lanes(2), Config::default().with_mode(Mode::Predict.into())] {
        let Design { verilog, manifest, .. } = wrapped("next p", config);
        for part in [HANDSHAKES, ORDER_WITH_LEMMAS] {
            lint(&with_rules(&verilog, &manifest, part), &manifest.module);
        }
    }
}

#[test]
fn a_wrapper_that_breaks_a_rule_is_refuted() {
    let Design { verilog, manifest, .. } = wrapped("p", Config::default());
    let broken = changed(&verilog, "(s_axi_bvalid && !s_axi_bready)", "s_axi_bvalid");
    assert!(!circuit(&broken, &manifest, HANDSHAKES).holds_for(8));
    let broken = changed(&verilog, " && !out_stalled;", ";");
    assert!(!circuit(&broken, &manifest, ORDER).holds_for(16));
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_proofs_of_the_axi_wrapper() {
    let two = "param int k = 1 in [0, 3]; monitor a = eventually[0,2] p; monitor b = once x > k";
    for &mode in ModeConfig::ALL {
        let config = Config::default().with_mode(mode);
        assert_proved(two, config.clone());
        assert_proved("p or next p", with_axis_reset(config.lanes(2)));
        eprintln!("the wrapper is proved in {mode} mode");
    }
    let Design { verilog, manifest, .. } = wrapped("next p", Config::default());
    for (right, wrong, part) in [
        ("<= out_fetch || out_stalled", "<= out_fetch", HANDSHAKES),
        ("<= s_axi_arready || (", "<= s_axi_arvalid || (", HANDSHAKES),
        ("if (capture) snapshot", "snapshot", HANDSHAKES),
        ("s_axi_bvalid <= 1'b0", "s_axi_bvalid <= s_axi_bvalid", HANDSHAKES),
        ("s_axis_tready = open && in_ready", "s_axis_tready = in_ready", HANDSHAKES),
        ("ending && !taken && ", "ending && ", ORDER),
        ("else if (out_fetch) out_head", "else if (out_fetch && open) out_head", ORDER),
    ] {
        assert!(
            !circuit(&changed(&verilog, right, wrong), &manifest, part).holds_for(20),
            "{wrong}"
        );
    }
    let Design { verilog, manifest, .. } = wrapped("p", Config::default());
    let overflows = changed(&verilog, "out_level < 3'd2 && out_due < 3'd2", "1'b1");
    assert!(!circuit(&overflows, &manifest, ORDER).holds_for(30));
}
