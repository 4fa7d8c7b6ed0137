//! What is believed. Nothing here imports a method.

mod execution;
mod steps;

pub(crate) use execution::{Claim, Overfill, ReplayError};
