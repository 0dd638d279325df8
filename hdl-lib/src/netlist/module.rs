//! Building a module.

use std::collections::HashSet;
use std::rc::Rc;

use super::expr::{Kind, Net};
use super::{Expr, Instance, Names, Update};

/// How the reset port acts. The default is synchronous and active high.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ResetStyle {
    /// A low level resets.
    pub active_low: bool,
    /// It acts without a clock.
    pub asynchronous: bool,
}

/// A module's port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    /// Its name in Verilog.
    pub name: String,
    /// The number of wires.
    pub width: u32,
    /// Whether it is declared `signed`.
    pub signed: bool,
    /// Whether the module drives it.
    pub is_output: bool,
    /// A few words for the reader, or none.
    pub comment: String,
}

/// A commented paragraph of a module. A net must be declared in or above the one that reads it.
#[derive(Clone, Copy, Debug)]
pub struct Section(pub(super) usize);

/// A bit and its copies one, two and more clocks later. It grows to the latest stage asked for.
#[derive(Clone, Copy, Debug)]
pub struct Pipeline(usize);

/// A Verilog module with one clock. Ports keep their names, so add them before anything else;
/// other names are made unique.
#[derive(Debug)]
pub struct Module {
    pub(super) name: String,
    pub(super) header: Vec<String>,
    pub(super) timescale: Option<String>,
    pub(super) clock: Expr,
    pub(super) reset: Option<(Expr, ResetStyle)>,
    pub(super) parameter: Option<Parameter>,
    pub(super) ports: Vec<Port>,
    pub(super) paragraphs: Vec<Paragraph>,
    pub(super) shifts: Vec<Shift>,
    pub(super) clocked: HashSet<Rc<str>>,
    pub(super) names: Names,
    /// The variable of the loops over lanes, if there is any.
    pub(super) lane_index: Option<Rc<str>>,
    current: usize,
}

#[derive(Debug, Default)]
pub(super) struct Paragraph {
    pub(super) comment: String,
    pub(super) items: Vec<Item>,
    pub(super) is_in_loop: bool,
}

#[derive(Debug)]
pub(super) enum Item {
    Declare(Expr),
    Wire(Expr, Expr),
    Assign(Expr, Expr),
    Clock(Expr, Update),
    Shift(usize),
    Rom(Rom),
    Instance(Rc<str>, Instance),
    /// A paragraph, once for each lane.
    Loop {
        label: String,
        lanes: u32,
        body: usize,
    },
}

/// A number that the module's user may set.
#[derive(Debug)]
pub(super) struct Parameter {
    pub(super) name: &'static str,
    pub(super) default: u32,
    pub(super) comment: &'static str,
}

#[derive(Debug)]
pub(super) struct Rom {
    pub(super) name: String,
    pub(super) words: Vec<u64>,
    /// Whether synthesis is told to use block RAM.
    pub(super) is_block: bool,
    pub(super) read: Expr,
    pub(super) address: Expr,
    pub(super) word: Expr,
}

#[derive(Debug)]
pub(super) struct Shift {
    pub(super) name: Rc<str>,
    pub(super) source: Expr,
    pub(super) flushed_by_reset: bool,
    pub(super) stages: u32,
}

impl Module {
    /// A module whose first port is its clock.
    pub fn new(name: &str, clock: &str) -> Self {
        let mut module = Self {
            name: name.to_owned(),
            header: Vec::new(),
            timescale: None,
            clock: Expr::constant(false),
            reset: None,
            parameter: None,
            ports: Vec::new(),
            paragraphs: vec![Paragraph::default()],
            shifts: Vec::new(),
            clocked: HashSet::new(),
            names: Names::default(),
            lane_index: None,
            current: 0,
        };
        module.names.claim(name);
        module.clock = module.input(clock, 1);
        module
    }

    /// Adds lines to the comment at the top of the file.
    pub fn describe(&mut self, text: &str) {
        self.header.extend(text.split('\n').map(str::to_owned));
    }

    /// Sets what follows `` `timescale `` at the top of the file, such as `1ns / 1ps`.
    pub fn timescale(&mut self, timescale: Option<String>) {
        self.timescale = timescale;
    }

    /// Gives the module its one parameter, for [`Instance::inherited_parameter`].
    pub(crate) fn parameter(&mut self, name: &'static str, default: u32, comment: &'static str) {
        assert_eq!(self.names.claim(name), name, "a parameter's name must be legal and free");
        self.parameter = Some(Parameter { name, default, comment });
    }

    /// The clock port.
    pub fn clock_input(&self) -> Expr {
        self.clock.clone()
    }

    /// The ports so far.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }

    /// Adds the reset port that [`Update::reset_to`] obeys, and gives the bit that is high in reset.
    pub fn reset_input(&mut self, name: &str, style: ResetStyle) -> Expr {
        let port = self.input(name, 1);
        self.reset = Some((port.clone(), style));
        if style.active_low { port.not() } else { port }
    }

    /// Adds an input port.
    pub fn input(&mut self, name: &str, width: u32) -> Expr {
        self.plain_port(name, width, false)
    }

    /// Adds an output port, for [`assign`](Self::assign), [`clock`](Self::clock) or an instance to drive.
    pub fn output(&mut self, name: &str, width: u32) -> Expr {
        self.plain_port(name, width, true)
    }

    fn plain_port(&mut self, name: &str, width: u32, is_output: bool) -> Expr {
        let name = name.to_owned();
        self.port(Port { name, width, signed: false, is_output, comment: String::new() })
    }

