//! A result for people: the verdict in one sentence, the trace, and how it was reached.

use std::fmt;

use anstyle::{AnsiColor, Style};

use crate::base::text::{abridged, counted, printable};
use crate::formula::Question;
use crate::method::bounded;
use crate::net::{Marking, Net, Place, Transition};
use crate::search::{Outcome, Safety, Verdict};
use crate::trace::{End, Trace};

const MOST_NAMES: usize = 12;
/// A long trace shows this many steps at its start, at the start of its loop, and at its end.
const STEPS_PER_PART: usize = 20;
const LONGEST_NAME: usize = 240;

/// How [`Outcome::to_text`] writes.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct TextStyle {
    /// Shorten nothing.
    pub verbose: bool,
    /// Use ANSI colours.
    pub colour: bool,
}

impl Outcome {
    /// What `ptbmc` prints, without a final line break.
    pub fn to_text(&self, style: TextStyle) -> String {
        let colour = match self.verdict {
            Verdict::Found => AnsiColor::Red,
            Verdict::Proved => AnsiColor::Green,
            Verdict::NoneWithinBound | Verdict::Unknown => AnsiColor::Yellow,
        };
        let mut lines =
            vec![style.painted(colour.on_default().bold(), &self.sentence(style.verbose))];
        if let Some(trace) = &self.trace {
            lines.extend(style.trace_lines(&self.net, trace));
        }
        if self.property.is_supported() {
            lines.push(style.painted(Style::new().dimmed(), &format!("({})", self.provenance())));
        }
        lines.join("\n")
    }

    pub(super) fn sentence(&self, verbose: bool) -> String {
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

    pub(super) fn provenance(&self) -> String {
        let (backend, semantics) = (printable(&self.backend), self.semantics);
        let label = self.method.unwrap_or(&bounded::LABEL);
        let mut parts = vec![if label.uses_solver {
            format!("{} on {backend}", label.words)
        } else {
            label.words.to_owned()
        }];
        if *label == bounded::LABEL {
            parts.push(format!("{semantics} semantics"));
            parts.extend(self.method.and(self.bound).map(|bound| format!("bound {bound}")));
        }
        parts.extend(self.safety.map(|safety| {
            match safety {
                Safety::Structure => "1-safe by structure",
                Safety::Proved => "1-safety proved",
                Safety::WithinBound => "1-safe within the bound",
                Safety::Assumed => "1-safety assumed, not checked",
            }
            .to_owned()
        }));
        parts.push(format!("{:.3} s", self.time.as_secs_f64()));
        parts.join(", ")
    }
}

/// As [`Outcome::to_text`] in the default style.
impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.to_text(TextStyle::default()))
    }
}

impl TextStyle {
    fn painted(self, style: Style, text: &str) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.to_owned() }
    }

    fn list(self, names: &[&str]) -> String {
        let shown =
            if self.verbose || names.len() <= MOST_NAMES + 1 { names.len() } else { MOST_NAMES };
        let list = printable(&names[..shown].join(", ")).into_owned();
        match names.len() - shown {
            _ if names.is_empty() => "nothing".to_owned(),
            0 => list,
            more => format!("{list} and {more} more"),
        }
    }

    fn trace_lines(self, net: &Net, trace: &Trace) -> Vec<String> {
        let count = trace.steps.len();
        let width = "step ".len() + count.to_string().len();
        let line = |label: &str, text: &str| format!("  {label:width$}  {text}");
        let loop_start = if let End::Loop(start) = trace.end { Some(start) } else { None };
        let parts = [Some(0), loop_start, Some(count.saturating_sub(STEPS_PER_PART))];
        let is_shown = |at: usize| {
            self.verbose
                || parts
                    .iter()
                    .flatten()
                    .any(|&first| (first..first + STEPS_PER_PART).contains(&at))
        };

        let mut marking = trace.initial.clone();
        let mut lines =
            vec![line(
                "start",
                &self.list(&net.place_names(
                    &trace.initial.marked().map(|(place, _)| place).collect::<Vec<_>>(),
                )),
            )];
        for (at, step) in trace.steps.iter().enumerate() {
            let (emptied, filled) = fire(net, &mut marking, step);
            if loop_start == Some(at) {
                lines.push(line(
                    "loop",
                    &self.painted(AnsiColor::Cyan.on_default(), "the loop starts here"),
                ));
            }
            if is_shown(at) {
                let fired =
                    self.painted(Style::new().bold(), &self.list(&net.transition_names(step)));
                let [emptied, filled] =
                    [emptied, filled].map(|places| self.list(&net.place_names(&places)));
                let gap =
                    if step.len() == 1 { ": ".to_owned() } else { format!("\n{}", line("", "")) };
                lines.push(line(
                    &format!("step {}", at + 1),
                    &format!("{fired}{gap}empties {emptied}; fills {filled}"),
                ));
            } else if is_shown(at - 1) {
                lines.push(line("…", "(--verbose shows every step)"));
            }
        }
        let marked = |least: u64| {
            self.list(&net.place_names(
                &net.places().filter(|&place| marking.tokens(place) >= least).collect::<Vec<_>>(),
            ))
        };
        lines.push(line(
            "end",
            &match trace.end {
                End::Loop(start) => format!(
                    "back at the marking before step {}; the loop repeats forever",
                    start + 1
                ),
                End::Deadlock => format!("deadlock, with {} marked", marked(1)),
                _ if net.places().any(|place| marking.tokens(place) > 1) => {
                    format!("several tokens on {}", marked(2))
                }
                End::Open | End::Grows(_) => {
                    format!("{} marked; what follows does not matter", marked(1))
                }
            },
        ));
        lines
    }
}

/// Fires a step, and returns the places that lose tokens and those that gain some.
fn fire(net: &Net, marking: &mut Marking, step: &[Transition]) -> (Vec<Place>, Vec<Place>) {
    let mut before: Vec<(Place, u64)> = step
        .iter()
        .flat_map(|&t| net.arcs(t))
        .map(|arc| (arc.place, marking.tokens(arc.place)))
        .collect();
    before.sort_unstable();
    before.dedup();
    for &transition in step {
        marking.fire(net, transition);
    }
    let changed = |order| {
        before
            .iter()
            .filter(|&&(place, tokens)| marking.tokens(place).cmp(&tokens) == order)
            .map(|&(place, _)| place)
            .collect()
    };
    (changed(std::cmp::Ordering::Less), changed(std::cmp::Ordering::Greater))
}
