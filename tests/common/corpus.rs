//! Real nets with known answers: a folder with two archives and their tables.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub struct Corpus {
    folder: PathBuf,
    unpacked: TempDir,
}

pub struct PepNet {
    pub path: PathBuf,
    pub size: (usize, usize),
    pub deadlocks: Option<bool>,
    pub interleaving_bound: Option<usize>,
    pub step_bound: Option<usize>,
}

#[derive(Clone)]
pub struct ContestQuestion {
    pub net: PathBuf,
    pub examination: String,
    pub id: String,
    /// The property file, and the position in it. None for the deadlock question.
    pub source: Option<(PathBuf, usize)>,
    pub answer: Option<bool>,
}

impl Corpus {
    /// Unpacks `pep` or `contest`.
    pub fn open(folder: &Path, part: &str) -> Self {
        let unpacked = TempDir::new().unwrap();
        let archive = folder.join(format!("{part}.tar.xz"));
        assert!(
            Command::new("tar")
                .arg("-xf")
                .arg(archive)
                .arg("-C")
                .arg(unpacked.path())
                .status()
                .unwrap()
                .success()
        );
        Self { folder: folder.to_owned(), unpacked }
    }

    fn rows(&self, table: &str) -> Vec<Vec<String>> {
        let text = std::fs::read_to_string(self.folder.join(table)).unwrap();
        text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
    }

    pub fn pep_nets(&self) -> Vec<PepNet> {
        let net = |row: Vec<String>| PepNet {
            path: self.unpacked.path().join("pep").join(row[0].trim_start_matches("pep/")),
            size: (row[1].parse().unwrap(), row[2].parse().unwrap()),
            deadlocks: (row[4] != "?").then(|| row[4] == "yes"),
            interleaving_bound: row[5].parse().ok(),
            step_bound: row[6].parse().ok(),
        };
        self.rows("pep-answers.tsv").into_iter().map(net).collect()
    }

    pub fn contest_questions(&self) -> Vec<ContestQuestion> {
        let question = |row: Vec<String>| {
            let [instance, examination, id, answer]: [String; 4] = row.try_into().unwrap();
            let folder = self.unpacked.path().join("contest").join(instance);
            let position = id.rsplit('-').next().and_then(|number| number.parse().ok());
            let source =
                position.map(|position| (folder.join(format!("{examination}.xml")), position));
            ContestQuestion {
                net: folder.join("model.pnml"),
                examination,
                id,
                source,
                answer: (answer != "?").then(|| answer == "TRUE"),
            }
        };
        self.rows("contest-answers.tsv").into_iter().map(question).collect()
    }
}