    /// Adds a port with a sign or a comment.
    pub fn port(&mut self, port: Port) -> Expr {
        assert_eq!(self.names.claim(&port.name), port.name, "a port's name must be legal and free");
        let net = Net { name: port.name.as_str().into(), width: port.width, signed: port.signed };
        self.ports.push(port);
        Expr::of_net(net)
    }

    /// Starts a paragraph, under a comment of one or more lines.
    pub fn section(&mut self, comment: &str) -> Section {
        self.current = self.paragraphs.len();
        self.paragraphs.push(Paragraph { comment: comment.to_owned(), ..Paragraph::default() });
        Section(self.current)
    }

    pub(super) fn current_section(&self) -> Section {
        Section(self.current)
    }

    /// Adds to an earlier paragraph, then goes on with the current one.
    pub fn within<T>(&mut self, section: Section, build: impl FnOnce(&mut Self) -> T) -> T {
        let current = std::mem::replace(&mut self.current, section.0);
        let result = build(self);
        self.current = current;
        result
    }

    /// A net for [`assign`](Self::assign), [`clock`](Self::clock) or an instance to drive later.
    pub fn declare(&mut self, name: &str, width: u32) -> Expr {
        let net = self.net(name, width);
        self.push(Item::Declare(net.clone()));
        net
    }

    /// Names a value.
    pub fn wire(&mut self, name: &str, value: &Expr) -> Expr {
        let net = self.net(name, value.width());
        self.push(Item::Wire(net.clone(), value.clone()));
        net
    }

    /// Drives a declared net or an output port.
    pub fn assign(&mut self, net: &Expr, value: &Expr) {
        assert_eq!(net.width(), value.width(), "`{value}` does not fit `{net}`");
        self.push(Item::Assign(net.clone(), value.clone()));
    }

    /// Makes a declared net or an output port a register. In a loop, this takes a lane of one.
    pub fn clock(&mut self, net: &Expr, update: Update) {
        assert_eq!(net.width(), update.width(), "the update does not fit `{net}`");
        assert!(update.reset.is_none() || self.reset.is_some(), "the module has no reset");
        let name = match net.kind() {
            Kind::Lane { net, .. } => &net.name,
            _ => &net.as_net().expect("only a whole net can be a register").name,
        };
        assert!(self.clocked.insert(name.clone()), "`{net}` is driven twice");
        self.push(Item::Clock(net.clone(), update));
    }

    /// A register whose next value does not name it.
    pub fn register(&mut self, name: &str, update: Update) -> Expr {
        let net = self.declare(name, update.width());
        self.clock(&net, update);
        net
    }

    /// The value one clock later.
    pub fn delayed(&mut self, name: &str, value: &Expr) -> Expr {
        self.register(name, Update::always(value))
    }

    /// A register that takes the word at `address` where `read` holds, from a ROM in block RAM.
    pub(crate) fn rom(&mut self, name: &str, words: Vec<u32>, read: &Expr, address: &Expr) -> Expr {
        let width = words.iter().fold(1, |all, word| all | word).ilog2() + 1;
        let words = words.into_iter().map(u64::from).collect();
        self.add_rom(name, width, words, Some(read), address)
    }

    /// A register that takes the low `width` bits of the word at `address` at every clock.
    pub(crate) fn table(
        &mut self,
        name: &str,
        width: u32,
        words: Vec<u64>,
        address: &Expr,
    ) -> Expr {
        let address = address.resize(words.len().max(2).next_power_of_two().ilog2(), false);
        let words = words.into_iter().map(|word| word & u64::MAX >> (u64::BITS - width)).collect();
        self.add_rom(name, width, words, None, &address)
    }

    fn add_rom(
        &mut self,
        name: &str,
        width: u32,
        words: Vec<u64>,
        read: Option<&Expr>,
        address: &Expr,
    ) -> Expr {
        let word = self.declare(&format!("{name}_word"), width);
        let (is_block, read) = (read.is_some(), read.cloned().unwrap_or(Expr::constant(true)));
        self.clocked.insert(word.to_string().into());
        let (name, address) = (self.names.claim(name), address.clone());
        self.push(Item::Rom(Rom { name, words, is_block, read, address, word: word.clone() }));
        word
    }

    /// A shift register behind one bit, for [`stage`](Self::stage) to tap.
    pub fn pipeline(&mut self, name: &str, source: &Expr, flushed_by_reset: bool) -> Pipeline {
        assert_eq!(source.width(), 1, "a pipeline carries one bit");
        let name = self.names.claim(name).into();
        self.push(Item::Shift(self.shifts.len()));
        self.shifts.push(Shift { name, source: source.clone(), flushed_by_reset, stages: 0 });
        Pipeline(self.shifts.len() - 1)
    }

    /// The pipeline's bit, `stage` clocks later.
    pub fn stage(&mut self, pipeline: Pipeline, stage: u32) -> Expr {
        let shift = &mut self.shifts[pipeline.0];
        if stage == 0 {
            return shift.source.clone();
        }
        shift.stages = shift.stages.max(stage);
        Expr::new(1, Kind::Stage { pipeline: shift.name.clone(), stage })
    }

    /// Adds an instance.
    pub fn instance(&mut self, name: &str, instance: Instance) {
        let name = self.names.claim(name).into();
        self.push(Item::Instance(name, instance));
    }

    pub(super) fn items(&self) -> impl Iterator<Item = &Item> {
        self.paragraphs.iter().flat_map(|paragraph| &paragraph.items)
    }

    fn net(&mut self, name: &str, width: u32) -> Expr {
        Expr::of_net(Net { name: self.names.claim(name).into(), width, signed: false })
    }

    pub(super) fn push(&mut self, item: Item) {
        self.paragraphs[self.current].items.push(item);
    }
}
