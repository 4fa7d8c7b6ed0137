//! A seeded random walk. It finds the long, easy executions that solvers are slow at, stores no
//! markings beyond its current run, and says nothing when it finds nothing.

mod agenda;
mod aim;
mod game;
mod landmarks;
mod lasso;
mod monitor;

use fastrand::Rng;

use self::agenda::Agenda;
use self::game::Game;
use self::landmarks::Landmarks;
use self::lasso::History;
use self::monitor::Monitor;
use crate::base::control::{Control, Halt};
use crate::formula::{Normal, Shape};
use crate::net::{Marking, Place, Transition};
use crate::problem::{Goal, Problem, Scope};
use crate::trace::{End, Semantics, Trace};

const SHORTEST_RUN: usize = 32;
/// A trace is at most a landmark and a run, each of this length.
const LONGEST_RUN: usize = 1 << 20;
const FIRINGS_BETWEEN_CHECKS: usize = 64;

/// A run that ended for a reason.
pub(crate) enum Sighting {
    Goal(Trace),
    /// The last marking enables a transition that overfills a place.
    Overfill(Trace),
}

pub(crate) struct Walk<'a> {
    problem: &'a Problem,
    control: &'a Control,
    random: Rng,
    game: Game<'a>,
    agenda: Agenda,
    landmarks: Landmarks,
    transitions: Vec<Transition>,
    free_places: Vec<Place>,
    monitor: Option<Monitor<'a>>,
    initial: Vec<Place>,
    firings: Vec<Transition>,
    runs: usize,
}

impl<'a> Walk<'a> {
    /// None if the formula has too many temporal operators to be followed.
    pub(crate) fn new(problem: &'a Problem, seed: u64, control: &'a Control) -> Option<Self> {
        let net = &problem.net;
        let (predicates, monitor) = match &problem.goal {
            Goal::Reach(condition) => (&condition.predicates[..], None),
            Goal::Satisfy(formula) => (&formula.predicates[..], Some(Monitor::new(formula)?)),
            Goal::Overfill => (&[][..], None),
        };
        let transitions = Scope::sliced(problem, Semantics::Interleaving).transitions;
        let mut random = Rng::with_seed(seed);
        Some(Self {
            problem,
            control,
            game: Game::new(net, &problem.fixed, predicates, &transitions),
            agenda: Agenda::new(net.transition_count(), random.fork()),
            landmarks: Landmarks::new(net.transition_count()),
            random,
            transitions,
            free_places: net.places().filter(|&place| problem.fixed[place].is_none()).collect(),
            monitor,
            initial: net.places().filter(|&place| problem.fixed[place] == Some(true)).collect(),
            firings: Vec::new(),
            runs: 0,
        })
    }

    /// Runs again and again, for ever longer, until there is something to tell.
    pub(crate) fn next_sighting(&mut self) -> Result<Sighting, Halt> {
        loop {
            self.control.proceed()?;
            self.runs += 1;
            let unit = SHORTEST_RUN.max(self.transitions.len() / 16) * self.runs.isqrt();
            let length = (luby(self.runs) * unit).min(LONGEST_RUN);
            if !self.restart(length) {
                continue;
            }
            let sighting = match &self.problem.goal {
                Goal::Reach(condition) => self.run_to(Some(condition), length)?,
                Goal::Overfill => self.run_to(None, length)?,
                Goal::Satisfy(_) => self.run_to_lasso(length)?,
            };
            if let Some(sighting) = sighting {
                return Ok(sighting);
            }
        }
    }

    /// Guesses an initial marking, and tells whether it is one.
    fn restart(&mut self, length: usize) -> bool {
        let Problem { net, start, fixed, .. } = self.problem;
        self.firings.clear();
        self.game.reset();
        self.initial.retain(|&place| fixed[place].is_some());
        let density = self.random.f32();
        for &place in self.free_places.iter().filter(|_| self.random.f32() < density) {
            self.game.set(place, true);
            self.initial.push(place);
        }
        let spoilers = match &self.problem.goal {
            Goal::Reach(condition) if self.random.bool() => {
                aim::spoilers(net, condition, &mut self.random)
            }
            _ => Vec::new(),
        };
        self.agenda.restart(length, &spoilers, &mut self.game);
        start.condition.is_none()
            || start.admits(net, &Marking::of(net, self.initial.iter().map(|&place| (place, 1))))
    }

