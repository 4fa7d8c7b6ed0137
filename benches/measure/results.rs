//! What `contest --save` keeps of each question, from which other benchmarks draw their samples.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::corpus::Instance;
use crate::sample::Sample;
use crate::task::{self, Task};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub sample: Sample,
    /// The file that `contest --save` wrote
    results: PathBuf,
    /// The size of each sample, in place of the benchmark's own
    #[arg(long, value_name = "N")]
    pub most: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    pub question: String,
    pub answer: Option<String>,
    pub verdict: String,
    pub method: Option<String>,
    pub seconds: f64,
}

pub fn save<'a>(path: &Path, records: impl Iterator<Item = &'a Record>) {
    let writer = csv::WriterBuilder::new().delimiter(b'\t').from_path(path);
    let mut writer = writer.expect("the file is writable");
    for record in records {
        writer.serialize(record).expect("the file is writable");
    }
    writer.flush().expect("the file is writable");
}

impl Args {
    /// The questions about these instances that have a record, in the order of the corpus.
    pub fn load<'a>(&self, instances: &'a [Instance]) -> Vec<(Task<'a>, Record)> {
        let reader = csv::ReaderBuilder::new().delimiter(b'\t').from_path(&self.results);
        let mut records: HashMap<String, Record> = reader
            .expect("the results can be read")
            .into_deserialize::<Record>()
            .map(|record| record.expect("`contest --save` wrote it"))
            .map(|record| (record.question.clone(), record))
            .collect();
        let with_record = |task: Task<'a>| Some((task, records.remove(&task.name())?));
        task::files(instances).flatten().filter_map(with_record).collect()
    }
}
