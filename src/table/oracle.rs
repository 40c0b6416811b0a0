//! The plain reader of tables: a cell at a time, in the order of the specification.

use std::collections::HashMap;

use super::header::{ColumnHeader, Header, NumbersHeader};
use crate::block::Unread;

/// `inner` reads a payload of some length within this one. `None` if a reader must refuse it.
pub fn decode(
    input: &mut Unread,
    len: usize,
    mut inner: impl FnMut(&mut Unread, usize) -> Option<Vec<u8>>,
) -> Option<Vec<u8>> {
    let table = Header::read(input, len).ok()?;
    let text = inner(input, table.text)?;
    let (before, rest) = text.split_at(table.before);
    let (lines, after) = rest.split_at(rest.len() - table.after);
    let mut lines = lines.split_inclusive(|&byte| byte == table.terminator);
    let (mut rows, mut all_entries) = (vec![Vec::new(); table.rows], Vec::<Vec<usize>>::new());
    let mut total = 0;
    for index in 0..table.columns {
        let column = ColumnHeader::read(input, table.rows, index).ok()?;
        let mut words = |count: usize, width: usize| {
            let word =
                |bytes: &[u8]| bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
            Some(inner(input, count * width)?.chunks(width).map(word).collect::<Vec<_>>())
        };
        let codes = words(table.rows, column.width)?;
        let mut numbers =
            column.numbers.map_or(Some(Vec::new()), |it| words(it.count, it.width))?.into_iter();
        let mut line = || {
            Some(
                [lines.next()?.strip_suffix(&[table.terminator])?, &[table.end_of(index)]].concat(),
            )
        };
        let strings = (0..column.strings).map(|_| line()).collect::<Option<Vec<_>>>()?;
        let first_string = 3 + column.numbers.map_or(0, |it| it.variants);

        let (mut last_entries, mut last_numbers, mut patterns) =
            (HashMap::new(), HashMap::new(), HashMap::new());
        let (mut entries, mut next) = (Vec::new(), first_string..);
        for (row, code) in codes.into_iter().enumerate() {
            let key = |distance: usize| {
                (distance > 0).then(|| all_entries[index - distance][row].min(0xffff))
            };
            let entry = match code {
                0 => *last_entries.get(&key(column.key)).unwrap_or(&2),
                1 => next.next()?,
                _ => code as usize,
            };
            last_entries.insert(key(column.key), entry);
            entries.push(entry);
            let cell = match column.numbers {
                _ if entry == 2 => Vec::new(),
                Some(NumbersHeader { offset, differences, decimals, .. })
                    if entry < first_string =>
                {
                    let mut number = numbers.next()?.cast_signed().wrapping_add(offset);
                    if let Some(differences) = differences {
                        let last =
                            last_numbers.entry(key(differences.key)).or_insert(differences.start);
                        *last = last.wrapping_add(number);
                        number = *last;
                    }
                    let slot = (entry, class(number, decimals));
                    let pattern = patterns.get(&slot).cloned().or_else(&mut line)?;
                    print(number, patterns.entry(slot).or_insert(pattern))?
                }
                _ => strings.get(entry - first_string)?.clone(),
            };
            total = Some(total + cell.len()).filter(|&total| total <= len)?;
            rows[row].extend(cell);
        }
        numbers.next().is_none().then_some(())?;
        all_entries.push(entries);
    }
    let bytes = [before, &rows.concat(), after].concat();
    (lines.next().is_none() && bytes.len() == len).then_some(bytes)
}

fn class(number: i64, decimals: usize) -> (bool, usize, usize) {
    let digits = number.unsigned_abs().to_string();
    let zeros =
        if number == 0 { decimals } else { digits.len() - digits.trim_end_matches('0').len() };
    (number < 0, digits.trim_start_matches('0').len(), zeros.min(decimals))
}

fn print(number: i64, line: &[u8]) -> Option<Vec<u8>> {
    let (&shift, pattern) = line.split_first()?;
    let is_sound = (b'A'..=b'Q').contains(&shift) && (1..=255).contains(&pattern.len());
    let size = Some(number.unsigned_abs()).filter(|&size| is_sound && size < 10u64.pow(16))?;
    let (mut cell, mut rest) = (pattern.to_vec(), size / 10u64.pow((shift - b'A').into()));
    for place in cell.iter_mut().rev().take(32).filter(|byte| **byte == b'0').take(16) {
        (*place, rest) = (b'0' + (rest % 10) as u8, rest / 10);
    }
    Some(cell)
}
