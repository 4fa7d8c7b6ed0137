//! One method at work on one subject. Nothing that it finds is posted before it has been replayed.

use std::sync::{Arc, OnceLock};

use super::board::{Board, Subject};
use super::bounds::Bounds;
use super::{Error, Finding, Method};
use crate::base::control::{Control, Halt};
use crate::base::text::printable;
use crate::evidence::{Overfill, ReplayError};
use crate::method::inductive::{Attempt, Prover, Refuter};
use crate::method::walk::{Sighting, Walk};
use crate::problem::{Goal, Problem};
use crate::solver::{Backend, Failure, SolverError};
use crate::structure::{Facts, analyse};
use crate::trace::{Semantics, Trace};

const LTL_STAYS_BOUNDED: &str = "ptbmc proves an LTL formula only if it has the form `G condition`, or if the initial marking or the invariants decide it";
const LONGER_CANDIDATE: &str =
    "the attempt at a proof points to a longer execution, so try a larger bound";

#[derive(Clone)]
pub(super) enum Task {
    Bounds(Bounds),
    Walk { seed: u64 },
    Prove,
}

impl Task {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Bounds(_) => "bounded search",
            Self::Walk { .. } => "random walk",
            Self::Prove => "proof",
        }
    }
}

pub(super) struct Job {
    pub subject: Subject,
    pub problem: Arc<Problem>,
    pub backend: Backend,
    pub control: Control,
    pub board: Arc<Board>,
    pub facts: Arc<OnceLock<Facts>>,
    /// Whether any execution will do. Otherwise it must be bounded search that finds it.
    pub is_automatic: bool,
}

/// Why a job ended early.
pub(super) enum Stop {
    Halted(Halt),
    Failed(Error),
}

impl<T: Into<Failure>> From<T> for Stop {
    fn from(failure: T) -> Self {
        match failure.into() {
            Failure::Halted(halt) => Self::Halted(halt),
            Failure::Broken(error) => Self::Failed(error.into()),
        }
    }
}

impl Job {
    pub(super) fn run(&self, task: &Task) -> Result<(), Stop> {
        self.control.proceed()?;
        match task {
            Task::Bounds(_) if self.subject == Subject::Safety && self.facts().show_safety() => {
                Ok(())
            }
            Task::Bounds(bounds) => bounds.search(self),
            Task::Walk { seed } => self.walk(*seed),
            Task::Prove => self.prove(),
        }
    }

    pub(super) fn facts(&self) -> &Facts {
        self.facts.get_or_init(|| analyse(&self.problem.net, &self.problem.fixed))
    }

    fn walk(&self, seed: u64) -> Result<(), Stop> {
        let Some(mut walk) = Walk::new(&self.problem, seed, &self.control) else { return Ok(()) };
        let mut has_seen_overfill = false;
        loop {
            match walk.next_sighting()? {
                Sighting::Overfill(trace) if !matches!(self.problem.goal, Goal::Overfill) => {
                    if !std::mem::replace(&mut has_seen_overfill, true) {
                        self.post_overfill(
                            self.overfill_in(&trace, Semantics::Interleaving),
                            Method::Walk,
                        );
                    }
                }
                Sighting::Goal(trace) | Sighting::Overfill(trace) => {
                    return self.submit(&trace, Semantics::Interleaving, None, Method::Walk);
                }
            }
        }
    }

    fn prove(&self) -> Result<(), Stop> {
        match (Prover { problem: &self.problem, backend: &self.backend, control: &self.control })
            .prove(self.facts())?
        {
            Attempt::Proved(proof) => {
                self.board.post(|posts| posts.about(self.subject).proof = Some(proof.into()));
            }
            Attempt::Refuted(trace, refuter)
                if self.is_automatic || self.subject == Subject::Safety =>
            {
                let method = match refuter {
                    Refuter::Induction => Method::Induction,
                    Refuter::Pdr => Method::Pdr,
                };
                self.submit(&trace, Semantics::Interleaving, None, method)?;
            }
            Attempt::Refuted(..) => self.board.lock().no_proof = Some(LONGER_CANDIDATE),
            Attempt::Inapplicable => self.board.lock().no_proof = Some(LTL_STAYS_BOUNDED),
        }
        Ok(())
    }

    /// Replays the trace. One that fails is the fault of the solver, unless the net is not 1-safe.
    pub(super) fn submit(
        &self,
        trace: &Trace,
        semantics: Semantics,
        bound: Option<usize>,
        method: Method,
    ) -> Result<(), Stop> {
        let fault = if matches!(self.problem.goal, Goal::Overfill) {
            ReplayError("it overfills no place".to_owned())
        } else {
            match self.confirm(trace, semantics) {
                Ok(trace) => {
                    self.post_finding(trace, semantics, bound, method);
                    return Ok(());
                }
                Err(fault) => fault,
            }
        };
        match self.overfill_in(trace, semantics) {
            Some(overfill)
                if self.subject == Subject::Question
                    && matches!(self.problem.goal, Goal::Overfill) =>
            {
                self.post_finding(overfill.trace, semantics, bound, method);
            }
            Some(overfill) => self.post_overfill(Some(overfill), method),
            None if method == Method::Walk => {
                return Err(Stop::Failed(Error::Internal(format!(
                    "the walk's trace does not replay: {fault}"
                ))));
            }
            None => {
                let solver = printable(self.backend.name());
                let message = format!(
                    "the solver {solver} gave a wrong model: its trace does not replay, as {fault}; try another back end"
                );
                return Err(SolverError(message).into());
            }
        }
        Ok(())
    }

    fn confirm(&self, trace: &Trace, semantics: Semantics) -> Result<Trace, ReplayError> {
        let claim = self.problem.claim();
        let shorter = self.is_automatic.then(|| claim.shortened(trace, semantics)).flatten();
        shorter.map_or_else(|| claim.confirm(trace.clone(), semantics), Ok)
    }

    fn overfill_in(&self, trace: &Trace, semantics: Semantics) -> Option<Overfill> {
        let safety = self.problem.safety();
        let Overfill { trace, place } = trace.first_overfill(&safety.net)?;
        let trace = safety.claim().confirm(trace, semantics).ok()?;
        let shorter = self
            .is_automatic
            .then(|| safety.claim().shortened(&trace, semantics)?.first_overfill(&safety.net));
        shorter.flatten().or(Some(Overfill { trace, place }))
    }

    fn post_overfill(&self, overfill: Option<Overfill>, method: Method) {
        self.board.post(|posts| {
            let slot = if method == Method::Bmc || self.is_automatic {
                &mut posts.overfill
            } else {
                &mut posts.distant_overfill
            };
            *slot = slot.take().or(overfill);
        });
    }

    fn post_finding(
        &self,
        trace: Trace,
        semantics: Semantics,
        bound: Option<usize>,
        method: Method,
    ) {
        // `X` counts firings, so steps of several would mislead.
        let finding = if self.problem.question.counts_firings()
            && semantics != Semantics::Interleaving
        {
            let trace = trace.into_interleaving();
            Finding { bound: trace.steps.len(), trace, semantics: Semantics::Interleaving, method }
        } else {
            Finding { bound: bound.unwrap_or(trace.steps.len()), trace, semantics, method }
        };
        self.board.post(|posts| posts.finding = posts.finding.take().or(Some(finding)));
    }
}
