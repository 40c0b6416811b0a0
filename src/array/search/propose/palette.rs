//! Proposes a palette, if scattered words repeat enough. Collecting one takes a pass over the whole
//! array, so that is done only where it promises much.

use super::{Evidence, Scored};
use crate::array::steps::palette::{LONGEST_PALETTE, Palette, hash};
use crate::array::{Recipe, Words};
use crate::cost::{BIT, Cost};
use crate::kernel::{POINT, times_log2};

/// Whole numbers mostly fill their range, and then differences save what a palette would. So their
/// indices must come under this percent of the best cost so far: for words under 4 bytes, and others.
const DENSE: [Cost; 2] = [87, 150];
/// Differences of the indices may save one part in so many for each byte of a word.
const DIFFERENCES_SAVE: u64 = 14;
/// But they save at most so many times the share that differences of the words themselves do.
const INDICES_SAVE: u64 = 4;
/// The usual sample misses rare words. To be trusted, it must suggest under one in so many of the words allowed.
const SURELY_FITS: usize = 8;
/// It must also suggest under one part in so many of the cost to beat.
const SURELY_WINS: Cost = 2;
/// Otherwise a sample of so many words decides.
const LARGE_SAMPLE: usize = 8192;

pub fn propose(evidence: &mut Evidence, best: &[Scored], palette: &mut Palette) -> Vec<Recipe> {
    let (len, best) = (evidence.bytes.len(), best.first().map(|it| it.recipe));
    let likely = [evidence.look.width(), evidence.period.len, best.map_or(0, |it| it.words.width)];
    // Plain planes show any words that are worth a palette, but for those of 3 bytes.
    let is_shown = |width: usize| evidence.look.width() > 1 || !width.is_power_of_two();
    let is_tried = |words: &Words| {
        words.width > 1
            && (evidence.breadth.palette_of_any_width
                || is_shown(words.width) && likely.contains(&words.width))
    };
    let are_whole = best.is_some_and(|recipe| recipe.has_exceptions() && !recipe.is_corrected());
    let promising = evidence.words().filter(is_tried).filter_map(|words| {
        let words = most_repeated(evidence, words);
        let most = LONGEST_PALETTE.min(words.count(len) / 2);
        promise(evidence, words, most, are_whole).map(|cost| (cost, words, most))
    });
    let Some((_, words, most)) = promising.min() else { return Vec::new() };
    let (whole, in_whole) =
        (evidence.array.whole, Recipe::of(words).before(evidence.array.start).words);
    let Some(distinct) = palette.collect(&whole[in_whole.body(whole.len())], in_whole, most) else {
        return Vec::new();
    };
    evidence.openings(Recipe { palette: Some(distinct), ..Recipe::of(words) }).into()
}

/// The cost with a palette of at most `most` words, if that is worth collecting one for.
fn promise(evidence: &Evidence, words: Words, most: usize, are_whole: bool) -> Option<Cost> {
    let Evidence { breadth, least, bound, .. } = *evidence;
    // Plain planes each pay for what one byte of a word says about another, and a palette does not.
    let plain = evidence.look.best.cost;
    let planes = plain * (100 + breadth.palette_hope) / 100;
    let dense = DENSE[usize::from(words.width >= 4)] + 4 * breadth.palette_hope;
    let percent_saved = (words.width as u64 * 100 / DIFFERENCES_SAVE)
        .min(INDICES_SAVE * (100 * planes.saturating_sub(least) / plain.max(1)));
    let promises = |seen: &Seen| {
        let gains = 100 * planes.saturating_sub(seen.cost) > breadth.least_palette_gain * least;
        let is_sparse = words.width >= 4 && !are_whole || 100 * seen.cost < dense * least;
        gains && is_sparse && seen.cost * (100 - percent_saved) / 100 < bound
    };
    let seen = Seen::in_sample(evidence, words, 8 * breadth.stretches);
    let is_sure = seen.distinct <= most / SURELY_FITS && seen.cost < bound / SURELY_WINS;
    let is_confirmed = || {
        let seen = Seen::in_sample(evidence, words, LARGE_SAMPLE);
        seen.distinct <= most + most / 4 && promises(&seen)
    };
    (promises(&seen) && seen.distinct <= most && (is_sure || is_confirmed())).then_some(seen.cost)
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
        let indices = ((entropy * BIT) >> POINT) / (count * words.width) as u64;
        // Sorted, the palette's words differ in all but their highest bits.
        let word = (8 * words.width).saturating_sub(distinct.max(1).ilog2() as usize + 2) + 2;
        Self { distinct, cost: indices + (distinct * word) as u64 * BIT / len as u64 }
    }
}
