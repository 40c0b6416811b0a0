//! Finds the symbols and the weights in a table's rows, below any title and header.
//!
//! No row that might hold a weight is dropped: it is read, or refused with its line.

use std::collections::{BTreeMap, HashSet};

use super::grid::{Row, Separator};
use super::heading;
use crate::explain::read::entry::Entry;
use crate::explain::read::error::{Fault, Place, Quote, ReadError};
use crate::explain::read::name::quoted;
use crate::explain::read::number::{is_numeric, roughly};
use crate::explain::symbol::Symbol;

/// How far a row of totals may be from the sum, which rounding moves.
const ROUNDING: f64 = 0.01;

struct Placement {
    /// `None` if there are only weights.
    symbols: Option<usize>,
    weights: usize,
}

pub fn entries(rows: Vec<Row>, separator: Separator) -> Result<Vec<Entry>, ReadError> {
    let rows = turned_down(&rows).unwrap_or(rows);
    let usual = usual_size(&rows).ok_or(Fault::NoWeights)?;
    let (top, body) = rows.split_at(first_of_body(&rows, usual));
    // Where spaces separate, a heading of two words stands over the wrong column.
    let header = top.last().filter(|row| match separator {
        Separator::SPACE => row.cells.len() == usual,
        _ => row.filled().nth(1).is_some(),
    });
    for row in body {
        let (found, expected) = match header {
            Some(header) => (row.filled().last().map_or(0, |last| last.0 + 1), header.cells.len()),
            None => (row.filled().count(), usual),
        };
        if found > expected {
            return Err(row.error(Fault::Ragged { found, expected }));
        }
    }
    let columns = Placement::of(header, body)?;
    if let Some(row) = columns.faulty_entry(top, usual, separator) {
        let (name, weight) = (columns.name(row), row.cell(columns.weights));
        return Err(row.error(match weight {
            "" => Fault::NoWeight(Quote::new(name)),
            _ => Fault::NotANumber(Quote::new(weight)),
        }));
    }
    if let ([], [first, ..], Separator::SPACE) = (top, body, separator)
        && heading::may_be_title(first)
    {
        return Err(first.error(Fault::TitleOrEntry(Quote::new(&first.cells.join(" ")))));
    }
    columns.without_total(body).iter().map(|row| columns.entry(row)).collect()
}

/// A table that runs across in its last two rows, as a row for each symbol.
fn turned_down(rows: &[Row]) -> Option<Vec<Row>> {
    let [titles @ .., upper, lower] = rows else { return None };
    let is_weights =
        |row: &Row| row.numbers() >= 2 && row.filled().skip(1).all(|(_, cell)| is_numeric(cell));
    let is_below = is_weights(lower) || upper.numbers() == 0;
    let (weights, names) = if is_below { (lower, upper) } else { (upper, lower) };
    let size = weights.filled().count();
    let is_title = |row: &Row| {
        row.numbers() == 0 || row.filled().count() + 1 < size || heading::may_be_title(row)
    };
    // Among weights under a row of names, a word is a weight gone wrong.
    let is_across = (is_weights(weights) || (weights.numbers() >= 2 && names.numbers() == 0))
        && (size > 2 || names.numbers() == 0)
        && titles.iter().all(is_title)
        && !names.filled().skip(1).all(|(_, cell)| heading::names_weights(cell));
    let row = |column: usize| {
        let cell = |row: &Row| row.cells.get(column).cloned().unwrap_or_default();
        Row { line: weights.line, cells: vec![cell(upper), cell(lower)] }
    };
    let columns = (0..upper.cells.len().max(lower.cells.len())).map(row);
    is_across.then(|| columns.filter(|row| row.filled().next().is_some()).collect())
}

/// How many cells are filled in most of the rows that have a number.
fn usual_size(rows: &[Row]) -> Option<usize> {
    let mut rows_of_size = BTreeMap::<usize, (usize, usize)>::new();
    for (i, row) in rows.iter().enumerate().filter(|(_, row)| row.numbers() > 0) {
        let (count, last) = rows_of_size.entry(row.filled().count()).or_default();
        (*count, *last) = (*count + 1, i);
    }
    rows_of_size.into_iter().max_by_key(|&(_, found)| found).map(|(size, _)| size)
}

/// The body starts after the last row without numbers that comes before its first usual row.
fn first_of_body(rows: &[Row], usual: usize) -> usize {
    let is_usual = |i: &usize| rows[*i].filled().count() == usual && rows[*i].numbers() > 0;
    let mut usual_rows = (0..rows.len()).filter(is_usual);
    let (first, second) = (usual_rows.next().unwrap_or(0), usual_rows.next().unwrap_or(0));
    // A title such as `Table 3` looks like a usual row, but a header follows it.
    let is_header =
        |row: &Row| row.numbers() == 0 && row.filled().any(|cell| heading::names_weights(cell.1));
    let titled = (first..second).any(|i| is_header(&rows[i]));
    let above = &rows[..if titled { second } else { first }];
    above.iter().rposition(|row| row.numbers() == 0).map_or(0, |last| last + 1)
}

