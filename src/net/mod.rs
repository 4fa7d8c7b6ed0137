//! The net: its nodes and arcs, its firing rule, its structure, and the files it comes from.

mod builder;
mod marking;
mod names;
mod read;

pub(crate) use builder::{ArcKind, NetBuilder};
pub(crate) use marking::Marking;
pub(crate) use read::looks_like_net;

use crate::base::index::index_type;
use crate::base::lists::Lists;

index_type! {
    /// A place, by its position in the file.
    Place
}
index_type! {
    /// A transition, by its position in the file.
    Transition
}

/// What a file says about a place or a transition, apart from its arcs.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Node {
    /// Unique within its kind; results and dumps use it.
    pub name: String,
    /// A second name that formulas may use where it is unambiguous.
    pub label: Option<String>,
    /// The centre in the file's own drawing.
    pub position: Option<(f32, f32)>,
}

impl Node {
    pub(crate) fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }
}

/// An arc as its transition sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Arc {
    pub kind: ArcKind,
    pub place: Place,
    pub weight: u32,
}

/// A NUPN unit as the file claims it. Nothing relies on a claim before it is verified.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Unit {
    pub places: Vec<Place>,
    /// Positions in the net's list of units.
    pub subunits: Vec<usize>,
}

/// A place/transition net with its initial marking.
///
/// Cloning is cheap: clones share the net.
#[derive(Clone, Debug)]
pub struct Net(std::sync::Arc<Parts>);

#[derive(Debug)]
struct Parts {
    places: Vec<Node>,
    transitions: Vec<Node>,
    initial: Vec<bool>,
    units: Vec<Unit>,
    place_directory: names::Directory,
    transition_directory: names::Directory,
    arcs: Lists<Arc>,
    // The rest describes the net as long as no place holds two tokens.
    viable: Vec<bool>,
    heavy: Vec<bool>,
    presets: Lists<Place>,
    postsets: Lists<Place>,
    inhibitors: Lists<Place>,
    drained: Lists<Place>,
    filled: Lists<Place>,
    consumers: Lists<Transition>,
    producers: Lists<Transition>,
    inhibited: Lists<Transition>,
    drainers: Lists<Transition>,
    fillers: Lists<Transition>,
}

impl Net {
    /// The number of places.
    pub fn place_count(&self) -> usize {
        self.0.places.len()
    }

    /// The number of transitions.
    pub fn transition_count(&self) -> usize {
        self.0.transitions.len()
    }

    /// The number of arcs; a read arc counts as two.
    pub fn arc_count(&self) -> usize {
        self.0.arcs.items().len()
    }

    pub(crate) fn places(&self) -> impl DoubleEndedIterator<Item = Place> + Clone + use<> {
        (0..self.place_count()).map(Place::from_index)
    }

    pub(crate) fn transitions(
        &self,
    ) -> impl DoubleEndedIterator<Item = Transition> + Clone + use<> {
        (0..self.transition_count()).map(Transition::from_index)
    }

    pub(crate) fn place(&self, place: Place) -> &Node {
        &self.0.places[place]
    }

    pub(crate) fn transition(&self, transition: Transition) -> &Node {
        &self.0.transitions[transition]
    }

    pub(crate) fn is_initially_marked(&self, place: Place) -> bool {
        self.0.initial[place]
    }

    pub(crate) fn units(&self) -> &[Unit] {
        &self.0.units
    }

    /// The arcs with their weights: the firing rule for any number of tokens.
    pub(crate) fn arcs(&self, transition: Transition) -> &[Arc] {
        &self.0.arcs[transition.index()]
    }
}

/// The net as a 1-safe net. Lists are sorted, and those of places hold viable transitions only.
impl Net {
    /// Whether some marking with at most one token per place enables the transition.
    pub(crate) fn is_viable(&self, transition: Transition) -> bool {
        self.0.viable[transition]
    }

    pub(crate) fn viable_transitions(&self) -> impl Iterator<Item = Transition> + Clone {
        self.transitions().filter(|&transition| self.is_viable(transition))
    }

    pub(crate) fn preset(&self, transition: Transition) -> &[Place] {
        &self.0.presets[transition.index()]
    }

    pub(crate) fn postset(&self, transition: Transition) -> &[Place] {
        &self.0.postsets[transition.index()]
    }

    /// The places that must be empty for the transition to fire.
    pub(crate) fn inhibitors(&self, transition: Transition) -> &[Place] {
        &self.0.inhibitors[transition.index()]
    }

    /// The preset without the postset.
    pub(crate) fn drained(&self, transition: Transition) -> &[Place] {
        &self.0.drained[transition.index()]
    }

    /// The postset without the preset.
    pub(crate) fn filled(&self, transition: Transition) -> &[Place] {
        &self.0.filled[transition.index()]
    }

    /// The places that decide whether the transition is enabled, with the value each must have.
    pub(crate) fn needs(
        &self,
        transition: Transition,
    ) -> impl Iterator<Item = (Place, bool)> + Clone {
        let marked = self.preset(transition).iter().map(|&place| (place, true));
        marked.chain(self.inhibitors(transition).iter().map(|&place| (place, false)))
    }

    /// The places that the transition empties, with -1, and those that it fills, with 1.
    pub(crate) fn changes(
        &self,
        transition: Transition,
    ) -> impl Iterator<Item = (Place, i64)> + Clone {
        let drained = self.drained(transition).iter().map(|&place| (place, -1));
        drained.chain(self.filled(transition).iter().map(|&place| (place, 1)))
    }

    /// Whether one firing puts several tokens on a place.
    pub(crate) fn has_heavy_output(&self, transition: Transition) -> bool {
        self.0.heavy[transition]
    }

    /// The transitions with the place in their preset.
    pub(crate) fn consumers(&self, place: Place) -> &[Transition] {
        &self.0.consumers[place.index()]
    }

    /// The transitions with the place in their postset.
    pub(crate) fn producers(&self, place: Place) -> &[Transition] {
        &self.0.producers[place.index()]
    }

    /// The transitions that need the place empty.
    pub(crate) fn inhibited(&self, place: Place) -> &[Transition] {
        &self.0.inhibited[place.index()]
    }

    /// The consumers that are no producers.
    pub(crate) fn drainers(&self, place: Place) -> &[Transition] {
        &self.0.drainers[place.index()]
    }

    /// The producers that are no consumers.
    pub(crate) fn fillers(&self, place: Place) -> &[Transition] {
        &self.0.fillers[place.index()]
    }
}
