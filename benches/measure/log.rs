//! One line on stderr for each answer, and the faults among them.

use std::fmt::Display;
use std::process::ExitCode;
use std::sync::Mutex;

static FAULTS: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Tabs separate the question, who was asked, the answer, the known one, and the seconds.
pub fn note<T: Display>(question: &str, who: &str, answer: Option<T>, known: Option<T>, time: f64) {
    let [answer, known] = [answer, known].map(|it| it.map_or("?".to_owned(), |it| it.to_string()));
    eprintln!("{question}\t{who}\t{answer}\t{known}\t{time:.4}");
}

/// Notes an answer of ptbmc, for which a wrong one is a fault.
pub fn judge<T: Display + PartialEq>(
    question: &str,
    who: &str,
    answer: Option<T>,
    known: Option<T>,
    time: f64,
) {
    note(question, who, answer.as_ref(), known.as_ref(), time);
    if let Some((answer, known)) = answer.zip(known)
        && answer != known
    {
        fault(format!("WRONG ANSWER to {question} by {who}: {answer} for {known}"));
    }
}

pub fn fault(what: String) {
    eprintln!("!!! {what}");
    FAULTS.lock().expect("one thread logs").push(what);
}

pub fn conclude() -> ExitCode {
    let faults = FAULTS.lock().expect("one thread logs");
    for fault in faults.iter() {
        println!("\n**{fault}**");
    }
    if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
