//! What must hold for any file, and for any original.

use crate::block::{Kind, oracle::with_header};
use crate::kernel::Kernel;
use crate::payload::{Form, Preset, oracle};
use crate::stream::{
    self, Census, Compressor, Decompressor, Finding, Halt, Threads, Unpacker, forge,
};
use crate::window::{CHUNK_LEN, Window};

fn unpacker(kernel: Kernel) -> Unpacker {
    Unpacker::new(kernel, Default::default(), None)
}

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
        stream::recover(unpacker(Kernel::fastest()), data, &mut rest, &mut |f| findings.push(f));
    let unused = rest.len();
    if let Ok(expected) = crate::decompress_to_vec(data, room.len(), &crate::Options::default()) {
        assert!(recovered.is_ok() && findings.is_empty(), "{findings:?}");
        assert!(room[..room.len() - unused] == expected);
    }
}

/// With any window, a chunk after some full ones copies from just those that the oracle is given.
pub fn window(data: &[u8]) {
    let [log, full, len, payload @ ..] = data else { return };
    let payload = &payload[..payload.len().min(255)];
    let (window, is_dependent) = (Window::nearest(20 + u32::from(log % 8)), log % 16 < 12);
    let (full, len) = (usize::from(full % 4), usize::from(*len) + 1);
    let before: Vec<u8> = (0..full as u8).flat_map(|byte| vec![byte; CHUNK_LEN]).collect();
    let reached = if is_dependent { window.slot(full as u64) * CHUNK_LEN } else { 0 };
    let decode = |reached: usize| {
        oracle::decode_payload(Form::Repeats, payload, &before[before.len() - reached..], len)
    };
    // The checksum is that of a reader who lets a copy reach too far.
    let bytes = decode(before.len()).unwrap_or(vec![0; len]);
    let runs: Vec<_> =
        (0..full as u8).map(|byte| with_header(Kind::Run, CHUNK_LEN, &[byte])).collect();
    let chunks =
        before.chunks(CHUNK_LEN).zip(&runs).map(|(bytes, run)| (Form::Bytes, bytes, &run[..]));
    let chunks: Vec<_> = chunks.chain([(Form::Repeats, &bytes[..], payload)]).collect();
    let (file, mut found) = (forge::windowed(window, is_dependent, &chunks), Vec::new());
    let mut decompressor = Decompressor::new(Threads(1), unpacker(Kernel::fastest()));
    let result = decompressor.decompress(
        &mut &file[..],
        before.len() as u64..u64::MAX,
        &mut found,
        &Halt::default(),
    );
    assert!(result.ok().map(|()| found) == decode(reached));
}

/// Every kernel writes the same file, which gives the input back and has hardly grown.
/// The kernels also read what the oracle writes.
pub fn round_trip(data: &[u8]) {
    super::payload::read_the_oracle(data);
    // Repeats let a short input reach the code for long ones.
    let bytes = data.repeat(data.first().map_or(1, |&byte| 1 << (byte % 8).saturating_sub(2)));
    let mut limit = bytes.len() + 32 + bytes.len() / 10_000;
    let (mut packed, mut unpacked) = (Vec::new(), Vec::new());
    for level in [-1, 1, 3, 9, 19] {
        let mut first = None;
        for kernel in Kernel::all() {
            let file = Compressor::new(kernel, Threads(1), Preset::of_level(level))
                .compress_slice(&bytes, &mut packed);
            let mut decompressor = Decompressor::new(Threads(1), unpacker(kernel));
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
        // After three chunks, 8 bytes from 2,097,152 back.
        for log in [1, 2] {
            mutate(
                window,
                &[log, 3, 7, 0, 0, 1, 0, 0, 0, 1, 1, 1, 0, 40, 0, 189, 0, 0, 0, 96, 0, 2],
            );
        }
    }
}
