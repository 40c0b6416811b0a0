//! Estimates what LZ77 would make of some bytes, in a small part of its time.
//!
//! The longest far copies are known, and cost next to nothing. Of the other bytes, a few stretches
//! go through the greedy parser, and the planes that come out are weighed.

use std::ops::Range;

use super::Text;
use super::command::Batch;
use super::compare::VECTOR;
use super::greedy::{Greedy, GreedyMemory, GreedySettings};
use super::long_range::{FarCopy, after};
use super::planes::{CommandPlanes, PlaneLens};
use crate::block::sample::{places, plane_bits, trees};
use crate::buffer::Buffer;
use crate::cost::{BIT, Cost};
use crate::kernel::Kernel;

const STRETCH: usize = 2 << 10;
/// So many bytes before a stretch go into the table.
const WARM_UP: usize = 32 << 10;
/// So many stretches come first. If they cost about the same, the others are left out.
const GLANCE: usize = 4;
/// If the first so many have no copy at all, as in weights and noise, nor is any other likely to.
const EMPTY: usize = 2;
/// Stretches cost about the same if they differ by under one part in so many.
const ALIKE: usize = 4;
/// For that, a command counts as so many literals.
const COMMAND: usize = 3;
/// Copies that cover under one byte in so many are none to speak of.
const NEGLIGIBLE: usize = 64;
/// A stretch that costs so many times as much as any other is no sample of the rest.
const OUTLIER: usize = 3;
/// That holds if the others take under one part in so many of their bytes.
const LOOPED: usize = 8;
/// About what a far copy's command takes.
const FAR_COPY: Cost = 48 * BIT;
/// The stride is odd, so that it is in step with no words.
const SKIM: GreedySettings = GreedySettings { bits: 13, stride: 7, ..GreedySettings::ONE_TABLE };

/// What a sample says.
#[derive(Clone, Copy)]
pub struct Probed {
    pub cost: Cost,
    /// By how much that may well be too high, as the stretches differ.
    pub error: Cost,
}

#[derive(Clone, Default)]
pub struct Probe {
    tables: GreedyMemory,
    /// Where the last stretch ended.
    parsed: usize,
    counter: Buffer,
}

impl Probe {
    /// By about one stretch in `spacing` bytes. `None` if the text seems to have no copies.
    pub fn cost(
        &mut self,
        kernel: Kernel,
        text: Text,
        far: &[FarCopy],
        spacing: usize,
        planes: &mut CommandPlanes,
    ) -> Option<Probed> {
        let (gaps, len) = (gaps(text, far), text.window.len() - text.start);
        let open: usize = gaps.iter().map(Range::len).sum();
        let rounds = open.div_ceil(GLANCE * spacing).max(1);
        let count = (rounds * GLANCE).min(open / (GLANCE * STRETCH)).max(1);
        let stretches: Vec<_> = places(count, open).map(|at| stretch(&gaps, at)).collect();
        self.tables.clear();
        self.parsed = 0;
        planes.start(count * STRETCH);
        let (mut sampled, mut sizes) = (0, Vec::new());
        for round in 0..rounds {
            for stretch in stretches[round..].iter().step_by(rounds) {
                let size = |lens: PlaneLens| lens.literals() + COMMAND * lens.commands();
                let before = size(planes.lens());
                sampled += self.parse(
                    kernel,
                    Text { window: &text.window[..stretch.end], start: stretch.start, ..text },
                    far,
                    planes,
                );
                sizes.push(size(planes.lens()) - before);
                if sizes.len() == EMPTY && open == len && planes.lens().commands() == 0 {
                    return None;
                }
            }
            let most = sizes.iter().max()?;
            if sizes.iter().all(|size| most - size <= most / ALIKE) {
                break;
            }
        }
        if open == len && sampled - planes.lens().literals() <= sampled / NEGLIGIBLE {
            return None;
        }
        let (mut bits, mut coded) = (0, 0);
        for (plane, len) in planes.each() {
            let more = plane_bits(kernel, &plane[..len], &mut self.counter);
            (bits, coded) = (bits + more, coded + usize::from(more > 0));
        }
        // One stretch may lie where a loop first comes, which is far less of the text than of the
        // sample. Too high an estimate would lose more than too low a one, so it counts as the next.
        sizes.sort_unstable();
        if let [_, _, .., second, most] = sizes[..]
            && most > OUTLIER * second
            && second < STRETCH / LOOPED
        {
            let all: usize = sizes.iter().sum();
            bits = bits * (all - most + second) as u64 / all as u64;
        }
        let bits = bits * open as u64 / sampled.max(1) as u64 + FAR_COPY * (gaps.len() as u64 - 1);
        let cost = bits / len as u64;
        Some(Probed { cost: cost + trees(coded, len), error: standard_error(cost, &sizes) })
    }

