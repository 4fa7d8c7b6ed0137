//! Connects what a PNML file declares. Any id may be used before its declaration.

use std::borrow::Cow;

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::super::refuse;
use super::objects::{Object, RawArc, RawNode, Role};
use crate::base::input::{Parsed, fault};
use crate::base::text::quoted;
use crate::net::{ArcKind, Net, NetBuilder, Place, Transition, Unit};

/// What an id stands for.
#[derive(Clone, Copy)]
enum Meaning {
    Place(Place),
    Transition(Transition),
    /// A transition that a subprocess stands in for.
    Refined,
    /// By its position among the references.
    Reference(usize),
}

/// A `WoPeD` subprocess, by the id of the transition that it replaces unless it has none of its own.
pub(super) type Subprocess<'a> = Cow<'a, str>;

/// A NUPN unit, with blank-separated ids.
#[derive(Default)]
pub(super) struct RawUnit<'a> {
    pub id: Cow<'a, str>,
    pub places: Cow<'a, str>,
    pub subunits: Cow<'a, str>,
}

#[derive(Default)]
pub(super) struct Document<'a> {
    builder: NetBuilder,
    /// Entries in file order stay in the cache, as arcs mostly name nodes in that order.
    ids: IndexMap<Cow<'a, str>, Meaning, FxBuildHasher>,
    transitions: Vec<RawNode<'a>>,
    /// The id, the id that it stands for, and the byte.
    references: Vec<(Cow<'a, str>, Cow<'a, str>, usize)>,
    refined: FxHashSet<Subprocess<'a>>,
    /// The places that a subprocess declares.
    boundary: FxHashSet<Cow<'a, str>>,
    /// The places that only a subprocess has declared so far.
    inner_places: FxHashSet<Place>,
    arcs: Vec<RawArc<'a>>,
    pub units: Vec<RawUnit<'a>>,
}

impl<'a> Document<'a> {
    pub(super) fn add(
        &mut self,
        object: Object<'a>,
        subprocess: Option<&Subprocess<'a>>,
    ) -> Parsed<()> {
        match object {
            Object::Place(place) => self.add_place(place, subprocess.is_some())?,
            Object::Transition(transition) => {
                self.refined.extend(subprocess.cloned());
                self.add_transition(transition)?;
            }
            Object::Arc(arc) => self.arcs.push(arc),
        }
        Ok(())
    }

    /// A subprocess declares the places on its boundary once more. The outer declaration counts.
    fn add_place(&mut self, raw: RawNode<'a>, is_in_subprocess: bool) -> Parsed<()> {
        let (id, at, marked) = (raw.id.clone(), raw.at, raw.marked);
        self.boundary.extend(is_in_subprocess.then(|| id.clone()));
        match self.ids.get(&id) {
            Some(Meaning::Place(_)) if is_in_subprocess => {}
            Some(&Meaning::Place(place)) if self.inner_places.remove(&place) => {
                self.builder.set_tokens(place, marked.into());
            }
            _ => {
                let place = self.builder.add_place(raw.into_node(), marked.into());
                self.inner_places.extend(is_in_subprocess.then_some(place));
                self.declare(id, Meaning::Place(place), at)?;
            }
        }
        Ok(())
    }

    fn add_transition(&mut self, raw: RawNode<'a>) -> Parsed<()> {
        if self.transitions.first().is_some_and(|first| first.priority != raw.priority) {
            return refuse(raw.at, "priorities that differ between transitions");
        }
        self.transitions.push(raw);
        Ok(())
    }

    pub(super) fn add_reference(
        &mut self,
        id: Cow<'a, str>,
        target: Cow<'a, str>,
        at: usize,
    ) -> Parsed<()> {
        self.declare(id.clone(), Meaning::Reference(self.references.len()), at)?;
        self.references.push((id, target, at));
        Ok(())
    }

