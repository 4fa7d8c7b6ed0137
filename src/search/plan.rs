//! Which methods run for a question, when they start, and how they share the cores.

use std::time::Duration;

use super::board::Subject;
use super::bounds::Bounds;
use super::job::Task;
use super::options::DEFAULT_TIMEOUT;
use super::{Bound, Error, Options};
use crate::encode::MAX_PROGRAM_SIZE;
use crate::formula::{Property, Question};
use crate::trace::Semantics;

/// Where nobody asked for a bound, a program stops growing before it fills the memory.
const LARGEST_PLAIN_PROGRAM: usize = 30_000_000;
const LARGEST_AUTOMATIC_PROGRAM: usize = 6_000_000;
const LARGEST_SAFETY_PROGRAM: usize = 1_500_000;
const MOST_WALKS: u64 = 4;

/// The walk finds most executions sooner than a solver can be set up.
const HEAD_START_OF_WALK: Duration = Duration::from_millis(1);
/// An execution that is found by then needs no check of safety.
const SAFETY_DELAY: Duration = Duration::from_millis(50);

pub(super) struct Plan {
    /// Of bounded search.
    pub semantics: Semantics,
    /// In the order of their delays.
    pub entries: Vec<Entry>,
}

pub(super) struct Entry {
    pub subject: Subject,
    pub task: Task,
    /// Where cores are short, a job gets time in inverse proportion to this.
    pub price: u32,
    /// The job starts after this time, or when nothing else is at work on the question.
    pub delay: Duration,
    /// Counts where the search as a whole has no time limit.
    pub patience: Option<Duration>,
}

impl Plan {
    pub(super) fn new(options: &Options, property: &Property) -> Result<Self, Error> {
        let is_automatic = options.is_automatic();
        let semantics =
            if is_automatic { Semantics::Serial } else { options.semantics_for(property)? };
        let bound = options.bound.unwrap_or(Bound::UpTo(usize::MAX));
        let bounds = |bound, largest_unasked| {
            let largest_program =
                if options.bound.is_some() { MAX_PROGRAM_SIZE } else { largest_unasked };
            Task::Bounds(Bounds { semantics, bound, largest_program, answer: None })
        };
        let mut entries = Vec::new();
        let mut add = |subject, task, price, delay| {
            // A bound promises an end, and a proof might never come.
            let needs_end =
                matches!(task, Task::Prove) && options.bound.is_some() && options.timeout.is_none();
            entries.push(Entry {
                subject,
                task,
                price,
                delay,
                patience: needs_end.then_some(DEFAULT_TIMEOUT),
            });
        };

        if is_automatic {
            let walks = if options.no_walk {
                0
            } else {
                (options.cores() as u64).saturating_sub(2).clamp(1, MOST_WALKS)
            };
            for number in 0..walks {
                let delay = if number == 0 { Duration::ZERO } else { HEAD_START_OF_WALK };
                add(
                    Subject::Question,
                    Task::Walk { seed: options.seed.wrapping_add(number) },
                    2,
                    delay,
                );
            }
            add(Subject::Question, bounds(bound, LARGEST_AUTOMATIC_PROGRAM), 2, HEAD_START_OF_WALK);
            if !options.no_proofs {
                add(Subject::Question, Task::Prove, 3, HEAD_START_OF_WALK);
            }
        } else {
            add(Subject::Question, bounds(bound, LARGEST_PLAIN_PROGRAM), 1, Duration::ZERO);
            if options.prove {
                add(Subject::Question, Task::Prove, 1, Duration::ZERO);
            }
        }
        if !options.assume_safe && property.question != Question::OneSafe {
            add(Subject::Safety, Task::Prove, 32, SAFETY_DELAY);
            add(
                Subject::Safety,
                bounds(Bound::UpTo(bound.steps()), LARGEST_SAFETY_PROGRAM),
                64,
                SAFETY_DELAY,
            );
        }
        Ok(Self { semantics, entries })
    }
}
