//! What is believed. Nothing here imports a method.

mod execution;

pub(crate) use execution::{Claim, Overfill, ReplayError};
