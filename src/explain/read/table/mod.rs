//! Reads a table as a spreadsheet, a person or `uniq -c` saves it.
//!
//! [`encoding`] makes text of the file, [`grid`] finds its separator and cuts it into cells, and
//! [`columns`] finds the symbols and the weights among them, with the help of any [`heading`].

mod columns;
mod encoding;
mod grid;
mod heading;
#[cfg(test)]
mod tests;

use super::entry::Entry;
use super::error::{Fault, Place, ReadError};
use super::limits::LARGEST_TABLE;
use super::list;
use super::number::{Points, is_numeric};
use crate::explain::MOST_SYMBOLS;
use crate::explain::symbol::Symbol;
use grid::Separator;

pub fn entries(file: &[u8]) -> Result<(Vec<Entry>, Points), ReadError> {
    if file.len() > LARGEST_TABLE {
        return Err(Fault::LargeTable.into());
    }
    let text = encoding::text(file)?;
    if let Some(entries) = counted_lines(&text) {
        return Ok((entries, Points::Decimal));
    }
    let separator = Separator::of(&text);
    if separator.suits_pairs()
        && let Some(entries) = signed_lines(&text)
    {
        return Ok((entries, Points::Decimal));
    }
    let entries = columns::entries(grid::rows(&text, separator)?, separator)?;
    // Semicolons come with decimal commas, and 900 beside 45.000 suggests thousands.
    let doubtful =
        separator == Separator::SEMICOLON || entries.iter().any(|entry| !entry.value.contains('.'));
    Ok((entries, if doubtful { Points::Doubtful } else { Points::Decimal }))
}

/// The lines that hold anything, with their numbers: one more at most than a table may have.
fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()).take(MOST_SYMBOLS + 1)
}

/// What `uniq -c` writes: a count padded to 7 places (4 on BSD), a space, and a line as it was.
fn counted_lines(text: &str) -> Option<Vec<Entry>> {
    let entry = |(line, number): (&str, usize), places: usize| {
        let padded = line.trim_start_matches(' ');
        let (count, name) = padded.split_once(' ').unwrap_or((padded, ""));
        let aligned = line.len() - padded.len() + count.len() == places.max(count.len());
        (aligned && count.parse::<u64>().is_ok()).then(|| Entry {
            place: Place::Line(number),
            symbol: Some(Symbol::text(name)),
            value: count.to_owned(),
        })
    };
    let is_padded = lines(text).any(|(line, _)| line.starts_with(' '));
    let all = |places| lines(text).map(|line| entry(line, places)).collect::<Option<Vec<_>>>();
    let is_named =
        |entry: &Entry| entry.symbol.as_ref().is_some_and(|name| !name.bytes().is_empty());
    all(7).or_else(|| all(4)).filter(|entries| is_padded && entries.iter().any(is_named))
}

/// Pairs such as `a: 4`, one to a line.
fn signed_lines(text: &str) -> Option<Vec<Entry>> {
    let entry = |(line, number): (&str, usize)| {
        let pairs = Some(line).filter(|line| line.len() < 1 << 12 && line.contains(['=', ':']));
        let [entry] = <[Entry; 1]>::try_from(list::pairs(pairs?).ok()?).ok()?;
        is_numeric(&entry.value).then_some(Entry { place: Place::Line(number), ..entry })
    };
    lines(text).map(entry).collect::<Option<Vec<_>>>().filter(|entries| !entries.is_empty())
}
