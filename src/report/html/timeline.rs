//! The truth of a formula's parts after each step.

use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::formula::{Formula, Proposition, Question, Truth};
use crate::net::Net;
use crate::trace::Trace;

const MOST_ROWS: usize = 200;
const LONGEST_LABEL: usize = 400;

#[derive(Serialize)]
pub(super) struct Row {
    label: String,
    depth: usize,
    /// `1`, `0` or `?` for the start and for the marking after each step.
    values: String,
}

pub(super) fn formula_of(question: &Question) -> Option<Formula> {
    match question {
        Question::Deadlock => Some(Formula::Atom(Proposition::Deadlock)),
        Question::Reach(formula) | Question::Invariant(formula) | Question::Ltl(formula, _) => {
            Some(formula.clone())
        }
        Question::OneSafe | Question::MaxTokens(_) | Question::Unsupported(_) => None,
    }
}

/// Each distinct subformula once, below the first formula that uses it.
pub(super) fn rows(net: &Net, trace: &Trace, formula: &Formula) -> Vec<Row> {
    let word = trace.word(net, formula);
    let mut positions = vec![0];
    for step in trace.steps.iter() {
        positions.push(positions[positions.len() - 1] + step.len());
    }
    let (mut rows, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending = vec![(formula, 0)];
    while let Some((part, depth)) = pending.pop().filter(|_| rows.len() < MOST_ROWS) {
        let label = part.spelled(net);
        if seen.insert(label.clone()) {
            let truth = word.truth(part);
            let sign = |&position: &usize| match truth[position] {
                Truth::True => '1',
                Truth::False => '0',
                Truth::Unknown => '?',
            };
            rows.push(Row {
                label: label.chars().take(LONGEST_LABEL).collect(),
                depth,
                values: positions.iter().map(sign).collect(),
            });
            pending.extend(part.operands().into_iter().rev().map(|operand| (operand, depth + 1)));
        }
    }
    rows
}
