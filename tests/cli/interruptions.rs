//! Things that happen while huff is at work.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Stdio};

use nix::sys::signal::{Signal, kill, killpg};
use nix::unistd::Pid;

use crate::faults::{BOTH_DRAFTS, huff_with};
use crate::place::{MIB, Place, wait_for};
use crate::samples;

/// The metadata of the file that `process` is making, once that holds at least `len` bytes.
fn await_draft(process: u32, len: u64) -> fs::Metadata {
    wait_for(|| {
        let mut open = fs::read_dir(format!("/proc/{process}/fd")).ok()?.flatten();
        let is_draft = |path: String| path.contains("/.huff-") || path.ends_with(" (deleted)");
        let draft = open.find(|entry| {
            fs::read_link(entry.path()).is_ok_and(|path| is_draft(path.display().to_string()))
        });
        fs::metadata(draft?.path()).ok().filter(|metadata| metadata.len() >= len)
    })
}

/// Gives huff a chunk and a byte.
fn feed(child: &mut Child) {
    child.stdin.as_mut().unwrap().write_all(&samples::noise(1, MIB + 1)).unwrap();
}

/// huff has written one chunk, and waits for the rest of its input.
fn halfway(place: &Place, script: &str) -> Child {
    let mut child = place.start(script);
    feed(&mut child);
    await_draft(child.id(), MIB as u64);
    child
}

fn pid(process: u32) -> Pid {
    Pid::from_raw(process.cast_signed())
}

fn send(child: &Child, signal: Signal) {
    kill(pid(child.id()), signal).unwrap();
}

#[test]
fn a_signal_leaves_nothing_behind_and_replaces_nothing() {
    use Signal::*;
    let place = Place::new();
    let original = place.read("a");
    // A shell that runs the tests in the background hands some signals down ignored.
    let is_heeded = |signal: &Signal| {
        let script = format!("ulimit -c 0; kill -{} $$", *signal as i32);
        !place.run(&script).get_output().status.success()
    };
    let signals = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];
    for signal in signals.into_iter().filter(is_heeded) {
        for huff in BOTH_DRAFTS.map(huff_with) {
            let mut child = halfway(&place, &format!("ulimit -c 0; exec {huff} compress -f -o a"));
            send(&child, signal);
            assert_eq!(wait_for(|| child.try_wait().unwrap()).signal(), Some(signal as i32));
            assert_eq!((place.names().as_str(), &place.read("a")), ("a", &original));
        }
    }
}

#[test]
fn a_signal_that_comes_with_the_end_of_the_input_is_not_outrun() {
    for draft in BOTH_DRAFTS {
        let (place, huff) = (Place::new(), huff_with(&format!("{draft} SIGNAL_AT_END=15")));
        place.write("b", "old");
        for output in ["-f -o b", "-o c"] {
            let run = place.run(&format!("exec {huff} compress {output} < a")).stderr("");
            assert_eq!(run.get_output().status.signal(), Some(15));
            assert_eq!((place.names().as_str(), place.read("b")), ("a b", b"old".to_vec()));
        }
    }
}

#[test]
fn a_killed_pipeline_replaces_nothing() {
    for huff in BOTH_DRAFTS.map(huff_with) {
        let place = Place::new();
        place.write("b", "old");
        for _ in 0..50 {
            let mut producer = place.command("exec sleep 60");
            let mut producer = producer.process_group(0).stdout(Stdio::piped()).spawn().unwrap();
            let mut consumer = place.command(&format!("exec {huff} compress -f -o b"));
            consumer.process_group(producer.id().cast_signed());
            let mut consumer = consumer.stdin(producer.stdout.take().unwrap()).spawn().unwrap();
            await_draft(consumer.id(), 0);
            killpg(pid(producer.id()), Signal::SIGTERM).unwrap();
            producer.wait().unwrap();
            assert_eq!(consumer.wait().unwrap().signal(), Some(15));
            assert_eq!((place.names().as_str(), place.read("b")), ("a b", b"old".to_vec()));
        }
    }
}

#[test]
fn a_draft_is_private_and_one_without_a_name_does_not_outlive_a_kill() {
    for (huff, files_left) in BOTH_DRAFTS.map(huff_with).into_iter().zip([1, 2]) {
        let place = Place::new();
        let mut child = halfway(&place, &format!("umask 0; exec {huff} compress -o b"));
        assert_eq!(await_draft(child.id(), 0).mode() & 0o777, 0o600);
        send(&child, Signal::SIGKILL);
        child.wait().unwrap();
        assert!(!place.path("b").exists());
        assert_eq!(place.names().split(' ').count(), files_left);
    }
}

