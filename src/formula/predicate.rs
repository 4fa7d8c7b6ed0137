//! The atomic propositions of a normal form, and what they depend on.

use super::Sum;
use crate::net::{Net, Place, Transition};

/// A predicate on one marking.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Predicate {
    Marked(Place),
    /// One of these transitions is enabled.
    Fireable(Vec<Transition>),
    /// Some transition is enabled.
    Live,
    /// Some enabled transition would leave two tokens on a place.
    Overfills,
    /// The weighted sum of tokens is at least the bound. Places ascend, and no weight is 0.
    AtLeast {
        terms: Vec<(Place, i64)>,
        bound: i64,
    },
}

impl Predicate {
    pub(super) fn fireable(transitions: &[Transition]) -> Self {
        let mut transitions = transitions.to_vec();
        transitions.sort_unstable();
        transitions.dedup();
        Self::Fireable(transitions)
    }

    /// `left ≥ right + margin` as a predicate and the value that it must have, or as a constant.
    pub(super) fn exceeds_by(left: &Sum, right: &Sum, margin: u8) -> Result<(Self, bool), bool> {
        /// Beyond any sum of tokens, and far from overflow.
        const HUGE: i64 = 1 << 61;
        let signed =
            |sum: &Sum, sign| sum.places.iter().map(|&place| (place, sign)).collect::<Vec<_>>();
        let mut terms = [signed(left, 1_i64), signed(right, -1)].concat();
        terms.sort_unstable();
        terms.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0 };
            later.0 == kept.0
        });
        terms.retain(|&(_, weight)| weight != 0);
        let exact = i128::from(right.constant) - i128::from(left.constant) + i128::from(margin);
        let mut bound =
            i64::try_from(exact).unwrap_or(if exact < 0 { -HUGE } else { HUGE }).clamp(-HUGE, HUGE);

        // A comparison and its negation share one predicate: the one whose first weight is positive.
        let holds = terms.first().is_none_or(|&(_, weight)| weight > 0);
        if !holds {
            for (_, weight) in &mut terms {
                *weight = -*weight;
            }
            bound = 1 - bound;
        }
        match terms[..] {
            _ if bound <= 0 && terms.iter().all(|&(_, weight)| weight > 0) => Err(holds),
            [] => Err(!holds),
            [(place, weight)] if bound <= weight => Ok((Self::Marked(place), holds)),
            _ => Ok((Self::AtLeast { terms, bound }, holds)),
        }
    }

    /// The transitions whose being enabled the predicate is about.
    pub(crate) fn transitions(&self, net: &Net) -> Vec<Transition> {
        match self {
            Self::Marked(_) | Self::AtLeast { .. } => Vec::new(),
            Self::Fireable(listed) => {
                listed.iter().copied().filter(|&t| net.is_viable(t)).collect()
            }
            Self::Live | Self::Overfills => net.viable_transitions().collect(),
        }
    }

    /// The places that the predicate depends on, each with whether a token there helps it to hold.
    pub(crate) fn support(&self, net: &Net) -> Vec<(Place, bool)> {
        let mut support = match self {
            Self::Marked(place) => vec![(*place, true)],
            Self::AtLeast { terms, .. } => {
                terms.iter().map(|&(place, weight)| (place, weight > 0)).collect()
            }
            Self::Overfills => net.places().map(|place| (place, true)).collect(),
            Self::Fireable(_) | Self::Live => Vec::new(),
        };
        support
            .extend(self.transitions(net).into_iter().flat_map(|transition| net.needs(transition)));
        support.sort_unstable();
        support.dedup();
        support
    }
}

/// Which transitions can change the value of one of the predicates.
pub(crate) fn visible_transitions(net: &Net, predicates: &[Predicate]) -> Vec<bool> {
    let mut visible = vec![false; net.transition_count()];
    let mut change = vec![0_i64; net.transition_count()];
    for predicate in predicates {
        let changers = |place| net.fillers(place).iter().chain(net.drainers(place));
        if let Predicate::AtLeast { terms, .. } = predicate {
            // Moving a token within a sum does not show.
            for &(place, weight) in terms {
                net.fillers(place).iter().for_each(|&t| change[t] += weight);
                net.drainers(place).iter().for_each(|&t| change[t] -= weight);
            }
            for &t in terms.iter().flat_map(|&(place, _)| changers(place)) {
                visible[t] |= std::mem::take(&mut change[t]) != 0;
            }
        } else {
            predicate
                .support(net)
                .into_iter()
                .flat_map(|(place, _)| changers(place))
                .for_each(|&t| visible[t] = true);
        }
    }
    visible
}
