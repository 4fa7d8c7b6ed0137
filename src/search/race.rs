//! Runs the jobs of a plan side by side until there is enough on the board for a verdict.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::board::{Board, Posts, Subject};
use super::job::{Job, Stop, Task};
use super::plan::{Entry, Plan};
use super::{Error, Options};
use crate::base::control::Control;
use crate::base::cores::Cores;
use crate::problem::Problem;
use crate::solver::Backend;
use crate::structure::Facts;

/// How long the check of safety may go on after the search has halted, to confirm its bound.
const GRACE_FOR_SAFETY: Duration = Duration::from_millis(150);
/// How long a search without a bound goes on in a net that is not 1-safe.
const GRACE_FOR_SEARCH: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(5);

pub(super) struct Race<'a> {
    options: &'a Options,
    problem: Arc<Problem>,
    facts: Arc<OnceLock<Facts>>,
    board: Arc<Board>,
    cores: Arc<Cores>,
    started: Instant,
    /// The user's deadline and interrupt.
    limits: Control,
    /// By subject: raised when its jobs are no longer needed.
    stops: [Arc<AtomicBool>; 2],
    /// The jobs with a child process, which must be gone when the race is over.
    awaited: Vec<JoinHandle<()>>,
    halted_since: Option<Instant>,
    unsafe_since: Option<Instant>,
}

impl<'a> Race<'a> {
    pub(super) fn new(
        options: &'a Options,
        problem: Problem,
        facts: &Arc<OnceLock<Facts>>,
        known: Posts,
        time: Option<Duration>,
    ) -> Self {
        let board = Arc::<Board>::default();
        *board.lock() = known;
        let started = Instant::now();
        Self {
            options,
            problem: Arc::new(problem),
            facts: Arc::clone(facts),
            board,
            cores: Cores::new(options.cores()),
            started,
            limits: Control {
                deadline: time.and_then(|time| started.checked_add(time)),
                interrupts: vec![Arc::clone(&options.interrupt)],
                ..Control::default()
            },
            stops: Default::default(),
            awaited: Vec::new(),
            halted_since: None,
            unsafe_since: None,
        }
    }

    pub(super) fn run(mut self, plan: Plan, mut watch: impl FnMut(&Posts)) -> Posts {
        let mut waiting = plan.entries;
        let board = Arc::clone(&self.board);
        let mut posts = board.lock();
        while posts.finding.is_none() && posts.error.is_none() {
            let is_settled = [
                posts.question.proof.is_some(),
                posts.safety.proof.is_some() || posts.overfill.is_some(),
            ];
            for subject in [Subject::Question, Subject::Safety] {
                if is_settled[subject as usize] {
                    self.stop(subject);
                    waiting.retain(|entry| entry.subject != subject);
                }
            }
            while let Some(next) = waiting
                .first()
                .map(|entry| entry.delay)
                .filter(|&delay| is_searched(&posts) || delay <= self.started.elapsed())
            {
                self.start(
                    waiting.extract_if(.., |entry| entry.delay == next).collect(),
                    &mut posts,
                );
            }
            if self.is_over(&mut posts) {
                break;
            }
            let until_next =
                waiting.first().map(|entry| entry.delay.saturating_sub(self.started.elapsed()));
            posts = board.wait(posts, until_next.map_or(TICK, |time| time.min(TICK)));
            watch(&posts);
        }
        let result = std::mem::take(&mut *posts);
        drop(posts);
        self.stop(Subject::Question);
        self.stop(Subject::Safety);
        self.awaited.into_iter().for_each(|job| drop(job.join()));
        result
    }

    fn is_over(&mut self, posts: &mut Posts) -> bool {
        let now = Instant::now();
        if let Err(halt) = self.limits.proceed() {
            posts.question.halt = Some(halt);
            if now > *self.halted_since.get_or_insert(now) + GRACE_FOR_SAFETY {
                return true;
            }
        }
        let is_bounded = self.options.bound.is_some();
        if !is_bounded || posts.question.proof.is_some() {
            posts.overfill = posts.overfill.take().or(posts.distant_overfill.take());
        }
        if posts.overfill.is_some() {
            return is_searched(posts)
                || (!is_bounded && now > *self.unsafe_since.get_or_insert(now) + GRACE_FOR_SEARCH);
        }
        is_searched(posts)
            && (posts.safety.reach() >= posts.question.reach() || posts.safety.running.is_empty())
    }

    fn stop(&self, subject: Subject) {
        self.stops[subject as usize].store(true, Ordering::Relaxed);
    }

    fn control(&self, subject: Subject, patience: Option<Duration>) -> Control {
        let own_deadline = patience.map(|patience| self.started + patience);
        let stop = Arc::clone(&self.stops[subject as usize]);
        match subject {
            Subject::Question => Control {
                deadline: self.limits.deadline.or(own_deadline),
                interrupts: vec![Arc::clone(&self.options.interrupt), stop],
                ..Control::default()
            },
            Subject::Safety => {
                Control { deadline: own_deadline, interrupts: vec![stop], ..Control::default() }
            }
        }
    }

    fn start(&mut self, entries: Vec<Entry>, posts: &mut Posts) {
        let seats: Vec<_> = entries.iter().map(|entry| self.cores.seat(entry.price)).collect();
        for (Entry { subject, task, patience, .. }, seat) in entries.into_iter().zip(seats) {
            let (problem, backend) = match subject {
                Subject::Question => (Arc::clone(&self.problem), self.options.solver()),
                Subject::Safety => (Arc::new(self.problem.safety()), Backend::builtin()),
            };
            let has_child = !backend.is_builtin();
            let job = Job {
                subject,
                problem,
                backend,
                control: Control {
                    seat: Some(seat),
                    memory_limit: self.options.memory_limit,
                    ..self.control(subject, patience)
                },
                board: Arc::clone(&self.board),
                facts: Arc::clone(&self.facts),
                is_automatic: self.options.is_automatic(),
            };
            posts.about(subject).running.push(task.name());
            match std::thread::Builder::new()
                .stack_size(crate::base::memory::stack_size())
                .spawn(move || work(&job, &task))
            {
                Ok(handle) => self.awaited.extend(has_child.then_some(handle)),
                Err(error) => {
                    posts.error = Some(Error::Internal(format!("cannot start a thread: {error}")));
                }
            }
        }
    }
}

fn is_searched(posts: &Posts) -> bool {
    posts.question.proof.is_some() || posts.question.running.is_empty()
}

fn work(job: &Job, task: &Task) {
    let result = catch_unwind(AssertUnwindSafe(|| job.run(task)));
    job.board.post(|posts| {
        let running = &mut posts.about(job.subject).running;
        if let Some(at) = running.iter().position(|&name| name == task.name()) {
            running.remove(at);
        }
        match result.unwrap_or_else(|_| {
            Err(Stop::Failed(Error::Internal(format!("the {} crashed", task.name()))))
        }) {
            Err(Stop::Halted(halt)) if matches!(task, Task::Bounds(_)) => {
                posts.about(job.subject).halt.get_or_insert(halt);
            }
            Ok(()) | Err(Stop::Halted(_)) => {}
            Err(Stop::Failed(error)) => posts.error = posts.error.take().or(Some(error)),
        }
    });
}
