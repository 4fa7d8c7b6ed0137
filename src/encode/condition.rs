//! The truth of a formula's parts at one position.

use super::Unrolling;
use super::unrolling::enabling;
use crate::base::index::narrow;
use crate::formula::{Normal, Predicate, Shape, Sub};
use crate::net::Place;
use crate::program::{Builder, Literal, Symbol};

/// `f(k,i)`: subformula `k` of the goal holds at position `i`.
pub(super) fn subformula(sub: Sub, at: usize) -> Symbol {
    Symbol::Numbered(&"f", narrow(sub.index()), narrow(at))
}

impl Unrolling {
    /// Whether a condition holds after `at` steps.
    pub(crate) fn satisfies(&mut self, condition: &Normal, at: usize) -> Literal {
        self.values(condition, at, &[], |_, _| Symbol::Auxiliary)[condition.root()]
    }

    /// The truth of each subformula at a position, given that of those looked ahead to at the next.
    pub(super) fn values(
        &mut self,
        formula: &Normal,
        at: usize,
        next: &[Literal],
        name: fn(Sub, usize) -> Symbol,
    ) -> Vec<Literal> {
        let predicates: Vec<Literal> =
            formula.predicates.iter().map(|predicate| self.predicate(predicate, at)).collect();
        self.program.group("Subformulas");
        formula.fold(|shape, done: &[Literal]| {
            let sub = Sub::from_index(done.len());
            let symbol = name(sub, at);
            match *shape {
                Shape::Constant(value) => Literal::TRUE.with_sign(value),
                Shape::Predicate(predicate, positive) => predicates[predicate].with_sign(positive),
                Shape::And(ref operands) => {
                    self.program.all(symbol, operands.iter().map(|&sub| done[sub]))
                }
                Shape::Or(ref operands) => {
                    self.program.any(symbol, operands.iter().map(|&sub| done[sub]))
                }
                Shape::Next(operand) => next[operand],
                Shape::Until(..) | Shape::Release(..) => {
                    unfold(&mut self.program, symbol, shape, done, next[sub])
                }
            }
        })
    }

    /// The paper's `live`: whether some transition is enabled after `at` steps.
    pub(super) fn live(&mut self, at: usize) -> Literal {
        *self.live[at].get_or_insert_with(|| {
            self.program.group("Some transition is enabled");
            let bodies =
                self.net.viable_transitions().map(|t| enabling(&self.net, &self.markings[at], t));
            self.program.define(Symbol::Timed(&"live", narrow(at)), bodies)
        })
    }

    /// Whether a weighted sum of tokens reaches the bound after `at` steps.
    pub(super) fn at_least(&mut self, terms: &[(Place, i64)], bound: i64, at: usize) -> Literal {
        // `-p` is `not p` less one.
        let offset: i64 = terms.iter().map(|&(_, weight)| weight.min(0)).sum();
        let marking = &self.markings[at];
        let counted = terms.iter().flat_map(|&(place, weight)| {
            (0..weight.abs()).map(move |_| marking[place].with_sign(weight > 0))
        });
        let bound = usize::try_from((bound - offset).max(0)).unwrap_or(usize::MAX);
        self.program.at_least(Symbol::Auxiliary, bound, counted)
    }

    fn predicate(&mut self, predicate: &Predicate, at: usize) -> Literal {
        self.program.group("Atomic propositions");
        let (net, marking) = (&self.net, &self.markings[at]);
        match predicate {
            Predicate::Marked(place) => marking[*place],
            Predicate::Fired(_) => Literal::FALSE,
            Predicate::Live => self.live(at),
            Predicate::AtLeast { terms, bound } => self.at_least(terms, *bound, at),
            Predicate::Fireable(_) => {
                let bodies =
                    predicate.transitions(net).into_iter().map(|t| enabling(net, marking, t));
                self.program.define(Symbol::Auxiliary, bodies)
            }
            Predicate::Overfills => {
                let mut overfills = Literal::FALSE;
                for transition in net.viable_transitions() {
                    let occupied = net.filled(transition).iter().map(|&place| marking[place]);
                    let heavy = net.has_heavy_output(transition).then_some(Literal::TRUE);
                    let no_room = self.program.any(Symbol::Auxiliary, occupied.chain(heavy));
                    self.program.derive(
                        &mut overfills,
                        Symbol::Auxiliary,
                        enabling(net, marking, transition).chain([no_room]),
                    );
                }
                overfills
            }
        }
    }
}

/// The two step rules of an until or a release; false for any other shape.
pub(super) fn unfold(
    program: &mut Builder,
    symbol: Symbol,
    shape: &Shape,
    values: &[Literal],
    next: Literal,
) -> Literal {
    match *shape {
        Shape::Until(left, right) => {
            program.define(symbol, [[values[right], Literal::TRUE], [values[left], next]])
        }
        Shape::Release(left, right) => {
            program.define(symbol, [[values[right], values[left]], [values[right], next]])
        }
        _ => Literal::FALSE,
    }
}
