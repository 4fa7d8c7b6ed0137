//! LTL with `X`, `fires` and fairness against the tableau: all methods together, and each alone.

use std::cell::RefCell;
use std::time::Duration;

use proptest::prelude::*;
use ptbmc::{Bound, Certificate, Options, Semantics, Verdict};

use crate::common::random::for_all;
use crate::common::trial::{Case, Standing, case, liveness, ltl, plain};

fn any_case() -> impl Strategy<Value = Case> {
    prop_oneof![1 => case(ltl(true)), 2 => liveness(true), 1 => liveness(false)]
}

fn only(methods: &str) -> Options {
    let mut options = Options::default();
    options.methods = Some(methods.to_owned());
    options
}

#[test]
fn a_good_share_of_the_cases_hold_and_hold_only_by_fairness() {
    let standings = RefCell::new(Vec::new());
    for_all(400, &any_case(), |case| {
        standings.borrow_mut().extend(case.standing().filter(|_| case.is_bounded()));
    });
    for standing in [Standing::Violated, Standing::Holds, Standing::HoldsOnlyByFairness] {
        let count = standings.borrow().iter().filter(|&&it| it == standing).count();
        assert!(count >= 60, "{count} of 400 are {standing:?}");
    }
}

#[test]
fn automatic_mode_decides_with_and_without_the_walk() {
    for_all(1200, &(any_case(), any::<bool>(), any::<u64>()), |(case, no_walk, seed)| {
        let mut options = Options::default();
        (options.no_walk, options.seed) = (no_walk, seed);
        case.decide(options);
    });
}

#[test]
fn a_proof_needs_no_help_from_bounded_search() {
    for_all(600, &any_case(), |case| {
        let mut options = plain("builtin", Semantics::Interleaving, Bound::Fixed(0));
        options.prove = true;
        let is_bounded = case.is_bounded();
        options.timeout = (!is_bounded).then_some(Duration::from_millis(20));
        let is_proved = case.judge(options).verdict() == Verdict::Proved;
        assert!(!is_bounded || is_proved == (case.standing() != Some(Standing::Violated)));
    });
}

#[test]
fn exhaustive_search_decides_alone_and_after_simplification() {
    for methods in ["explore,product", "simplify,explore,product"] {
        for_all(800, &any_case(), |case| case.decide(only(methods)));
    }
}

/// They find no counterexamples, so they are given little time where there is one.
#[test]
fn cuts_first_firings_and_k_liveness_prove_all_that_holds_and_certify_it() {
    let methods = RefCell::new(Vec::new());
    for_all(600, &any_case(), |case| {
        let holds = case.is_bounded() && case.standing() != Some(Standing::Violated);
        let mut options = only("k-liveness,pdr");
        options.timeout = (!holds).then_some(Duration::from_millis(50));
        let outcome = case.judge(options.clone());
        assert!(!holds || outcome.verdict() == Verdict::Proved, "{outcome}");
        if outcome.verdict() == Verdict::Proved {
            let (net, property, start) = case.load();
            options.start = start;
            options.timeout = None;
            let certificate = Certificate::parse(outcome.to_certificate_json().unwrap()).unwrap();
            certificate.verify(&net, &property, &options).unwrap();
            let needs_fairness = case.standing() == Some(Standing::HoldsOnlyByFairness);
            let unfair = certificate.verify(&net, &property.without_fairness(), &options);
            assert!(!needs_fairness || unfair.is_err());
            methods.borrow_mut().push(serde_json::to_value(outcome).unwrap()["method"].clone());
        }
    });
    for method in ["transition-invariants", "first-firings", "k-liveness"] {
        let count = methods.borrow().iter().filter(|&it| it == method).count();
        assert!(count >= 10, "{method} proves {count}");
    }
}

/// Neither ends on a formula that holds.
#[test]
fn the_walk_and_bounded_search_each_find_only_fair_counterexamples() {
    for method in ["walk", "bmc"] {
        let found = RefCell::new(0);
        for_all(300, &any_case(), |case| {
            let mut options = only(method);
            options.count_tokens = true;
            let must_find = method == "bmc" && case.promised_bound(false).is_some();
            options.timeout = (!must_find).then_some(Duration::from_millis(20));
            *found.borrow_mut() += usize::from(case.judge(options).verdict() == Verdict::Found);
        });
        assert!(found.into_inner() > 0, "{method}");
    }
}
