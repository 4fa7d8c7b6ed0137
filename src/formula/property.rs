//! A question about a net, under the name that results give it.

use super::Formula;

/// A question about one net. It must be used with the net that it was made for.
#[derive(Clone, Debug)]
pub struct Property {
    pub(crate) name: String,
    pub(crate) question: Question,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    Deadlock,
    /// Is a marking with this condition reachable?
    Reach(Formula),
    /// Does every reachable marking satisfy this condition?
    Invariant(Formula),
    /// Does every maximal execution satisfy this formula?
    Ltl(Formula),
    OneSafe,
    /// A property from a contest file that ptbmc does not handle, with the reason.
    Unsupported(String),
}

impl Property {
    /// Can the net deadlock?
    pub fn deadlock() -> Self {
        Self { name: "deadlock".to_owned(), question: Question::Deadlock }
    }

    /// Is the net 1-safe?
    pub fn one_safe() -> Self {
        Self { name: "one-safe".to_owned(), question: Question::OneSafe }
    }

    /// `deadlock`, `one-safe`, the formula as it was read, or the id in a contest file.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl Question {
    /// The truth of the question as asked, if an execution is found.
    pub(crate) fn answer_if_found(&self) -> bool {
        matches!(self, Self::Deadlock | Self::Reach(_))
    }
}
