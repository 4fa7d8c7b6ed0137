//! What is believed: traces that replay, and proofs that verify. Nothing here imports a method.

mod execution;
mod fold;
mod inductive;
mod proof;
mod steps;

pub(crate) use execution::{Claim, ReplayError};
pub(crate) use fold::Fold;
pub(crate) use inductive::{Cube, GoodPath, Induction, Inductive};
pub(crate) use proof::{Argument, Doubt, Proof, Step};
