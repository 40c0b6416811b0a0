//! What each command does, once its flags are read.

pub mod convert;
pub mod explain;
pub mod list;
pub mod manual;
mod pass_through;
mod trial;
