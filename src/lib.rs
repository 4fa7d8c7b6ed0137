//! A bounded model checker for 1-safe Petri nets.

mod base;
mod formula;
mod net;
mod program;
mod solver;

pub use formula::Property;
pub use net::Net;
pub use solver::SolverError;
