//! The names and directories that people really pass.

use crate::place::Place;

#[test]
fn one_failure_does_not_stop_the_other_files() {
    let place = Place::new();
    place.fails("cp a b; huff compress a missing b", "missing: cannot open: No such file");
    assert_eq!(place.names(), "a a.huf b b.huf");
}

#[test]
fn a_directory_gets_a_hint() {
    Place::new()
        .fails("huff compress .", "is a directory; use -r for each file in it, or `tar -I huff`");
}

#[test]
fn recursion_skips_links_special_files_and_what_is_done() {
    let place = Place::new();
    let files = "find d -type f | LC_ALL=C sort | xargs";
    place.ok("mkdir -p d/e out; cp a d/x; cp a d/e/y; cp a out/z; huff < a > d/done.huf");
    let said = place
        .says(0, "ln -s ../a d/link; ln -s ../out d/door; mkfifo d/fifo; huff compress -r --rm d");
    assert_eq!(
        said,
        "huff: d: skipped 2 links and 1 special file, as -r takes only regular files\n"
    );
    assert_eq!(place.ok(files), "d/done.huf d/e/y.huf d/x.huf\n");
    place.ok("cp a d/plain; huff test -qr d; huff decompress -qr --rm d; cmp a d/e/y");
    assert_eq!(place.ok(files), "d/done d/e/y d/plain d/x\n");
    assert_eq!(place.ok("ls out"), "z\n");
}

#[test]
fn recursion_does_not_pick_up_its_own_output() {
    let place = Place::new();
    place.ok(
        "mkdir -p d/z; huff < a | huff > d/twice.huf.huf; huff decompress -r d --output-dir d/z",
    );
    assert_eq!(place.ok("find d/z -type f"), "d/z/d/twice.huf\n");
}

#[test]
fn an_output_directory_keeps_the_layout() {
    let place = Place::new();
    place.ok("mkdir -p d/e; cp a d/e/a; huff compress -r a d --output-dir out");
    assert_eq!(place.ok("find out -type f | sort | xargs"), "out/a.huf out/d/e/a.huf\n");
}

#[test]
fn two_inputs_never_share_an_output() {
    let place = Place::new();
    place.fails(
        "mkdir d; echo other > d/a; huff compress -f --rm --output-dir out a $PWD/d/a",
        "already the output of another input",
    );
    assert_eq!(place.ok("cat d/a; huff -d < out/a.huf | wc -c | xargs"), "other\n5000\n");
    assert!(place.says(2, "huff compress -o out d/a d/a").contains("--output takes one input"));
}

#[test]
#[cfg(target_os = "linux")]
fn odd_names_work_and_are_escaped_in_messages() {
    let cases = [
        ("two words", "two words"),
        ("-dash", "-dash"),
        (r"\377\376", r"\xff\xfe"),
        (r"x\033[2J\ny", r"x\x1b[2J\ny"),
    ];
    for (octal, shown) in cases {
        let (place, name) = (Place::new(), format!("n=$(printf -- '{octal}')"));
        place.ok(&format!(r#"{name}; cp -- a "$n"; huff compress --rm -- "$n"; huff decompress -- "$n.huf"; cmp -- a "$n""#));
        place.fails(
            &format!(r#"{name}; huff compress -- "$n""#),
            &format!("{shown}.huf already exists"),
        );
        assert!(place.ok(&format!(r#"{name}; huff list -- "$n.huf""#)).contains(shown));
    }
}

#[test]
fn a_wrong_flag_is_escaped_in_its_message() {
    let said = Place::new().says(2, r#"huff compress "$(printf -- '--x\033[2J\ry')""#);
    assert!(said.contains(r"'--x\x1b[2J\ry'") && !said.contains(['\x1b', '\r']), "{said}");
}

#[test]
fn the_longest_name_that_fits_works_and_a_longer_one_is_an_error() {
    let (place, name) = (Place::new(), "n".repeat(251));
    place.ok(&format!(
        "cp a {name}; huff compress --rm {name}; huff decompress {name}.huf; cmp a {name}"
    ));
    place.fails(
        &format!("cp a {name}n; huff compress {name}n"),
        "cannot create: File name too long",
    );
}

#[test]
fn the_suffix_may_be_in_capitals_and_another_needs_an_output() {
    let place = Place::new();
    place.ok("huff < a > B.HUF; cp B.HUF c.bin; huff decompress B.HUF; cmp a B");
    place.fails("huff decompress c.bin", "c.bin does not end in .huf; use -c or -o");
    place.ok("huff decompress c.bin -o c; cmp a c");
}

#[test]
fn compressing_twice_must_be_asked_for() {
    let place = Place::new();
    place.fails("huff compress a; huff compress a.huf", "a.huf already ends in .huf");
    place.ok("huff compress -f a.huf; huff compress a.huf -o b; cmp b a.huf.huf");
}

#[test]
fn links_fifos_and_substitutions_are_read_to_their_end() {
    let place = Place::new();
    place.ok("ln -s a link; mkfifo fifo; cat a > fifo & huff compress a link fifo; wait");
    place.ok(
        "cmp a.huf link.huf; cmp a.huf fifo.huf; bash -c 'huff compress -c <(cat a)' | cmp - a.huf",
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_that_reports_no_size_is_read_to_its_end() {
    let place = Place::new();
    assert!(place.ok("huff compress -c /proc/version | huff -d").starts_with("Linux version"));
}

#[test]
fn another_compressors_file_is_named() {
    let place = Place::new();
    let magics: [(&[u8], _); 4] = [
        (b"\x1f\x8b\x08\0\0", "gzip"),
        (b"\x28\xb5\x2f\xfd\x24", "zstd"),
        (b"\xfd7zXZ\0", "xz"),
        (b"PK\x03\x04\x14", "zip"),
    ];
    for (magic, name) in magics {
        place.write("c.other", magic);
        place.fails("huff decompress c.other", &format!("this is {name} data"));
        place.write("b.huf", magic);
        place.fails(
            "huff decompress b.huf",
            &format!("b.huf: not a huff file: this is {name} data"),
        );
    }
    place.fails("huff -d < a", "standard input: not a huff file");
    place.fails("huff -d < /dev/null", "it is empty");
    assert_eq!(place.names(), "a b.huf c.other");
}
