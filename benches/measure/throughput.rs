//! How fast nets are read and dumps are written. Each figure is the best of three runs.

use std::path::Path;
use std::time::Instant;

use ptbmc::{Dump, Format, Net, Options, Property};

use crate::corpus::Corpus;
use crate::process::{best_of_three, first_answer};
use crate::table::{float, print_header};
use crate::{philosophers, program};

const PHILOSOPHERS: usize = 100;
const BOUNDS: [usize; 2] = [100, 1000];

pub fn reading(corpus: &Path) {
    let corpus = Corpus::open(corpus, "contest");
    let files: Vec<_> = corpus.instances().into_iter().map(|instance| instance.net).collect();
    let time = |file: &Path| {
        let started = Instant::now();
        let _net = Net::read(file).expect("the corpus can be read");
        started.elapsed().as_secs_f64()
    };
    let (mut megabytes, mut seconds, mut slowest) = (0.0, 0.0, f64::MAX);
    for file in &files {
        let size = float(file.metadata().expect("it is there").len()) / 1e6;
        let best = (0..3).map(|_| time(file)).fold(f64::MAX, f64::min);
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
        let mut command = program::command();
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
        first_answer(vec![command], 60.0, |_| Some(()))
    };
    // A child's peak memory starts at ours, so the runs come before we encode anything.
    let runs: Vec<_> = Format::ALL
        .iter()
        .map(|&format| (format, BOUNDS.map(|bound| best_of_three(|| run(format, bound)))))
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
