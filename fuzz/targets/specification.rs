//! Any bytes give a design or a message, and never a panic. The first byte picks the options.

#![no_main]

use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::{ParseOptions, Spec, decode};
use rhomon_compiler::{Diagnostic, Mode, Options, WindowKind, compile};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_first() else { return };
    let Ok(text) = decode(bytes) else { return };
    for message in messages(&text, &options(choice.into())).unwrap_or_else(|error| vec![error]) {
        assert!(!message.help.is_empty(), "{message:?} names no fix");
        assert!(message.span.is_none_or(|span| text.get(span.start..span.end).is_some()));
        let shown = message.render("fuzz.stl", &text, false);
        assert!(shown.len() < 4000 && !shown.contains(|c: char| c.is_control() && c != '\n'));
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

fn messages(text: &str, options: &Options) -> Result<Vec<Diagnostic>, Diagnostic> {
    let (spec, mut messages) = Spec::parse(text, &ParseOptions::default())?;
    for (index, term) in spec.exprs.iter().enumerate() {
        assert!(term.expr.operands().iter().all(|id| id.0 < index));
        assert!(!term.text.is_empty() && term.text.is_ascii());
    }
    for (index, subformula) in spec.formulas.iter().enumerate() {
        assert!(subformula.formula.operands().all(|id| id.0 < index));
        assert!(!subformula.text.is_empty() && subformula.text.is_ascii());
    }
    messages.extend(spec.warnings(&Plan::new(&spec, options)?));
    compile(&spec, options)?;
    Ok(messages)
}
