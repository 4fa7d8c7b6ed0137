//! Where the jobs of a race post what they learn.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::{Error, Finding, Statistics};
use crate::base::control::Halt;
use crate::evidence::Overfill;
use crate::method::inductive::Proof;

/// What a job works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Question,
    /// Whether the net is 1-safe, which every negative verdict rests on.
    Safety,
}

/// What is known about one subject.
#[derive(Default)]
pub(super) struct Knowledge {
    /// No execution has at most this many steps.
    pub cleared: Option<usize>,
    pub proof: Option<Arc<Proof>>,
    /// Why bounded search ended early.
    pub halt: Option<Halt>,
    /// The names of the jobs at work.
    pub running: Vec<&'static str>,
}

impl Knowledge {
    /// The largest bound that has no execution.
    pub(super) fn reach(&self) -> Option<usize> {
        if self.proof.is_some() { Some(usize::MAX) } else { self.cleared }
    }
}

#[derive(Default)]
pub(super) struct Posts {
    pub question: Knowledge,
    pub safety: Knowledge,
    pub finding: Option<Finding>,
    /// An overfill that voids every negative verdict.
    pub overfill: Option<Overfill>,
    /// An overfill that may lie beyond the bound, and so voids only proofs.
    pub distant_overfill: Option<Overfill>,
    pub error: Option<Error>,
    /// Why the prover gave no proof, if that is worth telling.
    pub no_proof: Option<&'static str>,
    pub statistics: Option<Statistics>,
}

impl Posts {
    pub(super) fn about(&mut self, subject: Subject) -> &mut Knowledge {
        match subject {
            Subject::Question => &mut self.question,
            Subject::Safety => &mut self.safety,
        }
    }
}

#[derive(Default)]
pub(super) struct Board {
    posts: Mutex<Posts>,
    changed: Condvar,
}

impl Board {
    /// For reading, and for changes that nobody needs to be woken for.
    pub(super) fn lock(&self) -> MutexGuard<'_, Posts> {
        self.posts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn post(&self, change: impl FnOnce(&mut Posts)) {
        change(&mut self.lock());
        self.changed.notify_one();
    }

    /// Returns after the next post, or when the time has passed.
    pub(super) fn wait<'a>(
        &self,
        posts: MutexGuard<'a, Posts>,
        time: Duration,
    ) -> MutexGuard<'a, Posts> {
        self.changed.wait_timeout(posts, time).unwrap_or_else(PoisonError::into_inner).0
    }
}
