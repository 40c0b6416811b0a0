//! Many small files, which threads code ahead of their turn.

use crate::place::Place;
use crate::samples;

/// It holds the folder `d`, of 100 files. Some are empty, and some too large to be coded ahead.
fn with_many() -> Place {
    let place = Place::new();
    place.ok("mkdir -p d/sub");
    for i in 0..100 {
        let name = format!("d/{}{i:02}", if i % 3 == 0 { "sub/" } else { "" });
        place.write(name, samples::log(i as u64, if i % 25 == 7 { 300_000 } else { i % 40 * 150 }));
    }
    place
}

/// What the script says, without the speeds, and what it leaves in `d`.
fn result(script: &str) -> (String, String) {
    let place = with_many();
    let said = place.says(0, &format!("{script} || echo failed >&2"));
    let lines = said.lines().map(|line| line.split("), ").next().unwrap());
    (lines.collect::<Vec<_>>().join("\n"), place.ok("find d -type f | LC_ALL=C sort | xargs cksum"))
}

#[test]
fn files_and_messages_are_those_of_one_thread() {
    for script in [
        "huff -rv --rm d",
        "huff -r d --output-dir d/z/deep",
        "huff -rc d > out; cksum out >&2",
        "echo old > d/50.huf; mkdir d/52.huf; ln -s 01 d/link; huff -rv d",
        "echo old > d/50.huf; mkdir d/52.huf; huff -rvf d",
        "huff -r --rm d; echo bad > d/50.huf; huff -trv d || huff -drv --rm d",
        // Each of these comes again after its turn has removed or replaced it.
        "huff -rv --rm d/sub d",
        "huff -rv --rsyncable d",
        "huff -v --rm d/0[1245] d/1[0134] d/0[45] d/1[34]",
        "huff d/2?; huff -f d/2?.huf; rm d/2?; huff -qdf --rm d/2?.huf.huf d/2?.huf",
    ] {
        let [one, many] =
            [1, 4].map(|threads| result(&script.replace("huff -", &format!("huff -T{threads} -"))));
        assert_eq!(one, many, "{script}");
    }
}

#[test]
fn a_file_that_changes_before_its_turn_is_coded_as_it_then_is() {
    let place = with_many();
    // huff has read the files after the FIFO by the time that it opens that.
    let script = "mkfifo f; huff -T3 --rm d/01 d/02 f d/1? 2> said & exec 3> f; touch -r d/10 times
        tr a-y b-z < d/10 > new; cat new > d/10; touch -r times d/10; exec 3>&-; wait $!";
    place.ok(&format!("{script}; huff -dc d/10.huf | cmp - new"));
}

#[test]
fn outputs_get_the_access_times_from_before_any_reading() {
    let place = Place::new();
    place.ok(
        "for f in b c d e; do yes $f | head -c 3000000 | huff > $f.huf; done; huff a; mv a old",
    );
    place.ok("touch -t 200101010000 *.huf; huff -d -T2 b.huf c.huf d.huf a.huf e.huf");
    let accessed = |name| place.metadata(name).accessed().unwrap();
    assert_eq!(["a", "c", "d", "e"].map(accessed), [place.metadata("b").modified().unwrap(); 4]);
}

#[test]
fn a_file_that_is_refused_is_not_read() {
    let place = Place::new();
    place.ok("mkdir d; for f in 1 2 3 4; do cp a d/$f; done; huff -r d; touch -t 200101010000 d/?");
    place.says(1, "huff -r -T2 d");
    let last = place.metadata("d/4");
    assert_eq!(last.accessed().unwrap(), last.modified().unwrap());
}

#[test]
fn threads_need_no_descriptors_that_one_thread_does_not() {
    let place = Place::new();
    place.ok("for i in $(seq 100 299); do d=in/1/2/3/4/5/6/7/8/$i; mkdir -p $d; cp a $d; done");
    let inherit = "exec 3<a 4<a 5<a 6<a 7<a 8<a 9<a";
    for limit in [24, 28, 44] {
        place.ok(&format!("{inherit}; ulimit -n {limit}; huff -rf -T16 --output-dir out in"));
    }
}

#[test]
fn a_tree_may_be_deeper_than_a_path_can_be_long() {
    let place = Place::new();
    // Each level has a file that comes after its folder, so the walk needs every level again.
    let name = "d".repeat(200);
    place.ok(&format!(
        "mkdir t; for i in $(seq 30); do mkdir u; mv t u/{name}; cp a u/z; mv u t; done"
    ));
    assert_eq!(
        place.ok("huff -r --rm t; find t -name z.huf | wc -l | xargs; find t -name z"),
        "30\n"
    );
    assert_eq!(
        place.ok("huff -drc t | cksum"),
        place.ok("for i in $(seq 30); do cat a; done | cksum")
    );
}

#[test]
#[cfg(target_os = "linux")]
fn threads_take_no_signals_and_leave_nothing_when_one_comes() {
    use nix::sys::signal::{Signal, kill};
    let place = with_many();
    // Nobody writes to the FIFO, so huff waits there with the files after it coded.
    let mut child = place.start("mkfifo f; exec huff -T3 d/01 d/02 f d/[1-9]?");
    let tasks = || std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().flatten();
    crate::place::wait_for(|| (tasks().count() == 4).then_some(()));
    let blocks_all = |task: &std::fs::DirEntry| {
        let status = std::fs::read_to_string(task.path().join("status")).unwrap();
        status.lines().any(|line| line.starts_with("SigBlk:") && line.ends_with("feff"))
    };
    crate::place::wait_for(|| (tasks().filter(blocks_all).count() == 3).then_some(()));
    kill(nix::unistd::Pid::from_raw(child.id() as i32), Signal::SIGTERM).unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!(place.ok("ls -A d | grep huf | xargs"), "01.huf 02.huf\n");
}
