use std::ops::Range;

use fastrand::Rng;

use super::oracle::{self, Command, Layout};
use super::*;
use crate::block::Unread;
use crate::cost::BIT;
use crate::fuzz::contents;
use crate::kernel::{Kernel, SLACK};
use crate::payload::Preset;
use crate::payload::oracle::repeats_payload;
use crate::samples;

use crate::window::{CHUNK_LEN, Window};

const LAYOUTS: [Layout; 3] = [Layout::Plain, Layout::Differenced, Layout::Short];

/// Decodes with rubbish in all slack, which must make no difference.
fn decoded(
    kernel: Kernel,
    layout: Layout,
    given: &oracle::Planes,
    before: &[u8],
    len: usize,
) -> Result<Vec<u8>, Lz77Error> {
    let payload = repeats_payload(layout, given.clone());
    let mut planes = CommandPlanes::default();
    planes.reset(PlaneLens::read(
        &mut Unread::new(&payload, payload.len()),
        len,
        layout == Layout::Short,
    )?);
    for ((room, len), plane) in planes.each().zip(given) {
        room.fill(0xff);
        room[..len].copy_from_slice(plane);
    }
    let (mut chunk, range) = (before.to_vec(), before.len()..before.len() + len);
    chunk.resize(range.end + SLACK, 0x5a);
    decode(kernel, &mut planes, &mut chunk, range.clone())?;
    assert!(chunk.starts_with(before));
    Ok(chunk[range].to_vec())
}

/// The bytes of these commands, with noise for their literals and `tail` more.
fn carried_out(commands: &[Command], tail: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    for command in commands {
        bytes.extend(samples::noise(bytes.len() as u64, command.literals));
        (0..command.len).for_each(|_| bytes.push(bytes[bytes.len() - command.distance]));
    }
    [bytes, samples::noise(0, tail)].concat()
}

/// Lengths and distances gather around the limits of their fields and of the decoder's moves.
fn any_commands(rng: &mut Rng, count: usize) -> Vec<Command> {
    let (mut commands, mut at) = (Vec::new(), 0);
    for _ in 0..count {
        let mut near = |limits: &[usize]| limits[rng.usize(..limits.len())] + rng.usize(..4);
        let literals = near(&[0, 0, 0, 5, 30, 253, 400]).max(usize::from(at == 0));
        let len = near(&[3, 3, 14, 31, 62, 253, 700]);
        let other = near(&[1, 5, 14, 30, 62, 254, 40_958, 57_342, 65_534, 106_494, 131_070]);
        at += literals;
        let earlier = commands.iter().rev().nth(rng.usize(..12));
        let distance =
            earlier.filter(|_| rng.bool()).map_or(other.min(at), |it: &Command| it.distance);
        commands.push(Command { literals, len, distance });
        at += len;
    }
    commands
}

fn written(kernel: Kernel, bytes: &[u8], commands: &[Command]) -> CommandPlanes {
    let (mut planes, mut batches) = (CommandPlanes::default(), commands.chunks(command::BATCH));
    planes.start(bytes.len());
    let rest = planes.add(kernel, bytes, |batch| {
        let next = batches.next().unwrap_or_default();
        next.iter().enumerate().for_each(|(i, &command)| batch.set(i, command));
        next.len()
    });
    planes.add_literals(rest);
    planes
}

/// The planes are the oracle's, and both decoders give the bytes back.
fn check_commands(commands: &[Command], tail: usize) {
    let bytes = carried_out(commands, tail);
    for layout in LAYOUTS {
        let planes = oracle::planes(layout, &bytes, bytes.len(), commands);
        for kernel in Kernel::all() {
            assert!(decoded(kernel, layout, &planes, &[], bytes.len()).as_ref() == Ok(&bytes));
        }
        assert!(oracle::decode(layout, planes, &[], bytes.len()).as_ref() == Some(&bytes));
    }
    let expected = oracle::planes(Layout::Plain, &bytes, bytes.len(), commands);
    for kernel in Kernel::all() {
        let mut planes = written(kernel, &bytes, commands);
        assert!(contents(&mut planes) == expected, "{}", kernel.name());
    }
}

