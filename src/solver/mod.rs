//! Solvers: the built-in one, and others as child processes.

mod session;

pub(crate) use session::{Failure, Model, Session, SolverError, Usage};
