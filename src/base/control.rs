//! How long work may go on: deadlines, interrupts and memory.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::cores::Seat;

/// Why work ended before it had an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Timeout,
    /// The user asked, or the answer is no longer needed.
    Interrupted,
    Memory,
    /// The solver answered "unknown"; the text names it.
    GaveUp(String),
}

/// Long work polls this often.
#[derive(Clone, Default)]
pub(crate) struct Control {
    pub deadline: Option<Instant>,
    /// Raising any of these ends the work.
    pub interrupts: Vec<Arc<AtomicBool>>,
    /// For work that shares the cores with other work.
    pub seat: Option<Arc<Seat>>,
}

impl Control {
    /// Cheap enough to call every few microseconds. May pause to let other work have the core.
    pub(crate) fn proceed(&self) -> Result<(), Halt> {
        if let Some(seat) = &self.seat {
            seat.take_turns();
        }
        if self.interrupts.iter().any(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Halt::Interrupted);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Halt::Timeout);
        }
        Ok(())
    }
}
