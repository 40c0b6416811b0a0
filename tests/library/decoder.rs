use std::cell::Cell;
use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom};
use std::rc::Rc;

use fastrand::Rng;
use huff::{Decoder, ErrorKind, Options, compress_to_vec};

use crate::{CHUNK, kind_of, pack, samples};

fn decoder<R: Read>(reader: R) -> Decoder<R> {
    Decoder::new(reader, &Options::default())
}

fn read_at(decoder: &mut (impl Read + Seek), position: usize, len: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    decoder.seek(SeekFrom::Start(position as u64))?;
    decoder.take(len).read_to_end(&mut bytes).map(|_| bytes)
}

#[test]
fn it_reads_and_seeks_in_joined_streams_as_in_their_original() {
    let parts = [samples::text(1, CHUNK + 10), Vec::new(), vec![7], samples::noise(2, 2 * CHUNK)];
    let bytes = parts.concat();
    let file = [&b"before"[..], &parts.map(|part| pack(&part)).concat(), &[0; 600]].concat();
    let edges = [0, CHUNK, CHUNK + 10, 2 * CHUNK + 11, bytes.len()].map(|edge| edge as i64);
    for seed in 0..12 {
        let (mut rng, mut input) = (Rng::with_seed(seed), Cursor::new(&file));
        input.set_position(6);
        let (mut found, mut expected) = (decoder(input), Cursor::new(&bytes));
        for _ in 0..25 {
            let goal = edges[rng.usize(..edges.len())] + rng.i64(-3..=3);
            let seek = match rng.u8(..4) {
                0 => Some(SeekFrom::Start(goal.unsigned_abs())),
                1 => Some(SeekFrom::Current(goal - expected.position() as i64)),
                2 => Some(SeekFrom::End(goal - bytes.len() as i64)),
                _ => None,
            };
            if let Some(seek) = seek {
                assert_eq!(found.seek(seek).ok(), expected.seek(seek).ok(), "{seed}");
            }
            let (len, mut read) = ([0, 3, 20, CHUNK as u64][rng.usize(..4)], [vec![], vec![]]);
            (&mut found).take(len).read_to_end(&mut read[0]).unwrap();
            (&mut expected).take(len).read_to_end(&mut read[1]).unwrap();
            assert!(read[0] == read[1], "{seed}");
            assert_eq!(found.stream_position().unwrap(), expected.position());
        }
    }
}

/// Counts the reads and the bytes read. It is not `Send`.
struct Metered(Cursor<Vec<u8>>, Rc<Cell<(usize, usize)>>);

impl Read for Metered {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let (len, (reads, bytes)) = (self.0.read(room)?, self.1.get());
        self.1.set((reads + 1, bytes + len));
        Ok(len)
    }
}

impl Seek for Metered {
    fn seek(&mut self, goal: SeekFrom) -> io::Result<u64> {
        self.0.seek(goal)
    }
}

#[test]
fn a_seek_reads_only_headers_and_those_only_once() {
    let (file, meter) = (pack(&samples::noise(1, 10_000)).repeat(100), Rc::default());
    let mut decoder = decoder(Metered(Cursor::new(file), Rc::clone(&meter)));
    assert_eq!(decoder.seek(SeekFrom::End(0)).unwrap(), 1_000_000);
    let (reads, bytes) = meter.take();
    assert!(reads >= 100 && bytes < 50_000, "{reads} reads of {bytes} bytes");
    for position in [990_000, 5, 500_000] {
        assert_eq!(read_at(&mut decoder, position, 9).unwrap().len(), 9);
        let (reads, bytes) = meter.take();
        assert!(reads <= 5 && bytes < 11_000, "{reads} reads of {bytes} bytes");
    }
    read_at(&mut decoder, 500_100, 9).unwrap();
    assert_eq!(meter.take(), (0, 0));
}

#[test]
fn after_damage_sound_chunks_can_be_sought_but_the_end_is_never_clean() {
    let bytes = samples::noise(1, 3 * CHUNK);
    let mut file = pack(&bytes);
    file[CHUNK + 1000] ^= 1;
    let (mut decoder, mut read) = (decoder(Cursor::new(file)), Vec::new());
    assert_eq!(kind_of(decoder.read_to_end(&mut read).unwrap_err()), ErrorKind::Damaged);
    assert!(read == bytes[..CHUNK]);
    for _ in 0..4 {
        assert_eq!(decoder.stream_position().unwrap(), CHUNK as u64);
        assert_eq!(kind_of(decoder.fill_buf().unwrap_err()), ErrorKind::Damaged);
    }
    assert!(read_at(&mut decoder, 2 * CHUNK, CHUNK as u64).unwrap() == bytes[2 * CHUNK..]);
    assert_eq!(kind_of(decoder.read(&mut [0]).unwrap_err()), ErrorKind::Damaged);
}

/// Fails once, and then has nothing more.
struct Hiccup(bool);

impl Read for Hiccup {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        if std::mem::take(&mut self.0) { Err(io::ErrorKind::WouldBlock.into()) } else { Ok(0) }
    }
}

