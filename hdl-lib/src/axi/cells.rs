//! The wrapper's Verilog cells. None has a reset, so each serves every reset style.

use crate::netlist::Cell;

pub(super) static RAM: Cell =
    Cell { name: "axi_ram", source: include_str!("../../cells/axi_ram.v"), needs: &[] };
pub(super) static COUNTER: Cell =
    Cell { name: "axi_counter", source: include_str!("../../cells/axi_counter.v"), needs: &[] };
pub(super) static MINIMUM: Cell =
    Cell { name: "axi_minimum", source: include_str!("../../cells/axi_minimum.v"), needs: &[] };
pub(super) static SUM: Cell =
    Cell { name: "axi_sum", source: include_str!("../../cells/axi_sum.v"), needs: &[&COUNTER] };
pub(super) static TALLY: Cell =
    Cell { name: "axi_tally", source: include_str!("../../cells/axi_tally.v"), needs: &[] };
