//! The folder of `--certificate`. With several properties, each has a folder in it, numbered by its
//! position in the file.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use anyhow::{Context, Result};
use ptbmc::{Certificate, Outcome, Property, Verdict};

use super::output::{self, shown};

const FILE: &str = "certificate.json";
const LONGEST_NAME: usize = 100;
const SILENT_WAIT: Duration = Duration::from_secs(1);

pub struct Folder<'a>(pub &'a Path);

impl Folder<'_> {
    pub fn file(&self) -> PathBuf {
        self.0.join(FILE)
    }

    /// Removes what earlier runs wrote, which would pass for this run's, and nothing else.
    pub fn clear(&self) -> Result<()> {
        let clear = || {
            if self.file().is_file() {
                fs::remove_file(self.file())?;
            }
            for folder in self.numbered().iter().map(PathBuf::as_path).chain([self.0]) {
                let ours: Vec<PathBuf> = entries(folder).filter(|path| is_ours(path)).collect();
                ours.iter().try_for_each(fs::remove_file)?;
                if folder != self.0 && !ours.is_empty() && entries(folder).next().is_none() {
                    fs::remove_dir(folder)?;
                }
            }
            std::io::Result::Ok(())
        };
        clear().with_context(|| format!("{}: cannot remove the earlier proof", shown(self.0)))
    }

    pub fn save(&self, outcome: &Outcome, properties: &[Property]) -> Result<()> {
        if let Ok(json) = outcome.to_certificate_json() {
            let folder = self.of(outcome.property(), properties);
            output::create_folder(&folder)?;
            output::save(&folder.join(FILE), json)?;
        } else if properties.len() == 1 && outcome.verdict() != Verdict::Proved {
            output::note("nothing was proved, so no certificate was written");
        }
        Ok(())
    }

    pub fn save_dimacs(&self, outcome: &Outcome, properties: &[Property]) -> Result<()> {
        let (working, ended) = channel::<()>();
        std::thread::spawn(move || {
            if ended.recv_timeout(SILENT_WAIT) == Err(RecvTimeoutError::Timeout) {
                output::note(
                    "looking for a proof that DIMACS files can state; --no-dimacs skips this",
                );
            }
        });
        let files = outcome.to_certificate()?;
        drop(working);
        let folder = self.of(outcome.property(), properties);
        for (name, content) in files {
            output::create_folder(&folder)?;
            output::save(&folder.join(name), content)?;
        }
        Ok(())
    }

    /// The certificate for a property, also if the run was about more properties or fewer.
    pub fn find(&self, property: &Property, properties: &[Property]) -> Result<Certificate> {
        if self.0.is_file() || output::is_dash(self.0) {
            return Ok(Certificate::read(self.0)?);
        }
        let expected = self.of(property, properties).join(FILE);
        if expected.exists() {
            return Ok(Certificate::read(expected)?);
        }
        let ending = format!("-{}", safe_name(property));
        let mut alike = self.numbered();
        alike.retain(|folder| folder.to_string_lossy().ends_with(&ending));
        let files = alike.iter().map(|folder| folder.join(FILE)).chain([self.file()]);
        let mut first_error = None;
        for file in files.filter(|file| file.exists()) {
            match Certificate::read(file) {
                Ok(found) if found.property() == property.name() => return Ok(found),
                other => first_error = first_error.or(other.err()),
            }
        }
        first_error.map_or(Ok(()), Err)?;
        let (folder, name) = (shown(self.0), ptbmc::printable(property.name()));
        anyhow::bail!(
            "{folder}: there is no {FILE} for `{name}`; a run with --certificate writes one for what it proves"
        )
    }

    fn of(&self, property: &Property, properties: &[Property]) -> PathBuf {
        match properties.iter().position(|other| other.name() == property.name()) {
            Some(at) if properties.len() > 1 => {
                self.0.join(format!("{at:02}-{}", safe_name(property)))
            }
            _ => self.0.to_owned(),
        }
    }

    fn numbered(&self) -> Vec<PathBuf> {
        let is_numbered = |path: &PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            name.split_once('-').is_some_and(|(number, _)| number.parse::<usize>().is_ok())
        };
        entries(self.0).filter(is_numbered).filter(|it| it.is_dir() && !it.is_symlink()).collect()
    }
}

fn safe_name(property: &Property) -> String {
    let name = property.name().chars().take(LONGEST_NAME);
    name.map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn is_ours(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_read = path.is_file()
        && File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok();
    let start = String::from_utf8_lossy(&start);
    is_read
        && (start.starts_with("c part of a proof by ptbmc")
            || (path.ends_with(FILE) && start.contains("\"made_by\": \"ptbmc")))
}
