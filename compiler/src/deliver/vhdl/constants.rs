//! The constants of the package, for each kind of top level.
//!
//! The last word of a name says what it is, so two names are equal only if their owners' are.

use rhomon_hdl::ports::Coding;

use super::names::Owner;
use super::subtype;
use crate::Design;
use crate::manifest::axi::{Register, RegisterKind};
use crate::manifest::{Manifest, Port};
use crate::spec::{InputId, Spec};

/// The constants of one signal, parameter or monitor, or those of the whole design.
pub(super) struct Group<'a> {
    pub(super) title: String,
    pub(super) owner: Option<Owner<'a>>,
    pub(super) constants: Vec<Constant>,
    design: &'a str,
    /// What stands between the design's name and a constant's own.
    stem: String,
}

pub(super) struct Constant {
    pub(super) name: String,
    pub(super) subtype: String,
    pub(super) value: String,
}

/// The constant that holds the code of a parameter's value.
pub(super) fn default_of(design: &str, port: &str) -> String {
    format!("{design}_{port}_default").to_ascii_uppercase()
}

pub(super) fn describe<'a>(spec: &'a Spec, design: &Design, name: &'a str) -> Vec<Group<'a>> {
    let manifest = &design.manifest;
    let mut groups = vec![whole(manifest, name)];
    let inputs =
        |params| spec.inputs.iter().enumerate().filter(move |it| it.1.is_param() == params);

    for (place, (port, (id, input))) in manifest.inputs.iter().zip(inputs(false)).enumerate() {
        let labels = spec.labels(InputId(id)).iter().enumerate();
        let labels: String = labels.map(|(code, label)| format!(", {label} = {code}")).collect();
        let title = format!("Signal {}{labels}.", input.name);
        let mut group = Group::new(title, name, &port.port, Some(Owner::from(input)));
        let field = manifest.axi.as_ref().map(|axi| &axi.samples.fields[place]);
        group.input(manifest, port, field.map(|field| 8 * field.bytes));
        if let Some(field) = field {
            group.count("low_bit", 8 * field.offset);
        }
        groups.push(group);
    }

    for (param, (id, input)) in manifest.params.iter().zip(inputs(true)) {
        let title = format!("Parameter {}, which is {} by default.", input.name, param.default);
        let mut group = Group::new(title, name, &param.port.port, Some(Owner::from(input)));
        let register = registers(manifest, Some(&input.name))
            .find(|register| register.kind == RegisterKind::Param);
        let width = group.input(manifest, &param.port, register.map(|it| 32 * it.words));
        let value = input.default.as_ref().expect("a parameter has a value");
        group.constants.push(Constant {
            name: default_of(name, &param.port.port),
            subtype: subtype(width),
            value: bits(design.plan.inputs[id].quantise(value).code, width),
        });
        if let Some(register) = register {
            group.address("address", register);
        }
        groups.push(group);
    }

    groups.extend((0..spec.monitors.len()).map(|index| monitor(spec, manifest, name, index)));
    groups
}

fn whole<'a>(manifest: &Manifest, name: &'a str) -> Group<'a> {
    let title = format!("The whole design, as in {name}.json. A period is in seconds.");
    let mut group = Group::new(title, name, "", None);
    group.count("lanes", manifest.lanes);
    group.count("step_clocks", manifest.step_clocks);
    if let Some(period) = manifest.period {
        group.add("period", "real", real(period));
    }
    if let Some(axi) = &manifest.axi {
        group.count("sample_bits", 8 * axi.samples.lane_bytes());
        group.add("layout", &subtype(32), format!("x\"{:08x}\"", axi.checksum));
    }
    group.addresses(registers(manifest, None));
    group
}

