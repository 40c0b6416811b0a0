//! Decides from a sample whether a column is to have numbers, and guesses what columns would gain.

use super::parse::{Column, Parser};
use super::pattern::{self, DIGITS};
use super::predict::spread;
use super::split::Cells;
use super::{Entry, variant};
use crate::cost::{BIT, Cost};
use crate::kernel::{Kernel, POINT, log2};

/// What a byte of a new string takes after LZ77.
pub const TEXT_BYTE: Cost = 3 * BIT;
/// What LZ77 spends more than columns on each byte of a cell that differs from the one above, up to what a command takes.
const CHANGED_BYTE: Cost = BIT;
const COMMAND: Cost = 16 * BIT;
/// Numbers are slower than strings both ways, and predict no other column.
const NUMBER_PRICE: Cost = BIT / 3;
/// A key has so many rows for each of its strings.
pub const ROWS_FOR_A_KEY: usize = 4;
/// So many cells choose the decimals.
const GLANCE: usize = 32;
/// What a cell that has too many decimals takes as a string, in digits.
const AS_STRING: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plan {
    Strings,
    /// Cells with fewer `decimals` are filled up with zeros. With `None`, the digits count as they come.
    Numbers {
        decimals: Option<usize>,
    },
}

/// What a column's sample speaks for. The costs are those of all its cells.
#[derive(Clone, Copy)]
pub struct Guess {
    pub plan: Plan,
    /// The plan to turn to if the strings of all rows come to over this cost a row.
    pub rival: Option<(Plan, Cost)>,
    /// Of the new strings, on which columns gain nothing.
    pub text: Cost,
    /// What LZ77 would spend more on the rest.
    pub gain: Cost,
}

pub struct Sample<'a> {
    pub kernel: Kernel,
    pub bytes: &'a [u8],
    pub terminator: u8,
    pub cells: &'a Cells,
    /// About how many the whole table has.
    pub all_rows: usize,
    /// The entries of the likeliest key among the columns so far.
    pub key: Vec<Entry>,
}