    /// By all of a text whose stretches had no copies, so that the parser strides through most of it.
    /// Packed files have theirs in a few places. `None` if there are none to speak of.
    pub fn skim(&mut self, kernel: Kernel, text: Text) -> Option<Cost> {
        let (len, mut batch, mut saved) = (text.window.len() - text.start, Batch::new(), 0);
        self.tables.clear();
        let mut parser = Greedy::new(&mut self.tables, SKIM, text, text.start, &[], false);
        while let count @ 1.. = parser.fill(kernel, &mut batch) {
            let lens = batch.lens[..count].iter();
            saved += lens.map(|&len| (len as usize).saturating_sub(COMMAND)).sum::<usize>();
        }
        (saved > len / NEGLIGIBLE).then(|| text.literal * (len - saved) as u64 / len as u64)
    }

    /// Adds the commands of a stretch to the planes, and says how many bytes they stand for.
    fn parse(
        &mut self,
        kernel: Kernel,
        stretch: Text,
        far: &[FarCopy],
        planes: &mut CommandPlanes,
    ) -> usize {
        let bytes = &stretch.window[stretch.start..];
        let parsed = Some(std::mem::replace(&mut self.parsed, stretch.window.len()))
            .filter(|&it| it <= stretch.start);
        let unentered = stretch.start.saturating_sub(WARM_UP).max(parsed.unwrap_or(0));
        let mut parser = Greedy::new(
            &mut self.tables,
            GreedySettings::ONE_TABLE,
            stretch,
            unentered,
            after(far, stretch.start),
            false,
        );
        let rest = planes.add(kernel, bytes, |batch| parser.fill(kernel, batch));
        // The parser leaves its last bytes alone, which in so short a stretch would show.
        let unsearched = rest.len().min(VECTOR);
        planes.add_literals(&rest[unsearched..]);
        bytes.len() - unsearched
    }
}

/// The standard error of the mean of the stretches' `sizes`, as that share of their `cost`.
fn standard_error(cost: Cost, sizes: &[usize]) -> Cost {
    let (count, sum) = (sizes.len() as u64, sizes.iter().sum::<usize>() as u64);
    let squares: u64 = sizes.iter().map(|&size| (size as u64).pow(2)).sum();
    let spread = ((count * squares - sum * sum) / (count - 1).max(1)).isqrt();
    cost * spread / sum.max(1)
}

/// What lies before, between and after the far copies that are longer than a stretch.
fn gaps(Text { window, start, .. }: Text, far: &[FarCopy]) -> Vec<Range<usize>> {
    let far = after(far, start).iter().map(|it| it.start.max(start)..it.end.min(window.len()));
    let far = far.filter(|copy| copy.len() > STRETCH);
    let ends = [start].into_iter().chain(far.clone().map(|copy| copy.end));
    ends.zip(far.map(|copy| copy.start).chain([window.len()])).map(|(a, b)| a..b).collect()
}

/// The stretch around byte `at` of the gaps, taken as one.
fn stretch(gaps: &[Range<usize>], mut at: usize) -> Range<usize> {
    for gap in gaps {
        if at < gap.len() {
            let start = gap.start + at.min(gap.len().saturating_sub(STRETCH));
            return start..gap.end.min(start + STRETCH);
        }
        at -= gap.len();
    }
    0..0
}
