//! The sections of C2PO, the language of R2U2's compiler.

mod formula;

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::cursor::{Cursor, name_of};
use super::emit::{self, Unit};
use super::grammar::Grammar;
use super::lexer::Lexicon;
use super::terms::{Domain, Id, Terms};
use super::value::{Value, repeated, unknown, unsupported};
use super::{Context, Result};
use crate::spec::{Connective, InputKind};
use crate::syntax::tree::{Name, Tree};
use crate::{Span, limits};

const LEXICON: Lexicon = Lexicon {
    line_comment: "--",
    block_comment: None,
    long_symbols: "<-> := => -> <= >= == != && || << >> ..",
    name_marks: "",
};

/// `ATOMIC` is from earlier versions of C2PO.
const SECTIONS: &str = "STRUCT ENUM INPUT DEFINE ATOMIC FTSPEC PTSPEC";

#[derive(Clone)]
struct Type<'a> {
    name: Name<'a>,
    /// The size of each array around it, innermost first. A struct's member may leave it open.
    sizes: Vec<Option<i64>>,
}

type Members<'a> = Rc<[(Name<'a>, Type<'a>)]>;

/// A formula of `FTSPEC` or `PTSPEC`.
struct Requirement<'a> {
    label: Option<&'a str>,
    span: Span,
    formula: Result<Id>,
}

struct Reader<'a, 'c, 'r> {
    context: &'c mut Context<'a, 'r>,
    cursor: Cursor<'a>,
    terms: Terms<'a>,
    /// An enum has no members here: its signals are whole numbers.
    types: BTreeMap<&'a str, Option<Members<'a>>>,
    /// A mistake in a definition is an error only where that is used.
    scope: BTreeMap<&'a str, Result<Value<'a>>>,
    /// The value of each member in each enum that has it.
    codes: HashMap<&'a str, HashMap<&'a str, Id>>,
    /// The enum of each signal that has one.
    enums: HashMap<&'a str, &'a str>,
    /// The variables of the set aggregations that are open.
    bound: Vec<(&'a str, Value<'a>)>,
    requirements: Vec<Requirement<'a>>,
}

pub(super) fn read<'a>(context: &mut Context<'a, '_>) -> Result<Tree<'a>> {
    let mut reader = Reader {
        cursor: Cursor::new(LEXICON.tokens(context.request.text)?),
        terms: Terms::new(context.request.arena),
        context,
        types: BTreeMap::new(),
        scope: BTreeMap::new(),
        codes: HashMap::new(),
        enums: HashMap::new(),
        bound: Vec::new(),
        requirements: Vec::new(),
    };
    while !reader.cursor.is_at_end() {
        reader.section()?;
    }
    let Reader { context, cursor, terms, requirements, .. } = reader;
    if requirements.is_empty() {
        return Err(emit::no_monitor("add a section such as `FTSPEC safe: G[0,10] (x < 5);`"));
    }
    let names = emit::name_all(&terms, requirements.iter().map(|it| (it.label, it.span)).collect());
    let monitor = |index: usize| Ok((names[index], requirements[index].formula.clone()?));
    let monitors: Result<Vec<_>> =
        context.choose(&names, 0..names.len())?.into_iter().map(monitor).collect();
    emit::tree(context, cursor.tokens, &terms, &monitors?, Unit::Samples)
}

impl<'a> Reader<'a, '_, '_> {
    fn section(&mut self) -> Result<()> {
        if !self.cursor.is_at(SECTIONS) {
            let help = format!("the sections are `{}`", SECTIONS.replace(' ', "`, `"));
            return Err(self.cursor.expected("a section", &help));
        }
        let section = self.cursor.advance().text;
        while !self.cursor.is_at_end() && !self.cursor.is_at(SECTIONS) {
            match section {
                "STRUCT" => self.structure()?,
                "ENUM" => self.enumeration()?,
                "INPUT" => self.inputs()?,
                "DEFINE" | "ATOMIC" => self.definition()?,
                _ => self.requirement()?,
            }
            self.cursor.expect(";", "end each statement with `;`")?;
        }
        Ok(())
    }

    fn bind(&mut self, name: Name<'a>, value: Result<Value<'a>>) -> Result<()> {
        self.scope.insert(name.text, value).map_or(Ok(()), |_| Err(repeated(name)))
    }

