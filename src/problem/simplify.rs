//! Simplifies a goal by what is known to be the same in all reachable markings.

use super::{Goal, Problem};
use crate::formula::{Shape, Sub};
use crate::structure::Facts;

impl Problem {
    /// The value that each condition of the goal has wherever the facts hold, if that is plain.
    pub(crate) fn plain_values(&self, facts: &Facts) -> Vec<Option<bool>> {
        let range = |place| (facts.floor(place), facts.limit(place));
        let is_dead = |transition| facts.is_dead(transition);
        self.goal.formula().decided(|predicate| predicate.decided(&self.net, &range, &is_dead))
    }

    /// The value that each condition of the goal has in all initial markings, if that is plain.
    pub(crate) fn initial_values(&self) -> Vec<Option<bool>> {
        self.values_in(&self.fixed, self.goal.formula())
    }

    /// The same problem, given the facts and that these conditions of the goal are constant.
    pub(crate) fn folded(&self, facts: &Facts, constants: &[(Sub, bool)]) -> Self {
        let mut values = self.plain_values(facts);
        for &(sub, value) in constants {
            values[sub] = Some(value);
        }
        let formula = self.goal.formula();
        let folded =
            formula.rewritten(|table, sub| Some(table.intern(Shape::Constant(values[sub]?))));
        let Goal::Satisfy(_, fairness) = &self.goal else {
            return Self { is_about_safety: false, ..self.aiming_at(Goal::Reach(folded)) };
        };
        let folded = folded.starting_with(&self.values_in(&self.fixed, &folded));
        let takes_for_granted = formula
            .subs()
            .any(|(sub, shape)| values[sub].is_some() && !matches!(shape, Shape::Constant(_)));
        let mut problem = self.aiming_at(Goal::Satisfy(folded, fairness.clone()));
        problem.needs_an_end |= takes_for_granted;
        problem.preferring_reachability()
    }

    fn aiming_at(&self, goal: Goal) -> Self {
        Self { needs_an_end: self.needs_an_end, ..Self::with_goal(&self.net, &self.start, goal) }
    }
}
