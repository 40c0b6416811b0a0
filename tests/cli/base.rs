//! `--base`.

use std::io::Write;

use crate::place::{MIB, Place};
use crate::samples::{noise, nudged, weights};

/// It holds `old`, a near copy `new` of three chunks, and `new.huf` against `old`.
fn with_pair() -> Place {
    let (place, old) = (Place::new(), weights(1, 2 * MIB + 50_000, 4));
    place.write("new", nudged(2, &old, 4));
    place.write("old", old);
    place.ok("rm a; huff compress --base old new");
    place
}

/// Writes `old` with a byte of its second chunk changed.
fn write_changed(place: &Place, name: &str) {
    let mut bytes = place.read("old");
    bytes[MIB + 10] ^= 1;
    place.write(name, bytes);
}

#[test]
fn every_way_to_read_and_write_takes_a_base() {
    let place = with_pair();
    assert!(place.read("new.huf").len() < MIB / 6);
    place.ok("cat new | huff --base old | cmp - new.huf
        cat new.huf | huff -d --base old | cmp - new
        huff decompress --base old new.huf -o back; cmp back new
        huff decompress --base old --recover -c new.huf | cmp - new
        huff test --base old new.huf; huff -t --base old new.huf
        huff decompress --base old --offset 1048570 --length 12 new.huf > part");
    assert_eq!(place.read("part"), place.read("new")[MIB - 6..MIB + 6]);
}

#[test]
fn the_line_and_the_list_say_that_the_base_is_needed() {
    let place = with_pair();
    let said = place.says(0, "huff -vf --base old new");
    assert!(said.ends_with("; keep old, which it needs\n"), "{said}");
    let list = place.ok("huff old; huff list new.huf old.huf");
    assert!(list.contains(" new.huf (needs a base)\n") && list.ends_with(" old.huf\n"), "{list}");
    let json = place.ok("huff list -v --format json new.huf old.huf");
    let rows: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert!(rows[0]["needs_base"] == true && rows[1].get("needs_base").is_none());
    assert_eq!(rows[0]["forms"]["based"], 3);
    assert_eq!(rows[0]["base_bytes"], serde_json::json!([2 * MIB + 50_000]));
    assert!(place.ok("huff -lv new.huf").contains("needs a base of 2147152 bytes"));
}

#[test]
fn a_base_that_no_chunk_used_is_said_to_be_unneeded() {
    let place = Place::new();
    place.write("old", noise(1, 5000));
    let said = place.says(0, "huff --base old a; huff < a | cmp - a.huf; huff -qf --base old a");
    assert_eq!(said, "huff: a: no chunk gained from the base, so the output does not need old\n");
}

#[test]
fn each_fault_of_the_base_has_its_message_and_leaves_no_output() {
    let place = with_pair();
    write_changed(&place, "changed");
    place.ok("mv new other; head -c 2000000 old > short");
    for (flags, words) in [
        (
            "",
            "new.huf: needs the base that it was compressed against, a file of 2147152 bytes; name",
        ),
        ("--recover", "needs the base"),
        ("--base other", "new.huf against other: wrong base"),
        ("--base other --recover", "wrong base"),
        ("--base short", "the base is too short: it has 2000000 bytes, and should have 2147152"),
        (
            "--base changed",
            "has changed since it was used, somewhere in its bytes 1048576..2097152",
        ),
    ] {
        let script = format!("huff decompress --rm {flags} new.huf");
        place.fails(&script, words);
        assert!(!place.says(1, &script).contains("damaged"));
        assert_eq!(place.names(), "changed new.huf old other short");
    }
}

#[test]
fn an_older_version_is_not_simply_blamed_for_a_link_that_is_lost_or_damaged() {
    let place = Place::new();
    place.ok("mkdir d; cp a d/1; { cat d/1; seq 100; } > 2; { cat 2; seq 200; } > 3");
    place.ok("huff --base d/1 2; huff --base 2 3");
    place.fails("huff -t --base d 3.huf", "cut off or is another version of the file");
    place.fails("head -c -20 2.huf > d/2.huf; huff -t --base d 3.huf", "passed over: d/2.huf");
    place.ok("cp 2.huf d; huff -t --base d 3.huf");
}

#[test]
fn in_joined_files_a_lost_link_costs_no_stream_whose_own_links_are_there() {
    let (place, mut version) = (Place::new(), noise(1, 20_000));
    place.ok("mkdir d");
    // All versions have one length and the same samples, and are more than huff keeps decoded.
    for i in 10..60 {
        let options = huff::Options::default()
            .base(huff::Base::new(std::io::Cursor::new(version.clone())).unwrap());
        version[i] ^= 1;
        place.write(
            format!("d/{i}"),
            if i == 10 { version.clone() } else { huff::compress_to_vec(&version, &options) },
        );
        place.write(i.to_string(), &version);
    }
    place.says(1, "rm d/56; cat d/57 d/13 > joined.huf; huff -d --recover --base d joined.huf");
    assert!(place.read("joined") == [vec![0; 20_000], place.read("13")].concat());

    // The same if that stream's first chunk is lost too.
    place.write("long", [vec![0; MIB], place.read("13")].concat());
    place.ok("huff --base 12 long");
    let mut damaged = place.read("long.huf");
    damaged[10] ^= 1;
    place.write("damaged.huf", [place.read("d/57"), damaged].concat());
    place.says(1, "huff -d --recover --base d damaged.huf");
    assert!(place.read("damaged") == [vec![0; 20_000], place.read("long")].concat());
}

#[test]
fn recovery_loses_only_the_chunks_whose_base_has_changed() {
    let place = with_pair();
    write_changed(&place, "changed");
    let said = place.says(1, "huff decompress --recover --base changed new.huf -o back");
    assert!(said.contains("the base has changed") && said.contains("lost bytes 1048576..2097152"));
    let mut expected = place.read("new");
    expected[MIB..2 * MIB].fill(0);
    assert!(place.read("back") == expected);

    let said = place.says(1, ": > empty; huff decompress --recover --base empty -c new.huf");
    assert!(said.contains("too short") && said.lines().count() == 2, "{said}");
}

#[test]
fn a_base_must_be_something_that_seeks() {
    let place = Place::new();
    place.ok("mkfifo fifo");
    for base in ["fifo", "-", "/dev/null", "/dev/stdin"] {
        place.fails(&format!(": | huff --base {base} a"), "must be a regular file");
    }
    place.fails("huff --base gone a", "gone: cannot open the base: No such file");
    assert_eq!(place.names(), "a fifo");
}

#[test]
fn the_base_is_never_replaced() {
    let place = with_pair();
    let old = place.read("old");
    place.ok(
        "ln old hard; ln -s old middle; ln -s middle link; cp new.huf old.huf; huff <old >new.huf",
    );
    for rest in [
        "--base old new -o old",
        "--base old new -o hard",
        "--base link new -o old",
        "--base link new -o middle",
        "--base link new -o link",
        "--base old -c new >> old",
        "--base old -d old.huf",
        "--base new.huf new",
    ] {
        place.fails(&format!("huff -f {rest}"), "is the base, and is never replaced");
        assert!(place.read("link") == old, "{rest}");
    }
}

#[test]
fn the_base_is_never_removed() {
    let place = with_pair();
    let said = place.says(0, "ln -s old link; huff --rm --base link old link");
    assert_eq!(said, "huff: old is kept: it is the base\nhuff: link is kept: it is the base\n");
    let said = place.says(0, "rm link *.huf; huff -r --rm --base old .");
    assert_eq!(said, "huff: ./old is left as it is: it is the base\n");
    assert_eq!(place.names(), "new.huf old");
}

#[test]
fn rm_keeps_the_source_if_the_base_is_only_a_descriptor() {
    let place = with_pair();
    let said = place.says(0, "exec 3< old; rm old; huff -f --rm --base /dev/fd/3 new");
    assert!(said.contains("new is kept") && place.path("new").exists(), "{said}");
}

#[test]
fn a_base_that_changes_meanwhile_leaves_no_output() {
    let place = with_pair();
    let mut child = place.start("huff --base old -o out");
    // No pipe holds this much, so huff has opened the base by the time that it is written.
    child.stdin.as_mut().unwrap().write_all(&place.read("new")).unwrap();
    place.ok("mv old moved");
    let output = child.wait_with_output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(1) && said.contains("the base old changed meanwhile"));
    assert_eq!(place.names(), "moved new new.huf");
}

