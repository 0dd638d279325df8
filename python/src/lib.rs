//! `rhomon._native`: the library's calls for Python. The package in `../rhomon` wraps them, and
//! `../rhomon/_native.pyi` gives their types.

mod calls;
mod input;
mod messages;
mod monitor;
mod output;
mod worker;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::calls::{compare, compile, describe, eval, flags, main, read, sim, table};
    #[pymodule_export]
    use crate::monitor::{Monitor, monitor};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