#[test]
fn any_commands_make_the_oracles_planes_and_come_back() {
    let mut rng = Rng::with_seed(1);
    for count in (0..70).chain([511, 512, 513, 1024, 2500]) {
        let tail = rng.usize(..2) * rng.usize(..70) + usize::from(count == 0);
        check_commands(&any_commands(&mut rng, count), tail);
    }
}

#[test]
fn copies_overlap_at_every_short_distance() {
    for distance in 1..=70 {
        let lens = [3, distance.max(3), distance + 3, 64, 65, 300];
        check_commands(&lens.map(|len| Command { literals: distance, len, distance }), 0);
    }
}

#[test]
fn the_longest_lengths_and_distances_span_a_chunk() {
    check_commands(&[Command { literals: 1, len: CHUNK_LEN - 1, distance: 1 }], 0);
    check_commands(&[Command { literals: CHUNK_LEN - 3, len: 3, distance: CHUNK_LEN - 3 }], 0);
}

#[test]
fn every_class_of_distance_is_written_and_read_up_to_the_largest_window() {
    let edges = [255, 40_959, 106_495, 1_941_503, 2_007_039, 18_718_719, Window::LARGEST.len() - 4];
    let distances = edges.into_iter().flat_map(|edge| [edge, edge + 1]);
    let commands: Vec<_> =
        distances.map(|distance| Command { literals: 0, len: 3, distance }).collect();
    let (bytes, mut batch) = (vec![0; 3 * commands.len()], reader::ShortBatch::new());
    for kernel in Kernel::all() {
        let mut planes = written(kernel, &bytes, &commands);
        assert_eq!(
            contents(&mut planes),
            oracle::planes(Layout::Plain, &bytes, bytes.len(), &commands)
        );
        let count = fearless_simd::dispatch!(kernel.level(), simd => planes.reader().1.next(simd, kernel, &mut batch));
        assert_eq!(count, Ok(commands.len()));
        assert!(
            commands.iter().zip(batch.distances).all(|(it, read)| it.distance == read as usize)
        );
    }
}

#[test]
fn literals_become_differences_only_where_those_are_cheaper() {
    // Rows of a fixed part, and of two bytes that count on or are new.
    for (counts, layout) in [(true, Layout::Differenced), (false, Layout::Plain)] {
        let letters = samples::text(1, 4000);
        let row = |i: usize| {
            let own = if counts {
                [i as u8, (3 * i) as u8]
            } else {
                [letters[2 * i], letters[2 * i + 1]]
            };
            [&b"fixed"[..], &own].concat()
        };
        let window: Vec<u8> = (0..2000).flat_map(row).collect();
        let commands = [Command { literals: 2, len: 5, distance: 7 }; 1998];
        let (kernel, bytes) = (Kernel::fastest(), &window[12..]);
        let mut planes = written(kernel, bytes, &commands);
        let text = Text { window: &window, start: 12, literal: 8 * BIT, width: 1 };
        differences::try_on(kernel, text, &mut planes, &mut Default::default());
        assert_eq!(planes.lens().layout, layout);
        assert!(contents(&mut planes) == oracle::planes(layout, &window, bytes.len(), &commands));
    }
}

#[test]
fn damaged_planes_are_refused_just_where_the_oracle_refuses_them() {
    let (mut rng, mut refused) = (Rng::with_seed(2), 0);
    for round in 0..3000 {
        let commands = any_commands(&mut rng, 1 + round % 9);
        let bytes = carried_out(&commands, round % 3);
        let layout = LAYOUTS[rng.usize(..3)];
        let mut planes = oracle::planes(layout, &bytes, bytes.len(), &commands);
        match (rng.usize(..if layout == Layout::Short { 8 } else { 9 }), rng.u8(..3)) {
            (plane, 0) if !planes[plane].is_empty() => {
                let at = rng.usize(..planes[plane].len());
                planes[plane][at] = [0, 255, rng.u8(..)][rng.usize(..3)];
            }
            (1 | 2, _) => (planes[1].pop(), planes[2].pop()).0.map_or((), drop),
            (plane, 1) => planes[plane].push(0),
            (plane, _) => drop(planes[plane].pop()),
        }
        let before = samples::noise(1, round % 2 * 300);
        let expected = oracle::decode(layout, planes.clone(), &before, bytes.len());
        refused += usize::from(expected.is_none());
        for kernel in Kernel::all() {
            assert!(
                decoded(kernel, layout, &planes, &before, bytes.len()).ok() == expected,
                "{round}"
            );
        }
    }
    assert!((1500..2900).contains(&refused), "{refused}");
}