    fn run_to(
        &mut self,
        condition: Option<&Normal>,
        length: usize,
    ) -> Result<Option<Sighting>, Halt> {
        for transition in self.landmarks.approach(length, &mut self.random) {
            self.game.fire(transition);
            self.record(transition)?;
        }
        for _ in 0..=length {
            if self.game.take_truths_changed()
                && condition.is_some_and(|condition| holds(condition, self.game.truths()))
            {
                return Ok(Some(Sighting::Goal(self.trace(End::Open))));
            }
            let Some(transition) = self.agenda.pop(&self.game) else { break };
            if self.game.would_overfill(transition) {
                return Ok(Some(Sighting::Overfill(self.trace(End::Open))));
            }
            self.game.fire(transition);
            self.record(transition)?;
        }
        // A landmark is of use only if all runs start from the same marking.
        if self.free_places.is_empty() {
            self.landmarks.learn_from(&self.firings);
        }
        Ok(None)
    }

    /// Never takes a firing after which the formula is lost.
    fn run_to_lasso(&mut self, length: usize) -> Result<Option<Sighting>, Halt> {
        let Some(mut monitor) = self.monitor.take() else { return Ok(None) };
        let sighting = self.follow(&mut monitor, length);
        self.monitor = Some(monitor);
        sighting
    }

    fn follow(
        &mut self,
        monitor: &mut Monitor<'_>,
        length: usize,
    ) -> Result<Option<Sighting>, Halt> {
        let mut history = History::default();
        let mut duty = monitor.restart();
        let mut letter = monitor.letter(self.game.truths());
        for _ in 0..length {
            let next_duty = monitor.after(duty, letter);
            if next_duty.is_done() {
                return Ok(Some(Sighting::Goal(self.trace(End::Open))));
            }
            if next_duty.is_lost() {
                break;
            }
            if let Some(start) = history.visit(self.game.fingerprint(), duty, letter, monitor) {
                return Ok(Some(Sighting::Goal(self.trace(End::Loop(start)))));
            }
            duty = next_duty;

            let mut refused = Vec::new();
            letter = loop {
                let Some(transition) = self.agenda.pop(&self.game) else {
                    let is_shown = refused.is_empty() && monitor.accepts_cycle(duty, &[letter]);
                    return Ok(is_shown.then(|| Sighting::Goal(self.trace(End::Deadlock))));
                };
                if self.game.would_overfill(transition) {
                    return Ok(Some(Sighting::Overfill(self.trace(End::Open))));
                }
                self.game.fire(transition);
                let next = if self.game.take_truths_changed() {
                    monitor.letter(self.game.truths())
                } else {
                    letter
                };
                if !monitor.after(duty, next).is_lost() {
                    self.record(transition)?;
                    break next;
                }
                self.game.undo(transition);
                refused.push(transition);
            };
            for transition in refused {
                self.agenda.push(transition, &self.game);
            }
        }
        Ok(None)
    }

    fn record(&mut self, transition: Transition) -> Result<(), Halt> {
        self.firings.push(transition);
        self.agenda.fired(transition, &mut self.game);
        if self.firings.len().is_multiple_of(FIRINGS_BETWEEN_CHECKS) {
            self.control.proceed()
        } else {
            Ok(())
        }
    }

    fn trace(&self, end: End) -> Trace {
        let initial = Marking::of(&self.problem.net, self.initial.iter().map(|&place| (place, 1)));
        Trace::interleaved(initial, &self.firings, end)
    }
}

fn holds(condition: &Normal, truths: &[bool]) -> bool {
    let values = condition.fold(|shape, done: &[bool]| match *shape {
        Shape::Constant(value) => value,
        Shape::Predicate(predicate, positive) => truths[predicate] == positive,
        Shape::And(_) => shape.operands().all(|sub| done[sub]),
        _ => shape.operands().any(|sub| done[sub]),
    });
    values[condition.root()]
}

/// 1, 1, 2, 1, 1, 2, 4, …: each length gets the same total time (Luby, Sinclair and Zuckerman, 1993).
fn luby(mut number: usize) -> usize {
    while !(number + 1).is_power_of_two() {
        number -= (1 << number.ilog2()) - 1;
    }
    number.div_ceil(2)
}
