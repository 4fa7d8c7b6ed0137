//! The entry point: checks properties of one net.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::board::{Knowledge, Posts};
use super::conclusion::conclude;
use super::job::Task;
use super::plan::Plan;
use super::race::Race;
use super::{Bound, Error, Options, Outcome, Verdict};
use crate::base::input::read_text;
use crate::evidence::Overfill;
use crate::formula::Property;
use crate::method::inductive::Proof;
use crate::net::Net;
use crate::problem::Problem;
use crate::program::Format;
use crate::solver::SolverError;
use crate::structure::Facts;

/// With several properties, each gets these times in turn before any gets the rest of its own.
const ROUNDS: [Duration; 2] = [Duration::from_millis(200), Duration::from_secs(2)];
const SECOND_OPINION: Duration = Duration::from_millis(500);

/// Checks properties of one net. They share its invariants and the proof that it is 1-safe.
pub struct Checker<'a> {
    net: &'a Net,
    options: Options,
    facts: Arc<OnceLock<Facts>>,
    safety_proof: Option<Arc<Proof>>,
    overfill: Option<Overfill>,
    watcher: Box<dyn FnMut(&Progress<'_>) + 'a>,
}

/// How far a search has come.
#[derive(Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being checked.
    pub property: &'a Property,
    /// The largest bound that has been searched.
    pub bound: Option<usize>,
    /// What is at work, in words.
    pub methods: &'a [&'static str],
}

impl<'a> Checker<'a> {
    /// The net is not analysed before the first question.
    pub fn new(net: &'a Net, mut options: Options) -> Self {
        // Counting the cores reads system files, so it is done once for all plans and races.
        options.jobs = NonZeroUsize::new(options.cores());
        Self {
            net,
            options,
            facts: Arc::default(),
            safety_proof: None,
            overfill: None,
            watcher: Box::new(|_| {}),
        }
    }

