//! Any text, in any dialect, gives a design or a message, and never a panic.
//!
//! The first byte picks the options. A form feed ends the specification, and the text for
//! `--declare` follows. After another one comes a value for `--set`, or else for `--monitor`.

#![no_main]

use rhomon_compiler::fixed::Plan;
use rhomon_compiler::manifest::Manifest;
use rhomon_compiler::spec::{
    Declarations, Dialect, FormulaId, ParseConfig, ParseOptions, Reading, Spec, decode,
    parse_setting,
};
use rhomon_compiler::{
    Config, Diagnostic, EngineConfig, Interface, ModeConfig, Options, WindowKind,
};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_first() else { return };
    let Ok(all) = decode(bytes) else { return };
    let mut parts = all.splitn(3, '\x0c');
    let (text, declared, flag) = (parts.next().unwrap_or_default(), parts.next(), parts.next());
    let reading = reading(declared, flag);
    let config = config(choice.into());

    // Without a dialect it is read as one of them, so that needs no compile of its own.
    let mut messages = reading.parse(text).map_or_else(|error| vec![error], |(_, found)| found);
    for &dialect in Dialect::ALL {
        let parsed = reading.clone().dialect(dialect).parse(text);
        if dialect == Dialect::Rhomon && declared.is_none() {
            check_basic(text, parsed.as_ref().ok().map(|(spec, _)| spec));
        }
        match parsed {
            Ok((spec, found)) => {
                check_graph(&spec);
                messages.extend(found);
                messages.extend(build(&spec, &config).unwrap_or_else(|error| vec![error]));
            }
            Err(error) => messages.push(error),
        }
    }
    messages.iter().for_each(|message| check_message(message, text, declared));
});

fn reading(declared: Option<&str>, flag: Option<&str>) -> ParseConfig {
    let setting = flag.and_then(|flag| parse_setting(flag).ok());
    let monitor = flag.filter(|_| setting.is_none());
    ParseConfig::from(ParseOptions { set: Vec::from_iter(setting), ..ParseOptions::default() })
        .declarations(declared.map(|text| Declarations::new("declared", text)))
        .monitors(monitor)
}

/// One of the modes or else the engine, and then the window, the width and the ports.
fn config(choice: usize) -> Config {
    let bits = [None, None, Some(1), Some(6)][choice / 20 % 4];
    let options = Options { bits, ..Options::default() };
    let Some(&mode) = ModeConfig::ALL.get(choice % 5) else {
        let engine = EngineConfig::default().standalone(choice >= 160);
        return Config::from(options).engine(engine);
    };
    let window = WindowKind::ALL.get(choice / 5 % 4).copied();
    let interface = if choice >= 220 { Interface::Axi } else { Interface::Plain };
    let lanes = if (160..240).contains(&choice) { 4 } else { 1 };
    Config::from(Options { window, interface, ..options }).with_mode(mode).lanes(lanes)
}

/// The whole language holds the basic one.
fn check_basic(text: &str, whole: Option<&Spec>) {
    if let Ok((basic, _)) = Spec::parse(text, &ParseOptions::default()) {
        let shape = |spec: &Spec| (spec.inputs.len(), spec.exprs.len(), spec.horizon());
        assert_eq!(Some(shape(&basic)), whole.map(shape));
    }
}

fn check_graph(spec: &Spec) {
    for (index, term) in spec.exprs.iter().enumerate() {
        assert!(term.expr.operands().iter().all(|id| id.0 < index));
        assert!(!term.text.is_empty() && term.text.is_ascii());
    }
    for (index, subformula) in spec.formulas.iter().enumerate() {
        for id in spec.operands(FormulaId(index)) {
            assert!(id.0 < index);
            assert!(
                spec[id].reading() != Reading::Judged || subformula.reading() == Reading::Judged
            );
        }
        assert!(!subformula.text.is_empty() && subformula.text.is_ascii());
    }
}

/// Compiles it, and gives the warnings.
fn build(spec: &Spec, config: &Config) -> Result<Vec<Diagnostic>, Diagnostic> {
    let warnings = spec.warnings(&Plan::new(spec, config.options())?);
    let manifest = config.compile(spec)?.manifest;
    assert_eq!(manifest.monitors.len(), spec.monitors.len());
    serde_json::from_str::<Manifest>(&serde_json::to_string(&manifest).unwrap()).unwrap();
    Ok(warnings)
}

/// It names a fix, points into the text, and is short and harmless on a terminal.
fn check_message(message: &Diagnostic, text: &str, declared: Option<&str>) {
    assert!(!message.help.is_empty(), "{message:?} names no fix");
    let joined = declared.map_or(text.to_owned(), |declared| format!("{text}\n{declared}"));
    let mut places = message.span.into_iter().chain(message.notes().map(|(span, _)| span));
    assert!(places.all(|span| joined.get(span.start..span.end).is_some()), "{message:?}");
    let shown = match declared {
        Some(declared) => Declarations::new("declared", declared).render(message, "f", text, false),
        None => message.render("f", text, false),
    };
    assert!(shown.len() < 4000 * (1 + message.notes().count()), "{shown}");
    assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
}
