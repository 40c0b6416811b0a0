//! Finds out what a chunk holds, from samples of its bytes alone.
//!
//! 1. [`plain`] weighs the bytes as they come, and in planes.
//! 2. [`period`] finds the distance at which bytes are alike. Text and noise stop here.
//! 3. [`alignment`] finds where words start, and [`survey`] weighs their widths and columns.
//! 4. [`repeats`] tells whether a palette could pay.
//! 5. [`lags`] chooses the differences, with lengths of rows from [`rows`].
//!
//! Every estimate is a whole number, so every CPU makes the same choices.

mod against;
mod alignment;
mod cost;
mod depth;
mod lags;
mod period;
mod plain;
mod quest;
mod repeats;
mod rows;
mod survey;

use super::Plan;
use super::workbench::Workbench;
use crate::block::sample::Cost;
use crate::kernel::Kernel;
pub use against::weigh_base;
pub use depth::Depth;
use lags::LagFinder;
pub use plain::Look;
use quest::Quest;

#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub plan: Plan,
    pub cost: Cost,
}

/// In a shorter chunk, samples say too little and the trees take what an array would gain.
const SHORTEST_ARRAY: usize = 1024;

#[derive(Clone, Default)]
pub struct Finder {
    lags: LagFinder,
}

impl Finder {
    pub fn ranked(
        &mut self,
        kernel: Kernel,
        bytes: &[u8],
        plain: Look,
        depth: &Depth,
        bench: &mut Workbench,
    ) -> Vec<Candidate> {
        match bytes.len() {
            ..SHORTEST_ARRAY => vec![plain.best],
            _ => Quest { kernel, bytes, plain, depth, bench, lags: &mut self.lags }.ranked(),
        }
    }
}
