//! Follows an LTL formula along a run: what is still owed after each letter.

use rustc_hash::FxHashMap;

use crate::base::index::index_type;
use crate::formula::{Normal, Shape, Sub};

/// Forgetting alternatives can only make the walk miss something.
const MOST_ALTERNATIVES: usize = 32;
const MOST_REMEMBERED: usize = 1 << 16;

index_type! {
    /// The truth of all predicates in one marking.
    Letter
}
index_type! {
    /// What the rest of a run must satisfy.
    Duty
}

impl Duty {
    pub(super) fn is_lost(self) -> bool {
        self.index() == 0
    }

    pub(super) fn is_done(self) -> bool {
        self.index() == 1
    }
}

/// A disjunction of conjunctions, each a set of subformulas with one bit for each.
type Alternatives = Vec<u128>;

pub(super) struct Monitor<'a> {
    formula: &'a Normal,
    /// The subformula that each bit stands for.
    owable: Vec<Sub>,
    pub next_depth: usize,
    letters: Table<Vec<bool>>,
    /// For each letter and subformula, what it takes of the next position to hold at this one.
    unfoldings: Vec<Vec<Alternatives>>,
    duties: Table<Alternatives>,
    successors: FxHashMap<(Duty, Letter), Duty>,
}

/// Numbers values in the order in which they are first seen.
#[derive(Default)]
struct Table<T> {
    values: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + std::hash::Hash> Table<T> {
    fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}

impl<'a> Monitor<'a> {
    pub(super) fn new(formula: &'a Normal) -> Option<Self> {
        let mut owable = formula.looked_ahead();
        if !owable.contains(&formula.root()) {
            owable.push(formula.root());
        }
        (owable.len() <= u128::BITS as usize).then(|| Self {
            formula,
            owable,
            next_depth: formula.next_depth(),
            letters: Table::default(),
            unfoldings: Vec::new(),
            duties: Table::default(),
            successors: FxHashMap::default(),
        })
    }

    /// The whole formula as a duty. Earlier letters and duties are void.
    pub(super) fn restart(&mut self) -> Duty {
        if self.successors.len() > MOST_REMEMBERED {
            (self.letters, self.unfoldings, self.duties, self.successors) = Default::default();
        }
        let [_lost, _done, whole] =
            [vec![], vec![0], self.owing(self.formula.root())].map(|duty| self.duties.number(duty));
        Duty::from_index(whole)
    }

    pub(super) fn size(&self) -> usize {
        self.formula.shapes.len()
    }

    pub(super) fn letter(&mut self, truths: &[bool]) -> Letter {
        let known = self.letters.numbers.get(truths).copied();
        Letter::from_index(known.unwrap_or_else(|| {
            self.unfoldings.push(self.unfold(truths));
            self.letters.number(truths.to_vec())
        }))
    }

    /// What is owed from the next position on, if the duty was owed at one with this letter.
    pub(super) fn after(&mut self, duty: Duty, letter: Letter) -> Duty {
        if let Some(&known) = self.successors.get(&(duty, letter)) {
            return known;
        }
        let unfolded = &self.unfoldings[letter];
        let rest = self.duties.values[duty].iter().fold(vec![], |any, &set| {
            either(&any, &self.members(set).fold(vec![0], |all, sub| both(&all, &unfolded[sub])))
        });
        let next = Duty::from_index(self.duties.number(rest));
        self.successors.insert((duty, letter), next);
        next
    }

    /// Whether the letters, repeated forever, fulfil the duty.
    pub(super) fn accepts_cycle(&self, duty: Duty, cycle: &[Letter]) -> bool {
        let positions = 0..cycle.len();
        let next = |at: usize| (at + 1) % cycle.len();
        let values = self.formula.fold(|shape, done: &[Vec<bool>]| {
            let mut values = vec![matches!(shape, Shape::Release(..)); cycle.len()];
            let sweeps = if shape.is_temporal() { 2 } else { 1 };
            for at in (0..sweeps).flat_map(|_| positions.clone().rev()) {
                values[at] = match *shape {
                    Shape::Constant(value) => value,
                    Shape::Predicate(predicate, positive) => {
                        self.letters.values[cycle[at]][predicate] == positive
                    }
                    Shape::And(ref operands) => operands.iter().all(|&sub| done[sub][at]),
                    Shape::Or(ref operands) => operands.iter().any(|&sub| done[sub][at]),
                    Shape::Next(operand) => done[operand][next(at)],
                    Shape::Until(left, right) => {
                        done[right][at] || (done[left][at] && values[next(at)])
                    }
                    Shape::Release(left, right) => {
                        done[right][at] && (done[left][at] || values[next(at)])
                    }
                };
            }
            values
        });
        self.duties.values[duty].iter().any(|&set| self.members(set).all(|sub| values[sub][0]))
    }

    fn unfold(&self, truths: &[bool]) -> Vec<Alternatives> {
        let constant = |value: bool| if value { vec![0] } else { vec![] };
        self.formula.fold(|shape, done: &[Alternatives]| {
            let itself = || self.owing(Sub::from_index(done.len()));
            match *shape {
                Shape::Constant(value) => constant(value),
                Shape::Predicate(predicate, positive) => constant(truths[predicate] == positive),
                Shape::And(ref operands) => {
                    operands.iter().fold(constant(true), |all, &sub| both(&all, &done[sub]))
                }
                Shape::Or(ref operands) => {
                    operands.iter().fold(constant(false), |any, &sub| either(&any, &done[sub]))
                }
                Shape::Next(operand) => self.owing(operand),
                Shape::Until(left, right) => either(&done[right], &both(&done[left], &itself())),
                Shape::Release(left, right) => both(&done[right], &either(&done[left], &itself())),
            }
        })
    }

    fn owing(&self, sub: Sub) -> Alternatives {
        self.owable.iter().position(|&other| other == sub).map(|bit| 1 << bit).into_iter().collect()
    }

    fn members(&self, set: u128) -> impl Iterator<Item = Sub> {
        self.owable
            .iter()
            .enumerate()
            .filter(move |&(bit, _)| set >> bit & 1 == 1)
            .map(|(_, &sub)| sub)
    }
}

fn either(left: &[u128], right: &[u128]) -> Alternatives {
    minimal([left, right].concat())
}

fn both(left: &[u128], right: &[u128]) -> Alternatives {
    minimal(left.iter().flat_map(|a| right.iter().map(move |b| a | b)).collect())
}

/// Without the sets that ask for more than another one does.
fn minimal(mut sets: Vec<u128>) -> Alternatives {
    sets.sort_unstable_by_key(|&set| (set.count_ones(), set));
    let mut kept: Alternatives = Vec::new();
    for set in sets {
        if kept.len() < MOST_ALTERNATIVES && kept.iter().all(|smaller| smaller & !set != 0) {
            kept.push(set);
        }
    }
    kept
}
