//! Each text must read as the same formulas as one in rhomon's own language.

mod breach;
mod c2po;
mod limits;
mod options;
mod smv;

use crate::Diagnostic;
use crate::spec::tests::{show, spec, summary};
use crate::spec::{Declarations, Dialect, ParseConfig, ParseOptions, Spec, parse_setting};

fn config(dialect: Dialect) -> ParseConfig {
    ParseConfig::new().dialect(dialect)
}

fn with_setting(dialect: Dialect, setting: &str) -> ParseConfig {
    let set = vec![parse_setting(setting).unwrap()];
    ParseConfig::from(ParseOptions { set, ..ParseOptions::default() }).dialect(dialect)
}

fn declared(dialect: Dialect, declarations: &str) -> ParseConfig {
    config(dialect).declarations(Declarations::new("declared", declarations))
}

fn parse(config: &ParseConfig, text: &str) -> (Spec, Vec<Diagnostic>) {
    config.parse(text).unwrap_or_else(|error| panic!("{}", error.render("test", text, false)))
}

fn monitors(config: &ParseConfig, text: &str) -> Vec<String> {
    parse(config, text).0.monitors.into_iter().map(|monitor| monitor.name).collect()
}

fn remarks(config: &ParseConfig, text: &str) -> Vec<String> {
    parse(config, text).1.iter().map(|remark| summary(text, remark)).collect()
}

/// Each pair is the same, after what `starts` the other tool's text and rhomon's.
#[track_caller]
fn assert_same(config: &ParseConfig, starts: [&str; 2], cases: &[(&str, &str)]) {
    let difference = |&(theirs, ours): &(&str, &str)| {
        let text = format!("{}{theirs}", starts[0]);
        let found = config.parse(&text).map_or_else(|it| summary(&text, &it), |it| show(&it.0));
        let expected = show(&spec(&format!("{}{ours}", starts[1])));
        (found != expected).then(|| format!("{theirs} => {found}, and not {expected}"))
    };
    let wrong: Vec<_> = cases.iter().filter_map(difference).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// Each text is refused at a place, with a message or a help that has the given words.
#[track_caller]
fn assert_refused(config: &ParseConfig, start: &str, cases: &[(&str, &str, &str)]) {
    let difference = |&(rest, place, words): &(&str, &str, &str)| {
        let text = format!("{start}{rest}");
        let found = config.parse(&text).map_or_else(|it| summary(&text, &it), |it| show(&it.0));
        let is_right = found.starts_with(&format!("«{place}» ")) && found.contains(words);
        (!is_right).then(|| format!("{rest:.80} => {found:.300}"))
    };
    let wrong: Vec<_> = cases.iter().filter_map(difference).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
