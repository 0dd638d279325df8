//! What each cell and control register of the top module is meant to be.
//!
//! This comes from their names and from the compiler's account of its rows. None of it is trusted:
//! `control` proves it.
//!
//! A *step* is a clock in which a sample is taken, or counts as arriving in a drain. Clocks are
//! counted from a step, so the input registers have its sample in clock 1.

use std::collections::{HashMap, HashSet};

use num_bigint::BigInt;
use rhomon_compiler::spec::{InputId, Spec};
use rhomon_compiler::{Design, RowKind};
use rhomon_hdl::ports::Part;
use rhomon_sim::harness::Target;

use super::Stop;
use super::netlist::{Bit, Instance, Netlist, places};
use super::term::greatest;
use crate::prove::cells::{Cell, Kind};

/// A register of the control, by what it says of the clock before.
#[derive(Clone, Copy, Debug)]
pub(super) enum Mark {
    /// It was a step.
    Valid,
    /// It was a reset, or the clock between two traces.
    Clear,
    WasReset,
    /// The trace's last sample was taken earlier.
    Padding,
    /// The trace had fewer steps than this before it.
    BeforeSample(u64),
    /// The drain had fewer steps than this before it.
    BeforePadding(u64),
    SampleCount,
    PaddingCount,
    Draining,
    PaddingLeft,
    /// The code on an input's port.
    Input(InputId),
}

/// What a cell's contract says of its output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The larger or the smaller input, in any clock.
    Pick { is_min: bool },
    /// The square root, in any clock.
    Root,
    /// The input, in any clock.
    Wait,
    /// The input this many steps earlier.
    Delay(u64),
    /// The input one step earlier, or at its first step that step's.
    Previous,
    /// The extreme of so many inputs, or of all.
    Extreme { is_min: bool, length: Option<u64> },
    /// The `until` of so many pairs.
    Until(u64),
    /// The `since` of all pairs.
    Since,
}

/// A cell in its place.
pub(super) struct Placed {
    pub(super) instance: String,
    pub(super) cell: Cell,
    pub(super) role: Role,
    /// The clock in which it takes a step's data.
    pub(super) clock: u64,
    /// Clocks from its data to its output.
    pub(super) latency: u64,
    /// The first step of a trace that it is not cleared in.
    pub(super) start: u64,
    /// Its data inputs. Of a pair, the one that must hold comes first.
    pub(super) data: Vec<Vec<Bit>>,
    /// The inputs that must be high for steps alone, each with its clock.
    pub(super) strobes: Vec<(Bit, u64)>,
    pub(super) clear: Option<Bit>,
    pub(super) reset: Option<Bit>,
}

pub(super) struct Layout {
    pub(super) cells: Vec<Placed>,
    /// The control registers, by their names.
    pub(super) marks: Vec<(String, Mark)>,
    /// Each input's port.
    pub(super) ports: Vec<String>,
    pub(super) reset: usize,
    /// For a net, its index in `marks` and its place in that word.
    pub(super) marked: HashMap<usize, (usize, u32)>,
    /// For a net, its index in `cells` and its place in that cell's result.
    pub(super) outputs: HashMap<usize, (usize, u32)>,
    /// For each net of a result port, the monitor's latency.
    pub(super) results: HashMap<usize, u64>,
    /// The nets of the arithmetic, but for those that are control registers too.
    pub(super) numbers: HashSet<usize>,
}

