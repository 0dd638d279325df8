//! The bench's connection to the AXI wrapper, and its check of the registers.

use ethnum::I256;
use rhomon_compiler::Mode;
use rhomon_compiler::manifest::axi::{Layout, Register, RegisterKind, Stream};

use super::text::{Epilogue, Hookup};
use super::vector::{Table, Vector, bits, constant};
use super::{Played, Script};

pub(super) fn hookup(script: &Script<'_>, layout: &Layout) -> Hookup {
    let mut hookup = Hookup::new(samples(script, &layout.samples));
    hookup.stalls_results = true;
    connect_stream(&mut hookup, &layout.samples, ["sample", "offered", "ready"]);
    if script.design.manifest.mode == Mode::Predict {
        hookup.connect("s_axis_tuser", bits("sample", hookup.samples.width() - 1, 1));
    }
    let expected: Vec<_> =
        (0..layout.results.len()).map(|index| Expected::new(script, index)).collect();
    for (index, (stream, expected)) in layout.results.iter().zip(&expected).enumerate() {
        let (result, valid) = (format!("result{index}"), format!("valid{index}"));
        connect_stream(&mut hookup, stream, [&result, &valid, &format!("ready{index}")]);
        hookup.results.push(expected.beats(script, index, stream));
    }

    let address = layout.address_bits;
    let idle = [
        ("awaddr", address),
        ("awprot", 3),
        ("awvalid", 1),
        ("wdata", 32),
        ("wstrb", 4),
        ("wvalid", 1),
        ("bready", 1),
        ("arprot", 3),
    ];
    for (port, width) in idle {
        hookup.connect(format!("s_axi_{port}"), constant(width, 0));
    }
    for port in ["awready", "wready", "bresp", "bvalid"] {
        hookup.connect(format!("s_axi_{port}"), format!("unused_{port}"));
    }
    for port in ["araddr", "arvalid", "arready", "rdata", "rresp", "rvalid"] {
        hookup.connect(format!("s_axi_{port}"), port);
    }
    hookup.connect("s_axi_rready", "1'b1");
    hookup.connect("irq", "irq");
    hookup.epilogue = Some(register_check(script, layout, &expected));
    hookup
}

fn connect_stream(hookup: &mut Hookup, stream: &Stream, [vector, valid, ready]: [&str; 3]) {
    let (prefix, width) = (&stream.port_prefix, 8 * stream.bytes);
    hookup.connect(format!("{prefix}_tdata"), bits(vector, 0, width));
    hookup.connect(format!("{prefix}_tlast"), bits(vector, width, 1));
    if stream.lanes > 1 {
        hookup.connect(format!("{prefix}_tkeep"), bits(vector, width + 1, stream.bytes));
    }
    hookup.connect(format!("{prefix}_tvalid"), valid);
    hookup.connect(format!("{prefix}_tready"), ready);
}

/// A beat's `tdata`, `tlast` and any `tkeep`. `fill` adds a lane's fields, given its first bit.
fn beat<T>(
    stream: &Stream,
    lanes: &[T],
    last: bool,
    fill: impl Fn(Vector, u32, &T) -> Vector,
) -> Vector {
    let starts = (0..).step_by(8 * stream.lane_bytes() as usize);
    let data = starts.zip(lanes).fold(Vector::default(), |row, (at, lane)| fill(row, at, lane));
    let row = data.pad_to(8 * stream.bytes).flag(last);
    if stream.lanes == 1 {
        row
    } else {
        row.ones(stream.bytes, lanes.len() as u32 * stream.lane_bytes())
    }
}

fn legend(stream: &Stream) -> &'static str {
    if stream.lanes == 1 { "tlast, tdata" } else { "tkeep, tlast, tdata" }
}

fn samples(script: &Script<'_>, stream: &Stream) -> Table {
    let has_user = script.design.manifest.mode == Mode::Predict;
    let row = |samples: &[Played]| {
        let row = beat(stream, samples, script.last(samples), |row, at, sample| {
            stream.fields.iter().zip(&sample.codes).fold(row, |row, (field, &code)| {
                row.pad_to(at + 8 * field.offset).field(8 * field.bytes, code)
            })
        });
        if has_user { row.flag(script.is_last(samples[0].sample)) } else { row }
    };
    let legend = format!("{}{}", if has_user { "tuser, " } else { "" }, legend(stream));
    Table { legend, rows: script.beats().map(row).collect() }
}

