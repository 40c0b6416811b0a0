//! What each command does, once its flags are read.

mod ahead;
mod coder;
pub mod convert;
pub mod explain;
pub mod list;
pub mod manual;
mod pass_through;
mod pieces;
mod targets;
pub mod task;
mod trial;
