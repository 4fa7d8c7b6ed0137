//! The known answers for the PEP nets of the corpus.

use std::path::Path;

use crate::corpus::{Corpus, PepNet, spelled};
use crate::log;
use crate::program::{self, Reply};
use crate::table::print_header;

pub fn run(corpus: &Path, seconds: f64) {
    let corpus = Corpus::open(corpus, "pep");
    let nets = corpus.pep_nets();
    let confirm = |question: &str,
                   options: &str,
                   read: fn(&Reply) -> Option<String>,
                   known: &dyn Fn(&PepNet) -> Option<String>| {
        let (mut asked, mut times) = (0, Vec::<f64>::new());
        for (net, known) in nets.iter().filter_map(|net| Some((net, known(net)?))) {
            asked += 1;
            let run = program::decide(program::check(&net.path, options), seconds);
            let answer = run.answer.as_ref().and_then(read);
            times.extend((answer.as_ref() == Some(&known)).then_some(run.seconds));
            let name = format!("{} with {:?} nodes", net.path.display(), net.size);
            log::judge(&name, question, answer, Some(known), run.seconds);
        }
        let slowest = times.iter().copied().fold(0.0, f64::max);
        println!("| {question} | {asked} | {} | {slowest:.2} s |", times.len());
    };
    print_header(&["question", "nets", "confirmed", "slowest"]);
    for (question, deadlocks) in [("a deadlock", true), ("no deadlock", false)] {
        confirm(question, "", Reply::answer, &|net| {
            net.deadlocks.filter(|&it| it == deadlocks).map(spelled)
        });
    }
    let bound = |reply: &Reply| Some(reply.bound.map_or("none".to_owned(), |it| it.to_string()));
    confirm("smallest step bound", "--semantics step", bound, &|net| {
        Some(net.step_bound?.to_string())
    });
    confirm("smallest interleaving bound", "--semantics interleaving", bound, &|net| {
        Some(net.interleaving_bound?.to_string())
    });
}
