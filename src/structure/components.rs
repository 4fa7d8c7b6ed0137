//! Finds sets of places that share one token, by a backtracking search that stays near its seed.

use super::Facts;
use crate::base::budget::Budget;
use crate::net::{Net, Place, Transition};

const TOTAL_BUDGET: usize = 60_000_000;
const FAILURES_PER_ARC: usize = 40;
const LEAST_PER_SEED: usize = 100;
const DEAD_ENDS_PER_SEED: usize = 60;
/// Longer lists of places are searched when they are needed, rather than walked through.
const WIDE: usize = 64;

/// Covers as many places as it can with one-token sets.
pub(super) fn admit_components(facts: &mut Facts) {
    let net = facts.net.clone();
    let mut search = Search::new(&net);
    let mut total = Budget(TOTAL_BUDGET);
    for keeps_token in [true, false] {
        // Where most seeds lead nowhere, later ones get ever less.
        let mut patience = FAILURES_PER_ARC * net.arc_count();
        // Without the token's way on, a set holds what leads to its seed, so late seeds cover most.
        for seed in net.places().rev() {
            if facts.is_safe(seed) || facts.fixed[seed] > Some(1) {
                continue;
            }
            let allowed = (LEAST_PER_SEED + patience / 4).min(total.0);
            search.budget = Budget(allowed);
            let found = search.around(facts, seed, keeps_token);
            total.spend(allowed - search.budget.0);
            if !found.is_some_and(|places| facts.admit_one_token_set(places)) {
                patience = patience.saturating_sub(allowed - search.budget.0);
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Open,
    Member,
    Excluded,
}

/// A member's token comes from, or goes to, one of these places.
type Demand<'a> = &'a [Place];

/// A point to come back to, where a place was tried as a member.
struct Decision {
    place: Place,
    trail: usize,
    demands: usize,
    wide_sides: usize,
    met: usize,
}

struct Search<'a> {
    net: &'a Net,
    status: Vec<Status>,
    /// The places that are not open, in order.
    trail: Vec<Place>,
    members: Vec<Place>,
    demands: Vec<Demand<'a>>,
    /// The open places in these lists are excluded too.
    wide_sides: Vec<&'a [Place]>,
    /// The member that may be marked initially.
    holder: Option<Place>,
    budget: Budget,
}

impl<'a> Search<'a> {
    fn new(net: &'a Net) -> Self {
        let status = vec![Status::Open; net.place_count()];
        Self {
            net,
            status,
            trail: Vec::new(),
            members: Vec::new(),
            demands: Vec::new(),
            wide_sides: Vec::new(),
            holder: None,
            budget: Budget(0),
        }
    }

    /// A set with the seed that no transition adds a token to, nor with `keeps_token` takes one from.
    fn around(&mut self, facts: &Facts, seed: Place, keeps_token: bool) -> Option<Vec<Place>> {
        self.undo_to(0);
        self.demands.clear();
        self.wide_sides.clear();
        self.join(facts, seed, keeps_token);
        let mut decisions: Vec<Decision> = Vec::new();
        let mut met = 0;
        let mut dead_ends = 0;
        loop {
            while self.demands.get(met).is_some_and(|demand| self.is_met(demand)) {
                met += 1;
            }
            if met == self.demands.len() {
                return Some(self.members.clone());
            }
            if !self.budget.spend(self.demands.len() - met) || dead_ends > DEAD_ENDS_PER_SEED {
                return None;
            }
            if let Some((place, is_forced)) = self.most_urgent(facts, met) {
                if !is_forced {
                    decisions.push(Decision {
                        place,
                        trail: self.trail.len(),
                        demands: self.demands.len(),
                        wide_sides: self.wide_sides.len(),
                        met,
                    });
                }
                self.join(facts, place, keeps_token);
            } else {
                dead_ends += 1;
                let decision = decisions.pop()?;
                self.undo_to(decision.trail);
                self.demands.truncate(decision.demands);
                self.wide_sides.truncate(decision.wide_sides);
                met = decision.met;
                self.exclude(decision.place);
            }
        }
    }

    /// A candidate for the unmet demand that has the fewest, and whether it is the only one.
    fn most_urgent(&self, facts: &Facts, met: usize) -> Option<(Place, bool)> {
        let is_candidate = |&&place: &&Place| {
            self.status[place] == Status::Open
                && facts.fixed[place].unwrap_or(1) <= self.holder.is_none().into()
                && self.wide_sides.iter().all(|side| side.binary_search(&place).is_err())
        };
        let mut best: Option<(usize, Demand<'_>)> = None;
        let unmet = |is_wide: bool| {
            self.demands[met..]
                .iter()
                .filter(move |demand| (demand.len() > WIDE) == is_wide && !self.is_met(demand))
        };
        for &demand in unmet(false).chain(unmet(true).take(1)) {
            if demand.len() > WIDE && best.is_some() {
                break;
            }
            let count = demand.iter().filter(is_candidate).count();
            if best.is_none_or(|(fewest, _)| count < fewest) {
                best = Some((count, demand));
            }
            if count <= 1 {
                break;
            }
        }
        let (count, demand) = best?;
        let place =
            demand.iter().filter(is_candidate).min_by_key(|&&place| facts.is_safe(place))?;
        Some((*place, count == 1))
    }

    fn is_met(&self, demand: Demand<'_>) -> bool {
        if demand.len() > WIDE.max(8 * self.members.len()) {
            return self.members.iter().any(|member| demand.binary_search(member).is_ok());
        }
        demand.iter().any(|&place| self.status[place] == Status::Member)
    }

    fn join(&mut self, facts: &Facts, place: Place, keeps_token: bool) {
        let net = self.net;
        self.status[place] = Status::Member;
        self.members.push(place);
        self.trail.push(place);
        if facts.fixed[place] != Some(0) {
            self.holder = Some(place);
        }
        let live = |transitions: &'a [Transition]| {
            transitions.iter().copied().filter(|&t| !facts.is_dead(t))
        };
        // Places on the same side of a transition are marked together.
        let sides = live(net.consumers(place))
            .map(|t| net.preset(t))
            .chain(live(net.producers(place)).map(|t| net.postset(t)));
        for side in sides {
            if side.len() > WIDE && self.wide_sides.len() < WIDE {
                self.wide_sides.push(side);
            } else {
                self.budget.spend(side.len());
                for &other in side {
                    self.exclude(other);
                }
            }
        }
        self.demands.extend(live(net.fillers(place)).map(|t| net.drained(t)));
        if keeps_token {
            self.demands.extend(live(net.drainers(place)).map(|t| net.filled(t)));
        }
    }

    fn exclude(&mut self, place: Place) {
        if self.status[place] == Status::Open {
            self.status[place] = Status::Excluded;
            self.trail.push(place);
        }
    }

    fn undo_to(&mut self, length: usize) {
        for place in self.trail.drain(length..).rev() {
            self.status[place] = Status::Open;
            self.members.pop_if(|member| *member == place);
            self.holder.take_if(|holder| *holder == place);
        }
    }
}