/// What the wrapper makes of one monitor's results.
struct Expected {
    robustness: Vec<I256>,
    is_violation: Vec<bool>,
}

impl Expected {
    fn new(script: &Script<'_>, monitor: usize) -> Self {
        let column = &script.results.monitors[monitor];
        let robustness = match script.design.manifest.monitors[monitor].width {
            1 => column.ok.iter().map(|&ok| I256::new(if ok { 1 } else { -1 })).collect(),
            _ => column.codes.clone(),
        };
        let counts = |i| !script.spec.monitors[monitor].only_last_counts || script.is_last(i);
        let is_violation = |i: usize| !column.ok[i] && !column.partial[i] && counts(i);
        Self { robustness, is_violation: (0..script.results.len()).map(is_violation).collect() }
    }

    fn beats(&self, script: &Script<'_>, monitor: usize, stream: &Stream) -> Table {
        let column = &script.results.monitors[monitor];
        let row = |samples: &[usize]| {
            let last = samples.last().is_some_and(|&sample| script.is_last(sample));
            beat(stream, samples, last, |row, at, &i| {
                let row = row.pad_to(at).field(8 * stream.fields[0].bytes, self.robustness[i]);
                row.flag(column.ok[i]).flag(column.partial[i]).flag(self.is_violation[i])
            })
        };
        let samples: Vec<usize> = (0..script.results.len()).collect();
        let rows = samples.chunks(stream.lanes as usize).map(row).collect();
        Table { legend: legend(stream).to_owned(), rows }
    }

    fn first_violation(&self) -> Option<usize> {
        self.is_violation.iter().position(|&is| is)
    }

    /// What one of the monitor's registers holds after the trace, if the trace decides that.
    fn register(&self, register: &Register) -> Option<I256> {
        match register.kind {
            RegisterKind::Latest => self.robustness.last().copied(),
            RegisterKind::Minimum => self.robustness.iter().min().copied(),
            RegisterKind::Violations => {
                Some(self.is_violation.iter().map(|&is| I256::from(is)).sum())
            }
            RegisterKind::First => {
                let none = (I256::ONE << register.coding.width) - 1;
                Some(self.first_violation().map_or(none, |index| I256::from(index as u64)))
            }
            _ => None,
        }
    }
}

fn register_check(script: &Script<'_>, layout: &Layout, expected: &[Expected]) -> Epilogue {
    let mut rows = Vec::new();
    let mut monitor = None;
    for register in &layout.registers {
        if register.kind == RegisterKind::Status {
            monitor =
                script.spec.monitors.iter().position(|m| Some(&m.name) == register.of.as_ref());
        }
        let value = match register.kind {
            RegisterKind::Layout => Some(layout.checksum.into()),
            _ => monitor.and_then(|monitor| expected[monitor].register(register)),
        };
        let Some(value) = value else { continue };
        rows.extend((0..register.words).map(|word| {
            let row = Vector::default().field(32, value >> (32 * word));
            row.field(layout.address_bits, register.offset + 4 * word)
        }));
    }
    let table = Table { legend: "address, data".to_owned(), rows };
    let (top, words) = (layout.address_bits - 1, table.rows.len());
    let irq = u8::from(expected.iter().any(|monitor| monitor.first_violation().is_some()));
    let checks = format!(
        r#"  // After the trace, the registers must sum it up.
  {declaration}
  integer     words_read = 0;
  reg         reading = 1'b0, arvalid = 1'b0;
  reg  [{top}:0] araddr = 0;
  reg  [31:0] word = 0;
  wire [31:0] rdata;
  wire [1:0]  rresp, unused_bresp;
  wire        arready, rvalid, irq, unused_awready, unused_wready, unused_bvalid;
  always @(posedge clk) if (settled && words_read < {words}) begin
    if (!reading) begin
      {{araddr, word}} <= registers[words_read];
      reading <= 1'b1;
      arvalid <= 1'b1;
    end
    if (arready) arvalid <= 1'b0;
    if (rvalid) begin
      if (rdata !== word || rresp !== 2'b00) begin
        $display("FAIL: the register at %h reads %h, not %h", araddr, rdata, word);
        fail;
      end
      reading    <= 1'b0;
      words_read <= words_read + 1;
    end
    if (irq !== 1'b{irq}) begin
      $display("FAIL: irq is %b after the trace", irq);
      fail;
    end
  end
"#,
        declaration = table.declaration("registers"),
    );
    Epilogue {
        checks,
        done: format!("words_read == {words}"),
        contents: table.contents("registers"),
    }
}
