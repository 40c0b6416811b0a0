//! The flags of `huff explain`.

use std::ffi::OsString;

use clap::{Args, ValueHint};

use crate::explain::{BlockLen, Format, Radix, Split};

pub const EXAMPLES: &str = r#"A LIST of weights may be written in any of these ways:
  a=4,b=2,c=1,d=1          a:4 b:2 c:1 d:1          {'a': 4, 'b': 2}
  a=1/2,b=1/4,c=1/4        a=50%,b=37.5%,c=12.5%    a=0,5; b=0,25; c=0,25
  x1=4,x2=2,NA=1           ж=4,' '=1,','=1          0.5,0.25,0.25

Examples:
  huff explain --text 'happy hip hop' --tree --steps
  huff explain --freq 'A: 0.45, B: 0.13, C: 0.12, D: 0.3' --encode ABC
  huff explain --freq a=0.9,b=0.1 --block 2
  huff explain --code a=0,b=10,c=11 --decode 0.0.10.11
  huff explain --table letters.csv --radix 3 --canonical
  huff explain book.txt --by word
  huff explain notes.txt --format svg > tree.svg"#;

#[derive(Args)]
pub struct Explain {
    /// Count the symbols of this file; with no other input, or -, of standard input
    #[arg(group = "input", value_hint = ValueHint::FilePath)]
    pub file: Option<OsString>,
    /// Count the symbols of this text
    #[arg(long, group = "input", value_name = "STRING", allow_hyphen_values = true)]
    pub text: Vec<OsString>,
    /// Take these weights, such as a=12,b=0.5; several lists are joined
    #[arg(long, group = "input", value_name = "LIST", allow_hyphen_values = true)]
    pub freq: Vec<OsString>,
    /// Take the weights from a table, as a spreadsheet or `uniq -c` saves it; - is standard input
    #[arg(long, group = "input", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub table: Vec<OsString>,
    /// What one symbol of a text is [default: byte, or what the given symbols are]
    #[arg(long, value_enum, value_name = "SYMBOL")]
    pub by: Option<Split>,
    /// Code N symbols at a time: a text's own blocks, or all that the weights make
    #[arg(long, value_name = "N", default_value = "1", conflicts_with = "code")]
    pub block: BlockLen,
    /// Use this code in place of building one, such as a=0,b=10,c=11; several lists are joined
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub code: Vec<OsString>,
    /// How many digits the code has, from 2 to 36: 3 for a ternary code
    #[arg(long, value_name = "N", default_value = "2")]
    pub radix: Radix,
    /// Give out the codewords in order: by length, and then by symbol
    #[arg(long, conflicts_with = "code")]
    pub canonical: bool,
    /// Encode this text with the code
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub encode: Option<OsString>,
    /// Decode these digits by walking the tree; spaces, dots and commas are skipped
    #[arg(long, value_name = "BITS")]
    pub decode: Option<OsString>,
    /// Draw the tree
    #[arg(long)]
    pub tree: bool,
    /// Show the forest after each merge
    #[arg(long, conflicts_with = "code")]
    pub steps: bool,
    /// Add the savings, the efficiency and the variance to JSON; text always has them
    #[arg(long)]
    pub figures: bool,
    /// What to print
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}
