//! One method at work on one problem. Nothing that it finds is reported before it has been replayed.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::Error;
use super::plan::{Entry, Subject};
use crate::base::control::Halt;
use crate::base::text::printable;
use crate::evidence::{Claim, Proof, ReplayError, Step};
use crate::formula::Question;
use crate::method::{Answer, Finding, Job, Label, Simpler, Stop};
use crate::problem::Problem;
use crate::solver::SolverError;
use crate::trace::{Semantics, Trace};

pub(super) struct Worker {
    pub entry: Entry,
    pub job: Job,
    /// The user's question, and the problem that it is.
    pub question: Arc<Question>,
    pub asked: Arc<Problem>,
    /// They lead from that problem to the job's.
    pub steps: Arc<[Step]>,
    pub is_automatic: bool,
}

/// How a job ended.
pub(super) enum Report {
    /// It has been replayed on the user's net.
    Found(Finding),
    /// For the user's problem.
    Proved(Proof, &'static Label),
    Simpler(Simpler),
    /// There is an execution, by a method whose executions are not reported.
    Refuted,
    Nothing,
    Halted(Halt),
    Failed(Error),
}

impl Worker {
    pub(super) fn run(&self) -> Report {
        let crashed = |_| {
            Report::Failed(Error::Internal(format!(
                "the {} crashed",
                self.entry.method.label().words
            )))
        };
        let work = || self.work().unwrap_or_else(|stop| self.stopped(stop));
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(crashed)
    }

    fn work(&self) -> Result<Report, Stop> {
        let Job { knowledge, control, notes, .. } = &self.job;
        control.proceed()?;
        if self.entry.subject == Subject::Safety && knowledge.facts(control)?.show_safety() {
            return Ok(Report::Nothing);
        }
        Ok(match self.entry.method.solve(&self.job)? {
            Answer::Execution(_) if self.entry.only_proves => Report::Refuted,
            Answer::Execution(finding) if self.entry.subject == Subject::Safety => {
                notes.lock().overfill = finding.trace.first_overfill(&self.asked.net);
                Report::Nothing
            }
            Answer::Execution(finding) => self.replay(finding),
            Answer::Proof(mut proof, label) => {
                // The result says whether structure shows the net to be 1-safe.
                knowledge.facts(control)?;
                proof.steps.splice(..0, self.steps.iter().cloned());
                Report::Proved(proof, label)
            }
            Answer::Simpler(simpler) => Report::Simpler(simpler),
            Answer::Nothing => Report::Nothing,
        })
    }

    fn stopped(&self, stop: Stop) -> Report {
        Report::Failed(match stop {
            Stop::Halted(halt) => return Report::Halted(halt),
            Stop::Solver(error) => error.into(),
            Stop::TooLarge(bound) => Error::TooLarge(bound),
            Stop::NotSafe(overfill) => {
                Error::not_safe(&self.asked, &overfill.trace, overfill.place)
            }
            Stop::Unconfirmed(what) => self.blame(
                self.entry.method.label(),
                &format!("a proof that fails its check, as it cannot be confirmed that {what}"),
            ),
        })
    }

    fn replay(&self, mut finding: Finding) -> Report {
        // A step is one only for the formula that it was made for, and `X` counts single firings.
        let sees_other_steps =
            matches!(*self.question, Question::Ltl(..)) && !self.steps.is_empty();
        if finding.semantics != Semantics::Interleaving
            && (sees_other_steps || self.question.counts_firings())
        {
            finding = Finding {
                trace: finding.trace.into_interleaving(),
                semantics: Semantics::Interleaving,
                bound: None,
                ..finding
            };
        }
        let Problem { net, start, .. } = &*self.asked;
        match self.confirm(&finding.trace, finding.semantics) {
            Ok(trace) => Report::Found(Finding { trace, ..finding }),
            // What the simpler goal takes for granted may show on no loop at all.
            Err(_)
                if self.job.problem.needs_an_end
                    && Claim { net, start, question: &self.question }
                        .last_marking(&finding.trace, finding.semantics)
                        .is_ok() =>
            {
                let closed = finding.trace.into_interleaving().closed(net);
                closed.and_then(|it| self.confirm(&it, Semantics::Interleaving).ok()).map_or(
                    Report::Refuted,
                    |trace| {
                        Report::Found(Finding {
                            trace,
                            semantics: Semantics::Interleaving,
                            bound: None,
                            ..finding
                        })
                    },
                )
            }
            Err(fault) => match finding.trace.first_overflow(net) {
                Some(place) => Report::Halted(net.past_the_limit(place)),
                None => Report::Failed(
                    match finding
                        .trace
                        .first_overfill(net)
                        .filter(|_| self.entry.presumes_safety && self.asked.starts_safe())
                    {
                        Some(overfill) => {
                            Error::not_safe(&self.asked, &overfill.trace, overfill.place)
                        }
                        None => self.blame(
                            finding.label,
                            &format!("a wrong model: its trace does not replay, as {fault}"),
                        ),
                    },
                ),
            },
        }
    }

    fn confirm(&self, trace: &Trace, semantics: Semantics) -> Result<Trace, ReplayError> {
        let claim =
            Claim { net: &self.asked.net, start: &self.asked.start, question: &self.question };
        let shorter = self.is_automatic.then(|| claim.shortened(trace, semantics)).flatten();
        shorter.map_or_else(|| claim.confirm(trace.clone(), semantics), Ok)
    }

    fn blame(&self, label: &Label, what: &str) -> Error {
        if label.uses_solver {
            let solver = printable(self.job.backend.name());
            SolverError(format!("the solver {solver} gave {what}; try another back end")).into()
        } else {
            Error::Internal(format!("the {} gave {what}", label.words))
        }
    }
}
