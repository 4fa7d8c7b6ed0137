//! Draws the verdict from what the jobs have posted. A negative one goes no further than the net is
//! known to be 1-safe.

use super::board::Posts;
use super::{Error, Finding, Method, Options, Outcome, Safety, Verdict};
use crate::base::control::Halt;
use crate::formula::Question;
use crate::method::inductive::Argument;

/// Fills in an outcome that says "unknown" so far.
pub(super) fn conclude(
    mut outcome: Outcome,
    posts: Posts,
    options: &Options,
) -> Result<Outcome, Error> {
    outcome.statistics = posts.statistics;
    if let Some(Finding { trace, semantics, bound, method }) = posts.finding {
        let backend = if method == Method::Walk { "walk".to_owned() } else { outcome.backend };
        return Ok(Outcome {
            verdict: Verdict::Found,
            trace: Some(trace),
            semantics,
            bound: Some(bound),
            method: Some(method),
            backend,
            ..outcome
        });
    }
    if let Some(error) = posts.error {
        return Err(error);
    }
    if let Some(overfill) = &posts.overfill {
        return Err(Error::not_safe(&outcome.net, overfill, options.start.is_given()));
    }

    let is_about_safety = outcome.property.question == Question::OneSafe;
    let safe_up_to = if options.assume_safe || is_about_safety {
        Some(usize::MAX)
    } else {
        posts.safety.reach()
    };
    let established = posts.question.reach().min(safe_up_to);
    outcome.safety = match posts.safety.proof.as_ref().map(|proof| &proof.argument) {
        _ if is_about_safety || established.is_none() => None,
        _ if options.assume_safe => Some(Safety::Assumed),
        Some(Argument::Structure) => Some(Safety::Structure),
        Some(_) => Some(Safety::Proved),
        None => Some(Safety::WithinBound),
    };
    if let Some(proof) = posts.question.proof.as_ref().filter(|_| safe_up_to == Some(usize::MAX)) {
        let method = Some(Method::from(&**proof));
        let (proof, safety_proof) = (posts.question.proof, posts.safety.proof);
        return Ok(Outcome {
            verdict: Verdict::Proved,
            bound: posts.question.cleared,
            method,
            proof,
            safety_proof,
            ..outcome
        });
    }

    let no_proof = if posts.question.proof.is_some() {
        Some("a proof needs the net to be 1-safe, which was not established")
    } else {
        posts.no_proof
    };
    if let Some(asked) =
        options.bound.map(super::Bound::steps).filter(|&asked| established >= Some(asked))
    {
        let reason = options.prove.then(|| no_proof.unwrap_or("time or memory ran out").to_owned());
        return Ok(Outcome {
            verdict: Verdict::NoneWithinBound,
            bound: Some(asked),
            method: Some(Method::Bmc),
            reason,
            ..outcome
        });
    }
    let cause = match posts
        .question
        .halt
        .filter(|halt| posts.question.proof.is_none() || *halt != Halt::Interrupted)
        .or(posts.safety.halt)
    {
        Some(Halt::Timeout) | None => "time ran out".to_owned(),
        Some(Halt::Interrupted) => "the search was interrupted".to_owned(),
        Some(Halt::Memory | Halt::TooLarge) => "the search reached its limit of memory".to_owned(),
        Some(Halt::GaveUp(cause)) => cause,
    };
    let reason = no_proof.map_or(cause.clone(), |no_proof| format!("{cause}; {no_proof}"));
    Ok(Outcome { bound: established, reason: Some(reason), ..outcome })
}
