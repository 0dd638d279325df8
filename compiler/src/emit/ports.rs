//! The module's ports.

use rhomon_hdl::netlist::{Expr, Module, Port};

use super::Blueprint;
use crate::Mode;
use crate::fixed::Format;
use crate::spec::InputKind;

pub(super) struct Ports {
    /// High in reset, whatever the port's polarity.
    pub(super) resetting: Expr,
    pub(super) in_valid: Expr,
    pub(super) in_ready: Expr,
    /// Always high in `now` mode, where each sample is a whole step.
    pub(super) in_last: Expr,
    pub(super) drain_ready: Expr,
    pub(super) inputs: Vec<Expr>,
    pub(super) results: Vec<ResultPorts>,
}

pub(super) struct ResultPorts {
    pub(super) valid: Expr,
    pub(super) robustness: Option<Expr>,
    pub(super) ok: Expr,
    pub(super) partial: Expr,
}

impl Ports {
    pub(super) fn declare(module: &mut Module, blueprint: Blueprint) -> Self {
        let Blueprint { spec, options, names, plan, .. } = blueprint;
        let resetting = module.reset_input(names.reset, options.reset);
        let in_valid = module.input("in_valid", 1);
        let in_ready = module.output("in_ready", 1);
        let mut control = |name: &str, comment: Option<&str>| {
            comment.map_or(Expr::constant(true), |comment| {
                port(module, name, BIT, false, comment.to_owned())
            })
        };
        let ends = match options.mode {
            Mode::Exact => Some("this sample ends the trace"),
            Mode::Predict => Some("this sample ends the step"),
            Mode::Now => None,
        };
        let in_last = control("in_last", ends);
        let pausable = options.pausable_drain && options.mode == Mode::Exact;
        let drain_ready = control("drain_ready", pausable.then_some("the drain may go on"));

        let inputs = spec.inputs.iter().zip(&plan.inputs).zip(&names.inputs);
        let inputs = inputs
            .map(|((input, format), name)| {
                let comment = match input.kind {
                    InputKind::Bool => String::new(),
                    _ => scaled(&input.name, format.frac_bits),
                };
                port(module, name, *format, false, comment)
            })
            .collect();

        let results = plan.monitors.iter().zip(&names.results).map(|(format, name)| {
            let rob = Format { width: format.width, signed: true, frac_bits: format.frac_bits };
            let meaning = format!(
                "{}; the largest magnitude is infinite",
                scaled("robustness", format.frac_bits)
            );
            ResultPorts {
                valid: module.output(&format!("{name}_valid"), 1),
                robustness: (rob.width > 1)
                    .then(|| port(module, &format!("{name}_rob"), rob, true, meaning)),
                ok: module.output(&format!("{name}_ok"), 1),
                partial: module.output(&format!("{name}_partial"), 1),
            }
        });
        Self {
            resetting,
            in_valid,
            in_ready,
            in_last,
            drain_ready,
            inputs,
            results: results.collect(),
        }
    }
}

const BIT: Format = Format { width: 1, signed: false, frac_bits: 0 };

fn port(module: &mut Module, name: &str, format: Format, is_output: bool, comment: String) -> Expr {
    module.port(Port {
        name: name.to_owned(),
        width: format.width,
        signed: format.signed,
        is_output,
        comment,
    })
}

fn scaled(value: &str, frac_bits: i32) -> String {
    if frac_bits == 0 { value.to_owned() } else { format!("{value} * 2^{frac_bits}") }
}
