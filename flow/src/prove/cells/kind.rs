//! The cells that have contracts: their ports and parameters, and the files that go with each.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use rhomon_hdl::proofs::{contracts, invariants};

/// A cell of the library that a top module with one lane can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::prove) enum Kind {
    Shift,
    Delay,
    Pick,
    Scan,
    Clamp,
    Previous,
    Timer,
    Sum,
    Sqrt,
    Tree,
    Doubling,
    Block,
}

/// A module in a Verilog file, with the parameters that an instance sets.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::prove) struct Cell {
    pub(in crate::prove) module: String,
    /// Whose contract it must keep.
    pub(in crate::prove) kind: Kind,
    pub(in crate::prove) parameters: BTreeMap<String, BigUint>,
}

/// What an input is for, which tells a simulation how to drive it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Starts the stream anew.
    Clear,
    /// Marks a word.
    Valid,
    /// `Valid`, SKEW clocks later.
    Take,
    /// Any other bit.
    Flag,
    Word,
    /// Picks what the contract follows. The cell does not have it.
    Follow,
}

impl Kind {
    pub(super) const ALL: [Self; 12] = [
        Self::Shift,
        Self::Delay,
        Self::Pick,
        Self::Scan,
        Self::Clamp,
        Self::Previous,
        Self::Timer,
        Self::Sum,
        Self::Sqrt,
        Self::Tree,
        Self::Doubling,
        Self::Block,
    ];

    /// The kind whose module is called `MODULE_cell_NAME`.
    pub(in crate::prove) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    pub(in crate::prove) fn name(self) -> &'static str {
        match self {
            Self::Shift => "shift",
            Self::Delay => "delay",
            Self::Pick => "pick",
            Self::Scan => "scan",
            Self::Clamp => "clamp",
            Self::Previous => "previous",
            Self::Timer => "timer",
            Self::Sum => "sum",
            Self::Sqrt => "sqrt",
            Self::Tree => "tree",
            Self::Doubling => "doubling",
            Self::Block => "block",
        }
    }

    pub(super) fn is_window(self) -> bool {
        matches!(self, Self::Timer | Self::Tree | Self::Doubling | Self::Block)
    }

    /// The name and the text of its contract.
    pub(super) fn contract(self) -> (&'static str, &'static str) {
        match self {
            Self::Shift => contracts::SHIFT,
            Self::Delay => contracts::DELAY,
            Self::Pick => contracts::PICK,
            Self::Scan => contracts::SCAN,
            Self::Clamp => contracts::CLAMP,
            Self::Previous => contracts::PREVIOUS,
            Self::Sum => contracts::SUM,
            Self::Sqrt => contracts::SQRT,
            Self::Timer | Self::Tree | Self::Doubling | Self::Block => contracts::WINDOW,
        }
    }

    /// Lines for the module that holds the cell and its contract.
    pub(super) fn invariants(self) -> &'static str {
        match self {
            Self::Pick | Self::Scan | Self::Clamp | Self::Sum => "",
            Self::Shift => invariants::SHIFT,
            Self::Delay => invariants::DELAY,
            Self::Previous => invariants::PREVIOUS,
            Self::Sqrt => invariants::SQRT,
            Self::Timer => invariants::TIMER,
            Self::Tree => invariants::TREE,
            Self::Doubling => invariants::DOUBLING,
            Self::Block => invariants::BLOCK,
        }
    }

    /// The inputs of its contract, but for the clock.
    pub(super) fn inputs(self) -> Vec<(&'static str, Role)> {
        let (clear, valid) = (("clear", Role::Clear), ("valid", Role::Valid));
        let (first, follow) = (("first", Role::Flag), ("follow", Role::Follow));
        let [a, b, d, init, added, removed] =
            ["a", "b", "d", "init", "added", "removed"].map(|name| (name, Role::Word));
        match self {
            Self::Shift => vec![("enable", Role::Valid), d],
            Self::Delay => {
                vec![("rst", Role::Clear), ("put", Role::Valid), ("take", Role::Take), d, follow]
            }
            Self::Pick => vec![a, b],
            Self::Scan => vec![clear, init, valid, first, d],
            Self::Clamp => vec![clear, init, valid, first, a, b],
            Self::Previous => vec![clear, valid, d],
            Self::Sum => vec![clear, valid, ("blank", Role::Flag), added, removed],
            Self::Sqrt => vec![d],
            Self::Timer | Self::Tree | Self::Doubling | Self::Block => {
                vec![clear, valid, d, follow]
            }
        }
    }
}

