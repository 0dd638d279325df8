//! An undeclared signal is allowed, but some are probably not what was meant.

use std::collections::HashSet;

use super::definitions::OUT;
use super::{Binding, Resolver};
use crate::diagnostic::nearest;
use crate::spec::{Expr, ExprId, Input, InputId};

/// How many undeclared signals are checked for being misspellings.
const MOST_SPELLING_CHECKS: usize = 20;

impl Resolver<'_, '_> {
    pub(super) fn warn_of_undeclared(&mut self) {
        let declared = self.declared_inputs.unwrap_or(0);
        let numbers = self.inputs_read_as_numbers();
        for index in declared..self.inputs.len() {
            let Input { ref name, span, used, .. } = self.inputs[index];
            let is_flag = !numbers.contains(&InputId(index));
            let is_checked = index - declared < MOST_SPELLING_CHECKS;
            if name == "initially" {
                let message = "`initially` is taken as a new signal here".to_owned();
                let help = "start its formula on the same line, and with no sign: `initially (…)`; \
                            for a signal, add `input float initially`";
                self.warn("undeclared", message, help, span);
            } else if let Some(near) = is_checked.then(|| self.misspelt(name, declared)).flatten() {
                let kind = if is_flag { "bool" } else { "float" };
                let message = format!("`{name}` is not declared, so it is taken as a new signal");
                let help = format!("did you mean `{near}`? If not, add `input {kind} {name}`");
                self.warn("undeclared", message, help, span);
            } else if is_flag && used {
                let message = format!(
                    "`{name}` is only used as a formula, but it is not declared, so it is a \
                     number with a 32-bit port"
                );
                let help = format!(
                    "if it is 0 or 1, add `input bool {name}`, which takes one bit; if not, \
                     write `{name} > 0`"
                );
                self.warn("undeclared-flag", message, help, span);
            }
        }
    }

    /// The known name that this one nearly is.
    fn misspelt(&self, name: &str, declared: usize) -> Option<&str> {
        let without_digits = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
        let known = (self.scope.iter())
            .filter(|(_, binding)| !matches!(binding, Binding::Input(id) if id.0 >= declared))
            .map(|(name, _)| name.as_str())
            .chain(["true", "false"]);
        nearest(name, known)
            .filter(|&near| near != OUT && without_digits(near) != without_digits(name))
    }

    /// `prev x` reads `x` as it is itself read: as a number or as a formula.
    fn inputs_read_as_numbers(&mut self) -> HashSet<InputId> {
        let mut inputs = HashSet::new();
        for (index, term) in self.graph.exprs.iter().enumerate().rev() {
            match term.expr {
                _ if !self.read_as_numbers.contains(&ExprId(index)) => {}
                Expr::Prev(operand) => _ = self.read_as_numbers.insert(operand),
                Expr::Input(id) => _ = inputs.insert(id),
                _ => {}
            }
        }
        inputs
    }
}
