//! Sizes, capacities and refusals. tests/engine runs the programs.
