//! Splits the value of `--freq` or `--code` into pairs.
//!
//! A pair is a symbol, a sign such as `=` or `:` (or just a space), and a value. Commas,
//! semicolons or white space stand between pairs, and brackets may stand round them all.

use super::entry::Entry;
use super::error::{Fault, Place, Quote, ReadError};
use super::name::quoted;
use super::number::is_numeric;
use crate::explain::symbol::Symbol;

/// The longer first, where one begins another.
const SIGNS: [&str; 5] = ["=>", "->", "→", "=", ":"];
const BRACKETS: [(char, char); 3] = [('{', '}'), ('[', ']'), ('(', ')')];

/// Splits a list that has no symbols into its values.
pub type SplitBare = fn(&str) -> Result<Vec<String>, Fault>;

pub fn entries(list: &[u8], split_bare: SplitBare) -> Result<Vec<Entry>, ReadError> {
    if let Some(entries) = byte_pairs(list) {
        return Ok(entries);
    }
    let list = unbracketed(str::from_utf8(list).map_err(|_| Fault::ListNotText)?);
    let mut items = list.split(is_separator).filter(|item| !item.is_empty() && *item != "%");
    if items.clone().next().is_none() {
        return Err(Fault::Empty.into());
    }
    if !items.all(is_numeric) {
        return pairs(list);
    }
    let entry = |(value, number): (String, usize)| Entry {
        place: Place::Pair(number, Quote::new(&value)),
        symbol: None,
        value,
    };
    Ok(split_bare(list)?.into_iter().zip(1..).map(entry).collect())
}

/// The plainest form, `a=1,b=2`. In it any byte but a comma is a symbol, even a quote or a bracket.
fn byte_pairs(list: &[u8]) -> Option<Vec<Entry>> {
    let pair = |(text, number): (&[u8], usize)| {
        // The last, since the symbol may be one too.
        let equals = text.iter().rposition(|&byte| byte == b'=')?;
        let symbol = Symbol::named_byte(text[..equals].trim_ascii())?;
        let value = str::from_utf8(text[equals + 1..].trim_ascii()).ok()?;
        let plain = value.chars().all(|c| c.is_ascii_digit() || c == '.' || c.is_whitespace());
        let place = Place::Pair(number, Quote::new(&String::from_utf8_lossy(text)));
        plain.then(|| Entry { place, symbol: Some(symbol), value: value.to_owned() })
    };
    list.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).zip(1..).map(pair).collect()
}

fn unbracketed(list: &str) -> &str {
    let list = list.trim();
    let inside = |&(open, close): &(char, char)| list.strip_prefix(open)?.strip_suffix(close);
    BRACKETS.iter().find_map(inside).map_or(list, str::trim)
}

pub fn pairs(list: &str) -> Result<Vec<Entry>, ReadError> {
    let mut entries = Vec::new();
    let mut rest = next_pair(list);
    while !rest.is_empty() {
        let (symbol, after_name) = name(rest);
        let signed = after_sign(after_name);
        let start = signed.or_else(|| after_dash(after_name)).unwrap_or(after_name).trim_start();
        let (value, after) = start.split_at(value_len(start, signed.is_some()));
        let text = rest[..rest.len() - after.len()].trim_end();
        let place = Place::Pair(entries.len() + 1, Quote::new(text));
        if value.is_empty() || SIGNS.iter().any(|sign| value.contains(sign)) {
            return Err(place.error(Fault::Malformed));
        }
        let value = value.trim_matches(['"', '\'']).to_owned();
        entries.push(Entry { place, symbol: Some(symbol), value });
        let after = after.trim_start();
        rest = next_pair(after.strip_prefix([',', ';']).unwrap_or(after));
    }
    Ok(entries)
}

/// Skips spare separators, but not one that is itself a symbol, as in `;=4`.
fn next_pair(mut rest: &str) -> &str {
    loop {
        rest = rest.trim_start();
        match rest.strip_prefix([',', ';']) {
            Some(after) if !starts_value(after) => rest = after,
            _ => return rest,
        }
    }
}

/// The symbol that `text` starts with, and what follows it.
fn name(text: &str) -> (Symbol, &str) {
    let first = text.ceil_char_boundary(1);
    let may_follow =
        |rest: &str| after_sign(rest).is_some() || rest.starts_with(char::is_whitespace);
    // In `':4` the quote is the symbol.
    if !starts_value(&text[first..])
        && let Some(found) = quoted(text, may_follow)
    {
        return found;
    }
    // The first character is part of the name even if it is a sign.
    let mut ends = text.char_indices().skip(1);
    let end = ends.find(|&(at, c)| is_separator(c) || after_sign(&text[at..]).is_some());
    let (name, rest) = text.split_at(end.map_or(text.len(), |(at, _)| at));
    (Symbol::named(name), rest)
}

/// A value runs to a separator, unless the number goes on after that: `0,5`, `45 000`, `25 %`.
/// Without a sign, what follows a space may as well be the next symbol.
fn value_len(text: &str, signed: bool) -> usize {
    let item_end =
        |from: usize| text[from..].find(is_separator).map_or(text.len(), |len| from + len);
    let mut end = item_end(0);
    while let Some(gap) = text[end..].chars().next().filter(|_| end > 0) {
        let start = end + gap.len_utf8();
        let next_end = item_end(start);
        let next = &text[start..next_end];
        let is_digit = next.starts_with(|c: char| c.is_ascii_digit());
        let goes_on = match gap {
            ',' => is_digit,
            ';' | '\n' | '\r' | '\t' => false,
            _ => signed && (is_digit || next == "%" || next == "/"),
        };
        let is_pair =
            SIGNS.iter().any(|sign| next.contains(sign)) || starts_value(&text[next_end..]);
        if !goes_on || is_pair {
            break;
        }
        end = next_end;
    }
    end
}

pub fn is_separator(c: char) -> bool {
    c == ',' || c == ';' || c.is_whitespace()
}

fn after_sign(text: &str) -> Option<&str> {
    let text = text.trim_start_matches([' ', '\t', '\u{a0}']);
    SIGNS.iter().find_map(|sign| text.strip_prefix(sign))
}

/// In `a - 4` the dash is a sign, and in `a -4` a minus.
fn after_dash(text: &str) -> Option<&str> {
    text.trim_start().strip_prefix(['-', '–', '—'])?.strip_prefix(' ')
}

/// Whether a sign and a number come next.
fn starts_value(text: &str) -> bool {
    let is_number =
        |rest: &str| rest.trim_start().starts_with(|c: char| c.is_numeric() || c == '.');
    after_sign(text).is_some_and(is_number)
}
