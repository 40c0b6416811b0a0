//! Splits a list of weights without symbols. A comma or a space in it may stand between two
//! weights or inside one.

use super::error::{Fault, Quote};
use super::list::is_separator;
use super::number::is_numeric;

/// The values, if every comma, semicolon and space stands between two.
pub fn items(list: &str) -> Vec<String> {
    parts(list, is_separator)
}

pub fn weights(list: &str) -> Result<Vec<String>, Fault> {
    let list = list.replace(" %", "%");
    if list.contains(';') {
        return Ok(parts(&list, |c| c == ';' || c == '\n'));
    }
    let items = items(&list);
    let words = parts(&list, char::is_whitespace);
    let has_commas = words.len() > 1 && words != items && words.iter().all(|word| is_numeric(word));
    // Nobody lists a weight of 0 just before each comma that has no space after it.
    if has_commas && words.iter().all(|word| !word.contains(',') || word.starts_with("0,")) {
        return Ok(words);
    }
    let other = has_commas.then_some(words);
    let other = other.or_else(|| as_pairs(&list)).or_else(|| as_groups(&list, &items));
    match other.or_else(|| as_decimals(&list, &items)) {
        Some(other) => Err(Fault::TwoLists(listed(&items), listed(&other))),
        None => Ok(items),
    }
}

fn parts(list: &str, is_between: impl Fn(char) -> bool) -> Vec<String> {
    let parts = list.split(is_between).map(|part| part.trim().trim_end_matches(','));
    parts.filter(|part| !part.is_empty()).map(str::to_owned).collect()
}

fn listed(weights: &[String]) -> Quote {
    Quote::new(&weights.join("; "))
}

/// Two numbers on each line, or between each two commas, may be a symbol and its weight.
fn as_pairs(list: &str) -> Option<Vec<String>> {
    let pairs = |rows: Vec<String>| -> Option<Vec<String>> {
        let pair =
            |row: &String| Some(items(row)).filter(|two| two.len() == 2).map(|two| two.join("="));
        rows.iter().map(pair).collect::<Option<Vec<_>>>().filter(|pairs| pairs.len() > 1)
    };
    let rows = parts(list, |c| c == ',');
    let grouped = rows.iter().all(|row| is_numeric(row));
    pairs(parts(list, |c| c == '\n')).or_else(|| pairs(rows).filter(|_| !grouped))
}

/// Spaces may set thousands apart in `1 200, 3 400`, and so may whatever comes before `000`.
fn as_groups(list: &str, items: &[String]) -> Option<Vec<String>> {
    let rows = parts(list, |c| c == ',' || c == '\n');
    if rows.len() > 1 && rows != items && rows.iter().all(|row| is_numeric(row)) {
        return Some(rows.iter().map(|row| row.replace(char::is_whitespace, "")).collect());
    }
    let mut joined: Vec<String> = Vec::new();
    for item in items {
        let is_group = item.len() == 3 && item.starts_with('0') && item.parse::<u8>().is_ok();
        match joined.last_mut().filter(|last| is_group && *last != "0") {
            Some(last) => *last += item,
            None => joined.push(item.clone()),
        }
    }
    (joined != items).then_some(joined)
}

/// `0,5,0,25` may be two decimals, and `12,5%,87,5%` two percentages.
fn as_decimals(list: &str, items: &[String]) -> Option<Vec<String>> {
    let has_percent = list.contains('%');
    let mut joined: Vec<String> = Vec::new();
    let mut rest = items.iter();
    while let Some(item) = rest.next() {
        joined.push(match item.ends_with('%') {
            true => item.clone(),
            false if has_percent || item == "0" => format!("{item}.{}", rest.next()?),
            false => return None,
        });
    }
    (list.contains(',') && joined != items && joined.iter().all(|weight| is_numeric(weight)))
        .then_some(joined)
}
