//! Contest questions: ptbmc and its parts beside verifypn, in one run.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::corpus::{ContestQuestion, Corpus};
use crate::process::{Measured, first_answer, ptbmc};
use crate::{geometric_mean, print_header};

#[derive(clap::Args)]
pub struct Args {
    corpus: PathBuf,
    verifypn: PathBuf,
    /// The properties to take from each file, counted from 0
    #[arg(long, value_delimiter = ',', default_value = "7")]
    positions: Vec<usize>,
    /// The time for each question
    #[arg(long, default_value_t = 5.0)]
    seconds: f64,
}

/// A name, the options, and whether it can prove. No options stand for verifypn.
const ENTRANTS: [(&str, Option<&str>, bool); 5] = [
    ("verifypn", None, true),
    ("ptbmc", Some(""), true),
    ("without proofs", Some("--no-proofs"), false),
    ("without the walk", Some("--no-walk"), false),
    ("step on clasp", Some("--backend clasp"), false),
];

const DEADLOCK_QUERY: &str = "<property-set><property><id>ReachabilityDeadlock</id><formula>\
    <exists-path><finally><deadlock/></finally></exists-path></formula></property></property-set>";

struct Row {
    class: &'static str,
    needs_proof: bool,
    /// By entrant.
    runs: Vec<Option<Measured<bool>>>,
}

pub fn run(args: &Args) {
    let corpus = Corpus::open(&args.corpus, "contest");
    let deadlock_query =
        tempfile::Builder::new().suffix(".xml").tempfile().expect("a temporary file");
    std::fs::write(&deadlock_query, DEADLOCK_QUERY).expect("it is writable");
    let mut questions = corpus.contest_questions();
    questions.retain(|question| {
        question.source.as_ref().is_none_or(|(_, position)| args.positions.contains(position))
    });
    let rows: Vec<Row> = questions
        .iter()
        .filter_map(|question| measure(args, question, deadlock_query.path()))
        .collect();
    print_tables(&rows);
}

/// None for a question that is open, and for an LTL formula that holds.
fn measure(args: &Args, question: &ContestQuestion, deadlock_query: &Path) -> Option<Row> {
    let class = ["Deadlock", "Reachability", "LTL"]
        .into_iter()
        .find(|class| question.examination.contains(class))?;
    let expected = question.answer?;
    let needs_proof = expected != asks_for_witness(question);
    if needs_proof && class == "LTL" {
        return None;
    }
    let limit = Duration::from_secs_f64(args.seconds);
    let run = |(name, options, proves): (&str, Option<&str>, bool)| {
        let measured = match options {
            _ if needs_proof && !proves => return None,
            Some(options) => first_answer(vec![ours(question, options)], limit, |output| {
                serde_json::from_str::<serde_json::Value>(output).expect("ptbmc prints a result")["answer"].as_bool()
            }),
            None => first_answer(
                strategies(&args.verifypn, question, deadlock_query),
                limit,
                |output| {
                    output.lines().find_map(|line| {
                        line.strip_prefix("FORMULA ")?
                            .split(' ')
                            .nth(1)?
                            .to_lowercase()
                            .parse()
                            .ok()
                    })
                },
            ),
        };
        eprintln!(
            "{}\t{}\t{name}\t{:?}\t{:.4}",
            question.net.parent()?.file_name()?.display(),
            question.id,
            measured.answer,
            measured.seconds
        );
        assert!(options.is_none() || measured.answer != Some(!expected), "{name} is wrong");
        Some(Measured { answer: measured.answer.map(|answer| answer == expected), ..measured })
    };
    Some(Row { class, needs_proof, runs: ENTRANTS.map(run).into() })
}

fn asks_for_witness(question: &ContestQuestion) -> bool {
    question.source.as_ref().is_none_or(|(file, position)| {
        let text = std::fs::read_to_string(file).expect("the corpus has the file");
        text.split("<formula>")
            .nth(position + 1)
            .is_some_and(|formula| formula.trim_start().starts_with("<exists-path>"))
    })
}

