//! Finds what separates a table's cells, and cuts it into rows.

use csv::{ReaderBuilder, StringRecord};

use crate::explain::read::error::{Fault, Place, ReadError};
use crate::explain::read::limits::MOST_CELLS;
use crate::explain::read::number::is_numeric;

/// This many rows decide the separator.
const SAMPLE: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Separator(u8);

impl Separator {
    pub const SEMICOLON: Self = Self(b';');
    pub const SPACE: Self = Self(b' ');
    const COMMA: Self = Self(b',');

    /// The one that sets a number apart in the most rows.
    pub fn of(text: &str) -> Self {
        // The last wins a tie, as it is the least likely to stand inside a cell.
        let mut all = b":= ,|;\t".map(Self);
        if has_decimal_commas(text) {
            all.sort_by_key(|&separator| separator != Self::COMMA);
        }
        let scores = all.map(|separator| {
            let text = separator.unpadded(text);
            let records = separator.records(&text).take(SAMPLE);
            (separator, records.filter(|record| separator.sets_apart(record)).count())
        });
        let best = scores.into_iter().filter(|&(_, rows)| rows > 0).max_by_key(|&(_, rows)| rows);
        best.map_or(Self::SPACE, |(separator, _)| separator)
    }

    /// Whether rows with it between their cells may be pairs as a list has them.
    pub fn suits_pairs(self) -> bool {
        b":= ".contains(&self.0)
    }

    fn sets_apart(self, record: &StringRecord) -> bool {
        let cells = || record.iter().map(str::trim).filter(|cell| !cell.is_empty());
        // In `a, 4` and `a ,4` the space only pads the real separator.
        let pads = self == Self::SPACE
            && (cells().rev().skip(1).any(|cell| cell.ends_with([',', ':', '=']))
                || cells().skip(1).any(|cell| cell.starts_with([',', ':', '='])));
        !pads && cells().nth(1).is_some() && cells().any(is_numeric)
    }

    /// A quote only opens a cell directly after the separator, but people type `a, "0,5"`.
    fn unpadded(self, text: &str) -> String {
        let mut pieces = text.split_inclusive('"');
        let mut unpadded = String::new();
        while let Some(outside) = pieces.next() {
            let inside = pieces.next().unwrap_or_default();
            let before = outside.trim_end_matches('"').trim_end_matches(' ');
            let is_closed = inside.ends_with('"') && !inside.contains('\n');
            match is_closed && before.ends_with(char::from(self.0)) {
                true => unpadded.extend([before, "\"", inside]),
                false => unpadded.extend([outside, inside]),
            }
        }
        unpadded
    }

    fn records(self, text: &str) -> impl Iterator<Item = StringRecord> {
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(self.0);
        // Text in memory, in rows of any length, cannot fail to be read.
        builder.from_reader(text.as_bytes()).into_records().flatten()
    }
}

/// Whether rows such as `a 0,5` are a symbol and a decimal. `item 1,5` and `item 2,7` are not, as
/// they would repeat a symbol, and no rows are under a header such as `name,count`.
fn has_decimal_commas(text: &str) -> bool {
    let lines = || text.lines().take(SAMPLE);
    let words = lines().flat_map(|line| line.split([' ', '\t', ':', '=']));
    let rows = || lines().filter(|line| line.contains(char::is_numeric));
    let mut firsts = rows().filter_map(|line| line.split_whitespace().next());
    let last = firsts.clone().last();
    words.filter(|word| word.trim_matches(',').contains(',')).all(is_numeric)
        && !rows().all(|line| line.contains(", "))
        && (rows().count() == 1 || firsts.any(|first| Some(first) != last))
}

pub struct Row {
    pub line: usize,
    /// As they were written, up to the last that holds anything.
    pub cells: Vec<String>,
}

impl Row {
    /// A cell without the white space round it. Those past the end are empty.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell.trim())
    }

    /// The cells that hold anything, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().map(|cell| cell.trim()).enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    pub fn numbers(&self) -> usize {
        self.filled().filter(|(_, cell)| is_numeric(cell)).count()
    }

    pub fn error(&self, fault: Fault) -> ReadError {
        Place::Line(self.line).error(fault)
    }
}

/// The rows that hold anything but a ruled line or a Markdown fence.
pub fn rows(text: &str, separator: Separator) -> Result<Vec<Row>, ReadError> {
    let text = &separator.unpadded(text);
    let (mut rows, mut total) = (Vec::new(), 0);
    for record in separator.records(text) {
        let cells = record.iter().filter(|cell| separator != Separator::SPACE || !cell.is_empty());
        let mut cells: Vec<String> = cells.take(MOST_CELLS + 1).map(str::to_owned).collect();
        if cells.len() + total > MOST_CELLS {
            return Err(Fault::LargeTable.into());
        }
        // A lone space may be a symbol.
        while cells.pop_if(|cell| cell.trim().is_empty() && cell.chars().count() != 1).is_some() {}
        let row = Row { line: line_of(&record, text), cells };
        if row
            .cells
            .iter()
            .any(|cell| cell.contains('\n') && cell.contains(char::from(separator.0)))
        {
            return Err(row.error(Fault::OpenQuote));
        }
        let is_rule = |cell: &str| cell.len() > 1 && cell.chars().all(|c| "-=:+`".contains(c));
        if !row.filled().all(|(_, cell)| is_rule(cell)) {
            total += row.cells.len();
            rows.push(row);
        }
    }
    Ok(rows)
}

/// The reader's position is that of any empty lines before a record.
fn line_of(record: &StringRecord, text: &str) -> usize {
    record.position().map_or(1, |position| {
        let after = text.bytes().skip(position.byte() as usize);
        position.line() as usize + after.take_while(|&byte| byte == b'\n').count()
    })
}
