//! Files that are stored against a base.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use huff::{Base, Context, ErrorKind, Level, Options, compress_to_vec, decompress_to_vec};

use crate::samples::{self, nudged, weights};
use crate::{CHUNK, kind_of, pack};

fn against(old: &[u8]) -> Options {
    Options::default().base(Base::new(Cursor::new(old.to_vec())).unwrap())
}

/// A model of over two chunks, and a fine-tune with another header, another order and a new head.
fn old_and_new() -> (Vec<u8>, Vec<u8>) {
    let [a, b, head] = [(1, CHUNK), (2, CHUNK + 4000), (3, 800)].map(|(i, len)| weights(i, len, 4));
    let old = [&samples::text(1, 160)[..], &a, &b].concat();
    let (a, b) = (nudged(4, &a, 4), nudged(5, &b, 4));
    (old, [samples::text(2, 233), head, b, a].concat())
}

#[test]
fn every_way_writes_and_reads_the_same_small_file() {
    let (old, new) = old_and_new();
    let expected = compress_to_vec(&new, &against(&old));
    // Each number moved by two bits of its 32.
    assert!(expected.len() < new.len() / 14, "{}", expected.len());
    for threads in [1, 3] {
        let options = against(&old).threads(threads);
        let (mut copied, mut encoder) = (Vec::new(), huff::Encoder::new(Vec::new(), &options));
        huff::compress(&new[..], &mut copied, &options).unwrap();
        new.chunks(700_001).for_each(|part| encoder.write_all(part).unwrap());
        assert!(copied == expected && encoder.finish().unwrap() == expected);

        let (mut copied, mut read) = (Vec::new(), Vec::new());
        huff::decompress(&expected[..], &mut copied, &options).unwrap();
        huff::Decoder::new(&expected[..], &options).read_to_end(&mut read).unwrap();
        assert!(copied == new && read == new);
        assert!(decompress_to_vec(&expected, new.len(), &options).unwrap() == new);
    }
    let (mut decoder, mut part) =
        (huff::Decoder::new(Cursor::new(expected), &against(&old)), [0; 9]);
    decoder.seek(SeekFrom::Start(CHUNK as u64 + 5)).unwrap();
    decoder.read_exact(&mut part).unwrap();
    assert_eq!(part, new[CHUNK + 5..][..9]);
}

#[test]
fn several_bases_serve_one_chunk_and_are_found_in_any_order_among_others() {
    let (old, new) = old_and_new();
    let base = |bytes: &[u8]| Base::new(Cursor::new(bytes.to_vec())).unwrap();
    let shards: Vec<_> = old.chunks(300_000).map(base).collect();
    let file = compress_to_vec(&new, &Options::default().bases(shards.clone()));
    assert!(file.len() < new.len() / 13, "{}", file.len());

    let others = [base(&samples::noise(1, 300_000)), base(&[])];
    let options = Options::default().bases(others.into_iter().chain(shards.iter().rev().cloned()));
    assert!(decompress_to_vec(&file, new.len(), &options).unwrap() == new);
    let error =
        decompress_to_vec(&file, new.len(), &Options::default().bases(shards[1..].to_vec()));
    assert!(
        error.unwrap_err().to_string().contains("a file of 300000 bytes, which is not among the 7")
    );
    // A second call takes the place of the first.
    assert!(decompress_to_vec(&file, new.len(), &options.base(base(&[]))).is_err());
}

#[test]
fn text_with_insertions_takes_little_more_than_what_was_inserted() {
    let old = samples::text(1, 2 * CHUNK);
    let pieces =
        old.chunks(50_000).zip(0..).map(|(piece, i)| [piece, &samples::log(i, 1000)].concat());
    let new = pieces.collect::<Vec<_>>().concat();
    let file = compress_to_vec(&new, &against(&old));
    assert!(file.len() < 6000, "{}", file.len());
    assert!(decompress_to_vec(&file, new.len(), &against(&old)).unwrap() == new);
}

#[test]
fn each_line_that_is_deleted_inserted_or_changed_costs_a_few_bytes() {
    let old = samples::log(1, 3 * CHUNK);
    for (edit, most) in [("", 9), ("a new line\n", 16), ("changed ", 16)] {
        let (mut rng, mut new, mut edits) = (fastrand::Rng::with_seed(1), Vec::new(), 0);
        for line in old.split_inclusive(|&byte| byte == b'\n') {
            let is_edited = rng.u8(..50) == 0;
            edits += usize::from(is_edited);
            new.extend(if is_edited { edit.as_bytes() } else { &[] });
            new.extend(if is_edited && edit.is_empty() { &[] } else { line });
        }
        for level in [Level::Fast, Level::Default, Level::Best] {
            let file = compress_to_vec(&new, &against(&old).level(level));
            assert!(file.len() < most * edits, "{edit:?}, {level:?}: {} {edits}", file.len());
            assert!(decompress_to_vec(&file, new.len(), &against(&old)).unwrap() == new);
        }
    }
}

