//! Asks whether any marking that satisfies the invariants meets a condition, and answers each
//! marking that does with an invariant that it violates.

use super::Prover;
use crate::encode::Unrolling;
use crate::formula::Normal;
use crate::problem::{Problem, Scope};
use crate::solver::{Failure, Session};
use crate::structure::{Facts, Invariant, flows, violated_trap};

/// Beyond this, refining is unlikely to end, and other methods should have their turn.
const MOST_ROUNDS: usize = 400;
const MOST_FLOWS_PER_ROUND: usize = 64;
const MOST_TRAPS_PER_ROUND: usize = 16;

pub(super) struct Refiner {
    unrolling: Unrolling,
    session: Box<dyn Session>,
    facts: Facts,
    /// The flows that no marking has violated yet; computed when the first one may be needed.
    spare_flows: Option<Vec<Invariant>>,
}

impl Refiner {
    pub(super) fn new(prover: &Prover<'_>, facts: Facts) -> Result<Self, Failure> {
        let net = &prover.problem.net;
        let mut unrolling = Unrolling::from_anywhere(net, Scope::whole(net));
        unrolling.assume(facts.invariants(), 0);
        Ok(Self { unrolling, session: prover.open()?, facts, spare_flows: None })
    }

    pub(super) fn into_facts(self) -> Facts {
        self.facts
    }

    /// Whether invariants were found that no marking with the condition satisfies.
    pub(super) fn excludes(&mut self, condition: &Normal) -> Result<bool, Failure> {
        let meets = self.unrolling.satisfies(condition, 0);
        for _ in 0..MOST_ROUNDS {
            let Some(model) = self.session.find(&mut self.unrolling.program, &[meets])? else {
                return Ok(true);
            };
            let marked: Vec<bool> =
                self.unrolling.marking(0).iter().map(|&place| model.holds(place)).collect();
            let known = self.facts.invariants().len();
            self.admit_violated_flows(&marked);
            if self.facts.invariants().len() == known {
                self.admit_violated_traps(marked);
            }
            if self.facts.invariants().len() == known {
                break;
            }
            self.unrolling.assume(&self.facts.invariants()[known..], 0);
        }
        Ok(false)
    }

    /// Whether no initial marking meets the condition.
    pub(super) fn excludes_initially(
        &mut self,
        problem: &Problem,
        condition: &Normal,
    ) -> Result<bool, Failure> {
        let assumptions =
            [self.unrolling.is_initial(problem), self.unrolling.satisfies(condition, 0)];
        Ok(self.session.find(&mut self.unrolling.program, &assumptions)?.is_none())
    }

    fn admit_violated_flows(&mut self, marked: &[bool]) {
        let spare = self.spare_flows.get_or_insert_with(|| flows(&self.facts));
        for flow in spare.extract_if(.., |flow| !flow.holds_in(marked)).take(MOST_FLOWS_PER_ROUND) {
            self.facts.admit(flow);
        }
    }

    /// Traps that share no place, so that one round serves many parts of the net.
    fn admit_violated_traps(&mut self, mut marked: Vec<bool>) {
        for _ in 0..MOST_TRAPS_PER_ROUND {
            let Some(trap) = violated_trap(&self.facts, &marked) else { return };
            for &place in &trap {
                marked[place] = true;
            }
            self.facts.admit(Invariant::Trap(trap));
        }
    }
}
