//! The part of a net that a page shows, and the trace in terms of that part.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::placement::{Placement, Point};
use crate::formula::Formula;
use crate::net::{ArcKind, Net, Node, Place, Transition};
use crate::trace::Trace;

/// A net with more nodes shows only what the trace touches.
const MOST_NODES_IN_WHOLE: usize = 120;
/// The same for a net whose file has no layout.
const MOST_NODES_TO_LAY_OUT: usize = 50;

/// Nodes go by their position in `nodes`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Drawing {
    nodes: Vec<Shape>,
    arcs: Vec<Line>,
    hidden_nodes: usize,
    initial: Vec<usize>,
    steps: Vec<Vec<usize>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Shape {
    name: String,
    label: Option<String>,
    is_place: bool,
    at: Point,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Line {
    from: usize,
    to: usize,
    weight: u32,
    inhibits: bool,
    via: Vec<Point>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Vertex {
    Place(Place),
    Transition(Transition),
}

impl Vertex {
    fn node(self, net: &Net) -> &Node {
        match self {
            Self::Place(place) => net.place(place),
            Self::Transition(transition) => net.transition(transition),
        }
    }
}

impl Drawing {
    pub(super) fn new(net: &Net, trace: &Trace, formula: Option<&Formula>) -> Self {
        let mut numbers = FxHashMap::default();
        let mut vertices = candidates(net, trace, formula);
        vertices.retain(|&vertex| {
            let count = numbers.len();
            *numbers.entry(vertex).or_insert(count) == count
        });

        let mut arcs = Vec::new();
        for (number, &vertex) in vertices.iter().enumerate() {
            let Vertex::Transition(transition) = vertex else { continue };
            for arc in net.arcs(transition) {
                let place = numbers[&Vertex::Place(arc.place)];
                let (from, to) =
                    if arc.kind == ArcKind::Output { (number, place) } else { (place, number) };
                arcs.push(Line {
                    from,
                    to,
                    weight: arc.weight,
                    inhibits: arc.kind == ArcKind::Inhibitor,
                    via: Vec::new(),
                });
            }
        }
        let nodes: Vec<&Node> = vertices.iter().map(|vertex| vertex.node(net)).collect();
        let placement =
            Placement::new(&nodes, &arcs.iter().map(|arc| (arc.from, arc.to)).collect::<Vec<_>>());
        for (arc, via) in arcs.iter_mut().zip(placement.bends) {
            arc.via = via;
        }
        let shape = |(vertex, at): (&Vertex, Point)| {
            let Node { name, label, .. } = vertex.node(net).clone();
            Shape { name, label, is_place: matches!(vertex, Vertex::Place(_)), at }
        };
        Self {
            nodes: vertices.iter().zip(placement.centres).map(shape).collect(),
            arcs,
            hidden_nodes: net.place_count() + net.transition_count() - vertices.len(),
            initial: trace
                .initial
                .marked()
                .filter_map(|(place, _)| numbers.get(&Vertex::Place(place)).copied())
                .collect(),
            steps: trace
                .steps
                .iter()
                .map(|step| step.iter().map(|&t| numbers[&Vertex::Transition(t)]).collect())
                .collect(),
        }
    }
}

/// With repeats, and in the order of the trace, so that a computed layout follows it.
fn candidates(net: &Net, trace: &Trace, formula: Option<&Formula>) -> Vec<Vertex> {
    let has_layout = net.places().all(|place| net.place(place).position.is_some());
    let most = if has_layout { MOST_NODES_IN_WHOLE } else { MOST_NODES_TO_LAY_OUT };
    let is_whole = net.place_count() + net.transition_count() <= most;
    let mut vertices = Vec::new();
    for transition in trace.firings().iter().copied().chain(net.transitions().filter(|_| is_whole))
    {
        let ends = |is_output: bool| {
            net.arcs(transition)
                .iter()
                .filter(move |arc| (arc.kind == ArcKind::Output) == is_output)
        };
        vertices.extend(ends(false).map(|arc| Vertex::Place(arc.place)));
        vertices.push(Vertex::Transition(transition));
        vertices.extend(ends(true).map(|arc| Vertex::Place(arc.place)));
    }
    vertices.extend(
        formula
            .iter()
            .flat_map(|formula| formula.named_places())
            .take(MOST_NODES_IN_WHOLE)
            .map(Vertex::Place),
    );
    vertices.extend(net.places().filter(|_| is_whole).map(Vertex::Place));
    vertices
}