#[test]
fn a_signal_acts_at_once_between_two_drafts() {
    let place = Place::new();
    // Nobody writes to the FIFO, so huff never gets past opening it.
    let script = format!("mkfifo fifo; exec {} compress a fifo", huff_with("NO_UNNAMED=95"));
    let mut child = place.start(&script);
    wait_for(|| place.path("a.huf").exists().then_some(()));
    let ended = wait_for(|| {
        send(&child, Signal::SIGTERM);
        child.try_wait().unwrap()
    });
    assert_eq!((ended.signal(), place.names().as_str()), (Some(15), "a a.huf fifo"));
}

#[test]
fn a_signal_that_was_ignored_or_blocked_stays_so() {
    for huff in BOTH_DRAFTS.map(huff_with) {
        let place = Place::new();
        let script = format!("trap '' HUP INT; exec env --block-signal=TERM {huff} compress -o b");
        let mut child = halfway(&place, &script);
        for signal in [Signal::SIGHUP, Signal::SIGINT, Signal::SIGTERM] {
            send(&child, signal);
        }
        feed(&mut child);
        assert!(child.wait().unwrap().success());
        place.ok("huff test b");
    }
}

#[test]
fn as_the_first_process_of_a_container_it_exits_where_a_signal_would_end_it() {
    const CONTAINER: &str = "unshare --user --map-root-user --pid --fork";
    let place = Place::new();
    if !place.run(&format!("{CONTAINER} true")).get_output().status.success() {
        return crate::place::skip("this user can make no namespaces");
    }
    let script = format!("{{ {CONTAINER} huff < /dev/urandom || echo $? >&2; }} | head -c 1");
    assert_eq!(place.says(0, &script), "141\n");
    for huff in BOTH_DRAFTS.map(huff_with) {
        let mut child = place.start(&format!("exec {CONTAINER} {huff} compress -o b"));
        feed(&mut child);
        let children = fs::read_to_string(format!("/proc/{0}/task/{0}/children", child.id()));
        let Ok(children) = children else { return crate::place::skip("children are not listed") };
        let first = children.trim().parse().unwrap();
        await_draft(first, MIB as u64);
        kill(pid(first), Signal::SIGTERM).unwrap();
        assert_eq!(wait_for(|| child.try_wait().unwrap()).code(), Some(143));
        assert_eq!(place.names(), "a");
    }
}

#[test]
fn a_target_that_appears_meanwhile_is_not_replaced() {
    let named = "NO_UNNAMED=95 NO_CAREFUL_RENAME=22";
    for faults in BOTH_DRAFTS.into_iter().chain([named, &format!("{named} NO_LINK=1")]) {
        let place = Place::new();
        let child = halfway(&place, &format!("exec {} compress -o b", huff_with(faults)));
        place.write("b", "precious");
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.stderr, b"huff: b already exists; use --force to replace it\n");
        assert_eq!((output.status.code(), place.names().as_str()), (Some(1), "a b"));
        assert_eq!(place.read("b"), b"precious");
    }
}

#[test]
fn a_directory_that_is_renamed_meanwhile_gets_the_output() {
    for huff in BOTH_DRAFTS.map(huff_with) {
        for script in
            [format!("cd d; exec {huff} compress -o b"), format!("exec {huff} compress -o d/b")]
        {
            let place = Place::new();
            let mut child = halfway(&place, &format!("mkdir d; {script}"));
            place.ok("mv d e");
            assert!(child.wait().unwrap().success());
            assert_eq!(place.ok("huff test e/b; ls -A e"), "b\n");
        }
    }
}

#[test]
fn a_source_that_grows_is_read_to_its_end_and_not_removed() {
    let place = Place::new();
    place.write("a", samples::text(1, MIB).repeat(100));
    let child = place.start("exec huff compress --best --rm -T1 a");
    await_draft(child.id(), 0);
    send(&child, Signal::SIGSTOP);
    File::options().append(true).open(place.path("a")).unwrap().write_all(b"more").unwrap();
    send(&child, Signal::SIGCONT);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.stderr, b"huff: a changed while it was being read, so it was not removed\n");
    assert_eq!(output.status.code(), Some(1));
    place.ok("huff -d < a.huf | cmp - a");
}
