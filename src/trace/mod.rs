//! Executions, and what one step of them may fire.

mod execution;
mod semantics;

pub(crate) use execution::{End, Trace};
pub use semantics::Semantics;
