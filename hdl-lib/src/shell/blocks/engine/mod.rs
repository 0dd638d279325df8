//! The blocks that only the engine's shell has.
//!
//! ```text
//! rx → Receiver → Sieve → Fifo → Deframer → Dispatcher → the engine
//!                   └─────── credits ──────────┼────┐        │
//! tx ← Transmitter ← Framer ←┬─ Replier ←──────┘    ↓        │
//!                            └──────────────── Reporter ←────┘
//! ```

mod dispatcher;
mod reporter;
mod shell;
mod sieve;

pub(crate) use shell::EngineShell;
