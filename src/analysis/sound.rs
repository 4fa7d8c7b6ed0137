//! Whether a workflow can always finish, cleanly, and has no dead transition (van der Aalst, 1997).

use std::time::Duration;

use super::attractor::{self, Attraction, Attractor};
use super::bottom::{Bottoms, find_faulty};
use super::census::Census;
use super::decision::Decision;
use super::pace::Pace;
use super::scene::{Reply, Scene};
use crate::evidence::Fault;
use crate::formula::{Formula, Question};
use crate::method::{Label, explore};
use crate::net::{Marking, Net, Place};
use crate::search::{Error, Verdict};
use crate::space::{Space, Stored};
use crate::trace::Trace;

const HEAD_START: Duration = Duration::from_millis(200);

pub(super) struct Soundness {
    end: Marking,
    attractor: Attractor,
    ends_cleanly: bool,
    /// Of the method that showed that it can always finish.
    finishes: Option<&'static Label>,
}

impl Soundness {
    pub(super) fn new(net: &Net, end: &[(Place, u32)]) -> Self {
        let end = Marking::counted(net, end);
        Self {
            attractor: Attractor::towards(net, &end),
            // A workflow that ends with no tokens has nothing that says it has ended.
            ends_cleanly: end.marked().count() == 0,
            end,
            finishes: None,
        }
    }

    /// One round of work. Tokens that are left over mostly keep it from finishing too, and are the
    /// more telling fault.
    pub(super) fn advance(
        &mut self,
        scene: &mut Scene,
        census: &mut Census,
        pace: &mut Pace<'_>,
    ) -> Result<Option<Decision>, Error> {
        scene.glance(pace);
        if let Some((trace, label)) = self.find_leftovers(scene, pace)? {
            return Ok(Some(self.leftovers(scene, trace, label)));
        }
        if let Some((trace, label)) = self.find_no_return(scene, pace)? {
            if trace.last_marking(&scene.net).exceeds(&self.end) {
                return Ok(Some(self.leftovers(scene, trace, label)));
            }
            // What is dead from there on tells what the workflow waits for.
            let dead = Census::new(&scene.net).dead(&mut scene.after(&trace), pace)?;
            let decision = Decision::found(label, Some(trace)).with_dead(dead);
            return Ok(Some(decision.with_fault(Fault::CannotFinish)));
        }
        // A dead transition often just follows from another fault, so that has a head start.
        let all_else = self.finishes.filter(|_| self.ends_cleanly);
        if all_else.is_none() && pace.slice < HEAD_START {
            return Ok(None);
        }
        Ok(match census.quasi_liveness(scene, pace)? {
            Some(fault) if fault.verdict == Verdict::Found => {
                Some(fault.with_fault(Fault::DeadTransitions))
            }
            Some(_) => all_else.map(Decision::proved),
            None => None,
        })
    }

    /// The trace keeps only what it takes to finish and to leave one of the tokens over.
    fn leftovers(&self, scene: &Scene, trace: Trace, label: &'static Label) -> Decision {
        let last = trace.last_marking(&scene.net);
        let over = scene.net.places().find(|&it| last.tokens(it) > self.end.tokens(it));
        let trace = scene.shortened(trace, &Question::Reach(self.ended_with_more_on(over)));
        Decision::found(label, Some(trace)).with_fault(Fault::LeftoverTokens)
    }

    /// That the tokens of the final marking are there, and another on one of the places.
    fn ended_with_more_on(&self, places: impl IntoIterator<Item = Place>) -> Formula {
        let at_least = |place, more| {
            Formula::at_least(vec![(place, 1)], self.end.tokens(place).cast_signed() + more)
        };
        let covered = self.end.marked().map(|(place, _)| at_least(place, 0));
        let more = Formula::Or(places.into_iter().map(|place| at_least(place, 1)).collect());
        Formula::And(covered.chain([more]).collect())
    }

    fn find_leftovers(
        &mut self,
        scene: &Scene,
        pace: &mut Pace<'_>,
    ) -> Result<Option<(Trace, &'static Label)>, Error> {
        if self.ends_cleanly {
            return Ok(None);
        }
        if let Some(explored) = scene.explored() {
            let space = &explored.space;
            let mut markings = (0..space.len()).map(Stored::from_index);
            let first = markings.find(|&it| space.get(it).unpacked().exceeds(&self.end));
            self.ends_cleanly = first.is_none();
            return Ok(first.and_then(|it| scene.way_to(space, it)).zip(Some(&explore::LABEL)));
        }
        match scene.reach(self.ended_with_more_on(scene.net.places()), pace)? {
            Reply::Reached(trace, label) => return Ok(Some((trace, label))),
            Reply::Never(_) => self.ends_cleanly = true,
            Reply::Open => {}
        }
        Ok(None)
    }

    fn find_no_return(
        &mut self,
        scene: &mut Scene,
        pace: &mut Pace<'_>,
    ) -> Result<Option<(Trace, &'static Label)>, Error> {
        if self.finishes.is_some() {
            return Ok(None);
        }
        let misses_end = |space: &Space, members: &[u32], _| {
            let marking = |&it: &u32| space.get(Stored::from_index(it as usize)).unpacked();
            !members.iter().any(|it| marking(it) == self.end)
        };
        match find_faulty(scene, &scene.control(pace.deadline), misses_end) {
            Bottoms::AllFine => self.finishes = Some(&explore::LABEL),
            Bottoms::Faulty(bottom) => return Ok(Some((bottom.trace, &explore::LABEL))),
            Bottoms::Unknown => match self.attractor.advance(scene, pace)? {
                Attraction::Always => self.finishes = Some(&attractor::LABEL),
                Attraction::Lost(trace, label) => return Ok(Some((trace, label))),
                Attraction::Open => scene.explore(usize::MAX, pace.until()),
            },
        }
        Ok(None)
    }
}
