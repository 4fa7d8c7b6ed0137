//! Proofs by invariants, k-induction and PDR, for nets whose counts are small.

mod attempt;
mod induction;
mod pdr;
mod refine;

use self::attempt::{Attempt, INDUCTION, INVARIANTS, PDR};
pub(crate) use self::refine::excludes;
use super::{Answer, Job, Label, Method, Stop};
use crate::encode::Capped;
use crate::evidence::{Argument, Induction, Inductive};
use crate::formula::Normal;
use crate::net::{Marking, Place, Transition};
use crate::problem::Problem;
use crate::program::WIDEST_UNARY;
use crate::solver::Failure;
use crate::trace::Trace;

/// Where PDR is at hand, deeper induction only delays it.
const INDUCTION_DEPTH_BEFORE_PDR: usize = 1;

pub(crate) struct Induct;

impl Method for Induct {
    fn label(&self) -> &'static Label {
        &PDR
    }

    fn suits(&self, problem: &Problem) -> bool {
        problem.condition().is_some() && problem.fixed.iter().all(|&it| it <= Some(WIDEST_UNARY))
    }

    fn solve(&self, job: &Job) -> Result<Answer, Stop> {
        let Job { problem, knowledge, control, .. } = job;
        let (facts, goal) = (knowledge.facts_with_limits(control)?, problem.goal.formula());
        let first_cap = |place| match facts.limit(place).and_then(|limit| u32::try_from(limit).ok())
        {
            Some(limit @ ..=WIDEST_UNARY) if knowledge.is_crowded() => limit.max(1),
            _ => problem.fixed[place].unwrap_or(1).max(1),
        };
        let mut capped = Capped {
            facts: facts.clone(),
            caps: problem.net.places().map(first_cap).collect(),
            is_assumed: knowledge.assumes_safety() && !problem.is_about_safety,
        };
        loop {
            let (attempt, label) = attempt(job, &mut capped, goal)?;
            let mut trace = match attempt {
                Attempt::Proved(induction) => {
                    let proof = Inductive { capped, induction };
                    proof.verify(problem, control)?;
                    if !proof.capped.is_assumed && proof.capped.caps.iter().all(|&cap| cap == 1) {
                        knowledge.note_safety();
                    }
                    return Ok(Answer::Proof(Argument::Inductive(proof).into(), label));
                }
                Attempt::Refuted(trace) => trace,
            };
            let Some((firings, marking)) = first_excess(&capped, goal, &trace) else {
                return Ok(Answer::firings(trace, label));
            };
            knowledge.note_crowding();
            if goal.holds_in(&problem.net, &marking) {
                trace.steps = firings.iter().map(|&transition| [transition]).collect();
                return Ok(Answer::firings(trace, label));
            }
            if !raise_caps(&mut capped, &marking) {
                return Ok(Answer::Nothing);
            }
        }
    }
}

/// Tries invariants, then k-induction, then PDR.
fn attempt(
    job: &Job,
    capped: &mut Capped,
    goal: &Normal,
) -> Result<(Attempt, &'static Label), Failure> {
    if refine::excludes(job, capped, goal)? {
        return Ok((Attempt::Proved(Induction::Outside(Vec::new())), &INVARIANTS));
    }
    let deepest = if job.backend.is_builtin() { INDUCTION_DEPTH_BEFORE_PDR } else { usize::MAX };
    match induction::run(job, capped, goal, deepest)? {
        Some(attempt) => Ok((attempt, &INDUCTION)),
        None => Ok((pdr::run(job, capped, goal)?, &PDR)),
    }
}

/// The firings up to the first marking that passes a cap, along the trace or right after it, unless
/// the trace reaches the goal first.
fn first_excess(
    capped: &Capped,
    goal: &Normal,
    trace: &Trace,
) -> Option<(Vec<Transition>, Marking)> {
    let net = &capped.facts.net;
    let (mut marking, mut firings) = (trace.initial.clone(), Vec::new());
    let exceeds = |marking: &Marking, transition| {
        let is_full = |&(place, by): &(Place, i64)| {
            marking.tokens(place).saturating_add_signed(by) > capped.caps[place].into()
        };
        marking.enables(net, transition) && net.changes(transition).iter().any(is_full)
    };
    let mut planned = trace.firings().iter().copied();
    loop {
        let transition = match planned.next() {
            Some(transition) => Some(transition).filter(|&it| marking.enables(net, it))?,
            None if goal.holds_in(net, &marking) => return None,
            None => net.transitions().find(|&it| exceeds(&marking, it))?,
        };
        let is_last = exceeds(&marking, transition);
        marking.fire(net, transition);
        firings.push(transition);
        if is_last {
            return Some((firings, marking));
        }
    }
}

/// Makes room for the marking, and for the like on other places. False if counts are not small.
fn raise_caps(capped: &mut Capped, marking: &Marking) -> bool {
    let Capped { facts, caps, is_assumed } = capped;
    *is_assumed = false;
    for place in facts.net.places() {
        let Ok(tokens @ ..=WIDEST_UNARY) = u32::try_from(marking.tokens(place)) else {
            return false;
        };
        caps[place] = match facts.limit(place).and_then(|limit| u32::try_from(limit).ok()) {
            Some(limit @ ..=WIDEST_UNARY) => limit.max(1),
            _ if tokens > caps[place] => (2 * tokens - 1).min(WIDEST_UNARY),
            _ => caps[place],
        };
    }
    true
}
