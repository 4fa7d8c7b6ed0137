//! Looks for cuts: by transition invariants, by the state equation and by fairness, each of which may
//! give the others more to work on.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::base::control::{Control, Halt};
use crate::evidence::{Ending, Liveness};
use crate::formula::{Graph, Normal, Sub};
use crate::method::refuter::Refuter;
use crate::net::{Fairness, Net, Place, Transition};
use crate::problem::{Cut, Outline, Situation, Tail};
use crate::program::Literal;
use crate::solver::{Failure, Model};
use crate::structure::{Cycles, Facts};

const MOST_LETTERS: usize = 512;
/// For the state equation, in all. After that the solver goes on with the lemmas that it has.
const MOST_WORK: usize = 40_000_000;
const ROUNDS_PER_QUESTION: usize = 8;
/// A deadlock has a choice to make for every transition.
const ROUNDS_FOR_A_DEADLOCK: usize = 400;
/// The transitions that are asked about in one go, times the size of the net.
const WORK_ON_TRANSITIONS: usize = 200_000;
const FEWEST_TRANSITIONS_ASKED: usize = 24;

struct Oracle<'a> {
    refuter: Refuter<'a>,
    conditions: Vec<Sub>,
    letters: Vec<Literal>,
    has_equation: bool,
}

struct Cutter<'a> {
    oracle: Oracle<'a>,
    control: &'a Control,
    /// None once it has grown too large.
    cycles: Option<Cycles>,
    /// The letters that were not ruled out for a deadlock.
    may_deadlock: FxHashSet<usize>,
    /// The transitions that have stopped recurring since their neighbours were asked about.
    silenced: Vec<Transition>,
}

/// What is left when no more cuts are found, and the proof of that, which has yet to get its ending.
pub(super) fn outline(
    facts: &Facts,
    (formula, fairness): (&Normal, &Fairness),
    control: &Control,
) -> Result<(Outline, Liveness), Failure> {
    let mut oracle = Oracle {
        refuter: Refuter::new(facts, formula, MOST_WORK, control)?,
        conditions: formula.largest_conditions(),
        letters: Vec::new(),
        has_equation: true,
    };
    let letters = oracle.all_letters()?;
    let graph = Graph::new(formula, letters.clone(), control)?;
    oracle.letters = oracle.refuter.abstraction.letters(&graph);
    let mut outline = Outline::new(facts.clone(), fairness.clone(), graph);
    let (cycles, may_deadlock, silenced) =
        (Cycles::new(facts).ok(), FxHashSet::default(), Vec::new());
    let mut cutter = Cutter { oracle, control, cycles, may_deadlock, silenced };
    let mut cuts = Vec::new();
    while let Some(tail) = outline.at_hand() {
        let cut = cutter.cut(&outline, tail)?;
        let unfit = || Halt::GaveUp("a sum of tokens was wrongly taken to fall".to_owned());
        cutter.silenced.extend(outline.apply(&cut).ok_or_else(unfit)?);
        cuts.push(cut);
    }
    let (facts, lemmas) = cutter.oracle.refuter.into_lemmas();
    Ok((outline, Liveness { facts, lemmas, letters, cuts, ending: Ending::NoTail }))
}

impl Oracle<'_> {
    fn all_letters(&mut self) -> Result<Vec<Vec<bool>>, Failure> {
        let (mut letters, none) =
            (Vec::new(), Situation { letters: Vec::new(), values: Vec::new() });
        while let Some(model) = self.example(&none, ROUNDS_PER_QUESTION)? {
            if letters.len() == MOST_LETTERS {
                return Err(Halt::GaveUp("the formula has too many conditions".to_owned()).into());
            }
            let (values, is_shown) = self.refuter.letter_in(&model, &self.conditions);
            letters.push(values);
            self.letters.push(is_shown);
        }
        Ok(letters)
    }

    fn example(&mut self, situation: &Situation, rounds: usize) -> Result<Option<Model>, Failure> {
        let assumed = self.refuter.abstraction.situation(situation, &self.letters);
        let rounds = if self.has_equation { rounds } else { 0 };
        match self.refuter.example(&assumed, &self.conditions, &situation.values, rounds) {
            Err(Failure::Halted(Halt::GaveUp(_))) if self.has_equation => {
                self.has_equation = false;
                self.example(situation, 0)
            }
            result => result,
        }
    }

    fn refutes(&mut self, situation: &Situation, rounds: usize) -> Result<bool, Failure> {
        Ok(self.example(situation, rounds)?.is_none())
    }
}

