//! Which methods run for a question, and how they share the cores.

use std::time::Duration;

use super::board::Subject;
use super::bounds::Bounds;
use super::job::Task;
use super::options::DEFAULT_TIMEOUT;
use super::{Bound, Error, Options};
use crate::base::cores::Share;
use crate::encode::MAX_PROGRAM_SIZE;
use crate::formula::Question;
use crate::trace::Semantics;

/// Where nobody asked for a bound, a program stops growing before it fills the memory.
const LARGEST_UNASKED_PROGRAM: usize = 6_000_000;
const LARGEST_PLAIN_PROGRAM: usize = 30_000_000;
const MOST_WALKS: u64 = 4;

pub(super) fn tune(name: &str, default: u32) -> u32 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

pub(super) struct Plan {
    /// Of bounded search.
    pub semantics: Semantics,
    pub entries: Vec<Entry>,
}

pub(super) struct Entry {
    pub subject: Subject,
    pub task: Task,
    pub share: Share,
    /// Counts where the search as a whole has no time limit.
    pub patience: Option<Duration>,
}

impl Plan {
    pub(super) fn new(options: &Options, question: &Question) -> Result<Self, Error> {
        let is_automatic = options.is_automatic();
        let semantics =
            if is_automatic { Semantics::Serial } else { options.semantics_for(question)? };
        let mut plan = Self { semantics, entries: Vec::new() };
        let bound = options.bound.unwrap_or(Bound::UpTo(usize::MAX));
        let bounds = |bound, largest_unasked| {
            let largest_program =
                if options.bound.is_some() { MAX_PROGRAM_SIZE } else { largest_unasked };
            Task::Bounds(Bounds { semantics, bound, largest_program, answer: None })
        };
        // A bound promises an end, and a proof might never come.
        let patience = options.bound.and(options.timeout.is_none().then_some(DEFAULT_TIMEOUT));

        if is_automatic {
            let walks = if options.no_walk {
                0
            } else {
                (options.cores() as u64).saturating_sub(2).clamp(1, MOST_WALKS)
            };
            for number in 0..walks {
                plan.add(
                    Subject::Question,
                    Task::Walk { seed: options.seed.wrapping_add(number) },
                    tune("W", 2),
                    0,
                    None,
                );
            }
            if tune("B", 1) > 0 {
                plan.add(
                    Subject::Question,
                    bounds(bound, LARGEST_UNASKED_PROGRAM),
                    tune("B", 1),
                    0,
                    None,
                );
            }
        } else {
            plan.add(Subject::Question, bounds(bound, LARGEST_PLAIN_PROGRAM), 1, 0, None);
        }
        if (is_automatic || options.prove) && tune("P", 2) > 0 {
            plan.add(Subject::Question, Task::Prove, tune("P", 2), tune("H", 4).into(), patience);
        }
        if !options.assume_safe && *question != Question::OneSafe {
            plan.add(Subject::Safety, Task::Prove, 16, 0, patience);
            plan.add(
                Subject::Safety,
                bounds(Bound::UpTo(bound.steps()), LARGEST_UNASKED_PROGRAM / 4),
                32,
                1,
                None,
            );
        }
        Ok(plan)
    }

    fn add(
        &mut self,
        subject: Subject,
        task: Task,
        price: u32,
        handicap_in_ms: u64,
        patience: Option<Duration>,
    ) {
        self.entries.push(Entry {
            subject,
            task,
            share: Share { price, handicap: Duration::from_millis(handicap_in_ms) },
            patience,
        });
    }
}
