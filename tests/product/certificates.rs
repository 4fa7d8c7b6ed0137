//! Certificates verify for what is true, and for nothing else, whatever is done to them.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use ptbmc::{Certificate, Checker, Net, Options, Property, Verdict};
use serde_json::{Value, json};

use crate::common::command::fixture;
use crate::common::random::{PLACES, for_all};
use crate::common::trial::{Case, Standing, case, liveness, ltl, reachability};

const METHODS: [&str; 7] = [
    "stubborn",
    "k-liveness,pdr",
    "simplify,state-equation",
    "pdr",
    "simplify,pdr",
    "explore,product",
    "simplify,explore,product",
];

fn any_case() -> impl Strategy<Value = Case> {
    case(prop_oneof![3 => reachability(), 1 => ltl(true), 1 => ltl(false)])
}

fn certificate_of(case: &Case, methods: &str) -> Option<String> {
    let (net, property, start) = case.load();
    let mut options = Options::default();
    (options.start, options.methods) = (start, Some(methods.to_owned()));
    let must_end = case.is_bounded() && case.standing() != Some(Standing::Violated);
    options.timeout = (!must_end).then_some(Duration::from_millis(20));
    let outcome = Checker::new(&net, options).check(&property).unwrap();
    let is_proved = outcome.verdict() == Verdict::Proved;
    is_proved.then(|| outcome.to_certificate_json().unwrap().to_owned())
}

fn verify(certificate: &str, case: &Case) -> Result<(), String> {
    let (net, property, start) = case.load();
    let mut options = Options::default();
    options.start = start;
    let verified =
        Certificate::parse(certificate).and_then(|it| it.verify(&net, &property, &options));
    verified.map_err(|error| error.to_string())
}

/// The case with one thing taken from another, or with one more token.
fn neighbours(case: &Case, other: &Case) -> Vec<Case> {
    let mut all = vec![case.clone(); 4 + PLACES];
    all[0].question = other.question.clone();
    all[1].init.clone_from(&other.init);
    all[2].net.transitions.push(other.net.transitions[0].clone());
    all[3].net.transitions[0] = other.net.transitions[1].clone();
    (0..PLACES).for_each(|place| all[4 + place].net.initial[place] += 1);
    all
}

fn pointers(value: &Value, own: String, all: &mut Vec<String>) {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => {
            items.iter().zip(0..).map(|(it, at)| (format!("{at}"), it)).collect()
        }
        Value::Object(fields) => fields.iter().map(|(key, it)| (key.clone(), it)).collect(),
        _ => Vec::new(),
    };
    for (key, child) in children {
        pointers(child, format!("{own}/{key}"), all);
    }
    all.push(own);
}

/// Changes one value of the steps or the argument into another of its kind.
fn edited(certificate: &str, (spot, way): (Index, Index)) -> String {
    let mut document: Value = serde_json::from_str(certificate).unwrap();
    let mut spots = Vec::new();
    for part in ["steps", "argument"] {
        pointers(&document[part], format!("/{part}"), &mut spots);
    }
    let place = format!("p{}", way.index(PLACES));
    match document.pointer_mut(spot.get::<String>(&spots)).unwrap() {
        Value::Array(items) if !items.is_empty() => match way.index(3) {
            0 => items.reverse(),
            1 => items.push(items[0].clone()),
            _ => drop(items.remove(spot.index(items.len()))),
        },
        Value::Object(fields) => drop(fields.insert(place, 1.into())),
        Value::Bool(value) => *value ^= true,
        Value::String(name) => *name = place,
        number => {
            let old = number.as_i64().unwrap_or(1);
            let huge = [1 << 31, u32::MAX.into(), 1 << 62, -(1 << 62), i64::MAX, i64::MIN];
            *number =
                (*way.get(&[&[0, old + 1, old - 1, -old, 32, 33], &huge[..]].concat())).into();
        }
    }
    document.to_string()
}

