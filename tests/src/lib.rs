//! What the tests share: a scratch folder to run the command in, and the sample problems.

pub mod mock;
pub mod releases;
pub mod served;
pub mod town;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// The path of a file in `samples/`.
pub fn sample(name: &str) -> String {
    format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub fn read_json(path: impl AsRef<Path>) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// A [`Scratch`] for the binary under test.
#[macro_export]
macro_rules! scratch {
    () => {
        $crate::Scratch::new(env!("CARGO_BIN_EXE_cellroute-under-test"))
    };
}

/// An empty folder in which to run the command.
pub struct Scratch {
    folder: TempDir,
    binary: &'static str,
}

/// How a command ended.
#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Scratch {
    pub fn new(binary: &'static str) -> Self {
        Self { folder: TempDir::new().unwrap(), binary }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    pub fn write_json(&self, name: &str, value: &Value) -> PathBuf {
        self.write(name, value.to_string())
    }

    /// Copies a sample in, under its own name.
    pub fn with(self, name: &str) -> Self {
        self.write(name, std::fs::read(sample(name)).unwrap());
        self
    }

    /// Copies all that is in `folder` to the folder `name`.
    pub fn copy(&self, folder: &Path, name: &Path) {
        std::fs::create_dir_all(self.folder.path().join(name)).unwrap();
        for path in releases::entries(folder) {
            let name = name.join(path.file_name().unwrap());
            if path.is_dir() {
                self.copy(&path, &name);
            } else {
                std::fs::copy(path, self.folder.path().join(name)).unwrap();
            }
        }
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The name and the content of every file at the top.
    pub fn files(&self) -> Vec<(PathBuf, Vec<u8>)> {
        let files = releases::entries(self.folder.path()).into_iter().filter(|path| path.is_file());
        files.map(|path| (path.clone(), std::fs::read(path).unwrap())).collect()
    }

    pub fn json(&self, name: &str) -> Value {
        read_json(self.path(name))
    }

    /// Waits until `name` holds a plan that costs less than `cost`, and returns what it costs.
    pub fn await_cheaper(&self, name: &str, cost: f64) -> f64 {
        let cheaper = |_| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            self.path(name)
                .exists()
                .then(|| self.json(name)["cost"].as_f64().unwrap())
                .filter(|&found| found < cost)
        };
        (0..10_000).find_map(cheaper).expect("the plan improves")
    }

    /// The command with these arguments, split at spaces. `CELLROUTE_BINARY` may name another build of it.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(std::env::var_os("CELLROUTE_BINARY").unwrap_or(self.binary.into()));
        command.args(arguments.split_whitespace()).current_dir(self.folder.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs a command that must succeed.
    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Ran {
        self.run(arguments).exits(0)
    }

    /// Runs a command that must refuse its input, with each of `words` in the message.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, words: &[&str]) {
        let ran = self.run(arguments).exits(2);
        assert!(words.iter().all(|word| ran.err.contains(word)), "expected {words:?} in: {}", ran.err);
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: output.status.code().unwrap_or(-1), out, err }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.out.contains(words), "expected {words:?} in:\n{}", self.out);
        self
    }

    /// The first word after `label` in the summary.
    #[track_caller]
    pub fn field(&self, label: &str) -> &str {
        let line = self.out.lines().find_map(|line| line.strip_prefix(label));
        line.and_then(|line| line.split_whitespace().next())
            .unwrap_or_else(|| panic!("no {label} in:\n{}", self.out))
    }

    #[track_caller]
    pub fn warns(self, words: &str) -> Self {
        assert!(self.err.contains(words), "expected {words:?} in:\n{}", self.err);
        self
    }

    #[track_caller]
    pub fn cost(&self) -> f64 {
        self.field("cost").parse().unwrap()
    }
}
