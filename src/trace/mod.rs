//! Executions, and what one step of them may fire.

mod closing;
mod execution;
mod overfill;
mod semantics;

pub(crate) use execution::{End, Trace};
pub(crate) use overfill::Overfill;
pub use semantics::Semantics;
