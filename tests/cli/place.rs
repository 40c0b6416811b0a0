//! A temporary directory in which shell commands find `huff`.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use assert_cmd::assert::Assert;
use nix::unistd::Uid;
use tempfile::TempDir;

use crate::samples;

pub const MIB: usize = 1 << 20;
/// Only a hang takes this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub struct Place(TempDir);

impl Place {
    /// It holds one file of text, `a`.
    pub fn new() -> Self {
        let place = Self(TempDir::new().unwrap());
        place.write("a", samples::text(1, 5000));
        place
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn metadata(&self, name: &str) -> fs::Metadata {
        fs::metadata(self.path(name)).unwrap()
    }

    /// The names in it, hidden ones too, in order and with spaces between.
    pub fn names(&self) -> String {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names.join(" ")
    }

    /// The script stops at its first failure.
    pub fn command(&self, script: &str) -> Command {
        let built = Path::new(env!("CARGO_BIN_EXE_huff")).parent().unwrap();
        // `.ci/windows` names a folder whose `huff` runs the build for Windows.
        let binaries = std::env::var_os("HUFF_TEST_PATH").map_or(built.to_owned(), PathBuf::from);
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-ec", script]).current_dir(&self.0).env("PATH", path);
        command
    }

    pub fn run(&self, script: &str) -> Assert {
        assert_cmd::Command::from_std(self.command(script)).timeout(PATIENCE).assert()
    }

    /// Runs a script that must succeed with nothing on standard error, and gives its output.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        let run = self.run(script).success().stderr("");
        String::from_utf8_lossy(&run.get_output().stdout).into_owned()
    }

    /// Like [`Self::ok`], for a user whom permissions bind. Under root that is user 1234.
    #[track_caller]
    pub fn ok_unprivileged(&self, script: &str) {
        // That user may have no way into the checkout.
        self.ok("mkdir bin; cp \"$(command -v huff)\" bin; chmod a+rX bin bin/huff .; chmod a+w .");
        self.ok("find . -maxdepth 1 -type f -exec chmod a+r {} +");
        let mut command = self.command(&format!("PATH=$PWD/bin:$PATH; {script}"));
        if Uid::effective().is_root() {
            command.uid(1234).gid(1234);
        }
        assert_cmd::Command::from_std(command).timeout(PATIENCE).assert().success().stderr("");
    }

    /// Runs a script that must end with `code`, and gives its standard error.
    #[track_caller]
    pub fn says(&self, code: i32, script: &str) -> String {
        let said =
            String::from_utf8(self.run(script).code(code).get_output().stderr.clone()).unwrap();
        if std::env::var_os("HUFF_TEST_PATH").is_none() {
            return said;
        }
        // Windows has its own separator, and its own words for the commonest error.
        let said = said.replace("File not found.", "No such file or directory");
        if said.contains("\\x") { said } else { said.replace('\\', "/") }
    }

    /// Runs a script that must exit with 1, and with one line that has `words` in it.
    #[track_caller]
    pub fn fails(&self, script: &str, words: &str) {
        let said = self.says(1, script);
        let one_line = said.starts_with("huff: ") && said.lines().count() == 1;
        assert!(one_line && said.contains(words), "`{script}` said: {said}");
    }

    /// Starts a script with pipes for all three streams.
    pub fn start(&self, script: &str) -> Child {
        let mut command = self.command(script);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.spawn().unwrap()
    }
}

#[track_caller]
pub fn wait_for<T>(mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// Ends a test that this system cannot run. In CI every test must run.
#[track_caller]
pub fn skip(reason: &str) {
    assert!(std::env::var_os("CI").is_none(), "this test cannot run: {reason}");
    eprintln!("skipped: {reason}");
}
