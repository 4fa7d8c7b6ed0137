//! Builds the whole product of the markings and the goal's automaton, and then confirms that no
//! cycle in it is fair and keeps every promise.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::markings::{Listed, Markings};
use crate::base::graph::components;
use crate::base::index::narrow;
use crate::base::lists::Lists;
use crate::evidence::Doubt;
use crate::formula::{Automaton, Evaluator, Letter, Normal, Predicate, Promises, State};
use crate::net::{Fair, Fairness, Transition};

const MOST_EDGES: usize = 1 << 31;
const NODES_BETWEEN_CHECKS: usize = 256;

#[derive(Clone, Copy)]
struct Edge {
    target: u32,
    /// None stands for staying in a deadlock.
    firing: Option<Transition>,
    postponed: Promises,
}

struct Product<'a> {
    markings: Markings<'a>,
    formula: &'a Normal,
    fairness: &'a Fairness,
    automaton: Automaton<'a>,
    evaluator: Evaluator<'a>,
    /// By marking, where the formula does not ask which transition fired.
    letters: Option<Vec<Option<Letter>>>,
    /// A marking, and what is owed after it.
    nodes: IndexSet<(Listed, State), FxBuildHasher>,
    edges: Lists<Edge>,
}

pub(super) fn verify_empty(
    markings: Markings<'_>,
    formula: &Normal,
    fairness: &Fairness,
) -> Result<(), Doubt> {
    let mut product = Product {
        markings,
        formula,
        fairness,
        automaton: Automaton::new(formula, Automaton::MOST_MOVES),
        evaluator: Evaluator::new(formula),
        letters: (!formula.sees_firings()).then(Vec::new),
        nodes: IndexSet::default(),
        edges: Lists::default(),
    };
    product.build()?;
    if product.has_fair_cycle()? {
        return Err(Doubt::Unfit("an execution violates the formula".to_owned()));
    }
    Ok(())
}

