//! The methods that look for executions and proofs. None imports another.

pub(crate) mod inductive;
pub(crate) mod walk;
