use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use fastrand::Rng;
use huff::{Encoder, ErrorKind, Options, decompress_to_vec};

use crate::{CHUNK, kind_of, pack, samples};

/// A writer that is not `Send`, and whose bytes can be seen while an encoder has it.
#[derive(Clone, Default)]
struct Shared(Rc<RefCell<Vec<u8>>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn the_stream_does_not_depend_on_writes_flushes_or_threads() {
    let mut rng = Rng::with_seed(1);
    for len in [0, 1, CHUNK, 2 * CHUNK, 9 * CHUNK / 2, 15 * CHUNK] {
        let (bytes, options) = (samples::copies(2, len, CHUNK), Options::default().long(21));
        let expected = huff::compress_to_vec(&bytes, &options);
        for (threads, longest) in
            [(1, 5000), (1, 3 * CHUNK), (2, CHUNK), (2, 3 * CHUNK), (3, 9 * CHUNK)]
        {
            let mut encoder = Encoder::new(Vec::new(), &options.clone().threads(threads));
            let mut rest = &bytes[..];
            while !rest.is_empty() {
                let piece = rest.split_off(..rng.usize(..longest).min(rest.len())).unwrap();
                encoder.write_all(piece).unwrap();
                if rng.u8(..3) == 0 {
                    encoder.flush().unwrap();
                }
            }
            assert!(encoder.finish().unwrap() == expected, "{len}, {threads}, {longest}");
        }
    }
}

#[test]
fn a_flush_passes_on_the_whole_chunks() {
    let (bytes, file) = (samples::text(1, 2 * CHUNK + 9), Shared::default());
    let mut encoder = Encoder::new(file.clone(), &Options::default().threads(4));
    encoder.write_all(&bytes).and_then(|()| encoder.flush()).unwrap();
    let mut back = Vec::new();
    let error = huff::decompress(&file.0.take()[..], &mut back, &Options::default()).unwrap_err();
    assert_eq!(kind_of(error), ErrorKind::Truncated);
    assert!(back == bytes[..2 * CHUNK]);
}

#[test]
fn a_dropped_encoder_leaves_a_truncated_stream_even_after_a_sound_one() {
    let options = Options::default().threads(1);
    for (mut file, len) in [(Vec::new(), 0), (pack(b"hip"), 0), (Vec::new(), 2 * CHUNK)] {
        Encoder::new(&mut file, &options).write_all(&vec![1; len]).unwrap();
        let error = decompress_to_vec(&file, usize::MAX, &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Truncated);
    }
}

/// Takes a little at a time, and refuses every other write while it `balks`.
struct Balky {
    bytes: Vec<u8>,
    calls: usize,
    balks: Rc<RefCell<bool>>,
}

impl Write for Balky {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.calls += 1;
        if self.calls % 2 == 1 && *self.balks.borrow() {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        self.bytes.write(&bytes[..bytes.len().min(100_000)])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_write_that_failed_can_be_made_again() {
    let (bytes, balks) = (samples::text(1, 7 * CHUNK / 2), Rc::new(RefCell::new(true)));
    let writer = Balky { bytes: Vec::new(), calls: 0, balks: balks.clone() };
    let mut encoder = Encoder::new(writer, &Options::default().threads(1));
    let (mut rest, mut failures) = (&bytes[..], 0);
    while !rest.is_empty() {
        match encoder.write(&rest[..rest.len().min(700_000)]) {
            Ok(len) => rest = &rest[len..],
            Err(_) => failures += 1,
        }
    }
    balks.replace(false);
    assert!(encoder.finish().unwrap().bytes == pack(&bytes) && failures > 3);
}

#[test]
fn a_writer_that_is_full_fails_the_finish() {
    let size = pack(b"happy hip hop").len();
    for room in 0..size {
        let mut room = vec![0; room];
        let mut encoder = Encoder::new(&mut room[..], &Options::default());
        let done = encoder.write_all(b"happy hip hop").and_then(|()| encoder.finish());
        assert_eq!(done.unwrap_err().kind(), io::ErrorKind::WriteZero);
    }
}

#[test]
fn flush_all_lets_a_reader_have_every_byte_and_the_end_still_reads_as_truncated() {
    use std::io::Read;
    let (options, bytes) = (Options::default(), samples::text(1, 2 * CHUNK + 900));
    let (mut encoder, mut done) = (Encoder::new(Vec::new(), &options), 0);
    for len in [0, 5, 0, CHUNK, 1, CHUNK + 800] {
        encoder.write_all(&bytes[done..done + len]).unwrap();
        encoder.flush_all().unwrap();
        done += len;
        let mut read = Vec::new();
        let end = huff::Decoder::new(&encoder.get_ref()[..], &options).read_to_end(&mut read);
        assert!(read == bytes[..done] && kind_of(end.unwrap_err()) == ErrorKind::Truncated);
    }
    encoder.write_all(&bytes[done..]).unwrap();
    assert!(decompress_to_vec(&encoder.finish().unwrap(), bytes.len(), &options).unwrap() == bytes);
}

#[test]
fn the_writer_can_be_reached_and_had_back_unfinished() {
    let mut encoder = Encoder::new(Vec::new(), &Options::default());
    encoder.write_all(b"hop").unwrap();
    encoder.get_mut().push(7);
    assert_eq!(encoder.into_inner(), [&pack(b"")[..5], &[7]].concat());
}
