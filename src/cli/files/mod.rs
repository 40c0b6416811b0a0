//! The care for files.
//!
//! For each file that [`walk`] finds, a command opens an [`input`], works out the output's name with
//! [`names`](super::names), asks the [`guard`] whether that may be written, and fills an [`output`]. A
//! [`new_file`] is a [`draft`] until it is complete, and only then comes any [`removal`].

pub mod base_file;
pub mod bases;
pub mod draft;
pub mod guard;
mod holes;
pub mod input;
pub mod mirror;
pub mod new_file;
pub mod output;
mod relay;
pub mod removal;
pub mod walk;
