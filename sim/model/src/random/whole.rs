//! Random requirements on a whole trace, in every nesting that the language allows.

use super::formulas::{CONNECTIVES, FUTURE, Formulas};
use super::{one_in, pick};

impl Formulas<'_> {
    /// A monitor with up to `depth` judged operators over each other.
    pub(super) fn whole(&mut self, depth: u32) -> String {
        if depth > 1 && one_in(self.rng, 5) {
            return self.held_until(depth);
        }
        if depth > 0 && one_in(self.rng, 3) {
            return self.future(depth, Self::no_bound);
        }
        format!("initially ({})", self.outermost(depth))
    }

    /// Such as `(a until b) until c`, whose left operand starts anew while it is pending. These are
    /// the hardest to monitor, and would otherwise be rare.
    fn held_until(&mut self, depth: u32) -> String {
        let (held, goal) = (self.future(depth - 1, Self::no_bound), self.unbounded(depth - 2));
        let interval = if one_in(self.rng, 3) { self.interval(true) } else { self.no_bound() };
        format!("({held} {}{interval} {goal})", pick(self.rng, FUTURE.binary))
    }

    /// Boolean operators, down to at most one bounded operator.
    fn outermost(&mut self, depth: u32) -> String {
        match self.rng.u32(0..8) {
            _ if depth == 0 => self.unbounded(0),
            0 => format!("(not {})", self.outermost(depth - 1)),
            1 | 2 => self.connected(depth, Self::outermost),
            3..=5 => self.future(depth, |formulas| formulas.interval(true)),
            _ => self.unbounded(depth),
        }
    }

    /// Unbounded operators, Boolean operators and `next`, over ordinary formulas.
    fn unbounded(&mut self, depth: u32) -> String {
        match self.rng.u32(0..10) {
            _ if depth == 0 => {
                let depth = *pick(self.rng, &[0, 0, 0, 1, 1, 2]);
                self.formula(depth)
            }
            0 => format!("(not {})", self.unbounded(depth - 1)),
            1 | 2 => self.connected(depth, Self::unbounded),
            3 => format!("({}({}))", pick(self.rng, FUTURE.steps), self.unbounded(depth - 1)),
            _ => self.future(depth, Self::no_bound),
        }
    }

    fn future(&mut self, depth: u32, interval: fn(&mut Self) -> String) -> String {
        let interval = interval(self);
        if self.rng.bool() {
            return format!(
                "({}{interval} {})",
                pick(self.rng, FUTURE.unary),
                self.unbounded(depth - 1)
            );
        }
        let [left, right] = self.operands(depth, Self::unbounded);
        format!("({left} {}{interval} {right})", pick(self.rng, FUTURE.binary))
    }

    fn connected(&mut self, depth: u32, operand: fn(&mut Self, u32) -> String) -> String {
        let [left, right] = self.operands(depth, operand);
        format!("({left} {} {right})", pick(self.rng, CONNECTIVES))
    }

    /// One of the two is as deep as it may be.
    fn operands(&mut self, depth: u32, operand: fn(&mut Self, u32) -> String) -> [String; 2] {
        let mut depths = [depth - 1, self.rng.u32(0..depth)];
        depths.rotate_left(usize::from(self.rng.bool()));
        depths.map(|depth| operand(self, depth))
    }

    fn no_bound(&mut self) -> String {
        match self.rng.u32(0..16) {
            0..12 => String::new(),
            12..15 => format!("[{},inf)", self.rng.u64(1..=3)),
            _ => format!("[{},inf)", self.shape.length(self.rng).min(9)),
        }
    }
}
