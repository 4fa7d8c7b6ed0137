//! All reachable markings, breadth first, a few at a time.

use super::{Space, Stored};
use crate::base::control::Halt;

/// About a tenth of a millisecond.
const FIRINGS_PER_BATCH: usize = 2048;

pub(crate) struct Exploration {
    pub space: Space,
    /// The markings before this one have all their successors stored.
    expanded: usize,
    /// Why it cannot go on.
    halt: Option<Halt>,
}

impl Exploration {
    pub(crate) fn new(space: Space) -> Self {
        Self { space, expanded: 0, halt: None }
    }

    /// Whether every reachable marking is stored. Fails if that will never be.
    pub(crate) fn is_complete(&self) -> Result<bool, Halt> {
        self.halt.clone().map_or(Ok(()), Err)?;
        if self.expanded < self.space.len() {
            return Ok(false);
        }
        self.space.require_all_firings().map(|()| true)
    }

    /// Lets it go on from where memory ran out, as others may have given some back.
    pub(crate) fn resume(&mut self) {
        self.halt = None;
    }

    pub(crate) fn advance(&mut self) {
        let (mut enabled, mut firings) = (Vec::new(), 0);
        while firings < FIRINGS_PER_BATCH && self.expanded < self.space.len() && self.halt.is_none()
        {
            let marking = Stored::from_index(self.expanded);
            self.space.get(marking).list_enabled(&mut enabled);
            self.space.open(marking);
            self.space.expect(&enabled);
            self.halt = enabled.iter().try_for_each(|&it| self.space.successor(it).map(drop)).err();
            self.expanded += usize::from(self.halt.is_none());
            firings += 1 + enabled.len();
        }
    }
}
