//! The registers that hold parameters.

use super::bus::Bus;
use super::samples::saturate;
use super::{Input, RegisterKind};
use crate::netlist::{Expr, Module, Update};

/// Builds a parameter's register, and gives the value in force.
///
/// Writes go to a draft. A write that covers all of it is applied at once. Pieces wait for the
/// `apply` command, as only the software knows when it has written the last one.
pub(super) fn build<'a>(
    module: &mut Module,
    bus: &mut Bus<'a>,
    (param, default): &'a (Input, i128),
    apply: &Expr,
) -> Expr {
    module.section(&format!("Parameter {}: the core sees only whole values.", param.name));
    let port = &param.port;
    let register = bus.register(RegisterKind::Param, Some(&param.name));
    let writes = bus.bytes(module, register);
    let mut bytes = Vec::new();
    for (index, (written, data)) in writes.iter().enumerate() {
        let update = Update::when(written, data).reset_to(default >> (8 * index));
        bytes.push(module.register(&format!("{port}_byte{index}"), update));
    }
    let draft = module.wire(&format!("{port}_draft"), &Expr::concat(bytes.into_iter().rev()));
    let load = if register.words == 1 {
        apply.or(&writes[0].0.and(&bus.whole_word()))
    } else {
        apply.clone()
    };
    let load = module.register(&format!("{port}_load"), Update::always(&load).reset_to(0));
    let value = saturate(module, port, &draft, param.coding);
    let value = module.register(port, Update::when(&load, &value).reset_to(*default));
    bus.show(register, &value);
    value
}