impl Placement {
    fn of(header: Option<&Row>, body: &[Row]) -> Result<Self, Fault> {
        // How many numbers each column has that is not empty.
        let mut numbers = BTreeMap::<usize, usize>::new();
        for (column, cell) in body.iter().flat_map(Row::filled) {
            *numbers.entry(column).or_default() += usize::from(is_numeric(cell));
        }
        let most = numbers.values().copied().max().unwrap_or(0);
        let has_numbers = |column| numbers.get(&column).is_some_and(|&count| count > 0);
        let symbols =
            header.and_then(|header| heading::symbols(header, |i| numbers.contains_key(&i)));
        let (numeric, other): (Vec<usize>, Vec<usize>) =
            numbers.keys().partition(|&column| numbers[column] == most);

        let weights =
            match (header.and_then(|header| heading::weights(header, has_numbers)), &numeric[..]) {
                (Some(column), _) | (None, &[column]) => column,
                (None, &[a, b]) if other.is_empty() => {
                    let may_name =
                        |i| symbols.map_or_else(|| may_be_symbols(body, i), |named| named == i);
                    match (may_name(a), may_name(b)) {
                        (true, false) => b,
                        (false, true) => a,
                        _ => return Err(Fault::TwoWeightColumns(a, b)),
                    }
                }
                (None, &[a, b, ..]) => return Err(Fault::TwoWeightColumns(a, b)),
                (None, &[]) => return Err(Fault::NoWeights),
            };
        let but_weights =
            |columns: Vec<usize>| Vec::from_iter(columns.into_iter().filter(|&i| i != weights));
        let rest = Some(but_weights(other))
            .filter(|rest| !rest.is_empty())
            .unwrap_or(but_weights(numeric));
        let symbols = match (symbols.filter(|&column| column != weights), &rest[..]) {
            (Some(column), _) | (None, &[column]) => Some(column),
            (None, &[a, b, ..]) => return Err(Fault::TwoSymbolColumns(a, b)),
            (None, &[]) => None,
        };
        Ok(Self { symbols, weights })
    }

    fn name<'a>(&self, row: &'a Row) -> &'a str {
        self.symbols.map_or("", |column| row.cell(column))
    }

    /// The first row above the body that is no title or header, but an entry with a fault.
    fn faulty_entry<'a>(
        &self,
        top: &'a [Row],
        usual: usize,
        separator: Separator,
    ) -> Option<&'a Row> {
        let mut below_header = false;
        top.iter().filter(|row| row.filled().count() <= usual).find(|row| {
            let (name, weight) = (self.name(row), row.cell(self.weights));
            if heading::is_known(name, weight) {
                below_header |= !name.is_empty();
                return false;
            }
            let is_letter = name.chars().count() == 1;
            let is_typo = separator != Separator::SPACE
                && !name.is_empty()
                && !weight.is_empty()
                && !is_numeric(weight);
            // Any word may head the weights, in a language that `heading` does not know.
            match heading::is_word(weight) {
                true if below_header => is_letter || is_typo,
                true => is_typo && (is_letter || weight.split(' ').any(is_numeric)),
                false => is_letter || is_typo,
            }
        })
    }

    fn without_total<'a>(&self, body: &'a [Row]) -> &'a [Row] {
        let weight = |row: &Row| roughly(row.cell(self.weights)).unwrap_or(0.0);
        let [rest @ .., last] = body else { return body };
        let is_named = self.symbols.is_some() && heading::is_total(self.name(last));
        let sum: f64 = rest.iter().map(weight).sum();
        if is_named && (weight(last) - sum).abs() <= ROUNDING * sum { rest } else { body }
    }

    fn entry(&self, row: &Row) -> Result<Entry, ReadError> {
        let value = row.cell(self.weights);
        if value.is_empty() {
            return Err(row.error(Fault::NoWeight(Quote::new(row.cells.join(" ").trim()))));
        }
        let symbol = self.symbols.map(|column| symbol(row, column)).transpose()?;
        Ok(Entry { place: Place::Line(row.line), symbol, value: value.to_owned() })
    }
}

/// Numbers that name symbols are whole, and all different.
fn may_be_symbols(body: &[Row], column: usize) -> bool {
    let mut seen = HashSet::new();
    body.iter().all(|row| {
        !row.cell(column).contains(['.', ',', '/', '%']) && seen.insert(row.cell(column))
    })
}

fn symbol(row: &Row, column: usize) -> Result<Symbol, ReadError> {
    match (row.cell(column), row.cells.get(column)) {
        ("", Some(blank)) if blank.chars().count() == 1 => Ok(Symbol::text(blank)),
        ("", _) => Err(row.error(Fault::NoSymbol)),
        (name, _) => {
            Ok(quoted(name, str::is_empty).map_or_else(|| Symbol::named(name), |found| found.0))
        }
    }
}