    /// Calls the watcher every few milliseconds while a search runs. It must return quickly.
    #[must_use]
    pub fn with_watcher(self, watcher: impl FnMut(&Progress<'_>) + 'a) -> Self {
        Self { watcher: Box::new(watcher), ..self }
    }

    /// Searches for an execution that decides the property.
    ///
    /// # Errors
    ///
    /// If the solver fails, the options do not suit the property, or a negative verdict would rest
    /// on a net that is not 1-safe.
    pub fn check(&mut self, property: &Property) -> Result<Outcome, Error> {
        self.check_for(property, self.options.time_limit())
    }

    /// Checks all properties, so that a hard one does not hold up the easy ones. Each outcome is
    /// reported as soon as it is known. Reporting `false` ends the work.
    ///
    /// # Errors
    ///
    /// As for [`Checker::check`]. If the net is not 1-safe, what can be found is reported first.
    pub fn check_all(
        &mut self,
        properties: &[Property],
        mut report: impl FnMut(Outcome) -> bool,
    ) -> Result<(), Error> {
        for property in properties {
            Plan::new(&self.options, property)?;
        }
        let limit = self.options.time_limit();
        let mut open: Vec<(&Property, Option<Outcome>)> =
            properties.iter().map(|property| (property, None)).collect();
        let mut not_safe = None;
        for round in ROUNDS.map(Some).into_iter().chain([None]) {
            let is_alone = open.len() == 1;
            for (property, earlier) in std::mem::take(&mut open) {
                let spent = earlier.as_ref().map_or(Duration::ZERO, |earlier| earlier.time);
                let left = limit.map(|limit| limit.saturating_sub(spent));
                // Each round starts afresh, so the last one should be much the longest.
                let short =
                    round.filter(|&round| !is_alone && left.is_none_or(|left| left > 3 * round));
                let started = Instant::now();
                let result = self.check_for(property, short.or(left));
                let was_cut_short = short.is_some_and(|short| started.elapsed() >= short)
                    && !self.options.interrupt.load(Ordering::Relaxed);
                let outcome = match result {
                    Err(error @ Error::NotSafe { .. }) => {
                        not_safe = Some(error);
                        open.extend(was_cut_short.then_some((property, earlier)));
                        continue;
                    }
                    result => result?.after(earlier),
                };
                if was_cut_short && outcome.answer().is_none() {
                    open.push((property, Some(outcome)));
                } else if !report(outcome) {
                    return Ok(());
                }
            }
        }
        not_safe.map_or(Ok(()), Err)
    }

    /// Like [`Checker::check`] at a fixed bound, with the answer that a solver gave elsewhere for
    /// the [`Dump`](crate::Dump) of the same property, options, bound and format.
    ///
    /// # Errors
    ///
    /// As for [`Checker::check`], and if the answer does not belong to that dump.
    pub fn decode(
        &mut self,
        property: &Property,
        bound: usize,
        format: Format,
        answer: &Path,
    ) -> Result<Outcome, Error> {
        let answer: Arc<[u8]> = read_text(answer)?.into_bytes().into();
        let options = Options {
            bound: Some(Bound::Fixed(bound)),
            backend: None,
            prove: false,
            ..self.options.clone()
        };
        let mut plan = Plan::new(&options, property)?;
        if let Some(Task::Bounds(bounds)) = plan.entries.first_mut().map(|entry| &mut entry.task) {
            bounds.answer = Some((format, answer));
        }
        let outcome = self.run(&options, property, plan, options.time_limit())?;
        if outcome.verdict == Verdict::NoneWithinBound && self.finds_at_once(property, options)? {
            let message = "the answer does not belong to this instance: it says \"unsatisfiable\", and there is an execution \
                within the bound; give the same net, question and options as for the dump";
            return Err(SolverError(message.to_owned()).into());
        }
        Ok(Outcome { backend: "external".to_owned(), ..outcome })
    }

    /// "Unsatisfiable" carries no evidence, so all that can be done is to try for a moment.
    fn finds_at_once(&self, property: &Property, options: Options) -> Result<bool, Error> {
        let options = Options { timeout: Some(SECOND_OPINION), assume_safe: true, ..options };
        Ok(Checker::new(self.net, options).check(property)?.verdict == Verdict::Found)
    }

    fn check_for(&mut self, property: &Property, time: Option<Duration>) -> Result<Outcome, Error> {
        let options = self.options.clone();
        options.solver().require_installed()?;
        self.run(&options, property, Plan::new(&options, property)?, time)
    }

    fn run(
        &mut self,
        options: &Options,
        property: &Property,
        plan: Plan,
        time: Option<Duration>,
    ) -> Result<Outcome, Error> {
        let started = Instant::now();
        let mut outcome =
            Outcome::unknown(self.net, property, plan.semantics, options.solver().name());
        let mut problem = match Problem::new(self.net, &options.start, &property.question) {
            Ok(problem) => problem,
            Err(reason) => return Ok(Outcome { reason: Some(reason), ..outcome }),
        };
        if options.is_automatic() {
            problem = problem.preferring_reachability();
        }
        let safety = Knowledge { proof: self.safety_proof.clone(), ..Knowledge::default() };
        let known = Posts { safety, overfill: self.overfill.clone(), ..Posts::default() };
        let posts = Race::new(options, problem, &self.facts, known, time).run(plan, |posts| {
            let methods = if posts.question.running.is_empty() {
                &["check of 1-safety"]
            } else {
                &posts.question.running[..]
            };
            (self.watcher)(&Progress { property, bound: posts.question.cleared, methods });
        });
        self.safety_proof.clone_from(&posts.safety.proof);
        // With a bound, it may lie beyond what the next property needs.
        self.overfill = posts.overfill.clone().filter(|_| options.bound.is_none());
        outcome.time = started.elapsed();
        conclude(outcome, posts, options)
    }
}

impl Outcome {
    /// Takes in an earlier, shorter attempt.
    fn after(self, earlier: Option<Self>) -> Self {
        let Some(earlier) = earlier else { return self };
        let time = self.time + earlier.time;
        let is_worse = self.verdict == Verdict::Unknown
            && (earlier.verdict != Verdict::Unknown || earlier.bound > self.bound);
        Self { time, ..if is_worse { earlier } else { self } }
    }
}