fn ours(question: &ContestQuestion, options: &str) -> Command {
    let mut command = ptbmc(&question.net, &format!("--jobs 2 {options}"));
    if let Some((file, _)) = &question.source {
        command.arg(file).args(["--property", &question.id]);
    }
    command
}

fn strategies(verifypn: &Path, question: &ContestQuestion, deadlock_query: &Path) -> Vec<Command> {
    let options = if question.examination.starts_with("LTL") {
        ["-q 1 -l 1 -d 1 -ltl tarjan", "-q 0 -l 0 -d 1 -s RDFS -ltl tarjan --ltl-heur dist -p"]
    } else {
        ["-q 1 -l 1 -d 1", "-q 0 -l 0 -d 1 -s RDFS"]
    };
    let (file, position) =
        question.source.as_ref().map_or((deadlock_query, 0), |(file, position)| (file, *position));
    let command = |options: &str| {
        let mut command = Command::new(verifypn);
        command
            .args(options.split(' '))
            .args(["-x", &(position + 1).to_string()])
            .arg(&question.net)
            .arg(file)
            .stderr(Stdio::null());
        command
    };
    options.map(command).into()
}

fn print_tables(rows: &[Row]) {
    let mut groups: Vec<(String, Vec<&Row>)> = Vec::new();
    for (needs_proof, evidence) in [(false, "execution"), (true, "proof")] {
        for class in ["Deadlock", "Reachability", "LTL"] {
            groups.push((
                format!("{class}, by {evidence}"),
                rows.iter()
                    .filter(|row| (row.class, row.needs_proof) == (class, needs_proof))
                    .collect(),
            ));
        }
        groups.push((
            format!("all by {evidence}"),
            rows.iter().filter(|row| row.needs_proof == needs_proof).collect(),
        ));
    }
    groups.push(("all".to_owned(), rows.iter().collect()));
    groups.retain(|(_, rows)| !rows.is_empty());

    print_header(&[&["unanswered", "questions"][..], &ENTRANTS.map(|(name, ..)| name)].concat());
    for (name, rows) in &groups {
        let unanswered = |entrant: usize| {
            let count: Option<usize> = rows
                .iter()
                .map(|row| Some(usize::from(row.runs[entrant].as_ref()?.answer.is_none())))
                .sum();
            count.map_or("–".to_owned(), |count| count.to_string())
        };
        println!(
            "| {name} | {} | {} |",
            rows.len(),
            (0..ENTRANTS.len()).map(unanswered).collect::<Vec<_>>().join(" | ")
        );
    }
    print_header(&["time", "both answer", "verifypn", "ptbmc", "ratio"]);
    for (name, rows) in &groups {
        let (count, [theirs, ours]) = mean_times(rows.iter().copied(), [0, 1]);
        println!(
            "| {name} | {count} | {:.1} ms | {:.1} ms | {:.2} |",
            1e3 * theirs,
            1e3 * ours,
            ours / theirs
        );
    }

    let (_, [with_proofs, without]) = mean_times(rows.iter(), [1, 2]);
    let runs_of = |entrant: usize| rows.iter().filter_map(move |row| row.runs[entrant].as_ref());
    println!(
        "\nFinding an execution takes {:.2} times as long with proofs beside it.",
        with_proofs / without
    );
    println!(
        "Peak memory of ptbmc: {} MiB.",
        runs_of(1).map(|run| run.peak_mib).max().unwrap_or(0)
    );
    println!(
        "Wrong answers of verifypn: {}.",
        runs_of(0).filter(|run| run.answer == Some(false)).count()
    );
}

/// Over the questions that both entrants answer.
fn mean_times<'a>(rows: impl Iterator<Item = &'a Row>, entrants: [usize; 2]) -> (usize, [f64; 2]) {
    let time = |row: &Row, side: usize| {
        row.runs[entrants[side]].as_ref().filter(|run| run.answer.is_some()).map(|run| run.seconds)
    };
    let pairs: Vec<[f64; 2]> =
        rows.filter_map(|row| Some([time(row, 0)?, time(row, 1)?])).collect();
    (pairs.len(), [0, 1].map(|side| geometric_mean(pairs.iter().map(|pair| pair[side]))))
}
