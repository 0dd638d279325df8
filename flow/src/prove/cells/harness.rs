//! Has Yosys set a cell beside its contract.

use std::collections::BTreeMap;
use std::time::Instant;

use rhomon_sim::tool::{Ending, Scratch};
use serde::Deserialize;

use super::circuit::Circuit;
use super::kind::{Cell, Role};
use super::netlist::Netlist;
use super::{Stop, left};
use crate::yosys;

/// Yosys's warnings that must stop a proof: a port or a bound net has another width, or a net has
/// two drivers.
const FATAL: &str = "Resizing cell port|Widening signal|Driver-driver conflict";

#[derive(Deserialize)]
struct Written {
    modules: BTreeMap<String, Netlist>,
}

/// All that Yosys reads.
pub(super) struct Harness {
    files: [(&'static str, String); 4],
    script: String,
}

impl Harness {
    /// Without `invariants`, nothing is bound to the cell's inner nets.
    pub(super) fn new(source: &str, cell: &Cell, invariants: Option<&str>) -> Result<Self, Stop> {
        let files = [
            ("cell.v", source.to_owned()),
            ("instance.v", instance(cell)?),
            ("contract.v", cell.kind.contract().1.to_owned()),
            ("harness.v", harness(cell, invariants)),
        ];
        Ok(Self { files, script: script(cell) })
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|(_, text)| text.as_str()).chain([self.script.as_str()])
    }

    pub(super) fn build(&self, deadline: Instant) -> Result<Circuit, Stop> {
        let folder = Scratch::new()?;
        for (name, text) in &self.files {
            folder.write(name, text)?;
        }
        let mut job = yosys::job(&folder, &self.script)?;
        let outcome = job.args(["-e", FATAL]).timeout(left(deadline)).watch(|_| ())?;
        match (outcome.ending, outcome.log.split_once("ERROR:")) {
            (Ending::TimedOut(_), _) => return Err(Stop::TimedOut),
            (Ending::Failure(_), Some((_, error))) => {
                return Err(Stop::Stuck(complaint(error.trim())));
            }
            _ => outcome.into_log()?,
        };
        let written: Written = yosys::read_json(&folder, "harness.json")?;
        let missing = || yosys::unreadable("harness.json", "it has no `harness`");
        written.modules.get("harness").ok_or_else(missing)?.circuit().map_err(Stop::Stuck)
    }
}

fn complaint(error: &str) -> String {
    if error.starts_with("Assertion failed") {
        return "its ports are not those of its contract".into();
    }
    if error.contains("check -assert") {
        return "it drives one of its inputs, drives a net twice, or has a loop of logic".into();
    }
    format!("Yosys cannot use it: {}", error.lines().next().unwrap_or(error))
}

/// Sets the parameters as the design does, so that the file's own defaults give the others.
fn instance(cell: &Cell) -> Result<String, Stop> {
    let mut parameters = Vec::new();
    for (name, value) in &cell.parameters {
        let size =
            if name == "EMPTY" { format!("{}'d", value.bits().max(1)) } else { String::new() };
        parameters.push(format!(".{}({size}{value})", yosys::word(name)?));
    }
    let (module, parameters) = (yosys::word(&cell.module)?, parameters.join(", "));
    Ok(format!("module \\rhomon.instance ;\n  {module} #({parameters}) u ();\nendmodule\n"))
}

/// The module that holds the cell, its contract and the invariants.
pub(super) fn harness(cell: &Cell, invariants: Option<&str>) -> String {
    let (word, result) = cell.widths();
    let (mut ports, mut to_cell, mut to_contract) = (String::new(), String::new(), String::new());
    for (name, role) in cell.kind.inputs() {
        ports += &format!(
            "  input wire [{}:0] {name},\n",
            if role == Role::Word { word - 1 } else { 0 }
        );
        to_contract += &format!(".{name}({name}), ");
        if role != Role::Follow {
            to_cell += &format!(".{name}({name}), ");
        }
    }
    let parameters = cell.contract_parameters();
    let passed: Vec<_> = parameters.iter().map(|(name, _)| format!(".{name}({name})")).collect();
    let declared: Vec<_> =
        (parameters.into_iter().chain([("RAM_FROM", cell.parameter("RAM_FROM"))]))
            .map(|(name, value)| format!("{name} = {value}"))
            .collect();
    // A window's invariants compare at one level, and say why that is enough.
    let by_level = invariants.is_some() && cell.kind.is_window();
    format!(
        "`default_nettype none
module harness (
  input wire clk,
{ports}  output wire [{top}:0] q, expected,
  output wire due, wrong
);
localparam {declared};
subject u_cell (.clk(clk), {to_cell}.q(q));
rhomon_contract_{contract} #({passed}) u_contract (
  .clk(clk), {to_contract}.due(due), .expected(expected)
);
{invariants}
assign wrong = due && {differs};
endmodule
",
        top = result - 1,
        declared = declared.join(", "),
        contract = cell.kind.contract().0,
        passed = passed.join(", "),
        invariants = invariants.unwrap_or(""),
        differs = if by_level { "differs" } else { "q != expected" },
    )
}

/// The cell is built first and alone, and loses its initial values. `flatten` then joins each wire
/// marked `hierconn` to the net of that name. No optimisation runs, as it would pick values for X.
fn script(cell: &Cell) -> String {
    let inputs = 1 + cell.kind.inputs().iter().filter(|(_, role)| *role != Role::Follow).count();
    format!(
        "read_verilog -defer cell.v instance.v
hierarchy -check -top rhomon.instance
delete rhomon.instance
hierarchy -auto-top
proc -norom
setattr -unset init -unset keep_hierarchy -unset hierconn -unset invariant -unset probe
setattr -mod -unset keep_hierarchy
flatten
rename -top subject
hierarchy -top subject
select -assert-count {inputs} subject/i:*
select -assert-count 1 subject/o:*
select -assert-none subject/i:q subject/o:* subject/o:q %d
memory_collect
setundef -undriven -undef
check -assert
verilog_defines -reset
read_verilog -defer contract.v harness.v
hierarchy -check -top harness
proc -norom
flatten
hierarchy -top harness
setattr -set keep 1 a:invariant a:probe a:hierconn
opt_clean -purge
setattr -unset src -unset hdlname
write_json harness.json
"
    )
}