#[test]
fn a_row_that_is_inserted_from_far_away_in_the_base_is_mostly_found_there() {
    let old = samples::noise(1, 4 * CHUNK);
    let rows: Vec<_> = old.chunks(900).collect();
    let with_another =
        |(i, some): (usize, &[&[u8]])| [&some.concat(), rows[rows.len() - 7 * i - 2]].concat();
    let new: Vec<u8> = rows[..1000].chunks(20).enumerate().flat_map(with_another).collect();
    let size = compress_to_vec(&new, &against(&old)).len();
    assert!(size < 50 * 900 / 4, "{size}");
}

#[test]
fn a_row_too_short_for_an_anchor_is_found_anywhere_in_what_the_chunk_resembles() {
    let old = samples::noise(1, CHUNK / 10 * 9);
    let rows: Vec<_> = old.chunks(100).collect();
    let with_another =
        |(i, some): (usize, &[&[u8]])| [&some.concat(), rows[7000 - 31 * i]].concat();
    let new: Vec<u8> = rows[..9000].chunks(90).enumerate().flat_map(with_another).collect();
    let file = compress_to_vec(&new, &against(&old));
    assert!(file.len() < 100 * 100 / 2, "{}", file.len());
    assert!(decompress_to_vec(&file, new.len(), &against(&old)).unwrap() == new);
}

#[test]
fn a_moved_copy_is_found_in_any_alphabet() {
    let letters =
        samples::noise(1, 2 * CHUNK).iter().map(|byte| b"ACGT"[usize::from(byte % 4)]).collect();
    for old in [letters, samples::wave(1, 2 * CHUNK), samples::grid(1, 2 * CHUNK, 512)] {
        let new = [b"abc", &old[..]].concat();
        assert!(compress_to_vec(&new, &against(&old)).len() < 300);
    }
}

#[test]
fn a_small_base_is_a_dictionary_for_a_small_file() {
    let (dictionary, new) = (samples::log(1, 60_000), samples::log(2, 400));
    assert!(compress_to_vec(&new, &against(&dictionary)).len() < pack(&new).len() * 3 / 4);
}

#[test]
fn tuned_weights_take_the_base_wherever_their_sample_starts() {
    for seed in 0..12 {
        let old = weights(seed, 100_000, 4);
        let new = samples::tuned(seed, &old, 4);
        assert!(
            compress_to_vec(&new, &against(&old)).len() < pack(&new).len() * 95 / 100,
            "{seed}"
        );
    }
}

/// Versions of a file that each differ in a byte from the one before, and are stored against that. The
/// first is stored alone. They all have one length and the same samples, unless they `grow`.
fn series(count: usize, grow: bool) -> (Vec<Vec<u8>>, Vec<Vec<u8>>) {
    let mut versions = vec![samples::noise(1, 20_000)];
    for i in 1..count {
        let mut next = [&versions[i - 1][..], &[0; 1][..usize::from(grow)]].concat();
        next[i] ^= 1;
        versions.push(next);
    }
    let links = versions.windows(2).map(|pair| compress_to_vec(&pair[1], &against(&pair[0])));
    let files = [pack(&versions[0])].into_iter().chain(links).collect();
    (versions, files)
}

fn against_all(files: &[Vec<u8>]) -> Options {
    Options::default().bases(files.iter().map(|file| Base::new(Cursor::new(file.clone())).unwrap()))
}

#[test]
fn a_chain_is_followed_in_any_order_and_can_be_added_to() {
    for grow in [true, false] {
        let (versions, files) = series(120, grow);
        let mut shuffled = files.clone();
        fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
        let mut context = Context::new(&against_all(&shuffled));
        for i in [119, 3, 60, 118] {
            assert!(context.decompress(&files[i], CHUNK, &mut Vec::new()).unwrap() == versions[i]);
        }
        let next = [&versions[119][..], b"more"].concat();
        let file = compress_to_vec(&next, &against_all(&shuffled));
        assert!(file.len() < 100, "{}", file.len());
        assert!(decompress_to_vec(&file, CHUNK, &against_all(&files)).unwrap() == next);
    }
}

