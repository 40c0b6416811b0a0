//! The LZ77 layer: bytes in, planes of literals, lengths and distances out, and back.
//!
//! A parser cuts the bytes into [`command`]s, each some literal bytes and then a copy of earlier
//! ones. [`greedy`] takes the first copy that it sees, at every place or only at [`seeds`]. [`lazy`] weighs
//! several, and [`optimal`] finds the cheapest path through them at its [`prices`]. Those two get their
//! copies from a [`finder`], and all three also take what the [`long_range`] finder has seen further back.
//!
//! ```text
//! happy hip hop hip hop   ->   "happy hip hop", then 8 bytes from 8 back
//! ```
//!
//! [`planes`] gives each kind of byte in the commands a plane, and [`copy`] carries them out.
//! [`probe`] estimates from a sample whether all that would pay. `oracle` does the same a byte at a
//! time, and is the place to start reading. Nothing here knows of numbers or of trees.

mod command;
mod compare;
mod copy;
mod differences;
mod encode;
mod error;
mod finder;
mod greedy;
mod hash_table;
mod lazy;
mod long_range;
mod optimal;
#[cfg(any(test, fuzzing))]
pub mod oracle;
mod pairs;
mod planes;
mod prices;
mod probe;
mod reader;
mod rows;
mod seeds;
#[cfg(test)]
mod tests;
mod writer;

pub use copy::decode;
pub use encode::{Lz77Encoder, Lz77Settings, Parser};
pub use error::Lz77Error;
pub use finder::Table;
pub use greedy::GreedySettings;
#[cfg(any(test, fuzzing))]
pub use greedy::SEEDED_WINDOW;
pub use lazy::LazySettings;
pub use long_range::FarCopy;
pub use optimal::OptimalSettings;
pub use planes::{CommandPlanes, PlaneLens};
pub use probe::Probed;

/// What is parsed: the bytes of `window` from `start` on. Copies may come from those before.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub window: &'a [u8],
    pub start: usize,
    /// What a byte costs as it comes.
    pub literal: crate::cost::Cost,
    /// How many bytes its words seem to have, if it is an array, or else 1.
    pub width: usize,
}
