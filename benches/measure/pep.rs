//! The known answers for the PEP nets of the corpus.

use std::path::Path;
use std::time::Duration;

use serde_json::Value;

use crate::corpus::{Corpus, PepNet};
use crate::print_header;
use crate::process::{ptbmc, result_of};

const LIMIT: Duration = Duration::from_mins(1);

pub fn run(corpus: &Path) {
    let corpus = Corpus::open(corpus, "pep");
    let nets = corpus.pep_nets();
    print_header(&["question", "nets", "confirmed", "slowest"]);
    confirm("a deadlock", &nets, "", "answer", |net| {
        (net.deadlocks == Some(true)).then(|| true.into())
    });
    confirm("no deadlock", &nets, "", "answer", |net| {
        (net.deadlocks == Some(false)).then(|| false.into())
    });
    confirm("smallest step bound", &nets, "--semantics step", "bound", |net| {
        net.step_bound.map(Value::from)
    });
    confirm("smallest interleaving bound", &nets, "--semantics interleaving", "bound", |net| {
        net.interleaving_bound.map(Value::from)
    });
}

fn confirm(
    question: &str,
    nets: &[PepNet],
    options: &str,
    field: &str,
    known: fn(&PepNet) -> Option<Value>,
) {
    let (mut asked, mut times) = (0, Vec::<f64>::new());
    for (net, expected) in nets.iter().filter_map(|net| Some((net, known(net)?))) {
        asked += 1;
        let run = result_of(ptbmc(&net.path, options), LIMIT);
        match run.answer.filter(|result| result["verdict"] != "unknown") {
            Some(result) => {
                assert_eq!(result[field], expected, "{}", net.path.display());
                times.push(run.seconds);
            }
            None => eprintln!(
                "{question}: no answer for {} with {:?} nodes",
                net.path.display(),
                net.size
            ),
        }
    }
    println!(
        "| {question} | {asked} | {} | {:.2} s |",
        times.len(),
        times.iter().copied().fold(0.0, f64::max)
    );
}
