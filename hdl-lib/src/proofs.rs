//! The texts that go with the cells in a proof by parts. All of this may change.

/// Each contract's name and Verilog.
pub mod contracts {
    macro_rules! contract {
        ($name:literal) => {
            ($name, include_str!(concat!("../contracts/", $name, ".v")))
        };
    }

    pub const CLAMP: (&str, &str) = contract!("clamp");
    pub const DELAY: (&str, &str) = contract!("delay");
    pub const PICK: (&str, &str) = contract!("pick");
    pub const PREVIOUS: (&str, &str) = contract!("previous");
    pub const SCAN: (&str, &str) = contract!("scan");
    pub const SHIFT: (&str, &str) = contract!("shift");
    pub const SQRT: (&str, &str) = contract!("sqrt");
    pub const SUM: (&str, &str) = contract!("sum");
    pub const WINDOW: (&str, &str) = contract!("window");
}

/// Each cell's invariants, after the lines that they build on.
pub mod invariants {
    macro_rules! joined {
        ($($name:literal),*) => {
            concat!($(include_str!(concat!("../invariants/", $name, ".vh"))),*)
        };
    }

    pub const SHIFT: &str = joined!("shift");
    pub const DELAY: &str = joined!("delay");
    pub const PREVIOUS: &str = joined!("previous");
    pub const SQRT: &str = joined!("sqrt");
    pub const TIMER: &str = joined!("level", "ages", "stages", "timer");
    pub const TREE: &str = joined!("level", "ages", "stages", "tree");
    pub const DOUBLING: &str = joined!("level", "ages", "stages", "doubling");
    pub const BLOCK: &str = joined!("level", "blocks", "stages", "block");
}
