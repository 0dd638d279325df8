//! The C++ of a unit: tables that describe its variables, and then the files in `unit/`.

use num_traits::ToPrimitive;
use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::{InputId, InputKind};
use rhomon_compiler::{Mode, Rational};

use super::Unit;
use super::variables::{Kind, start};

/// Each uses those before it.
const FILES: [&str; 6] = [
    include_str!("unit/standard.h"),
    include_str!("unit/log.h"),
    include_str!("unit/timeline.h"),
    include_str!("unit/input.h"),
    include_str!("unit/instance.h"),
    include_str!("unit/functions.cpp"),
];

pub(super) fn text(unit: &Unit, guid: &str) -> String {
    let Unit { spec, design, ahead, .. } = unit;
    let inputs: String = (0..spec.inputs.len()).map(|id| input(unit, InputId(id))).collect();
    let monitors: String = spec.monitors.iter().map(|it| string(&it.name) + ", ").collect();
    let period = spec.period.clone().unwrap_or_default();
    let [seconds, per] = [period.numer(), period.denom()].map(|part| real(&part.clone().into()));
    format!(
        "#define RHOMON_GUID \"{guid}\"
#define RHOMON_IS_EXACT {is_exact}
#define RHOMON_HORIZON {horizon}
#define RHOMON_AHEAD {ahead}
#define RHOMON_PERIOD {seconds}, {per}
#define RHOMON_INPUTS {inputs}
#define RHOMON_MONITORS {monitors}
{files}",
        is_exact = design.manifest.mode == Mode::Exact,
        horizon = design.manifest.horizon(),
        files = FILES.concat(),
    )
}

/// The fields of `Input`, in `unit/input.h`.
fn input(unit: &Unit, id: InputId) -> String {
    let (input, format) = (&unit.spec[id], unit.design.plan.inputs[id.0]);
    let Format { frac_bits, .. } = format;
    let (least, most) = format.codes().into_inner();
    let (low, high) = input.range.clone().unwrap_or((format.value(least), format.value(most)));
    let kind = match Kind::of(unit.spec, id, format) {
        Kind::Enumeration => Kind::Integer,
        kind => kind,
    };
    let start = start(input);
    let fields = [
        string(&input.name),
        format!("Type::{kind:?}"),
        input.is_param().to_string(),
        input.used.to_string(),
        (input.kind == InputKind::Int).to_string(),
        frac_bits.to_string(),
        code(least),
        code(most),
        real(&low),
        real(&high),
        real(&start),
        code(format.quantise(&start).code),
    ];
    format!("{{{}}}, ", fields.join(", "))
}

fn real(number: &Rational) -> String {
    format!("{:?}", number.to_f64().unwrap_or_default().clamp(f64::MIN, f64::MAX))
}

/// C++ has no literal of 128 bits.
fn code(code: i128) -> String {
    format!("code({}, {}u)", code >> 64, code as u64)
}

fn string(text: &str) -> String {
    format!("\"{}\"", text.bytes().map(|byte| format!("\\{byte:03o}")).collect::<String>())
}