#[test]
fn rm_keeps_the_source_if_the_base_changed_meanwhile() {
    let place = with_pair();
    // Opening the FIFO waits for huff, which has the base open by then.
    let said = place.says(
        1,
        "mkfifo first.huf; rm new; (exec 3> first.huf; echo more >> old; huff < /dev/null >&3) &
        huff -dq --rm --base old first.huf new.huf",
    );
    assert_eq!(said, "huff: new.huf: the base old changed meanwhile, so it was not removed\n");
    assert!(place.path("new.huf").exists());
}

#[test]
fn several_bases_and_folders_serve_whatever_their_names_and_the_line_names_those_used() {
    let place = with_pair();
    place.ok("mkdir -p blobs d/sub; split -b 1500000 old blobs/; ln -s ../blobs/aa d/one
        ln -s ../../blobs/ab d/sub/two; seq 9999 > d/other; mkfifo d/fifo; ln -s gone d/broken");
    let said = place.says(0, "huff -vf --patch-from d new");
    assert!(said.ends_with("; keep d/one and d/sub/two, which it needs\n"), "{said}");
    assert!(place.read("new.huf").len() < MIB / 6);
    let said = place.says(
        0,
        "huff -dv --base blobs/ab --base d/other --base blobs/aa new.huf -o back; cmp back new",
    );
    assert!(said.ends_with("; read with blobs/ab and blobs/aa\n"), "{said}");
    place.fails(
        "huff -t --base d/one --base d/other new.huf",
        "a file of 647152 bytes, which is not among the 2 given",
    );
    place.fails(
        "huff -t --base d/one new.huf",
        "one too few: it needs another file, of 647152 bytes",
    );
}

#[test]
fn thousands_of_bases_need_few_descriptors() {
    let place = with_pair();
    place.ok("mkdir d; head -c 1000000 new | split -a 3 -b 500 - d/; split -b 50000 old d/z
        ulimit -n 64; huff -f --base d old; huff -dc --base d old.huf | cmp - old");
    assert!(place.read("old.huf").len() < 20_000);
}

#[test]
fn a_compressed_base_serves_if_any_base_that_it_needs_is_given_too() {
    let place = with_pair();
    place.ok("huff --rm old; huff -dc --base old.huf new.huf | cmp - new
        huff --base old.huf -c new | cmp - new.huf");
    let words =
        "a link of the chain is missing: new.huf needs a base of its own, a file of 2147152 bytes";
    place.fails("huff --base new.huf -c new", words);
    place.fails("huff -t --base new.huf new.huf", words);
    place.ok("mkdir d; mv *.huf d; test $(huff --base d -c new | wc -c) -lt 300");
    let said = place.says(0, "huff -dr --rm --base d d; cmp d/new new");
    assert_eq!(said, "huff: d/old.huf is kept: it is the base\n");
}

#[test]
fn a_file_is_never_its_own_base_by_way_of_a_folder_and_nor_is_its_output() {
    let place = with_pair();
    place.ok("mkdir d; mv new d/x; ln d/x d/hard; ln -s x d/soft; huff d/x");
    for script in [
        "huff -f --base d d/x",
        "huff -f --base d <d/x -o d/x.huf",
        "huff --base d -c d/soft >d/x.huf",
    ] {
        assert!(place.says(0, script).contains("no chunk gained from the base"), "{script}");
        place.ok("huff -dc d/x.huf | cmp - d/x");
    }
}

#[test]
fn a_folder_that_is_compressed_against_itself_comes_back_whole() {
    let place = with_pair();
    place.ok("mkdir d; cp old new d; cp old d/twin; huff -qr --rm --base d d; test ! -e d/new
        huff -dr d; cmp d/old old; cmp d/twin old; cmp d/new new");
    // A folder within the one that is walked keeps its files, and they serve.
    let said = place.says(0, "mkdir -p e/base; cp old e/base; cp new e; huff -r --rm --base e/base e; cmp e/new.huf new.huf");
    assert_eq!(said, "huff: e/base/old is left as it is: it is the base\n");
}

#[test]
fn a_series_is_stored_and_restored_with_its_folder_and_no_link_goes_while_it_is_needed() {
    let place = Place::new();
    place.write("a", noise(1, 2 * MIB));
    let said = place.says(
        0,
        "mkdir s; for i in 1 2 3 4; do seq 999$i >> a; cp a s/$i; huff -qf --rm --base s s/$i; done
        test $(cat s/* | wc -c) -lt 2300000; echo more >> a; huff -v --base s a",
    );
    assert!(said.contains("keep s/1.huf, s/2.huf, s/3.huf and s/4.huf"), "{said}");
    assert_eq!(
        place.ok("huff -dqr --rm --base s s; huff -dc --base s/4 a.huf | cmp - a; ls s"),
        "1\n1.huf\n2\n3\n4\n"
    );
    place.fails(
        "huff -f --base s/1 s/2
        huff -f --base s/2 s/3; TMPDIR=gone huff -t --base s/1 --base s/2.huf s/3.huf",
        "cannot decode it to a temporary file",
    );
}

#[test]
fn a_file_whose_window_is_too_long_is_passed_over_in_a_folder_and_refused_by_name() {
    let place = with_pair();
    place.ok("mkdir d; cp old d; seq 400000 | huff --long=28 > d/long.huf");
    let said = place.says(0, "huff -f --base d new; huff -dc --base old new.huf | cmp - new");
    assert!(said.contains("d/long.huf") && said.contains("--long=28"), "{said}");
    place.fails("huff -f --base d/long.huf new", "--long=28");
}

#[test]
fn a_link_that_is_named_serves_though_its_folder_has_many_later_ones() {
    let place = Place::new();
    // Each shares a part with the one before, and no other has its own part.
    let own: Vec<_> = (0..46).map(|i| noise(i, 3000 + i as usize)).collect();
    own.windows(2).enumerate().for_each(|(i, pair)| place.write(format!("v{i}"), pair.concat()));
    place.ok(
        "mkdir d; cp v0 d; for i in $(seq 44); do huff --base v$((i - 1)) v$i -o d/$i.huf; done
        mv d/5.huf .; test $(huff -c --base 5.huf --base d v5 | wc -c) -lt 200",
    );
}

#[test]
fn one_command_reads_all_of_a_branching_series_whose_files_have_the_same_samples() {
    let (place, mut rng) = (Place::new(), fastrand::Rng::with_seed(1));
    let (mut versions, mut names) = (vec![noise(1, 8192)], Vec::from_iter(0..80));
    rng.shuffle(&mut names);
    place.ok("mkdir d");
    place.write("d/root", &versions[0]);
    for name in names {
        let old = &versions[rng.usize(versions.len().saturating_sub(8)..versions.len())];
        let mut new = old.clone();
        new[versions.len()] ^= 1;
        let base = huff::Base::new(std::io::Cursor::new(old.clone())).unwrap();
        let file = huff::compress_to_vec(&new, &huff::Options::default().base(base));
        place.write(format!("d/{name}.huf"), file);
        versions.push(new);
    }
    place.ok("huff -t --base d d/*.huf");
}

#[test]
fn rm_keeps_the_source_while_it_or_its_base_is_locked() {
    let place = with_pair();
    for locked in ["old", "new"] {
        let file = std::fs::File::open(place.path(locked)).unwrap();
        file.lock().unwrap();
        let said = place.says(0, "huff -f --rm --base old new; test -e new");
        assert!(said.contains("new is kept") && said.contains("holds a lock"), "{said}");
    }
    place.ok("huff -f --rm --base old new; test ! -e new");
}

#[test]
fn rm_never_relies_on_another_commands_hidden_file() {
    let place = Place::new();
    place.ok("mkdir d; cp a d/.huff-abcdef; huff -q --rm --base d a; huff -t a.huf");
}

#[test]
fn two_commands_at_once_never_remove_each_others_base() {
    let place = Place::new();
    place.write("a", noise(1, 100_000));
    place.ok("for i in $(seq 40); do rm -rf d; mkdir d; for f in 1 2; do { cat a; echo $f; } > d/$f; done
        huff -q --rm --base d d/1 2> /dev/null & huff -q --rm --base d d/2 2> /dev/null & wait
        test -e d/1 || test -e d/2 || huff -qt --base d d/1.huf d/2.huf; done");
}

#[test]
fn damage_in_a_compressed_base_costs_only_what_lies_there() {
    let place = Place::new();
    place.write("old", noise(1, 3 * MIB));
    place.ok("mkdir d; huff old -o d/old.huf; huff --base d old -o new.huf");
    let mut damaged = place.read("d/old.huf");
    damaged[MIB + 500] ^= 1;
    place.write("d/old.huf", damaged);
    let said = place.says(1, "huff decompress --recover --base d new.huf");
    assert!(
        said.contains("d/old.huf: cannot read the base: damaged")
            && said.contains("lost bytes 1048576..2097152")
    );
    place.ok(
        "{ echo hi; cat old; } > next; huff -q --base d next; huff -dc --base d next.huf | cmp - next",
    );
}

#[test]
fn recovery_saves_what_the_bases_that_are_left_can_give() {
    let place = Place::new();
    place.write("one", noise(1, MIB));
    place.write("two", noise(2, MIB));
    place.ok("cat two one | huff --base one --base two > both.huf");
    place.says(1, "huff decompress --recover --base one both.huf");
    assert!(place.read("both") == [vec![0; MIB], place.read("one")].concat());
}

#[test]
fn a_base_that_cannot_be_opened_is_not_called_wrong() {
    let place = with_pair();
    place.ok("mkdir d; cp old d; seq 9 > d/other; chmod 0 d/old");
    place.ok_unprivileged("said=$(huff -t --base d new.huf 2>&1) && exit 1
        case $said in *wrong*) exit 1;; *'d/old: cannot open the base: Permission denied') ;; *) exit 1;; esac");
}

#[test]
fn a_compressed_base_that_is_truncated_is_not_called_wrong() {
    let place = Place::new();
    place.ok("cat a a > b; huff --base a b; huff -c a | head -c -3 > old.huf");
    place.fails("huff -t --base old.huf b.huf", "old.huf: cannot read the base: truncated");
}

#[test]
fn weights_against_their_base_are_not_called_big_endian() {
    let place = Place::new();
    let old = weights(1, 12 * MIB, 2);
    place.write("new", crate::samples::tuned(2, &old, 2));
    place.write("old", old);
    let list = place.ok("huff --base old -c new | huff -lv");
    assert!(
        list.contains("2-byte numbers, close to the base") && !list.contains("big-endian"),
        "{list}"
    );
}

#[test]
fn rm_keeps_a_source_whose_output_has_meanwhile_been_stored_against_it() {
    let place = Place::new();
    place.write("a", noise(1, 50_000));
    // The FIFO holds the first command back, after the link is decompressed and before it is removed.
    let said = place.says(
        0,
        "mkdir g out; cp a g/0; echo 1 >> a; cp a g/1; huff --rm --base g g/1; mkfifo slow.huf
        huff -dq --rm --base g --output-dir out g/1.huf slow.huf & exec 3> slow.huf
        huff --rm --base g out/g/1; huff < /dev/null >&3; exec 3>&-; wait
        huff -dc --base g out/g/1.huf | cmp - a",
    );
    assert_eq!(
        said,
        "huff: g/1.huf: its output is being removed or has been, so it was not removed\n"
    );
}
