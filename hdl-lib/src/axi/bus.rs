//! The AXI4-Lite slave.
//!
//! A master holds its address and data until they are taken. So the slave decodes a request in
//! the clock before it raises `ready`, and needs no register for the data.

use std::collections::HashMap;

use super::layout::SLOT_BITS;
use super::top::{any_of, port};
use super::{Layout, Register, RegisterKind};
use crate::netlist::{Expr, Module, Update};

/// The address bits that pick a word of a register.
const WORD_BITS: u32 = SLOT_BITS - 2;

/// The ports, named as in the AXI specification.
pub(super) struct Ports {
    awaddr: Expr,
    awvalid: Expr,
    awready: Expr,
    wdata: Expr,
    wstrb: Expr,
    wvalid: Expr,
    wready: Expr,
    bresp: Expr,
    bvalid: Expr,
    bready: Expr,
    araddr: Expr,
    arvalid: Expr,
    arready: Expr,
    rdata: Expr,
    rresp: Expr,
    rvalid: Expr,
    rready: Expr,
}

impl Ports {
    pub(super) fn new(module: &mut Module, address_bits: u32) -> Self {
        let mut add = |name: &str, width, is_output| {
            let comment = if name == "awaddr" { "registers" } else { "" };
            port(module, &format!("s_axi_{name}"), width, is_output, comment)
        };
        let awaddr = add("awaddr", address_bits, false);
        add("awprot", 3, false);
        Self {
            awaddr,
            awvalid: add("awvalid", 1, false),
            awready: add("awready", 1, true),
            wdata: add("wdata", 32, false),
            wstrb: add("wstrb", 4, false),
            wvalid: add("wvalid", 1, false),
            wready: add("wready", 1, true),
            bresp: add("bresp", 2, true),
            bvalid: add("bvalid", 1, true),
            bready: add("bready", 1, false),
            araddr: add("araddr", address_bits, false),
            arvalid: {
                add("arprot", 3, false);
                add("arvalid", 1, false)
            },
            arready: add("arready", 1, true),
            rdata: add("rdata", 32, true),
            rresp: add("rresp", 2, true),
            rvalid: add("rvalid", 1, true),
            rready: add("rready", 1, false),
        }
    }
}

/// Connects the registers of a [`Layout`] to the ports.
pub(super) struct Bus<'a> {
    ports: Ports,
    registers: HashMap<(&'static str, Option<&'a str>), &'a Register>,
    /// High in the clock before a write is taken.
    write_starts: Expr,
    /// For each register that can be written, whether it is in this clock.
    writes: Vec<Expr>,
    /// What each register reads, unless that is 0.
    values: Vec<(&'a Register, Expr)>,
}

impl<'a> Bus<'a> {
    pub(super) fn new(module: &mut Module, ports: Ports, layout: &'a Layout) -> Self {
        module.section("AXI4-Lite: a write is decoded in one clock and taken in the next.");
        let idle = ports.awready.not().and(&ports.bvalid.not());
        let write_starts =
            module.wire("write_starts", &ports.awvalid.and(&ports.wvalid).and(&idle));
        module.clock(&ports.awready, Update::always(&write_starts).reset_to(0));
        respond(module, &ports.awready, &ports.bvalid, &ports.bready);
        module.assign(&ports.wready, &ports.awready);
        let registers = layout.registers.iter().map(|r| ((r.kind.name(), r.of.as_deref()), r));
        let registers = registers.collect();
        Self { ports, registers, write_starts, writes: Vec::new(), values: Vec::new() }
    }

