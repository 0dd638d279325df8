//! Tables of text, in the dialects that loggers and spreadsheets write.

mod cells;
mod date;
mod header;
mod instruments;
mod lines;
mod numbers;
mod radix;
mod search;
mod stamp;
mod steps;
mod table;
mod time_column;
mod trace;

pub(super) use table::Table;
pub(super) use trace::open;
