//! Times the codecs on one file, taking turns so that all see the same machine.

use std::time::{Duration, Instant};

use crate::codecs::{Codec, PADDING};

const ROUNDS: usize = 11;
/// A turn repeats a small file until it has done this many bytes.
const TURN_BYTES: usize = 8 << 20;

/// One codec on one file. Speeds are in MB of the original a second.
#[derive(Clone, Copy)]
pub struct Score {
    pub size: usize,
    pub compress: f64,
    pub decompress: f64,
}

/// Each codec's median over the rounds. Every round trip is checked.
pub fn measure(codecs: &mut [Box<dyn Codec>], bytes: &[u8]) -> Vec<Score> {
    let repeats = TURN_BYTES.div_ceil(bytes.len()).min(2000);
    let time = |work: &mut dyn FnMut() -> usize| {
        let start = Instant::now();
        let len = (0..repeats).fold(0, |_, _| work());
        (len, start.elapsed())
    };
    let (mut packed, mut unpacked) = (Vec::new(), Vec::new());
    let mut turns = vec![(0, Vec::new(), Vec::new()); codecs.len()];
    // The first round only warms the buffers.
    for _ in 0..=ROUNDS {
        for (codec, (size, compress, decompress)) in codecs.iter_mut().zip(&mut turns) {
            let (written, took) = time(&mut || codec.compress(bytes, &mut packed));
            *size = written;
            compress.push(took);
            packed.resize(packed.len().max(written + PADDING), 0);
            unpacked.fill(0xa5);
            let packed = &packed[..written + PADDING];
            let (len, took) = time(&mut || codec.decompress(packed, bytes.len(), &mut unpacked));
            decompress.push(took);
            assert!(unpacked[..len] == *bytes, "{} gave other bytes back", codec.name());
        }
    }
    let speed = |times: &mut [Duration]| {
        times[1..].sort();
        (bytes.len() * repeats) as f64 / 1e6 / times[1 + ROUNDS / 2].as_secs_f64()
    };
    let score = |(size, mut compress, mut decompress): (usize, Vec<_>, Vec<_>)| Score {
        size,
        compress: speed(&mut compress),
        decompress: speed(&mut decompress),
    };
    turns.into_iter().map(score).collect()
}

pub fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}
