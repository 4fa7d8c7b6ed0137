//! Puts a net together from what a reader finds.

use rustc_hash::FxHashMap;

use super::names::Directory;
use super::{Arc, Net, Node, Parts, Place, Transition, Unit};
use crate::base::lists::Lists;

/// A read arc is an input and an output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ArcKind {
    #[default]
    Input,
    Output,
    /// Disables the transition while the place holds at least the arc's weight.
    Inhibitor,
}

/// Nodes and arcs, in any order.
#[derive(Default)]
pub(crate) struct NetBuilder {
    places: Vec<Node>,
    transitions: Vec<Node>,
    initial: Vec<bool>,
    arcs: Vec<(Transition, Arc)>,
    reads: FxHashMap<(Transition, Place), u32>,
    units: Vec<Unit>,
}

impl NetBuilder {
    pub(crate) fn add_place(&mut self, node: Node, marked: bool) -> Place {
        self.places.push(node);
        self.initial.push(marked);
        Place::from_index(self.places.len() - 1)
    }

    pub(crate) fn set_marked(&mut self, place: Place, marked: bool) {
        self.initial[place] = marked;
    }

    pub(crate) fn add_transition(&mut self, node: Node) -> Transition {
        self.transitions.push(node);
        Transition::from_index(self.transitions.len() - 1)
    }

    /// The weight is at least 1. Parallel arcs add up; of parallel inhibitors the lightest counts.
    pub(crate) fn add_arc(
        &mut self,
        transition: Transition,
        kind: ArcKind,
        place: Place,
        weight: u32,
    ) {
        self.arcs.push((transition, Arc { kind, place, weight }));
    }

    /// The transition needs this many tokens on the place, which may be those that it takes anyway.
    pub(crate) fn add_read_arc(&mut self, transition: Transition, place: Place, weight: u32) {
        let needed = self.reads.entry((transition, place)).or_default();
        *needed = weight.max(*needed);
    }

    pub(crate) fn set_units(&mut self, units: Vec<Unit>) {
        self.units = units;
    }

    fn replace_read_arcs(&mut self) {
        let mut reads = std::mem::take(&mut self.reads);
        for (transition, arc) in self.arcs.iter().filter(|(_, arc)| arc.kind == ArcKind::Input) {
            if let Some(needed) = reads.get_mut(&(*transition, arc.place)) {
                *needed = needed.saturating_sub(arc.weight);
            }
        }
        for ((transition, place), weight) in reads.into_iter().filter(|&(_, weight)| weight > 0) {
            self.add_arc(transition, ArcKind::Input, place, weight);
            self.add_arc(transition, ArcKind::Output, place, weight);
        }
    }

    pub(crate) fn build(mut self) -> Net {
        self.replace_read_arcs();
        let by_transition = self.arcs.iter().map(|&(transition, arc)| (transition.index(), arc));
        let arcs: Lists<Arc> =
            Lists::grouped(self.transitions.len(), by_transition).iter().map(merged).collect();

        let presets = places_of(&arcs, |arc| arc.kind == ArcKind::Input);
        let postsets = places_of(&arcs, |arc| arc.kind == ArcKind::Output);
        let inhibitors = places_of(&arcs, |arc| arc.kind == ArcKind::Inhibitor && arc.weight == 1);
        let drained = difference(&presets, &postsets);
        let filled = difference(&postsets, &presets);

        let viable: Vec<bool> = (0..arcs.len())
            .map(|t| {
                arcs[t].iter().all(|arc| arc.kind != ArcKind::Input || arc.weight == 1)
                    && inhibitors[t].iter().all(|place| presets[t].binary_search(place).is_err())
            })
            .collect();
        let by_place = |sets: &Lists<Place>| {
            let pairs = sets.iter().enumerate().filter(|&(t, _)| viable[t]).flat_map(|(t, set)| {
                set.iter().map(move |place| (place.index(), Transition::from_index(t)))
            });
            Lists::grouped(self.places.len(), pairs)
        };

        Net(std::sync::Arc::new(Parts {
            consumers: by_place(&presets),
            producers: by_place(&postsets),
            inhibited: by_place(&inhibitors),
            drainers: by_place(&drained),
            fillers: by_place(&filled),
            places: self.places,
            transitions: self.transitions,
            initial: self.initial,
            units: self.units,
            place_directory: Directory::default(),
            transition_directory: Directory::default(),
            heavy: arcs
                .iter()
                .map(|arcs| arcs.iter().any(|arc| arc.kind == ArcKind::Output && arc.weight > 1))
                .collect(),
            arcs,
            viable,
            presets,
            postsets,
            inhibitors,
            drained,
            filled,
        }))
    }
}

fn merged(arcs: &[Arc]) -> Vec<Arc> {
    let mut arcs = arcs.to_vec();
    arcs.sort_unstable();
    arcs.dedup_by(|later, kept| {
        let parallel = (later.kind, later.place) == (kept.kind, kept.place);
        if parallel && kept.kind != ArcKind::Inhibitor {
            kept.weight = kept.weight.saturating_add(later.weight);
        }
        parallel
    });
    arcs
}

fn places_of(arcs: &Lists<Arc>, wanted: fn(&&Arc) -> bool) -> Lists<Place> {
    arcs.iter().map(|arcs| arcs.iter().filter(wanted).map(|arc| arc.place)).collect()
}

fn difference(left: &Lists<Place>, right: &Lists<Place>) -> Lists<Place> {
    left.iter()
        .zip(right.iter())
        .map(|(left, right)| {
            left.iter().copied().filter(|place| right.binary_search(place).is_err())
        })
        .collect()
}