impl Cell {
    /// The value that the contract is proved with: the instance's, or else the library's default.
    /// A number too large for Verilog's integers is cut down, and [`Self::check`] refuses it.
    pub(in crate::prove) fn parameter(&self, name: &str) -> u64 {
        if let Some(value) = self.parameters.get(name) {
            return u32::try_from(value).unwrap_or(u32::MAX).into();
        }
        match (name, self.kind) {
            ("WIDTH", Kind::Timer) | ("LENGTH", Kind::Shift) | ("LEVEL" | "LANES", _) => 1,
            ("MIN", Kind::Timer) => self.parameter("LEVEL"),
            ("WIDTH" | "BITS", _) => 16,
            ("LENGTH", Kind::Delay) => 256,
            ("LENGTH", Kind::Block) => 511,
            ("LENGTH", Kind::Timer | Kind::Tree | Kind::Doubling) => 8,
            ("RAM_FROM", _) => 17,
            _ => 0,
        }
    }

    /// The clocks from an input to the `q` that shows it. A line's delay in words is not counted.
    pub(in crate::prove) fn latency(&self) -> u64 {
        let step = self.halves();
        match self.kind {
            Kind::Shift | Kind::Delay => 0,
            Kind::Pick | Kind::Scan | Kind::Previous | Kind::Timer => 1,
            Kind::Clamp | Kind::Sum => 2,
            Kind::Sqrt => self.parameter("BITS"),
            Kind::Tree | Kind::Doubling => {
                step * u64::from(self.parameter("LENGTH").next_power_of_two().ilog2())
            }
            Kind::Block => 4 + 2 * step,
        }
    }

    /// The bits of an input word, and of `q`.
    pub(super) fn widths(&self) -> (u64, u64) {
        let (width, bits) = (self.parameter("WIDTH"), self.parameter("BITS"));
        if self.kind == Kind::Sqrt { (2 * bits, bits + 1) } else { (width, width) }
    }

    /// The parameters of its contract.
    pub(super) fn contract_parameters(&self) -> Vec<(&'static str, u64)> {
        let names: &[&str] = match self.kind {
            Kind::Shift => &["WIDTH", "LENGTH"],
            Kind::Delay => &["WIDTH", "LENGTH", "SKEW"],
            Kind::Pick | Kind::Scan => &["WIDTH", "MIN"],
            Kind::Clamp | Kind::Previous | Kind::Sum => &["WIDTH"],
            Kind::Sqrt => &["BITS"],
            Kind::Timer | Kind::Tree | Kind::Doubling | Kind::Block => {
                &["WIDTH", "LENGTH", "MIN", "UNTIL"]
            }
        };
        let latency = self.kind.is_window().then(|| ("LATENCY", self.latency()));
        names.iter().map(|&name| (name, self.parameter(name))).chain(latency).collect()
    }

    /// How many clocks in a row the induction assumes the invariants for. With two, a register
    /// that only passes a value on needs no invariant.
    pub(super) fn depth(&self) -> usize {
        let has_plain_stage = matches!(self.kind, Kind::Block | Kind::Clamp | Kind::Sum);
        if has_plain_stage || self.parameter("UNTIL") == 1 { 2 } else { 1 }
    }

    /// Says which parameter, if any, is outside what the contract is written for.
    pub(super) fn check(&self) -> Result<(), String> {
        const LARGEST: u64 = 1 << 30;
        let shortest = match self.kind {
            Kind::Block => 4,
            Kind::Delay => 3,
            Kind::Shift => 1,
            _ => 2,
        };
        for name in self.parameters.keys() {
            let value = self.parameter(name);
            let fits = match name.as_str() {
                "WIDTH" => (1..LARGEST).contains(&value) && value.is_multiple_of(self.halves()),
                "LENGTH" => (shortest..LARGEST).contains(&value),
                "BITS" => (2..LARGEST).contains(&value),
                "SKEW" | "RAM_FROM" => value < LARGEST,
                "MIN" | "UNTIL" | "LEVEL" => value < 2,
                "LANES" => value == 1,
                _ => name == "EMPTY",
            };
            if !fits {
                return Err(format!("its contract does not cover this value of `{name}`"));
            }
        }
        Ok(())
    }

    /// The numbers in a word, which is also the latency of a join.
    fn halves(&self) -> u64 {
        1 + self.parameter("UNTIL")
    }
}