    pub(super) fn into_net(mut self) -> Parsed<Net> {
        self.ids.reserve(self.transitions.len());
        for raw in std::mem::take(&mut self.transitions) {
            let (id, at) = (raw.id.clone(), raw.at);
            let meaning = if self.refined.contains(&id) {
                Meaning::Refined
            } else {
                Meaning::Transition(self.builder.add_transition(raw.into_node()))
            };
            self.declare(id, meaning, at)?;
        }
        self.resolve_references()?;
        // Arcs come grouped by transition, and a lookup in a large table is slow.
        let mut latest = ("", Meaning::Refined);
        for arc in &std::mem::take(&mut self.arcs) {
            let [source, target] = [&*arc.source, &*arc.target].map(|id| {
                let meaning = if id == latest.0 { latest.1 } else { self.find(id, arc.at)? };
                if let Meaning::Transition(_) = meaning {
                    latest = (id, meaning);
                }
                Ok(meaning)
            });
            self.connect(arc, source?, target?)?;
        }
        let units = self.resolved_units();
        self.builder.set_units(units);
        self.builder.build().map_err(|cause| crate::base::input::Fault { at: 0, cause })
    }

    fn declare(&mut self, id: Cow<'a, str>, meaning: Meaning, at: usize) -> Parsed<()> {
        match self.ids.entry(id) {
            Entry::Occupied(taken) => fault(
                at,
                format!("the id {} is used twice; give each node its own", quoted(taken.key())),
            ),
            Entry::Vacant(free) => {
                free.insert(meaning);
                Ok(())
            }
        }
    }

    fn find(&self, id: &str, at: usize) -> Parsed<Meaning> {
        let found = self.ids.get(id).copied();
        found.map_or_else(
            || {
                fault(
                    at,
                    format!(
                        "no place or transition has the id {}; declare it, or correct the id",
                        quoted(id)
                    ),
                )
            },
            Ok,
        )
    }

    fn resolve_references(&mut self) -> Parsed<()> {
        for (id, _, start) in &self.references {
            let mut chain = Vec::new();
            let mut meaning = self.find(id, *start)?;
            while let Meaning::Reference(number) = meaning {
                if chain.len() == self.references.len() {
                    return fault(
                        *start,
                        "these references form a cycle; point one of them at a node",
                    );
                }
                let (id, target, at) = &self.references[number];
                chain.push(id.clone());
                meaning = self.find(target, *at)?;
            }
            self.ids.extend(chain.into_iter().map(|id| (id, meaning)));
        }
        Ok(())
    }

    fn connect(&mut self, arc: &RawArc<'_>, source: Meaning, target: Meaning) -> Parsed<()> {
        let (transition, kind, place) = match (source, target) {
            (Meaning::Place(place), Meaning::Transition(transition)) => {
                (transition, ArcKind::Input, place)
            }
            (Meaning::Transition(transition), Meaning::Place(place)) => {
                (transition, ArcKind::Output, place)
            }
            (Meaning::Refined, _) | (_, Meaning::Refined) => {
                let is_taken_over =
                    [&arc.source, &arc.target].iter().any(|&id| self.boundary.contains(id));
                return if is_taken_over {
                    Ok(())
                } else {
                    fault(
                        arc.at,
                        "this arc joins a subprocess to a place that it does not have; add the place to it",
                    )
                };
            }
            _ => {
                return fault(
                    arc.at,
                    "this arc joins two nodes of one kind; an arc joins a place and a transition",
                );
            }
        };
        match (arc.role, kind) {
            (Role::Normal, _) => self.builder.add_arc(transition, kind, place, arc.weight),
            (Role::Read, _) => self.builder.add_read_arc(transition, place, arc.weight),
            (Role::Inhibitor, ArcKind::Input) => {
                self.builder.add_arc(transition, ArcKind::Inhibitor, place, arc.weight);
            }
            (Role::Inhibitor, _) => {
                return fault(
                    arc.at,
                    "this inhibitor arc starts at a transition; it must start at the place",
                );
            }
        }
        Ok(())
    }

    /// Units are only hints, so unknown ids in them are passed over.
    fn resolved_units(&self) -> Vec<Unit> {
        let numbers: FxHashMap<&str, usize> =
            self.units.iter().enumerate().map(|(number, unit)| (&*unit.id, number)).collect();
        let place = |id: &str| match self.ids.get(id) {
            Some(&Meaning::Place(place)) => Some(place),
            _ => None,
        };
        let resolved = |unit: &RawUnit<'_>| Unit {
            places: unit.places.split_ascii_whitespace().filter_map(place).collect(),
            subunits: unit
                .subunits
                .split_ascii_whitespace()
                .filter_map(|id| numbers.get(id).copied())
                .collect(),
        };
        self.units.iter().map(resolved).collect()
    }
}
