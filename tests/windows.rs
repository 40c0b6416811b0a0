//! What the command does only on Windows.

#![cfg(windows)]

use std::fs;

use assert_cmd::Command;
use tempfile::TempDir;

/// It holds `a.txt`, `b.txt` and `c.log`.
fn place() -> TempDir {
    let place = TempDir::new().unwrap();
    for name in ["a.txt", "b.txt", "c.log"] {
        fs::write(place.path().join(name), name).unwrap();
    }
    place
}

/// Runs huff with these words, and gives the names that are there afterwards.
fn huff(place: &TempDir, words: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_huff"));
    command.current_dir(place).args(words.split(' ')).assert().success().stderr("");
    let entries = fs::read_dir(place).unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names.join(" ")
}

#[test]
fn wildcards_are_expanded() {
    assert_eq!(huff(&place(), "--rm *.txt"), "a.txt.huf b.txt.huf c.log");
}

#[test]
fn nul_takes_the_output() {
    assert_eq!(huff(&place(), "a.txt -o NUL"), "a.txt b.txt c.log");
}

#[test]
fn a_read_only_file_is_removed_or_replaced_and_comes_back_read_only() {
    let place = place();
    let path = place.path().join("a.txt");
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert_eq!(huff(&place, "a.txt"), "a.txt a.txt.huf b.txt c.log");
    assert_eq!(huff(&place, "-f --rm a.txt"), "a.txt.huf b.txt c.log");
    assert_eq!(huff(&place, "-d --rm a.txt.huf"), "a.txt b.txt c.log");
    assert!(fs::metadata(&path).unwrap().permissions().readonly());
    assert_eq!(fs::read(&path).unwrap(), b"a.txt");
}

#[test]
fn a_folder_is_walked_and_serves_as_a_base() {
    let place = place();
    let lines: String = (0..5000).map(|i: u64| format!("{}\n", i.pow(5))).collect();
    for folder in ["old", "new/sub"] {
        fs::create_dir_all(place.path().join(folder)).unwrap();
        fs::write(place.path().join(folder).join("x"), &lines).unwrap();
    }
    huff(&place, "-r --rm --base old new");
    assert!(fs::read(place.path().join("new/sub/x.huf")).unwrap().len() < 100);
    huff(&place, "-dr --base old new");
    assert_eq!(fs::read_to_string(place.path().join("new/sub/x")).unwrap(), lines);
}

#[test]
fn no_output_lands_on_its_input_or_its_base_under_any_name() {
    let place = place();
    let path = place.path().join("a.txt");
    fs::hard_link(&path, place.path().join("hard")).unwrap();
    for (words, refusal) in [
        ("-f a.txt -o hard", "are the same file"),
        ("-f -o a.txt", "are the same file"),
        ("-c a.txt", "are the same file"),
        ("-f --base a.txt b.txt -o hard", "is the base"),
        ("--base a.txt -c b.txt", "is the base"),
    ] {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_huff"));
        command.current_dir(&place).args(words.split(' ')).stdin(fs::File::open(&path).unwrap());
        command.stdout(fs::File::options().append(true).open(&path).unwrap());
        let said = String::from_utf8(command.output().unwrap().stderr).unwrap();
        assert!(said.contains(refusal), "{words}: {said}");
        assert_eq!(fs::read(&path).unwrap(), b"a.txt");
    }
}

#[test]
fn a_read_only_base_serves_with_rm_and_stays_read_only() {
    let place = place();
    let lines: String = (0..5000).map(|i: u64| format!("{}\n", i.pow(5))).collect();
    let [base, new] = ["a.txt", "b.txt"].map(|name| place.path().join(name));
    [&base, &new].iter().for_each(|path| fs::write(path, &lines).unwrap());
    let mut permissions = fs::metadata(&base).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&base, permissions).unwrap();
    assert_eq!(huff(&place, "--rm --base a.txt b.txt"), "a.txt b.txt.huf c.log");
    assert!(fs::metadata(&base).unwrap().permissions().readonly());
}
