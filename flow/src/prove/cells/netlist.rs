//! Reads the harness's netlist, as Yosys writes it in JSON, into a [`Circuit`].

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::Deserialize;
use serde_json::Value;

use super::circuit::{Circuit, Memory, Register};
use super::formula::Bit;
use super::operators::{self, Operands, resized};

/// The harness's one module. A bit is the number of a net, or else a constant as text.
#[derive(Deserialize)]
pub(super) struct Netlist {
    ports: BTreeMap<String, Port>,
    cells: BTreeMap<String, Part>,
    netnames: BTreeMap<String, Wire>,
}

#[derive(Deserialize)]
struct Port {
    direction: String,
    bits: Vec<Value>,
}

#[derive(Deserialize)]
struct Part {
    #[serde(rename = "type")]
    kind: String,
    parameters: BTreeMap<String, String>,
    attributes: BTreeMap<String, String>,
    connections: BTreeMap<String, Vec<Value>>,
}

#[derive(Deserialize)]
struct Wire {
    bits: Vec<Value>,
    attributes: BTreeMap<String, String>,
}

impl Part {
    fn port(&self, name: &str) -> &[Value] {
        self.connections.get(name).map_or(&[], Vec::as_slice)
    }

    fn number(&self, parameter: &str) -> Option<u64> {
        u64::from_str_radix(self.parameters.get(parameter)?, 2).ok()
    }

    fn output(&self) -> &[Value] {
        let ports = ["Y", "Q", "RD_DATA"].map(|port| self.port(port));
        ports.into_iter().find(|nets| !nets.is_empty()).unwrap_or(&[])
    }

    /// What its output depends on within a clock.
    fn operands(&self) -> impl Iterator<Item = u64> {
        let ports = ["A", "B", "S", "RD_ADDR", "WR_ADDR", "WR_EN", "WR_DATA"];
        ports.into_iter().flat_map(|port| self.port(port)).filter_map(Value::as_u64)
    }
}

impl Netlist {
    /// Builds what the outputs and the invariants depend on. An error says why it cannot.
    pub(super) fn circuit(&self) -> Result<Circuit, String> {
        let mut reader = Reader::new(self)?;
        for (name, wire) in &self.netnames {
            // Yosys takes the mark off a wire that it has joined to a net.
            if wire.attributes.contains_key("hierconn") {
                let name = name.trim_start_matches("u_cell.");
                return Err(format!("it has no net `{name}`, which its invariants name"));
            }
            if wire.attributes.contains_key("probe") {
                let bits = reader.free(&wire.bits)?;
                reader.circuit.probes.insert(name.clone(), bits);
            }
        }
        for (name, port) in self.ports.iter().filter(|(_, port)| port.direction == "input") {
            let bits = reader.free(&port.bits)?;
            reader.circuit.inputs.insert(name.clone(), bits);
        }
        for (name, wire) in &self.netnames {
            if wire.attributes.contains_key("invariant") {
                let bit = reader.word(&wire.bits)?[0];
                reader.circuit.invariants.insert(name.clone(), bit);
            }
        }
        let mut output = |name: &str| reader.word(&self.ports[name].bits);
        let (q, expected) = (output("q")?, output("expected")?);
        let (due, wrong) = (output("due")?[0], output("wrong")?[0]);
        reader.close_registers()?;
        Ok(Circuit { q, expected, due, wrong, ..reader.circuit })
    }
}

struct Reader<'a> {
    circuit: Circuit,
    clock: &'a [Value],
    drivers: HashMap<u64, (&'a str, &'a Part)>,
    initial: HashMap<u64, bool>,
    values: HashMap<u64, Bit>,
    /// The registers whose `d` is still to be built.
    open: Vec<&'a Part>,
}

impl<'a> Reader<'a> {
    fn new(netlist: &'a Netlist) -> Result<Self, String> {
        let mut drivers = HashMap::new();
        for (name, part) in &netlist.cells {
            for net in part.output() {
                let is_new = |net| drivers.insert(net, (name.as_str(), part)).is_none();
                if !net.as_u64().is_some_and(is_new) {
                    return Err("one of its nets has two drivers".into());
                }
            }
        }
        let mut initial = HashMap::new();
        for wire in netlist.netnames.values() {
            let digits = wire.attributes.get("init").into_iter().flat_map(|it| it.chars().rev());
            let known =
                |(net, digit): (&Value, char)| Some((net.as_u64()?, digit.to_digit(2)? == 1));
            initial.extend(wire.bits.iter().zip(digits).filter_map(known));
        }
        let (circuit, clock) = (Circuit::default(), &netlist.ports["clk"].bits);
        Ok(Self { circuit, clock, drivers, initial, values: HashMap::new(), open: Vec::new() })
    }

    /// Makes each of these nets a variable. Were one tied to anything, the proof would miss runs.
    fn free(&mut self, nets: &[Value]) -> Result<Vec<Bit>, String> {
        let bits = self.circuit.logic.variables(nets.len());
        for (net, &bit) in nets.iter().zip(&bits) {
            let net = net.as_u64().filter(|net| !self.drivers.contains_key(net));
            if net.is_none_or(|net| self.values.insert(net, bit).is_some()) {
                return Err("it drives one of its inputs".into());
            }
        }
        Ok(bits)
    }

