//! Tables of text, in the dialects that loggers and spreadsheets write.

mod cells;
mod header;
mod numbers;
mod stamp;
mod table;
mod time_column;
mod trace;

pub(super) use table::Table;
pub(super) use trace::open;