#[test]
fn a_link_may_need_one_from_far_down_its_chain_too() {
    let own: Vec<_> = (0..30).map(|i| samples::noise(i, 3000 + i as usize)).collect();
    let version = |i: usize| [&own[i - 1][..], &own[i]].concat();
    let link = |i: usize| compress_to_vec(&version(i), &against(&version(i - 1)));
    let mut files: Vec<_> = [version(1)].into_iter().chain((2..30).map(link)).collect();
    let joined = [&own[2][..], &own[29]].concat();
    files.push(compress_to_vec(&joined, &against_all(&[version(2), version(29)])));
    let last = compress_to_vec(&joined, &against(&joined));
    assert!(decompress_to_vec(&last, CHUNK, &against_all(&files)).unwrap() == joined);
}

#[test]
fn in_a_history_with_branches_every_file_whose_links_are_there_is_read_whatever_was_read_before() {
    for seed in 0..12 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let root = samples::noise(1, 3000);
        let (mut files, mut versions, mut is_whole) = (vec![pack(&root)], vec![root], vec![true]);
        // With one length, most versions have the same samples too.
        let (growth, lost) = (seed as usize % 2, (seed % 3 == 0).then(|| rng.usize(20..70)));
        for i in 1..90 {
            let parent = if rng.u8(..10) < 2 { rng.usize(..i) } else { i - 1 };
            let mut next = [&versions[parent][..], &[0; 1][..growth]].concat();
            next[i] ^= 1;
            files.push(compress_to_vec(&next, &against(&versions[parent])));
            is_whole.push(is_whole[parent] && lost != Some(parent));
            versions.push(next);
        }
        let mut order: Vec<_> = (0..90).filter(|&i| lost != Some(i)).collect();
        rng.shuffle(&mut order);
        let given = Vec::from_iter(order.iter().map(|&i| files[i].clone()));
        let (mut context, mut buffer) = (Context::new(&against_all(&given)), Vec::new());
        rng.shuffle(&mut order);
        for i in order {
            match context.decompress(&files[i], CHUNK, &mut buffer) {
                Ok(found) => assert!(found == versions[i]),
                Err(error) => assert!(!is_whole[i], "seed {seed}, file {i}: {error}"),
            }
        }
    }
}

#[test]
fn a_version_that_goes_back_to_the_first_makes_its_chain_no_deeper() {
    let (mut versions, mut files) = series(299, false);
    let changed = |at: usize| [&versions[0][..at], b"new", &versions[0][at + 3..]].concat();
    for next in [versions[0].clone(), changed(0), changed(3)] {
        files.push(compress_to_vec(&next, &against(&versions[versions.len() - 1])));
        versions.push(next);
    }
    let mut context = Context::new(&against_all(&files));
    for i in (1..files.len()).rev() {
        assert!(context.decompress(&files[i], CHUNK, &mut Vec::new()).unwrap() == versions[i]);
    }
}

#[test]
fn a_broken_chain_says_how_it_is_broken() {
    let (versions, files) = series(502, true);
    let fault = |file: &[u8], bases: &[Vec<u8>]| {
        let error = decompress_to_vec(file, CHUNK, &against_all(bases)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WrongBase);
        error.to_string()
    };
    let missing = fault(&files[9], &[&files[..4], &files[5..9]].concat());
    assert!(missing.contains("link of the chain is missing") && missing.contains("20004 bytes"));
    let circle =
        [compress_to_vec(&versions[0], &against(&versions[2])), files[1].clone(), files[2].clone()];
    assert!(fault(&files[3], &circle).starts_with("the bases need each other in a circle"));
    // This one has the length of the lost link, and so seems to close a circle.
    let shrunk = compress_to_vec(&versions[4][1..], &against(&versions[4]));
    let no_circle = fault(&files[5], &[files[4].clone(), shrunk]);
    assert!(no_circle.contains("circle, unless a link is missing"), "{no_circle}");
    assert!(decompress_to_vec(&files[500], CHUNK, &against_all(&files)).unwrap() == versions[500]);
    assert!(fault(&files[501], &files).contains("over 500 deep"));
}

/// A base, and the count of the bytes that are read from it.
fn counted(bytes: Vec<u8>) -> (Base, Arc<AtomicUsize>) {
    struct Counted(Cursor<Vec<u8>>, Arc<AtomicUsize>);
    impl Read for Counted {
        fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
            self.0.read(room).inspect(|&len| _ = self.1.fetch_add(len, Relaxed))
        }
    }
    impl Seek for Counted {
        fn seek(&mut self, goal: SeekFrom) -> io::Result<u64> {
            self.0.seek(goal)
        }
    }
    let read = Arc::default();
    (Base::new(Counted(Cursor::new(bytes), Arc::clone(&read))).unwrap(), read)
}

