//! Why a question gets no verdict at all.

use crate::base::input::InputError;
use crate::base::text::{counted, printable, quoted};
use crate::encode::MAX_PROGRAM_SIZE;
use crate::net::Place;
use crate::problem::Problem;
use crate::solver::SolverError;
use crate::trace::{Semantics, Trace};

/// Why a question gets no verdict at all.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The solver is missing, failed, or said something that cannot be true.
    #[error(transparent)]
    Solver(#[from] SolverError),
    /// A place gets a second token, where the net is required or taken to be 1-safe.
    #[error(
        "the net is not 1-safe: the place {} gets a second token{}. --one-safe shows the trace; \
         to count tokens, leave out --require-safe, or dump and decode with --count-tokens",
        quoted(place), describe(initial.as_deref(), firings)
    )]
    #[non_exhaustive]
    NotSafe {
        /// The place that gets a second token.
        place: String,
        /// The marked places at the start, if there are several initial markings.
        initial: Option<Vec<String>>,
        /// The transitions that lead there.
        firings: Vec<String>,
    },
    /// The formula has `X`, and a step of this semantics may fire several transitions.
    #[error(
        "{} has `X`, which needs interleaving semantics: it means \"after one firing\", and under {semantics} \
         semantics a step may fire several transitions; use --semantics interleaving, or leave the option out",
        quoted(property)
    )]
    #[non_exhaustive]
    NextNeedsInterleaving {
        /// The name of the property.
        property: String,
        /// The semantics that was chosen.
        semantics: Semantics,
    },
    /// The program for this bound would be too large.
    #[error(
        "the program for bound {0} would pass the limit of {MAX_PROGRAM_SIZE} rules and literals; use a smaller bound"
    )]
    TooLarge(usize),
    /// Memory ran out where there is no partial result.
    #[error("memory ran out; use a smaller bound, or allow more memory")]
    OutOfMemory,
    /// A contest property of a kind that ptbmc does not handle; the text says which.
    #[error("{}", printable(.0))]
    Unsupported(String),
    /// The search was interrupted where it has no partial result.
    #[error("interrupted")]
    Interrupted,
    /// A fault in ptbmc itself, or the system refused a thread.
    #[error("internal error: {0}")]
    Internal(String),
}

impl Error {
    pub(super) fn not_safe(problem: &Problem, trace: &Trace, place: Place) -> Self {
        let net = &problem.net;
        let owned = |names: Vec<&str>| names.into_iter().map(str::to_owned).collect();
        let marked: Vec<Place> = trace.initial.marked().map(|(place, _)| place).collect();
        Self::NotSafe {
            place: net.place(place).name.clone(),
            initial: problem.start.is_given().then(|| owned(net.place_names(&marked))),
            firings: owned(net.transition_names(trace.firings())),
        }
    }
}

fn describe(initial: Option<&[String]>, firings: &[String]) -> String {
    const MOST_SHOWN: usize = 200;
    let start = initial
        .map(|places| format!(" from the marking {{{}}}", places.join(", ")))
        .unwrap_or_default();
    let (hidden, shown) = firings.split_at(firings.len().saturating_sub(MOST_SHOWN));
    let lead = if hidden.is_empty() {
        String::new()
    } else {
        format!("{} and then ", counted(hidden.len(), "transition"))
    };
    if firings.is_empty() {
        return " at the start".to_owned();
    }
    printable(&format!("{start} by firing {lead}{}", shown.join(", "))).into_owned()
}