/// The planes that each parser makes of `range`, after it has searched all before that.
fn found(kernel: Kernel, chunk: &[u8], range: Range<usize>) -> [oracle::Planes; 6] {
    [-1, 1, 3, 9, 13, 19].map(|level| {
        let settings = Lz77Settings {
            anchor_strides: [1, 1],
            differences: false,
            ..Preset::of_level(level).lz77
        };
        let mut encoder = Lz77Encoder::new(settings);
        encoder.start_window(chunk.len());
        encoder.start_chunk(kernel, chunk, 0, false);
        let mut planes = CommandPlanes::default();
        for Range { start, end } in [0..range.start, range.clone()] {
            encoder.parse(
                kernel,
                Text { window: &chunk[..end], start, literal: 8 * BIT, width: 1 },
                &mut planes,
            );
        }
        contents(&mut planes)
    })
}

#[test]
fn the_oracle_reads_what_the_parsers_find_and_every_kernel_finds_the_same() {
    let mut rng = Rng::with_seed(3);
    for round in 0..400 {
        let bytes = match round % 4 {
            0 => samples::skewed(round as u64, round * 9 + 1, 2),
            1 => samples::noise(round as u64, round),
            2 => samples::log(round as u64, round * 40),
            _ => carried_out(&any_commands(&mut rng, round), round % 3),
        };
        let start = rng.usize(..2) * rng.usize(..bytes.len());
        let planes = found(Kernel::fastest(), &bytes, start..bytes.len());
        assert!(
            Kernel::all().into_iter().all(|it| found(it, &bytes, start..bytes.len()) == planes)
        );
        for planes in planes {
            let back = oracle::decode(Layout::Plain, planes, &bytes[..start], bytes.len() - start);
            assert!(back.as_deref() == Some(&bytes[start..]), "{round}");
        }
    }
}

/// The planes of `bytes` after enough zeros for seeds to be used, and the window. They are a part of a
/// chunk that goes on with all but their first 3,000, so a far copy may reach past their end.
fn seeded(kernel: Kernel, bytes: &[u8], level: i32, width: usize) -> (oracle::Planes, Vec<u8>) {
    let mut window = [&vec![0; SEEDED_WINDOW][..], bytes, &bytes[bytes.len().min(3000)..]].concat();
    let mut encoder = Lz77Encoder::new(Preset::of_level(level).lz77);
    encoder.start_window(window.len());
    encoder.start_chunk(kernel, &window, SEEDED_WINDOW, false);
    window.truncate(SEEDED_WINDOW + bytes.len());
    let text = Text { window: &window, start: SEEDED_WINDOW, literal: 8 * BIT, width };
    let mut planes = CommandPlanes::default();
    encoder.parse(kernel, text, &mut planes);
    (contents(&mut planes), window)
}