impl Product<'_> {
    fn build(&mut self) -> Result<(), Doubt> {
        let (mut enabled, mut edges): (Vec<Transition>, Vec<Edge>) = (Vec::new(), Vec::new());
        for start in (0..self.markings.len()).map(Listed::from_index) {
            self.enter(Automaton::start(), None, start, &mut edges);
        }
        while let Some(&(marking, state)) = self.nodes.get_index(self.edges.len()) {
            if self.edges.len().is_multiple_of(NODES_BETWEEN_CHECKS) {
                self.markings.control.proceed()?;
            }
            edges.clear();
            self.markings.list_enabled(marking, &mut enabled);
            if enabled.is_empty() {
                self.enter(state, None, marking, &mut edges);
            }
            for &transition in &enabled {
                let next = self.markings.successor(marking, transition)?;
                self.enter(state, Some(transition), next, &mut edges);
            }
            if self.automaton.has_forgotten() || self.edges.items().len() > MOST_EDGES {
                return Err(Doubt::Unfit("the product with the automaton is too large".to_owned()));
            }
            self.edges.push(edges.iter().copied());
        }
        Ok(())
    }

    /// Adds the edges by which the automaton reads a marking.
    fn enter(
        &mut self,
        state: State,
        firing: Option<Transition>,
        marking: Listed,
        edges: &mut Vec<Edge>,
    ) {
        let letter = self.letter(firing, marking);
        for step in self.automaton.moves(state, letter) {
            let target = narrow(self.nodes.insert_full((marking, step.target)).0);
            edges.push(Edge { target, firing, postponed: step.postponed });
        }
    }

    fn letter(&mut self, firing: Option<Transition>, marking: Listed) -> Letter {
        let Self { markings, formula, automaton, evaluator, letters, .. } = self;
        let mut work_out = || {
            let truth = |predicate| match &formula.predicates[predicate] {
                Predicate::Fired(any) => firing.is_some_and(|it| any.contains(&it)),
                other => markings.satisfies(marking, other),
            };
            let mut values: Vec<bool> = Vec::new();
            evaluator.values(automaton.conditions(), truth, &mut values);
            automaton.letter(&values)
        };
        let Some(letters) = letters else { return work_out() };
        letters.resize(markings.len(), None);
        *letters[marking].get_or_insert_with(work_out)
    }

    /// A cycle lies within a component. Where taking all its edges would starve a fair transition, a
    /// fair cycle avoids the nodes that enable it (Emerson and Lei, 1987).
    fn has_fair_cycle(&mut self) -> Result<bool, Doubt> {
        let mut pending: Vec<Vec<u32>> = vec![(0..narrow(self.nodes.len())).collect()];
        let mut positions: Vec<Option<u32>> = vec![None; self.nodes.len()];
        while let Some(nodes) = pending.pop() {
            self.markings.control.proceed()?;
            let graph: Lists<u32> = self.within(&nodes, &mut positions, |product, positions| {
                let edges = |&node: &u32| product.edges[node as usize].iter();
                let targets = |node| edges(node).filter_map(|it| positions[it.target as usize]);
                nodes.iter().map(targets).collect()
            });
            for members in components(&graph).iter() {
                if matches!(*members, [only] if !graph[only as usize].contains(&only)) {
                    continue;
                }
                let mut members: Vec<u32> = members.iter().map(|&at| nodes[at as usize]).collect();
                let Some(fired) =
                    self.within(&members, &mut positions, |it, inside| it.fired(&members, inside))
                else {
                    continue;
                };
                let starved = self.starved(&members, &fired);
                if starved.is_empty() {
                    return Ok(true);
                }
                members.retain(|&it| !self.enabled(it).iter().any(|it| starved.contains(it)));
                pending.push(members);
            }
        }
        Ok(false)
    }

    /// Does some work for which exactly these nodes have a position.
    fn within<T>(
        &mut self,
        nodes: &[u32],
        positions: &mut [Option<u32>],
        work: impl FnOnce(&mut Self, &[Option<u32>]) -> T,
    ) -> T {
        nodes.iter().zip(0..).for_each(|(&node, at)| positions[node as usize] = Some(at));
        let result = work(self, positions);
        for &node in nodes {
            positions[node as usize] = None;
        }
        result
    }

    /// The fair transitions that fire inside a component, unless it never keeps some promise.
    fn fired(&mut self, members: &[u32], inside: &[Option<u32>]) -> Option<FxHashSet<Transition>> {
        let edges = members.iter().flat_map(|&node| &self.edges[node as usize]);
        let edges = edges.filter(|edge| inside[edge.target as usize].is_some());
        let postponed = edges.clone().map(|edge| edge.postponed);
        let always = postponed.reduce(|one, other| self.automaton.intersection(one, other))?;
        let fired = edges.filter_map(|it| it.firing).filter(|it| self.fairness.contains_key(it));
        (always == Promises::default()).then(|| fired.collect())
    }

    fn starved(&self, members: &[u32], fired: &FxHashSet<Transition>) -> FxHashSet<Transition> {
        let mut times_enabled: FxHashMap<Transition, usize> = FxHashMap::default();
        for transition in members.iter().flat_map(|&node| self.enabled(node)) {
            *times_enabled.entry(transition).or_default() += 1;
        }
        let is_owed =
            |(transition, times): &(Transition, usize)| match self.fairness.get(transition) {
                Some(Fair::Strong) => true,
                Some(Fair::Weak) => *times == members.len(),
                None => false,
            };
        let owed = times_enabled.into_iter().filter(is_owed).map(|(transition, _)| transition);
        owed.filter(|transition| !fired.contains(transition)).collect()
    }

    fn enabled(&self, node: u32) -> Vec<Transition> {
        let mut enabled: Vec<Transition> = Vec::new();
        self.markings.list_enabled(self.nodes[node as usize].0, &mut enabled);
        enabled
    }
}
