//! Invariants and other constraints on markings, for proofs.

use super::Unrolling;
use crate::net::Place;
use crate::program::{Literal, Symbol};
use crate::structure::Invariant;

impl Unrolling {
    /// Admits only markings at position `at` that satisfy the invariants.
    pub(crate) fn assume(&mut self, invariants: &[Invariant], at: usize) {
        self.program.group("Invariants");
        for invariant in invariants {
            let marking = &self.markings[at];
            match invariant {
                Invariant::Empty(places) => {
                    places.iter().for_each(|&place| self.program.forbid([marking[place]]))
                }
                Invariant::AtMostOne(places) => {
                    self.program.at_most_one(places.iter().map(|&place| marking[place]))
                }
                Invariant::Trap(places) => {
                    self.program.forbid(places.iter().map(|&place| !marking[place]))
                }
                Invariant::Flow { .. } => {
                    let broken = self.breaks(invariant, at);
                    self.program.forbid([broken]);
                }
            }
        }
    }

    /// Whether the marking at a position violates the invariant.
    pub(crate) fn breaks(&mut self, invariant: &Invariant, at: usize) -> Literal {
        let mut marks = |places: &[Place], count| {
            self.program.at_least(
                Symbol::Auxiliary,
                count,
                places.iter().map(|&place| self.markings[at][place]),
            )
        };
        match invariant {
            Invariant::Empty(places) => marks(places, 1),
            Invariant::AtMostOne(places) => marks(places, 2),
            Invariant::Trap(places) => !marks(places, 1),
            Invariant::Flow { terms, total } => {
                let sides =
                    [!self.at_least(terms, *total, at), self.at_least(terms, total + 1, at)];
                self.program.any(Symbol::Auxiliary, sides)
            }
        }
    }

    /// The literals that say that the places have these values at a position.
    pub(crate) fn cube(&self, cube: &[(Place, bool)], at: usize) -> Vec<Literal> {
        cube.iter().map(|&(place, marked)| self.markings[at][place].with_sign(marked)).collect()
    }

    /// Forbids the markings at two positions to be equal.
    pub(crate) fn keep_apart(&mut self, first: usize, second: usize) {
        self.program.group("No marking repeats");
        let pairs = self.markings[first].iter().zip(&self.markings[second]);
        let differ =
            self.program.define(Symbol::Auxiliary, pairs.flat_map(|(&a, &b)| [[a, !b], [!a, b]]));
        self.program.forbid([!differ]);
    }
}
