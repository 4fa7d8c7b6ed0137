//! A proof that a goal has no execution: steps that make the problem simpler, and a last argument.

use std::fmt;

use super::{Fold, Inductive, Liveness};
use crate::base::control::Halt;
use crate::problem::Problem;
use crate::solver::Failure;
use crate::structure::Facts;

/// That a certificate may ask its verifier to list. For LTL, the edges are stored too.
const MOST_MARKINGS: usize = 50_000_000;
const MOST_MARKINGS_FOR_LTL: usize = 5_000_000;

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
#[expect(clippy::large_enum_variant, reason = "there is one for a whole proof")]
pub(crate) enum Argument {
    /// The goal is `false`.
    Plain,
    Inductive(Inductive),
    Liveness(Box<Liveness>),
    /// So many markings are all that an execution could pass through.
    Exhaustive(usize),
    /// So many markings are all that the transitions of stubborn sets lead to.
    Stubborn(usize),
}

impl Proof {
    /// Whether it keeps to the limits of a certificate, as far as that is plain without writing it.
    pub(crate) fn is_certifiable(&self, problem: &Problem) -> bool {
        match self.argument {
            Argument::Exhaustive(markings) | Argument::Stubborn(markings) => {
                require_checkable(problem, markings).is_ok()
            }
            _ => true,
        }
    }
}

pub(super) fn require_checkable(problem: &Problem, markings: usize) -> Result<(), Doubt> {
    let most = if problem.condition().is_some() { MOST_MARKINGS } else { MOST_MARKINGS_FOR_LTL };
    if markings <= most {
        return Ok(());
    }
    Err(Doubt::Unfit(format!("its {markings} markings pass the limit of {most} for a certificate")))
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
    /// The text says what is wrong with it.
    Unfit(String),
}

impl Doubt {
    /// The same, in some part of a certificate.
    pub(super) fn within(self, part: &str) -> Self {
        match self {
            Self::Halted(_) => self,
            _ => Self::Unfit(format!("{part} fails: {self}")),
        }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unconfirmed(what) => write!(out, "it cannot be confirmed that {what}"),
            Self::Unfit(text) | Self::Halted(Halt::GaveUp(text) | Halt::PastTheLimit(text)) => {
                out.write_str(text)
            }
            Self::Halted(Halt::Timeout) => out.write_str("time ran out"),
            Self::Halted(Halt::Interrupted) => out.write_str("the check was interrupted"),
            Self::Halted(Halt::Memory | Halt::TooLarge) => {
                out.write_str("the check reached its limit of memory")
            }
        }
    }
}

impl<T: Into<Failure>> From<T> for Doubt {
    fn from(failure: T) -> Self {
        match failure.into() {
            Failure::Halted(halt) => Self::Halted(halt),
            Failure::Broken(error) => Self::Unconfirmed(error.to_string()),
        }
    }
}
