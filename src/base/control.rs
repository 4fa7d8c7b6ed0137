//! How long work may go on: deadlines, interrupts and memory.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::cores::Seat;
use super::memory;

/// Why work ended before it had an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Timeout,
    /// The user asked, or the answer is no longer needed.
    Interrupted,
    Memory,
    /// A program would pass its limit of size, however much memory there is.
    TooLarge,
    /// A place would hold more tokens than can be counted; the text says which.
    PastTheLimit(String),
    /// A method or a solver cannot go on; the text says why.
    GaveUp(String),
}

impl From<Halt> for io::Error {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Memory => io::ErrorKind::OutOfMemory.into(),
            // Not the kind `Interrupted`, on which a write is tried again.
            _ => Self::other("interrupted"),
        }
    }
}

/// Long work polls this often.
#[derive(Clone, Default)]
pub(crate) struct Control {
    pub deadline: Option<Instant>,
    /// Raising any of these ends the work.
    pub interrupts: Vec<Arc<AtomicBool>>,
    /// In bytes, for the resident memory of the whole process. The system's limits hold as well.
    pub memory_limit: Option<u64>,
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
        self.afford(0)
    }

    /// Lets other work have the core for a moment, where this work waits for it.
    pub(crate) fn rest(&self) -> Result<(), Halt> {
        self.seat.as_ref().map_or_else(std::thread::yield_now, |seat| seat.rest());
        self.proceed()
    }

    /// For work under a lock, which must not pause.
    pub(crate) fn without_seat(&self) -> Self {
        Self { seat: None, ..self.clone() }
    }

    /// Asks before work that takes so many bytes between two calls of `proceed`. Nothing is reserved.
    pub(crate) fn afford(&self, bytes: usize) -> Result<(), Halt> {
        if memory::is_short(self.memory_limit, bytes as u64) { Err(Halt::Memory) } else { Ok(()) }
    }

    /// An output that takes no more once the work is to end.
    pub(crate) fn guard(&self, out: impl Write) -> impl Write {
        Guarded { out, control: self }
    }
}

struct Guarded<'a, W> {
    out: W,
    control: &'a Control,
}

impl<W: Write> Write for Guarded<'_, W> {
    fn write(&mut self, block: &[u8]) -> io::Result<usize> {
        self.control.proceed()?;
        self.out.write(block)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
