//! What a proof comes down to: programs that have no model. They are built from the proof alone,
//! so nothing that the search believed carries over.

use super::induction::GoodPath;
use super::{Argument, Cube, Proof};
use crate::base::control::Control;
use crate::encode::Unrolling;
use crate::formula::{Normal, Predicate};
use crate::problem::Scope;
use crate::program::{Literal, Program, Symbol};
use crate::solver::{Builtin, Failure, Session, SolverError};
use crate::trace::Semantics;

/// A program without a model.
pub(crate) struct Obligation {
    pub name: &'static str,
    /// What it means that there is no model.
    pub meaning: &'static str,
    pub program: Program,
}

fn obligation(
    name: &'static str,
    meaning: &'static str,
    mut unrolling: Unrolling,
    any_of: Vec<Literal>,
) -> Obligation {
    unrolling.program.forbid(any_of.into_iter().map(|literal| !literal));
    Obligation { name, meaning, program: unrolling.program.take_layer() }
}

impl Proof {
    /// Verifies the invariants against the arcs, and has a fresh built-in solver refute the rest.
    pub(super) fn recheck(&self, author: &str, control: &Control) -> Result<(), Failure> {
        let fault = |what: &str| {
            SolverError(format!(
                "a proof made with {author} fails its recheck, which cannot confirm that {what}; try another back end"
            ))
        };
        if !self.facts.are_sound() {
            return Err(fault("the invariants hold").into());
        }
        if matches!(self.argument, Argument::Structure) {
            return Ok(());
        }
        for Obligation { meaning, program, .. } in self.argument_obligations() {
            let mut solver = Builtin::new(control.clone());
            solver.add(program)?;
            if solver.is_satisfiable(&[])? {
                return Err(fault(meaning).into());
            }
        }
        Ok(())
    }

    /// The whole proof, for someone who trusts a SAT solver more than our check of the arcs.
    pub(crate) fn obligations(&self) -> Vec<Obligation> {
        let mut all = vec![self.invariants_initial(), self.invariants_preserved()];
        all.extend(self.argument_obligations());
        all
    }

    fn argument_obligations(&self) -> Vec<Obligation> {
        match &self.argument {
            Argument::Structure | Argument::Invariants { not_initially: None } => {
                vec![self.excludes_goal(&[])]
            }
            Argument::Invariants { not_initially: Some(condition) } => {
                vec![self.excludes_goal(&[]), self.initial_goal(condition)]
            }
            Argument::Induction { depth, apart } => {
                vec![self.induction_base(*depth), self.induction_step(*depth, apart)]
            }
            Argument::Pdr(cubes) => vec![
                self.lemmas_initial(cubes),
                self.lemmas_preserved(cubes),
                self.excludes_goal(cubes),
            ],
        }
    }

    fn at_start(&self) -> Unrolling {
        Unrolling::from_start(
            &self.problem,
            Scope::whole(&self.problem.net),
            Semantics::Interleaving,
        )
    }

    /// Any marking that satisfies the invariants and lies in none of the cubes.
    fn outside(&self, cubes: &[Cube]) -> Unrolling {
        let mut unrolling =
            Unrolling::from_anywhere(&self.problem.net, Scope::whole(&self.problem.net));
        unrolling.assume(self.facts.invariants(), 0);
        for cube in cubes {
            unrolling.program.forbid(unrolling.cube(cube, 0));
        }
        unrolling
    }

    fn broken_invariants(&self, unrolling: &mut Unrolling, at: usize) -> Vec<Literal> {
        self.facts.invariants().iter().map(|invariant| unrolling.breaks(invariant, at)).collect()
    }

    fn invariants_initial(&self) -> Obligation {
        let mut unrolling = self.at_start();
        let broken = self.broken_invariants(&mut unrolling, 0);
        obligation("invariants-initial", "the invariants hold initially", unrolling, broken)
    }

    fn invariants_preserved(&self) -> Obligation {
        let mut unrolling = self.outside(&[]);
        let overfills = unrolling.satisfies(&Normal::of_predicate(Predicate::Overfills, true), 0);
        unrolling.program.forbid([overfills]);
        unrolling.add_step();
        let broken = self.broken_invariants(&mut unrolling, 1);
        obligation(
            "invariants-preserved",
            "a firing keeps the invariants, unless some firing overfills a place",
            unrolling,
            broken,
        )
    }

    fn excludes_goal(&self, cubes: &[Cube]) -> Obligation {
        let mut unrolling = self.outside(cubes);
        let is_bad = unrolling.satisfies(&self.bad, 0);
        obligation(
            "excludes-goal",
            "the invariants and lemmas exclude the goal",
            unrolling,
            vec![is_bad],
        )
    }

    fn initial_goal(&self, condition: &Normal) -> Obligation {
        let mut unrolling = self.at_start();
        let meets = unrolling.satisfies(condition, 0);
        obligation(
            "initial-goal",
            "no initial marking starts a counterexample",
            unrolling,
            vec![meets],
        )
    }

    fn induction_base(&self, depth: usize) -> Obligation {
        let mut unrolling = self.at_start();
        (1..depth).for_each(|_| unrolling.add_step());
        let is_bad = (0..depth).map(|at| unrolling.satisfies(&self.bad, at)).collect();
        obligation("induction-base", "no short execution reaches the goal", unrolling, is_bad)
    }

    fn induction_step(&self, depth: usize, apart: &[(usize, usize)]) -> Obligation {
        let mut path = GoodPath::new(&self.problem.net, &self.facts, &self.bad);
        (0..depth).for_each(|_| path.extend());
        for &(first, second) in apart {
            path.unrolling.keep_apart(first, second);
        }
        obligation(
            "induction-step",
            "no long path without loops enters the goal",
            path.unrolling,
            vec![path.ends_badly],
        )
    }

    fn lemmas_initial(&self, cubes: &[Cube]) -> Obligation {
        let mut unrolling = self.at_start();
        let inside = inside_cubes(&mut unrolling, cubes, 0);
        obligation("lemmas-initial", "the lemmas hold initially", unrolling, inside)
    }

    fn lemmas_preserved(&self, cubes: &[Cube]) -> Obligation {
        let mut unrolling = self.outside(cubes);
        unrolling.add_step();
        unrolling.assume(self.facts.invariants(), 1);
        let inside = inside_cubes(&mut unrolling, cubes, 1);
        obligation("lemmas-preserved", "a firing keeps the lemmas", unrolling, inside)
    }
}

fn inside_cubes(unrolling: &mut Unrolling, cubes: &[Cube], at: usize) -> Vec<Literal> {
    cubes
        .iter()
        .map(|cube| unrolling.program.all(Symbol::Auxiliary, unrolling.cube(cube, at)))
        .collect()
}
