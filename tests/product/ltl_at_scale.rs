//! LTL on nets and formulas that are too large for brute force, and whose answers are known by design.

use std::time::Duration;

use ptbmc::{Checker, Net, Options, Outcome, Property, Verdict};

use crate::common::philosophers;

fn check(net: &Net, property: &Property, methods: &str) -> Outcome {
    let mut options = Options::default();
    options.methods = Some(methods.to_owned());
    Checker::new(net, options).check(property).unwrap()
}

fn joined(count: usize, glue: &str, part: impl Fn(usize) -> String) -> String {
    (1..=count).map(part).collect::<Vec<_>>().join(glue)
}

#[test]
fn a_philosopher_with_one_fork_gets_to_eat_under_strong_fairness_only() {
    let net = Net::parse(philosophers::net(40)).unwrap();
    let eats = Property::ltl(&net, "G (p1.has_left -> F (p1.eat | deadlock))").unwrap();
    let strong = eats.clone().with_strong_fairness(&net, "*").unwrap();
    assert_eq!(check(&net, &strong, "k-liveness").verdict(), Verdict::Proved);
    let weak = eats.with_weak_fairness(&net, "*").unwrap();
    assert_eq!(check(&net, &weak, "k-liveness,walk").verdict(), Verdict::Found);

    let stops = Property::ltl(&net, "G (p1.eat -> F p1.think)").unwrap();
    let weak = stops.with_weak_fairness(&net, "*").unwrap();
    assert_eq!(check(&net, &weak, "k-liveness").verdict(), Verdict::Proved);
}

#[test]
fn each_method_copes_with_a_thousand_fair_transitions() {
    let loops = joined(998, "", |i| format!("tr stay{i} a -> a\n"));
    let net =
        Net::parse(format!("pl a (1)\npl b (1)\ntr go b -> c\ntr back c -> b\n{loops}")).unwrap();
    let fairly =
        |formula| Property::ltl(&net, formula).unwrap().with_weak_fairness(&net, "*").unwrap();
    for method in ["walk", "bmc", "product"] {
        assert_eq!(check(&net, &fairly("F G b"), method).verdict(), Verdict::Found, "{method}");
    }
    for method in ["product", "k-liveness"] {
        assert_eq!(check(&net, &fairly("G F c"), method).verdict(), Verdict::Proved, "{method}");
    }
}

#[test]
fn an_unbounded_net_may_violate_a_formula_with_no_loop() {
    let net =
        Net::parse("pl on (1)\ntr make on -> on stock\ntr stop on -> off\ntr use off stock -> off")
            .unwrap();
    let ends = Property::ltl(&net, "F deadlock").unwrap();
    let mut options = Options::default();
    options.timeout = Some(Duration::from_millis(500));
    assert_ne!(Checker::new(&net, options).check(&ends).unwrap().verdict(), Verdict::Proved);

    let fair = ends.with_weak_fairness(&net, "stop").unwrap();
    assert_eq!(check(&net, &fair, "k-liveness").verdict(), Verdict::Proved);
}

#[test]
fn an_automaton_that_is_too_large_only_leaves_its_methods_out() {
    let net = Net::parse(philosophers::net(2)).unwrap();
    let choice = |i| format!("(X (p1.eat + p2.eat < {i}) | X X (p1.think + p2.think < {i} + 2))");
    let premise = joined(24, " & ", choice);
    let holds = Property::ltl(&net, &format!("({premise}) -> G F (f1.up | f1.down)")).unwrap();
    for method in ["product", "k-liveness"] {
        let outcome = check(&net, &holds, method);
        assert!(outcome.to_string().contains("automaton grew too large"), "{outcome}");
    }
    let outcome = Checker::new(&net, Options::default()).check(&holds).unwrap();
    assert_eq!(outcome.verdict(), Verdict::Proved);
}

#[test]
fn a_long_conjunction_of_invariants_holds_only_if_each_does() {
    let net = Net::parse(philosophers::net(200)).unwrap();
    let neighbours = joined(199, " & ", |i| format!("G !(p{i}.eat & p{}.eat)", i + 1));
    for (last, verdict) in [("p200", Verdict::Proved), ("p199", Verdict::Found)] {
        let all = Property::ltl(&net, &format!("{neighbours} & G !(p1.eat & {last}.eat)")).unwrap();
        assert_eq!(check(&net, &all, "simplify,state-equation,pdr").verdict(), verdict);
    }
}
