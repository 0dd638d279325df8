//! What was released keeps working: the programs that call it, and the files that it wrote and read.

mod caller;
mod runs;