#[test]
fn the_oracle_reads_what_seeds_find_among_runs_noise_and_far_copies_on_every_kernel() {
    let (mut rng, mut differing) = (Rng::with_seed(4), 0);
    for round in 0..60 {
        let mut bytes = samples::skewed(round, 12_000, 3);
        for _ in 0..rng.usize(..40) {
            let (seed, bits) = (rng.u64(..), rng.u32(1..14));
            let len = rng.usize(1..1 << bits);
            match rng.u8(..6) {
                0 => bytes.extend(samples::noise(seed, len)),
                1 => bytes.extend(vec![rng.u8(..); len]),
                2 => bytes.extend(samples::log(seed, len)),
                3 => bytes
                    .extend(carried_out(&any_commands(&mut Rng::with_seed(seed), len / 300), 1)),
                4 => bytes.extend(samples::skewed(seed, len, 3)),
                _ => bytes.extend_from_within(..len.min(bytes.len())),
            }
        }
        if round % 2 == 0 {
            bytes.extend(samples::skewed(!round, 20_000, 3));
            bytes.extend_from_within(..3000);
        }
        let level = 1 + round as i32 % 3;
        let (planes, window) = seeded(Kernel::fastest(), &bytes, level, 1);
        assert!(Kernel::all().into_iter().all(|it| seeded(it, &bytes, level, 1).0 == planes));
        // Wide numbers are parsed place by place.
        differing += usize::from(seeded(Kernel::fastest(), &bytes, level, 4).0 != planes);
        let back = oracle::decode(Layout::Plain, planes, &window[..SEEDED_WINDOW], bytes.len());
        assert!(back == Some(bytes), "{round}");
    }
    assert!(differing > 40, "{differing}");
}

#[test]
fn among_seeds_a_far_copy_and_a_run_each_take_one_command_and_a_repeat_distance_is_found() {
    // Unlike `skewed`, noise is the same on 32-bit CPUs.
    let short =
        |seed: u64| Vec::from_iter(samples::noise(seed + 1, 20_000).iter().map(|it| it % 3));
    let commands = |middle: &[u8]| {
        let bytes = [&samples::noise(1, 50_000), &short(1)[..], middle, &short(2)].concat();
        let planes = seeded(Kernel::fastest(), &bytes, 3, 1).0;
        (planes[0].len(), planes[1].len())
    };
    let (literals, plain) = commands(&[]);
    for middle in [samples::noise(1, 50_000), vec![200; 3000]] {
        let (more_literals, more) = commands(&middle);
        assert!(more < plain + 30, "{more} {plain}");
        assert!(more_literals < literals + 100, "{more_literals} {literals}");
    }
    // After the first twelve bytes of each row, the like stretches are too short for a string.
    let mut rng = Rng::with_seed(1);
    let mut row = || {
        [&b"a row starts"[..], &[rng.u8(..)], b"then", &[rng.u8(..)], b"more", &[rng.u8(..)]]
            .concat()
    };
    let rows: Vec<u8> = (0..2000).flat_map(|_| row()).collect();
    assert!(commands(&rows).0 < literals + 2000 * 4);
}

#[test]
fn among_seeds_a_copy_is_followed_through_frequent_edits() {
    let mut rng = Rng::with_seed(1);
    let word = |i: u64| samples::skewed(i, 3 + i as usize % 5, 20);
    let text: Vec<u8> = (0..20_000).flat_map(|_| word(rng.u64(..2000))).collect();
    let edit = |(i, &byte): (usize, &u8)| if i % 9 == 0 { byte ^ 32 } else { byte };
    let edited: Vec<u8> = text.iter().enumerate().map(edit).collect();
    let new_distances = |bytes: &[u8]| seeded(Kernel::fastest(), bytes, 3, 1).0[6].len();
    let (alone, both) = (new_distances(&text), new_distances(&[text, edited].concat()));
    assert!(both < alone + alone / 5, "{alone} {both}");
}

#[test]
fn the_parsers_cover_nearly_all_that_a_search_of_every_distance_does() {
    let bytes = samples::log(1, 6000);
    let most = bytes.len()
        - oracle::planes(Layout::Plain, &bytes, bytes.len(), &oracle::find(&bytes))[0].len();
    for planes in &found(Kernel::fastest(), &bytes, 0..bytes.len())[1..] {
        assert!(bytes.len() - planes[0].len() > most * 9 / 10);
    }
}

#[test]
fn a_copy_reaches_from_a_chunks_last_byte_to_its_first_and_noise_has_none() {
    let mut bytes = samples::noise(1, 40_000);
    for planes in found(Kernel::fastest(), &bytes, 0..bytes.len()) {
        assert!(planes[0].len() > 39_000);
    }
    bytes.extend_from_within(..);
    for planes in found(Kernel::fastest(), &bytes, 0..bytes.len()) {
        assert!(planes[0].len() <= 40_000 && planes[1].len() < 300);
    }
}
