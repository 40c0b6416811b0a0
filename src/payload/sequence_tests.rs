//! The choice for a chunk that follows another in its window.

use fastrand::Rng;

use super::*;
use crate::base::Matches;
use crate::kernel::Kernel;
use crate::samples;

const LEN: usize = 192 << 10;

/// That of the last of a window's chunks.
fn last(chunks: &[&[u8]]) -> Written {
    let mut encoder = PayloadEncoder::new(Kernel::fastest(), Preset::DEFAULT);
    let (mut window, mut room) = (Vec::new(), vec![0; payload_room(LEN, &Matches::NONE)]);
    let encode = |chunk: &&[u8]| {
        window.extend(*chunk);
        encoder.encode(&window, window.len() - chunk.len(), &Matches::NONE, &mut room)
    };
    chunks.iter().map(encode).collect::<Vec<_>>()[chunks.len() - 1]
}

/// Int32 that wander by up to `step` times `factor`.
fn walk(seed: u64, step: i32, factor: i32) -> Vec<u8> {
    let (mut rng, mut number) = (Rng::with_seed(seed), 0i32);
    let next = |_| {
        number = number.wrapping_add(rng.i32(..) % step * factor);
        number.to_le_bytes()
    };
    (0..LEN / 4).flat_map(next).collect()
}

fn few_records(seed: u64) -> Vec<u8> {
    let (records, mut rng) = (samples::noise(seed, 24 * 200), Rng::with_seed(seed));
    let record = |_| &records[24 * rng.u32(..200) as usize..][..24];
    (0..LEN / 24).flat_map(record).copied().collect()
}

#[test]
fn a_chunk_after_one_of_another_kind_is_as_small_as_alone() {
    let kinds = |seed: u64| {
        let others = [
            ("rows of another length", samples::grid(seed, LEN, 457)),
            ("a slow walk", walk(seed, 1 << 4, 1)),
            ("a quick walk with a factor", walk(seed, 1 << 4, 1000)),
            ("a few records", few_records(seed)),
            ("noise", samples::noise(seed, LEN)),
            ("a log", samples::log(seed, LEN)),
        ];
        samples::every_array(seed, LEN).into_iter().chain(others).collect::<Vec<_>>()
    };
    let (firsts, mut faults) = (kinds(1), Vec::new());
    for (name, second) in kinds(1 << 20) {
        let alone = last(&[&second]).size;
        for (before, first) in firsts.iter().filter(|it| it.0 != name) {
            let after = last(&[first, &second]).size;
            faults.extend((after > alone + alone / 50).then_some((name, before, alone, after)));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn after_a_chunk_of_repeats_no_sample_is_asked_about_the_next() {
    // Its one copy lies between the stretches of the probe, and is too short to be a far one.
    let mut noise = samples::noise(2, LEN);
    (20_000..22_000).for_each(|at| noise[at] = noise[at - 32]);
    let after = |first: &[u8]| last(&[first, &noise]).form;
    assert_eq!(after(&few_records(1)), Form::Repeats);
    assert_eq!(after(&samples::noise(1, LEN)), Form::Stored);
}
