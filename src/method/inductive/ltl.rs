//! Proves LTL formulas that the initial markings or the invariants decide.

use super::refine::Refiner;
use super::{Argument, Attempt, Prover};
use crate::formula::{Normal, Shape, Sub};
use crate::problem::{Goal, Problem};
use crate::solver::Failure;

#[derive(Clone, Copy, PartialEq, Eq)]
enum When {
    Initially,
    Ever,
}

/// Looks for conditions within the goal whose being impossible makes the whole goal impossible.
pub(super) fn decide(prover: &Prover<'_>, refiner: Refiner) -> Result<Attempt, Failure> {
    let Goal::Satisfy(formula) = &prover.problem.goal else { return Ok(Attempt::Inapplicable) };
    let mut analysis = Analysis {
        problem: prover.problem,
        formula,
        is_condition: formula.conditions(),
        refiner,
        known: vec![[None; 2]; formula.shapes.len()],
    };
    if !analysis.is_impossible(formula.root(), When::Initially)? {
        return Ok(Attempt::Inapplicable);
    }
    let [not_initially, never] = [When::Initially, When::Ever].map(|when| {
        let is_excluded = |&sub: &Sub| {
            analysis.is_condition[sub] && analysis.known[sub][when as usize] == Some(true)
        };
        formula.any_of(&formula.subs().map(|(sub, _)| sub).filter(is_excluded).collect::<Vec<_>>())
    });
    Ok(prover.proved(
        analysis.refiner.into_facts(),
        never,
        Argument::Invariants { not_initially: Some(not_initially) },
    ))
}

struct Analysis<'a> {
    problem: &'a Problem,
    formula: &'a Normal,
    is_condition: Vec<bool>,
    refiner: Refiner,
    known: Vec<[Option<bool>; 2]>,
}

impl Analysis<'_> {
    /// True only if the subformula holds on no execution at the first position, or at none.
    fn is_impossible(&mut self, sub: Sub, when: When) -> Result<bool, Failure> {
        if let Some(known) = self.known[sub][when as usize] {
            return Ok(known);
        }
        let is_impossible = match self.formula.shapes[sub] {
            Shape::Next(operand) => self.is_impossible(operand, When::Ever)?,
            Shape::Release(_, right) => self.is_impossible(right, when)?,
            Shape::Until(left, right) => {
                (self.is_impossible(right, when)? && self.is_impossible(left, when)?)
                    || self.is_impossible(right, When::Ever)?
            }
            Shape::And(ref operands) if !self.is_condition[sub] => {
                self.some_operand_is(true, operands, when)?
            }
            Shape::Or(ref operands) if !self.is_condition[sub] => {
                !self.some_operand_is(false, operands, when)?
            }
            _ => match when {
                When::Initially => {
                    self.refiner.excludes_initially(self.problem, &self.formula.any_of(&[sub]))?
                }
                When::Ever => self.refiner.excludes(&self.formula.any_of(&[sub]))?,
            },
        };
        self.known[sub][when as usize] = Some(is_impossible);
        Ok(is_impossible)
    }

    fn some_operand_is(
        &mut self,
        impossible: bool,
        operands: &[Sub],
        when: When,
    ) -> Result<bool, Failure> {
        for &operand in operands {
            if self.is_impossible(operand, when)? == impossible {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
