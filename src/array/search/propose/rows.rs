//! Finds the length of a row, at which numbers rise and fall together, and then that of a frame.
//!
//! For rows only the signs of the slopes are compared. That needs no sense of scale, and one vector
//! addition tries 64 lags on a place.

use super::Evidence;
use crate::array::Words;
use crate::array::planes::Planes;
use crate::block::sample::places;
use crate::buffer::Buffer;
use crate::kernel::{Kernel, LINE, with_width};

/// The numbers at the end of a window, which are compared with those before them.
const TAIL: usize = 2048;
/// How many of those try every lag. Only the lags that do best are tried on all of them.
const PLACES: usize = 48;
/// The kernel tries this many lags at a time.
const BATCH: usize = 4 * LINE;
/// So many peaks are compared in full, and two more for each row that is wanted.
const PEAKS: usize = 4;
/// A length that agrees within one part in so many does as well.
const AS_WELL: i64 = 16;
const SHORTEST_ROW: usize = 4;
const MOST_ROWS_IN_A_FRAME: usize = 1024;

#[derive(Clone, Default)]
pub struct Signs {
    window: Planes,
    /// Those of each window in turn.
    signs: Buffer,
    /// From the longest lag down to 1.
    scores: Vec<i16>,
}

/// The likeliest lengths in bytes. Slopes are taken over `lag` words.
pub fn find(evidence: &mut Evidence, words: Words, lag: usize) -> Vec<usize> {
    let mut rows = rows(evidence, words, lag);
    // The colours of a pixel rise together, so a row may seem to be a colour longer or shorter.
    let whole_pixels = rows.first().map(|row| (row + lag / 2) / lag * lag);
    rows.extend(whole_pixels.filter(|row| *row > 0 && !rows.contains(row)));
    rows.iter_mut().for_each(|row| *row *= words.width);
    rows.extend(rows.first().and_then(|&row| frame(evidence.kernel, evidence.bytes, row)));
    rows
}

/// A glance at one window. Where neighbours are unrelated, as in a table of many sensors, only this
/// shows that there is something to find.
pub fn stand_out(kernel: Kernel, bytes: &[u8], words: Words, memory: &mut Signs) -> bool {
    const GLANCE: usize = 64;
    let count = words.count(bytes.len());
    let reach = (2 * TAIL).min(count / 4) / BATCH * BATCH;
    if reach == 0 {
        return false;
    }
    let Signs { window, signs, scores } = memory;
    let signs = signs.get(reach + BATCH);
    let middle = &bytes[words.head + count / 2 * words.width..];
    words.split(kernel, &middle[..signs.len() * words.width], window);
    with_width!(words.width, W => kernel.slopes::<W>(window.view(), 1, signs));
    scores.clear();
    scores.resize(reach, 0);
    correlate(kernel, signs, GLANCE, scores);
    // Chance gives about the square root, and the best of so many lags four times that.
    let most = scores[..reach - SHORTEST_ROW].iter().copied().fold(0, i16::max);
    most as usize > 5 * GLANCE.isqrt()
}

/// Adds to the score of each lag, from `count` places that lie behind the longest.
fn correlate(kernel: Kernel, signs: &[u8], count: usize, scores: &mut [i16]) {
    let (mut rises, mut falls) = (Vec::with_capacity(count), Vec::with_capacity(count));
    let tail = &signs[scores.len()..];
    for (i, share) in tail.chunks(tail.len() / count).take(count).enumerate() {
        if let Some(at) = share.iter().position(|&sign| sign != 0) {
            let side = if share[at] == 1 { &mut rises } else { &mut falls };
            side.push(i * (tail.len() / count) + at);
        }
    }
    kernel.correlate(signs, &rises, &falls, scores);
}