fn monitor<'a>(spec: &'a Spec, manifest: &Manifest, name: &'a str, index: usize) -> Group<'a> {
    let monitor = &manifest.monitors[index];
    let owner = Some(Owner::from(&spec.monitors[index]));
    let mut group =
        Group::new(format!("Monitor {}.", monitor.name), name, &monitor.port_prefix, owner);
    let stream = manifest.axi.as_ref().map(|axi| &axi.results[index]);
    // The width of the robustness's code and of its field, if it leaves the design.
    let widths = match (stream, &manifest.engine) {
        (Some(stream), _) => Some((stream.fields[0].coding.width, 8 * stream.fields[0].bytes)),
        (_, Some(_)) if manifest.standalone.is_some() => None,
        (_, Some(engine)) => Some((engine.rob_bits, engine.rob_bits)),
        (None, None) => (monitor.width > 1).then_some((monitor.width, monitor.width)),
    };
    if let Some((width, field_width)) = widths {
        let coding = Coding { width, signed: true, frac_bits: monitor.frac_bits };
        group.format("rob_format", coding, field_width, true);
    }
    group.add("error_bound", "real", real(monitor.error_bound));
    group.count("horizon", monitor.horizon);
    group.count("history", monitor.history);
    group.count("latency", monitor.latency);
    if let Some(clocks) = monitor.result_clocks {
        group.count("result_clocks", clocks);
    }
    if takes_events(manifest) {
        group.count("index", index as u64);
    }
    if let Some(stream) = stream {
        group.count("result_bits", 8 * stream.lane_bytes());
        group.count("flags_low_bit", 8 * stream.fields[1].offset);
    }
    let registers = registers(manifest, Some(&monitor.name));
    group.addresses(registers.filter(|register| register.kind != RegisterKind::Param));
    group
}

/// Whether the top level is the engine itself, whose ports serve every signal and monitor.
fn takes_events(manifest: &Manifest) -> bool {
    manifest.engine.is_some() && manifest.standalone.is_none()
}

fn registers<'a>(manifest: &'a Manifest, of: Option<&str>) -> impl Iterator<Item = &'a Register> {
    let all = manifest.axi.iter().flat_map(|axi| &axi.registers);
    all.filter(move |register| register.of.as_deref() == of)
}

impl<'a> Group<'a> {
    fn new(title: String, design: &'a str, stem: &str, owner: Option<Owner<'a>>) -> Self {
        let stem = if owner.is_some() { format!("{stem}_") } else { String::new() };
        Self { title, owner, constants: Vec::new(), design, stem }
    }

    fn add(&mut self, what: &str, subtype: &str, value: String) {
        let name = format!("{}_{}{what}", self.design, self.stem).to_ascii_uppercase();
        self.constants.push(Constant { name, subtype: subtype.to_owned(), value });
    }

    /// VHDL promises only 32 bits for an integer, so a larger count is a `real`.
    fn count(&mut self, what: &str, count: impl Into<u64>) {
        match count.into() {
            count if i32::try_from(count).is_ok() => self.add(what, "natural", count.to_string()),
            count => self.add(what, "real", format!("{count}.0")),
        }
    }

    fn address(&mut self, what: &str, register: &Register) {
        self.add(what, "natural", format!("16#{:03x}#", register.offset));
    }

    fn addresses<'r>(&mut self, registers: impl Iterator<Item = &'r Register>) {
        for register in registers {
            self.address(&format!("{}_address", register.kind.name()), register);
        }
    }

    fn format(&mut self, what: &str, coding: Coding, field_width: u32, has_infinity: bool) {
        let Coding { width, signed, frac_bits } = coding;
        let value = format!(
            "(width => {width}, field_width => {field_width}, is_signed => {signed}, \
             frac_bits => {frac_bits}, has_infinity => {has_infinity})"
        );
        self.add(what, &format!("{}_format", self.design), value);
    }

    /// Describes a signal or a parameter, and gives the width of its field.
    fn input(&mut self, manifest: &Manifest, port: &Port, on_bus: Option<u32>) -> u32 {
        let engine = manifest.engine.as_ref().filter(|_| takes_events(manifest));
        let field_width = on_bus.or(engine.map(|it| it.value_bits)).unwrap_or(0).max(port.width);
        self.format("format", port.coding(), field_width, false);
        if let Some(index) = engine.and(port.index) {
            self.count("index", index);
        }
        field_width
    }
}

/// A code as a literal of [`subtype`]. VHDL-93 has hexadecimal ones only for whole digits.
fn bits(code: i128, width: u32) -> String {
    let digits = |each: u32| -> String {
        let digit = |place: u32| (code >> (place * each).min(127)) & ((1 << each) - 1);
        (0..width / each).rev().map(|place| format!("{:x}", digit(place))).collect()
    };
    match width {
        1 => format!("'{}'", digits(1)),
        _ if width.is_multiple_of(4) => format!("x\"{}\"", digits(4)),
        _ => format!("\"{}\"", digits(1)),
    }
}

/// A real literal always has a point.
fn real(value: f64) -> String {
    match format!("{value:?}") {
        _ if value.is_infinite() => "real'high".to_owned(),
        text if text.contains('.') => text,
        text => text.replace('e', ".0e"),
    }
}
