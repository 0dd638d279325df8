//! Robustness in the reference circuit.
//!
//! A code is ρ where the formula holds and ρ − 1 where it does not: signed order is the order of
//! robustness, the sign is the verdict, and a bitwise NOT negates.

use num_bigint::BigInt;
use rhomon_compiler::fixed::{MonitorFormat, Plan, Robustness};
use rhomon_hdl::netlist::{Expr, Module};

use super::predicates::shift;

/// A code in the best case and in the worst. They differ only over samples that are not in yet.
#[derive(Clone)]
pub(super) struct Value {
    pub(super) best: Expr,
    worst: Expr,
}

impl From<Expr> for Value {
    fn from(code: Expr) -> Self {
        Self { best: code.clone(), worst: code }
    }
}

impl Value {
    pub(super) fn not(&self) -> Self {
        Self { best: self.worst.not(), worst: self.best.not() }
    }

    /// This value where `condition` holds, and `other` elsewhere.
    pub(super) fn or_else(&self, condition: &Expr, other: &Self) -> Self {
        self.each_case(other, |this, other| condition.select(this, other))
    }

    pub(super) fn named(&self, module: &mut Module) -> Self {
        self.each_case(self, |code, _| module.wire("row", code))
    }

    /// The special cases change nothing but the time that Yosys takes.
    pub(super) fn min(&self, other: &Self, module: &mut Module) -> Self {
        self.each_case(other, |a, b| {
            let infinity = Expr::literal(a.width(), largest(a.width()));
            match a.width() {
                _ if *b == infinity || *a == infinity.not() => a.clone(),
                _ if *a == infinity || *b == infinity.not() => b.clone(),
                1 => module.wire("least", &a.or(b)),
                _ => module.wire("least", &a.less_than(b, true).select(a, b)),
            }
        })
    }

    pub(super) fn max(&self, other: &Self, module: &mut Module) -> Self {
        self.not().min(&other.not(), module).not()
    }

    fn each_case(&self, other: &Self, mut join: impl FnMut(&Expr, &Expr) -> Expr) -> Self {
        let best = join(&self.best, &other.best);
        if self.best == self.worst && other.best == other.worst {
            return best.into();
        }
        Self { best, worst: join(&self.worst, &other.worst) }
    }
}

/// The one format of all values. It holds every predicate exactly, with room for ±∞ beyond.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub(super) width: u32,
    frac_bits: i32,
}

impl Scale {
    /// The verdict alone.
    pub(super) const ONE_BIT: Self = Self { width: 1, frac_bits: 0 };

    pub(super) fn new(plan: &Plan, nodes: &[Expr]) -> Self {
        if plan.monitors.iter().all(|monitor| monitor.width == 1) {
            return Self::ONE_BIT;
        }
        let margins = plan.predicates.iter().filter_map(|predicate| match predicate {
            Some(Robustness::Margin(id)) => Some((&nodes[id.0], plan.nodes[id.0].format.frac_bits)),
            _ => None,
        });
        let monitors = plan.monitors.iter().map(|monitor| monitor.frac_bits);
        let frac_bits = monitors.chain(margins.clone().map(|(_, own)| own)).max().unwrap_or(0);
        let widths = margins.map(|(value, own)| value.width() + frac_bits.abs_diff(own));
        Self { width: widths.max().unwrap_or(1) + 1, frac_bits }
    }

    pub(super) fn infinity(self) -> Value {
        Expr::literal(self.width, largest(self.width)).into()
    }

    /// A predicate at a sample that is not in yet.
    pub(super) fn unknown(self) -> Value {
        let best = self.infinity().best;
        Value { worst: best.not(), best }
    }

    /// A predicate's value, given those of the plan's nodes.
    pub(super) fn predicate(self, predicate: &Robustness, plan: &Plan, nodes: &[Expr]) -> Value {
        let (value, frac_bits) = match *predicate {
            Robustness::Flag(node) => {
                return self.infinity().or_else(&nodes[node.0].bit(0), &self.infinity().not());
            }
            Robustness::Margin(node) => (&nodes[node.0], plan.nodes[node.0].format.frac_bits),
        };
        // The new low bits repeat the sign, so that ρ − 1 stays ρ − 1.
        Value::from(match self.frac_bits.abs_diff(frac_bits) {
            _ if self.width == 1 => value.sign(),
            0 => value.resize(self.width, true),
            more => {
                Expr::concat([value.clone(), value.sign().repeat(more)]).resize(self.width, true)
            }
        })
    }

    /// A code as a `_rob` port carries it: in two's complement, and clipped to the port's ±∞.
    pub(super) fn on_port(self, module: &mut Module, value: &Expr, format: &MonitorFormat) -> Expr {
        let width = self.width.max(format.width);
        let plus_sign = value.resize(width, true).add(&value.sign().resize(width, false));
        let exact = module.wire("exact", &plus_sign);
        let code = shift(&exact, format.frac_bits - self.frac_bits).resize(width, true);
        let (most, infinity) = (largest(format.width), self.infinity().best);
        let above =
            value.equals(&infinity).or(&Expr::literal(width, most.clone()).less_than(&code, true));
        let below =
            value.equals(&infinity.not()).or(&code.less_than(&Expr::literal(width, -&most), true));
        let [high, low] = [most.clone(), -most].map(|end| Expr::literal(format.width, end));
        module.wire("rob", &above.select(&high, &below.select(&low, &code.slice(0, format.width))))
    }
}

/// The greatest signed number of this width.
pub(super) fn largest(width: u32) -> BigInt {
    (BigInt::from(1) << (width - 1)) - 1
}
