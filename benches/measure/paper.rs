//! The two tables of Heljanko and Niemelä (2003).

use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::process::Measured;
use crate::table::print_header;
use crate::{log, philosophers, program};

/// Files among the examples of cunf, with the smallest bounds under step and, where it is known,
/// interleaving semantics.
const TABLE_1: [(&str, usize, Option<usize>); 17] = [
    ("other/dp_6.fsa", 1, Some(6)),
    ("other/dp_8.fsa", 1, Some(8)),
    ("other/dp_10.fsa", 1, Some(10)),
    ("other/dp_12.fsa", 1, None),
    ("plain/small/key_2", 36, Some(42)),
    ("plain/med/mmgt_3.fsa", 7, Some(10)),
    ("plain/large/mmgt_4.fsa", 8, Some(12)),
    ("plain/med/q_1.fsa", 9, Some(21)),
    ("plain/huge/dartes_1.fsa", 32, Some(32)),
    ("plain/small/elevator_1", 4, Some(9)),
    ("plain/small/elevator_2", 6, Some(12)),
    ("plain/med/elevator_3", 8, Some(15)),
    ("plain/large/elevator_4", 10, Some(18)),
    ("other/hartstone_25.fsa", 1, None),
    ("other/hartstone_50.fsa", 1, None),
    ("other/hartstone_75.fsa", 1, None),
    ("other/hartstone_100.fsa", 1, None),
];

struct Row {
    name: String,
    net: PathBuf,
    formula: Option<String>,
    step: usize,
    interleaving: Option<usize>,
}

impl Row {
    /// The bound at which an execution is found.
    fn solve(&self, options: &str, seconds: f64) -> Measured<usize> {
        let mut command = program::check(&self.net, &format!("--timeout 0 {options}"));
        command.args(self.formula.iter().flat_map(|formula| ["--ltl", formula]));
        let run = program::reply_within(command, seconds);
        let verdict = run.answer.as_ref().map(|reply| reply.verdict.as_str());
        log::judge(&self.name, options, verdict, Some("found"), run.seconds);
        run.and_then(|reply| reply.bound)
    }
}

fn tables(examples: &Path, scratch: &Path) -> [Vec<Row>; 2] {
    let first = |(name, step, interleaving): (&str, usize, Option<usize>)| Row {
        name: name.to_owned(),
        net: examples.join(format!("{name}.ll_net")),
        formula: None,
        step,
        interleaving,
    };
    let second = |(count, step, interleaving): (usize, usize, usize)| {
        let net = scratch.join(format!("dp{count}.net"));
        std::fs::write(&net, philosophers::net(count)).expect("the folder is writable");
        Row {
            name: format!("DP({count})"),
            net,
            formula: Some(philosophers::formula(count)),
            step,
            interleaving: Some(interleaving),
        }
    };
    [TABLE_1.map(first).into(), philosophers::TABLE_2.map(second).into()]
}

pub fn times(examples: &Path, seconds: f64) {
    let scratch = TempDir::new().expect("a temporary folder");
    print_header(&["table", "mode", "solved", "slowest row", "all rows"]);
    for (rows, number) in tables(examples, scratch.path()).iter().zip(1..) {
        for (mode, options) in [
            ("automatic", ""),
            ("without the walk", "--no-walk"),
            ("step on clasp", "--backend clasp"),
        ] {
            let runs: Vec<Measured<usize>> =
                rows.iter().map(|row| row.solve(options, seconds)).collect();
            let solved = runs.iter().filter(|run| run.answer.is_some()).count();
            let times = || runs.iter().map(|run| run.seconds);
            println!(
                "| {number} | {mode} | {solved} of {} | {:.3} s | {:.3} s |",
                rows.len(),
                times().fold(0.0, f64::max),
                times().sum::<f64>()
            );
        }
    }
}

pub fn bounds(examples: &Path, backend: &str, seconds: f64) {
    let scratch = TempDir::new().expect("a temporary folder");
    print_header(&[backend, "step", "interleaving"]);
    for row in tables(examples, scratch.path()).iter().flatten() {
        let cells = [("step", Some(row.step)), ("interleaving", row.interleaving)].map(
            |(semantics, smallest)| {
                let Some(smallest) = smallest else { return "–".to_owned() };
                let options =
                    format!("--backend {backend} --semantics {semantics} --max-bound {smallest}");
                let run = row.solve(&options, seconds);
                log::judge(&row.name, semantics, run.answer, Some(smallest), run.seconds);
                run.answer.map_or(format!("over {seconds} s"), |bound| {
                    format!("{bound} in {:.1} s", run.seconds)
                })
            },
        );
        println!("| {} | {} |", row.name, cells.join(" | "));
    }
}
