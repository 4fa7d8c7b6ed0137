//! Executions, and what one step of them may fire.

mod semantics;

pub use semantics::Semantics;

use crate::net::{Marking, Net, Place, Transition};

/// A finite description of an execution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Trace {
    pub initial: Vec<Place>,
    /// No step is empty, and each lists its transitions in an order in which they can fire.
    pub steps: Vec<Vec<Transition>>,
    pub end: End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Deadlock,
    /// The last marking equals the one before this step.
    Loop(usize),
    /// What follows does not matter.
    Open,
}

impl Trace {
    /// One firing per step.
    pub(crate) fn interleaved(initial: Vec<Place>, firings: &[Transition], end: End) -> Self {
        Self { initial, steps: firings.iter().map(|&transition| vec![transition]).collect(), end }
    }

    /// The same firings, one per step.
    pub(crate) fn into_interleaving(self) -> Self {
        let (firings, end) =
            (self.firings(), self.firings_before_loop().map_or(self.end, End::Loop));
        Self::interleaved(self.initial, &firings, end)
    }

    pub(crate) fn initial_marking(&self, net: &Net) -> Marking {
        Marking::of(net, &self.initial)
    }

    pub(crate) fn firings(&self) -> Vec<Transition> {
        self.steps.concat()
    }

    /// The number of firings before the loop, if there is one.
    pub(crate) fn firings_before_loop(&self) -> Option<usize> {
        let End::Loop(start) = self.end else { return None };
        Some(self.steps[..start].iter().map(Vec::len).sum())
    }
}
