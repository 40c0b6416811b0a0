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

/// One sample of each kind, with its name.
pub fn every_kind(seed: u64, len: usize) -> [(&'static str, Vec<u8>); 8] {
    [
        ("text", text(seed, len)),
        ("changing", changing(seed, len)),
        ("sparse", sparse(seed, len)),
        ("numbers", numbers(seed, len, 8)),
        ("bfloat16", weights(seed, len, 2)),
        ("float32", weights(seed, len, 4)),
        ("noise", noise(seed, len)),
        ("run", vec![7; len]),
    ]
}
