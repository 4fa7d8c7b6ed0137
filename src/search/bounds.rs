//! Bounded model checking: one bound, or one after the other.

use std::sync::Arc;
use std::time::Instant;

use super::board::Subject;
use super::job::{Job, Stop};
use super::{Bound, Error, Method, Size, Statistics};
use crate::base::control::Halt;
use crate::encode::{Bounded, Growing};
use crate::problem::Scope;
use crate::program::Format;
use crate::solver::{Session, Usage, decode};
use crate::trace::{Semantics, Trace};

#[derive(Clone)]
pub(super) struct Bounds {
    pub semantics: Semantics,
    pub bound: Bound,
    /// A growing program stops at this size.
    pub largest_program: usize,
    /// What a solver said elsewhere about the dump for a fixed bound.
    pub answer: Option<(Format, Arc<[u8]>)>,
}

impl Bounds {
    pub(super) fn search(&self, job: &Job) -> Result<(), Stop> {
        let mut statistics = Statistics::default();
        match self.bound {
            Bound::Fixed(bound) => {
                let trace = self.solve_afresh(job, bound, &mut statistics)?;
                self.settle(job, bound, trace).map(drop)
            }
            Bound::UpTo(last) => {
                if let Some(mut session) =
                    job.backend.open_incremental(&job.problem.net, &job.control)?
                {
                    return self.grow(job, &mut *session, last);
                }
                for bound in 0..=last {
                    let trace = self.solve_afresh(job, bound, &mut statistics)?;
                    if self.settle(job, bound, trace)? {
                        break;
                    }
                }
                Ok(())
            }
        }
    }

    /// Solves the very program that a dump holds.
    fn solve_afresh(
        &self,
        job: &Job,
        bound: usize,
        statistics: &mut Statistics,
    ) -> Result<Option<Trace>, Stop> {
        let net = &job.problem.net;
        let format = self.answer.as_ref().map_or(job.backend.format(), |&(format, _)| format);
        let started = Instant::now();
        let Bounded { program, unrolling } =
            match Bounded::encode(&job.problem, self.semantics, bound, format.into(), &job.control)
            {
                Err(Halt::TooLarge) if self.bound == Bound::Fixed(bound) => {
                    return Err(Stop::Failed(Error::TooLarge(bound)));
                }
                encoded => encoded?,
            };
        statistics.encoding += started.elapsed();
        statistics.size = Size::of(&program);

        let model = if let Some((_, output)) = &self.answer {
            decode(output, &program, net, format)
        } else {
            let mut session = job.backend.open(net, &job.control)?;
            let model = session.add(program).and_then(|()| session.solve(&[]));
            statistics.usage = statistics.usage.followed_by(session.usage());
            post_statistics(job, *statistics);
            model
        };
        Ok(model?.map(|model| unrolling.trace(|literal| model.holds(literal))))
    }

    /// Adds one step at a time to a solver that keeps what it has learnt.
    fn grow(&self, job: &Job, session: &mut dyn Session, last: usize) -> Result<(), Stop> {
        let started = Instant::now();
        let mut growing =
            Growing::new(&job.problem, Scope::sliced(&job.problem, self.semantics), self.semantics);
        let mut statistics = Statistics {
            encoding: started.elapsed(),
            usage: Usage::default(),
            size: Size::default(),
        };
        for bound in 0..=last {
            job.control.proceed()?;
            let started = Instant::now();
            if bound > 0 {
                growing.add_step();
            }
            let assumptions: Vec<_> =
                [growing.goal()].into_iter().chain(growing.uses_every_step()).collect();
            if growing.size() > self.largest_program && bound > 1 {
                return Err(Halt::Memory.into());
            }
            let layer = growing.unrolling.program.take_layer();
            statistics.encoding += started.elapsed();
            statistics.size.add_layer(&layer);

            let model = session.add(layer).and_then(|()| session.solve_assuming(&assumptions));
            statistics.usage = session.usage();
            post_statistics(job, statistics);
            let trace = model?.map(|model| growing.unrolling.trace(|literal| model.holds(literal)));
            if self.settle(job, bound, trace)? {
                break;
            }
        }
        Ok(())
    }

    /// Posts the answer for a bound, and tells whether the search is over.
    fn settle(&self, job: &Job, bound: usize, trace: Option<Trace>) -> Result<bool, Stop> {
        if let Some(trace) = trace {
            return job.submit(&trace, self.semantics, Some(bound), Method::Bmc).map(|()| true);
        }
        let mut posts = job.board.lock();
        let known = posts.about(job.subject);
        known.cleared = known.cleared.max(Some(bound));
        Ok(false)
    }
}

fn post_statistics(job: &Job, statistics: Statistics) {
    if job.subject == Subject::Question {
        job.board.lock().statistics = Some(statistics);
    }
}
