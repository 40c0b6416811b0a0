//! Reads a symbol's name in quotes, as Python, JSON or a word processor writes it.

use crate::explain::LONGEST_SYMBOL;
use crate::explain::symbol::Symbol;

const QUOTES: [(char, char); 5] = [('\'', '\''), ('"', '"'), ('‘', '’'), ('“', '”'), ('«', '»')];
/// An escape such as `\u0001` takes this many characters for one byte.
const LONGEST_ESCAPE: usize = 6;

/// The quoted symbol that `text` starts with, and what follows it. A quote only closes where
/// `may_follow` accepts the rest, so `'''` and `'it's'` need no escapes.
pub fn quoted(text: &str, may_follow: impl Fn(&str) -> bool) -> Option<(Symbol, &str)> {
    let (inside, close) =
        QUOTES.iter().find_map(|&(open, close)| Some((text.strip_prefix(open)?, close)))?;
    let near = inside.char_indices().take(LONGEST_ESCAPE * LONGEST_SYMBOL + 1);
    let ends = near.filter(|&(_, c)| c == close).map(|(at, _)| at);
    let mut splits = ends.map(|at| (&inside[..at], &inside[at + close.len_utf8()..]));
    let (name, rest) = splits.find(|(_, rest)| may_follow(rest))?;
    Some((Symbol::text(&unescaped(name).unwrap_or_else(|| name.to_owned())), rest))
}

/// JSON's escapes, and Python's `\'` and `\x1b`. `None` if a backslash starts none of them.
fn unescaped(name: &str) -> Option<String> {
    let piece = |piece: &str| piece.replace(r"\'", "'").replace(r"\x", r"\u00");
    let json = name.split(r"\\").map(piece).collect::<Vec<_>>().join(r"\\");
    serde_json::from_str(&format!("\"{json}\"")).ok()
}
