//! The program for bounds 0, 1, 2 and so on, in layers for an incremental solver.

use super::Unrolling;
use super::bounded::size_beside_steps;
use super::ltl_growing::GrowingLtl;
use super::pace::Pace;
use crate::problem::{Goal, Problem, Scope};
use crate::program::Literal;
use crate::trace::Semantics;

/// Each bound adds a layer whose size does not depend on the bound.
pub(crate) struct Growing<'a> {
    pub unrolling: Unrolling,
    problem: &'a Problem,
    pace: Pace,
    ltl: Option<GrowingLtl>,
    size_beside_steps: usize,
}

impl<'a> Growing<'a> {
    /// Bound 0.
    pub(crate) fn new(problem: &'a Problem, scope: Scope, semantics: Semantics) -> Self {
        let (mut unrolling, pace) = Pace::start(problem, scope, semantics);
        let ltl = match &problem.goal {
            Goal::Satisfy(formula) => Some(GrowingLtl::new(&mut unrolling, formula)),
            Goal::Reach(_) | Goal::Overfill => None,
        };
        Self { unrolling, problem, pace, ltl, size_beside_steps: size_beside_steps(problem) }
    }

    pub(crate) fn add_step(&mut self) {
        self.pace.add_step(&mut self.unrolling);
        if let Some(ltl) = &mut self.ltl {
            ltl.advance(&mut self.unrolling);
            self.pace.hurry_only_unseen(&mut self.unrolling);
        }
    }

    /// A literal that can hold exactly if the goal has an execution within the current bound.
    /// Call it once per bound.
    pub(crate) fn goal(&mut self) -> Literal {
        match (&self.problem.goal, &self.ltl) {
            (_, Some(ltl)) => ltl.close(&mut self.unrolling),
            (Goal::Reach(condition), _) => {
                self.unrolling.satisfies(condition, self.unrolling.bound())
            }
            _ => self.unrolling.last_step_overfills(),
        }
    }

    /// What may be assumed once all smaller bounds are cleared: that no step idles.
    pub(crate) fn uses_every_step(&self) -> impl Iterator<Item = Literal> {
        // Idle steps come first, or else last.
        let idle = &self.unrolling.idle;
        idle.first().into_iter().chain(idle.last()).map(|&idle| !idle)
    }

    /// About how much memory the encoding takes, in the unit of program sizes.
    pub(crate) fn size(&self) -> usize {
        self.unrolling.program.size().max(self.size_beside_steps * self.unrolling.bound())
    }
}
