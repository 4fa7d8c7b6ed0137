//! One JSON line of `compare`, and when two of them contradict each other.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use ptbmc::{Semantics, Verdict, printable};
use serde::Deserialize;

use crate::cli::table::cell;

#[derive(Deserialize)]
pub struct Run {
    pub format: u32,
    /// The net, with the options that change the question.
    pub instance: String,
    pub property: String,
    backend: String,
    #[serde(default)]
    solver_args: Vec<String>,
    pub semantics: Semantics,
    pub verdict: Verdict,
    bound: Option<usize>,
    pub seconds: f64,
    pub timeout: Option<f64>,
    statistics: Option<Statistics>,
    /// Whether bounds were tried one by one, so that one that was found is the smallest.
    #[serde(default)]
    grows: bool,
}

#[derive(Deserialize)]
struct Statistics {
    translation_seconds: f64,
    solver_seconds: f64,
    peak_memory_bytes: Option<u64>,
    atoms: usize,
    rules: usize,
    variables: Option<usize>,
    clauses: Option<usize>,
}

impl Run {
    pub const HEADER: [&str; 12] = [
        "backend",
        "semantics",
        "verdict",
        "bound",
        "translation_s",
        "solver_s",
        "memory_mib",
        "atoms",
        "rules",
        "variables",
        "clauses",
        "property",
    ];

    pub fn cells(&self) -> [String; 12] {
        let costs = self.statistics.as_ref();
        [
            self.backend.clone(),
            self.semantics.to_string(),
            self.verdict.to_string(),
            cell(self.bound),
            cell(costs.map(|costs| format!("{:.3}", costs.translation_seconds))),
            cell(costs.map(|costs| format!("{:.3}", costs.solver_seconds))),
            cell(
                costs
                    .and_then(|costs| costs.peak_memory_bytes)
                    .map(|bytes| bytes.div_ceil(1 << 20)),
            ),
            cell(costs.map(|costs| costs.atoms)),
            cell(costs.map(|costs| costs.rules)),
            cell(costs.and_then(|costs| costs.variables)),
            cell(costs.and_then(|costs| costs.clauses)),
            self.property.clone(),
        ]
    }

    /// The back end with its arguments, which make it another entrant.
    pub fn entrant(&self) -> String {
        [std::slice::from_ref(&self.backend), &self.solver_args].concat().join(" ")
    }

    fn found_at(&self) -> Option<usize> {
        self.bound.filter(|_| self.verdict == Verdict::Found)
    }

    /// The largest bound at which this run says that there is no execution.
    fn cleared(&self) -> Option<usize> {
        match self.found_at() {
            Some(bound) => bound.checked_sub(1).filter(|_| self.grows),
            None => self.bound,
        }
    }
}

pub fn require_agreement<'a>(runs: impl IntoIterator<Item = &'a Run>) -> Result<()> {
    let mut rivals: BTreeMap<_, Vec<&Run>> = BTreeMap::new();
    for run in runs {
        rivals.entry((&run.instance, &run.property, run.semantics.name())).or_default().push(run);
    }
    for ((instance, property, semantics), runs) in rivals {
        let earliest = runs.iter().filter_map(|run| Some((run.found_at()?, &run.backend))).min();
        let furthest = runs.iter().filter_map(|run| Some((run.cleared()?, &run.backend))).max();
        if let Some(((found, finder), (cleared, denier))) =
            earliest.zip(furthest).filter(|(found, cleared)| found.0 <= cleared.0)
        {
            let message = format!(
                "the back ends disagree on {property} for {instance} under {semantics} semantics: {finder} found an execution at \
                 bound {found}, which replays, and {denier} says that there is none up to bound {cleared}"
            );
            bail!("{}", printable(&message));
        }
    }
    Ok(())
}
