//! The language as its users meet it: text in, and a formula or a message out.

mod basic;
mod declarations;
mod dialects;
mod errors;
mod grammar;
mod limits;
mod mutations;
mod numbers;
mod structure;
mod text;
mod time;
mod warnings;
mod whole;

use super::*;

fn parse(text: &str) -> (Spec, Vec<Diagnostic>) {
    ParseConfig::new()
        .parse(text)
        .unwrap_or_else(|error| panic!("{}", error.render("test", text, false)))
}

pub(crate) fn spec(text: &str) -> Spec {
    parse(text).0
}

fn number(text: &str) -> Rational {
    parse_number(text).unwrap()
}

/// A diagnostic on one line: `«the text it points at» message; help`.
pub(crate) fn summary(text: &str, diagnostic: &Diagnostic) -> String {
    let place = diagnostic.span.map_or("", |span| &text[span.start..span.end]);
    format!("«{place}» {}; {}", diagnostic.message, diagnostic.help)
}

fn remarks(text: &str) -> Vec<String> {
    parse(text).1.iter().map(|remark| summary(text, remark)).collect()
}

#[track_caller]
fn assert_one_remark(text: &str, expected: &str) {
    let remarks = remarks(text);
    assert!(matches!(&remarks[..], [only] if only.contains(expected)), "{text}: {remarks:#?}");
}

/// Each text is refused at a place, with a message or a help that has the given words.
#[track_caller]
fn assert_refused(cases: &[(&str, &str, &str)]) {
    let wrong: Vec<_> = (cases.iter())
        .filter_map(|&(text, place, words)| {
            let found = match ParseConfig::new().parse(text) {
                Ok((spec, _)) => format!("accepted as {}", show(&spec)),
                Err(error) => summary(text, &error),
            };
            let is_right = found.starts_with(&format!("«{place}» ")) && found.contains(words);
            (!is_right).then(|| format!("{text:.80} => {found:.300}"))
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// Each text's monitors are [`show`]n as given.
#[track_caller]
fn assert_read(cases: &[(&str, &str)]) {
    for &(text, expected) in cases {
        assert_eq!(show(&spec(text)), expected, "{text}");
    }
}

/// The monitors, with every operator as a function. A judged one has `@` before it.
pub(crate) fn show(spec: &Spec) -> String {
    let shown: Vec<_> = spec.monitors.iter().map(|it| show_formula(spec, it.formula)).collect();
    shown.join("; ")
}

fn show_formula(spec: &Spec, id: FormulaId) -> String {
    let window =
        |Interval { low, high }| high.map_or(format!("[{low},inf)"), |u| format!("[{low},{u}]"));
    let formula = &spec[id].formula;
    let operator = match *formula {
        Formula::Const(truth) => return truth.to_string(),
        Formula::Predicate(ref predicate) => {
            return match spec[id].reading() {
                Reading::Plain => show_predicate(spec, predicate),
                reading => format!("{reading:?}({})", show_predicate(spec, predicate)),
            };
        }
        Formula::Not(_) => "Not".into(),
        Formula::Connective(connective, ..) => format!("{connective:?}"),
        Formula::Step(step, _) => format!("{step:?}"),
        Formula::Temporal(operator, interval, _) => format!("{operator:?}{}", window(interval)),
        Formula::TemporalPair(operator, interval, ..) => {
            format!("{operator:?}{}", window(interval))
        }
    };
    let operands: Vec<_> = formula.operands().map(|id| show_formula(spec, id)).collect();
    let mark = if spec[id].reading() == Reading::Judged { "@" } else { "" };
    format!("{mark}{operator}({})", operands.join(", "))
}

fn show_predicate(spec: &Spec, predicate: &Predicate) -> String {
    let show = |id| show_expr(spec, id);
    match *predicate {
        Predicate::Flag(id) => spec[id].name.clone(),
        Predicate::Compare(a, comparison, b) => {
            format!("{}{}{}", show(a), comparison.symbol(), show(b))
        }
        Predicate::Within { value, low, high } => {
            format!("{} in [{},{}]", show(value), show(low), show(high))
        }
        Predicate::Inside(ref faces) => {
            let faces = faces.iter().map(|face| {
                let terms =
                    face.normal.iter().map(|(id, c)| format!("{} {}", format_number(c), show(*id)));
                let less = if face.strict { "<" } else { "<=" };
                format!("{} {less} {}", terms.collect::<Vec<_>>().join(" + "), show(face.bound))
            });
            format!("Inside({})", faces.collect::<Vec<_>>().join(", "))
        }
    }
}

fn show_expr(spec: &Spec, id: ExprId) -> String {
    let expr = &spec[id].expr;
    let mut operands: Vec<_> = expr.operands().into_iter().map(|id| show_expr(spec, id)).collect();
    if let Some(&operator) = spec[id].operator() {
        let name = match operator {
            Operator::Function(function) => format!("{function:?}").replace(' ', ""),
            Operator::If(condition) => format!("If[{}]", show_formula(spec, condition)),
            Operator::Offset(samples) => format!("Offset[{samples}]"),
            Operator::Window(aggregate, Interval { low, high }) => {
                format!("{aggregate:?}[{low},{}]", high.unwrap())
            }
        };
        return format!("{name}({})", operands.join(","));
    }
    match expr {
        Expr::Const(constant) => return format_number(constant),
        Expr::Input(id) => return spec[*id].name.clone(),
        Expr::Div(_, divisor) => operands.push(format_number(divisor)),
        Expr::Pow(_, exponent) => operands.push(exponent.to_string()),
        _ => {}
    }
    let operator = format!("{expr:?}").to_lowercase();
    format!("{}({})", operator.split('(').next().unwrap(), operands.join(","))
}
