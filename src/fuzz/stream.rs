//! What must hold for any file, and for any original.

use crate::kernel::Kernel;
use crate::payload::Preset;
use crate::stream::{self, Census, Compressor, Decompressor, Finding, Threads};

/// A file that decodes is listed with its true length.
pub fn decompress(data: &[u8]) {
    let (listed, mut bytes) = (stream::list(data, Some(&mut Census::default())), Vec::new());
    if crate::decompress(data, &mut bytes, &crate::Options::default().threads(1)).is_ok() {
        assert_eq!(listed.ok().map(|totals| totals.original), Some(bytes.len() as u64));
    }
}

/// Recovery ends, and finds nothing to tell in a file that decodes.
pub fn recover(data: &[u8]) {
    // Filling forged gaps is bounded but slow, so the output is cut off early.
    let (mut room, mut findings) = (vec![0; 4 << 20], Vec::<Finding>::new());
    let mut rest = &mut room[..];
    let recovered =
        stream::recover(Kernel::fastest(), Default::default(), data, &mut rest, &mut |f| {
            findings.push(f)
        });
    let unused = rest.len();
    if let Ok(expected) = crate::decompress_to_vec(data, room.len(), &crate::Options::default()) {
        assert!(recovered.is_ok() && findings.is_empty(), "{findings:?}");
        assert!(room[..room.len() - unused] == expected);
    }
}

/// Every kernel writes the same file, which gives the input back and has hardly grown.
/// The kernels also read what the oracle writes.
pub fn round_trip(data: &[u8]) {
    super::payload::read_the_oracle(data);
    // Repeats let a short input reach the code for long ones.
    let bytes = data.repeat(data.first().map_or(1, |&byte| 1 << (byte % 8).saturating_sub(2)));
    let mut limit = bytes.len() + 32 + bytes.len() / 10_000;
    let (mut packed, mut unpacked) = (Vec::new(), Vec::new());
    for level in [1, 3, 9] {
        let mut first = None;
        for kernel in Kernel::all() {
            let file = Compressor::new(kernel, Threads(1), Preset::of_level(level))
                .compress_slice(&bytes, &mut packed);
            let mut decompressor = Decompressor::new(kernel, Threads(1), Default::default());
            let back = decompressor.decompress_slice(file, &mut unpacked).expect("it is sound");
            assert!(back == bytes && file.len() <= limit);
            assert!(first.get_or_insert_with(|| file.to_vec()) == file);
            if level == 3 {
                limit = file.len();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzz::mutate;

    #[test]
    fn the_properties_hold_near_sound_inputs() {
        let (text, mut file) = (crate::samples::text(1, 300), Vec::new());
        crate::compress(&text[..], &mut file, &crate::Options::default()).unwrap();
        mutate(decompress, &file);
        mutate(recover, &file);
        mutate(round_trip, &text);
    }
}
