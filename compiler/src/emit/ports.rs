//! The nets of the module's ports.

use std::collections::HashMap;

use rhomon_hdl::netlist::{Expr, Module, Port};
use rhomon_hdl::ports::{Part, Role};

use super::{Blueprint, PortNames};
use crate::manifest::Manifest;
use crate::spec::{InputKind, Spec};

pub(super) struct Ports {
    /// High in reset, whatever the port's polarity.
    pub(super) resetting: Expr,
    pub(super) in_valid: Expr,
    pub(super) in_ready: Expr,
    /// Always high in `now` mode, where each sample is a whole step.
    pub(super) in_last: Expr,
    /// Always high with one lane.
    pub(super) in_keep: Expr,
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
    pub(super) fn declare(module: &mut Module, blueprint: Blueprint, manifest: &Manifest) -> Self {
        let Blueprint { spec, options, names, .. } = blueprint;
        let ports = manifest.ports();
        let resetting = module.reset_input(names.reset, options.reset);
        let mut control = |role| match ports.get(role) {
            Some(port) => module.port(port.clone()),
            None => Expr::constant(true),
        };
        let [in_valid, in_ready, in_last, in_keep, drain_ready] =
            [Role::InValid, Role::InReady, Role::InLast, Role::InKeep, Role::DrainReady]
                .map(&mut control);

        let inputs = input_ports(spec, names, manifest);
        let inputs = inputs.into_iter().map(|port| module.port(port)).collect();

        let by_name = by_name(&ports);
        let results = names.results.iter().map(|prefix| {
            let [valid, robustness, ok, partial] =
                [Part::Valid, Part::Rob, Part::Ok, Part::Partial]
                    .map(|part| by_name.get(part.port(prefix).as_str()))
                    .map(|port| port.map(|&port| module.port(port.clone())));
            let [valid, ok, partial] = [valid, ok, partial].map(|net| net.expect("always there"));
            ResultPorts { valid, robustness, ok, partial }
        });
        let results = results.collect();
        Self { resetting, in_valid, in_ready, in_last, in_keep, drain_ready, inputs, results }
    }
}

/// The ports of the signals and parameters, in the order declared.
pub(crate) fn input_ports(spec: &Spec, names: &PortNames, manifest: &Manifest) -> Vec<Port> {
    let ports = manifest.ports();
    let by_name = by_name(&ports);
    let inputs = spec.inputs.iter().zip(&names.inputs).map(|(input, name)| {
        let mut port = by_name[name.as_str()].clone();
        if input.kind == InputKind::Bool {
            port.comment.clear();
        }
        port
    });
    inputs.collect()
}

fn by_name(ports: &rhomon_hdl::ports::Ports) -> HashMap<&str, &Port> {
    ports.iter().map(|(_, port)| (port.name.as_str(), port)).collect()
}
