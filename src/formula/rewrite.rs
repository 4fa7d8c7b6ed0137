//! Makes one normal form from another: a part of it, its negation, or a simpler one.

use rustc_hash::FxHashMap;

use super::predicate::kleene;
use super::{Normal, Predicate, Shape, Sub, Table};
use crate::net::{Marking, Net, Place};

impl Normal {
    /// A subformula as a formula of its own, or with `false` the negation of a condition.
    pub(crate) fn part(&self, sub: Sub, positive: bool) -> Self {
        let mut rewriter = Rewriter::new(self, |_, _| None);
        rewriter.negates = !positive;
        let root = rewriter.copy(sub);
        rewriter.table.finish(root)
    }

    /// The formula with some subformulas replaced, and with `F a | F b` as `F (a | b)`.
    pub(crate) fn rewritten(&self, replace: impl FnMut(&mut Table, Sub) -> Option<Sub>) -> Self {
        let mut rewriter = Rewriter::new(self, replace);
        let root = rewriter.copy(self.root());
        rewriter.table.finish(root)
    }

    /// The formula for executions at whose first position these conditions have these values.
    pub(crate) fn starting_with(&self, values: &[Option<bool>]) -> Self {
        let mut rewriter = Rewriter::new(self, |_, _| None);
        let root = rewriter.at_start(self.root(), values, &mut FxHashMap::default());
        rewriter.table.finish(root)
    }

    /// The `c` of a formula that comes to `F c`, where `c` is a condition.
    pub(crate) fn eventual_condition(&self) -> Option<Self> {
        let merged = self.rewritten(|_, _| None);
        let Shape::Until(left, right) = merged.shapes[merged.root()] else { return None };
        (merged.shapes[left] == Shape::Constant(true) && merged.conditions()[right])
            .then(|| merged.part(right, true))
    }

    /// The places that it reads, each with whether more tokens there help it to hold.
    pub(crate) fn wishes(&self, net: &Net) -> Vec<(Place, bool)> {
        let mut wishes = Vec::new();
        for shape in &self.shapes {
            if let Shape::Predicate(predicate, positive) = *shape {
                let support = self.predicates[predicate].support(net);
                wishes.extend(support.into_iter().map(|(place, helps)| (place, helps == positive)));
            }
        }
        wishes
    }

    /// Whether a condition holds in a marking.
    pub(crate) fn holds_in(&self, net: &Net, marking: &Marking) -> bool {
        let range = |place| (marking.tokens(place), Some(marking.tokens(place)));
        self.decided(|it| it.decided(net, &range, &|_| false))[self.root()] == Some(true)
    }

    /// The value of each condition, as far as those of the predicates tell.
    pub(crate) fn decided(
        &self,
        value: impl FnMut(&Predicate) -> Option<bool>,
    ) -> Vec<Option<bool>> {
        let predicates: Vec<Option<bool>> = self.predicates.iter().map(value).collect();
        self.fold(|shape, done: &[Option<bool>]| match *shape {
            Shape::Constant(value) => Some(value),
            Shape::Predicate(it, positive) => predicates[it].map(|value| value == positive),
            Shape::And(_) | Shape::Or(_) => {
                kleene(matches!(shape, Shape::And(_)), shape.operands().map(|sub| done[sub]))
            }
            _ => None,
        })
    }
}

struct Rewriter<'a, F> {
    source: &'a Normal,
    replace: F,
    negates: bool,
    table: Table,
    copies: FxHashMap<Sub, Sub>,
}

impl<'a, F: FnMut(&mut Table, Sub) -> Option<Sub>> Rewriter<'a, F> {
    fn new(source: &'a Normal, replace: F) -> Self {
        Self {
            source,
            replace,
            negates: false,
            table: Table::default(),
            copies: FxHashMap::default(),
        }
    }

    fn copy(&mut self, sub: Sub) -> Sub {
        if let Some(&copy) = self.copies.get(&sub) {
            return copy;
        }
        let (source, negates) = (self.source, self.negates);
        let shape = &source.shapes[sub];
        let copy = (self.replace)(&mut self.table, sub).unwrap_or_else(|| match *shape {
            Shape::Constant(value) => self.table.intern(Shape::Constant(value != negates)),
            Shape::Predicate(it, positive) => {
                self.table.predicate(source.predicates[it].clone(), positive != negates)
            }
            Shape::And(_) | Shape::Or(_) => {
                let operands = shape.operands().map(|operand| self.copy(operand)).collect();
                self.merged(matches!(shape, Shape::And(_)) != negates, operands)
            }
            Shape::Next(operand) => {
                let operand = self.copy(operand);
                self.table.next(operand)
            }
            Shape::Until(left, right) | Shape::Release(left, right) => {
                let (left, right) = (self.copy(left), self.copy(right));
                self.table.fixpoint(matches!(shape, Shape::Until(..)) != negates, left, right)
            }
        });
        self.copies.insert(sub, copy);
        copy
    }

    /// A junction with one `G` for all its `G`s, or one `F` for all its `F`s.
    fn merged(&mut self, is_and: bool, operands: Vec<Sub>) -> Sub {
        let shapes = &self.table.shapes;
        let inside = |sub: Sub| match (&shapes[sub], is_and) {
            (&Shape::Release(left, right), true) | (&Shape::Until(left, right), false) => {
                (shapes[left] == Shape::Constant(!is_and)).then_some(right)
            }
            _ => None,
        };
        let insides: Vec<Sub> = operands.iter().filter_map(|&sub| inside(sub)).collect();
        if insides.len() < 2 {
            return self.table.junction(is_and, operands);
        }
        let mut others: Vec<Sub> =
            operands.into_iter().filter(|&sub| inside(sub).is_none()).collect();
        let (left, right) =
            (self.table.intern(Shape::Constant(!is_and)), self.merged(is_and, insides));
        others.push(self.table.fixpoint(!is_and, left, right));
        self.table.junction(is_and, others)
    }

    fn at_start(
        &mut self,
        sub: Sub,
        values: &[Option<bool>],
        done: &mut FxHashMap<Sub, Sub>,
    ) -> Sub {
        if let Some(&known) = done.get(&sub) {
            return known;
        }
        let shape = &self.source.shapes[sub];
        let result = match (values[sub], shape) {
            (Some(value), _) => self.table.intern(Shape::Constant(value)),
            (_, Shape::And(operands) | Shape::Or(operands)) => {
                let operands = operands.iter().map(|&it| self.at_start(it, values, done)).collect();
                self.merged(matches!(shape, Shape::And(_)), operands)
            }
            (_, &Shape::Until(left, right) | &Shape::Release(left, right)) => {
                let is_until = matches!(shape, Shape::Until(..));
                let [left, right] = [left, right].map(|side| self.at_start(side, values, done));
                let is = |side: Sub, value| self.table.shapes[side] == Shape::Constant(value);
                if is(right, is_until) || is(left, !is_until) { right } else { self.copy(sub) }
            }
            _ => self.copy(sub),
        };
        done.insert(sub, result);
        result
    }
}
