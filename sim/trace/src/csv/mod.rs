//! Tables of text, in the dialects that loggers and spreadsheets write.

mod cells;
mod columns;
mod header;
mod numbers;
mod rows;
mod stamp;
mod table;
mod time_column;
mod time_unit;

pub(super) use columns::Wanted;
pub(super) use rows::Rows;
pub(super) use table::Table;
