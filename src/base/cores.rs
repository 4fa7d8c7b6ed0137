//! Shares a fixed number of cores among more threads than that.
//!
//! The system's scheduler would give each thread an equal part, and would not keep to `--jobs`.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const TURN: Duration = Duration::from_millis(2);

pub(crate) struct Cores {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    free: usize,
    /// By seat: the time charged so far, if the seat is waiting for a core.
    waiting: Vec<Option<Duration>>,
}

/// One thread's claim on the cores.
pub(crate) struct Seat {
    cores: Arc<Cores>,
    number: usize,
    price: u32,
    account: Mutex<Account>,
}

struct Account {
    charged: Duration,
    running_since: Option<Instant>,
}

/// The guarded data is valid after every single write, so a panic elsewhere cannot spoil it.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cores {
    pub(crate) fn new(count: usize) -> Arc<Self> {
        Arc::new(Self {
            state: Mutex::new(State { free: count, waiting: Vec::new() }),
            changed: Condvar::new(),
        })
    }

    /// A second on a core is charged `price` seconds, and whoever has been charged least goes next.
    /// The seat joins the queue at once, so that the order does not depend on how fast threads start.
    pub(crate) fn seat(self: &Arc<Self>, price: u32) -> Arc<Seat> {
        let mut state = lock(&self.state);
        state.waiting.push(Some(Duration::ZERO));
        let account = Mutex::new(Account { charged: Duration::ZERO, running_since: None });
        Arc::new(Seat { cores: Arc::clone(self), number: state.waiting.len() - 1, price, account })
    }
}

impl Seat {
    /// Returns once this thread may run.
    pub(crate) fn take_turns(&self) {
        let mut account = lock(&self.account);
        let ran_for = account.running_since.map(|since| since.elapsed());
        if ran_for.is_some_and(|time| time < TURN) {
            return;
        }
        let mut state = lock(&self.cores.state);
        if let Some(time) = ran_for {
            account.charged += time * self.price;
            state.free += 1;
            state.waiting[self.number] = Some(account.charged);
        }
        let is_turn = |state: &State| {
            let ahead =
                state.waiting.iter().flatten().filter(|&&charged| charged < account.charged);
            ahead.count() < state.free
        };
        if !is_turn(&state) {
            self.cores.changed.notify_all();
            state = self
                .cores
                .changed
                .wait_while(state, |state| !is_turn(state))
                .unwrap_or_else(PoisonError::into_inner);
        }
        state.free -= 1;
        state.waiting[self.number] = None;
        account.running_since = Some(Instant::now());
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        let was_running = lock(&self.account).running_since.is_some();
        let mut state = lock(&self.cores.state);
        state.free += usize::from(was_running);
        state.waiting[self.number] = None;
        self.cores.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use super::*;

    #[test]
    fn every_thread_runs_and_never_more_than_there_are_cores() {
        let cores = Cores::new(2);
        let (running, most, turns) =
            (AtomicUsize::new(0), AtomicUsize::new(0), AtomicUsize::new(0));
        let work = |seat: Arc<Seat>| {
            for _ in 0..4 {
                seat.take_turns();
                most.fetch_max(running.fetch_add(1, SeqCst) + 1, SeqCst);
                std::thread::sleep(TURN);
                running.fetch_sub(1, SeqCst);
                turns.fetch_add(1, SeqCst);
            }
        };
        std::thread::scope(|scope| {
            for price in 1..=5 {
                let seat = cores.seat(price);
                scope.spawn(move || work(seat));
            }
        });
        assert!(most.into_inner() <= 2);
        assert_eq!(turns.into_inner(), 20);
    }
}
