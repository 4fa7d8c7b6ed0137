//! Proofs that a goal has no execution at any bound, on the understanding that the net is 1-safe.
//! For the goal of overfilling a place they need no such understanding.

mod induction;
mod ltl;
mod obligations;
mod pdr;
mod refine;

use crate::base::control::Control;
use crate::formula::Normal;
use crate::net::Place;
use crate::problem::{Goal, Problem};
use crate::solver::{Backend, Builtin, Failure, Session};
use crate::structure::Facts;
use crate::trace::Trace;

/// Where PDR is at hand, deeper induction only delays it.
const INDUCTION_DEPTH_BEFORE_PDR: usize = 1;

/// The markings in which some places have given values.
type Cube = Vec<(Place, bool)>;

#[derive(Clone, Debug)]
pub(crate) struct Proof {
    problem: Problem,
    facts: Facts,
    /// No reachable marking satisfies this.
    bad: Normal,
    pub argument: Argument,
}

#[derive(Clone, Debug)]
pub(crate) enum Argument {
    /// The invariants leave no place room for a second token.
    Structure,
    /// The invariants exclude the bad markings. For LTL, the proof may also need that no initial
    /// marking satisfies some condition.
    Invariants { not_initially: Option<Normal> },
    /// No bad marking lies within `depth - 1` firings of the start, or after `depth` good ones in a
    /// row, where the listed pairs of positions differ.
    Induction { depth: usize, apart: Vec<(usize, usize)> },
    /// The markings outside these cubes are closed under firing.
    Pdr(Vec<Cube>),
}

/// How an attempt at a proof ended.
pub(crate) enum Attempt {
    Proved(Box<Proof>),
    /// The goal has this execution, by the solver's word.
    Refuted(Trace, Refuter),
    /// There is no method for this kind of goal.
    Inapplicable,
}

#[derive(Clone, Copy)]
pub(crate) enum Refuter {
    Induction,
    Pdr,
}

/// What the methods work with.
pub(crate) struct Prover<'a> {
    pub problem: &'a Problem,
    pub backend: &'a Backend,
    pub control: &'a Control,
}

impl Proof {
    /// A proof of 1-safety that needs no solver, if the invariants give one.
    pub(crate) fn of_safety_by_structure(problem: &Problem, facts: &Facts) -> Option<Self> {
        let problem = problem.safety();
        let bad = problem.bad_markings().filter(|_| facts.show_safety())?;
        Some(Self { problem, facts: facts.clone(), bad, argument: Argument::Structure })
    }
}

impl Prover<'_> {
    /// Tries invariants, then k-induction, then PDR. A proof has been rechecked when it is returned.
    pub(crate) fn prove(&self, facts: &Facts) -> Result<Attempt, Failure> {
        let attempt = self.attempt(facts)?;
        if let Attempt::Proved(proof) = &attempt {
            proof.recheck(self.backend.name(), self.control)?;
        }
        Ok(attempt)
    }

    fn attempt(&self, facts: &Facts) -> Result<Attempt, Failure> {
        if matches!(self.problem.goal, Goal::Overfill)
            && let Some(proof) = Proof::of_safety_by_structure(self.problem, facts)
        {
            return Ok(Attempt::Proved(Box::new(proof)));
        }
        let mut refiner = refine::Refiner::new(self, facts.clone())?;
        let Some(bad) = self.problem.bad_markings() else {
            return ltl::decide(self, refiner);
        };
        let is_excluded = refiner.excludes(&bad)?;
        let facts = refiner.into_facts();
        if is_excluded {
            return Ok(self.proved(facts, bad, Argument::Invariants { not_initially: None }));
        }
        let deepest =
            if self.backend.is_builtin() { INDUCTION_DEPTH_BEFORE_PDR } else { usize::MAX };
        match induction::run(self, &facts, &bad, deepest)? {
            Attempt::Inapplicable => pdr::run(self, &facts, &bad),
            decided => Ok(decided),
        }
    }

    fn proved(&self, facts: Facts, bad: Normal, argument: Argument) -> Attempt {
        Attempt::Proved(Box::new(Proof { problem: self.problem.clone(), facts, bad, argument }))
    }

    fn builtin(&self) -> Builtin {
        Builtin::for_small_questions(self.control.clone())
    }

    fn open(&self) -> Result<Box<dyn Session>, Failure> {
        if self.backend.is_builtin() {
            return Ok(Box::new(self.builtin()));
        }
        match self.backend.open_incremental(&self.problem.net, self.control)? {
            Some(session) => Ok(session),
            None => self.backend.open(&self.problem.net, self.control),
        }
    }
}
