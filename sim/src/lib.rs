//! Traces, software models, simulator harnesses and comparison for rhomon.
