//! A typed netlist.

/// How the reset port acts. The default is synchronous and active high.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ResetStyle {
    /// A low level resets, and the port is `rst_n`.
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
    /// Whether the module drives it.
    pub is_output: bool,
}
