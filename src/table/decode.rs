//! Reads a table: finds where each cell's bytes lie, a column at a time, and then joins the rows.

use std::hint::select_unpredictable;

use fearless_simd::{dispatch, prelude::*};

use super::header::{ColumnHeader, Differences, Header, NumbersHeader};
use super::predict::reset;
use super::print::{Printer, Rows};
use super::span::Span;
use super::{EMPTY, Entry, FIRST_VARIANT, NEW, SAME, TAIL, TableError, variant};
use crate::block::Unread;
use crate::buffer::Buffer;
use crate::kernel::{Kernel, SLACK, with_width};

#[derive(Clone, Default)]
pub struct TableDecoder {
    /// The table's text, and after it the cells that were printed.
    text: Buffer,
    printed: usize,
    /// Where its first line starts and each ends, and how many have been taken.
    lines: Vec<u32>,
    taken: usize,
    /// Those of each column in turn. The entries follow a column of zeros, which stands for no key.
    spans: Vec<Span>,
    entries: Vec<Entry>,
    /// More than the highest of each of those columns.
    bounds: Vec<usize>,
    /// The span of each entry of this column.
    list: Vec<Span>,
    last_entries: Vec<u32>,
    last_numbers: Vec<i64>,
    stream: Buffer,
    numbers: Vec<i64>,
    printer: Printer,
}

impl TableDecoder {
    /// Fills `len` bytes of `out`, which has slack. `inner` does the same for a payload within this one.
    pub fn decode<E: From<TableError>>(
        &mut self,
        kernel: Kernel,
        payload: &mut Unread,
        (out, len): (&mut [u8], usize),
        mut inner: impl FnMut(&mut Unread, &mut [u8], usize) -> Result<(), E>,
    ) -> Result<(), E> {
        let table = Header::read(payload, len)?;
        let (rows, room) = (table.rows, table.text + len);
        let text = self.text.get(room + SLACK);
        inner(payload, text, table.text)?;
        let ends =
            memchr::memchr_iter(table.terminator, &text[table.before..table.text - table.after]);
        reset(&mut self.lines, 1, table.before as u32);
        self.lines.extend(ends.map(|at| (table.before + at + 1) as u32));
        (self.printed, self.taken) = (table.text, 0);
        self.spans.resize(self.spans.len().max(table.columns * rows), Span::default());
        self.entries.resize(self.entries.len().max((table.columns + 1) * rows), 0);
        self.entries[..rows].fill(0);
        reset(&mut self.bounds, 1, 1);

        for index in 0..table.columns {
            let column = ColumnHeader::read(payload, rows, index)?;
            inner(payload, self.stream.get(rows * column.width + SLACK), rows * column.width)?;
            self.list_strings(&column, table.end_of(index), room)?;
            match column.width {
                1 => self.look_up::<1>(&column, index, rows)?,
                _ => self.look_up::<2>(&column, index, rows)?,
            }
            if let Some(numbers) = column.numbers {
                let len = numbers.count * numbers.width;
                inner(payload, self.stream.get(len + SLACK), len)?;
                self.widen(kernel, &numbers);
                self.sum(&numbers, index, rows);
                dispatch!(kernel.level(), simd => self.print(simd, &table, index, &numbers, room))?;
            }
        }
        if self.lines[self.taken] as usize != table.text - table.after {
            return Err(TableError::Lines.into());
        }
        Ok(dispatch!(kernel.level(), _ => self.join(&table, room, out, len))?)
    }

    /// Takes the column's strings from the lines, and gives them the byte that ends its cells.
    fn list_strings(
        &mut self,
        column: &ColumnHeader,
        end: u8,
        room: usize,
    ) -> Result<(), TableError> {
        let lines =
            self.lines.get(self.taken..=self.taken + column.strings).ok_or(TableError::Lines)?;
        let (text, variants) = (self.text.get(room), column.numbers.map_or(0, |it| it.variants));
        reset(&mut self.list, usize::from(FIRST_VARIANT) + variants, Span::default());
        self.list.extend(lines.windows(2).map(|line| {
            text[line[1] as usize - 1] = end;
            Span::new(line[0] as usize, (line[1] - line[0]) as usize)
        }));
        self.taken += column.strings;
        self.bounds.push(self.list.len().min(usize::from(Entry::MAX) + 1));
        Ok(())
    }