#[test]
fn a_context_that_reads_a_series_decodes_each_link_once_and_keeps_only_the_latest() {
    assert_eq!(links_read_on_going_back(true), [1, 2]);
    // Where the samples are the same, the one link that is still new is tried first.
    assert_eq!(links_read_on_going_back(false), [1, 2, 59]);
}

/// Reads a series in its order, and then one of its first files again.
fn links_read_on_going_back(grow: bool) -> Vec<usize> {
    let (versions, files) = series(60, grow);
    let (bases, reads): (Vec<_>, Vec<_>) = files.iter().cloned().map(counted).unzip();
    let mut context = Context::new(&Options::default().bases(bases));
    let mut links_read_for = |i: usize| {
        reads.iter().for_each(|read| read.store(0, Relaxed));
        assert!(context.decompress(&files[i], CHUNK, &mut Vec::new()).unwrap() == versions[i]);
        Vec::from_iter((1..60).filter(|&link| reads[link].load(Relaxed) > 0))
    };
    for i in 2..60 {
        assert_eq!(links_read_for(i), [i - 1]);
    }
    assert!(links_read_for(58).is_empty());
    links_read_for(3)
}

#[test]
fn joined_files_do_not_keep_every_link_that_they_have_used() {
    let (versions, files) = series(90, true);
    let reads_of_first_link = |last: usize| {
        let (bases, reads): (Vec<_>, Vec<_>) = files.iter().cloned().map(counted).unzip();
        let joined = [files.concat(), files[last].clone()].concat();
        let found =
            decompress_to_vec(&joined, 2 * CHUNK, &Options::default().threads(1).bases(bases));
        assert!(found.unwrap() == [versions.concat(), versions[last].clone()].concat());
        reads[1].load(Relaxed)
    };
    assert!(reads_of_first_link(2) > reads_of_first_link(89));
}

#[test]
fn the_files_above_a_lost_link_do_not_each_have_those_below_it_decoded() {
    // As with checkpoints, all have one length, but not the same samples.
    let noise = samples::noise(1, 30_000);
    let version = |i: usize| &noise[100 * i..][..20_000];
    let link = |i: usize| compress_to_vec(version(i), &against(version(i - 1)));
    let files: Vec<_> = [pack(version(0))].into_iter().chain((1..60).map(link)).collect();
    let given = [&files[..50], &files[51..]].concat();
    let (bases, reads): (Vec<_>, Vec<_>) = given.into_iter().map(counted).unzip();
    let mut context = Context::new(&Options::default().bases(bases));
    let reads_after = files[51..].iter().map(|file| {
        let error = context.decompress(file, CHUNK, &mut Vec::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WrongBase);
        reads[1].load(Relaxed)
    });
    let reads_after: Vec<_> = reads_after.collect();
    assert_eq!(reads_after, [reads_after[0]; 9]);
}

#[test]
fn shuffled_pages_do_not_have_a_compressed_base_decoded_again_and_again() {
    let old = samples::noise(1, 10 * CHUNK);
    let mut pages: Vec<_> = old.chunks(8192).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut pages);
    let (new, (base, read)) = (pages.concat(), counted(pack(&old)));
    let file = compress_to_vec(&new, &against(&old));
    assert!(file.len() < new.len() / 100, "{}", file.len());
    let options = Options::default().base(base);
    assert!(decompress_to_vec(&file, new.len(), &options).unwrap() == new);
    assert!(read.load(Relaxed) < 3 * old.len());
}

#[test]
fn a_compressed_base_stands_for_its_original_in_both_directions() {
    let (old, new) = old_and_new();
    let file = compress_to_vec(&new, &against(&old));
    let joined = [pack(&old[..1000]), pack(&[]), pack(&old[1000..])].concat();
    for packed in [pack(&old), joined] {
        let mut context = Context::new(&against(&packed).threads(3));
        assert!(context.compress(&new, &mut Vec::new()) == file);
        assert!(context.decompress(&file, new.len(), &mut Vec::new()).unwrap() == new);
    }
}

