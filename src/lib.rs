//! A bounded model checker for 1-safe Petri nets.

mod base;
mod encode;
mod formula;
mod net;
mod program;
mod proof;
mod solver;
mod structure;
mod trace;
mod walk;

pub use base::input::InputError;
pub use formula::{Property, Start};
pub use net::Net;
pub use program::write::{Format, UnknownFormat};
pub use solver::{Backend, SolverError};
pub use trace::{ReplayError, Semantics};
