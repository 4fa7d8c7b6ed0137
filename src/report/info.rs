//! The sizes of a net, and what its structure gives.

use std::fmt;

use serde::Serialize;

use super::json::FORMAT;
use crate::formula::Start;
use crate::net::{ArcKind, Net};
use crate::structure::{Invariant, analyse};

/// The sizes of a net and what its structure gives, to be displayed or serialised.
#[derive(Clone, Debug, Serialize)]
pub struct NetInfo {
    format: u32,
    places: usize,
    transitions: usize,
    arcs: usize,
    inhibitor_arcs: usize,
    marked_places: usize,
    units: usize,
    one_token_sets: usize,
    dead_transitions: usize,
    safe_places: usize,
    safe_by_structure: bool,
}

impl NetInfo {
    /// Analyses the net from the marking in its file. No solver runs.
    pub fn of(net: &Net) -> Self {
        let facts = analyse(net, &Start::default().fixed_places(net));
        Self {
            format: FORMAT,
            places: net.place_count(),
            transitions: net.transition_count(),
            arcs: net.arc_count(),
            inhibitor_arcs: net
                .transitions()
                .flat_map(|t| net.arcs(t))
                .filter(|arc| arc.kind == ArcKind::Inhibitor)
                .count(),
            marked_places: net.places().filter(|&place| net.initial_tokens(place) > 0).count(),
            units: net.units().len(),
            one_token_sets: facts
                .invariants()
                .iter()
                .filter(|it| matches!(it, Invariant::AtMostOne(_)))
                .count(),
            dead_transitions: net
                .transitions()
                .filter(|&transition| facts.is_dead(transition))
                .count(),
            safe_places: net.places().filter(|&place| facts.is_safe(place)).count(),
            safe_by_structure: facts.show_safety(),
        }
    }
}

impl fmt::Display for NetInfo {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "places       {} ({} marked)", self.places, self.marked_places)?;
        writeln!(
            out,
            "transitions  {} ({} shown never to fire)",
            self.transitions, self.dead_transitions
        )?;
        writeln!(out, "arcs         {} ({} inhibiting)", self.arcs, self.inhibitor_arcs)?;
        writeln!(out, "NUPN units   {}", self.units)?;
        writeln!(
            out,
            "invariants   {} (verified sets of places with at most one token)",
            self.one_token_sets
        )?;
        if self.safe_by_structure {
            write!(out, "1-safe       yes, by structure")
        } else {
            write!(
                out,
                "1-safe       open: structure covers {} of {} places; ask with --one-safe",
                self.safe_places, self.places
            )
        }
    }
}
