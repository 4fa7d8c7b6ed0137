//! The one encoder: from a net, a question and a bound to a ground program.
//!
//! `Unrolling` adds the executions step by step; the question is a separate layer on top.

mod abstraction;
mod bounded;
mod capped;
mod circuit;
mod condition;
mod counter;
mod counting;
mod counts;
mod fairness;
mod growing;
mod invariant;
mod ltl;
mod ltl_growing;
mod observer;
mod pace;
mod prefix;
mod serial;
mod step;
mod unrolling;

pub(crate) use abstraction::Abstraction;
pub(crate) use bounded::{Bounded, LoopRules};
pub(crate) use capped::Capped;
pub(crate) use circuit::circuit;
pub(crate) use counting::Counting;
use counts::Limits;
pub(crate) use growing::Growing;
pub(crate) use observer::Observer;
pub(crate) use prefix::Prefix;
pub(crate) use unrolling::Unrolling;

/// The most rules and body literals, counted together, that a program may have.
pub(crate) const MAX_PROGRAM_SIZE: usize = 100_000_000;
