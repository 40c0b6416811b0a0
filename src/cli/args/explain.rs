//! The flags of `huff explain`.

use std::ffi::OsString;

use clap::{Args, ValueHint};

use crate::explain;

pub const EXAMPLES: &str = "\
Examples:
  huff explain --text 'happy hip hop' --tree --steps
  huff explain --freq a=0.45,b=0.13,c=0.12,d=0.3 --encode abc
  huff explain --code a=0,b=10,c=11 --decode 000101011
  huff explain notes.txt --format svg > tree.svg";

#[derive(Args)]
pub struct Explain {
    /// Count the bytes of this file; with no other input, or -, of standard input
    #[arg(group = "input", value_hint = ValueHint::FilePath)]
    pub file: Option<OsString>,
    /// Count the bytes of this text
    #[arg(long, group = "input", value_name = "STRING", allow_hyphen_values = true)]
    pub text: Option<OsString>,
    /// Take these weights, such as a=12,b=0.5,0x2c=3
    #[arg(long, group = "input", value_name = "LIST", allow_hyphen_values = true)]
    pub freq: Option<OsString>,
    /// Use this code in place of building one, such as a=0,b=10,c=11
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub code: Option<OsString>,
    /// Encode this text with the code
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub encode: Option<OsString>,
    /// Decode these 0s and 1s by walking the tree
    #[arg(long, value_name = "BITS")]
    pub decode: Option<OsString>,
    /// Draw the tree
    #[arg(long)]
    pub tree: bool,
    /// Show the forest after each merge
    #[arg(long, conflicts_with = "code")]
    pub steps: bool,
    /// What to print
    #[arg(long, value_enum, default_value_t)]
    pub format: explain::Format,
}
