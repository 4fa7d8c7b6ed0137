//! A question, turned into what is searched for.

use crate::evidence::Claim;
use crate::formula::{Normal, Predicate, Question, Start};
use crate::net::{Net, Place};

/// What an execution must do to answer a question.
#[derive(Clone, Debug)]
pub(crate) enum Goal {
    /// End in a marking that satisfies the condition.
    Reach(Normal),
    /// Satisfy the formula, which is the user's requirement negated.
    Satisfy(Normal),
    /// Put a second token on a place in its last step.
    Overfill,
}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub net: Net,
    pub start: Start,
    /// `start.fixed_places`.
    pub fixed: Vec<Option<bool>>,
    pub question: Question,
    pub goal: Goal,
    /// The places that the question depends on. They decide the order within a serial step.
    pub focus: Vec<Place>,
}

impl Problem {
    /// Fails with the reason if the question is not one that ptbmc handles.
    pub(crate) fn new(net: &Net, start: &Start, question: &Question) -> Result<Self, String> {
        let net = &net.as_one_safe();
        let goal = match question {
            Question::Deadlock => Goal::Reach(Normal::of_predicate(Predicate::Live, false)),
            Question::Reach(condition) => Goal::Reach(Normal::of(condition, true)),
            Question::Invariant(condition) => Goal::Reach(Normal::of(condition, false)),
            Question::Ltl(formula, _) => Goal::Satisfy(Normal::of(formula, false)),
            Question::OneSafe => Goal::Overfill,
            Question::MaxTokens(_) => return Err("upper bounds are not supported".to_owned()),
            Question::Unsupported(reason) => return Err(reason.clone()),
        };
        let predicates = match &goal {
            Goal::Reach(normal) | Goal::Satisfy(normal) => &normal.predicates[..],
            Goal::Overfill => &[],
        };
        Ok(Self {
            focus: predicates
                .iter()
                .flat_map(|predicate| predicate.support(net))
                .map(|(place, _)| place)
                .collect(),
            net: net.clone(),
            start: start.clone(),
            fixed: start.fixed_places(net).iter().map(|it| it.map(|tokens| tokens > 0)).collect(),
            question: question.clone(),
            goal,
        })
    }

    /// Whether the net is 1-safe from the same initial markings, and with the same serial steps.
    pub(crate) fn safety(&self) -> Self {
        Self { question: Question::OneSafe, goal: Goal::Overfill, ..self.clone() }
    }

    /// Searches for a violation of `G c` as for any marking. Bounds may come out smaller.
    pub(crate) fn preferring_reachability(mut self) -> Self {
        if let Goal::Satisfy(formula) = &self.goal
            && let Some(condition) = formula.eventual_condition()
        {
            self.goal = Goal::Reach(condition);
        }
        self
    }

    /// A condition that is reachable exactly if the goal has an execution.
    pub(crate) fn bad_markings(&self) -> Option<Normal> {
        match &self.goal {
            Goal::Reach(condition) => Some(condition.clone()),
            Goal::Satisfy(formula) => formula.eventual_condition(),
            Goal::Overfill => Some(Normal::of_predicate(Predicate::Overfills, true)),
        }
    }

    pub(crate) fn claim(&self) -> Claim<'_> {
        Claim { net: &self.net, start: &self.start, question: &self.question }
    }
}
