//! A result for people: the verdict in one sentence, the trace, and how it was reached.

mod provenance;
mod style;
mod trace;
mod verdict;

use std::fmt;

use anstyle::{AnsiColor, Style};

pub use self::style::TextStyle;
use crate::search::{Outcome, Verdict};

impl Outcome {
    /// What `ptbmc` prints, without a final line break.
    pub fn to_text(&self, style: TextStyle) -> String {
        let colour = match self.verdict {
            Verdict::Found => AnsiColor::Red,
            Verdict::Proved => AnsiColor::Green,
            Verdict::NoneWithinBound | Verdict::Unknown => AnsiColor::Yellow,
        };
        let mut lines =
            vec![style.painted(colour.on_default().bold(), &self.sentence(style.verbose))];
        if let Some(trace) = &self.trace {
            lines.extend(style.trace_lines(&self.net, trace));
        }
        if self.property.is_supported() {
            lines.push(style.painted(Style::new().dimmed(), &format!("({})", self.provenance())));
        }
        lines.join("\n")
    }
}

/// As [`Outcome::to_text`] in the default style.
impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.to_text(TextStyle::default()))
    }
}