#[test]
fn each_proof_has_a_certificate_that_verifies_and_proves_no_false_claim() {
    let (kinds, refusals) = (RefCell::new(BTreeSet::new()), RefCell::new(0));
    let first = prop_oneof![5 => any_case(), 1 => liveness(true)];
    let strategy = (first, any_case(), select(&METHODS[..]), vec(any::<(Index, Index)>(), 6));
    for_all(1000, &strategy, |(case, other, methods, edits)| {
        let Some(certificate) = certificate_of(&case, methods) else { return };
        assert_eq!(verify(&certificate, &case), Ok(()), "{certificate}");
        kinds.borrow_mut().extend(certificate.split('"').map(str::to_owned));

        let cut = &certificate
            [..certificate.floor_char_boundary(edits[0].0.index(certificate.len() - 2))];
        assert!(verify(cut, &case).unwrap_err().contains("is cut short"), "{cut}");

        let mut all: Vec<String> = edits.into_iter().map(|it| edited(&certificate, it)).collect();
        all.push(certificate);
        for neighbour in neighbours(&case, &other) {
            if neighbour.promised_bound(false).is_some() {
                for certificate in &all {
                    assert!(
                        verify(certificate, &neighbour).is_err(),
                        "{neighbour:?}\n{certificate}"
                    );
                }
                *refusals.borrow_mut() += 1;
            }
        }
    });
    for kind in [
        "goal_is_false",
        "inductive",
        "k_induction",
        "exhaustive",
        "tails",
        "factor",
        "reduce",
        "stubborn",
        "at_most_one",
    ] {
        assert!(kinds.borrow().contains(kind), "no certificate has {kind}");
    }
    assert!(*refusals.borrow() > 200);
}

fn stating(steps: &Value, argument: &Value) -> String {
    let mut document: Value = serde_json::from_str(&fixture("certificates/mutex.json")).unwrap();
    (document["steps"], document["argument"]) = (steps.clone(), argument.clone());
    document.to_string()
}

#[test]
fn the_verifier_and_the_search_agree_on_fair_executions() {
    let exhaustive =
        Certificate::parse(stating(&json!([]), &json!({"exhaustive": {"markings": 5000}})));
    let (exhaustive, verdicts) = (exhaustive.unwrap(), RefCell::new(BTreeSet::new()));
    let fired =
        select(&["true", "G F fires(t0)", "F fires(t1, t2)", "G (fires(t2) -> F fires(t0))"][..]);
    for_all(
        500,
        &(case(ltl(true)), fired, vec(0..3_u8, 3), any::<bool>()),
        |(case, fired, fair, is_and)| {
            if !case.is_bounded() {
                return;
            }
            let (net, property, start) = case.load();
            let sign = if is_and || fired == "true" { "&" } else { "|" };
            let mut property =
                Property::ltl(&net, &format!("({}) {sign} {fired}", property.name())).unwrap();
            let mut options = Options::default();
            (options.start, options.methods) = (start, Some("explore,product".to_owned()));
            let without_fairness = exhaustive.verify(&net, &property, &options).is_ok();
            for (number, kind) in fair.into_iter().enumerate().filter(|&(_, kind)| kind > 0) {
                let assume = if kind == 1 {
                    Property::with_weak_fairness
                } else {
                    Property::with_strong_fairness
                };
                property = assume(property, &net, &format!("t{number}")).unwrap();
            }
            let holds = Checker::new(&net, options.clone()).check(&property).unwrap().answer();
            assert_eq!(Some(exhaustive.verify(&net, &property, &options).is_ok()), holds);
            verdicts.borrow_mut().insert((without_fairness, holds));
        },
    );
    assert_eq!(verdicts.borrow().len(), 3, "fairness must matter in some cases");
}

