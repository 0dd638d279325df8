//! NuSMV's `LTLSPEC`, with the variables and definitions of `MODULE main`, or one bare formula.

mod formula;
mod functions;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::cursor::{Cursor, is_one_of};
use super::emit::{self, Unit};
use super::grammar::Grammar;
use super::lexer::Lexicon;
use super::terms::{Domain, Terms};
use super::value::{Value, repeated, unsupported};
use super::{Context, Result};
use crate::spec::InputKind;
use crate::syntax::lexer::TokenKind;
use crate::syntax::tree::{Name, Tree};
use crate::{Diagnostic, Severity, Span};

const FRET: Lexicon = Lexicon {
    line_comment: "--",
    block_comment: Some(["/--", "--/"]),
    long_symbols: "<-> := => -> <= >= == != << >> .. ::",
    name_marks: ".",
};
/// In a model, `a-b` is one name.
const MODEL: Lexicon = Lexicon { name_marks: ".$#-", ..FRET };

const READ: &str = "MODULE VAR IVAR FROZENVAR DEFINE CONSTANTS LTLSPEC";
/// How the model behaves, which a trace replaces.
const BEHAVIOUR: &str = "ASSIGN INIT INVAR TRANS FAIRNESS JUSTICE COMPASSION ISA PRED MIRROR";
const OTHER_LOGICS: &str = "SPEC CTLSPEC PSLSPEC INVARSPEC COMPUTE";

#[derive(Clone)]
enum Binding<'a> {
    /// A variable of a type that rhomon lacks is an error only where it is used.
    Known(Result<Value<'a>>),
    /// A definition may come after its use, so it is read when it is first needed.
    Unread(Name<'a>, Range<usize>),
    BeingRead,
    /// An instance of a module, whose variables and definitions are signals.
    Instance,
}

struct Requirement<'a> {
    label: Option<&'a str>,
    span: Span,
    tokens: Range<usize>,
}

struct Reader<'a, 'c, 'r> {
    context: &'c mut Context<'a, 'r>,
    cursor: Cursor<'a>,
    terms: Terms<'a>,
    scope: BTreeMap<&'a str, Binding<'a>>,
    labels: BTreeSet<&'a str>,
    /// A text with variables must declare them all.
    has_variables: bool,
}

pub(super) fn read<'a>(context: &mut Context<'a, '_>) -> Result<Tree<'a>> {
    let mut cursor = Cursor::new(FRET.tokens(context.request.text)?);
    if cursor.is_at("MODULE") {
        cursor = Cursor::new(MODEL.tokens(context.request.text)?);
    }
    let terms = Terms::new(context.request.arena);
    let (scope, labels) = Default::default();
    let mut reader = Reader { context, cursor, terms, scope, labels, has_variables: false };
    let requirements = match is_at_section(&reader.cursor) || reader.cursor.is_at_end() {
        true => reader.sections()?,
        false => vec![reader.requirement()?],
    };
    if !reader.cursor.is_at_end() {
        return Err(reader
            .cursor
            .expected("the end of the text", "start a model with `MODULE main`"));
    }
    if requirements.is_empty() {
        return Err(emit::no_monitor("add one, such as `LTLSPEC G (request -> F grant)`"));
    }
    let labels = requirements.iter().map(|it| (it.label, it.span)).collect();
    let (names, mut monitors) = (emit::name_all(&reader.terms, labels), Vec::new());
    for index in reader.context.choose(&names, 0..names.len())? {
        let operand = reader.expression_of(requirements[index].tokens.clone())?;
        let (id, terms) = (reader.terms.formula(&operand)?, &mut reader.terms);
        monitors.push((names[index], if terms[id].has_future { terms.initially(id) } else { id }));
    }
    emit::tree(reader.context, reader.cursor.tokens, &reader.terms, &monitors, Unit::Samples)
}

fn is_at_section(cursor: &Cursor) -> bool {
    [READ, BEHAVIOUR, OTHER_LOGICS].iter().any(|sections| cursor.is_at(sections))
}