fn rows(evidence: &mut Evidence, words: Words, lag: usize) -> Vec<usize> {
    let (kernel, breadth) = (evidence.kernel, evidence.breadth);
    let (body, count) = (&evidence.bytes[words.head..], words.count(evidence.bytes.len()));
    let reach = (breadth.longest_row / words.width.min(2)).min(count / 4) / BATCH * BATCH;
    if reach == 0 {
        return Vec::new();
    }
    let (tail, windows) = (TAIL.min(reach), breadth.row_windows);
    let Signs { window, signs, scores } = evidence.signs;
    scores.clear();
    scores.resize(reach, 0);
    let signs = signs.get(windows * (reach + tail));
    // A blank window says nothing, so each is the least blank of a few.
    let starts: Vec<_> =
        places(3 * windows, count - reach - tail).map(|start| start * words.width).collect();
    for (starts, signs) in starts.chunks(3).zip(signs.chunks_exact_mut(reach + tail)) {
        let changes = |start: &&usize| {
            let tail =
                body[*start + reach * words.width..][..tail * words.width].chunks_exact(LINE);
            tail.filter(|line| line[..8] != line[24..32]).count()
        };
        let start = starts.iter().max_by_key(changes).map_or(0, |&start| start);
        words.split(kernel, &body[start..][..signs.len() * words.width], window);
        with_width!(words.width, W => kernel.slopes::<W>(window.view(), lag, signs));
        correlate(kernel, signs, PLACES, scores);
    }

    // A record or two back is no row.
    let shortest = if lag > SHORTEST_ROW { 2 * lag + 1 } else { SHORTEST_ROW };
    let agreement = |lag: usize| -> i64 {
        let windows = signs.chunks_exact(reach + tail);
        let sum: i64 = windows
            .map(|signs| kernel.agreement(&signs[reach..], &signs[reach - lag..][..tail]))
            .sum();
        // The first row has none before it.
        sum * (count - lag) as i64
    };
    let near = |lag: usize| {
        (lag.saturating_sub(2).max(shortest)..=reach.min(lag + 2))
            .map(|lag| (-agreement(lag), lag))
            .min()
    };
    scores[(reach + 1).saturating_sub(shortest)..].fill(0);
    let mut ranked: Vec<_> = peaks(scores, PEAKS + 2 * breadth.rows).filter_map(near).collect();
    // Chance alone gives about the square root of the pairs that are compared.
    ranked.retain(|&(score, _)| -score > (3 * (windows * tail).isqrt() * count) as i64);
    // Several rows back may have won by chance, so a shorter row need only do nearly as well.
    let (least, best) = ranked.iter().copied().min().unwrap_or_default();
    let shorter = (2..=256).rev().filter(|&rows| best.is_multiple_of(rows)).map(|rows| best / rows);
    if let Some(row) = shorter
        .filter(|&row| row >= shortest)
        .find(|&row| -agreement(row) <= least - least / AS_WELL)
    {
        ranked.retain(|&(_, lag)| !lag.is_multiple_of(row));
        ranked.push((least, row));
    }
    ranked.sort_unstable();
    ranked.dedup();
    ranked.into_iter().take(breadth.rows).map(|(_, lag)| lag).collect()
}

/// The lags with the highest scores, no two of them from the same 32.
fn peaks(scores: &[i16], most: usize) -> impl Iterator<Item = usize> {
    let highest = |scores: &[i16]| scores.iter().copied().fold(0, i16::max);
    let reach = scores.len();
    let floor = (highest(scores) * 2 / 3).max(1);
    let mut peaks = Vec::new();
    for (i, batch) in scores.chunks(32).enumerate().filter(|(_, it)| highest(it) >= floor) {
        let best = highest(batch);
        let at = batch.iter().rposition(|&score| score == best).unwrap_or(0);
        peaks.push((-best, reach - 32 * i - at));
    }
    peaks.sort_unstable();
    peaks.into_iter().take(most).map(|(_, lag)| lag)
}

/// Rows grow less alike with their distance, until the same row of the frame before.
fn frame(kernel: Kernel, bytes: &[u8], row: usize) -> Option<usize> {
    let half = bytes.len() / 2;
    let likeness = |count: usize, lags: &[usize]| {
        let places: Vec<_> = places(count, half - LINE).map(|at| half + at).collect();
        kernel.likeness(bytes, &places, lags)
    };
    let lags: Vec<_> = (row..=half).step_by(row).take(MOST_ROWS_IN_A_FRAME).collect();
    let mut valley = (u64::MAX, row);
    let mut rises: Vec<_> = likeness(8, &lags)
        .into_iter()
        .zip(lags)
        .map(|(saved, lag)| {
            valley = valley.min((saved, lag));
            (std::cmp::Reverse(saved - valley.0), lag, valley.1)
        })
        .collect();
    let few = rises.len().min(6);
    rises.select_nth_unstable(few.checked_sub(1)?);
    rises[..few].sort_unstable();
    let (_, best, valley) = *rises.first()?;
    // A few places tell a frame only roughly from the rows around it, or from several frames.
    let frames =
        (2..=8).filter(|frames| (best / row).is_multiple_of(*frames)).map(|frames| best / frames);
    let near = rises.iter().take(6).map(|it| it.1).chain([best - row, best + row]);
    let lags: Vec<_> = [valley]
        .into_iter()
        .chain(frames.chain(near).filter(|&lag| lag > row && lag <= half))
        .collect();
    let saved = likeness(128, &lags);
    // Each frame back is one more that has no frame before it.
    let gain = |i: usize| saved[i].saturating_sub(saved[0]) * (bytes.len() - lags[i]) as u64;
    (1..lags.len())
        .max_by_key(|&i| gain(i))
        .filter(|&i| saved[i] > saved[0] + saved[0] / AS_WELL as u64)
        .map(|i| lags[i])
}
