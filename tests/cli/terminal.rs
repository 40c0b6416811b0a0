//! What huff does, and does not do, at a terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Stdio};
use std::time::Duration;

use nix::pty::{Winsize, openpty};

use crate::place::Place;

/// Starts a script whose three streams are a terminal, and gives the terminal's other end.
fn start(place: &Place, script: &str) -> (Child, File) {
    let size = Winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 };
    let pty = openpty(&size, None).unwrap();
    // Only copies are closed on exec, and another test's child must not hold the terminal open.
    let side = || Stdio::from(pty.slave.try_clone().unwrap());
    let mut command = place.command(&format!("{script} && echo ended 0 || echo ended $?"));
    command.stdin(side()).stdout(side()).stderr(side()).env("TERM", "xterm").env_remove("NO_COLOR");
    (command.spawn().unwrap(), File::from(pty.master))
}

/// What the terminal shows up to `end`.
fn read_until(terminal: &mut File, end: &str) -> String {
    let mut shown = Vec::new();
    while !shown.ends_with(end.as_bytes()) {
        let mut byte = [0];
        terminal.read_exact(&mut byte).unwrap();
        shown.push(byte[0]);
    }
    String::from_utf8_lossy(&shown[..shown.len() - end.len()]).into_owned()
}

/// What the script showed, and its exit code.
fn shows(place: &Place, script: &str) -> (String, u8) {
    let (mut child, mut terminal) = start(place, script);
    let shown = read_until(&mut terminal, "ended ");
    let code = read_until(&mut terminal, "\r").parse().unwrap();
    child.wait().unwrap();
    (shown, code)
}

#[test]
fn bare_huff_prints_help() {
    let (shown, code) = shows(&Place::new(), "huff");
    assert!(code == 0 && shown.contains("Examples:"), "{shown}");
}

#[test]
fn compressed_data_needs_force_at_a_terminal() {
    let place = Place::new();
    for script in ["huff < a", "huff compress -c a", "huff -d", "huff test", "huff list"] {
        let (shown, code) = shows(&place, script);
        assert!(code == 1 && shown.contains("is a terminal; use --force"), "{script}: {shown}");
    }
    let (shown, code) = shows(&place, "printf happy | huff -qf");
    assert!(code == 0 && shown.contains("happy"), "{shown}");
}

#[test]
fn each_file_gets_a_line_at_a_terminal_or_with_verbose() {
    let place = Place::new();
    for line in [shows(&place, "huff compress a").0, place.says(0, "huff compress -fv a")] {
        let parts = ["a -> a.huf: 4.88 KiB -> 2.", "%), ", "B/s"];
        assert!(parts.iter().all(|part| line.contains(part)), "{line}");
    }
    assert_eq!(shows(&place, "huff compress -fq a"), (String::new(), 0));
}

#[test]
fn data_on_standard_output_gets_no_line_unless_verbose() {
    let place = Place::new();
    place.ok("printf happy | huff > b.huf");
    for words in ["-d < b.huf", "decompress -c b.huf | cat", "decompress b.huf -o /dev/stdout"] {
        assert_eq!(shows(&place, &format!("huff {words}")), ("happy".to_owned(), 0));
    }
    assert!(shows(&place, "huff -dv < b.huf").0.contains(" -> standard output: "));
    assert!(shows(&place, "huff test b.huf").0.starts_with("b.huf: ok, "));
}

#[test]
fn work_that_lasts_gets_a_progress_bar_unless_quiet() {
    let place = Place::new();
    place.ok("mkfifo slow");
    let (mut child, mut terminal) = start(&place, "huff compress slow");
    let mut fifo = File::create(place.path("slow")).unwrap();
    fifo.write_all(b"12345").unwrap();
    // The bar comes while the input is still open.
    assert!(read_until(&mut terminal, "/s) slow").contains(" B ("));
    drop(fifo);
    read_until(&mut terminal, "ended 0");
    child.wait().unwrap();

    let (mut child, mut terminal) = start(&place, "huff compress -qf slow");
    let fifo = File::create(place.path("slow")).unwrap();
    std::thread::sleep(Duration::from_millis(600));
    drop(fifo);
    assert_eq!(read_until(&mut terminal, "ended 0"), "");
    child.wait().unwrap();
}

#[test]
fn no_color_takes_the_colours_away() {
    let place = Place::new();
    assert!(shows(&place, "huff --help").0.contains('\x1b'));
    assert!(!shows(&place, "NO_COLOR=1 huff --help").0.contains('\x1b'));
}
