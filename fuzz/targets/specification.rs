//! Any bytes give a design or a message, and never a panic. The first byte picks the options.

#![no_main]

use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::{Dialect, FormulaId, ParseConfig, ParseOptions, Reading, Spec, decode};
use rhomon_compiler::{Diagnostic, Mode, Options, WindowKind, compile};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_first() else { return };
    let Ok(text) = decode(bytes) else { return };
    let options = options(choice.into());
    let dialects = Dialect::ALL.iter().copied().map(Some).chain([None]);
    let found = dialects.map(|dialect| messages(&text, dialect, &options));
    for message in found.flat_map(|found| found.unwrap_or_else(|error| vec![error])) {
        assert!(!message.help.is_empty(), "{message:?} names no fix");
        let mut places = message.span.into_iter().chain(message.notes().map(|(span, _)| span));
        assert!(places.all(|span| text.get(span.start..span.end).is_some()));
        let shown = message.render("fuzz.stl", &text, false);
        assert!(
            shown.len() < 4000 * (1 + message.notes().count())
                && !shown.contains(|c: char| c.is_control() && c != '\n')
        );
    }
});

fn options(choice: usize) -> Options {
    Options {
        mode: Mode::ALL[choice % 3],
        window: WindowKind::ALL.get(choice / 3 % 4).copied(),
        bits: [None, None, Some(1), Some(6)][choice / 12 % 4],
        ..Options::default()
    }
}

fn messages(
    text: &str,
    dialect: Option<Dialect>,
    options: &Options,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let parsed = ParseConfig::new().dialect(dialect).parse(text);
    // The whole language holds the basic one.
    if dialect == Some(Dialect::Rhomon)
        && let Ok((basic, _)) = Spec::parse(text, &ParseOptions::default())
    {
        let (spec, _) = parsed.as_ref().expect("the basic language is still read");
        let shape = |spec: &Spec| (spec.inputs.len(), spec.exprs.len(), spec.horizon());
        assert_eq!(shape(&basic), shape(spec));
    }
    let (spec, mut messages) = parsed?;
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
    messages.extend(spec.warnings(&Plan::new(&spec, options)?));
    compile(&spec, options)?;
    Ok(messages)
}
