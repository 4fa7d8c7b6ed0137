//! The verdict in one sentence.

use crate::base::text::{abridged, counted, printable};
use crate::formula::Question;
use crate::search::{Outcome, Verdict};

const LONGEST_NAME: usize = 240;

impl Outcome {
    pub(in crate::report) fn sentence(&self, verbose: bool) -> String {
        let question = &self.property.question;
        let name = printable(self.property.name());
        let name = abridged(&name, if verbose { usize::MAX } else { LONGEST_NAME });
        let (if_found, if_proved, sought) = match question {
            Question::Deadlock if name == "deadlock" => (
                "The net can deadlock".to_owned(),
                "the net cannot deadlock".to_owned(),
                "deadlock".to_owned(),
            ),
            Question::OneSafe => (
                "The net is not 1-safe".to_owned(),
                "the net is 1-safe".to_owned(),
                "second token on a place".to_owned(),
            ),
            Question::Deadlock | Question::Reach(_) => (
                format!("{name} is reachable"),
                format!("{name} is unreachable"),
                format!("witness for {name}"),
            ),
            Question::Invariant(_) | Question::Ltl(..) | Question::MaxTokens(_) => (
                format!("{name} is violated"),
                format!("{name} holds"),
                format!("counterexample to {name}"),
            ),
            Question::Unsupported(reason) => {
                return format!("{name} was not checked: {}.", printable(reason));
            }
        };
        let steps = counted(
            self.trace.as_ref().map_or(self.bound.unwrap_or(0), |trace| trace.steps.len()),
            "step",
        );
        let reason = self.reason.as_deref().map(printable);
        match (self.verdict, reason) {
            (Verdict::Found, _) => {
                format!("{if_found}: here is a {} of {steps}.", question.evidence())
            }
            (Verdict::Proved, _) => format!("Proved: {if_proved}."),
            (Verdict::NoneWithinBound, None) => {
                format!("No {sought} within {steps}; longer executions were not searched.")
            }
            (Verdict::NoneWithinBound, Some(reason)) => {
                format!("No {sought} within {steps}, and no proof for longer executions: {reason}.")
            }
            (Verdict::Unknown, reason) => {
                let so_far = if self.bound.is_some() {
                    format!("within {steps}")
                } else {
                    "was found".to_owned()
                };
                format!("Unknown: no {sought} {so_far}, and then {}.", reason.unwrap_or_default())
            }
        }
    }
}
