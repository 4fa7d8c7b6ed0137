//! Answers questions: runs the methods of a plan side by side, and draws the verdict.

mod aside;
mod case;
mod circuit;
mod dump;
mod error;
mod options;
mod outcome;
mod plan;
mod race;
mod restate;
mod shorten;
mod worker;

pub(crate) use aside::A_MOMENT;
pub use circuit::Circuit;
pub use dump::Dump;
pub use error::Error;
pub use options::Options;
pub(crate) use outcome::Safety;
pub use outcome::{Outcome, Progress, Verdict};
pub(crate) use race::Track;