impl Cutter<'_> {
    fn cut(&mut self, outline: &Outline, tail: &Tail) -> Result<Cut, Failure> {
        self.control.proceed()?;
        let situation = outline.situation(tail);
        if tail.is_deadlock() {
            if situation.letters.iter().any(|it| !self.may_deadlock.contains(it))
                && self.oracle.refutes(&situation, ROUNDS_FOR_A_DEADLOCK)?
            {
                return Ok(Cut::Letters(situation.letters));
            }
            self.may_deadlock.extend(situation.letters);
            return Ok(Cut::Keep);
        }
        let facts = &outline.facts;
        let dead: Vec<Transition> =
            facts.net.transitions().filter(|&it| tail.recurs[it] && facts.is_dead(it)).collect();
        if !dead.is_empty() {
            return Ok(Cut::Transitions(dead));
        }
        let mut sums = Vec::new();
        match self
            .cycles
            .as_mut()
            .map(|it| it.find_falling_sums(&tail.recurs, &mut sums, self.control))
        {
            Some(Err(Halt::GaveUp(_))) => self.cycles = None,
            result => result.unwrap_or(Ok(()))?,
        }
        if !sums.is_empty() {
            return Ok(Cut::Sums(sums));
        }
        // What has just changed tells most about its neighbours, and often without the state equation.
        let net = &facts.net;
        let recent = self.silenced.drain(..).flat_map(|it| net.arcs(it)).map(|arc| arc.place);
        let near = neighbours(net, recent);
        let mut transitions = self.impossible_transitions(outline, tail, &near, 0)?;
        if transitions.is_empty() {
            let letters = self.impossible_letters(&situation)?;
            if !letters.is_empty() {
                return Ok(Cut::Letters(letters));
            }
            let read = outline.graph.formula.predicates.iter().flat_map(|it| it.support(net));
            let mut groups = [neighbours(net, read.map(|(place, _)| place)), near];
            groups.sort_by_key(Vec::len);
            let all: Vec<Transition> =
                groups.into_iter().flatten().chain(net.transitions()).collect();
            transitions = self.impossible_transitions(outline, tail, &all, ROUNDS_PER_QUESTION)?;
        }
        Ok(if transitions.is_empty() { Cut::Keep } else { Cut::Transitions(transitions) })
    }

    fn impossible_letters(&mut self, situation: &Situation) -> Result<Vec<usize>, Failure> {
        let mut impossible = Vec::new();
        for &letter in situation.letters.iter().filter(|_| !situation.values.is_empty()) {
            let with_letter = Situation { letters: vec![letter], values: situation.values.clone() };
            if self.oracle.refutes(&with_letter, ROUNDS_PER_QUESTION)? {
                impossible.push(letter);
            }
        }
        Ok(impossible)
    }

    /// On a large net, it asks about the first few candidates only.
    fn impossible_transitions(
        &mut self,
        outline: &Outline,
        tail: &Tail,
        candidates: &[Transition],
        rounds: usize,
    ) -> Result<Vec<Transition>, Failure> {
        let (facts, situation) = (&outline.facts, outline.situation(tail));
        let most =
            (WORK_ON_TRANSITIONS / (1 + facts.net.arc_count())).max(FEWEST_TRANSITIONS_ASKED);
        let (mut asked, mut impossible) = (FxHashSet::default(), Vec::new());
        let fresh = candidates.iter().filter(|&&it| tail.recurs[it] && asked.insert(it));
        for &transition in fresh.take(most) {
            let [before, after] = situation.around(facts, &outline.graph.formula, transition);
            if self.oracle.refutes(&after, rounds)? || self.oracle.refutes(&before, rounds)? {
                impossible.push(transition);
            }
        }
        Ok(impossible)
    }
}

fn neighbours(net: &Net, places: impl Iterator<Item = Place>) -> Vec<Transition> {
    let places: IndexSet<Place, FxBuildHasher> = places.collect();
    let around = |place| net.changers(place).map(|(it, _)| it).chain(net.dependants(place));
    places.into_iter().flat_map(around).collect()
}