impl Layout {
    pub(super) fn new(spec: &Spec, design: &Design, netlist: &Netlist) -> Result<Self, Stop> {
        let inputs = Target::new(spec, design).inputs;
        let ports: Vec<String> = inputs.iter().map(|input| input.port.clone()).collect();
        let marks: Vec<_> = (netlist.nets.keys())
            .filter_map(|name| Some((name.clone(), mark(name, netlist, &ports)?)))
            .collect();
        let mut marked = HashMap::new();
        for (index, (name, _)) in marks.iter().enumerate() {
            marked.extend(places(&netlist.nets[name]).map(|(net, place)| (net, (index, place))));
        }

        let (mut cells, mut outputs) = (Vec::new(), HashMap::new());
        for instance in &netlist.instances {
            let unknown = || format!("{} is not a cell as the compiler places it", instance.name);
            let (placed, result) =
                place(design, instance).ok_or_else(|| Stop::failed(unknown()))?;
            outputs.extend(places(result).map(|(net, place)| (net, (cells.len(), place))));
            cells.push(placed);
        }

        let mut results = HashMap::new();
        for monitor in &design.manifest.monitors {
            let parts = [Part::Rob, Part::Ok, Part::Partial].into_iter();
            for word in parts.filter_map(|part| netlist.nets.get(&part.port(&monitor.port_prefix)))
            {
                results.extend(places(word).map(|(net, _)| (net, monitor.latency)));
            }
        }
        let rows = design.rows.iter().filter(|row| row.kind == RowKind::Arithmetic);
        let nets = rows.filter_map(|row| netlist.nets.get(&row.name)).flat_map(|word| places(word));
        let numbers = nets.map(|(net, _)| net).filter(|net| !marked.contains_key(net)).collect();
        let reset = places(&netlist.nets[&design.manifest.reset.port]).next();
        let (reset, _) = reset.expect("an input is a net");
        Ok(Self { cells, marks, ports, reset, marked, outputs, results, numbers })
    }
}

fn mark(name: &str, netlist: &Netlist, ports: &[String]) -> Option<Mark> {
    let width = netlist.nets[name].len();
    let position = |prefix| name.strip_prefix(prefix)?.parse().ok().filter(|&n: &u64| n > 0);
    let is_its_port =
        |port: &String| name.strip_suffix("_q") == Some(port) && netlist.nets[port].len() == width;
    if let Some(input) = ports.iter().position(is_its_port) {
        return Some(Mark::Input(InputId(input)));
    }
    match (name, width) {
        ("sample_count", 1..) => Some(Mark::SampleCount),
        ("padding_count", 1..) => Some(Mark::PaddingCount),
        ("padding_left", 1..) => Some(Mark::PaddingLeft),
        ("valid", 1) => Some(Mark::Valid),
        ("clear", 1) => Some(Mark::Clear),
        ("was_reset", 1) => Some(Mark::WasReset),
        ("padding", 1) => Some(Mark::Padding),
        ("draining", 1) => Some(Mark::Draining),
        (_, 1) => (position("before_sample_").map(Mark::BeforeSample))
            .or(position("before_padding_").map(Mark::BeforePadding)),
        _ => None,
    }
}

