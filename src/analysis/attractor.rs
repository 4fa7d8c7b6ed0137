//! Shows that a goal stays reachable whatever happens, with no need to list the markings.
//!
//! Places are ranked by their distance from the goal. A transition makes progress if the farthest
//! place that it changes loses tokens. Progress cannot go on forever, so every marking leads to one
//! at rest, where no such transition is enabled; and it is enough that those can reach the goal.
//! Whether one at rest lies outside the goal is a question of reachability. If so, either the goal
//! is lost there, or the way from there adds to the markings that are known to be fine.

use std::collections::VecDeque;

use super::census::any_enabled;
use super::pace::Pace;
use super::scene::{Reply, Scene};
use super::zone::Zone;
use crate::formula::Formula;
use crate::method::Label;
use crate::net::{Marking, Net, Place, Transition};
use crate::search::Error;
use crate::trace::Trace;

pub(super) static LABEL: Label = Label {
    id: "ranking",
    words: "ranking of places",
    techniques: "TOPOLOGICAL STATE_EQUATION",
    uses_solver: false,
};

pub(super) enum Attraction {
    Always,
    /// The goal cannot be reached after this trace.
    Lost(Trace, &'static Label),
    Open,
}

pub(super) struct Attractor {
    /// From each of these the goal, which comes first, can be reached.
    fine: Vec<Zone>,
    progress: Vec<Transition>,
    /// It leads to a marking at rest of which nothing is known yet.
    suspect: Option<(Trace, &'static Label)>,
}

impl Attractor {
    pub(super) fn towards(net: &Net, marking: &Marking) -> Self {
        let goal = Zone::exactly(net, marking);
        Self { progress: progress(net, &goal), fine: vec![goal], suspect: None }
    }

    /// Any ranking is right for any goal, so this keeps the one that it has.
    pub(super) fn towards_enabling(&self, net: &Net, transition: Transition) -> Self {
        let goal = Zone::default().before(net, &[transition]);
        Self { progress: self.progress.clone(), fine: vec![goal], suspect: None }
    }

    pub(super) fn advance(
        &mut self,
        scene: &Scene,
        pace: &mut Pace<'_>,
    ) -> Result<Attraction, Error> {
        let until = pace.until();
        while scene.has_time(until) && scene.options.allows(LABEL.id) {
            let is_fine = Formula::Or(self.fine.iter().map(Zone::condition).collect());
            let Some((trace, label)) = self.suspect.take() else {
                let at_rest = any_enabled(&self.progress).negated();
                match scene.reach(Formula::And(vec![at_rest, is_fine.negated()]), pace)? {
                    Reply::Reached(trace, label) => self.suspect = Some((trace, label)),
                    Reply::Never(_) => return Ok(Attraction::Always),
                    Reply::Open => break,
                }
                continue;
            };
            if trace.last_marking(&scene.net).is_deadlock(&scene.net) {
                return Ok(Attraction::Lost(trace, label));
            }
            let there = scene.after(&trace);
            match there.reach(is_fine, pace)? {
                Reply::Reached(way, _) => {
                    let end = way.last_marking(&there.net);
                    let target = self.fine.iter().find(|zone| zone.contains(&end));
                    self.fine.extend(target.map(|it| it.before(&scene.net, way.firings())));
                }
                Reply::Never(label) => return Ok(Attraction::Lost(trace, label)),
                Reply::Open => {
                    self.suspect = Some((trace, label));
                    break;
                }
            }
        }
        Ok(Attraction::Open)
    }
}

/// In any sequence of these transitions, the farthest place that changes only loses tokens. So by
/// induction on the ranks each sequence ends.
fn progress(net: &Net, goal: &Zone) -> Vec<Transition> {
    let ranks = ranks(net, goal);
    let within_goal = goal.marked().count();
    let makes_progress = |&transition: &Transition| {
        let farthest = net.changes(transition).iter().max_by_key(|&&(place, _)| ranks[place]);
        farthest.is_some_and(|&(place, by)| by < 0 && ranks[place].0 >= within_goal)
    };
    net.viable_transitions().filter(makes_progress).collect()
}

/// Backwards from the goal: a place comes when a transition can empty it into places that came
/// before. No two ranks are the same.
fn ranks(net: &Net, goal: &Zone) -> Vec<(usize, Place)> {
    let mut ranks: Vec<_> = net.places().map(|place| (usize::MAX, place)).collect();
    let mut unranked: Vec<usize> = net.transitions().map(|it| net.filled(it).len()).collect();
    let sinks = net.viable_transitions().filter(|&it| unranked[it] == 0);
    let mut pending: VecDeque<Place> =
        goal.marked().chain(sinks.flat_map(|it| net.drained(it)).copied()).collect();
    let mut rank = 0;
    while let Some(place) = pending.pop_front() {
        if ranks[place].0 == usize::MAX {
            ranks[place].0 = rank;
            rank += 1;
            for &filler in net.fillers(place) {
                unranked[filler] -= 1;
                if unranked[filler] == 0 {
                    pending.extend(net.drained(filler));
                }
            }
        }
    }
    ranks
}
