//! The functions of NuSMV and nuXmv, and those that FRET's formulas call.

use super::Reader;
use crate::dialect::Result;
use crate::dialect::cursor::is_one_of;
use crate::dialect::grammar::Grammar;
use crate::dialect::terms::{Form, Id};
use crate::dialect::value::{unknown_function, wrong_arguments};
use crate::spec::Step;
use crate::syntax::tree::Name;

const FUNCTIONS: &str = "abs min max count toint next sqrt pow exp ln sin cos atan absInt absReal \
                         minInt minReal maxInt maxReal preBool preInt preReal";

impl<'a> Reader<'a, '_, '_> {
    pub(super) fn call(&mut self, name: Name<'a>) -> Result<Id> {
        if !is_one_of(name.text, FUNCTIONS) {
            return Err(unknown_function(name, FUNCTIONS));
        }
        let arguments = self.list(")")?;
        let terms = self.terms_from(name.span);
        let of_formulas = is_one_of(name.text, "count preBool")
            || is_one_of(name.text, "toint next")
                && arguments.iter().all(|it| terms.is_formula(it));
        let typed = |it| if of_formulas { terms.formula(it) } else { terms.number(it) };
        let arguments = arguments.iter().map(typed).collect::<Result<Vec<_>>>()?;
        let id = match (name.text.trim_end_matches("Int").trim_end_matches("Real"), &arguments[..])
        {
            ("pre" | "preBool", &[initial, operand]) => {
                Some(terms.previous(initial, operand, of_formulas))
            }
            ("count", [_, ..]) | ("toint", [_]) if of_formulas => Some(terms.count(&arguments)),
            ("toint", &[number]) => Some(number),
            ("next", &[p]) if of_formulas => Some(terms.step(Step::Next, p)),
            ("next", &[number]) => {
                let (one, sort) = (terms.whole(1), terms[number].sort);
                Some(terms.add(Form::Offset { ahead: true }, &[number, one], sort))
            }
            ("count" | "next", _) => None,
            (function, _) => terms.call(function, &arguments),
        };
        id.ok_or_else(|| wrong_arguments(name, arguments.len()))
    }
}