#[test]
fn a_false_or_absurd_argument_is_refused_with_the_reason() {
    let net = Net::parse("pl a (2) tr t a -> b tr u b*2 -> c").unwrap();
    let property = Property::reach(&net, "c").unwrap();
    let refuses = |steps: Value, argument: Value, reason: &str| {
        let verified = Certificate::parse(stating(&steps, &argument))
            .and_then(|it| it.verify(&net, &property, &Options::default()));
        let error = verified.unwrap_err().to_string();
        assert!(error.contains(reason), "no {reason:?} in {error:?}");
    };
    for (invariant, reason) in [
        (json!({"empty": ["c"]}), "`c = 0` holds at the start and after every firing"),
        (json!({"at_most_one": ["a", "b"]}), "`a + b <= 1` holds"),
        (json!({"at_least_one": ["a"]}), "`a >= 1` holds"),
        (json!({"at_most_one": ["c", "c"]}), "`c` is listed twice"),
        (json!({"empty": ["d"]}), "no place `d`"),
        (json!({"exactly": {"sum": {"c": 0}, "total": 0}}), "`c` has the weight 0"),
        (json!({"at_most": {"sum": {"c": i64::MIN}, "total": 0}}), "pass the limit"),
        (json!({"at_most": {"sum": {"c": 1}, "total": i64::MAX}}), "pass the limit"),
        (json!({"full": ["c"]}), "is damaged: unknown variant `full`"),
    ] {
        refuses(json!([{"invariants": [invariant]}]), json!("goal_is_false"), reason);
    }
    let lemma = |factor: i64, weight: i64| json!([[{"factor": factor, "sum": {"c": weight}, "at_least": 1}]]);
    for (lemmas, part, reason) in [
        (json!([]), Value::Null, "the inequalities decide a condition"),
        (json!([]), json!(u32::MAX), "the inequalities decide a condition"),
        (lemma(1, 1), Value::Null, "no firing breaks an inequality"),
        (lemma(0, 1), Value::Null, "no firing breaks an inequality"),
        (lemma(-1, 1), Value::Null, "no firing breaks an inequality"),
        (lemma(1 << 62, 4), Value::Null, "no firing breaks an inequality"),
    ] {
        let constants = json!([{"part": part, "reads": "c", "value": false}]);
        let fold = json!({"fold": {"lemmas": lemmas, "constants": constants}});
        refuses(json!([fold]), json!("goal_is_false"), reason);
    }
    let caps = json!({"a": 2, "b": 2, "c": 2});
    let path = |depth: usize, apart: Value| json!({"k_induction": {"caps": caps, "depth": depth, "apart": apart}});
    let outside = |caps: Value, never: Value| json!({"inductive": {"caps": caps, "never": never}});
    for (argument, reason) in [
        (json!("goal_is_false"), "the steps rule out the goal"),
        (outside(json!({}), json!([])), "the cap of `a` is 1"),
        (outside(json!({"a": u32::MAX}), json!([])), "at most 32"),
        (outside(json!({"a": 2, "c": 0}), json!([])), "the cap of `c` is 0"),
        (outside(caps.clone(), json!([])), "exclude the goal"),
        (outside(caps.clone(), json!([{}])), "the lemmas hold initially"),
        (outside(caps.clone(), json!([{"at_least": {"c": 1}}])), "a firing keeps the lemmas"),
        (outside(json!({"a": 2}), json!([{"at_least": {"c": 1}}])), "exclude the goal"),
        (path(0, json!([])), "the depth is 0"),
        (path(usize::MAX, json!([])), "from 1 to 1000"),
        (path(1, json!([[0, 0]])), "not two positions"),
        (path(1, json!([[0, 2]])), "not two positions"),
        (path(1, json!([])), "no long path"),
        (path(9, json!([])), "no short execution"),
        (json!({"exhaustive": {"markings": 2}}), "more markings than 2"),
        (json!({"exhaustive": {"markings": 9}}), "a reachable marking satisfies the goal"),
        (json!({"exhaustive": {"markings": usize::MAX}}), "pass the limit"),
    ] {
        refuses(json!([]), argument, reason);
    }
}
