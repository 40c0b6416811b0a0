//! Finds out from a few lines how a text is cut into rows and cells. It knows no format by name.

use memchr::memchr;

use super::header::MOST_COLUMNS;
use crate::block::sample::places;

/// What may end a row: a line's end, or else the bracket after each record of one long line.
const TERMINATORS: [u8; 5] = *b"\n\r})]";
/// Each with the weight of its count. Commas also stand in numbers, and spaces anywhere.
const SEPARATORS: [(u8, usize); 5] = [(b' ', 0), (b',', 1), (b'|', 3), (b';', 3), (b'\t', 3)];
/// One line is looked at for so many bytes, within this range.
const SPACING: usize = 2 << 10;
const LINES: (usize, usize) = (8, 32);
const LONGEST_LINE: usize = 8 << 10;
/// So many bytes at a few places show whether it is text at all.
const GLANCE: usize = 64;
/// A log has a time or a like number among its first fields, and is cut into no more than so many.
const EARLY_FIELDS: usize = 6;
const LOG_FIELDS: usize = 16;
/// Records of varying length that start with so many like bytes are still a table.
const OPENING: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub separator: u8,
    pub terminator: u8,
    /// Separators between two of these on one line do not count.
    pub quote: u8,
    pub columns: usize,
}

impl Layout {
    /// The layout of a table, and the mean length of its lines.
    pub fn find(bytes: &[u8]) -> Option<(Self, usize)> {
        let is_control = |byte: &&u8| matches!(byte, 0..9 | 14..27);
        let is_text = |&at: &usize| bytes[at..].iter().take(GLANCE).filter(is_control).count() <= 1;
        if places(4, bytes.len()).filter(is_text).count() < 3 {
            return None;
        }
        let (terminator, lines) =
            TERMINATORS.into_iter().find_map(|it| Some((it, lines(bytes, it)?)))?;
        // SQL has its strings in single quotes.
        let opens_one = |line: &[u8]| {
            memchr::memchr_iter(b'\'', line)
                .take(4)
                .any(|at| matches!(line[..at], [.., b'(' | b','] | [.., b',', b' ']))
        };
        let quote = if share(&lines, |line| opens_one(line)) > 50 { b'\'' } else { b'"' };
        let counts: Vec<_> = lines.iter().map(|line| count_separators(line, quote)).collect();
        let opening = most_common(lines.iter().map(|line| line.get(..OPENING).map(signature))).1;
        let usual = |i: usize| {
            let mut counts: Vec<_> = counts.iter().map(|counts| counts[i]).collect();
            let (count, share) = most_common(counts.iter().copied());
            counts.sort_unstable();
            let fewest = counts[counts.len() / 8];
            match share {
                75.. => count,
                40.. if count > 2 && i > 0 => {
                    count.min(counts[counts.len() / 4].max(count * usize::from(share > 50)))
                }
                _ if opening >= 75 && fewest > 1 && i > 0 => fewest,
                _ => 0,
            }
        };
        // One that only ends the line parts nothing, like the semicolon of a statement in SQL.
        let only_ends = |i: usize| {
            share(&lines, |line| line.trim_ascii_end().ends_with(&[SEPARATORS[i].0])) >= 75
        };
        let usual =
            |i: usize| Some(usual(i)).filter(|&count| count != 1 || !only_ends(i)).unwrap_or(0);
        let best = (1..SEPARATORS.len()).max_by_key(|&i| usual(i) * SEPARATORS[i].1)?;
        let has_digits =
            |line: &&[u8]| 4 * line.iter().filter(|it| it.is_ascii_digit()).count() > line.len();
        let (separator, count) = match (usual(best), usual(0)) {
            (count @ 2.., spaces) if spaces < 4 * count => (SEPARATORS[best].0, count),
            (count, spaces @ 1..) if spaces > 2 * count => (b' ', spaces),
            (count, _) => match log_fields(&lines, quote) {
                Some(fields) if count == 0 || fields > 1 => (b' ', fields),
                _ if count > 0 => (SEPARATORS[best].0, count),
                _ if share(&lines, has_digits) >= 75 => (terminator, 0),
                _ => return None,
            },
        };
        let mean = lines.iter().map(|line| line.len() + 1).sum::<usize>() / lines.len();
        Some((Self { separator, terminator, quote, columns: MOST_COLUMNS.min(count + 1) }, mean))
    }
}