    fn set(&mut self, nets: &[Value], bits: &[Bit]) {
        let pairs = nets.iter().zip(bits);
        self.values.extend(pairs.filter_map(|(net, &bit)| Some((net.as_u64()?, bit))));
    }

    /// Builds these nets, and first all that they depend on.
    fn word(&mut self, nets: &[Value]) -> Result<Vec<Bit>, String> {
        let mut pending: Vec<u64> = nets.iter().filter_map(Value::as_u64).collect();
        let mut begun = HashSet::new();
        while let Some(&net) = pending.last() {
            if self.values.contains_key(&net) {
                pending.pop();
                continue;
            }
            let narrow = "a net is narrower than its invariants take it to be";
            let &(name, part) = self.drivers.get(&net).ok_or(narrow)?;
            let waiting = pending.len();
            pending.extend(part.operands().filter(|net| !self.values.contains_key(net)));
            if pending.len() == waiting {
                let bits = self.build(name, part)?;
                self.set(part.output(), &bits);
            } else if !begun.insert(name) {
                return Err("its logic has a loop".into());
            }
        }
        Ok(self.known(nets))
    }

    /// The values of nets that have been built. Each X is a variable of its own.
    fn known(&mut self, nets: &[Value]) -> Vec<Bit> {
        let value = |net: &Value| match (net.as_u64(), net.as_str()) {
            (Some(net), _) => self.values[&net],
            (_, Some("0")) => Bit::FALSE,
            (_, Some("1")) => Bit::TRUE,
            _ => self.circuit.logic.variable(),
        };
        nets.iter().map(value).collect()
    }

    fn build(&mut self, name: &str, part: &'a Part) -> Result<Vec<Bit>, String> {
        let width = part.output().len();
        match part.kind.as_str() {
            "$dff" => {
                self.check_clock(part, "CLK")?;
                self.open.push(part);
                Ok(self.circuit.logic.variables(width))
            }
            "$mem_v2" => self.memory(name, part),
            kind => {
                let [a, b, select] = ["A", "B", "S"].map(|port| self.known(part.port(port)));
                let is_signed =
                    part.number("A_SIGNED") == Some(1) && part.number("B_SIGNED") != Some(0);
                let operands = Operands { a, b, select, is_signed };
                operators::apply(&mut self.circuit.logic, kind, &operands, width).ok_or_else(|| {
                    format!("it needs Yosys's `{kind}`, which no cell of the library does")
                })
            }
        }
    }

    fn check_clock(&self, part: &Part, port: &str) -> Result<(), String> {
        let is_rising = part.number(&format!("{port}_POLARITY")) == Some(1);
        let is_plain = is_rising && part.port(port) == self.clock;
        is_plain.then_some(()).ok_or("it must store only on the rising edge of `clk`".into())
    }

    /// A read outside the memory is undefined. So is that of a word as it is written, if
    /// `no_rw_check` leaves that to synthesis.
    fn memory(&mut self, name: &str, part: &Part) -> Result<Vec<Bit>, String> {
        let shape = ["RD_PORTS", "WR_PORTS", "WR_CLK_ENABLE", "RD_CLK_ENABLE", "OFFSET"];
        let is_plain = shape.map(|name| part.number(name)) == [1, 1, 1, 0, 0].map(Some);
        let Some(size) = part.number("SIZE").filter(|_| is_plain) else {
            return Err("each of its memories must have one port to read and one to write".into());
        };
        self.check_clock(part, "WR_CLK")?;
        let [read_at, write_at, write, d] =
            ["RD_ADDR", "WR_ADDR", "WR_EN", "WR_DATA"].map(|port| self.known(part.port(port)));
        let logic = &mut self.circuit.logic;
        let mut is_inside = |at: &[Bit]| {
            let end: Vec<_> = (0..64).map(|bit| Bit::constant(size >> bit & 1 == 1)).collect();
            let width = at.len().max(64);
            logic.less(&resized(at.to_vec(), width, Bit::FALSE), &resized(end, width, Bit::FALSE))
        };
        let (mut is_defined, may_write) = (is_inside(&read_at), is_inside(&write_at));
        if part.attributes.contains_key("no_rw_check") {
            let clash = [logic.any(&write), logic.equal(&read_at, &write_at)];
            let clash = logic.all(clash);
            is_defined = logic.and(is_defined, !clash);
        }
        let bits = size.next_power_of_two().ilog2() as usize;
        let memory = Memory {
            name: name.to_owned(),
            read_at: resized(read_at, bits, Bit::FALSE),
            write_at: resized(write_at, bits, Bit::FALSE),
            write: write.iter().map(|&write| logic.and(write, may_write)).collect(),
            // A memory's q comes after the gates of its address, so one pass can simulate a clock.
            q: logic.variables(d.len()),
            d,
        };
        let undefined = logic.variables(memory.q.len());
        let read = memory.q.iter().zip(undefined).map(|(&q, x)| logic.choose(is_defined, q, x));
        let read = read.collect();
        self.circuit.memories.push(memory);
        Ok(read)
    }

    fn close_registers(&mut self) -> Result<(), String> {
        while let Some(part) = self.open.pop() {
            let (d, q) = (self.word(part.port("D"))?, self.known(part.output()));
            for ((q, d), net) in q.into_iter().zip(d).zip(part.output()) {
                let initial = net.as_u64().and_then(|net| self.initial.get(&net).copied());
                self.circuit.registers.push(Register { q, d, initial });
            }
        }
        self.circuit.memories.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(())
    }
}
