//! What the properties of a file gain from being asked together.

use crate::results::Args;
use crate::sample::evenly_spaced;
use crate::table::{compared, print_header, share};
use crate::task::{self, Task};

const FILES_OF_EACH_KIND: usize = 30;

pub fn run(args: &Args, seconds: f64) {
    let (_corpus, instances) = args.sample.open("contest-2025");
    let records = args.load(&instances);
    let answered: Vec<Vec<Task>> = records
        .chunk_by(|a, b| std::ptr::eq(a.0.examination, b.0.examination))
        .filter(|file| file.len() > 1 && file.iter().all(|(_, record)| record.answer.is_some()))
        .map(|file| file.iter().map(|&(task, _)| task).collect())
        .collect();
    print_header(&["files", "single runs", "whole file", "ratio", "at most half", "worst ratio"]);
    for kind in ["Reachability", "LTL"] {
        let files: Vec<_> =
            answered.iter().filter(|file| file[0].examination.name.starts_with(kind)).collect();
        let pairs: Vec<[f64; 2]> = evenly_spaced(&files, args.most.unwrap_or(FILES_OF_EACH_KIND))
            .filter_map(|file| times(file, seconds))
            .collect();
        let ratios = pairs.iter().map(|[apart, together]| together / apart);
        let halved = share(ratios.clone().filter(|&ratio| ratio <= 0.5).count(), pairs.len());
        println!(
            "| {kind} | {} | {halved} | {:.2} |",
            compared(&pairs),
            ratios.fold(0.0, f64::max)
        );
    }
}

/// Of all single runs, and of the whole file. None if that is not all answered this time.
fn times(file: &[Task], seconds: f64) -> Option<[f64; 2]> {
    let whole = task::ask_file(file, seconds);
    let is_answered =
        whole.answer?.iter().all(|reply| reply.as_ref().is_some_and(|it| it.answer().is_some()));
    let apart = || file.iter().map(|task| task.ask_plainly(seconds).seconds).sum();
    is_answered.then(|| [apart(), whole.seconds])
}
