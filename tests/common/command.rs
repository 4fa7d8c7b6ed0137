//! Runs the binary as a user would, in a folder of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
pub const BINARY: &str = env!("CARGO_BIN_EXE_ptbmc");

/// A working folder with `fixtures` in it, and empty folders for temporary files and configuration.
pub struct Desk(TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        std::os::unix::fs::symlink(Path::new(ROOT).join("fixtures"), desk.path("fixtures"))
            .unwrap();
        for folder in ["tmp", "config/ptbmc/backends", "bin"] {
            fs::create_dir_all(desk.path(folder)).unwrap();
        }
        std::os::unix::fs::symlink(BINARY, desk.path("bin/ptbmc")).unwrap();
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn files_in(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Describes a shell script as the solver `NAME.toml`, which gets its input on standard input.
    pub fn mock_solver(&self, name: &str, format: &str, script: &str) -> &Self {
        self.write(&format!("{name}.sh"), format!("{script}\n"));
        let script = self.path(&format!("{name}.sh"));
        self.write(&format!("{name}.toml"), format!("version = 1\nformat = {format:?}\nprogram = \"sh\"\nargs = [\"{}\", \"{{args}}\"]\n", script.display()))
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let path = format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap());
        command.current_dir(self.0.path()).env("PATH", path).env("HOME", self.0.path());
        command.env("TMPDIR", self.path("tmp")).env("XDG_CONFIG_HOME", self.path("config"));
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    /// Runs ptbmc with arguments that are split as a shell would.
    pub fn run(&self, arguments: &str) -> Run {
        self.command(BINARY).args(shlex::split(arguments).unwrap()).output().unwrap().into()
    }

    pub fn shell(&self, script: &str) -> Run {
        self.command("sh").args(["-c", script]).output().unwrap().into()
    }
}

pub fn run(arguments: &str) -> Run {
    Desk::new().run(arguments)
}

pub fn fixture(name: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join("fixtures").join(name)).unwrap()
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code().unwrap_or(-1),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(self, part: &str) -> Self {
        assert!(self.out.contains(part), "no {part:?} in {self:#?}");
        self
    }

    #[track_caller]
    pub fn complains(self, part: &str) -> Self {
        assert!(self.err.contains(part), "no {part:?} in {self:#?}");
        self
    }

    #[track_caller]
    pub fn json_lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        let [line] =
            self.json_lines().try_into().unwrap_or_else(|_| panic!("not one line: {self:#?}"));
        line
    }
}
