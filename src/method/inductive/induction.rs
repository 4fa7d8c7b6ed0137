//! k-induction (Sheeran, Singh and Stålmarck, 2000), strengthened by the invariants.

use rustc_hash::FxHashMap;

use super::{Argument, Attempt, Prover, Refuter};
use crate::encode::Unrolling;
use crate::formula::Normal;
use crate::net::Net;
use crate::problem::Scope;
use crate::program::Literal;
use crate::solver::{Failure, Model};
use crate::structure::Facts;
use crate::trace::Semantics;

/// Tries depths 1 to `deepest`. Without that limit it always ends, as paths without loops do.
pub(super) fn run(
    prover: &Prover<'_>,
    facts: &Facts,
    bad: &Normal,
    deepest: usize,
) -> Result<Attempt, Failure> {
    let net = &prover.problem.net;
    let mut base =
        Unrolling::from_start(prover.problem, Scope::whole(net), Semantics::Interleaving);
    let mut path = GoodPath::new(net, facts, bad);
    let (mut base_solver, mut path_solver) = (prover.open()?, prover.open()?);
    let mut apart = Vec::new();
    for depth in 1..=deepest {
        if depth > 1 {
            base.add_step();
        }
        let is_bad = base.satisfies(bad, depth - 1);
        if let Some(model) = base_solver.find(&mut base.program, &[is_bad])? {
            return Ok(Attempt::Refuted(
                base.trace(|literal| model.holds(literal)),
                Refuter::Induction,
            ));
        }

        path.extend();
        loop {
            let Some(model) = path_solver.find(&mut path.unrolling.program, &[path.ends_badly])?
            else {
                return Ok(prover.proved(
                    facts.clone(),
                    bad.clone(),
                    Argument::Induction { depth, apart },
                ));
            };
            // Only the loops that the solver really uses are forbidden.
            let Some(pair) = path.repetition(&model).filter(|pair| !apart.contains(pair)) else {
                break;
            };
            path.unrolling.keep_apart(pair.0, pair.1);
            apart.push(pair);
        }
    }
    Ok(Attempt::Inapplicable)
}

/// Firings from any marking, through markings that satisfy the invariants and, but for the last,
/// are not bad.
pub(super) struct GoodPath<'a> {
    pub unrolling: Unrolling,
    pub ends_badly: Literal,
    facts: &'a Facts,
    bad: &'a Normal,
}

impl<'a> GoodPath<'a> {
    pub(super) fn new(net: &Net, facts: &'a Facts, bad: &'a Normal) -> Self {
        let mut unrolling = Unrolling::from_anywhere(net, Scope::whole(net));
        unrolling.assume(facts.invariants(), 0);
        Self { ends_badly: unrolling.satisfies(bad, 0), unrolling, facts, bad }
    }

    pub(super) fn extend(&mut self) {
        self.unrolling.program.forbid([self.ends_badly]);
        self.unrolling.add_step();
        let idle = self.unrolling.define_idle();
        self.unrolling.program.forbid([idle]);
        let last = self.unrolling.bound();
        self.unrolling.assume(self.facts.invariants(), last);
        self.ends_badly = self.unrolling.satisfies(self.bad, last);
    }

    fn repetition(&self, model: &Model) -> Option<(usize, usize)> {
        let mut seen = FxHashMap::default();
        (0..=self.unrolling.bound()).find_map(|at| {
            let marking: Vec<bool> =
                self.unrolling.marking(at).iter().map(|&place| model.holds(place)).collect();
            seen.insert(marking, at).map(|earlier| (earlier, at))
        })
    }
}
