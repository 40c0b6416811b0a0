//! The flags and words that people bring from gzip and zstd.

use crate::place::Place;
use crate::samples;

#[test]
fn files_need_no_command_and_their_sources_are_kept() {
    let place = Place::new();
    assert_eq!(place.ok("cp a b; huff a b; mv a old; huff -d a.huf; cmp a old"), "");
    assert_eq!(place.names(), "a a.huf b b.huf old");
    place.ok("huff -dc a.huf | cmp - a; huff -c a | cmp - a.huf; huff -t a.huf; huff -dt b.huf");
    place.ok("huff -kf a; huff -dkfo b a.huf; huff a -o c; cmp c a.huf");
    assert_eq!(place.names(), "a a.huf b b.huf c old");
    assert_eq!(place.ok("huff -lv a.huf b.huf"), place.ok("huff list -v a.huf b.huf"));
    place.ok("huff --uncompress --stdout a.huf | cmp - a");
    place.fails("huff a", "a.huf already exists");
    place.fails("huff -t a", "a: not a huff file");
    place.fails("huff b.huf", "b.huf already ends in .huf; use `huff -d` to decompress it");
    place.fails("huff notes.txt", "notes.txt: cannot open: No such file");
}

#[test]
fn directories_and_rm_need_no_command() {
    let place = Place::new();
    assert_eq!(place.ok("mkdir d; cp a d; huff -r --rm d; huff -tr d; ls d"), "a.huf\n");
    assert_eq!(place.ok("huff -dr --rm d; cmp a d/a; ls d"), "a\n");
}

#[test]
fn standard_input_is_read_once_however_many_dashes_name_it() {
    Place::new().ok("huff - - < a | huff -d - - | cmp - a");
}

#[test]
fn a_commands_name_wins_over_a_file_of_that_name() {
    let place = Place::new();
    place.ok("huff < a > b.huf; cp a test; huff test b.huf");
    assert!(place.says(2, "huff -v test b.huf").contains("flags go after the command"));
    assert_eq!(place.names(), "a b.huf test");
    place.ok("huff ./test; huff -f -- test; huff -f a test; huff test test.huf");
}

#[test]
fn a_word_that_is_meant_as_a_command_does_nothing_and_gets_a_hint() {
    let place = Place::new();
    place.ok("huff < a > b.huf");
    let cases = [
        ("uncompress", "decompress"),
        ("uncompres", "decompress"),
        ("dcompress", "decompress"),
        ("de-compress", "decompress"),
        ("decomp", "decompress"),
        ("extract", "decompress"),
        ("x", "decompress"),
        ("-f x", "decompress"),
        ("cat", "decompress -c"),
        ("ls", "list"),
        ("ls -a", "list"),
        ("lsit", "list"),
        ("compres", "compress"),
        ("Compress", "compress"),
        ("verify", "test"),
        ("version", "--version"),
    ];
    for (word, meant) in cases {
        let said = place.says(2, &format!("huff {word} a b.huf"));
        assert!(said.ends_with(&format!("did you mean `huff {meant}`?\n")), "{word}: {said}");
    }
    assert_eq!(place.names(), "a b.huf");
    place.ok("cp a x; huff x; huff test x.huf");
}

#[test]
fn levels_work_everywhere() {
    let place = Place::new();
    place.write("a", samples::sparse(1, 200_000));
    place.ok("huff -c a > usual; huff compress --best a -o best; huff compress --fast a -o fast");
    assert!(place.read("best").len() < place.read("usual").len());
    for (level, like) in [("-0", "usual"), ("-3", "usual"), ("-9", "best")] {
        place.ok(&format!(
            "huff {level} < a | cmp - {like}; huff compress {level}c a | cmp - {like}"
        ));
        place.ok(&format!("huff decompress -c {level} {like} | cmp - a; huff test {level} {like}"));
        place.ok(&format!("huff list {level} {like}"));
    }
    place.ok("huff --fast=7 < a | cmp - fast; huff -dc --fast=7 --max fast | cmp - a");
    place.ok("tar -I 'huff -9' -cf t.huf a; mv a old; tar -I 'huff -9' -xf t.huf; cmp a old");
}

#[test]
fn levels_of_two_digits_are_read_among_other_flags_and_no_name_changes_nothing() {
    let place = Place::new();
    place.write("a", samples::sparse(1, 200_000));
    place.ok("huff --max a -o best; huff -19 -o11 a; cmp best 11; cp a ./-12; huff -- -12; huff a");
    place.says(2, "huff -19- a -c");
    for flags in ["-19c", "-20 -c", "-c21", "-k22c", "-19nc", "--no-name -19 -cT12"] {
        place.ok(&format!("huff {flags} a | cmp - best; huff -d {flags} best | cmp - a"));
    }
    place.ok("huff -22 -6 -nc a | cmp - a.huf; cmp ./-12.huf a.huf");
    assert_eq!(place.ok("huff explain --text -12"), place.ok("printf %s -12 | huff explain"));
}

