//! Expressions as Verilog text.

use std::fmt::{self, Display, Formatter};

use num_bigint::BigUint;

use super::expr::{Bitwise, Expr, Kind};

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let width = self.width();
        match self.kind() {
            Kind::Bits { net, .. } if net.width == width => f.write_str(&net.name),
            Kind::Bits { net, low } if width == 1 => write!(f, "{}[{low}]", net.name),
            Kind::Bits { net, low } => write!(f, "{}[{}:{low}]", net.name, low + width - 1),
            Kind::Lane { net, index, stride, low } => {
                let word =
                    if *stride == 1 { index.to_string() } else { format!("{stride}*{index}") };
                let offset = if *low == 0 { String::new() } else { format!("+{low}") };
                let extent = if width == 1 { String::new() } else { format!(" +: {width}") };
                write!(f, "{}[{word}{offset}{extent}]", net.name)
            }
            Kind::Stage { pipeline, stage } => write!(f, "{pipeline}[{stage}]"),
            Kind::Literal(value) if width == 1 => write!(f, "1'b{value}"),
            Kind::Literal(value) if reads_as_pattern(value, width) => {
                write!(f, "{width}'h{value:x}")
            }
            Kind::Literal(value) => write!(f, "{width}'d{value}"),
            Kind::Concat(parts) => {
                let parts: Vec<String> = parts.iter().map(Expr::to_string).collect();
                write!(f, "{{{}}}", parts.join(", "))
            }
            Kind::Repeat(unit, count) => write!(f, "{{{count}{{{unit}}}}}"),
            Kind::Not(operand) if width == 1 => write!(f, "!{}", primary(operand)),
            Kind::Not(operand) => write!(f, "~{}", primary(operand)),
            Kind::Reduce(op, operand) => write!(f, "{}{}", symbol(*op, false), primary(operand)),
            Kind::Bitwise(op, left, right) => {
                let side = |expr: &Expr| match expr.kind() {
                    Kind::Bitwise(inner, ..) if inner == op => expr.to_string(),
                    Kind::Equal { .. } | Kind::Less { .. } if *op != Bitwise::Xor => {
                        expr.to_string()
                    }
                    _ => operand(expr),
                };
                write!(f, "{} {} {}", side(left), symbol(*op, width == 1), side(right))
            }
            Kind::Sum { subtract, left, right } => {
                let left = match left.kind() {
                    Kind::Sum { .. } => left.to_string(),
                    _ => operand(left),
                };
                write!(f, "{left} {} {}", if *subtract { '-' } else { '+' }, operand(right))
            }
            Kind::Product { signed, left, right } => {
                write!(f, "{} * {}", factor(left, *signed), factor(right, *signed))
            }
            Kind::Equal { negated, left, right } => {
                let symbol = if *negated { "!=" } else { "==" };
                write!(f, "{} {symbol} {}", operand(left), operand(right))
            }
            Kind::Less { signed, left, right } => {
                write!(f, "{} < {}", number(left, *signed), number(right, *signed))
            }
            Kind::Select { condition, then, otherwise } => {
                let otherwise = match otherwise.kind() {
                    Kind::Select { .. } => otherwise.to_string(),
                    _ => operand(otherwise),
                };
                write!(f, "{} ? {} : {otherwise}", operand(condition), operand(then))
            }
        }
    }
}

/// Masks, long numbers and the codes of ±∞ are clearer in hexadecimal.
fn reads_as_pattern(value: &BigUint, width: u32) -> bool {
    let ones = value.count_ones();
    let sign_alone = ones == 1 && value.bits() == u64::from(width);
    width > 4 && (sign_alone || ones + 1 >= u64::from(width) || value.bits() > 24)
}

fn symbol(op: Bitwise, logical: bool) -> &'static str {
    match (op, logical) {
        (Bitwise::And, true) => "&&",
        (Bitwise::And, false) => "&",
        (Bitwise::Or, true) => "||",
        (Bitwise::Or, false) => "|",
        (Bitwise::Xor, _) => "^",
    }
}

fn primary(expr: &Expr) -> String {
    match expr.kind() {
        Kind::Bits { .. }
        | Kind::Lane { .. }
        | Kind::Stage { .. }
        | Kind::Literal(_)
        | Kind::Concat(_)
        | Kind::Repeat(..) => expr.to_string(),
        _ => format!("({expr})"),
    }
}

fn operand(expr: &Expr) -> String {
    match expr.kind() {
        Kind::Not(_) => expr.to_string(),
        _ => primary(expr),
    }
}

fn number(expr: &Expr, signed: bool) -> String {
    if signed {
        format!("$signed({expr})")
    } else if reads_signed_port(expr) {
        format!("$unsigned({expr})")
    } else {
        operand(expr)
    }
}

/// A cast keeps an operator's result at its own width, where a product would widen it.
fn factor(expr: &Expr, signed: bool) -> String {
    if signed || primary(expr) == expr.to_string() {
        number(expr, signed)
    } else {
        format!("$unsigned({expr})")
    }
}

fn reads_signed_port(expr: &Expr) -> bool {
    expr.as_net().is_some_and(|net| net.signed)
        || expr.operands().into_iter().any(reads_signed_port)
}
