//! Times the codecs on one file, taking turns so that all see the same machine.

use std::time::{Duration, Instant};

use crate::Sample;
use crate::codecs::{Codec, PADDING};
use crate::table::Row;

/// A turn repeats a small file until it has done this many bytes.
const TURN_BYTES: usize = 1 << 20;
/// A codec compresses a file again only while its turns have taken less than this.
const ENOUGH: Duration = Duration::from_secs(1);

/// One codec's turns so far.
struct Turns<'a> {
    codec: &'a mut Box<dyn Codec>,
    packed: Vec<u8>,
    size: usize,
    compress: Vec<Duration>,
    decompress: Vec<Duration>,
}

/// The median over the rounds, for each codec that takes this file. Every round trip is checked.
pub fn measure(codecs: &mut [Box<dyn Codec>], sample: &Sample, rounds: usize) -> Vec<Row> {
    let bytes = &sample.bytes[..];
    let repeats = TURN_BYTES.div_ceil(bytes.len()).min(2000);
    let time = |work: &mut dyn FnMut() -> usize| {
        let start = Instant::now();
        let len = (0..repeats).fold(0, |_, _| work());
        (len, start.elapsed())
    };
    let mut unpacked = Vec::new();
    let takers = codecs.iter_mut().filter_map(|codec| codec.prepare(sample).then_some(codec));
    let mut all: Vec<_> = takers
        .map(|codec| Turns {
            codec,
            packed: Vec::new(),
            size: 0,
            compress: Vec::new(),
            decompress: Vec::new(),
        })
        .collect();
    // The first round only warms the buffers, unless there is no other.
    for _ in 0..=rounds {
        for Turns { codec, packed, size, compress, decompress } in &mut all {
            if compress.iter().sum::<Duration>() < ENOUGH {
                let (written, took) = time(&mut || codec.compress(bytes, packed));
                *size = written;
                compress.push(took);
            }
            packed.resize(packed.len().max(*size + PADDING), 0);
            unpacked.fill(0xa5);
            let packed = &packed[..*size + PADDING];
            let (len, took) = time(&mut || codec.decompress(packed, bytes.len(), &mut unpacked));
            decompress.push(took);
            codec.complete(&mut unpacked);
            assert!(unpacked[..len] == *bytes, "{} gave other bytes back", codec.name());
        }
    }
    let speed = |times: &mut [Duration]| {
        let first = usize::from(times.len() > 1);
        times[first..].sort();
        (bytes.len() * repeats) as f64 / 1e6 / times[first.midpoint(times.len())].as_secs_f64()
    };
    let row = |mut turns: Turns| Row {
        codec: turns.codec.name(),
        size: Some(turns.size),
        percent: 100.0 * turns.size as f64 / bytes.len() as f64,
        compress: speed(&mut turns.compress),
        decompress: speed(&mut turns.decompress),
    };
    all.into_iter().map(row).collect()
}
