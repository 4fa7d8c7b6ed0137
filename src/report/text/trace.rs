//! The lines of a trace: its start, its steps and its end.

use anstyle::{AnsiColor, Style};

use super::style::TextStyle;
use crate::net::{Marking, Net, Place, Transition};
use crate::trace::{End, Trace};

/// A long trace shows this many steps at its start, at the start of its loop, and at its end.
const STEPS_PER_PART: usize = 20;

impl TextStyle {
    pub(super) fn trace_lines(self, net: &Net, trace: &Trace) -> Vec<String> {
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
