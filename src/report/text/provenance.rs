//! How a verdict was reached, and what was assumed.

use crate::base::text::printable;
use crate::method::bounded;
use crate::search::{Outcome, Safety};

impl Outcome {
    pub(in crate::report) fn provenance(&self) -> String {
        let (backend, semantics) = (printable(&self.backend), self.semantics);
        let label = self.method.unwrap_or(&bounded::LABEL);
        let mut parts = vec![if label.uses_solver {
            format!("{} on {backend}", label.words)
        } else {
            label.words.to_owned()
        }];
        if *label == bounded::LABEL {
            parts.push(format!("{semantics} semantics"));
            parts.extend(self.method.and(self.bound).map(|bound| format!("bound {bound}")));
        }
        parts.extend(self.safety.map(|safety| {
            match safety {
                Safety::Structure => "1-safe by structure",
                Safety::Proved => "1-safety proved",
                Safety::WithinBound => "1-safe within the bound",
                Safety::Assumed => "1-safety assumed, not checked",
            }
            .to_owned()
        }));
        parts.push(format!("{:.3} s", self.time.as_secs_f64()));
        parts.join(", ")
    }
}
