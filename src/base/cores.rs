//! Shares a fixed number of cores among more threads than that.
//!
//! The system's scheduler would give each thread an equal part, and would not keep to `--jobs`.

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Turns grow with the time that a thread has had: a short one lets a quick method finish, and a
/// long one keeps the caches warm.
const SHORTEST_TURN: Duration = Duration::from_millis(1);
const LONGEST_TURN: Duration = Duration::from_millis(10);
const NAP: Duration = Duration::from_micros(300);

pub(crate) struct Cores(Mutex<State>);

struct State {
    free: usize,
    /// By the time charged so far, and then by arrival.
    waiting: BTreeMap<(Duration, u64), Arc<Ticket>>,
    arrivals: u64,
    /// The charge of whoever got a core last. Nobody saves up time by coming late.
    now: Duration,
}

#[derive(Default)]
struct Ticket {
    is_called: Mutex<bool>,
    call: Condvar,
}

/// One thread's claim on the cores.
pub(crate) struct Seat {
    cores: Arc<Cores>,
    ticket: Arc<Ticket>,
    account: Mutex<Account>,
}

struct Account {
    price: u32,
    charged: Duration,
    used: Duration,
    arrival: u64,
    running_since: Option<Instant>,
}

/// The guarded data is valid after every single write, so a panic elsewhere cannot spoil it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl State {
    fn enqueue(&mut self, account: &mut Account, ticket: &Arc<Ticket>) {
        self.arrivals += 1;
        (account.charged, account.arrival) = (account.charged.max(self.now), self.arrivals);
        self.waiting.insert((account.charged, account.arrival), Arc::clone(ticket));
        self.dispatch();
    }

    fn dispatch(&mut self) {
        while self.free > 0
            && let Some(((charged, _), ticket)) = self.waiting.pop_first()
        {
            (self.free, self.now) = (self.free - 1, charged);
            *lock(&ticket.is_called) = true;
            ticket.call.notify_one();
        }
    }
}

impl Cores {
    pub(crate) fn new(count: usize) -> Arc<Self> {
        let state =
            State { free: count, waiting: BTreeMap::new(), arrivals: 0, now: Duration::ZERO };
        Arc::new(Self(Mutex::new(state)))
    }

    /// A second on a core is charged `price` seconds, and whoever has been charged least goes next.
    /// The seat joins the queue at once, so that the order does not depend on how fast threads start.
    pub(crate) fn seat(self: &Arc<Self>, price: u32) -> Arc<Seat> {
        let (charged, used) = (Duration::ZERO, Duration::ZERO);
        let mut account = Account { price, charged, used, arrival: 0, running_since: None };
        let ticket = Arc::default();
        lock(&self.0).enqueue(&mut account, &ticket);
        Arc::new(Seat { cores: Arc::clone(self), ticket, account: Mutex::new(account) })
    }
}

impl Seat {
    /// Returns once this thread may run.
    pub(crate) fn take_turns(&self) {
        let mut account = lock(&self.account);
        let turn = (account.used / 8).clamp(SHORTEST_TURN, LONGEST_TURN);
        match account.running_since {
            Some(since) if since.elapsed() < turn => return,
            Some(_) => {
                let mut state = self.leave(&mut account);
                state.enqueue(&mut account, &self.ticket);
            }
            None => {}
        }
        self.await_call(&mut account);
    }

    /// Halves this thread's share from here on.
    pub(crate) fn step_back(&self) {
        lock(&self.account).price *= 2;
    }

    /// Lets others have the core for a moment, while this thread has nothing to do.
    pub(crate) fn rest(&self) {
        self.take_turns();
        let mut account = lock(&self.account);
        self.leave(&mut account).dispatch();
        std::thread::sleep(NAP);
        lock(&self.cores.0).enqueue(&mut account, &self.ticket);
        self.await_call(&mut account);
    }

    fn leave(&self, account: &mut Account) -> MutexGuard<'_, State> {
        let time = account.running_since.take().map_or(Duration::ZERO, |since| since.elapsed());
        account.used += time;
        account.charged += time * account.price;
        let mut state = lock(&self.cores.0);
        state.free += 1;
        state
    }

    fn await_call(&self, account: &mut Account) {
        let is_called = self.ticket.call.wait_while(lock(&self.ticket.is_called), |it| !*it);
        *is_called.unwrap_or_else(PoisonError::into_inner) = false;
        account.running_since = Some(Instant::now());
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        let account = lock(&self.account);
        let mut state = lock(&self.cores.0);
        if state.waiting.remove(&(account.charged, account.arrival)).is_none() {
            state.free += 1;
            state.dispatch();
        }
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
                std::thread::sleep(SHORTEST_TURN);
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