#[test]
fn pass_through_copies_what_is_no_huff_file_however_short() {
    let place = Place::new();
    let long = samples::text(1, 700_000);
    for plain in
        [&b""[..], b"a", b"\xc8", b"\xc8\xd5", b"abcd", b"abcde", b"\x1f\x8b\x08\0\0\0", &long]
    {
        place.write("b", plain);
        place.ok("huff -dc --pass-through b > c; cat b | huff decompress --pass-through > d");
        assert!(place.read("c") == plain && place.read("d") == plain);
    }
    place.ok("huff a; cat a b a > c; huff -dc --pass-through a.huf b a.huf | cmp - c");
    place.fails("huff -dcf b", "; --pass-through copies such input");
}

#[test]
fn pass_through_still_refuses_a_damaged_huff_file() {
    let place = Place::new();
    place.ok("huff a");
    let sound = place.read("a.huf");
    let flipped = |at: usize| [&sound[..at], &[sound[at] ^ 1], &sound[at + 1..]].concat();
    for damaged in [flipped(0), flipped(4), flipped(100), sound[..3].to_vec(), sound[..50].to_vec()]
    {
        place.write("b", damaged);
        place.run("huff -dc --pass-through b").code(1).stdout("");
    }
}

#[test]
fn the_flags_that_scripts_pass_to_other_compressors_mean_the_same() {
    let place = Place::new();
    place.ok("huff a");
    for flags in [
        "-zc",
        "-d --compress -c",
        "-tzc",
        "--to-stdout",
        "-c --single-thread",
        "-cp 2",
        "-cp12",
        "-c --processes 2",
        "-c --progress",
        "-c --no-progress",
        "-3ec",
        "-c --extreme",
        "-c --adapt",
        "-c --adapt=min=1,max=9",
    ] {
        place.ok(&format!("huff {flags} a | cmp - a.huf; huff {flags} -d a.huf | cmp - a")
            .replace("-tzc -d", "-zdc"));
    }
    assert_eq!(
        place.ok("huff -d --offset 1K --length 9 a.huf"),
        place.ok("tail -c +1025 a | head -c 9")
    );
    place.ok("head -c -2 a.huf > b.huf");
    place.says(1, "huff -d --recover b.huf");
    assert_eq!(
        place.ok("cmp a b; huff list -qck -T2 --base a --long a.huf"),
        place.ok("huff -l a.huf")
    );
}

#[test]
fn another_suffix_is_put_on_and_taken_off_and_the_usual_one_stays_known() {
    let place = Place::new();
    place.ok("mkdir d; cp a d/b; cp a d/c; huff --rm d/c; huff -r --rm -S _z d; huff -kS -12 a");
    assert_eq!(
        place.ok("huff -trS_z d; ls d | xargs; huff -lr --suffix=_z d | wc -l | xargs"),
        "b_z c.huf\n3\n"
    );
    assert_eq!(
        place.ok("huff -dr --rm --suffix _z d; cmp a d/b; cmp a d/c; ls d | xargs"),
        "b c\n"
    );
    place.fails("huff -S -12 a-12", "already ends in -12 or .huf");
    place.fails("huff -d -S .z a-12", "does not end in .z or .huf");
    for suffix in ["''", "/b"] {
        assert!(
            place.says(2, &format!("huff -f --rm -S {suffix} a")).contains("a suffix must not")
        );
    }
    assert_eq!(place.names(), "a a-12 d");
}

#[test]
fn a_program_in_the_place_of_a_command_gets_its_pipeline() {
    let place = Place::new();
    for (words, pipeline) in [
        ("grep ERROR a", "huff -dc --pass-through a | grep ERROR"),
        ("zgrep -i 'no file' a", "huff -dc --pass-through a | grep -i 'no file'"),
        ("less", "huff -dc --pass-through FILE.huf | less"),
    ] {
        assert!(
            place.says(2, &format!("huff {words}")).ends_with(&format!("{pipeline}\n")),
            "{words}"
        );
    }
    assert_eq!(place.names(), "a");
}

#[test]
fn no_flag_is_suggested_for_its_opposite() {
    let place = Place::new();
    for (flag, opposite) in
        [("--no-force", "'--force'"), ("--no-keep", "'--keep'"), ("--name", "'--no-name'")]
    {
        assert!(!place.says(2, &format!("huff {flag} a")).contains(opposite), "{flag}");
    }
    assert!(!place.says(2, "huff --no-compress a").contains("similar"));
    for (slip, flag) in [("--dcompress", "'--decompress'"), ("--noprogress", "'--no-progress'")] {
        assert!(place.says(2, &format!("huff {slip} a")).contains(flag), "{slip}");
    }
}
