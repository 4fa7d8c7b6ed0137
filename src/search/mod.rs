//! Answers questions: runs bounded search, the walk and proofs side by side, and draws the verdict.

mod board;
mod bounds;
mod checker;
mod conclusion;
mod dump;
mod error;
mod job;
mod options;
mod outcome;
mod plan;
mod race;
mod shorten;

pub use checker::{Checker, Progress};
pub use dump::{Dump, Size};
pub use error::Error;
pub use options::{Bound, Options};
pub(crate) use outcome::{Finding, Method, Safety, Statistics};
pub use outcome::{Outcome, Verdict};
