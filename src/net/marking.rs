//! Markings with token counts, and the firing rule. Both hold on any net, safe or not.

use super::{ArcKind, Net, Place, Transition};

/// The number of tokens on each place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Marking(Vec<u64>);

impl Marking {
    /// One token on each of the given places.
    pub(crate) fn of(net: &Net, marked: &[Place]) -> Self {
        let mut tokens = vec![0; net.place_count()];
        for &place in marked {
            tokens[place] = 1;
        }
        Self(tokens)
    }

    pub(crate) fn tokens(&self, place: Place) -> u64 {
        self.0[place]
    }

    pub(crate) fn enables(&self, net: &Net, transition: Transition) -> bool {
        net.arcs(transition).iter().all(|arc| match arc.kind {
            ArcKind::Input => self.0[arc.place] >= u64::from(arc.weight),
            ArcKind::Inhibitor => self.0[arc.place] < u64::from(arc.weight),
            ArcKind::Output => true,
        })
    }

    pub(crate) fn is_deadlock(&self, net: &Net) -> bool {
        !net.transitions().any(|transition| self.enables(net, transition))
    }

    /// Fires an enabled transition.
    pub(crate) fn fire(&mut self, net: &Net, transition: Transition) {
        for arc in net.arcs(transition) {
            match arc.kind {
                ArcKind::Input => self.0[arc.place] -= u64::from(arc.weight),
                ArcKind::Output => self.0[arc.place] += u64::from(arc.weight),
                ArcKind::Inhibitor => {}
            }
        }
    }

    /// A place on which firing the enabled transition would leave several tokens.
    pub(crate) fn overfilled_by(&self, net: &Net, transition: Transition) -> Option<Place> {
        let arcs = net.arcs(transition);
        let taken = |place: Place| {
            let input =
                arcs.binary_search_by_key(&(ArcKind::Input, place), |arc| (arc.kind, arc.place));
            input.map_or(0, |at| u64::from(arcs[at].weight))
        };
        arcs.iter()
            .filter(|arc| arc.kind == ArcKind::Output)
            .find(|arc| self.0[arc.place] + u64::from(arc.weight) > 1 + taken(arc.place))
            .map(|arc| arc.place)
    }
}
