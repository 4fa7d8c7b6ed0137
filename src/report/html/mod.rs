//! A trace as one self-contained page. All that comes from the user reaches it as JSON data.

mod drawing;
mod placement;
mod timeline;

use serde::Serialize;

use self::drawing::Drawing;
use self::timeline::Row;
use crate::search::Outcome;
use crate::trace::End;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Page {
    verdict: String,
    provenance: String,
    #[serde(flatten)]
    drawing: Drawing,
    loop_start: Option<usize>,
    ends_in_deadlock: bool,
    timeline: Vec<Row>,
}

impl Outcome {
    /// A page that plays the trace on a drawing of the net, if there is a trace. It uses no network.
    pub fn to_html(&self) -> Option<String> {
        let trace = self.trace.as_ref()?;
        let formula = timeline::formula_of(&self.property.question);
        let page = Page {
            verdict: self.sentence(super::TextStyle::default()),
            provenance: self.provenance(super::TextStyle::default()),
            drawing: Drawing::new(&self.net, trace, formula.as_ref()),
            loop_start: if let End::Loop(start) = trace.end { Some(start) } else { None },
            ends_in_deadlock: trace.end == End::Deadlock,
            timeline: formula
                .map(|formula| timeline::rows(&self.net, trace, &formula))
                .unwrap_or_default(),
        };
        // Without `<`, nothing in the data can end its element.
        let data = serde_json::to_string(&page).ok()?.replace('<', "\\u003c");
        Some(format!(
            include_str!("page.html"),
            style = include_str!("page.css"),
            script = include_str!("page.js"),
            data = data
        ))
    }
}
