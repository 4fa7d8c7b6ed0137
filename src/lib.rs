//! A bounded model checker for 1-safe Petri nets.

mod base;
mod encode;
mod formula;
mod net;
mod program;
mod proof;
mod report;
mod search;
mod solver;
mod structure;
mod trace;
mod walk;

pub use base::input::{InputError, read_text};
pub use base::text::printable;
pub use formula::{Property, Start};
pub use net::Net;
pub use program::write::{Format, UnknownFormat};
pub use report::{NetInfo, TextStyle, replay};
pub use search::{Bound, Checker, Dump, Error, Options, Outcome, Progress, Size, Verdict};
pub use solver::{Backend, SolverError};
pub use trace::Semantics;
