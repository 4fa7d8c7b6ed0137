//! Decides LTL under fairness by brute force, in another way than the product does.
//!
//! Each temporal operator gets a bit, and the bits of a position follow from those of the next
//! (Clarke, Grumberg and Hamaguchi, 1994). Fair cycles are what a greatest fixpoint leaves over.

use std::collections::BTreeMap;

use super::oracle::{Fairness, Formula, Marking, Net, Position};

/// So many markings of a net that is not bounded are looked at, besides the initial ones.
const PART_OF_THE_ENDLESS: usize = 20;

/// What a formula comes to at one position, given the bits of the next.
#[derive(Default)]
struct Reading {
    next: usize,
    bits: usize,
    /// The operators that rest on nothing but their own word at the next position.
    unsettled: usize,
    operators: usize,
}

impl Reading {
    fn value(&mut self, formula: &Formula, net: &Net, position: &Position) -> bool {
        let (operator, left, right) = match formula {
            Formula::Unary(operator, inner) => (*operator, true, self.value(inner, net, position)),
            Formula::Binary(left, operator, right) => {
                (*operator, self.value(left, net, position), self.value(right, net, position))
            }
            atom => return atom.holds(net, std::slice::from_ref(position), 0, 0),
        };
        let bit = 1 << self.operators;
        let later = self.next & bit != 0;
        let unfolded = |later: bool| match operator {
            "G" => right && later,
            "R" => right && (left || later),
            _ => right || (left && later),
        };
        let (value, passed_on) = match operator {
            "!" => return !right,
            "&" => return left && right,
            "|" => return left || right,
            "->" => return !left || right,
            "<->" => return left == right,
            "X" => (later, right),
            _ => {
                let if_put_off_forever = !["F", "U"].contains(&operator);
                if unfolded(later) != unfolded(if_put_off_forever) {
                    self.unsettled |= bit;
                }
                (unfolded(later), unfolded(later))
            }
        };
        self.bits |= if passed_on { bit } else { 0 };
        self.operators += 1;
        value
    }
}

pub fn temporal_operators(formula: &Formula) -> usize {
    formula.to_string().chars().filter(|&letter| "XFGURW".contains(letter)).count()
}

#[derive(Clone, Copy)]
struct Edge {
    source: usize,
    target: usize,
    firing: Option<usize>,
    /// A bit for each transition.
    enabled: usize,
    unsettled: usize,
    starts_violation: bool,
}

/// Whether a fair execution violates the formula. Of a net that is not bounded it sees a part only.
pub fn is_violated(net: &Net, start: &[Marking], formula: &Formula, fairness: &Fairness) -> bool {
    let (layers, is_bounded) = net.layers(start, false);
    let mut markings = layers.concat();
    markings.truncate(if is_bounded { usize::MAX } else { start.len() + PART_OF_THE_ENDLESS });
    let numbers: BTreeMap<&Marking, usize> = markings.iter().zip(0..).collect();
    let operators = temporal_operators(formula);
    let mut all = Vec::new();
    for (number, marking) in markings.iter().enumerate() {
        let moves = net.moves(marking);
        let enabled = moves.iter().filter_map(|it| it.0).map(|t| 1 << t).sum();
        for (firing, after) in moves {
            let (Some(after), position) = (numbers.get(&after), (marking.clone(), firing)) else {
                continue;
            };
            all.extend((0..1 << operators).map(|next| {
                let mut reading = Reading { next, ..Reading::default() };
                let holds = reading.value(formula, net, &position);
                Edge {
                    source: number << operators | reading.bits,
                    target: after << operators | next,
                    firing,
                    enabled,
                    unsettled: reading.unsettled,
                    starts_violation: number < start.len() && !holds,
                }
            }));
        }
    }

    let nodes = markings.len() << operators;
    let mut kept = all.clone();
    let mut count = usize::MAX;
    while std::mem::replace(&mut count, kept.len()) > kept.len() {
        let mut demand = |of: &dyn Fn(&Edge) -> bool, is_wanted: &dyn Fn(&Edge) -> bool| {
            let can = can_reach(nodes, &kept, is_wanted);
            kept.retain(|edge| !of(edge) || can[edge.target]);
        };
        demand(&|_| true, &|_| true);
        (0..operators).for_each(|bit| demand(&|_| true, &|it| it.unsettled >> bit & 1 == 0));
        for &t in &fairness.weak {
            demand(&|_| true, &|it| it.firing == Some(t) || it.enabled >> t & 1 == 0);
        }
        for &t in &fairness.strong {
            demand(&|it| it.enabled >> t & 1 == 1, &|it| it.firing == Some(t));
        }
    }
    let mut is_fair = vec![false; nodes];
    for edge in kept {
        is_fair[edge.source] = true;
    }
    let can = can_reach(nodes, &all, &|edge| is_fair[edge.source]);
    all.iter().any(|edge| edge.starts_violation && can[edge.target])
}

/// From which nodes these edges lead to one that is wanted.
fn can_reach(nodes: usize, edges: &[Edge], is_wanted: &dyn Fn(&Edge) -> bool) -> Vec<bool> {
    let mut sources = vec![Vec::new(); nodes];
    for edge in edges {
        sources[edge.target].push(edge.source);
    }
    let mut pending: Vec<_> = edges.iter().filter(|it| is_wanted(it)).map(|it| it.source).collect();
    let mut can = vec![false; nodes];
    while let Some(node) = pending.pop() {
        can[node] = true;
        pending.append(&mut sources[node]);
    }
    can
}
