//! Seeded data of each kind that huff has a step for. The unit tests, the command's tests and the
//! benchmark all take theirs from here.

// Each of them uses only some.
#![allow(dead_code)]

use fastrand::Rng;

pub fn noise(seed: u64, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// Letters about as uneven as those of English, at some 4.2 bits each.
pub fn text(seed: u64, len: usize) -> Vec<u8> {
    let letters = b"                  eeeeeeeeeetttttttaaaaaaoooooiiiiinnnnnssssshhhhhrrrrdddlllccuummwwffgypbvk,.\n";
    let mut rng = Rng::with_seed(seed);
    (0..len).map(|_| letters[rng.usize(..letters.len())]).collect()
}

/// Lines of a server's log, each with a time, one of a few messages and a number.
pub fn log(seed: u64, len: usize) -> Vec<u8> {
    const MESSAGES: [&str; 4] = [
        "INFO [Controller id=0] Processing automatic preferred replica leader election for partition",
        "WARN [Producer clientId=uploader] Connection to the node could not be established, attempt",
        "INFO [GroupMetadataManager brokerId=0] Removed all expired offsets, in milliseconds:",
        "DEBUG Sending a request for metadata to the least loaded node, with correlation id",
    ];
    let (mut rng, mut time) = (Rng::with_seed(seed), 0);
    let line = || {
        time += rng.u32(..3);
        let (message, number) = (MESSAGES[rng.usize(..4)], rng.u8(..20));
        format!("[2026-01-05 10:{:02}:{:02}] {message} {number}\n", time / 60 % 60, time % 60)
    };
    std::iter::repeat_with(line).flat_map(String::into_bytes).take(len).collect()
}

/// Up to `distinct` byte values, from evenly spread to very lopsided as the seed decides.
pub fn skewed(seed: u64, len: usize, distinct: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let mut values: Vec<u8> = (0..=u8::MAX).collect();
    rng.shuffle(&mut values);
    let skew = rng.usize(..5);
    let mut index = || (0..=skew).fold(distinct, |end, _| rng.usize(1..=end)) - 1;
    (0..len).map(|_| values[index()]).collect()
}

/// Every 64 KiB has 16 byte values of its own, which are equally likely.
pub fn changing(seed: u64, len: usize) -> Vec<u8> {
    let nibbles = noise(seed, len).into_iter().enumerate();
    nibbles.map(|(i, byte)| ((i >> 16) as u8) << 4 | byte >> 4).collect()
}

/// Like a scanned page: zeros, but for one byte in 32.
pub fn sparse(seed: u64, len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    (0..len).map(|_| if rng.u8(..32) == 0 { rng.u8(1..=4) } else { 0 }).collect()
}

/// Numbers of `width` bytes. Each byte position has four values of its own, equally likely.
pub fn numbers(seed: u64, len: usize, width: usize) -> Vec<u8> {
    let bytes = noise(seed, len).into_iter().enumerate();
    bytes.map(|(i, byte)| (i % width * 4) as u8 + byte % 4).collect()
}

/// The top `width` bytes, 2 or 4, of floats in a bell curve around 0: bfloat16 or float32 weights.
pub fn weights(seed: u64, len: usize, width: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let mut float = move || (rng.f32() + rng.f32() + rng.f32() - 1.5) * 0.1;
    let numbers = std::iter::repeat_with(|| float().to_le_bytes().into_iter().skip(4 - width));
    numbers.flatten().take(len).collect()
}

/// Byte `i` occurs as often as the `i`th Fibonacci number, which gives the deepest tree.
pub fn fibonacci(distinct: u8) -> Vec<u8> {
    let (mut bytes, mut counts) = (Vec::new(), (1, 1));
    for byte in 0..distinct {
        bytes.extend(std::iter::repeat_n(byte, counts.0));
        counts = (counts.1, counts.0 + counts.1);
    }
    Rng::with_seed(0).shuffle(&mut bytes);
    bytes
}

/// A number from a bell curve around 0, with a deviation of 1.
pub fn gaussian(rng: &mut Rng) -> f64 {
    (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0
}

fn bytes_of<const N: usize>(len: usize, record: impl FnMut(usize) -> [u8; N]) -> Vec<u8> {
    (0..).flat_map(record).take(len).collect()
}

/// Bytes that wander by at most 1 a step.
pub fn wave(seed: u64, len: usize) -> Vec<u8> {
    let (mut rng, mut level) = (Rng::with_seed(seed), 128u8);
    bytes_of(len, |_| {
        level = level.saturating_add_signed(rng.i8(-1..=1));
        [level]
    })
}

/// Consecutive int32.
pub fn counter(first: u32, len: usize) -> Vec<u8> {
    bytes_of(len, |i| first.wrapping_add(i as u32).to_le_bytes())
}

/// Records of an int32 under 1,000, a Gaussian float32 and an int32 under 4.
pub fn records(seed: u64, len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let mut record = || [rng.u32(..1000), (gaussian(&mut rng) as f32).to_bits(), rng.u32(..4)];
    std::iter::repeat_with(&mut record).flatten().flat_map(u32::to_le_bytes).take(len).collect()
}

/// 24-bit Gaussian samples with a deviation of 3,000.
pub fn hiss(seed: u64, len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    bytes_of(len, |_| {
        let [low, middle, high, _] = ((gaussian(&mut rng) * 3000.0) as i32).to_le_bytes();
        [low, middle, high]
    })
}

/// Two channels of 16-bit sound: a loud tone in each, and two bits of noise.
pub fn tones(seed: u64, len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    bytes_of(len, |i| {
        let phase = (i / 2) as f64 / [150.0, 230.0][i % 2];
        ((phase.sin() * 20_000.0) as i16 + rng.i16(0..4)).to_le_bytes()
    })
}

/// Big-endian int16 in rows of `row`. Each is the one above it, plus a number for the whole row,
/// and two bits of noise.
pub fn grid(seed: u64, len: usize, row: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let (first, mut rise): (Vec<i16>, _) = ((0..row).map(|_| rng.i16(0..400)).collect(), 0i16);
    bytes_of(len, |i| {
        rise = rise.wrapping_add(if i % row == 0 { rng.i16(-200..200) } else { 0 });
        rise.wrapping_add(first[i % row] + rng.i16(0..4)).to_be_bytes()
    })
}

/// Float64 readings that wander, by two bits a step, over 1,000 values.
pub fn readings(seed: u64, len: usize) -> Vec<u8> {
    let (mut rng, mut level) = (Rng::with_seed(seed), 0);
    bytes_of(len, |_| {
        level = (level + [-2, -1, 1, 2][rng.usize(..4)]).clamp(-500, 499);
        (f64::from(level) * 0.0137).to_le_bytes()
    })
}

/// `bytes` with each number of `width` bytes moved by two bits' worth.
pub fn nudged(seed: u64, bytes: &[u8], width: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(seed), bytes.to_vec());
    for word in bytes.chunks_exact_mut(width) {
        let number = word.iter().rev().fold(0, |high, &byte| high << 8 | u64::from(byte));
        word.copy_from_slice(&number.wrapping_add_signed(rng.i64(-2..2)).to_le_bytes()[..width]);
    }
    bytes
}

/// Floats of `width` bytes, 2 or 4, after fine-tuning: each has moved by about a twentieth of their
/// spread, which changes all low bits and one sign in 60.
pub fn tuned(seed: u64, weights: &[u8], width: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let tune = |word: &[u8]| {
        let mut bytes = [0; 4];
        bytes[4 - width..].copy_from_slice(word);
        let moved = f32::from_le_bytes(bytes) + gaussian(&mut rng) as f32 * 0.0025;
        moved.to_le_bytes().into_iter().skip(4 - width)
    };
    weights.chunks_exact(width).flat_map(tune).collect()
}

/// Stretches of noise, of which all but the first few are copies from up to `reach` bytes back.
pub fn copies(seed: u64, len: usize, reach: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(seed), noise(seed, 200_000));
    while bytes.len() < len {
        let from = bytes.len() - rng.usize(50_000..reach.min(bytes.len()));
        bytes.extend_from_within(from..from + rng.usize(5000..50_000));
        bytes.extend(noise(rng.u64(..), 500));
    }
    bytes.truncate(len);
    bytes
}

/// One sample for each step of the array layer, with its name.
pub fn every_array(seed: u64, len: usize) -> [(&'static str, Vec<u8>); 7] {
    [
        ("counter", counter(seed as u32, len)),
        ("records", records(seed, len)),
        ("hiss", hiss(seed, len)),
        ("tones", tones(seed, len)),
        ("grid", grid(seed, len, 301)),
        ("readings", readings(seed, len)),
        ("weights", weights(seed, len, 4)),
    ]
}

/// One sample of each kind, with its name.
pub fn every_kind(seed: u64, len: usize) -> [(&'static str, Vec<u8>); 9] {
    [
        ("text", text(seed, len)),
        ("log", log(seed, len)),
        ("changing", changing(seed, len)),
        ("sparse", sparse(seed, len)),
        ("numbers", numbers(seed, len, 8)),
        ("bfloat16", weights(seed, len, 2)),
        ("float32", weights(seed, len, 4)),
        ("noise", noise(seed, len)),
        ("run", vec![7; len]),
    ]
}
