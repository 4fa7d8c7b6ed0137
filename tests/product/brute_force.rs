//! The built-in solver, the proofs and the automatic mode against brute force.

use std::time::Duration;

use ptbmc::{Bound, Options, Semantics, Verdict};

use crate::common::random::for_all;
use crate::common::trial::{self, case, plain, reachability};

#[test]
fn bounded_search_is_sound_and_complete() {
    trial::bounded_search_is_sound_and_complete("builtin", 1500);
}

#[test]
fn automatic_mode_decides_reachability() {
    trial::proofs_are_exact(1500, &Options::default());
}

#[test]
fn automatic_mode_decides_reachability_on_one_core_without_the_walk() {
    let mut options = Options::default();
    (options.no_walk, options.jobs) = (true, 1.try_into().ok());
    trial::proofs_are_exact(1000, &options);
}

#[test]
fn a_proof_needs_no_help_from_bounded_search() {
    for_all(1500, &case(reachability()), |case| {
        let mut options = plain("builtin", Semantics::Step, Bound::Fixed(0));
        options.prove = true;
        let is_bounded = case.is_bounded();
        options.timeout = (!is_bounded).then_some(Duration::from_millis(20));
        let is_proved = case.judge(options).verdict() == Verdict::Proved;
        assert!(!is_bounded || is_proved == case.promised_bound(false).is_none());
    });
}