/// The cell, and the bits of its result. It is `None` if no contract covers this use.
fn place<'a>(design: &Design, instance: &'a Instance) -> Option<(Placed, &'a [Bit])> {
    let Instance { name, module, parameters, pins } = instance;
    let kind = Kind::named(module.rsplit_once("_cell_")?.1)?;
    let cell = Cell { module: module.clone(), kind, parameters: parameters.clone() };
    let number = |name: &str| u32::try_from(parameters.get(name)?).ok().map(u64::from);
    let length = number("LENGTH").filter(|&length| length > 0);
    let is_set = |name: &str| number(name).filter(|&value| value < 2).map(|value| value == 1);
    let pin = |name: &str, width: u64| {
        pins.get(name).filter(|bits| width > 0 && bits.len() as u64 == width).cloned()
    };
    let bit = |name: &str| Some(pin(name, 1)?[0]);
    let word = |name: &str| pin(name, if kind == Kind::Timer { 1 } else { number("WIDTH")? });
    let is_tied = |name: &str, level: bool| bit(name) == Some(Bit::Const(level));
    // A recurrence must start from nothing, and never again.
    let starts_empty = |is_min: bool| {
        let init = word("init")?;
        let most = greatest(init.len() as u32);
        let empty: BigInt = if is_min { most } else { !most };
        let is_empty = init.iter().zip(0..).all(|(&bit, n)| bit == Bit::Const(empty.bit(n)));
        (is_empty && is_tied("first", false)).then_some(())
    };

    let (role, latency) = match kind {
        Kind::Pick => (Role::Pick { is_min: is_set("MIN")? }, 1),
        Kind::Sqrt => (Role::Root, number("BITS")?),
        Kind::Shift if is_tied("enable", true) => (Role::Wait, length?),
        Kind::Shift => (Role::Delay(length?), 0),
        Kind::Delay if is_tied("put", true) && is_tied("take", true) && number("SKEW")? == 0 => {
            (Role::Wait, length?)
        }
        Kind::Delay => (Role::Delay(length?), number("SKEW")?),
        Kind::Previous => (Role::Previous, 1),
        Kind::Timer => (Role::Extreme { is_min: is_set("LEVEL")?, length: Some(length?) }, 1),
        Kind::Scan => {
            starts_empty(is_set("MIN")?)?;
            (Role::Extreme { is_min: is_set("MIN")?, length: None }, 1)
        }
        Kind::Clamp => starts_empty(false).map(|()| (Role::Since, 2))?,
        Kind::Tree | Kind::Doubling | Kind::Block => {
            let role = match (is_set("UNTIL")?, is_set("MIN")?, length?) {
                (true, false, length) => Role::Until(length),
                (true, true, _) => return None,
                (false, is_min, length) => Role::Extreme { is_min, length: Some(length) },
            };
            (role, cell.latency())
        }
        _ => return None,
    };
    let data = match role {
        Role::Pick { .. } | Role::Since => vec![word("a")?, word("b")?],
        Role::Root => vec![pin("d", 2 * latency)?],
        Role::Until(_) => {
            let pair = word("d").filter(|pair| pair.len() % 2 == 0)?;
            pair.chunks(pair.len() / 2).rev().map(<[Bit]>::to_vec).collect()
        }
        _ => vec![word("d")?],
    };
    if role == Role::Root { pin("q", latency + 1) } else { word("q") }?;
    let result = if role == Role::Root { &pins["q"] } else { &pins["q"][..data[0].len()] };

    let (clock, start) = match role {
        Role::Pick { .. } | Role::Root | Role::Wait => (0, 0),
        _ => timing(design, name, latency)?,
    };
    let (strobes, clear) = match (role, kind) {
        (Role::Pick { .. } | Role::Root | Role::Wait, _) => (vec![], None),
        (_, Kind::Shift) => (vec![(bit("enable")?, clock)], None),
        (_, Kind::Delay) => (vec![(bit("put")?, clock), (bit("take")?, clock + latency)], None),
        _ => (vec![(bit("valid")?, clock)], Some(bit("clear")?)),
    };
    let reset = if kind == Kind::Delay { Some(bit("rst")?) } else { None };
    let instance = name.clone();
    Some((
        Placed { instance, cell, role, clock, latency, start, data, strobes, clear, reset },
        result,
    ))
}

/// The clock of a cell's data, and its first step, as its row has them.
fn timing(design: &Design, instance: &str, latency: u64) -> Option<(u64, u64)> {
    let name = instance.strip_suffix("_cell")?;
    let find = |name: &str| design.rows.iter().find(|row| row.name == name);
    let row = find(name).or_else(|| find(name.strip_suffix("_earlier")?))?;
    let latency =
        if let RowKind::Delay { clocks, .. } = row.kind { clocks.into() } else { latency };
    // A future window starts with the trace. Any other waits for its operand's sample 0.
    let looks_ahead = row.operands.iter().any(|&operand| design.rows[operand].lag < row.lag);
    Some((u64::from(row.stage).checked_sub(latency)? + 1, if looks_ahead { 0 } else { row.lag }))
}
