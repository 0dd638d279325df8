//! The wrapper module that packs a design's ports into words, and our end of those words.
//!
//! | Vector | Word 0 | Then |
//! |---|---|---|
//! | `stimulus` | [`RESET`], [`OFFERED`], [`LAST`], and how many lanes are empty | lane by lane, each input's code |
//! | `response` | those, [`READY`], and a bit for "report this edge" | each monitor's flags and code, lane by lane |
//!
//! Every field starts a new 32-bit word, least significant word first.

use rhomon_hdl::netlist::Port;
use rhomon_hdl::ports::{IN_READY, Part, Role};

use super::pipes::{LAST, OFFERED, READY, RESET, signed, word, words};
use super::{Edge, Outputs, Reading, Target, Wrapped};

/// Where the number of empty lanes starts in word 0. It has five bits.
pub(super) const EMPTY_LANES: u32 = 5;

/// A result's flags word holds these ports from bit 0 up.
const FLAGS: [Part; 3] = [Part::Valid, Part::Ok, Part::Partial];
/// Verilator presents a vector as an array of words only beyond 64 bits.
const LEAST_WORDS: usize = 3;

/// Where each port of a [`Target`] lies in the two vectors.
#[derive(Clone, Debug)]
pub(super) struct Wiring {
    pub(super) target: Target,
    stimulus_words: usize,
    response_words: usize,
    /// The first word of each input in lane 0, and the words from one lane to the next.
    pub(super) inputs: Vec<usize>,
    lane_words: usize,
    /// The flags word and the width of each monitor's lanes.
    pub(super) results: Vec<(usize, u32)>,
}

impl Wiring {
    pub(super) fn new(target: &Target) -> Self {
        let manifest = &target.manifest;
        let (inputs, end) = lay_out(target.inputs.iter().map(|port| words(port.width)));
        let lane_words = end - 1;
        let lanes = manifest.result_lanes() as usize;
        let widths = manifest.monitors.iter().flat_map(|it| std::iter::repeat_n(it.width, lanes));
        let (results, end) = lay_out(widths.clone().map(|width| 1 + words(width)));
        Self {
            target: target.clone(),
            stimulus_words: (1 + manifest.lanes as usize * lane_words).max(LEAST_WORDS),
            response_words: end.max(LEAST_WORDS),
            inputs,
            lane_words,
            results: results.into_iter().zip(widths).collect(),
        }
    }

