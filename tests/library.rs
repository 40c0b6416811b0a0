//! The library, as a program sees it.

mod library {
    mod base;
    mod decoder;
    mod encoder;
}
#[path = "common/samples.rs"]
mod samples;

use std::collections::HashSet;
use std::io::{self, Read};
use std::thread;

use huff::{Context, ErrorKind, Level, Options, compress_to_vec, decompress_to_vec};

const CHUNK: usize = 1 << 20;

fn pack(bytes: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    huff::compress(bytes, &mut file, &Options::default()).unwrap();
    file
}

#[track_caller]
fn kind_of(error: io::Error) -> ErrorKind {
    assert_eq!(error.kind(), io::ErrorKind::InvalidData);
    error.downcast::<huff::Error>().unwrap().kind()
}

#[test]
fn every_way_to_decompress_tells_the_same_kind_of_fault() {
    let (file, options) = (pack(&samples::noise(1, 500)), Options::default());
    let changed = |at: usize| [&file[..at], &[file[at] ^ 2], &file[at + 1..]].concat();
    let cases = [
        (file[..100].to_vec(), ErrorKind::Truncated),
        (file[..file.len() - 1].to_vec(), ErrorKind::Truncated),
        (changed(100), ErrorKind::Damaged),
        ([&file[..], b"more"].concat(), ErrorKind::Damaged),
        (Vec::new(), ErrorKind::Foreign),
        (b"plain text".to_vec(), ErrorKind::Foreign),
        (changed(4), ErrorKind::Newer),
    ];
    for (input, kind) in cases {
        let copied = huff::decompress(&input[..], io::sink(), &options);
        let read = huff::Decoder::new(&input[..], &options).read_to_end(&mut Vec::new());
        let in_memory = decompress_to_vec(&input, 500, &options).unwrap_err().kind();
        assert_eq!(
            [kind_of(copied.unwrap_err()), kind_of(read.unwrap_err()), in_memory],
            [kind; 3]
        );
    }
}

#[test]
fn the_limit_counts_all_joined_streams_and_is_checked_before_memory_is_taken() {
    let (file, mut buffer) = (pack(&vec![0; CHUNK]).repeat(3), Vec::new());
    let mut context = Context::new(&Options::default());
    let error = context.decompress(&file, 3 * CHUNK - 1, &mut buffer).unwrap_err();
    assert_eq!((error.kind(), buffer.capacity()), (ErrorKind::TooLarge, 0));
    assert_eq!(context.decompress(&file, 3 * CHUNK, &mut buffer).unwrap().len(), 3 * CHUNK);
}

#[test]
fn a_context_gives_the_same_bytes_whatever_it_did_before() {
    for threads in [1, 3] {
        let mut context = Context::new(&Options::default().threads(threads));
        let (mut packed, mut unpacked) = (Vec::new(), Vec::new());
        for len in [2 * CHUNK + 5, 0, 700, CHUNK] {
            let bytes = samples::text(len as u64, len);
            let file = context.compress(&bytes, &mut packed);
            assert!(file == pack(&bytes), "{len}");
            assert!(context.decompress(&file[..file.len() / 2], len, &mut unpacked).is_err());
            assert!(context.decompress(file, len, &mut unpacked).unwrap() == bytes, "{len}");
        }
    }
}

#[test]
fn each_level_comes_back_and_best_is_the_smallest() {
    let bytes = [samples::sparse(1, 50_000), samples::text(1, 50_000)].concat().repeat(2);
    let sizes = [Level::Fast, Level::Default, Level::Best].map(|level| {
        let file = compress_to_vec(&bytes, &Options::default().level(level));
        assert!(decompress_to_vec(&file, bytes.len(), &Options::default()).unwrap() == bytes);
        file.len()
    });
    assert!(sizes[0] >= sizes[1] && sizes[1] > sizes[2], "{sizes:?}");
}

/// Notes which threads read from it.
struct Watched<'a>(&'a [u8], HashSet<thread::ThreadId>);

impl Read for Watched<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.1.insert(thread::current().id());
        self.0.read(room)
    }
}

#[test]
fn one_chunk_stays_on_the_calling_thread() {
    let (bytes, options) = (samples::text(1, CHUNK), Options::default().threads(8));
    let file = pack(&bytes);
    let [mut original, mut packed] = [&bytes, &file].map(|input| Watched(input, HashSet::new()));
    huff::compress(&mut original, io::sink(), &options).unwrap();
    huff::decompress(&mut packed, io::sink(), &options).unwrap();
    assert_eq!(&original.1 | &packed.1, HashSet::from([thread::current().id()]));
}

#[test]
fn options_can_be_shared_and_adapters_sent() {
    fn shared<T: Clone + Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: &T) {}
    let options = Options::default();
    shared(&options);
    let encoder = huff::Encoder::new(Vec::new(), &options);
    let file = thread::spawn(|| encoder.finish().unwrap()).join().unwrap();
    let mut decoder = huff::Decoder::new(io::Cursor::new(file), &options);
    assert_eq!(thread::spawn(move || decoder.read(&mut [0]).unwrap()).join().unwrap(), 0);
}
