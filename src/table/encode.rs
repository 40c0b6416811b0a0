//! Takes a table apart, a column at a time, and hands out what is to be coded.

use super::header::{ColumnHeader, Header, NumbersHeader};
use super::layout::Layout;
use super::parse::Parser;
use super::plan::{Guess, Plan, ROWS_FOR_A_KEY, Sample, TEXT_BYTE};
use super::predict::{self, Key, Predictor};
use super::split::Cells;
use super::{Entry, FIRST_VARIANT};
use crate::block::sample::places;
use crate::cost::Cost;
use crate::kernel::Kernel;
use crate::window::CHUNK_LEN;

/// In fewer bytes or rows, the columns' trees take what they gain.
const SHORTEST: usize = 16 << 10;
const FEWEST_ROWS: usize = 64;
/// The sample has so many stretches, and one row in so many, within this range.
const STRETCHES: usize = 4;
const SAMPLE_SHARE: usize = 32;
const SAMPLE_ROWS: (usize, usize) = (48, 256);
/// A column with more entries has too few rows for each to predict by.
const MOST_KEYS: usize = 4096;

/// Words of `width` bytes, which are to be a payload.
#[derive(Clone, Copy)]
pub struct Stream<'a> {
    pub bytes: &'a [u8],
    pub width: usize,
}

/// What a sample promises, for each byte of the table.
#[derive(Clone, Copy)]
pub struct Prospect {
    layout: Layout,
    /// The cost of the strings, on which columns gain nothing.
    pub text: Cost,
    /// What LZ77 would spend more on the rest.
    pub gain: Cost,
}

#[derive(Clone, Default)]
pub struct TableEncoder {
    sample: Vec<u8>,
    guesses: Vec<Guess>,
    cells: Cells,
    parser: Parser,
    predictor: Predictor,
    /// Those of each column in turn, after a column of zeros that stands for no key.
    entries: Vec<Entry>,
    /// The columns that may be keys, each with its bound, and the one that last was.
    keys: Vec<(usize, usize)>,
    favourite: Option<usize>,
    codes: Vec<u8>,
    words: Vec<u8>,
    text: Vec<u8>,
    /// Where each column's lines end in the text.
    text_ends: Vec<usize>,
}

impl TableEncoder {
    /// Plans the columns by a sample, if the bytes are a table.
    pub fn plan(&mut self, kernel: Kernel, bytes: &[u8]) -> Option<Prospect> {
        let (layout, mean) =
            Some(bytes).filter(|it| it.len() >= SHORTEST).and_then(Layout::find)?;
        let all_rows = Some(bytes.len() / mean).filter(|&rows| rows >= FEWEST_ROWS)?;
        self.take_sample(
            bytes,
            layout,
            mean * (all_rows / SAMPLE_SHARE).clamp(SAMPLE_ROWS.0, SAMPLE_ROWS.1),
        );
        let Self { sample, guesses, cells, parser, entries, .. } = self;
        cells.split(kernel, sample, layout);
        if cells.rows == 0 {
            return None;
        }
        let Layout { terminator, columns, .. } = layout;
        let mut sample =
            Sample { key: Vec::new(), kernel, bytes: sample, terminator, cells, all_rows };
        let len = cells.range().len() as u64;
        let (mut text, mut gain): (Cost, Cost) = (0, 0);
        entries.resize(entries.len().max(cells.rows), 0);
        let entries = &mut entries[..cells.rows];
        guesses.clear();
        for guess in (0..columns).map(|column| sample.guess(column, parser, entries)) {
            (text, gain) = (text + guess.text, gain + guess.gain);
            guesses.push(guess);
        }
        Some(Prospect { layout, text: text / len, gain: gain / len })
    }

    /// Cuts the bytes into cells. The header's length of text is left to [`Self::finish`].
    pub fn start(&mut self, kernel: Kernel, bytes: &[u8], prospect: Prospect) -> Option<Header> {
        let (Self { cells, entries, .. }, Layout { separator, terminator, columns, .. }) =
            (&mut *self, prospect.layout);
        cells.split(kernel, bytes, prospect.layout);
        let (rows, range) = (Some(cells.rows).filter(|&rows| rows > 0)?, cells.range());
        entries.resize(entries.len().max((columns + 1) * rows), 0);
        entries[..rows].fill(0);
        self.text.clear();
        self.text.extend(&bytes[..range.start]);
        self.text_ends.clear();
        self.keys.clear();
        self.favourite = None;
        let (before, after) = (range.start, bytes.len() - range.end);
        Some(Header { separator, terminator, columns, rows, text: 0, before, after })
    }