    pub(super) fn wrapped(&self) -> Wrapped<'_> {
        let Self { stimulus_words, response_words, ref target, .. } = *self;
        // The names of a design's modules all start with its top module's.
        let prefix = if target.manifest.module.starts_with("rhomon") { "the" } else { "rhomon" };
        let wrapper = self.wrapper(prefix);
        Wrapped { prefix, wrapper, sources: &target.sources, stimulus_words, response_words }
    }

    fn wrapper(&self, prefix: &str) -> String {
        let manifest = &self.target.manifest;
        let mut wires = String::new();
        let mut notable = "stimulus[0] | stimulus[1] & ready".to_owned();
        let mut fields = Vec::new();
        for (index, &(_, width)) in self.results.iter().enumerate() {
            wires += &format!("  wire [2:0] flags{index};\n  wire [{}:0] rob{index};\n", width - 1);
            if width == 1 {
                wires += &format!("  assign rob{index} = 1'b0;\n");
            }
            notable += &format!("\n    | flags{index}[0]");
            fields.push(format!("29'd0, flags{index}"));
            fields.push(match 32 * words(width) as u32 - width {
                0 => format!("rob{index}"),
                spare => format!("{{{spare}{{rob{index}[{}]}}}}, rob{index}", width - 1),
            });
        }
        fields.reverse();

        // As escaped identifiers, names are never keywords.
        let connect =
            |(role, port): (Role, &Port)| format!(".\\{} ({})", port.name, self.net(role, port));
        let ports: Vec<_> = manifest.ports().iter().map(connect).collect();
        format!(
            "/*verilator tracing_off*/
module {prefix}_wrapper (input wire clk, input wire [{stimulus}:0] stimulus, output wire [{response}:0] response);
  wire ready;
  wire reset_level = {not}stimulus[0];
  wire [4:0] empty_lanes = stimulus[{EMPTY_LANES} +: 5] & {{5{{stimulus[1]}}}};
  wire [{top_lane}:0] keep = {{{lanes}{{1'b1}}}} >> empty_lanes;
{wires}  wire notable = {notable};
  assign response = {{
    {fields},
    22'd0, empty_lanes, notable, ready, stimulus[2] & stimulus[1], stimulus[1:0]}};
  /*verilator tracing_on*/
  \\{module} dut (
    {ports});
endmodule
",
            stimulus = 32 * self.stimulus_words - 1,
            response = 32 * self.response_words - 1,
            not = if manifest.reset.active_low { "~" } else { "" },
            lanes = manifest.lanes,
            top_lane = manifest.lanes - 1,
            fields = fields.join(",\n    "),
            module = manifest.module,
            ports = ports.join(",\n    "),
        )
    }

    /// What a port is connected to in the wrapper. What the design must not read is X.
    fn net(&self, role: Role, port: &Port) -> String {
        let manifest = &self.target.manifest;
        match role {
            Role::Clock => "clk".to_owned(),
            Role::Reset => "reset_level".to_owned(),
            Role::InValid => "stimulus[1]".to_owned(),
            Role::InReady => "ready".to_owned(),
            Role::InLast => "stimulus[2]".to_owned(),
            Role::InKeep => format!("stimulus[2] ? keep : {}'bx", port.width),
            Role::DrainReady => "1'b1".to_owned(),
            Role::Result(monitor, part) => {
                let lanes = manifest.result_lanes() as usize;
                side_by_side(lanes, |lane| match FLAGS.iter().position(|&flag| flag == part) {
                    Some(bit) => format!("flags{}[{bit}]", monitor * lanes + lane),
                    None => format!("rob{}", monitor * lanes + lane),
                })
            }
            _ => {
                let mut inputs = self.target.inputs.iter().zip(&self.inputs);
                let Some((input, word)) = inputs.find(|(input, _)| input.port == port.name) else {
                    return String::new();
                };
                let width = input.width;
                side_by_side((port.width / width) as usize, |lane| {
                    let code =
                        format!("stimulus[{} +: {width}]", 32 * (word + lane * self.lane_words));
                    if lane == 0 { code } else { format!("keep[{lane}] ? {code} : {width}'bx") }
                })
            }
        }
    }

    /// Appends a sample's codes, as the next lane of a `stimulus` vector.
    pub(super) fn pack(&self, codes: &[i128], bytes: &mut Vec<u8>) {
        for (code, port) in codes.iter().zip(&self.target.inputs) {
            let length = bytes.len() + 4 * words(port.width);
            bytes.extend_from_slice(&code.to_le_bytes());
            bytes.truncate(length);
        }
    }

    /// Reads the `response` vector into all of `edge` but its number.
    pub(super) fn unpack(&self, response: &[u8], edge: &mut Edge) {
        let control = word(response, 0);
        edge.reset = control & RESET != 0;
        edge.offered = control & OFFERED != 0;
        edge.last = control & LAST != 0;
        edge.ready = control & READY != 0;
        edge.empty_lanes = control >> EMPTY_LANES;
        edge.monitors.clear();
        for &(at, width) in &self.results {
            let flags = word(response, at);
            let rob = signed(response, at + 1..at + 1 + words(width));
            let reading = Reading { rob, ok: flags & 2 != 0, partial: flags & 4 != 0 };
            edge.monitors.push(Outputs { valid: flags & 1 != 0 && edge.number > 0, reading });
        }
    }

    /// The names of the outputs that have a bit set in a vector laid out as `response`.
    pub(super) fn outputs_in(&self, mask: &[u8]) -> Vec<String> {
        let manifest = &self.target.manifest;
        let mut names = Vec::new();
        if word(mask, 0) & READY != 0 {
            names.push(IN_READY.to_owned());
        }
        let lanes = self.results.chunks(manifest.result_lanes() as usize);
        for (monitor, lanes) in manifest.monitors.iter().zip(lanes) {
            let any = |offset| lanes.iter().fold(0, |bits, (at, _)| bits | word(mask, at + offset));
            let flags = (0..).zip(FLAGS).filter(|(bit, _)| any(0) >> bit & 1 != 0);
            let rob = (1..=words(monitor.width)).any(|offset| any(offset) != 0);
            let ports = flags.map(|(_, flag)| flag).chain(rob.then_some(Part::Rob));
            names.extend(ports.map(|part| part.port(&monitor.port_prefix)));
        }
        names
    }
}

/// A concatenation with lane 0 in the lowest bits.
fn side_by_side(lanes: usize, lane: impl Fn(usize) -> String) -> String {
    format!("{{{}}}", (0..lanes).rev().map(lane).collect::<Vec<_>>().join(", "))
}

/// The first word of each field, and the word after the last.
fn lay_out(lengths: impl Iterator<Item = usize>) -> (Vec<usize>, usize) {
    let mut end = 1;
    let starts = lengths.map(|length| {
        end += length;
        end - length
    });
    (starts.collect(), end)
}
