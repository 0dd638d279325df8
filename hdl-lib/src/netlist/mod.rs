//! A typed netlist of one clock domain, and its Verilog printer.
//!
//! Every [`Expr`] has a width, and combining the wrong widths panics, so Verilog's silent
//! extension and truncation never come into play.
//!
//! ```
//! use rhomon_hdl::netlist::{Expr, Module, ResetStyle, Update};
//!
//! let mut module = Module::new("counter", "clk");
//! module.reset_input("rst", ResetStyle::default());
//! let tick = module.input("tick", 1);
//! let count = module.output("count", 8);
//! let next = count.add(&Expr::literal(8, 1));
//! module.clock(&count, Update::when(&tick, &next).reset_to(0));
//! assert!(module.verilog().contains("else if (tick) count <= count + 8'd1;"));
//! ```

mod expr;
mod instance;
mod lanes;
mod module;
mod names;
mod print;
mod print_expr;
mod unread;
mod update;

pub use expr::Expr;
pub(crate) use instance::Cell;
pub use instance::Instance;
pub use lanes::Lane;
pub use module::{Module, Pipeline, Port, ResetStyle, Section};
pub(crate) use names::Names;
pub use names::{comment_text, identifier, is_reserved};
#[doc(hidden)]
pub use print::directives;
pub use update::Update;
