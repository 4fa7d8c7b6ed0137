//! Invariants and other constraints on markings, for proofs.

use rustc_hash::FxHashMap;

use super::Unrolling;
use crate::net::Place;
use crate::program::{Builder, Literal, Symbol};
use crate::structure::Invariant;

const PLACES_PER_RUNG: usize = 4;

/// Encodes sets of places a few at a time, and once for all sets that start alike. The sets of
/// nested NUPN units do, and would otherwise take space in the square of the depth.
#[derive(Default)]
struct Ladder<'a> {
    /// For what comes before and the next places: whether any of them all is marked.
    rungs: FxHashMap<(Literal, &'a [Place]), Literal>,
}

impl<'a> Ladder<'a> {
    fn at_most_one(&mut self, program: &mut Builder, marking: &[Literal], places: &'a [Place]) {
        let (lower, top) =
            places.split_at(places.len().saturating_sub(2) / PLACES_PER_RUNG * PLACES_PER_RUNG);
        let literals =
            |before, rung: &'a [Place]| rung.iter().map(|&place| marking[place]).chain([before]);
        let below_top = lower.chunks(PLACES_PER_RUNG).fold(Literal::FALSE, |before, rung| {
            *self.rungs.entry((before, rung)).or_insert_with(|| {
                program.at_most_one(literals(before, rung));
                program.any(Symbol::Auxiliary, literals(before, rung))
            })
        });
        program.at_most_one(literals(below_top, top));
    }

    fn at_least_one(&self, program: &mut Builder, marking: &[Literal], mut places: &'a [Place]) {
        let mut before = Literal::FALSE;
        while let Some((rung, rest)) = places.split_at_checked(PLACES_PER_RUNG)
            && let Some(&any) = self.rungs.get(&(before, rung))
        {
            (before, places) = (any, rest);
        }
        program.forbid(places.iter().map(|&place| !marking[place]).chain([!before]));
    }
}

impl Unrolling {
    /// Admits only markings at position `at` that satisfy the invariants.
    pub(crate) fn assume(&mut self, invariants: &[Invariant], at: usize) {
        self.program.group("Invariants");
        let mut ladder = Ladder::default();
        for invariant in invariants {
            let marking = &self.markings[at];
            match invariant {
                Invariant::Empty(places) => {
                    for &place in places {
                        self.program.forbid([marking[place]]);
                    }
                }
                Invariant::AtMostOne(places) => {
                    ladder.at_most_one(&mut self.program, marking, places);
                }
                Invariant::Trap(places) => ladder.at_least_one(&mut self.program, marking, places),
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