impl Sample<'_> {
    /// `entries` is working memory, with one for each row.
    pub fn guess(&mut self, column: usize, parser: &mut Parser, entries: &mut [Entry]) -> Guess {
        let rows = entries.len() as u64;
        let len: usize = self.cells.column(column, 0).map(|range| range.len()).sum();
        let change = COMMAND.min(CHANGED_BYTE * len as u64 / rows);
        let mut key = None;
        let mut cost_of = |plan: Plan| {
            parser.parse(
                self.kernel,
                (self.bytes, self.terminator),
                (self.cells, column),
                plan,
                entries,
            );
            let (codes, text) = self.entry_costs(entries, &parser.column);
            let numbers = &parser.column.numbers;
            let steps = || numbers.windows(2).map(|pair| pair[1] - pair[0]);
            let number = spread(self.kernel, numbers.iter().copied())
                .min(spread(self.kernel, steps()))
                .min(self.keyed_spread(entries, &parser.column));
            if plan == Plan::Strings
                && parser.column.strings <= entries.len() / ROWS_FOR_A_KEY
                && entries.iter().max() > self.key.iter().max()
            {
                key = Some(entries.to_vec());
            }
            let changes = entries
                .windows(2)
                .filter(|pair| pair[0] != pair[1])
                .count()
                .saturating_sub(parser.column.strings)
                + steps().filter(|&step| step != 0).count();
            let cost = codes + (number + NUMBER_PRICE) * numbers.len() as u64;
            (
                cost + text,
                Guess {
                    plan,
                    rival: None,
                    text,
                    gain: cost / 4 + change * rows.min(changes as u64),
                },
            )
        };
        let strings = cost_of(Plan::Strings);
        let numbers = self.numbers(column).filter(|_| strings.0 > NUMBER_PRICE * rows).map(cost_of);
        if let Some(key) = key.filter(|_| numbers.is_none_or(|it| it.0 >= strings.0)) {
            self.key = key;
        }
        match numbers {
            Some((cost, numbers)) if cost < strings.0 => numbers,
            Some((cost, numbers)) => {
                Guess { rival: Some((numbers.plan, (cost + cost / 4) / rows)), ..strings.1 }
            }
            None => strings.1,
        }
    }

    /// What the numbers take as differences from the last with the same key.
    fn keyed_spread(&self, entries: &[Entry], column: &Column) -> Cost {
        let Some(&most) = self.key.iter().max() else { return Cost::MAX };
        let mut last = vec![None; usize::from(most) + 1];
        let keys = self.key.iter().zip(entries).filter(|it| variant(*it.1) < column.variants);
        let steps = column.numbers.iter().zip(keys).filter_map(|(&number, (&key, _))| {
            Some(number - last[usize::from(key)].replace(number)?)
        });
        let steps: Vec<_> = steps.collect();
        if 2 * steps.len() > column.numbers.len() {
            spread(self.kernel, steps.into_iter())
        } else {
            Cost::MAX
        }
    }

    /// `None` if few cells have digits.
    fn numbers(&self, column: usize) -> Option<Plan> {
        let cells = self.cells.column(column, 0).step_by(self.cells.rows.div_ceil(GLANCE) | 1);
        let mut found: Vec<_> = cells.map(|range| pattern::decimals(&self.bytes[range])).collect();
        let seen = found.len();
        found.retain(|&(_, digits)| digits > 0);
        // The zeros that fill a number up are digits to be coded, and so are those of a string.
        let waste = |decimals: usize| {
            let each = found.iter().map(|&(own, digits)| match decimals.checked_sub(own) {
                Some(zeros) if digits.min(DIGITS) + zeros <= DIGITS => zeros,
                _ => AS_STRING,
            });
            each.sum::<usize>()
        };
        let best =
            found.iter().map(|it| it.0.min(DIGITS)).min_by_key(|&it| (waste(it), DIGITS - it))?;
        let decimals = Some(best).filter(|&best| waste(best) <= found.len() * AS_STRING / 3);
        (8 * found.len() >= seen).then_some(Plan::Numbers { decimals })
    }

    /// The costs of the codes and of the text.
    fn entry_costs(&self, entries: &[Entry], column: &Column) -> (Cost, Cost) {
        let (mut counts, mut changes) =
            (vec![0u64; 1 + usize::from(*entries.iter().max().unwrap_or(&0))], 0);
        for (i, &entry) in entries.iter().enumerate() {
            let is_change = i == 0 || entries[i - 1] != entry;
            // A run is one sighting.
            counts[usize::from(entry)] += u64::from(is_change);
            changes += u64::from(is_change);
        }
        let (rows, all) = (entries.len() as u64, self.all_rows.max(entries.len()) as u64);
        let (seen, once) =
            (column.strings as u64, counts.iter().filter(|&&it| it == 1).count() as u64);
        // By Heaps' law, the different strings grow as a power of the rows: the share that came just once.
        let growth = (bits(all) - bits(rows)) * once.min(seen) / seen.max(1);
        let strings = ((seen * (BIT + growth % BIT)) << (growth / BIT)) / BIT;
        let new = (strings * rows / all).min(changes);

        counts.fill(0);
        entries.iter().for_each(|&entry| counts[usize::from(entry)] += 1);
        let entropy =
            |counts: &[u64]| counts.iter().map(|&it| it * (bits(rows) - bits(it))).sum::<Cost>();
        let each = (entropy(&counts) + once * (bits(strings - seen + once) - bits(once))) / rows;
        let codes =
            (each * (rows - new)).min(entropy(&[changes, rows - changes]) + each * (changes - new));
        // Where most cells have a pattern of their own, further ones will too.
        let patterns =
            column.pattern_text as u64 * (column.patterns as u64).max(rows * rows / all) / rows;
        let text =
            (column.text.len() - column.pattern_text) as u64 * strings * rows / all / seen.max(1);
        (codes, TEXT_BYTE * (text + patterns))
    }
}

/// The logarithm to the base 2.
fn bits(count: u64) -> Cost {
    (u64::from(log2(count.max(1) as u32)) * BIT) >> POINT
}
