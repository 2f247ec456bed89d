//! Runs the two binaries as a user does, in a folder of the test's own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use tempfile::TempDir;

/// The root of the repository.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are in a workspace").to_owned()
}

/// The folder that holds `scopecert` and `scopecert-check`. Cargo builds only a package's own binaries for its tests.
pub static BINARIES: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--workspace", "--bin", "scopecert", "--bin", "scopecert-check", "--message-format=json"]);
    let built = cargo.args((!cfg!(debug_assertions)).then_some("--release")).current_dir(root()).output();
    let built = built.expect("cargo runs");
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let messages = serde_json::Deserializer::from_slice(&built.stdout).into_iter::<serde_json::Value>();
    let binary = messages.flatten().find_map(|message| message["executable"].as_str().map(PathBuf::from));
    binary.expect("cargo names a binary").parent().expect("it is in a folder").to_owned()
});

/// What a command did.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Run { code: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Requires `text` on standard output or standard error.
    #[track_caller]
    pub fn says(self, text: &str) -> Run {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no {text:?} in\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    /// Standard output, which must be one JSON document.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error} in\n{}\n{}", self.stdout, self.stderr))
    }
}

/// A temporary folder in which commands run, with the binaries first on their `PATH`.
pub struct Folder(TempDir);

impl Default for Folder {
    fn default() -> Self {
        Folder(TempDir::new().expect("a temporary folder"))
    }
}

impl Folder {
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().expect("a file is in a folder")).expect("a new folder");
        std::fs::write(path, content).expect("a new file");
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("cannot read {name}: {error}"))
    }

    pub fn command(&self, program: &str) -> Command {
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths([BINARIES.clone()].into_iter().chain(std::env::split_paths(&inherited)));
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("PATH", path.expect("a valid PATH")).env("NO_COLOR", "1");
        command
    }

    /// Runs a program with arguments, all separated by spaces.
    pub fn run(&self, line: &str) -> Run {
        let mut words = line.split_whitespace();
        Run::of(self.command(words.next().expect("a program")).args(words))
    }

    /// Runs a script that stops at its first failure. Only `bash` is sure to see one in the middle of a pipe.
    pub fn shell(&self, script: &str) -> Run {
        static HAS_BASH: LazyLock<bool> = LazyLock::new(|| is_installed("bash"));
        let (shell, options) = if *HAS_BASH { ("bash", &["-e", "-o", "pipefail"][..]) } else { ("sh", &["-e"][..]) };
        Run::of(self.command(shell).args(options).args(["-c", script]))
    }
}

fn is_installed(program: &str) -> bool {
    Command::new(program).arg("--version").output().is_ok()
}

/// Whether a test must be skipped because `program` is not installed, which is then said on the terminal.
/// Where `SCOPECERT_SKIP_NOTHING` is set, as in CI, the test fails instead.
#[must_use]
pub fn lacks(program: &str) -> bool {
    if is_installed(program) {
        return false;
    }
    assert!(std::env::var_os("SCOPECERT_SKIP_NOTHING").is_none(), "`{program}` is not installed");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    // The harness hides what `eprintln!` prints in a test that passes.
    let _ = writeln!(std::io::stderr(), "skipped {test}: `{program}` is not installed");
    true
}
