//! A trace in words, for the terminal and for the page: its start, what each passage does, its end.

use rustc_hash::FxHashSet;

use super::passage::Passage;
use super::waiting::{Wait, nearly_enabled};
use super::wording::TextStyle;
use crate::base::text::counted;
use crate::evidence::{Diagnosis, Fault};
use crate::formula::{Formula, Global, Proposition, Question};
use crate::net::{Marking, Net, Place, Transition};
use crate::search::Outcome;
use crate::trace::{End, Trace};

pub(super) struct Story<'a> {
    pub net: &'a Net,
    pub trace: &'a Trace,
    question: &'a Question,
    diagnosis: &'a Diagnosis,
    style: TextStyle,
    last: Marking,
    /// Whether a place ever holds several tokens. Any other is just emptied and filled.
    is_counted: Vec<bool>,
}

#[derive(Clone, Copy)]
pub(super) struct Change {
    pub place: Place,
    pub before: u64,
    pub after: u64,
}

impl Outcome {
    pub(super) fn story(&self, style: TextStyle) -> Option<Story<'_>> {
        let (net, trace) = (&self.net, self.trace.as_ref()?);
        let mut last = trace.initial.clone();
        let mut is_counted: Vec<bool> = net.places().map(|place| last.tokens(place) > 1).collect();
        for &transition in trace.firings() {
            last.fire(net, transition);
            for &place in net.filled(transition) {
                is_counted[place] |= last.tokens(place) > 1;
            }
        }
        let (question, diagnosis) = (&self.property.question, &self.diagnosis);
        Some(Story { net, trace, question, diagnosis, style, last, is_counted })
    }
}

