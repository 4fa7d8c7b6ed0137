//! The causal order of a trace, for Graphviz.

use std::collections::BTreeMap;

use crate::base::text::printable;
use crate::net::{Net, Place, Transition};
use crate::search::Outcome;

impl Outcome {
    /// A Graphviz graph with a box for each firing. A solid arrow names the places by which one
    /// firing enables another. A dashed one leads to a firing that changes what the other has tested.
    pub fn to_dot(&self) -> Option<String> {
        let (net, trace) = (&self.net, self.trace.as_ref()?);
        let firings = trace.firings();
        let node =
            |at: usize| format!("  e{at} [label={}];", literal(&net.transition(firings[at]).name));
        let stem = trace.firings_before_loop().unwrap_or(firings.len());

        let mut lines = vec!["digraph trace {".to_owned(), "  node [shape=box];".to_owned()];
        lines.extend((0..stem).map(node));
        if stem < firings.len() {
            lines.push("  subgraph cluster_loop {\n  label=\"loop\";".to_owned());
            lines.extend((stem..firings.len()).map(node));
            lines.push("  }".to_owned());
        }
        for ((from, to, enables), places) in dependencies(net, firings) {
            let style = if enables { "solid" } else { "dashed" };
            lines.push(format!(
                "  e{from} -> e{to} [label={}, style={style}];",
                literal(&net.place_names(&places).join(", "))
            ));
        }
        lines.push("}\n".to_owned());
        Some(lines.join("\n"))
    }
}

/// For two firings, and whether the first enables the second: the places that order them.
fn dependencies(net: &Net, firings: &[Transition]) -> BTreeMap<(usize, usize, bool), Vec<Place>> {
    let mut edges: BTreeMap<_, Vec<Place>> = BTreeMap::new();
    let mut last_change = vec![None; net.place_count()];
    let mut tests_since: Vec<Vec<usize>> = vec![Vec::new(); net.place_count()];
    for (at, &transition) in firings.iter().enumerate() {
        for place in net.needs(transition).iter().map(|need| need.place) {
            if let Some(cause) = last_change[place] {
                edges.entry((cause, at, true)).or_default().push(place);
            }
            tests_since[place].push(at);
        }
        for (place, _) in net.changes(transition).iter().copied() {
            for tester in tests_since[place].drain(..).filter(|&tester| tester != at) {
                edges.entry((tester, at, false)).or_default().push(place);
            }
            last_change[place] = Some(at);
        }
    }
    edges
}

/// Graphviz gives a meaning to backslashes and to entities in a label.
fn literal(text: &str) -> String {
    format!(
        "\"{}\"",
        printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    )
}
