//! What people see: progress, results, warnings and errors.

mod bar;
pub mod progress;
pub mod report;
pub mod usage;
pub mod verbosity;
