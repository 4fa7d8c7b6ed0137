//! Invariants, and their verification against the arcs.

use crate::net::{Net, Place, Transition};

/// A statement about every marking that is reached before any place is overfilled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Invariant {
    /// None of these places is marked.
    Empty(Vec<Place>),
    /// At most one of these places is marked.
    AtMostOne(Vec<Place>),
    /// At least one of these places is marked.
    Trap(Vec<Place>),
    /// A place invariant: the weighted sum of tokens is constant.
    Flow { terms: Vec<(Place, i64)>, total: i64 },
}

impl Invariant {
    fn terms(&self) -> Vec<(Place, i64)> {
        match self {
            Self::Empty(places) | Self::AtMostOne(places) | Self::Trap(places) => {
                places.iter().map(|&place| (place, 1)).collect()
            }
            Self::Flow { terms, .. } => terms.clone(),
        }
    }

    fn allows(&self, sum: i64) -> bool {
        match self {
            Self::Empty(_) => sum == 0,
            Self::AtMostOne(_) => sum <= 1,
            Self::Trap(_) => sum >= 1,
            Self::Flow { total, .. } => sum == *total,
        }
    }

    pub(crate) fn holds_in(&self, marked: &[bool]) -> bool {
        self.allows(
            self.terms()
                .iter()
                .filter(|&&(place, _)| marked[place])
                .map(|&(_, weight)| weight)
                .sum(),
        )
    }
}

/// Verified invariants, each of which may rest on those before it.
#[derive(Clone, Debug)]
pub(crate) struct Facts {
    pub(super) net: Net,
    /// The initial value of each place, where there is only one.
    pub(super) fixed: Vec<Option<bool>>,
    invariants: Vec<Invariant>,
    dead: Vec<bool>,
    /// The places that an invariant keeps to one token.
    capped: Vec<bool>,
    /// Room for `admit` to count in, by transition; all zero between calls.
    tally: Vec<[i64; 2]>,
}

impl Facts {
    pub(super) fn new(net: &Net, fixed: &[Option<bool>]) -> Self {
        Self {
            net: net.clone(),
            fixed: fixed.to_vec(),
            invariants: Vec::new(),
            dead: net.transitions().map(|transition| !net.is_viable(transition)).collect(),
            capped: vec![false; net.place_count()],
            tally: vec![[0; 2]; net.transition_count()],
        }
    }

    pub(crate) fn invariants(&self) -> &[Invariant] {
        &self.invariants
    }

    /// Whether the invariants show that the transition never fires.
    pub(crate) fn is_dead(&self, transition: Transition) -> bool {
        self.dead[transition]
    }

    pub(super) fn is_capped(&self, place: Place) -> bool {
        self.capped[place]
    }

    /// Whether no firing can be the first to put a second token on the place.
    pub(crate) fn is_safe(&self, place: Place) -> bool {
        let net = &self.net;
        net.producers(place).iter().all(|&t| {
            let finds_it_empty =
                self.capped[place] || net.needs(t).iter().any(|need| need.place == place);
            self.dead[t] || (finds_it_empty && !net.has_heavy_output(t))
        })
    }

    pub(crate) fn show_safety(&self) -> bool {
        self.net.places().all(|place| self.is_safe(place))
    }

    /// Verifies all invariants again, from nothing.
    pub(crate) fn are_sound(&self) -> bool {
        let mut fresh = Self::new(&self.net, &self.fixed);
        self.invariants.iter().all(|invariant| fresh.admit(invariant.clone()))
    }

    /// Admits "at most one of these", and "at least one" if that holds as well.
    pub(super) fn admit_one_token_set(&mut self, places: Vec<Place>) -> bool {
        let is_admitted = self.admit(Invariant::AtMostOne(places.clone()));
        if is_admitted {
            self.admit(Invariant::Trap(places));
        }
        is_admitted
    }

    /// Keeps the candidate if it holds initially and no transition can break it.
    pub(crate) fn admit(&mut self, candidate: Invariant) -> bool {
        let terms = candidate.terms();
        let extreme = |pick: fn(i64, i64) -> i64| -> i64 {
            let value = |&(place, weight): &(Place, i64)| {
                self.fixed[place].map_or(pick(0, weight), |marked| weight * i64::from(marked))
            };
            terms.iter().map(value).sum()
        };
        if !(candidate.allows(extreme(i64::min)) && candidate.allows(extreme(i64::max))) {
            return false;
        }

        let traffic = self.traffic(&terms);
        let capacity = match candidate {
            Invariant::Empty(_) => Some(0),
            Invariant::AtMostOne(_) => Some(1),
            Invariant::Trap(_) | Invariant::Flow { .. } => None,
        };
        let starves = |taken: i64| capacity.is_some_and(|capacity| taken > capacity);
        let preserves = |taken: i64, given: i64| match candidate {
            Invariant::Empty(_) | Invariant::AtMostOne(_) => starves(taken) || given <= taken,
            Invariant::Trap(_) => taken == 0 || given > 0,
            Invariant::Flow { .. } => taken == given,
        };
        if !traffic.iter().all(|&(t, [taken, given])| self.dead[t] || preserves(taken, given)) {
            return false;
        }

        for (transition, [taken, _]) in traffic {
            self.dead[transition] |= starves(taken);
        }
        if capacity.is_some() {
            for &(place, _) in &terms {
                self.capped[place] = true;
            }
        }
        self.invariants.push(candidate);
        true
    }

    /// The weight that transitions take from the places, and that they give to them.
    fn traffic(&mut self, terms: &[(Place, i64)]) -> Vec<(Transition, [i64; 2])> {
        let mut touched = Vec::new();
        for &(place, weight) in terms {
            for (side, transitions) in
                [self.net.consumers(place), self.net.producers(place)].into_iter().enumerate()
            {
                for &transition in transitions {
                    self.tally[transition][side] += weight;
                }
                touched.extend_from_slice(transitions);
            }
        }
        let counted = touched
            .into_iter()
            .map(|transition| (transition, std::mem::take(&mut self.tally[transition])));
        counted.filter(|&(_, tally)| tally != [0; 2]).collect()
    }
}
