//! The top module as Yosys reads it: registers, operations on words, and instances of cells.

use std::collections::{BTreeMap, HashMap};
use std::time::Instant;

use num_bigint::BigUint;
use rhomon_compiler::Design;
use rhomon_hdl::ports::CLOCK;
use rhomon_sim::tool::{Ending, Scratch};
use serde::Deserialize;

use super::Stop;
use super::term::Op;
use crate::yosys;

/// One wire. A net that nothing drives, such as an X, has any value in each clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bit {
    Const(bool),
    Net(usize),
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    /// An input port, or the output of a cell.
    Source,
    Register,
    /// B where S is high, and otherwise A.
    Mux,
    Invert,
    /// An operation at the width of the result.
    Word(Op),
    /// A comparison of A with B, or of B with A.
    Compare {
        op: Op,
        swapped: bool,
        inverted: bool,
    },
    /// `&&` or `||`.
    Logic(Op),
    /// Whether A has a bit at this level.
    Has {
        level: bool,
        inverted: bool,
    },
}

/// Whatever drives a word.
pub(super) struct Gate {
    pub(super) kind: Kind,
    pub(super) a: Vec<Bit>,
    pub(super) b: Vec<Bit>,
    pub(super) select: Vec<Bit>,
    pub(super) signed: bool,
    pub(super) width: u32,
}

pub(super) struct Instance {
    pub(super) name: String,
    pub(super) module: String,
    pub(super) parameters: BTreeMap<String, BigUint>,
    pub(super) pins: BTreeMap<String, Vec<Bit>>,
}

#[derive(Default)]
pub(super) struct Netlist {
    /// The ports and the other nets that have names.
    pub(super) nets: BTreeMap<String, Vec<Bit>>,
    pub(super) gates: Vec<Gate>,
    /// For each net, its gate and its place in the gate's word.
    pub(super) drivers: HashMap<usize, (usize, u32)>,
    pub(super) instances: Vec<Instance>,
    /// How many Xs there are. Each is a net of its own.
    undefined: usize,
}

#[derive(Deserialize)]
struct File {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    #[serde(default)]
    parameter_default_values: BTreeMap<String, String>,
    ports: BTreeMap<String, Wire>,
    cells: BTreeMap<String, Cell>,
    netnames: BTreeMap<String, Wire>,
}

#[derive(Deserialize)]
struct Wire {
    #[serde(default)]
    direction: String,
    bits: Vec<serde_json::Value>,
}

#[derive(Deserialize)]
struct Cell {
    r#type: String,
    parameters: BTreeMap<String, String>,
    #[serde(default)]
    port_directions: BTreeMap<String, String>,
    connections: BTreeMap<String, Vec<serde_json::Value>>,
}

impl Netlist {
    /// Reads the design's Verilog. As in the proof of a whole design, nothing is optimised.
    pub(super) fn read(design: &Design, deadline: Instant) -> Result<Self, Stop> {
        let top = yosys::word(&design.manifest.module)?;
        let folder = Scratch::new()?;
        folder.write("design.v", &design.verilog)?;
        // `check` finds loops of logic, also through cells.
        let script = format!(
            "read_verilog -defer design.v\nhierarchy -check -top {top}\nproc\nasync2sync\ndffunmap\n\
             write_json design.json\nflatten\nsetundef -undriven -anyseq\ncheck -assert\n"
        );
        let mut job = yosys::job(&folder, &script)?;
        let time = deadline.saturating_duration_since(Instant::now());
        let outcome = job.args(["-e", "Resizing cell port"]).timeout(time).watch(|_| ())?;
        if matches!(outcome.ending, Ending::TimedOut(_)) {
            return Err(Stop::TimedOut);
        }
        outcome.into_log()?;
        let file: File = yosys::read_json(&folder, "design.json")?;
        let module = file.modules.get(top);
        let module = module.ok_or_else(|| yosys::unreadable("design.json", "it has no top"))?;

        let mut netlist = Self::default();
        for (name, wire) in &module.netnames {
            let bits = netlist.bits(&wire.bits);
            netlist.nets.insert(name.clone(), bits);
        }
        netlist.add_ports(design, module)?;
        for (name, cell) in &module.cells {
            match file.modules.get(&cell.r#type) {
                Some(inner) => netlist.add_instance(name, cell, inner)?,
                None => netlist.add_gate(cell)?,
            }
        }
        Ok(netlist)
    }

    fn bits(&mut self, bits: &[serde_json::Value]) -> Vec<Bit> {
        let bit = |bit: &serde_json::Value| match (bit.as_u64(), bit.as_str()) {
            (Some(net), _) => Bit::Net(net as usize),
            (_, Some(digit @ ("0" | "1"))) => Bit::Const(digit == "1"),
            _ => {
                self.undefined += 1;
                Bit::Net(usize::MAX - self.undefined)
            }
        };
        bits.iter().map(bit).collect()
    }

    fn add_ports(&mut self, design: &Design, module: &Module) -> Result<(), Stop> {
        let differ = || Stop::failed("the module's ports are not those that `compile` gives");
        if module.ports.len() != design.ports.len() {
            return Err(differ());
        }
        for port in &design.ports {
            let direction = if port.is_output { "output" } else { "input" };
            let is_same = |wire: &&Wire| {
                wire.direction == direction && wire.bits.len() == port.width as usize
            };
            module.ports.get(&port.name).filter(is_same).ok_or_else(differ)?;
            if !port.is_output {
                self.add_source(&self.nets[&port.name].clone())?;
            }
        }
        Ok(())
    }

