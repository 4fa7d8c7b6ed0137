//! How fast nets are read and dumps are written. Each figure is the best of a few runs.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use ptbmc::{Dump, Format, Net, Options, Property};

use crate::corpus::Corpus;
use crate::process::{Measured, first_answer};
use crate::{philosophers, print_header};

const REPEATS: usize = 3;
const PHILOSOPHERS: usize = 100;
const BOUNDS: [usize; 2] = [100, 1000];

fn float(count: impl TryInto<u32>) -> f64 {
    count.try_into().map_or(f64::INFINITY, f64::from)
}

pub fn reading(corpus: &Path) {
    let corpus = Corpus::open(corpus, "contest");
    let mut files: Vec<_> =
        corpus.contest_questions().into_iter().map(|question| question.net).collect();
    files.dedup();
    let time = |file: &Path| {
        let started = Instant::now();
        let _net = Net::read(file).expect("the corpus can be read");
        started.elapsed().as_secs_f64()
    };
    let (mut megabytes, mut seconds, mut slowest) = (0.0, 0.0, f64::MAX);
    for file in &files {
        let size = float(file.metadata().expect("it is there").len()) / 1e6;
        let best = (0..REPEATS).map(|_| time(file)).fold(f64::MAX, f64::min);
        (megabytes, seconds, slowest) =
            (megabytes + size, seconds + best, slowest.min(size / best));
    }
    print_header(&["PNML files", "size", "all files", "slowest file"]);
    println!(
        "| {} | {megabytes:.0} MB | {:.0} MB/s | {slowest:.0} MB/s |",
        files.len(),
        megabytes / seconds
    );
}

pub fn dumping() {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, philosophers::net(PHILOSOPHERS)).expect("it is writable");
    let formula = philosophers::formula(PHILOSOPHERS);
    let run = |format: Format, bound: usize| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ptbmc"));
        command.arg("dump").arg(file.path()).args([
            "--ltl",
            &formula,
            "--bound",
            &bound.to_string(),
            "--format",
            format.name(),
            "-o",
            "/dev/null",
        ]);
        first_answer(vec![command], Duration::from_mins(1), |_| Some(()))
    };
    let best = |format: Format, bound: usize| -> Measured<()> {
        (0..REPEATS)
            .map(|_| run(format, bound))
            .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
            .expect("there are runs")
    };
    // A child's peak memory starts at ours, so the runs come before we encode anything.
    let runs: Vec<_> = Format::ALL
        .iter()
        .map(|&format| (format, BOUNDS.map(|bound| best(format, bound))))
        .collect();

    let net = Net::read(file.path()).expect("it was just written");
    let property = Property::ltl(&net, &formula).expect("it suits the net");
    print_header(&["format", "rules", "rules a second", "time, 10 × bound", "memory, 10 × bound"]);
    for (format, [small, large]) in runs {
        let dump = Dump::new(&net, &property, &Options::default(), BOUNDS[1], format)
            .expect("it is within the limits");
        let rules = float(dump.write(std::io::sink()).expect("a sink takes all").rules) / 1e6;
        let (time, memory) =
            (large.seconds / small.seconds, float(large.peak_mib) / float(small.peak_mib));
        println!(
            "| {format} | {rules:.1} million | {:.1} million | {time:.1} × | {memory:.1} × |",
            rules / large.seconds
        );
    }
}
