//! What each method adds: how many of its answers no other method gives in the same time.

use crate::results::{Args, Record};
use crate::sample::evenly_spaced;
use crate::table::{float, print_header};
use crate::task::Task;

const ANSWERS_OF_EACH_METHOD: usize = 50;
/// Reductions are named in no result. Quicker answers than this hardly wait for them.
const REDUCIBLE_SECONDS: f64 = 0.01;

/// The ids in results, and those that `PTBMC_METHODS` has to leave out. Methods that are stages of
/// one job can only go together. Simplification answers as `state-equation`, and also reduces.
const METHODS: [(&[&str], &str); 8] = [
    (&["walk"], "walk"),
    (&["bmc"], "bmc"),
    (&["state-equation"], "state-equation,simplify"),
    (&["explore"], "explore"),
    (&["stubborn"], "stubborn"),
    (&["invariants", "induction", "pdr"], "pdr"),
    (&["product"], "product"),
    (&["transition-invariants", "first-firings", "k-liveness"], "k-liveness"),
];

pub fn run(args: &Args, seconds: f64) {
    let (_corpus, instances) = args.sample.open("contest-2025");
    let mut records = args.load(&instances);
    records.retain(|(_, record)| record.answer.is_some());
    let print_row = |name: &str,
                     is_its: &dyn Fn(&Record) -> bool,
                     misses: &dyn Fn(Task) -> bool| {
        let answers: Vec<Task> = records.iter().filter(|it| is_its(&it.1)).map(|it| it.0).collect();
        let sample = evenly_spaced(&answers, args.most.unwrap_or(ANSWERS_OF_EACH_METHOD));
        let asked = sample.len();
        // An answer may have owed something to the rest of its file, or to luck.
        let is_lost = |task: &&Task| misses(**task) && task.ask_plainly(seconds).answer.is_some();
        let lost = sample.filter(is_lost).count();
        let in_all = float(lost * answers.len()) / float(asked.max(1));
        println!("| {name} | {} | {asked} | {lost} | {in_all:.0} |", answers.len());
    };
    print_header(&["without", "its answers", "asked again", "lost", "lost in all, estimated"]);
    for (ids, jobs) in METHODS {
        let without = format!("-{jobs}");
        print_row(
            &format!("`{}`", ids.join("`, `")),
            &|record| record.method.as_deref().is_some_and(|id| ids.contains(&id)),
            &|task| {
                let run = task.ask(&without, seconds, |it| it.env("PTBMC_METHODS", &without));
                run.answer.is_none()
            },
        );
    }
    let option = "--no-reductions";
    print_row("reductions", &|record| record.seconds >= REDUCIBLE_SECONDS, &|task| {
        task.ask(option, seconds, |it| it.arg(option)).answer.is_none()
    });
}