#[test]
fn the_readers_own_error_passes_through_and_is_not_forgotten() {
    let file = pack(b"happy hip hop");
    for len in 0..=file.len() {
        let mut decoder = decoder(file[..len].chain(Hiccup(true)).chain(&file[len..]));
        let mut failure = || decoder.read_to_end(&mut Vec::new()).unwrap_err().kind();
        assert_eq!([failure(), failure()], [io::ErrorKind::WouldBlock, io::ErrorKind::Other]);
    }
}

#[test]
fn a_truncated_file_has_no_end_to_seek_from_but_its_whole_chunks_can_be_read() {
    let bytes = samples::noise(1, 2 * CHUNK);
    let mut decoder = decoder(Cursor::new(pack(&bytes)[..CHUNK + 5000].to_vec()));
    let error = decoder.seek(SeekFrom::End(0)).unwrap_err();
    assert!(error.to_string().contains(&format!("ends at offset {}", CHUNK + 5000)), "{error}");
    assert_eq!(read_at(&mut decoder, 70, 9).unwrap(), bytes[70..79]);
}

#[test]
fn a_seek_never_gives_bytes_of_a_chunk_from_another_file() {
    let [ours, theirs] = [1, 2].map(|seed| pack(&samples::noise(seed, 5000)));
    let end_mark = ours.len() - 10;
    let mixed = [&theirs[..end_mark], &ours[end_mark..]].concat();
    let error = read_at(&mut decoder(Cursor::new(mixed)), 70, 9).unwrap_err();
    assert_eq!(kind_of(error), ErrorKind::Damaged);
}

/// Refuses to seek, as a pipe does: at all, or only to a place from the start.
struct Stiff(Cursor<Vec<u8>>, bool);

impl Read for Stiff {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.0.read(room)
    }
}

impl Seek for Stiff {
    fn seek(&mut self, goal: SeekFrom) -> io::Result<u64> {
        if self.1 || goal == SeekFrom::Start(0) {
            Err(io::ErrorKind::NotSeekable.into())
        } else {
            self.0.seek(goal)
        }
    }
}

#[test]
fn a_seek_that_the_reader_refuses_leaves_the_decoder_where_it_was() {
    let bytes = samples::noise(1, 2 * CHUNK);
    for always in [true, false] {
        let (mut decoder, mut read) =
            (decoder(Stiff(Cursor::new(pack(&bytes)), always)), vec![0; 9]);
        decoder.read_exact(&mut read).unwrap();
        for goal in [SeekFrom::End(0), SeekFrom::Start(CHUNK as u64 + 1)] {
            assert_eq!(decoder.seek(goal).unwrap_err().kind(), io::ErrorKind::NotSeekable);
        }
        decoder.read_to_end(&mut read).unwrap();
        assert!(read == bytes);
    }
}

#[test]
fn the_reader_can_be_reached_and_had_back() {
    let file = pack(b"hop");
    let mut decoder = decoder(Cursor::new(Vec::new()));
    decoder.get_mut().get_mut().extend(&file);
    assert_eq!(io::read_to_string(&mut decoder).unwrap(), "hop");
    assert_eq!(decoder.get_ref().position(), file.len() as u64);
    assert_eq!(decoder.into_inner().into_inner(), file);
}

#[test]
fn copy_to_gives_any_stretch_and_reading_goes_on_after_it() {
    let (bytes, options) =
        (crate::samples::copies(1, 9_000_000, 3 << 20), Options::default().long(21).threads(2));
    let file =
        [&bytes[..7_500_000], &bytes[7_500_000..]].map(|it| compress_to_vec(it, &options)).concat();
    for (start, len) in
        [(0, u64::MAX), (0, 4 << 20), (5, 7_000_000), (2 << 20, 6_500_000), (8_999_999, 9)]
    {
        let (mut decoder, mut found) = (Decoder::new(Cursor::new(&file), &options), Vec::new());
        decoder.seek(SeekFrom::Start(start)).unwrap();
        assert_eq!(decoder.copy_to(&mut found, len).unwrap(), len.min(9_000_000 - start));
        decoder.read_to_end(&mut found).unwrap();
        assert!(found == bytes[start as usize..]);
    }
}

#[test]
fn copy_to_uses_threads_and_stops_at_damage() {
    struct Threads(Vec<std::thread::ThreadId>);
    impl std::io::Write for Threads {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.0.push(std::thread::current().id());
            Ok(bytes.len())
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let options = Options::default().long(20).threads(2);
    let mut file = compress_to_vec(&crate::samples::noise(1, 6 << 20), &options);
    file[9 << 19] ^= 1;
    let (mut decoder, mut seen) = (Decoder::new(&file[..], &options), Threads(Vec::new()));
    assert!(decoder.copy_to(&mut seen, u64::MAX).unwrap_err().to_string().contains("checksum"));
    assert!(seen.0.len() == 4 && !seen.0.contains(&std::thread::current().id()));
    assert!(decoder.read(&mut [0]).is_err());
}
