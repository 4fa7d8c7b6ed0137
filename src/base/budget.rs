//! Counting work rather than time keeps results the same from run to run.

/// How many more arcs a search may look at.
pub(crate) struct Budget(pub usize);

impl Budget {
    /// Takes the work out of the budget, and tells whether there was enough.
    pub(crate) fn spend(&mut self, work: usize) -> bool {
        self.0 = self.0.saturating_sub(work);
        self.0 > 0
    }
}
