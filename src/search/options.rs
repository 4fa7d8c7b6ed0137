//! What the user can ask of a search.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::Error;
use crate::formula::{Property, Start};
use crate::solver::Backend;
use crate::trace::Semantics;

pub(super) const DEFAULT_TIMEOUT: Duration = Duration::from_mins(1);

/// How to search. With a back end, a semantics or a bound, it is plain bounded model checking.
/// The default is the automatic mode, which uses whatever answers soonest.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "the switches are independent")]
pub struct Options {
    /// The one solver that answers. The default is the built-in one.
    pub backend: Option<Backend>,
    /// The default is step semantics, or interleaving for a formula with `X`.
    pub semantics: Option<Semantics>,
    /// Without one, bounds grow until the time is up.
    pub bound: Option<Bound>,
    /// Per property; zero is none. The default is 60 seconds without a bound, else none.
    pub timeout: Option<Duration>,
    /// Also try to prove that there is no execution at any bound.
    pub prove: bool,
    /// Skip the check that the net is 1-safe.
    pub assume_safe: bool,
    /// The initial markings.
    pub start: Start,
    /// How many cores to use. The default is all.
    pub jobs: Option<NonZeroUsize>,
    /// Seeds the random walk.
    pub seed: u64,
    /// Leave the random walk out of the automatic mode.
    pub no_walk: bool,
    /// Leave proofs out of the automatic mode.
    pub no_proofs: bool,
    /// In bytes: the resident memory of this process, and the address space of a solver's process.
    /// The limits of `ulimit` and of a cgroup hold as well.
    pub memory_limit: Option<u64>,
    /// Raising this flag ends the search with what it has found out so far.
    pub interrupt: Arc<AtomicBool>,
}

/// How many steps an execution may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// One question: is there an execution of at most this many steps?
    Fixed(usize),
    /// Try 0, 1, … up to this, and report the smallest bound with an execution.
    UpTo(usize),
}

impl Bound {
    pub(super) fn steps(self) -> usize {
        let (Self::Fixed(steps) | Self::UpTo(steps)) = self;
        steps
    }
}

impl Options {
    pub(super) fn is_automatic(&self) -> bool {
        self.backend.is_none() && self.semantics.is_none() && self.bound.is_none()
    }

    /// The timeout that is in force, after defaults.
    pub fn time_limit(&self) -> Option<Duration> {
        self.timeout
            .or(self.bound.is_none().then_some(DEFAULT_TIMEOUT))
            .filter(|limit| !limit.is_zero())
    }

    pub(super) fn cores(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }

    pub(super) fn solver(&self) -> Backend {
        self.backend.clone().unwrap_or_else(Backend::builtin)
    }

    /// The semantics of plain bounded model checking and of dumps, after defaults.
    ///
    /// # Errors
    ///
    /// If the one that was chosen does not suit the property.
    pub fn semantics_for(&self, property: &Property) -> Result<Semantics, Error> {
        match (self.semantics, property.question.counts_firings()) {
            (None, false) => Ok(Semantics::Step),
            (None | Some(Semantics::Interleaving), true) => Ok(Semantics::Interleaving),
            (Some(chosen), false) => Ok(chosen),
            (Some(semantics), true) => {
                Err(Error::NextNeedsInterleaving { property: property.name.clone(), semantics })
            }
        }
    }
}
