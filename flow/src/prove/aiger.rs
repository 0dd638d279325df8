//! The and-inverter graph that Yosys writes.

use std::collections::BTreeMap;

use num_bigint::BigUint;

/// The value of each output port in one clock.
pub(super) type Frame = BTreeMap<String, BigUint>;

/// A node's value or its inverse.
#[derive(Clone, Copy, Debug)]
pub(super) struct Literal {
    pub(super) node: usize,
    pub(super) inverted: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    False,
    Input,
    /// Without an initial value, it may start with either.
    Latch {
        next: Literal,
        initial: Option<bool>,
    },
    And(Literal, Literal),
}

/// A clocked circuit. Inputs come first, and each gate comes after what it reads.
pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    /// Each bit of each named port: the port, the bit's index and its value.
    ports: Vec<(String, u64, Literal)>,
}

impl Literal {
    fn new(code: usize) -> Self {
        Self { node: code / 2, inverted: code % 2 == 1 }
    }
}

impl Node {
    /// What it reads, and from how many clocks before.
    pub(super) fn operands(self) -> Vec<(Literal, u32)> {
        match self {
            Self::False | Self::Input => vec![],
            Self::Latch { next, .. } => vec![(next, 1)],
            Self::And(a, b) => vec![(a, 0), (b, 0)],
        }
    }
}

impl Graph {
    /// Reads ASCII AIGER, with its nodes numbered in the order written.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let numbers = |line: &str| -> Option<Vec<usize>> {
            line.split(' ').map(|word| word.parse().ok()).collect()
        };
        let mut lines = text.lines();
        let header = numbers(lines.next()?.strip_prefix("aag ")?)?;
        let &[_, inputs, latches, outputs, gates] = header.as_slice() else { return None };
        let section =
            |count| (0..count).map(|_| numbers(lines.next()?)).collect::<Option<Vec<_>>>();
        let [inputs, latches, outputs, gates] = [inputs, latches, outputs, gates].map(section);
        let (inputs, latches, outputs, gates) = (inputs?, latches?, outputs?, gates?);

        let defined = || inputs.iter().chain(&latches).chain(&gates);
        let is_in_order = defined().zip(1..).all(|(line, node)| line[0] == 2 * node);
        let last_code = 2 * defined().count() + 1;
        let is_closed = defined().chain(&outputs).flatten().all(|&code| code <= last_code);
        (is_in_order && is_closed).then_some(())?;

        let mut nodes = vec![Node::False];
        nodes.extend(inputs.iter().map(|_| Node::Input));
        for line in latches {
            let initial = line.get(2).map_or(Some(false), |&code| (code < 2).then_some(code == 1));
            nodes.push(Node::Latch { next: Literal::new(*line.get(1)?), initial });
        }
        for line in gates {
            let &[own, a, b] = line.as_slice() else { return None };
            (a.max(b) < own).then_some(())?;
            nodes.push(Node::And(Literal::new(a), Literal::new(b)));
        }

        let mut ports = Vec::new();
        for line in lines.take_while(|line| *line != "c").filter(|line| !line.starts_with('l')) {
            let mut words = line.get(1..)?.split(' ');
            let side = if line.starts_with('i') { &inputs } else { &outputs };
            let value = Literal::new(side.get(words.next()?.parse::<usize>().ok()?)?[0]);
            for word in words {
                let (port, bit) =
                    word.trim_end_matches(']').rsplit_once('[').unwrap_or((word, "0"));
                // Each lower bit is named too, so no index reaches the length of the text.
                let bit = bit.parse().ok().filter(|&bit| bit < text.len() as u64)?;
                ports.push((port.to_owned(), bit, value));
            }
        }
        Some(Self { nodes, ports })
    }

    /// The bits of a port.
    pub(super) fn port(&self, name: &str) -> Vec<Literal> {
        self.ports.iter().filter(|(port, ..)| port == name).map(|(.., value)| *value).collect()
    }

    /// The ports in each clock, given a line of zeros and ones for each: a digit for every input,
    /// and then one for every latch without an initial value, which only the first line sets.
    pub(super) fn run<'a>(&self, stimulus: impl Iterator<Item = &'a [u8]>) -> Option<Vec<Frame>> {
        let read = |values: &[bool], literal: Literal| values[literal.node] ^ literal.inverted;
        let mut before: Option<Vec<bool>> = None;
        let clock = |line: &[u8]| {
            let mut digits = line.iter().map(|&digit| digit == b'1');
            let mut values = Vec::with_capacity(self.nodes.len());
            for node in &self.nodes {
                values.push(match (*node, &before) {
                    (Node::False, _) => false,
                    (Node::Input, _) => digits.next()?,
                    (Node::Latch { next, .. }, Some(before)) => read(before, next),
                    (Node::Latch { initial, .. }, None) => initial.or_else(|| digits.next())?,
                    (Node::And(a, b), _) => read(&values, a) && read(&values, b),
                });
            }
            let mut frame = Frame::new();
            for (port, bit, value) in &self.ports {
                frame.entry(port.clone()).or_default().set_bit(*bit, read(&values, *value));
            }
            before = Some(values);
            Some(frame)
        };
        stimulus.map(clock).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// q[0] is a latch with no initial value, and q[1] is "the input and not the latch".
    const TEXT: &str = "aag 3 1 1 2 1\n2\n4 2 4\n4\n6\n6 2 5\ni0 d\no0 q[0]\no1 q[1]\nc\n";

    #[test]
    fn a_damaged_file_is_refused() {
        for (old, new) in [
            ("\n2\n", "\n4\n"),
            ("4 2 4", "6 2 4"),
            ("4 2 4", "4 8 4"),
            ("\n6\n", "\n8\n"),
            ("6 2 5", "6 2 6"),
            ("q[1]", "q[99999999999]"),
        ] {
            assert!(Graph::parse(&TEXT.replace(old, new)).is_none(), "{new:?}");
        }
        assert!(Graph::parse("aag 3 1 1 2 1\n2\n4 2 4\n").is_none());
    }

    #[test]
    fn a_latch_starts_as_told_and_then_shows_its_input() {
        let stimulus = ["01", "11", "00", "00"].map(str::as_bytes);
        let frames = Graph::parse(TEXT).unwrap().run(stimulus.into_iter()).unwrap();
        let values: Vec<String> = frames.iter().map(|frame| frame["q"].to_string()).collect();
        assert_eq!(values, ["1", "2", "1", "0"]);
    }
}
