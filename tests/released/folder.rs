//! A copy of the fixtures, in which to run command lines as a user's script would.

use std::path::Path;
use std::process::{Command, Output};
use std::{env, fs, iter};

use sha2::{Digest, Sha256};

use crate::FIXTURES;

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        copy(Path::new(FIXTURES), folder.path());
        Self(folder)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).expect(name)
    }

    /// Runs a line of shell, in which `mulab` is the build under test.
    pub fn run(&self, line: &str) -> Output {
        let built = Path::new(env!("CARGO_BIN_EXE_mulab")).parent().unwrap().to_owned();
        let usual = env::var_os("PATH").unwrap();
        let path = env::join_paths(iter::once(built).chain(env::split_paths(&usual))).unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).env("PATH", path).current_dir(self.0.path()).output().unwrap()
    }

    /// Checks the exit status, and returns the standard output.
    #[track_caller]
    pub fn expect(&self, status: i32, line: &str) -> String {
        let output = self.run(line);
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}\n{stdout}{stderr}");
        stdout
    }
}

fn copy(from: &Path, to: &Path) {
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            fs::create_dir(&target).unwrap();
            copy(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}

/// The first 16 digits of `sha256sum`.
pub fn digest(text: &str) -> String {
    Sha256::digest(text)[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}
