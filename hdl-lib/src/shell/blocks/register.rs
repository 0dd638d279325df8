//! A register that every block shares.

use rust_hdl::prelude::*;

/// The module that each [`Register`] instantiates.
pub(crate) const REGISTER_VERILOG: &str = "\
module top$register #(parameter WIDTH = 1) (
    input  wire             clock,
    input  wire [WIDTH-1:0] d,
    output reg  [WIDTH-1:0] q
);
    initial q = {WIDTH{1'b0}};
    always @(posedge clock) q <= d;
endmodule
";

/// As rust-hdl's `DFF`, which would print a module for each instance.
#[derive(LogicBlock, Default)]
pub(super) struct Register<T: Synth> {
    pub(super) clock: Signal<In, Clock>,
    pub(super) d: Signal<In, T>,
    pub(super) q: Signal<Out, T>,
}

impl<T: Synth> Logic for Register<T> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.q.next = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        let name = format!("top$register #(.WIDTH({}))", T::BITS);
        Verilog::Blackbox(BlackBox { code: String::new(), name })
    }
}