    fn add_instance(&mut self, name: &str, cell: &Cell, inner: &Module) -> Result<(), Stop> {
        let mut pins: BTreeMap<_, _> =
            cell.connections.iter().map(|(pin, bits)| (pin.clone(), self.bits(bits))).collect();
        let is_usual = |(pin, direction): (&String, &String)| {
            direction == if pin == "q" { "output" } else { "input" }
        };
        let parameters = inner.parameter_default_values.iter().map(|(name, digits)| {
            // The cell is proved with plain integers, and a narrower one might act otherwise.
            let is_size = ["WIDTH", "LENGTH", "SKEW", "BITS", "RAM_FROM"].contains(&name.as_str());
            let value = BigUint::parse_bytes(digits.as_bytes(), 2)?;
            (!is_size || digits.len() == 32).then(|| (name.clone(), value))
        });
        let (Some(parameters), Some(q), true) =
            (parameters.collect(), pins.get("q"), cell.port_directions.iter().all(is_usual))
        else {
            return Err(Stop::failed(format!("{name} is not a cell that has a contract")));
        };
        self.add_source(q)?;
        self.check_clock(pins.remove(CLOCK), true)?;
        // With its parameters set, a module is called `$paramod$HASH\NAME` or `$paramod\NAME\…`.
        let module = cell.r#type.split('\\').nth(1).unwrap_or(&cell.r#type).to_owned();
        self.instances.push(Instance { name: name.to_owned(), module, parameters, pins });
        Ok(())
    }

    fn add_gate(&mut self, cell: &Cell) -> Result<(), Stop> {
        let is_set = |name: &str| cell.parameters.get(name).map(|digits| digits.contains('1'));
        let mut pin = |name: &str| self.bits(cell.connections.get(name).map_or(&[], Vec::as_slice));
        let [a, b, select, y, d, q, clock] = ["A", "B", "S", "Y", "D", "Q", "CLK"].map(&mut pin);
        let compare = |op, swapped, inverted| Kind::Compare { op, swapped, inverted };
        let kind = match cell.r#type.as_str() {
            "$dff" => {
                self.check_clock(Some(clock), is_set("CLK_POLARITY") == Some(true))?;
                Kind::Register
            }
            "$mux" => Kind::Mux,
            "$not" => Kind::Invert,
            "$and" => Kind::Word(Op::And),
            "$or" => Kind::Word(Op::Or),
            "$xor" => Kind::Word(Op::Xor),
            "$add" => Kind::Word(Op::Add),
            "$sub" => Kind::Word(Op::Sub),
            "$mul" => Kind::Word(Op::Mul),
            "$eq" => compare(Op::Equal, false, false),
            "$ne" => compare(Op::Equal, false, true),
            "$lt" => compare(Op::Less, false, false),
            "$ge" => compare(Op::Less, false, true),
            "$gt" => compare(Op::Less, true, false),
            "$le" => compare(Op::Less, true, true),
            "$logic_and" => Kind::Logic(Op::And),
            "$logic_or" => Kind::Logic(Op::Or),
            "$reduce_or" | "$reduce_bool" => Kind::Has { level: true, inverted: false },
            "$logic_not" => Kind::Has { level: true, inverted: true },
            "$reduce_and" => Kind::Has { level: false, inverted: true },
            other => {
                return Err(Stop::failed(format!("the top module has a `{other}` of Yosys")));
            }
        };
        let (a, y) = if matches!(kind, Kind::Register) { (d, q) } else { (a, y) };
        if a.is_empty() || y.is_empty() || b.is_empty() && cell.connections.contains_key("B") {
            return Err(Stop::failed("the top module has a word of no bits"));
        }
        let signed = is_set("A_SIGNED") == Some(true) && is_set("B_SIGNED") != Some(false);
        self.drive(&y, Gate { kind, a, b, select, signed, width: y.len() as u32 })
    }

    fn add_source(&mut self, word: &[Bit]) -> Result<(), Stop> {
        let (kind, width) = (Kind::Source, word.len() as u32);
        self.drive(word, Gate { kind, a: vec![], b: vec![], select: vec![], signed: false, width })
    }

    fn drive(&mut self, word: &[Bit], gate: Gate) -> Result<(), Stop> {
        for (place, bit) in (0..).zip(word) {
            let driver = (self.gates.len(), place);
            if !matches!(*bit, Bit::Net(net) if self.drivers.insert(net, driver).is_none()) {
                return Err(Stop::failed("a net has two drivers"));
            }
        }
        self.gates.push(gate);
        Ok(())
    }

    fn check_clock(&self, clock: Option<Vec<Bit>>, rises: bool) -> Result<(), Stop> {
        match rises && clock.as_ref() == self.nets.get(CLOCK) {
            true => Ok(()),
            false => Err(Stop::failed("not everything is on the rising edge of `clk`")),
        }
    }
}

/// Each net of a word, with its place there.
pub(super) fn places(word: &[Bit]) -> impl Iterator<Item = (usize, u32)> {
    word.iter().zip(0..).filter_map(|(bit, place)| match *bit {
        Bit::Net(net) => Some((net, place)),
        Bit::Const(_) => None,
    })
}
