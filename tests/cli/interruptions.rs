//! Things that happen while huff is at work.

use std::fs::File;
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::process::Child;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::place::{MIB, Place, wait_for};
use crate::samples;

/// huff has written one chunk, and waits for the rest of its input.
fn halfway(place: &Place, script: &str) -> Child {
    let mut child = place.start(script);
    child.stdin.as_mut().unwrap().write_all(&samples::noise(1, MIB + 1)).unwrap();
    place.await_temporary(MIB as u64);
    child
}

fn send(child: &Child, signal: Signal) {
    kill(Pid::from_raw(child.id().cast_signed()), signal).unwrap();
}

#[test]
fn a_signal_leaves_nothing_behind_and_replaces_nothing() {
    use Signal::*;
    for signal in [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1] {
        let place = Place::new();
        // A shell that runs the tests in the background hands some signals down ignored.
        if !place
            .run(&format!("ulimit -c 0; kill -{} $$", signal as i32))
            .get_output()
            .status
            .success()
        {
            let original = place.read("a");
            let mut child = halfway(&place, "ulimit -c 0; exec huff compress -f -o a");
            send(&child, signal);
            assert_eq!(wait_for(|| child.try_wait().unwrap()).signal(), Some(signal as i32));
            assert_eq!((place.names().as_str(), place.read("a")), ("a", original));
        }
    }
}

#[test]
fn until_it_is_complete_the_output_is_private_and_has_another_name() {
    let place = Place::new();
    let mut child = halfway(&place, "umask 0; exec huff compress -o b");
    send(&child, Signal::SIGKILL);
    child.wait().unwrap();
    assert_eq!(place.await_temporary(0).mode() & 0o777, 0o600);
    assert!(!place.path("b").exists());
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let place = Place::new();
    let mut child = halfway(&place, "trap '' HUP INT; exec huff compress -o b");
    send(&child, Signal::SIGHUP);
    send(&child, Signal::SIGINT);
    child.stdin.as_mut().unwrap().write_all(&vec![0; 4 * MIB]).unwrap();
    assert!(child.wait().unwrap().success());
    place.ok("huff test b");
}

#[test]
fn a_target_that_appears_meanwhile_is_not_replaced() {
    let place = Place::new();
    let child = halfway(&place, "exec huff compress -o b");
    place.write("b", "precious");
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.stderr, b"huff: b already exists; use --force to replace it\n");
    assert_eq!((output.status.code(), place.names().as_str()), (Some(1), "a b"));
    assert_eq!(place.read("b"), b"precious");
}

#[test]
fn a_source_that_grows_is_read_to_its_end_and_not_removed() {
    let place = Place::new();
    place.write("a", samples::text(1, MIB).repeat(100));
    let child = place.start("exec huff compress --best --rm -T1 a");
    place.await_temporary(0);
    send(&child, Signal::SIGSTOP);
    File::options().append(true).open(place.path("a")).unwrap().write_all(b"more").unwrap();
    send(&child, Signal::SIGCONT);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.stderr, b"huff: a changed while it was being read, so it was not removed\n");
    assert_eq!(output.status.code(), Some(1));
    place.ok("huff -d < a.huf | cmp - a");
}