#[test]
fn what_was_written_against_the_own_bytes_of_a_compressed_base_still_opens() {
    let packed = pack(&samples::text(1, 50_000));
    // With its end mark spoilt, it is a plain file that has the same first bytes.
    let spoilt = [&packed[..packed.len() - 1], &[!packed[packed.len() - 1]]].concat();
    let new = &packed[..20_000];
    let file = compress_to_vec(new, &against(&spoilt));
    assert!(file.len() < 100);
    assert!(decompress_to_vec(&file, new.len(), &against(&packed)).unwrap() == new);
}

#[test]
fn files_of_any_two_lengths_come_back_at_each_level() {
    let whole = weights(1, CHUNK + 3000, 2);
    let lens = [0, 1, 1023, 1024, 40_001, CHUNK + 3000];
    let levels = [Level::Fast, Level::Default, Level::Best].into_iter().cycle();
    let pairs = lens.iter().flat_map(|&old| lens[1..].iter().map(move |&new| (old, new)));
    for ((old_len, new_len), level) in pairs.zip(levels) {
        let (new, options) = (nudged(2, &whole[..new_len], 2), against(&whole[..old_len]));
        let file = compress_to_vec(&new, &options.clone().level(level));
        assert!(decompress_to_vec(&file, new_len, &options).unwrap() == new, "{old_len} {new_len}");
    }
}

#[test]
fn a_file_against_itself_takes_next_to_nothing() {
    for bytes in [old_and_new().1, samples::noise(1, 2 * CHUNK)] {
        assert!(compress_to_vec(&bytes, &against(&bytes)).len() <= bytes.len() / 5000);
    }
}

#[test]
fn an_unrelated_base_is_not_used() {
    let len = 150_000;
    let olds = [samples::noise(7, len), weights(7, len, 4), samples::text(7, 300), vec![0; len]];
    for (name, new) in samples::every_kind(1, len).into_iter().chain(samples::every_array(1, len)) {
        for level in [Level::Fast, Level::Default] {
            let alone = compress_to_vec(&new, &Options::default().level(level));
            for (i, old) in olds.iter().enumerate() {
                let file = compress_to_vec(&new, &against(old).level(level));
                assert!(file == alone, "{name}, {level:?}, {i}: {} {}", file.len(), alone.len());
            }
        }
    }
}

#[test]
fn each_fault_of_the_base_has_its_own_words() {
    let (old, new) = old_and_new();
    let file = compress_to_vec(&new, &against(&old));
    let changed = |range: std::ops::Range<usize>| {
        let mut old = old.clone();
        old[range].iter_mut().for_each(|byte| *byte ^= 1);
        against(&old)
    };
    for (options, words) in [
        (Options::default(), "needs the base"),
        (against(&nudged(9, &old, 4)), "wrong base"),
        (against(&old[..old.len() - 1]), "the base is too short"),
        (changed(500..501), "the base has changed"),
        (changed(CHUNK..CHUNK + 500_000), "the base has changed"),
    ] {
        let error = decompress_to_vec(&file, new.len(), &options).unwrap_err();
        assert!(error.to_string().starts_with(words), "{error}");
        let copied = huff::decompress(&file[..], io::sink(), &options);
        assert_eq!([error.kind(), kind_of(copied.unwrap_err())], [ErrorKind::WrongBase; 2]);
    }
}

#[test]
fn damage_is_never_blamed_on_the_base() {
    let old = weights(1, 2000, 4);
    let (options, new) = (against(&old), nudged(2, &old, 4));
    let file = compress_to_vec(&new, &options);
    assert!(file.len() < 500);
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        match decompress_to_vec(&damaged, CHUNK, &options) {
            Ok(bytes) => assert!(bytes == new, "{bit}"),
            Err(error) => assert_ne!(error.kind(), ErrorKind::WrongBase, "{bit}"),
        }
    }
}

/// Seeks, but cannot be read.
struct Unreadable;

impl Read for Unreadable {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::TimedOut.into())
    }
}

impl Seek for Unreadable {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Ok(5000)
    }
}

#[test]
fn an_error_of_the_base_passes_through_where_it_can() {
    let (bytes, options) = (weights(1, 5000, 4), Options::default());
    let options = options.base(Base::new(Unreadable).unwrap());
    let file = compress_to_vec(&bytes, &against(&bytes));
    let compressed = huff::compress(&bytes[..], io::sink(), &options);
    let decompressed = huff::decompress(&file[..], io::sink(), &options);
    assert_eq!(
        [compressed, decompressed].map(|it| it.unwrap_err().kind()),
        [io::ErrorKind::TimedOut; 2]
    );
    assert!(compress_to_vec(&bytes, &options) == pack(&bytes));
}