    /// Reads `Name: {`.
    fn type_heading(&mut self, help: &str) -> Result<Name<'a>> {
        let name = self.cursor.name(help)?;
        self.cursor.expect(":", help)?;
        self.cursor.expect("{", help)?;
        if self.types.contains_key(name.text) { Err(repeated(name)) } else { Ok(name) }
    }

    fn structure(&mut self) -> Result<()> {
        const HELP: &str = "write it like `Task: { id: int; ready, done: bool; };`";
        let (name, mut members) = (self.type_heading(HELP)?, Vec::new());
        while !self.cursor.eat("}") {
            members.extend(self.typed_names(HELP)?);
            self.cursor.expect(";", HELP)?;
        }
        self.types.insert(name.text, Some(members.into()));
        Ok(())
    }

    fn enumeration(&mut self) -> Result<()> {
        const HELP: &str =
            "write it like `State: { Idle, Busy };` or `State: { Idle: 1, Busy: 4 };`";
        let name = self.type_heading(HELP)?;
        // C2PO counts only the members that have no value.
        let mut codes = 0_u64..;
        loop {
            let member = self.cursor.name(HELP)?;
            let code = match self.cursor.eat(":") {
                true => self.number()?,
                false => self.terms.whole(codes.next().unwrap_or_default()),
            };
            self.terms.whole_constant(code, "the value of a member")?;
            let by_enum = self.codes.entry(member.text).or_default();
            if by_enum.insert(name.text, code).is_none() && by_enum.len() > 1 {
                self.scope.insert(member.text, Ok(Value::Label(member.text)));
            } else {
                self.bind(member, Ok(Value::Term(code)))?;
            }
            if !self.cursor.eat(",") {
                self.types.insert(name.text, None);
                return self.cursor.expect("}", HELP);
            }
        }
    }

    /// Reads `a, b: type`.
    fn typed_names(&mut self, help: &str) -> Result<Vec<(Name<'a>, Type<'a>)>> {
        let mut names = vec![self.cursor.name(help)?];
        while self.cursor.eat(",") {
            names.push(self.cursor.name(help)?);
        }
        self.cursor.expect(":", help)?;
        let mut kind = Type { name: self.cursor.name(help)?, sizes: Vec::new() };
        // Earlier versions of C2PO wrote `int[]` as `set<int>`.
        if kind.name.text == "set" && self.cursor.eat("<") {
            kind = Type { name: self.cursor.name(help)?, sizes: vec![None] };
            self.cursor.expect(">", help)?;
        }
        while kind.sizes.len() < limits::DIALECT_DEPTH && self.cursor.eat("[") {
            let size = (!self.cursor.is_at("]")).then(|| self.whole("a size")).transpose()?;
            kind.sizes.push(size);
            self.cursor.expect("]", help)?;
        }
        Ok(names.into_iter().map(|name| (name, kind.clone())).collect())
    }

    fn whole(&mut self, what: &str) -> Result<i64> {
        let id = self.number()?;
        self.terms.index(id, what)
    }

    fn inputs(&mut self) -> Result<()> {
        for (name, kind) in self.typed_names("write it like `speed, rpm: int;`")? {
            let value = self.input(name, kind.name, &kind.sizes)?;
            self.bind(name, Ok(value))?;
        }
        Ok(())
    }

    /// Declares a signal for each simple part. The limit on their names ends the recursion.
    fn input(
        &mut self,
        name: Name<'a>,
        kind: Name<'a>,
        sizes: &[Option<i64>],
    ) -> Result<Value<'a>> {
        if let Some((size, inner)) = sizes.split_last() {
            let Some(size) = size.filter(|&size| size > 0) else {
                let help = "give its size, as in `int[4]`";
                return Err(unsupported("an input array with no elements", help, name.span));
            };
            let element =
                |index| self.input(self.terms.part(name, format!("[{index}]"))?, kind, inner);
            let elements: Vec<_> = (0..size).map(element).collect::<Result<_>>()?;
            return Ok(self.terms.list(0, &elements));
        }
        let kind = match (kind.text, self.types.get(kind.text).cloned()) {
            ("bool", _) => InputKind::Bool,
            ("float", _) => InputKind::Float,
            ("int", _) => InputKind::Int,
            (of, Some(None)) => {
                self.enums.insert(name.text, of);
                InputKind::Int
            }
            (_, Some(Some(members))) if !members.is_empty() => {
                let member = |(member, kind): &(Name<'a>, Type<'a>)| {
                    let name = self.terms.part(name, format!(".{}", member.text))?;
                    Ok((member.text, self.input(name, kind.name, &kind.sizes)?))
                };
                let members: Vec<_> = members.iter().map(member).collect::<Result<_>>()?;
                return Ok(self.terms.structure(&members));
            }
            _ => {
                let help = "a type is `bool`, `int`, `float`, or an enum or a struct from above";
                return Err(unknown(kind, self.types.keys().copied(), help));
            }
        };
        self.terms.declare(name, kind, Domain::Any).map(Value::Term)
    }

    fn definition(&mut self) -> Result<()> {
        const HELP: &str = "write it like `fast := speed > 100;`";
        let name = self.cursor.name(HELP)?;
        self.cursor.expect(":=", HELP)?;
        let tokens = self.cursor.skip_to(ends_statement);
        let value = self.expression_of(tokens).map(|it| self.terms.define(name, it.value));
        self.bind(name, value)
    }

    fn requirement(&mut self) -> Result<()> {
        let first = self.cursor.peek(0);
        let is_labelled = self.cursor.peek(1).text == ":";
        if is_labelled {
            self.cursor.name("write it like `safe: G[0,10] (x < 5);`")?;
            self.cursor.advance();
        }
        let start = self.cursor.peek(0).span;
        let tokens = self.cursor.skip_to(|cursor| ends_statement(cursor) || cursor.is_at("=>"));
        let mut formula = self.expression_of(tokens).and_then(|it| self.terms.formula(&it));
        // A contract is violated where its assumption holds and its guarantee does not.
        if self.cursor.eat("=>") {
            let tokens = self.cursor.skip_to(ends_statement);
            formula = formula.and_then(|assumption| {
                let guarantee =
                    self.expression_of(tokens).and_then(|it| self.terms.formula(&it))?;
                let terms = self.terms_from(start);
                Ok(terms.connect(Connective::Implies, assumption, guarantee))
            });
        }
        if is_labelled {
            self.bind(name_of(first), formula.clone().map(Value::Term))?;
        }
        let label = is_labelled.then_some(first.text);
        self.requirements.push(Requirement { label, span: first.span, formula });
        Ok(())
    }
}

/// Where a `;` is missing, the statement ends before the next one that can be told.
fn ends_statement(cursor: &Cursor) -> bool {
    cursor.is_at(";") || cursor.is_at(SECTIONS) || cursor.peek(1).text == ":="
}
