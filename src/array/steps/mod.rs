//! The steps from a chunk's bytes to its planes, one a file, each with the step that undoes it.
//! None of them chooses anything.

pub mod base;
pub mod columns;
pub mod decimals;
pub mod differences;
pub mod exceptions;
pub mod factor;
pub mod palette;
pub mod plain;
pub mod words;
