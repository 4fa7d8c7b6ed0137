//! How many proofs come with a certificate that verifies, and how long that takes.

use std::path::Path;

use tempfile::TempDir;

use crate::process::first_answer;
use crate::results::Args;
use crate::sample::evenly_spaced;
use crate::table::{compared, print_header, share};
use crate::task::{LTL_HOLDS, REACHABILITY, Task};
use crate::{log, program};

const PROOFS_OF_EACH_CLASS: usize = 150;
/// `verify` gets so many times the limit for proving.
const PATIENCE: f64 = 5.0;

pub fn run(args: &Args, seconds: f64) {
    let (_corpus, instances) = args.sample.open("contest-2025");
    let records = args.load(&instances);
    let mut rows = Vec::new();
    print_header(&["proofs", "with a certificate that verifies"]);
    for class in [REACHABILITY, LTL_HOLDS] {
        let proofs: Vec<Task> = records
            .iter()
            .filter(|(task, record)| task.class() == class && record.verdict == "proved")
            .map(|&(task, _)| task)
            .collect();
        let (mut proved, mut plainly, mut certifying) = (0, Vec::new(), Vec::new());
        for &task in evenly_spaced(&proofs, args.most.unwrap_or(PROOFS_OF_EACH_CLASS)) {
            let plain = task.ask_plainly(seconds);
            if plain.answer.is_none() {
                continue;
            }
            proved += 1;
            if let Some([proving, verifying]) = certify(task, seconds) {
                plainly.push([plain.seconds, verifying]);
                certifying.push([proving, verifying]);
            }
        }
        println!("| {class} | {} |", share(certifying.len(), proved));
        rows.push(format!("| {class} | with `--certificate` | {} |", compared(&certifying)));
        rows.push(format!("| {class} | plain | {} |", compared(&plainly)));
    }
    print_header(&["proofs", "run", "proving", "verifying", "ratio"]);
    println!("{}", rows.join("\n"));
}

/// The times to prove and to verify, if both succeed.
fn certify(task: Task, seconds: f64) -> Option<[f64; 2]> {
    let folder = TempDir::new().expect("a temporary folder");
    let proving = task.ask("--certificate", seconds, |command| {
        command.args(["--no-dimacs", "--certificate"]).arg(folder.path())
    });
    let is_written = folder.path().read_dir().expect("it was just made").next().is_some();
    proving.answer.filter(|_| is_written)?;
    Some([proving.seconds, verify(task, folder.path(), PATIENCE * seconds)?])
}

fn verify(task: Task, folder: &Path, seconds: f64) -> Option<f64> {
    let mut command = program::command();
    command.arg("verify").arg(&task.instance.net).args(task.arguments());
    command.arg("--certificate").arg(folder);
    let run = first_answer(vec![command], seconds, |output| Some(output.contains("is a proof")));
    log::judge(&task.name(), "verify", run.answer, Some(true), run.seconds);
    run.answer?.then_some(run.seconds)
}