impl Story<'_> {
    pub(super) fn start(&self) -> String {
        self.style.tokens(self.net, self.trace.initial.marked())
    }

    /// Adds to each passage, of a list that covers the trace, what it changes all in all.
    pub(super) fn follow<'a>(
        &'a self,
        passages: &'a [Passage],
    ) -> impl Iterator<Item = (&'a Passage, Vec<Change>)> {
        let mut marking = self.trace.initial.clone();
        let mut is_touched = vec![false; self.net.place_count()];
        passages.iter().map(move |passage| {
            let mut changes = Vec::new();
            for &transition in passage.steps.clone().flat_map(|step| &self.trace.steps[step]) {
                for &(place, _) in self.net.changes(transition) {
                    if !std::mem::replace(&mut is_touched[place], true) {
                        changes.push(Change { place, before: marking.tokens(place), after: 0 });
                    }
                }
                marking.fire(self.net, transition);
            }
            for change in &mut changes {
                (change.after, is_touched[change.place]) = (marking.tokens(change.place), false);
            }
            changes.retain(|change| change.before != change.after);
            changes.sort_unstable_by_key(|change| change.place);
            (passage, changes)
        })
    }

    /// `look1, look2` for a step, `put ×500` or `(put; get) ×500` for steps that repeat.
    pub(super) fn fired(&self, passage: &Passage) -> String {
        let Some(period) = passage.period else {
            return format!("{} not shown", counted(passage.steps.len(), "step"));
        };
        let steps = passage.round(self.trace).map(|step| self.style.transitions(self.net, step));
        let round = steps.collect::<Vec<_>>().join("; ");
        match passage.steps.len() / period {
            1 => round,
            rounds if self.fires_one_transition(passage) => format!("{round} ×{rounds}"),
            rounds => format!("({round}) ×{rounds}"),
        }
    }

    pub(super) fn fires_one_transition(&self, passage: &Passage) -> bool {
        passage.round(self.trace).map(<[_]>::len).sum::<usize>() == 1
    }

    /// `empties idle; fills busy; free 3 → 2`.
    pub(super) fn effect(&self, changes: &[Change]) -> String {
        let (counts, flips): (Vec<Change>, Vec<Change>) =
            changes.iter().partition(|change| self.is_counted[change.place]);
        let mut parts = Vec::new();
        for (verb, after) in [("empties", 0), ("fills", 1)] {
            let places: Vec<Place> =
                flips.iter().filter(|it| it.after == after).map(|it| it.place).collect();
            if !places.is_empty() {
                parts.push(format!("{verb} {}", self.style.places(self.net, &places)));
            }
        }
        if !counts.is_empty() {
            parts.push(self.style.list(&counts, |Change { place, before, after }| {
                format!("{} {before} → {after}", self.net.shown_place(place)).into()
            }));
        }
        if parts.is_empty() { "leaves the marking as it was".to_owned() } else { parts.join("; ") }
    }

    pub(super) fn end(&self) -> String {
        let Self { net, style, last, .. } = self;
        let marked = style.tokens(net, last.marked());
        let finish = match (self.ends_in_final_marking(), net.final_marking()) {
            (true, Some(_)) => Some("this is the declared final marking"),
            (true, None) => Some("this is the final marking, one token on the only sink"),
            (false, _) => None,
        };
        let aside = finish.map(|finish| format!("; {finish}")).unwrap_or_default();
        let deadlock = || format!("deadlock, with {marked} marked{aside}");
        match self.trace.end {
            End::Loop(start) => {
                format!("back at the marking before step {}; the loop repeats forever", start + 1)
            }
            End::Grows(start) => format!(
                "{marked} marked; the loop from step {} can repeat, and each time adds {}",
                start + 1,
                style.tokens(net, self.growth().into_iter())
            ),
            End::Deadlock => deadlock(),
            End::Open if self.ends_in_deadlock() => deadlock(),
            End::Open if *self.question == Question::OneSafe => {
                format!("several tokens on {}", style.places(net, &self.overfull()))
            }
            End::Open if self.question.is_compound() => format!("{marked} marked"),
            End::Open => {
                format!("{marked} marked; {}", finish.unwrap_or("what follows does not matter"))
            }
        }
    }

    /// The places to which each round of the loop adds tokens, and how many.
    pub(super) fn growth(&self) -> Vec<(Place, u64)> {
        let Some(stem) = self.trace.firings_before_loop() else { return Vec::new() };
        let mut before = self.trace.initial.clone();
        self.trace.firings()[..stem].iter().for_each(|&fired| before.fire(self.net, fired));
        let gain =
            |(place, after): (Place, u64)| (place, after.saturating_sub(before.tokens(place)));
        self.last.marked().map(gain).filter(|&(_, gain)| gain > 0).collect()
    }

    /// An open end counts only where the question speaks of deadlocks.
    fn ends_in_deadlock(&self) -> bool {
        let mut parts = self.question.formula().into_iter().flat_map(Formula::subformulas);
        self.trace.end == End::Deadlock
            || (parts.any(|part| *part == Formula::Atom(Proposition::Deadlock))
                && self.last.is_deadlock(self.net))
    }

    /// A net that declares none may be no workflow, so there only a deadlock is taken for the finish.
    pub(super) fn ends_in_final_marking(&self) -> bool {
        (self.net.final_marking().is_some() || self.ends_in_deadlock())
            && self.net.intended_end().is_ok_and(|end| self.last.is_exactly(&end))
    }

    /// The places whose many tokens the trace is about.
    pub(super) fn overfull(&self) -> Vec<Place> {
        let above = |least: &dyn Fn(Place) -> u64| {
            self.net.places().filter(|&place| self.last.tokens(place) > least(place)).collect()
        };
        match (self.question, self.diagnosis.fault) {
            (Question::OneSafe, _) => above(&|_| 1),
            (Question::Global(Global::Sound(end)), Some(Fault::LeftoverTokens)) => {
                let end = Marking::counted(self.net, end);
                above(&|place| end.tokens(place))
            }
            _ => self.growth().into_iter().map(|(place, _)| place).collect(),
        }
    }

    /// What waits in vain at the end: in a deadlock anything, and else what is dead from there on. A
    /// workflow that has finished waits for nothing.
    pub(super) fn waits(&self) -> Vec<Wait> {
        if self.ends_in_deadlock() {
            let is_stuck = !self.ends_in_final_marking();
            return if is_stuck { nearly_enabled(self.net, &self.last) } else { Vec::new() };
        }
        let dead: FxHashSet<&Transition> = self.diagnosis.transitions.iter().collect();
        let mut waits =
            if dead.is_empty() { Vec::new() } else { nearly_enabled(self.net, &self.last) };
        waits.retain(|wait| dead.contains(&wait.transition));
        waits
    }

    /// A line for each of the waits that there is room for, and one for the rest.
    pub(super) fn wait_lines(&self, waits: &[Wait]) -> Vec<String> {
        let (shown, hidden) = waits.split_at(self.style.room_for(waits.len()));
        let rest = (!hidden.is_empty()).then(|| format!("and {} more wait", hidden.len()));
        shown.iter().map(|wait| wait.in_words(self.net, self.style)).chain(rest).collect()
    }
}
