//! The entry point: checks properties of one net.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::race::Track;
use super::{Error, Options, Outcome, Progress, Verdict};
use crate::base::input::read_text;
use crate::formula::{Formula, Property, Question};
use crate::method::Knowledge;
use crate::method::bounded::{Bound, Reply};
use crate::net::Net;
use crate::problem::Problem;
use crate::program::Format;
use crate::solver::SolverError;

/// For a check on the side, which should not hold up the answer.
const A_MOMENT: Duration = Duration::from_millis(500);

/// Checks properties of one net. They share all that is found out about it.
pub struct Checker<'a> {
    net: &'a Net,
    options: Options,
    knowledge: Arc<Knowledge>,
    watcher: Box<dyn FnMut(&Progress<'_>) + 'a>,
}

impl<'a> Checker<'a> {
    /// The net is not analysed before the first question.
    pub fn new(net: &'a Net, mut options: Options) -> Self {
        // Counting the cores reads system files, so it is done once for all plans and races.
        options.jobs = NonZeroUsize::new(options.cores());
        let knowledge = options.fresh_knowledge(net).into();
        Self { net, options, knowledge, watcher: Box::new(|_| {}) }
    }

    /// Calls the watcher every few milliseconds while a search runs. It must return quickly.
    #[must_use]
    pub fn with_watcher(self, watcher: impl FnMut(&Progress<'_>) + 'a) -> Self {
        Self { watcher: Box::new(watcher), ..self }
    }

    /// Searches for an execution that decides the property, and for a proof that there is none.
    ///
    /// # Errors
    ///
    /// If the solver fails, the options do not suit the property, or the net is required to be
    /// 1-safe and is not.
    pub fn check(&mut self, property: &Property) -> Result<Outcome, Error> {
        let mut only = None;
        self.check_all(std::slice::from_ref(property), |outcome| only.replace(outcome).is_none())?;
        only.ok_or(Error::Interrupted)
    }

    /// Checks all properties, so that a hard one does not hold up the easy ones. Each outcome is
    /// reported as soon as it is known. Reporting `false` ends the work.
    ///
    /// # Errors
    ///
    /// As for [`Checker::check`].
    pub fn check_all(
        &mut self,
        properties: &[Property],
        mut report: impl FnMut(Outcome) -> bool,
    ) -> Result<(), Error> {
        let Self { net, options, knowledge, watcher } = self;
        options.solver().require_installed()?;
        let track = Track { net, options, knowledge, reply: None };
        let mut doubts_safety = options.require_safe
            && !options.assume_safe
            && properties.iter().any(|it| it.question != Question::OneSafe);
        doubts_safety = doubts_safety && !track.refuse_second_token(Some(A_MOMENT))?;
        let is_vacuous = track.has_no_initial_marking()?;
        track.race(properties, watcher, &mut |mut outcome| {
            if outcome.verdict != Verdict::Found && std::mem::take(&mut doubts_safety) {
                track.refuse_second_token(options.timeout)?;
            }
            (outcome.start, outcome.is_vacuous) = (options.start.clone(), is_vacuous);
            Ok(report(outcome))
        })
    }

    /// Whether a short search shows that no marking satisfies the initial condition. Each outcome
    /// [says so](Outcome::is_vacuous) too.
    ///
    /// # Errors
    ///
    /// If the search cannot be started.
    pub fn is_vacuous(&self) -> Result<bool, Error> {
        let Self { net, options, knowledge, .. } = self;
        Track { net, options, knowledge, reply: None }.has_no_initial_marking()
    }

    /// Like [`Checker::check`] at a fixed bound, with the answer that a solver gave elsewhere for
    /// the [`Dump`](crate::Dump) of the same property, options, bound and format.
    ///
    /// # Errors
    ///
    /// As for [`Checker::check`]; if the answer does not belong to that dump; and if the dump takes
    /// the net for 1-safe, which makes the answer void.
    pub fn decode(
        &mut self,
        property: &Property,
        bound: usize,
        format: Format,
        answer: &Path,
    ) -> Result<Outcome, Error> {
        let reply = Reply { format, output: read_text(answer)?.into_bytes().into() };
        let options = Options {
            bound: Some(Bound::Fixed(bound)),
            backend: None,
            prove: false,
            ..self.options.clone()
        };
        let track = Track {
            net: self.net,
            options: &options,
            knowledge: &self.knowledge,
            reply: Some(reply),
        };
        let outcome = track.check(property)?;
        // "Unsatisfiable" carries no evidence, so all that can be done is to try for a moment.
        let second_opinion =
            Options { timeout: Some(A_MOMENT), assume_safe: true, ..options.clone() };
        if outcome.verdict == Verdict::NoneWithinBound
            && Checker::new(self.net, second_opinion).check(property)?.verdict == Verdict::Found
        {
            let message = "the answer does not belong to this instance: it says \"unsatisfiable\", and there is an execution \
                           within the bound; give the same net, question and options as for the dump";
            return Err(SolverError(message.to_owned()).into());
        }
        Ok(Outcome {
            backend: "external".to_owned(),
            start: options.start.clone(),
            is_vacuous: track.has_no_initial_marking()?,
            ..outcome
        })
    }
}

impl Track<'_> {
    fn check(&self, property: &Property) -> Result<Outcome, Error> {
        let mut only = None;
        self.race(std::slice::from_ref(property), &mut |_| {}, &mut |outcome| {
            Ok(only.replace(outcome).is_none())
        })?;
        only.ok_or(Error::Interrupted)
    }

    /// Checks a question of its own, on the built-in solver.
    fn check_aside(&self, question: Question, options: Options) -> Result<Outcome, Error> {
        let options = &Options { backend: None, prove: false, ..options };
        Track { options, reply: None, ..*self }.check(&Property { name: String::new(), question })
    }

    /// Fails if a place gets a second token, and tells whether that is ruled out as far as the
    /// search goes.
    fn refuse_second_token(&self, timeout: Option<Duration>) -> Result<bool, Error> {
        let semantics = self.options.semantics.filter(|_| self.options.bound.is_some());
        let outcome = self.check_aside(
            Question::OneSafe,
            Options { semantics, timeout, ..self.options.clone() },
        )?;
        let Some(trace) = &outcome.trace else { return Ok(outcome.verdict != Verdict::Unknown) };
        let problem = Problem::new(self.net, &self.options.start, &Question::OneSafe)
            .map_err(Error::Internal)?;
        let place = trace.last_marking(self.net).crowded_place();
        place.map_or(Ok(false), |place| Err(Error::not_safe(&problem, trace, place)))
    }

    /// A slip in the initial condition would otherwise prove everything without a word.
    fn has_no_initial_marking(&self) -> Result<bool, Error> {
        if self.options.start.condition.is_none() {
            return Ok(false);
        }
        let options = Options {
            bound: Some(Bound::Fixed(0)),
            timeout: Some(2 * A_MOMENT),
            semantics: None,
            ..self.options.clone()
        };
        Ok(self.check_aside(Question::Reach(Formula::Constant(true)), options)?.verdict
            == Verdict::NoneWithinBound)
    }
}
