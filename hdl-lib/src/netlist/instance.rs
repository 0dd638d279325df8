//! Instances of library cells and of other modules.

use super::Expr;

/// A parameterised Verilog module from the library.
///
/// In its source, it and the cells that it needs are called `rhomon_cell_NAME`. Printing puts the
/// top module's name in place of `rhomon`, so that two designs never clash.
#[derive(Debug)]
pub(crate) struct Cell {
    /// The end of its module's name.
    pub(crate) name: &'static str,
    /// Its Verilog.
    pub(crate) source: &'static str,
    /// The cells that it instantiates.
    pub(crate) needs: &'static [&'static Cell],
}

#[derive(Clone, Debug)]
pub(super) enum Definition {
    Cell(&'static Cell),
    Elsewhere(String),
}

/// A module to instantiate, with its connections.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(super) definition: Definition,
    pub(super) parameters: Vec<(&'static str, String)>,
    pub(super) connections: Vec<Connection>,
}

#[derive(Clone, Debug)]
pub(super) struct Connection {
    pub(super) port: String,
    pub(super) value: Expr,
    pub(super) is_output: bool,
}

impl Instance {
    /// An instance of a library cell, whose source is printed after the module.
    pub(crate) fn of_cell(cell: &'static Cell) -> Self {
        Self::of(Definition::Cell(cell))
    }

    /// An instance of a module that is defined in another file.
    pub fn of_module(name: &str) -> Self {
        Self::of(Definition::Elsewhere(name.to_owned()))
    }

    fn of(definition: Definition) -> Self {
        Self { definition, parameters: Vec::new(), connections: Vec::new() }
    }

    /// Sets an integer parameter.
    #[must_use]
    pub(crate) fn parameter(mut self, name: &'static str, value: impl Into<u64>) -> Self {
        self.parameters.push((name, value.into().to_string()));
        self
    }

    /// Sets a parameter to a literal of its own width.
    #[must_use]
    pub(crate) fn sized_parameter(mut self, name: &'static str, value: &Expr) -> Self {
        assert!(value.as_literal().is_some(), "a parameter is a constant");
        self.parameters.push((name, value.to_string()));
        self
    }

    /// Sets a parameter to that of the module around it.
    #[must_use]
    pub(crate) fn inherited_parameter(mut self, name: &'static str, outer: &str) -> Self {
        self.parameters.push((name, outer.to_owned()));
        self
    }

    /// Connects an input port.
    #[must_use]
    pub fn input(self, port: &str, value: &Expr) -> Self {
        self.connect(port, value, false)
    }

    /// Connects an output port to a declared net, or to bits of one.
    #[must_use]
    pub fn output(self, port: &str, net: &Expr) -> Self {
        self.connect(port, net, true)
    }

    fn connect(mut self, port: &str, value: &Expr, is_output: bool) -> Self {
        self.add_connection(port, value, is_output);
        self
    }

    pub(crate) fn add_connection(&mut self, port: &str, value: &Expr, is_output: bool) {
        self.connections.push(Connection {
            port: port.to_owned(),
            value: value.clone(),
            is_output,
        });
    }
}
