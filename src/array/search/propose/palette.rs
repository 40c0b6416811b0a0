//! Proposes a palette, if scattered words repeat enough. Collecting one takes a pass over the whole
//! array, so that is done only where it promises much.

use super::{Evidence, Scored};
use crate::array::steps::palette::{LONGEST_PALETTE, Palette, hash};
use crate::array::{Recipe, Words};
use crate::block::sample::{Cost, PARTS};
use crate::kernel::{POINT, times_log2};

pub fn propose(evidence: &mut Evidence, best: &[Scored], palette: &mut Palette) -> Vec<Recipe> {
    let (len, depth) = (evidence.bytes.len(), evidence.depth);
    let is_likely = |words: &Words| {
        depth.survivors > 1
            || [evidence.look.width(), evidence.period.len].contains(&words.width)
            || best.first().is_some_and(|it| it.0.words.width == words.width)
    };
    let promising =
        evidence.words().filter(|words| words.width > 1).filter(is_likely).filter_map(|words| {
            let words = most_repeated(evidence, words);
            let (most, seen) = (
                LONGEST_PALETTE.min(words.count(len) / 2),
                Seen::in_sample(evidence, words, 8 * depth.runs),
            );
            // A palette saves what the planes of a word say about each other. With each survivor that
            // the level allows, less of that is enough, since differences may gain more on indices.
            let planes = evidence.look.best.cost * (15 + depth.survivors as u64) / 16;
            let saved = planes.saturating_sub(seen.cost);
            let gains = saved * 5 * depth.survivors.pow(2) as u64 > evidence.least;
            // Whole numbers mostly fill their range, and then differences save the same without it.
            let are_whole = words.width < 4
                || best.first().is_some_and(|it| it.0.has_exceptions() && !it.0.is_corrected());
            let eighths = if words.width < 4 { 5 } else { 10 } + 2 * depth.survivors as u64;
            let is_sparse = !are_whole || 8 * seen.cost < eighths * evidence.least;
            // The rival's estimate is a high one, and differences gain less on narrow words.
            let may_win = seen.cost + seen.cost / (2 * words.width as u64 - 1) < evidence.rival;
            // A small sample cannot tell many words from too many.
            let fits = || {
                seen.distinct <= most / 8
                    || Seen::in_sample(evidence, words, 8192).distinct <= most + most / 4
            };
            (gains && is_sparse && may_win && seen.distinct <= most && fits())
                .then_some((seen.cost, words, most))
        });
    let Some((_, words, most)) = promising.min() else { return Vec::new() };
    let Some(distinct) = palette.collect(&evidence.bytes[words.body(len)], words, most) else {
        return Vec::new();
    };
    evidence.openings(Recipe { palette: Some(distinct), ..Recipe::of(words) }).into()
}

/// Differences do not show where unrelated words start. But read across their borders, they have
/// far more values.
fn most_repeated(evidence: &Evidence, words: Words) -> Words {
    let repeats = |words: Words| {
        let mut seen = [0; 512];
        let is_known = |&hash: &u64| {
            std::mem::replace(&mut seen[(hash >> 55) as usize], hash as u32) == hash as u32
        };
        evidence.sample(words, 128).map(|word| hash(word) | 1).filter(is_known).count()
    };
    let others = (0..words.width).map(|head| Words { head, ..words });
    let (most, other) = others.map(|other| (repeats(other), other)).max().unwrap_or((0, words));
    if most > 2 * repeats(words) + 2 { other } else { words }
}

/// What a sample of words suggests.
struct Seen {
    /// About how many distinct words the array has.
    distinct: usize,
    /// Of their indices with no differences, and of the palette.
    cost: Cost,
}

impl Seen {
    fn in_sample(evidence: &Evidence, words: Words, count: usize) -> Self {
        let (len, mut slots) =
            (evidence.bytes.len(), vec![(0u16, 0u16); 4 * count.next_power_of_two()]);
        let (bits, all) = (slots.len().ilog2(), words.count(len - 8));
        let (count, mut used) = (count.min(all), Vec::with_capacity(count));
        for hash in evidence.sample(words, count).map(hash) {
            let (mut slot, mark) = ((hash >> (64 - bits)) as usize, (hash >> 24) as u16);
            // Words that were made to collide must not make this slow.
            for _ in 0..8 {
                if slots[slot].1 == 0 || slots[slot].0 == mark {
                    break;
                }
                slot = (slot + 1) % (1 << bits);
            }
            if slots[slot].1 == 0 {
                used.push(slot);
            }
            slots[slot] = (mark, slots[slot].1 + 1);
        }
        let counts = used.iter().map(|&slot| u32::from(slots[slot].1));
        let seen = |times: u32| counts.clone().filter(|&count| count == times).count();
        // Chao's estimate of how many words the sample missed. Those seen once stand for them too.
        let (once, twice) = (seen(1), seen(2));
        let missed =
            (once * once.saturating_sub(1) / (2 * twice + 2)).min((all - count) * once / count);
        let log2 = |n: usize| times_log2(n as u32) / n.max(1) as u64;
        let entropy = (times_log2(count as u32) + once as u64 * (log2(once + missed) - log2(once)))
            .saturating_sub(counts.filter(|&count| count > 1).map(times_log2).sum());
        let distinct = used.len() + missed;
        let indices = ((entropy * PARTS) >> POINT) / (count * words.width) as u64;
        // Sorted, the palette's words differ in all but their highest bits.
        let word = (8 * words.width).saturating_sub(distinct.max(1).ilog2() as usize + 2) + 2;
        Self { distinct, cost: indices + (distinct * word) as u64 * PARTS / len as u64 }
    }
}
