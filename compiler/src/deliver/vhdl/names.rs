//! Refusing the names that VHDL does not allow, or cannot tell apart.
//!
//! A component is bound to its module by name, so nothing can be renamed on the way.

use std::collections::HashMap;

use rhomon_hdl::engine::Standalone;
use rhomon_hdl::ports::Part;

use super::constants::Group;
use crate::spec::{Input, Monitor, Spec};
use crate::{Design, Diagnostic, Span};

/// The reserved words of VHDL-93 to VHDL-2019.
const RESERVED: &str = "\
    abs access after alias all and architecture array assert assume assume_guarantee attribute \
    begin block body buffer bus case component configuration constant context cover default \
    disconnect downto else elsif end entity exit fairness file for force function generate generic \
    group guarded if impure in inertial inherit inout is label library linkage literal loop map mod \
    nand new next nor not null of on open or others out package parameter port postponed private \
    procedure process property protected pure range record register reject release rem report \
    restrict restrict_guarantee return rol ror select sequence severity shared signal sla sll sra \
    srl strong subtype then to transport type unaffected units until use variable view vmode vpkg \
    vprop vunit wait when while with xnor xor";

/// The libraries, our functions, and what `standard`, `std_logic_1164` and `numeric_std` declare.
/// A component with such a name would hide it, and be hidden by it, in each file that uses both.
const PREDEFINED: &str = "\
    ieee std work to_code to_real \
    ack append_mode bel bit bit_vector boolean boolean_vector bs c128 c129 c130 c131 c132 c133 c134 \
    c135 c136 c137 c138 c139 c140 c141 c142 c143 c144 c145 c146 c147 c148 c149 c150 c151 c152 c153 \
    c154 c155 c156 c157 c158 c159 can character cr dc1 dc2 dc3 dc4 del delay_length dle em enq eot \
    error esc etb etx failure false falling_edge ff file_open_kind file_open_status foreign fs fsp \
    gsp hr ht integer integer_vector lf maximum min minimum mode_error ms nak name_error natural \
    note now ns nul open_ok positive ps read_mode real real_vector rising_edge rsp sec \
    severity_level si so soh status_error string stx sub syn time time_vector true us usp vt \
    warning write_mode \
    binary_read binary_write bread bwrite copyrightnotice find_leftmost find_rightmost hex_read \
    hex_write hread hwrite is_x octal_read octal_write oread owrite read resize resolved \
    rotate_left rotate_right shift_left shift_right signed std_logic std_logic_vector std_match \
    std_ulogic std_ulogic_vector to_01 to_binary_string to_bit to_bit_vector to_bitvector \
    to_bstring to_bv to_hex_string to_hstring to_integer to_octal_string to_ostring to_signed \
    to_slv to_std_logic_vector to_std_ulogic_vector to_stdlogicvector to_stdulogic \
    to_stdulogicvector to_string to_sulv to_unsigned to_ux01 to_x01 to_x01z u_signed u_unsigned \
    unresolved_signed unresolved_unsigned unsigned ux01 ux01z write x01 x01z";

const RULE: &str = "a name starts with a letter, and each `_` stands between letters or digits";

/// The signal, parameter or monitor that a name is made from.
#[derive(Clone, Copy)]
pub(super) struct Owner<'a> {
    name: &'a str,
    span: Span,
}

impl<'a> From<&'a Input> for Owner<'a> {
    fn from(input: &'a Input) -> Self {
        Self { name: &input.name, span: input.span }
    }
}

impl<'a> From<&'a Monitor> for Owner<'a> {
    fn from(monitor: &'a Monitor) -> Self {
        Self { name: &monitor.name, span: monitor.span }
    }
}

/// Checks the design's name, and then those of the ports and constants.
pub(super) fn check(
    spec: &Spec,
    design: &Design,
    name: &str,
    groups: &[Group<'_>],
) -> Result<(), Diagnostic> {
    let is_among = |words: &str| words.split(' ').any(|word| word.eq_ignore_ascii_case(name));
    // The engine's module has a name of its own, so only the constants start with this one.
    let names_component = name == design.manifest.module;
    if !is_legal(name) {
        return Err(refuse(None, format!("`{name}` cannot name a design in VHDL, where {RULE}")));
    } else if names_component && (is_among(RESERVED) || is_among(PREDEFINED)) {
        return Err(refuse(None, format!("`{name}` already has a meaning in VHDL")));
    }

    let owners = port_owners(spec, design);
    let ports = design.ports.iter().map(|port| (&port.name, owners.get(&port.name).copied()));
    let constants =
        groups.iter().flat_map(|group| group.constants.iter().map(|it| (&it.name, group.owner)));
    let mut taken = HashMap::new();
    for (name, owner) in ports.chain(constants) {
        if !is_legal(name) {
            return Err(refuse(owner, format!("VHDL does not allow `{name}`: {RULE}")));
        }
        if let Some((first, other)) = taken.insert(name.to_ascii_lowercase(), (name, owner)) {
            let cause = match first == name {
                true => format!("two constants would both be `{name}` in VHDL, which ignores case"),
                false => format!("VHDL ignores case, so it cannot tell `{name}` from `{first}`"),
            };
            return Err(refuse(owner.or(other), cause));
        }
    }
    Ok(())
}

/// The ports that any kind of top level names after the specification.
fn port_owners<'a>(spec: &'a Spec, design: &Design) -> HashMap<String, Owner<'a>> {
    let manifest = &design.manifest;
    let mut owners = HashMap::new();
    let (params, signals): (Vec<_>, Vec<_>) = spec.inputs.iter().partition(|it| it.is_param());
    let ports = manifest.inputs.iter().chain(manifest.params.iter().map(|param| &param.port));
    for (port, input) in ports.zip(signals.into_iter().chain(params)) {
        owners.insert(port.port.clone(), input.into());
    }
    for (index, (monitor, written)) in manifest.monitors.iter().zip(&spec.monitors).enumerate() {
        let prefix = &monitor.port_prefix;
        // `tdata` is a stream's first port, and so the first to be refused.
        let stream = manifest.axi.as_ref().map(|axi| &axi.results[index].port_prefix);
        let others = stream.map(|stream| format!("{stream}_tdata"));
        let others = others.into_iter().chain([Standalone::alarm_port(prefix)]);
        for port in Part::ALL.iter().map(|part| part.port(prefix)).chain(others) {
            owners.entry(port).or_insert(written.into());
        }
    }
    owners
}

/// Whether a Verilog name is also a VHDL one.
fn is_legal(name: &str) -> bool {
    !name.split('_').any(str::is_empty)
}

/// A name that has no owner comes from the design's.
fn refuse(owner: Option<Owner<'_>>, cause: String) -> Diagnostic {
    let error = |help: &str| Diagnostic::error("vhdl-name", cause, help);
    match owner {
        Some(Owner { name, span }) => error(&format!("rename `{name}`")).at(span),
        None => error("give the design another name with `--module`"),
    }
}