impl<'a> Reader<'a, '_, '_> {
    fn sections(&mut self) -> Result<Vec<Requirement<'a>>> {
        let (mut requirements, mut is_main) = (Vec::new(), true);
        while !self.cursor.is_at_end() {
            let section = self.cursor.advance();
            match section.text {
                "MODULE" => is_main = self.cursor.name("write `MODULE main`")?.text == "main",
                "LTLSPEC" if is_main => requirements.push(self.requirement()?),
                text if text == "LTLSPEC" || is_one_of(text, OTHER_LOGICS) => {
                    let message = format!("this `{text}` is not monitored");
                    let help =
                        "only an `LTLSPEC` of `MODULE main` is; `LTLSPEC G p` is an invariant";
                    let warning = Diagnostic::new(Severity::Warning, "ignored", message, help);
                    self.context.remarks.add(warning.at(section.span));
                }
                "VAR" | "IVAR" | "FROZENVAR" | "DEFINE" if is_main => {
                    while !self.cursor.is_at_end() && !is_at_section(&self.cursor) {
                        self.declaration(section.text == "DEFINE")?;
                    }
                }
                "CONSTANTS" if is_main => {
                    let names = self.cursor.skip_to(is_at_section);
                    let words =
                        self.cursor.tokens[names].iter().filter(|it| it.kind == TokenKind::Word);
                    self.labels.extend(words.map(|word| word.text));
                }
                _ => {}
            }
            self.cursor.skip_to(is_at_section);
        }
        Ok(requirements)
    }

    fn requirement(&mut self) -> Result<Requirement<'a>> {
        const HELP: &str = "write it like `LTLSPEC NAME safe := G p`";
        let (mut label, mut span) = (None, self.cursor.peek(0).span);
        if self.cursor.eat("NAME") {
            let name = self.cursor.name(HELP)?;
            self.cursor.expect(":=", HELP)?;
            (label, span) = (Some(name.text), name.span);
        }
        let mut tokens = self.cursor.skip_to(is_at_section);
        if self.cursor.tokens[tokens.clone()].last().is_some_and(|last| last.text == ";") {
            tokens.end -= 1;
        }
        Ok(Requirement { label, span, tokens })
    }

    fn declaration(&mut self, is_definition: bool) -> Result<()> {
        const HELP: &str = "write a variable like `x : 0..7;`, and a definition like `d := x > 3;`";
        let name = self.cursor.name(HELP)?;
        self.cursor.expect(if is_definition { ":=" } else { ":" }, HELP)?;
        let mut cases = 0;
        let tokens = self.cursor.skip_to(|cursor| {
            cases += i32::from(cursor.is_at("case")) - i32::from(cursor.is_at("esac"));
            cases == 0 && cursor.is_at(";") || is_at_section(cursor) || cursor.peek(1).text == ":="
        });
        self.cursor.expect(";", HELP)?;
        let binding = if is_definition {
            Binding::Unread(name, tokens)
        } else {
            self.has_variables = true;
            let here = std::mem::replace(&mut self.cursor.left, tokens);
            let binding = self.variable(name);
            let ending = self.cursor.expected("`;`", HELP);
            if !std::mem::replace(&mut self.cursor.left, here).is_empty() && binding.is_ok() {
                return Err(ending);
            }
            match binding {
                Ok(Some(value)) => Binding::Known(Ok(value)),
                Ok(None) => Binding::Instance,
                Err(error) if error.code == "limit" => return Err(error),
                Err(error) => Binding::Known(Err(error)),
            }
        };
        self.scope.insert(name.text, binding).map_or(Ok(()), |_| Err(repeated(name)))
    }

    /// Reads a type, and declares its signals. An instance of a module has none yet.
    fn variable(&mut self, name: Name<'a>) -> Result<Option<Value<'a>>> {
        self.cursor.check_size(self.terms.len())?;
        let first = self.cursor.peek(0);
        let has_range =
            self.cursor.tokens[self.cursor.left.clone()].iter().any(|it| it.text == "..");
        let (kind, domain) = match first.text {
            "boolean" if self.cursor.eat("boolean") => (InputKind::Bool, Domain::Any),
            "integer" if self.cursor.eat("integer") => (InputKind::Int, Domain::Any),
            "real" if self.cursor.eat("real") => (InputKind::Float, Domain::Any),
            "array" => return self.array(name),
            "{" => (InputKind::Int, self.enumeration()?),
            "word" | "signed" | "unsigned" => {
                let help = "declare it as a range, such as `0..255`";
                return Err(unsupported("a `word`, whose arithmetic wraps,", help, first.span));
            }
            _ if has_range => {
                let [low, high] = self.range()?.map(|end| self.terms.whole(end));
                (InputKind::Int, Domain::Range(low, high))
            }
            _ => {
                self.cursor.skip_to(|cursor| cursor.is_at(":"));
                return Ok(None);
            }
        };
        let id = self.terms.declare(name, kind, domain)?;
        Ok(Some(match domain {
            Domain::Labels(labels) => Value::Enum(id, labels),
            _ => Value::Term(id),
        }))
    }

    fn range(&mut self) -> Result<[i64; 2]> {
        let low = self.number()?;
        self.cursor.expect("..", "write a range like `0..7`")?;
        let high = self.number()?;
        let ends =
            [self.terms.index(low, "a range's end")?, self.terms.index(high, "a range's end")?];
        if ends[0] > ends[1] {
            let error =
                Diagnostic::error("range", "this range is empty", "put the lower end first");
            return Err(error.at(self.terms[low].span.to(self.cursor.last())));
        }
        Ok(ends)
    }

    fn array(&mut self, name: Name<'a>) -> Result<Option<Value<'a>>> {
        self.cursor.advance();
        let [low, high] = self.range()?;
        self.cursor.expect("of", "write it like `array 0..3 of boolean`")?;
        let (element_type, mut elements) = (self.cursor.left.clone(), Vec::new());
        for index in low..=high {
            self.cursor.left = element_type.clone();
            let Some(element) = self.variable(self.terms.part(name, format!("[{index}]"))?)? else {
                let help = "give each instance a name of its own";
                return Err(unsupported("an array of modules", help, name.span));
            };
            elements.push(element);
        }
        Ok(Some(self.terms.list(low, &elements)))
    }

    /// `{idle, busy}` or `{1, 2, 4}`.
    fn enumeration(&mut self) -> Result<Domain<'a>> {
        const HELP: &str = "write only labels, as in `{idle, busy}`, or only numbers";
        let (mut labels, mut numbers) = (Vec::new(), Vec::new());
        let has_labels = self.cursor.peek(1).kind == TokenKind::Word;
        while self.cursor.eat("{ ,") {
            if has_labels {
                labels.push(self.cursor.name(HELP)?);
            } else {
                let id = self.number()?;
                numbers.push(self.terms.index(id, "a member")?);
            }
        }
        self.cursor.expect("}", HELP)?;
        self.labels.extend(labels.iter().map(|label| label.text));
        Ok(match numbers.iter().min().zip(numbers.iter().max()) {
            Some((&low, &high)) => Domain::Range(self.terms.whole(low), self.terms.whole(high)),
            None => Domain::Labels(self.terms.arena.alloc_slice_copy(&labels)),
        })
    }
}
