//! The words that say what a table's column or row holds. They are only needed where the cells
//! alone leave a doubt.

use super::grid::Row;

/// The more exact first, since a table may have both counts and rounded shares.
const WEIGHTS: &str = "weight weights count counts occurrences anzahl количество вес \
    frequency frequencies freq häufigkeit fréquence frecuencia частота \
    probability probabilities prob wahrscheinlichkeit probabilité probabilidad вероятность \
    percent percentage share f p w n";
const SYMBOLS: &str = "symbol symbols sym character char letter word name value \
    zeichen buchstabe symbole lettre símbolo letra символ буква";
const TITLES: &str = "exercise problem question task example table figure \
    aufgabe tabelle exercice ejercicio задача задание вариант таблица";
const TOTALS: &str = "total sum summe gesamt итого всего";
/// What programs write for a missing number.
const MISSING: &str = "na n/a nan null none inf";

/// The column of weights that a header names, of those that `may_be` one.
pub fn weights(header: &Row, may_be: impl Fn(usize) -> bool) -> Option<usize> {
    column(header, WEIGHTS, may_be)
}

pub fn symbols(header: &Row, may_be: impl Fn(usize) -> bool) -> Option<usize> {
    column(header, SYMBOLS, may_be)
}

fn column(header: &Row, names: &str, may_be: impl Fn(usize) -> bool) -> Option<usize> {
    let ranks = header.filled().filter_map(|(column, cell)| Some((rank(cell, names)?, column)));
    ranks.filter(|&(_, column)| may_be(column)).min().map(|(_, column)| column)
}

/// How early in `names` a word of the cell comes.
fn rank(cell: &str, names: &str) -> Option<usize> {
    let cell = cell.to_lowercase();
    let words = cell.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words.filter_map(|word| names.split(' ').position(|name| name == word)).min()
}

/// Whether a cell names weights, and is too long to be taken for a letter.
pub fn names_weights(cell: &str) -> bool {
    cell.len() > 1 && rank(cell, WEIGHTS).is_some()
}

/// Whether a row reads like `Exercise 3`.
pub fn may_be_title(row: &Row) -> bool {
    row.cell(0).starts_with(char::is_uppercase) && is_one_of(row.cell(0), TITLES)
}

pub fn is_total(cell: &str) -> bool {
    is_one_of(cell.trim_end_matches(':'), TOTALS)
}

/// Whether these cells, above the symbols and the weights, are surely a header.
pub fn is_known(symbols: &str, weights: &str) -> bool {
    let is_named = rank(weights, WEIGHTS).is_some() || rank(symbols, SYMBOLS).is_some();
    is_word(weights) && (is_named || !weights.starts_with(char::is_alphabetic))
}

/// Whether a cell above the weights may be a heading, and not a weight gone wrong.
pub fn is_word(cell: &str) -> bool {
    let is_error = cell.len() > 1 && cell.starts_with('#') && cell == cell.to_uppercase();
    let is_word = cell.starts_with(|c: char| c.is_alphabetic() || "%#([".contains(c));
    is_word && !is_error && !is_one_of(cell, MISSING)
}

fn is_one_of(cell: &str, names: &str) -> bool {
    let cell = cell.to_lowercase();
    names.split(' ').any(|name| name == cell)
}
