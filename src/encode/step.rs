//! One step in the step or the interleaving semantics: a function for each rule group of the paper.

use super::Unrolling;
use super::unrolling::{Step, enabling};
use crate::base::index::narrow;
use crate::net::{Net, Place, Transition};
use crate::program::{Builder, Literal, Symbol};
use crate::trace::Semantics;

impl Unrolling {
    /// The next step and the marking after it.
    pub(super) fn concurrent_step(&mut self) -> (Step, Vec<Literal>) {
        let at = self.bound();
        let mut rules = StepRules {
            program: &mut self.program,
            net: &self.net,
            places: self.net.places().filter(|&place| self.scope.follows[place]).collect(),
            time: narrow(at),
            before: &self.markings[at],
            fires: vec![Literal::FALSE; self.net.transition_count()],
            after: vec![Literal::FALSE; self.net.place_count()],
        };
        let firings = rules.choices(&self.scope.transitions);
        rules.effects();
        if self.semantics == Semantics::Interleaving {
            rules.one_at_a_time();
        } else {
            rules.conflicts();
            rules.inhibitor_conflicts();
        }
        rules.frame_axioms();
        let overfills = if self.watches_overfill { rules.overfills(&firings) } else { Vec::new() };
        (Step { firings, overfills }, rules.after)
    }
}

struct StepRules<'a> {
    program: &'a mut Builder,
    net: &'a Net,
    places: Vec<Place>,
    time: u32,
    before: &'a [Literal],
    fires: Vec<Literal>,
    after: Vec<Literal>,
}

impl StepRules<'_> {
    fn choices(&mut self, transitions: &[Transition]) -> Vec<(Transition, Literal)> {
        self.program.group("An enabled transition may fire");
        for &transition in transitions {
            let enabled = enabling(self.net, self.before, transition);
            self.fires[transition] =
                self.program.choose(Symbol::Fires(transition, self.time), enabled);
        }
        transitions
            .iter()
            .map(|&t| (t, self.fires[t]))
            .filter(|&(_, fires)| fires != Literal::FALSE)
            .collect()
    }

    /// A self-loop changes nothing, so it has neither an effect nor a part in the frame axiom.
    fn effects(&mut self) {
        self.program.group("Firing marks the postset");
        for &place in &self.places {
            let fillings = self.net.fillers(place).iter().map(|&t| [self.fires[t]]);
            self.after[place] = self.program.define(Symbol::Marked(place, self.time + 1), fillings);
        }
    }

    fn frame_axioms(&mut self) {
        self.program.group("A token stays unless it is taken");
        for &place in &self.places {
            let stays = [self.before[place]]
                .into_iter()
                .chain(self.net.drainers(place).iter().map(|&t| !self.fires[t]));
            self.program.derive(
                &mut self.after[place],
                Symbol::Marked(place, self.time + 1),
                stays,
            );
        }
    }

    fn conflicts(&mut self) {
        self.program.group("At most one transition takes a token");
        for &place in &self.places {
            self.program.at_most_one(self.net.consumers(place).iter().map(|&t| self.fires[t]));
        }
    }

    /// Any number of transitions may find a place empty, or else fill it; one that does both is alone.
    fn inhibitor_conflicts(&mut self) {
        self.program.group("No transition fills a place that another needs empty");
        for &place in &self.places {
            let (inhibited, fillers) = (self.net.inhibited(place), self.net.fillers(place));
            if inhibited.is_empty() || fillers.is_empty() {
                continue;
            }
            let does_both = |t: &Transition| {
                inhibited.binary_search(t).is_ok() && fillers.binary_search(t).is_ok()
            };
            let groups = [inhibited, fillers].map(|group| {
                self.program.any(
                    Symbol::Auxiliary,
                    group.iter().filter(|t| !does_both(t)).map(|&t| self.fires[t]),
                )
            });
            self.program.at_most_one(
                fillers.iter().filter(|t| does_both(t)).map(|&t| self.fires[t]).chain(groups),
            );
        }
    }

    /// This implies every conflict rule.
    fn one_at_a_time(&mut self) {
        self.program.group("At most one transition fires");
        self.program.at_most_one(self.fires.iter().copied());
    }

    fn overfills(&mut self, firings: &[(Transition, Literal)]) -> Vec<[Literal; 2]> {
        self.program.group("Two transitions fill one place");
        let heavy = firings.iter().filter(|&&(t, _)| self.net.has_heavy_output(t));
        let mut bodies: Vec<[Literal; 2]> =
            heavy.map(|&(_, fires)| [fires, Literal::TRUE]).collect();
        for &place in &self.places {
            let fillings = self.net.fillers(place).iter().map(|&t| self.fires[t]);
            bodies.extend(fillings.clone().map(|fires| [fires, self.before[place]]));
            bodies.push([self.program.at_least(Symbol::Auxiliary, 2, fillings), Literal::TRUE]);
        }
        bodies
    }
}
