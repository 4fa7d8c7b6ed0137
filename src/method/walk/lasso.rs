//! Notices when a run repeats a marking, and whether the loop so closed satisfies the formula.

use rustc_hash::FxHashMap;

use super::monitor::{Duty, Letter, Monitor};

/// How much evaluation of loops each firing pays for, in subformulas times letters.
const CREDIT_PER_FIRING: usize = 16;
const INITIAL_CREDIT: usize = 2048;

#[derive(Default)]
pub(super) struct History {
    /// For each marking's fingerprint, the first and the latest position that had it.
    visits: FxHashMap<u64, (usize, usize)>,
    duties: Vec<Duty>,
    /// The word so far: where each stretch of equal letters begins.
    stretches: Vec<(usize, Letter)>,
    spent: usize,
}

impl History {
    /// Records the next position. Returns an earlier one if looping back to it fulfils the formula.
    pub(super) fn visit(
        &mut self,
        fingerprint: u64,
        duty: Duty,
        letter: Letter,
        monitor: &Monitor<'_>,
    ) -> Option<usize> {
        let now = self.duties.len();
        let (first, latest) = self.visits.entry(fingerprint).or_insert((now, now));
        // The short loop avoids most, and the long one sees most.
        let starts = [std::mem::replace(latest, now), *first];
        let count = usize::from(starts[0] < now) + usize::from(starts[1] < starts[0]);
        let found =
            starts.into_iter().take(count).find(|&start| self.is_accepted_from(start, monitor));
        self.duties.push(duty);
        if self.stretches.last().is_none_or(|&(_, last)| last != letter) {
            self.stretches.push((now, letter));
        }
        found
    }

    fn is_accepted_from(&mut self, start: usize, monitor: &Monitor<'_>) -> bool {
        let now = self.duties.len();
        let stretches =
            &self.stretches[self.stretches.partition_point(|&(begin, _)| begin <= start) - 1..];
        if self.spent > INITIAL_CREDIT + CREDIT_PER_FIRING * now {
            return false;
        }
        // A formula cannot tell how long a stretch is beyond its depth of `X`.
        let ends = stretches.iter().skip(1).map(|&(begin, _)| begin).chain([now]);
        let cycle: Vec<Letter> = stretches
            .iter()
            .zip(ends)
            .flat_map(|(&(begin, letter), end)| {
                std::iter::repeat_n(letter, (end - begin.max(start)).min(monitor.next_depth + 1))
            })
            .collect();
        self.spent += (cycle.len() + 8) * monitor.size();
        monitor.accepts_cycle(self.duties[start], &cycle)
    }
}
