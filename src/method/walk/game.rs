//! The token game on a safe net, at a cost per firing that does not depend on the size of the net.

use crate::base::lists::Lists;
use crate::formula::{Predicate, PredicateId};
use crate::net::{Net, Place, Transition};

pub(super) struct Game<'a> {
    net: &'a Net,
    /// For each place, the transitions of interest that need it marked, and those that need it empty.
    needed_by: [Lists<Transition>; 2],
    /// Each predicate is a count and its threshold. These places and enabled transitions are counted.
    thresholds: Vec<i64>,
    place_counters: Lists<(PredicateId, i64)>,
    transition_counters: Lists<PredicateId>,
    may_fire: Vec<bool>,
    fingerprints: Vec<u64>,
    start: State,
    now: State,
}

#[derive(Clone, Default)]
struct State {
    marked: Vec<bool>,
    /// For each transition, how many places keep it from firing.
    obstacles: Vec<u32>,
    counts: Vec<i64>,
    truths: Vec<bool>,
    truths_changed: bool,
    fingerprint: u64,
    /// What has become enabled since it was last taken. Some of it may be disabled again.
    newly_enabled: Vec<Transition>,
}

impl<'a> Game<'a> {
    /// Starts with the places that are surely marked. Only the given transitions are ever offered.
    pub(super) fn new(
        net: &'a Net,
        fixed: &[Option<bool>],
        predicates: &[Predicate],
        transitions: &[Transition],
    ) -> Self {
        let (mut thresholds, mut by_place, mut by_transition) =
            (Vec::new(), Vec::new(), Vec::new());
        for predicate in predicates {
            let id = PredicateId::from_index(thresholds.len());
            match predicate {
                Predicate::Marked(place) => by_place.push((place.index(), (id, 1))),
                Predicate::AtLeast { terms, .. } => by_place
                    .extend(terms.iter().map(|&(place, weight)| (place.index(), (id, weight)))),
                _ => {
                    by_transition
                        .extend(predicate.transitions(net).into_iter().map(|t| (t.index(), id)));
                }
            }
            thresholds.push(if let Predicate::AtLeast { bound, .. } = predicate {
                *bound
            } else {
                1
            });
        }
        let transition_counters = Lists::grouped(net.transition_count(), by_transition.into_iter());
        let mut may_fire = vec![false; net.transition_count()];
        for &transition in transitions {
            may_fire[transition] = true;
        }
        let is_of_interest =
            |t: &Transition| may_fire[*t] || !transition_counters[t.index()].is_empty();
        let needed_by = [Net::inhibited, Net::consumers].map(|side| {
            net.places()
                .map(|place| side(net, place).iter().copied().filter(is_of_interest))
                .collect()
        });

        let mut random = fastrand::Rng::with_seed(0);
        let mut game = Self {
            net,
            needed_by,
            place_counters: Lists::grouped(net.place_count(), by_place.into_iter()),
            transition_counters,
            may_fire,
            fingerprints: net.places().map(|_| random.u64(..)).collect(),
            start: State::default(),
            now: State {
                marked: vec![false; net.place_count()],
                obstacles: net
                    .transitions()
                    .map(|t| crate::base::index::narrow(net.preset(t).len()))
                    .collect(),
                counts: vec![0; predicates.len()],
                truths: thresholds.iter().map(|&threshold| threshold <= 0).collect(),
                truths_changed: true,
                ..State::default()
            },
            thresholds,
        };
        for transition in net.viable_transitions().filter(|&t| net.preset(t).is_empty()) {
            game.note_enabling(transition, 1);
        }
        net.places()
            .filter(|&place| fixed[place] == Some(true))
            .for_each(|place| game.set(place, true));
        game.start = game.now.clone();
        game
    }

    pub(super) fn reset(&mut self) {
        self.now = self.start.clone();
    }

    pub(super) fn is_enabled(&self, transition: Transition) -> bool {
        self.now.obstacles[transition] == 0
    }

    pub(super) fn would_overfill(&self, transition: Transition) -> bool {
        self.net.filled(transition).iter().any(|&place| self.now.marked[place])
            || self.net.has_heavy_output(transition)
    }

    pub(super) fn fire(&mut self, transition: Transition) {
        self.net
            .changes(transition)
            .iter()
            .copied()
            .for_each(|(place, change)| self.set(place, change > 0));
    }

    /// Takes back the last firing, whose newly enabled transitions nobody has taken.
    pub(super) fn undo(&mut self, transition: Transition) {
        self.net
            .changes(transition)
            .iter()
            .copied()
            .for_each(|(place, change)| self.set(place, change < 0));
        self.now.newly_enabled.clear();
    }

    /// Changes a place to the other value.
    pub(super) fn set(&mut self, place: Place, marked: bool) {
        self.now.marked[place] = marked;
        self.now.fingerprint ^= self.fingerprints[place];
        for at in 0..self.place_counters[place.index()].len() {
            let (predicate, weight) = self.place_counters[place.index()][at];
            self.now.count(predicate, if marked { weight } else { -weight }, &self.thresholds);
        }
        for &hindered in &self.needed_by[usize::from(!marked)][place.index()] {
            self.now.obstacles[hindered] += 1;
            if self.now.obstacles[hindered] == 1 {
                self.transition_counters[hindered.index()]
                    .iter()
                    .for_each(|&predicate| self.now.count(predicate, -1, &self.thresholds));
            }
        }
        for at in 0..self.needed_by[usize::from(marked)][place.index()].len() {
            let helped = self.needed_by[usize::from(marked)][place.index()][at];
            self.now.obstacles[helped] -= 1;
            if self.now.obstacles[helped] == 0 {
                self.note_enabling(helped, 1);
            }
        }
    }

    fn note_enabling(&mut self, transition: Transition, change: i64) {
        self.transition_counters[transition.index()]
            .iter()
            .for_each(|&predicate| self.now.count(predicate, change, &self.thresholds));
        if self.may_fire[transition] {
            self.now.newly_enabled.push(transition);
        }
    }

    pub(super) fn take_newly_enabled(&mut self) -> Option<Transition> {
        self.now.newly_enabled.pop()
    }

    /// The truth of each predicate.
    pub(super) fn truths(&self) -> &[bool] {
        &self.now.truths
    }

    /// Whether a predicate may have changed since the last call.
    pub(super) fn take_truths_changed(&mut self) -> bool {
        std::mem::take(&mut self.now.truths_changed)
    }

    /// Equal for equal markings, and almost never otherwise.
    pub(super) fn fingerprint(&self) -> u64 {
        self.now.fingerprint
    }
}

impl State {
    fn count(&mut self, predicate: PredicateId, change: i64, thresholds: &[i64]) {
        self.counts[predicate] += change;
        let truth = self.counts[predicate] >= thresholds[predicate];
        self.truths_changed |= truth != std::mem::replace(&mut self.truths[predicate], truth);
    }
}
