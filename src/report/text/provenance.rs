//! How a verdict was reached, and what was assumed.

use crate::base::text::{counted, printable};
use crate::evidence::Argument;
use crate::method::bounded;
use crate::net::{Fair, Naming};
use crate::report::wording::TextStyle;
use crate::search::{Outcome, Safety};

impl Outcome {
    pub(in crate::report) fn provenance(&self, style: TextStyle) -> String {
        let mut parts = self.method_in_words();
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
        [vec![parts.join(", ")], self.assumptions(style)].concat().join("; ")
    }

    /// Without a verdict, only bounded search can have something to show: the bound that it cleared.
    fn method_in_words(&self) -> Vec<String> {
        let Some(label) = self.method.or(self.bound.map(|_| &bounded::LABEL)) else {
            return Vec::new();
        };
        let mut parts = vec![if label.uses_solver {
            format!("{} on {}", label.words, printable(&self.backend))
        } else {
            label.words.to_owned()
        }];
        if *label == bounded::LABEL && !self.property.question.is_compound() {
            parts.push(format!("{} semantics", self.semantics));
            parts.extend(self.method.and(self.bound).map(|bound| format!("bound {bound}")));
        }
        if let Some(Argument::Exhaustive(markings) | Argument::Stubborn(markings)) =
            self.proof.as_ref().map(|it| &it.1.argument)
        {
            parts.push(counted(*markings, "marking"));
        }
        parts
    }

    fn assumptions(&self, style: TextStyle) -> Vec<String> {
        let net = &self.net;
        let mut assumptions = Vec::new();
        for (fair, kind) in [(Fair::Weak, "weak"), (Fair::Strong, "strong")] {
            let transitions = self.property.question.assumed_fair(fair);
            let names = match transitions.len() {
                0 => continue,
                count if count == net.transition_count() => "every transition".to_owned(),
                _ => style.transitions(net, &transitions),
            };
            assumptions.push(format!("{kind} fairness assumed for {names}"));
        }
        if self.start.is_given() {
            let markings = self.start.spelled_by(net, Naming::Labels);
            assumptions.push(format!("initial markings: {}", style.formula(&markings)));
        }
        assumptions
    }
}
