//! What huff does, and does not do, at a terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::process::{Child, Stdio};
use std::time::Duration;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::pty::{Winsize, openpty};

use crate::place::{MIB, PATIENCE, Place};
use crate::samples;

/// Work that is held up for this long would have got its bar.
const LASTING: Duration = Duration::from_millis(600);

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
        let mut ready = [PollFd::new(terminal.as_fd(), PollFlags::POLLIN)];
        let count = poll(&mut ready, PollTimeout::try_from(PATIENCE).unwrap()).unwrap();
        assert!(count > 0, "no {end:?} after {:?}", String::from_utf8_lossy(&shown));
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
fn only_a_terminal_gets_a_total_for_several_files() {
    let place = Place::new();
    place.ok("huff a; cp a.huf b.huf");
    let shown = shows(&place, "huff list a.huf b.huf").0;
    let total: Vec<_> = shown.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(total[..2], [&(2 * place.read("a.huf").len()).to_string(), "10000"]);
    assert_eq!(total[3..].join(" "), "2 2 total of 2 files");
    for words in ["a.huf", "a.huf b.huf | cat", "--format json a.huf b.huf"] {
        assert!(!shows(&place, &format!("huff list {words}")).0.contains("10000"), "{words}");
    }
}

#[test]
fn work_that_lasts_gets_a_progress_bar_unless_quiet() {
    let place = Place::new();
    place.ok("mkfifo slow");
    let (mut child, mut terminal) = start(&place, "huff compress slow");
    let mut fifo = File::create(place.path("slow")).unwrap();
    fifo.write_all(b"12345").unwrap();
    // The bar comes while the input is still open.
    let shown = read_until(&mut terminal, "/s) slow");
    // It waits 0.3 s, so 5 bytes can never have come faster than this.
    let rate = shown.rsplit_once(" B (").and_then(|(_, rate)| rate.strip_suffix(" B"));
    assert!(rate.is_some_and(|rate| rate.parse::<u32>().unwrap() <= 16), "{shown}");
    drop(fifo);
    read_until(&mut terminal, "ended 0");
    child.wait().unwrap();

    let (mut child, mut terminal) = start(&place, "huff compress -qf slow");
    let fifo = File::create(place.path("slow")).unwrap();
    std::thread::sleep(LASTING);
    drop(fifo);
    assert_eq!(read_until(&mut terminal, "ended 0"), "");
    child.wait().unwrap();
}

#[test]
fn progress_is_shown_in_a_log_if_it_is_asked_for_and_at_a_terminal_unless_it_is_refused() {
    let place = Place::new();
    let slowly = |flags| format!("{{ cat a; sleep 0.6; }} | huff {flags} > b.huf");
    assert!(place.says(0, &slowly("--no-progress --progress")).contains("/s) standard input\n"));
    let (mut child, mut terminal) = start(&place, &slowly("--progress --no-progress"));
    assert_eq!(read_until(&mut terminal, "ended 0"), "");
    child.wait().unwrap();
}

#[test]
fn the_bar_of_a_file_has_its_share_the_time_left_and_the_end_of_its_name() {
    let (place, name) = (Place::new(), format!("{}end", "長".repeat(60)));
    place.write(&name, samples::noise(1, 4 * MIB));
    place.ok("mkfifo slow");
    let (mut child, mut terminal) = start(&place, &format!("huff -T1 {name} -o slow"));
    let mut fifo = File::open(place.path("slow")).unwrap();
    fifo.read_exact(&mut [0]).unwrap();
    std::thread::sleep(LASTING);
    std::io::copy(&mut fifo, &mut std::io::sink()).unwrap();
    let shown = read_until(&mut terminal, "長end");
    let bar = &shown[shown.rfind("% of 4.00 MiB (").expect(&shown) - "[123456789012] 100".len()..];
    assert!(bar.contains(" left) ...長") || bar.contains(" stalled) ...長"), "{bar}");
    let columns = bar.chars().count() + bar.matches('長').count() + 5;
    assert!((98..100).contains(&columns), "{bar}");
    read_until(&mut terminal, "ended 0");
    child.wait().unwrap();
}

#[test]
fn an_original_on_its_way_to_a_pager_gets_no_bar_unless_verbose() {
    let place = Place::new();
    place.ok("printf happy | huff > b.huf; mkfifo slow");
    for (words, has_bar) in
        [("-dc slow | cat", false), ("-dcv slow | cat", true), ("-dc slow > b", true)]
    {
        let (mut child, mut terminal) = start(&place, &format!("huff {words}"));
        let mut fifo = File::create(place.path("slow")).unwrap();
        if has_bar {
            read_until(&mut terminal, "/s) slow");
        } else {
            std::thread::sleep(LASTING);
        }
        fifo.write_all(&place.read("b.huf")).unwrap();
        drop(fifo);
        let shown = read_until(&mut terminal, "ended 0");
        assert!(has_bar || shown == "happy", "{shown}");
        child.wait().unwrap();
    }
}

#[test]
fn no_color_takes_the_colours_away() {
    let place = Place::new();
    assert!(shows(&place, "huff --help").0.contains('\x1b'));
    assert!(!shows(&place, "NO_COLOR=1 huff --help").0.contains('\x1b'));
}