    /// Turns codes of `W` bytes into entries, and those into the spans of strings.
    fn look_up<const W: usize>(
        &mut self,
        column: &ColumnHeader,
        index: usize,
        rows: usize,
    ) -> Result<(), TableError> {
        let codes = self.stream.get(rows * W).as_chunks::<W>().0;
        let (earlier, entries) = self.entries.split_at_mut((index + 1) * rows);
        let (entries, spans, list) =
            (&mut entries[..rows], &mut self.spans[index * rows..][..rows], &self.list[..]);
        let mut next = (list.len() - column.strings) as u32;
        let code = |code: &[u8; W]| {
            Entry::from(code[0]) | if W == 2 { Entry::from(code[W - 1]) << 8 } else { 0 }
        };
        if codes[1..] == codes[..rows - 1]
            && (EMPTY..next as Entry).contains(&code(&codes[0]))
            && column.strings == 0
        {
            // Numbers that all have the same variant are common.
            entries.fill(code(&codes[0]));
            spans.fill(Span::default());
            return Ok(());
        }
        let key = if column.key == 0 { 0 } else { index + 1 - column.key };
        reset(&mut self.last_entries, self.bounds[key], EMPTY.into());
        let (last, mut above) = (&mut self.last_entries[..], u32::from(EMPTY));
        let cells = entries.iter_mut().zip(spans);
        for ((code, &key), (entry, span)) in
            codes.iter().map(code).zip(&earlier[key * rows..]).zip(cells)
        {
            let stated = select_unpredictable(code == NEW, next, code.into());
            next += u32::from(code == NEW);
            if column.key > 0 {
                above = select_unpredictable(code == SAME, last[usize::from(key)], stated);
                last[usize::from(key)] = above;
            } else {
                above = select_unpredictable(code == SAME, above, stated);
            }
            *span = *list.get(above as usize).ok_or(TableError::Code)?;
            *entry = above.min(Entry::MAX.into()) as Entry;
        }
        Ok(())
    }

    fn widen(
        &mut self,
        kernel: Kernel,
        &NumbersHeader { count, width, offset, .. }: &NumbersHeader,
    ) {
        let (words, numbers) = (self.stream.get(count * width), &mut self.numbers);
        numbers.resize(count, 0);
        with_width!(width, W => dispatch!(kernel.level(), _ => {
            for (number, word) in numbers.iter_mut().zip(words.as_chunks::<W>().0) {
                let mut bytes = [0; 8];
                bytes[..W].copy_from_slice(word);
                *number = i64::from_le_bytes(bytes).wrapping_add(offset);
            }
        }));
    }

    /// Turns differences into numbers.
    fn sum(&mut self, header: &NumbersHeader, index: usize, rows: usize) {
        let Some(Differences { key, mut start }) = header.differences else { return };
        if key == 0 {
            for number in &mut self.numbers {
                start = start.wrapping_add(*number);
                *number = start;
            }
            return;
        }
        reset(&mut self.last_numbers, self.bounds[index + 1 - key], start);
        let entries = &self.entries[(index + 1) * rows..][..rows];
        let keys = self.entries[(index + 1 - key) * rows..].iter().zip(entries);
        let keys = keys.filter(|it| variant(*it.1) < header.variants);
        for (number, (&key, _)) in self.numbers.iter_mut().zip(keys) {
            let last = &mut self.last_numbers[usize::from(key)];
            *last = last.wrapping_add(*number);
            *number = *last;
        }
    }

    /// Prints the cells that have a variant behind the text, which may grow to `room`.
    #[inline(always)]
    fn print<S: Simd>(
        &mut self,
        simd: S,
        table: &Header,
        index: usize,
        header: &NumbersHeader,
        room: usize,
    ) -> Result<(), TableError> {
        let Self { lines, taken, printer, .. } = self;
        let next_line = |text: &mut [u8]| {
            let Some(&[start, end]) = lines.get(*taken..*taken + 2) else {
                return Err(TableError::Lines);
            };
            (text[end as usize - 1], *taken) = (table.end_of(index), *taken + 1);
            Ok((start as usize, (end - start) as usize))
        };
        let mut rows = Rows {
            entries: &self.entries[(index + 1) * table.rows..][..table.rows],
            spans: &mut self.spans[index * table.rows..][..table.rows],
            text: self.text.get(room + TAIL - 1),
            at: self.printed,
        };
        printer.print(simd, &self.numbers, header, &mut rows, next_line)?;
        self.printed = rows.at;
        Ok(())
    }

    #[inline(always)]
    fn join(
        &mut self,
        table: &Header,
        room: usize,
        out: &mut [u8],
        len: usize,
    ) -> Result<(), TableError> {
        let (text, end) = (&*self.text.get(room + SLACK), len - table.after);
        let spans = &self.spans[..table.columns * table.rows];
        out[..table.before].copy_from_slice(&text[..table.before]);
        let (cells, mut at) = (&mut out[..end + TAIL], table.before);
        for row in 0..table.rows {
            let mut cell = row;
            while let Some(span) = spans.get(cell) {
                let (start, mut len) = span.get();
                cells
                    .get_mut(at..at + TAIL)
                    .ok_or(TableError::Len)?
                    .copy_from_slice(&text[start..start + TAIL]);
                if len > TAIL {
                    if len == Span::LONG {
                        len = self.lines[self.lines.partition_point(|&it| it as usize <= start)]
                            as usize
                            - start;
                    }
                    let mut done = TAIL;
                    while done < len {
                        let room =
                            cells.get_mut(at + done..at + done + TAIL).ok_or(TableError::Len)?;
                        room.copy_from_slice(&text[start + done..][..TAIL]);
                        done += TAIL;
                    }
                }
                (at, cell) = (at + len, cell + table.rows);
            }
        }
        out[end..len].copy_from_slice(&text[table.text - table.after..table.text]);
        if at == end { Ok(()) } else { Err(TableError::Len) }
    }
}
