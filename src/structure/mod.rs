//! What the arcs alone tell about the reachable markings: orders, invariants, 1-safety.
//!
//! Searches for invariants only propose. A fact is used once `Facts::admit` has verified it.

mod components;
mod facts;
mod flows;
mod order;
mod traps;
mod units;

pub(crate) use facts::{Facts, Invariant};
pub(crate) use flows::flows;
pub(crate) use order::causes_first;
pub(crate) use traps::violated_trap;

use crate::net::Net;

/// How many more arcs a search may look at. Counting work rather than time keeps results the same
/// from run to run.
struct Budget(usize);

impl Budget {
    /// Takes the work out of the budget, and tells whether there was enough.
    fn spend(&mut self, work: usize) -> bool {
        self.0 = self.0.saturating_sub(work);
        self.0 > 0
    }
}

/// The invariants that are cheap to find and cheap for a solver to use.
pub(crate) fn analyse(net: &Net, fixed: &[Option<bool>]) -> Facts {
    let mut facts = Facts::new(net, fixed);
    let mut can_be_marked: Vec<bool> = fixed.iter().map(|&value| value != Some(false)).collect();
    for transition in order::sweep(net, fixed) {
        net.postset(transition).iter().for_each(|&place| can_be_marked[place] = true);
    }
    facts.admit(Invariant::Empty(net.places().filter(|&place| !can_be_marked[place]).collect()));
    for place in net.places().filter(|&place| fixed[place] == Some(true)) {
        if net.drainers(place).iter().all(|&transition| facts.is_dead(transition)) {
            facts.admit_one_token_set(vec![place]);
        }
    }
    units::admit_units(&mut facts);
    components::admit_components(&mut facts);
    facts
}