    /// Whole lines, about `len` bytes of them.
    fn take_sample(&mut self, bytes: &[u8], layout: Layout, len: usize) {
        let each = len.min(bytes.len() / 2) / STRETCHES;
        self.sample.clear();
        self.sample.push(layout.terminator);
        for at in places(STRETCHES, bytes.len() - each) {
            let mut ends = memchr::memchr_iter(layout.terminator, &bytes[at..at + each]);
            if let (Some(first), Some(last)) = (ends.next(), ends.next_back()) {
                self.sample.extend(&bytes[at + first + 1..=at + last]);
            }
        }
    }

    /// The next column: its header, its codes, and its numbers' words if it has any.
    pub fn column(
        &mut self,
        kernel: Kernel,
        bytes: &[u8],
        table: &Header,
    ) -> (ColumnHeader, [Option<Stream<'_>>; 2]) {
        let Self { cells, parser, predictor, codes, words, .. } = self;
        let (index, rows) = (self.text_ends.len(), table.rows);
        let (earlier, entries) =
            self.entries[..(index + 2) * rows].split_at_mut((index + 1) * rows);
        let Guess { mut plan, mut rival, .. } = self.guesses[index];
        let mut numbers = None;
        let keys = keys(earlier, rows, index, &self.keys, self.favourite);
        let key = loop {
            parser.parse(kernel, (bytes, table.terminator), (cells, index), plan, entries);
            let column = &mut parser.column;
            let (count, variants) = (column.numbers.len(), column.variants);
            let (key, cost) = predictor.predict(kernel, entries, variants, &keys);
            let cost = cost + TEXT_BYTE * column.text.len() as u64 / rows as u64;
            match (plan, rival.take()) {
                (Plan::Strings, Some((other, most))) if cost > most => plan = other,
                (Plan::Numbers { decimals }, _) if count > 0 => {
                    let differences = predictor.differences(
                        kernel,
                        &mut column.numbers,
                        (entries, variants),
                        &keys,
                    );
                    let (width, offset) = predict::narrow(kernel, &column.numbers, words);
                    if words.len() <= CHUNK_LEN {
                        let decimals = decimals.unwrap_or(0);
                        numbers = Some(NumbersHeader {
                            count,
                            variants,
                            decimals,
                            width,
                            offset,
                            differences,
                        });
                        break key;
                    }
                    plan = Plan::Strings;
                }
                _ => break key,
            }
        };

        let (column, found) = (&parser.column, predictor.codes());
        let width = if found.iter().fold(0, |all, code| all | code) > 0xff { 2 } else { 1 };
        codes.clear();
        if width == 1 {
            codes.extend(found.iter().map(|&code| code as u8));
        } else {
            codes.extend(found.iter().flat_map(|code| code.to_le_bytes()));
        }
        self.text.extend(&column.text);
        self.text_ends.push(self.text.len());

        let used = [key].into_iter().chain(numbers.and_then(|it| it.differences).map(|it| it.key));
        self.favourite =
            used.filter(|&key| key > 0).map(|key| index - key).next().or(self.favourite);
        if numbers.is_none() && (2..MOST_KEYS.min(rows / ROWS_FOR_A_KEY)).contains(&column.strings)
        {
            self.keys.push((index, usize::from(FIRST_VARIANT) + column.strings));
        }
        let streams = [
            Some(Stream { bytes: codes, width }),
            numbers.map(|it| Stream { bytes: words, width: it.width }),
        ];
        (ColumnHeader { width, key, strings: column.strings, numbers }, streams)
    }

    /// The text, and where each column's lines end in it. `None` if it is longer than the bytes.
    pub fn finish(&mut self, bytes: &[u8], table: &mut Header) -> Option<(&[u8], &[usize])> {
        self.text.extend(&bytes[bytes.len() - table.after..]);
        table.text = self.text.len();
        (table.text <= bytes.len()).then_some((&self.text, &self.text_ends))
    }
}

/// The keys that are worth a trial: none, the nearest, the one with most entries, and the last in use.
fn keys<'a>(
    entries: &'a [Entry],
    rows: usize,
    column: usize,
    all: &[(usize, usize)],
    favourite: Option<usize>,
) -> Vec<Key<'a>> {
    let picks = [
        all.last(),
        all.iter().max_by_key(|it| it.1),
        all.iter().find(|it| Some(it.0) == favourite),
    ];
    let mut keys = vec![Key { distance: 0, entries: &entries[..rows], bound: 1 }];
    for &(index, bound) in picks.into_iter().flatten() {
        if keys.iter().all(|key| key.distance != column - index) {
            keys.push(Key {
                distance: column - index,
                entries: &entries[(index + 1) * rows..][..rows],
                bound,
            });
        }
    }
    keys
}