/// Some lines from all over, or `None` if most are too long.
fn lines(bytes: &[u8], terminator: u8) -> Option<Vec<&[u8]>> {
    let end = |from: usize| {
        Some(from + memchr(terminator, &bytes[from..bytes.len().min(from + LONGEST_LINE)])?)
    };
    let (count, mut lines, mut missed) =
        ((bytes.len() / SPACING).clamp(LINES.0, LINES.1), Vec::new(), 0);
    for at in places(count, bytes.len()) {
        match end(at).and_then(|before| Some(&bytes[before + 1..end(before + 1)?])) {
            Some(line) => lines.push(line),
            None if missed == count / 2 => return None,
            None => missed += 1,
        }
    }
    lines.retain(|line| line.len() > 1 || line.first().is_some_and(u8::is_ascii_digit));
    (lines.len() >= count / 4).then_some(lines)
}

/// The bytes of a line that end a cell if they are its separator, each with its place.
fn outside_quotes(line: &[u8], quote: u8) -> impl Iterator<Item = (usize, u8)> {
    let (mut is_quoted, mut before) = (false, b' ');
    line.iter().copied().enumerate().filter(move |&(_, byte)| {
        is_quoted ^= byte == quote;
        let is_padding = (std::mem::replace(&mut before, byte) == b' ') & (byte == b' ');
        !is_quoted & !is_padding
    })
}

fn count_separators(line: &[u8], quote: u8) -> [usize; SEPARATORS.len()] {
    let mut counts = [0u16; 256];
    outside_quotes(line, quote).for_each(|(_, byte)| counts[usize::from(byte)] += 1);
    SEPARATORS.map(|(separator, _)| counts[usize::from(separator)].into())
}

/// How many fields of a log come before its message: up to the last that has a like number in most lines.
fn log_fields(lines: &[&[u8]], quote: u8) -> Option<usize> {
    let fields = |line: &&[u8]| {
        let (mut fields, mut start) = ([None; LOG_FIELDS], 0);
        let spaces = outside_quotes(line, quote).filter(|it| it.1 == b' ');
        for (field, (end, _)) in fields.iter_mut().zip(spaces) {
            let bytes = line[std::mem::replace(&mut start, end)..end].trim_ascii();
            *field = bytes.iter().any(u8::is_ascii_digit).then(|| signature(bytes));
        }
        fields
    };
    let fields: Vec<_> = lines.iter().map(fields).collect();
    let is_regular = |&i: &usize| {
        2 * fields.iter().filter(|it| it[i].is_some()).count() > fields.len()
            && matches!(most_common(fields.iter().map(|it| it[i])), (Some(_), 50..))
    };
    (0..EARLY_FIELDS).find(is_regular)?;
    (0..LOG_FIELDS).rfind(is_regular).map(|last| last + 1)
}

/// A hash in which any two runs of digits are alike.
fn signature(bytes: &[u8]) -> u32 {
    let runs = bytes.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    runs.fold(0, |hash: u32, run| {
        hash.wrapping_mul(31).wrapping_add(if run[0].is_ascii_digit() { 1 } else { run[0].into() })
    })
}

/// The percent of the lines that pass.
fn share(lines: &[&[u8]], passes: impl FnMut(&&[u8]) -> bool) -> usize {
    100 * lines.iter().copied().filter(passes).count() / lines.len()
}

/// The value that comes most often, and its percent.
fn most_common<T: Copy + Ord>(values: impl Iterator<Item = T>) -> (T, usize) {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable();
    let most = values.chunk_by(T::eq).max_by_key(|run| run.len()).expect("there are some lines");
    (most[0], 100 * most.len() / values.len())
}
