//! `modelDescription.xml`

use num_traits::{ToPrimitive, Zero};
use rhomon_compiler::Rational;
use rhomon_compiler::spec::InputId;
use rhomon_compiler::text::escape_xml;

use super::Unit;
use super::variables::{Kind, Variable, start};

pub(super) fn text(unit: &Unit, guid: &str) -> String {
    let Unit { spec, design, variables, .. } = unit;
    // An output changes only in a step, so it depends on no input at the same instant.
    let unknowns: String = ((1..).zip(variables).filter(|(_, it)| it.input.is_none()))
        .map(|(index, _)| format!("      <Unknown index=\"{index}\" dependencies=\"\"/>\n"))
        .collect();
    let experiment = spec.period.as_ref().map(|period| {
        format!("  <DefaultExperiment stepSize=\"{}\"/>\n", value(Kind::Real, period))
    });
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="{name}" guid="{guid}"
    description="A temporal-logic monitor in {mode} mode"
    generationTool="rhomon {version}" variableNamingConvention="{convention}">
  <CoSimulation modelIdentifier="{identifier}" canHandleVariableCommunicationStepSize="{has_period}"
      canNotUseMemoryManagementFunctions="true"/>
{enumerations}  <LogCategories>
    <Category name="logEvents" description="Each change of a verdict"/>
    <Category name="logStatusWarning" description="Inputs out of range, and long steps"/>
    <Category name="logStatusDiscard" description="Requests for a status that there is not"/>
    <Category name="logStatusError" description="Errors"/>
    <Category name="logAll" description="All of these"/>
  </LogCategories>
{experiment}  <ModelVariables>
{variables}  </ModelVariables>
  <ModelStructure>
    <Outputs>
{unknowns}    </Outputs>
    <InitialUnknowns>
{unknowns}    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
"#,
        name = escape_xml(&design.manifest.module),
        mode = design.manifest.mode_config(),
        version = env!("CARGO_PKG_VERSION"),
        convention = if has_structured_names(variables) { "structured" } else { "flat" },
        identifier = unit.identifier(),
        has_period = spec.period.is_some(),
        enumerations = enumerations(unit),
        experiment = experiment.unwrap_or_default(),
        variables = variables.iter().map(|variable| scalar(unit, variable)).collect::<String>(),
    )
}

/// Tools then show `x_ahead[k]` as one array. Any text is a flat name, so that suits the rest:
/// `a.b` beside `a`, `cell[0]_ahead[1]`, or a `$`.
fn has_structured_names(variables: &[Variable]) -> bool {
    let is_word = |name: &str| {
        name.starts_with(|c: char| !c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    variables.iter().all(|Variable { name, .. }| match name.split_once("_ahead[") {
        Some((signal, index)) => is_word(signal) && index != "0]" && !index.contains('['),
        None => is_word(name) && !name.ends_with("_ahead"),
    })
}

fn enumerations(unit: &Unit) -> String {
    let mut types = String::new();
    for id in (0..unit.spec.inputs.len()).map(InputId) {
        let items: String = (unit.spec.labels(id).iter().zip(0..))
            .map(|(name, code)| (escape_xml(name), code))
            .map(|(name, code)| format!("        <Item name=\"{name}\" value=\"{code}\"/>\n"))
            .collect();
        if !items.is_empty() {
            let name = type_name(unit, id);
            types += &format!("    <SimpleType name=\"{name}\">\n      <Enumeration>\n{items}");
            types += "      </Enumeration>\n    </SimpleType>\n";
        }
    }
    if types.is_empty() {
        types
    } else {
        format!("  <TypeDefinitions>\n{types}  </TypeDefinitions>\n")
    }
}

/// A type may not have the name of a variable, or of another type.
fn type_name(unit: &Unit, id: InputId) -> String {
    let stem = unit.spec[id].name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let mut name = format!("{stem}_enum{}", id.0);
    let names = || unit.spec.inputs.iter().map(|it| &it.name);
    while names().chain(unit.spec.monitors.iter().map(|it| &it.name)).any(|taken| *taken == name) {
        name.push('_');
    }
    name
}

fn scalar(unit: &Unit, variable: &Variable) -> String {
    let Variable { reference, kind, input, .. } = *variable;
    let mut attributes = String::new();
    let mut role = ("output", "discrete");
    if let Some(id) = input {
        let input = &unit.spec[id];
        role = match kind {
            _ if input.is_param() => ("parameter", "tunable"),
            Kind::Real => ("input", "continuous"),
            _ => ("input", "discrete"),
        };
        if kind == Kind::Enumeration {
            attributes += &format!(" declaredType=\"{}\"", type_name(unit, id));
        }
        attributes += &format!(" start=\"{}\"", value(kind, &start(input)));
        // A signal has no limits here, since a tool might then stop where the hardware saturates.
        if let Some((low, high)) = input.range.as_ref().filter(|_| input.is_param())
            && kind != Kind::Boolean
        {
            attributes += &format!(" min=\"{}\" max=\"{}\"", value(kind, low), value(kind, high));
        }
    }
    let (causality, variability) = role;
    format!(
        r#"    <ScalarVariable name="{name}" valueReference="{reference}" causality="{causality}" variability="{variability}"
        description="{meaning}"><{kind:?}{attributes}/></ScalarVariable>
"#,
        name = escape_xml(&variable.name),
        meaning = escape_xml(&variable.meaning),
    )
}

fn value(kind: Kind, number: &Rational) -> String {
    match kind {
        Kind::Real => format!("{:?}", number.to_f64().unwrap_or_default()),
        Kind::Boolean => (!number.is_zero()).to_string(),
        Kind::Integer | Kind::Enumeration => number.to_integer().to_string(),
    }
}
