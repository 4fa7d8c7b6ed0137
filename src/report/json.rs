//! The JSON form of a result. Fields are only ever added.

use std::time::Duration;

use serde::{Serialize, Serializer};

use super::named_trace::NamedTrace;
use crate::base::memory;
use crate::method::Statistics;
use crate::program::Size;
use crate::search::{Outcome, Safety, Verdict};
use crate::trace::Semantics;

pub(super) const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Record<'a> {
    format: u32,
    property: &'a str,
    verdict: Verdict,
    answer: Option<bool>,
    semantics: Semantics,
    bound: Option<usize>,
    backend: &'a str,
    seconds: f64,
    trace: Option<NamedTrace<&'a str>>,
    method: Option<&'static str>,
    safety: Option<Safety>,
    reason: Option<&'a str>,
    statistics: Option<Costs>,
}

#[derive(Serialize)]
struct Costs {
    translation_seconds: f64,
    solver_seconds: f64,
    peak_memory_bytes: Option<u64>,
    #[serde(flatten)]
    size: Size,
}

impl From<Statistics> for Costs {
    fn from(Statistics { encoding, usage, size }: Statistics) -> Self {
        Self {
            translation_seconds: seconds(encoding + usage.translation),
            solver_seconds: seconds(usage.solving),
            peak_memory_bytes: usage.peak_memory.or_else(|| memory::peak(std::process::id())),
            size: size.with_cnf(usage.cnf_size),
        }
    }
}

fn seconds(time: Duration) -> f64 {
    (time.as_secs_f64() * 1e6).round() / 1e6
}

/// The object that `ptbmc --json` prints.
impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let record = Record {
            format: FORMAT,
            property: self.property.name(),
            verdict: self.verdict,
            answer: self.answer(),
            semantics: self.semantics,
            bound: self.bound,
            backend: &self.backend,
            seconds: seconds(self.time),
            trace: self.trace.as_ref().map(|trace| NamedTrace::of(&self.net, trace)),
            method: self.method.map(|label| label.id),
            safety: self.safety,
            reason: self.reason.as_deref(),
            statistics: self.statistics.map(Costs::from),
        };
        record.serialize(serializer)
    }
}
