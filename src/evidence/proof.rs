//! A proof that a goal has no execution: steps that make the problem simpler, and a last argument.

use super::{Fold, Inductive};
use crate::base::control::Halt;
use crate::solver::Failure;
use crate::structure::Facts;

#[derive(Clone, Debug)]
pub(crate) struct Proof {
    pub steps: Vec<Step>,
    pub argument: Argument,
}

/// Leads to a problem that has an execution if the one before it has.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Fold(Fold),
    /// `Problem::reduced` with these facts.
    Reduce(Facts),
}

#[derive(Clone, Debug)]
pub(crate) enum Argument {
    /// The goal is `false`.
    Plain,
    Inductive(Inductive),
    /// So many markings are all that an execution could pass through.
    Exhaustive(usize),
}

impl From<Argument> for Proof {
    fn from(argument: Argument) -> Self {
        Self { steps: Vec::new(), argument }
    }
}

/// Why a proof was not confirmed.
#[derive(Debug)]
pub(crate) enum Doubt {
    Halted(Halt),
    /// The text says what could not be confirmed.
    Unconfirmed(String),
}

impl<T: Into<Failure>> From<T> for Doubt {
    fn from(failure: T) -> Self {
        match failure.into() {
            Failure::Halted(halt) => Self::Halted(halt),
            Failure::Broken(error) => Self::Unconfirmed(error.to_string()),
        }
    }
}