    pub(super) fn register(&self, kind: RegisterKind, of: Option<&'a str>) -> &'a Register {
        self.registers[&(kind.name(), of)]
    }

    /// Sets what a register reads.
    pub(super) fn show(&mut self, register: &'a Register, value: &Expr) {
        assert_eq!(value.width(), register.coding.width, "`{value}` does not fit its register");
        self.values.push((register, value.clone()));
    }

    /// Makes a register writable, and gives for each of its bytes when it is written and with what.
    pub(super) fn bytes(&mut self, module: &mut Module, register: &Register) -> Vec<(Expr, Expr)> {
        let Ports { awaddr, wdata, wstrb, .. } = &self.ports;
        let chosen = self.write_starts.and(&slot(awaddr).is(register.offset >> SLOT_BITS));
        let mut bytes = Vec::new();
        for index in 0..register.words {
            let suffix = if register.words > 1 { format!("_{index}") } else { String::new() };
            let name = format!("write_{}{suffix}", register.label());
            let update = Update::always(&chosen.and(&word(awaddr).is(index))).reset_to(0);
            let write = module.register(&name, update);
            bytes
                .extend((0..4).map(|lane| (write.and(&wstrb.bit(lane)), wdata.slice(8 * lane, 8))));
            self.writes.push(write);
        }
        bytes
    }

    /// Whether this clock's write, if there is one, covers its whole word.
    pub(super) fn whole_word(&self) -> Expr {
        self.ports.wstrb.all()
    }

    /// Answers reads and writes, once every register is connected.
    pub(super) fn finish(self, module: &mut Module) {
        module.section("AXI4-Lite: a write to a word that cannot be written is an error.");
        let accepted = any_of(module, "write_accepted", self.writes.clone());
        let error = Expr::concat([accepted.not(), Expr::constant(false)]);
        module.clock(&self.ports.bresp, Update::when(&self.ports.awready, &error).reset_to(0));

        let chosen = self.choose(module);
        self.answer_reads(module, &chosen);
    }

    /// The register at the read address of a clock ago, with a sign bit above it.
    fn choose(&self, module: &mut Module) -> Expr {
        module.section("AXI4-Lite: the register at the read address.");
        let widths = self.values.iter().map(|(r, _)| r.coding.width + u32::from(!r.coding.signed));
        let width = widths.max().unwrap_or(1);
        let mut terms = Vec::new();
        for (register, value) in &self.values {
            let label = register.label();
            let here = slot(&self.ports.araddr).is(register.offset >> SLOT_BITS);
            let selected = module.delayed(&format!("at_{label}"), &here);
            let value = value.resize(width, register.coding.signed);
            let term = selected.select(&value, &Expr::literal(width, 0));
            terms.push(module.wire(&format!("read_{label}"), &term));
        }
        any_of(module, "read_value", terms)
    }

    fn answer_reads(&self, module: &mut Module, chosen: &Expr) {
        module.section(
            "AXI4-Lite: a read takes a snapshot of the whole register, and reads of its higher\n\
             words that follow come from that snapshot.",
        );
        let Ports { araddr, arvalid, arready, rdata, rresp, rvalid, rready, .. } = &self.ports;
        let starts = module.wire("read_starts", &arvalid.and(&arready.not()).and(&rvalid.not()));
        let last_slot =
            module.register("last_slot", Update::when(arready, &slot(araddr)).reset_to(0));
        let last_word =
            module.register("last_word", Update::when(arready, &word(araddr)).reset_to(-1));
        let unmapped = slot(araddr)
            .less_than(&Expr::literal(last_slot.width(), self.registers.len()), false)
            .not();
        let error = Expr::concat([unmapped, Expr::constant(false)]);
        module.clock(rresp, Update::when(arready, &error).reset_to(0));
        module.clock(arready, Update::always(&starts).reset_to(0));
        respond(module, arready, rvalid, rready);

        let follows =
            slot(araddr).equals(&last_slot).and(&last_word.less_than(&word(araddr), false));
        let capture = module.delayed("capture", &starts.and(&follows.not()));
        let snapshot = module.register("snapshot", Update::when(&capture, chosen));
        let words = snapshot.width().div_ceil(32);
        let extended = snapshot.resize(32 * words, true);
        let value = (0..words).rev().fold(snapshot.sign().repeat(32), |higher, index| {
            last_word.is(index).select(&extended.slice(32 * index, 32), &higher)
        });
        let value = module.wire("read_word", &value);
        module.assign(rdata, &rvalid.select(&value, &Expr::literal(32, 0)));
    }
}

/// Raises a response after its request is taken, until the master takes it in turn.
fn respond(module: &mut Module, taken: &Expr, valid: &Expr, ready: &Expr) {
    module.clock(valid, Update::always(&taken.or(&valid.and(&ready.not()))).reset_to(0));
}

fn slot(address: &Expr) -> Expr {
    address.slice(SLOT_BITS, address.width() - SLOT_BITS)
}

fn word(address: &Expr) -> Expr {
    address.slice(SLOT_BITS - WORD_BITS, WORD_BITS)
}
