//! Colours, and how much of a long list is shown.

use anstyle::Style;

use crate::base::text::printable;

const MOST_NAMES: usize = 12;

/// How [`Outcome::to_text`](crate::Outcome::to_text) writes.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct TextStyle {
    /// Shorten nothing.
    pub verbose: bool,
    /// Use ANSI colours.
    pub colour: bool,
}

impl TextStyle {
    pub(super) fn painted(self, style: Style, text: &str) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.to_owned() }
    }

    pub(super) fn list(self, names: &[&str]) -> String {
        let shown =
            if self.verbose || names.len() <= MOST_NAMES + 1 { names.len() } else { MOST_NAMES };
        let list = printable(&names[..shown].join(", ")).into_owned();
        match names.len() - shown {
            _ if names.is_empty() => "nothing".to_owned(),
            0 => list,
            more => format!("{list} and {more} more"),
        }
    }
}
