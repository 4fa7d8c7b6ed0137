//! LTL on nets and formulas that are too large for brute force, and whose answers are known by design.

use std::time::Duration;

use ptbmc::{Certificate, Checker, Net, Options, Outcome, Property, Verdict};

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

/// So many parts that run down side by side that the markings cannot be listed, and with more tokens
/// than PDR takes.
fn beside_a_crowd(net: &str) -> Net {
    let crowd = joined(10, "", |i| format!("pl fuel{i} (33)\ntr burn{i} fuel{i} -> ash{i}\n"));
    Net::parse(format!("{net}\n{crowd}")).unwrap()
}

/// The method proves the first formula, with a certificate that does not pass for the second.
fn tells_apart(net: &Net, method: &str, [holds, fails]: [&str; 2]) {
    let [holds, fails] = [holds, fails].map(|it| Property::ltl(net, it).unwrap());
    let outcome = check(net, &holds, method);
    let certificate = Certificate::parse(outcome.to_certificate_json().unwrap()).unwrap();
    certificate.verify(net, &holds, &Options::default()).unwrap();
    assert!(certificate.verify(net, &fails, &Options::default()).is_err());
    assert_eq!(check(net, &fails, &format!("{method},walk")).verdict(), Verdict::Found);
}

#[test]
fn a_place_that_changes_by_multiples_skips_the_counts_between() {
    let net = beside_a_crowd("pl votes (23)\ntr cast votes*7 -> total*7");
    tells_apart(&net, "k-liveness", ["F G votes <= 2", "F G votes <= 1"]);
}

#[test]
fn what_must_be_passed_on_the_way_to_a_deadlock_happens() {
    let net =
        beside_a_crowd("pl a (50)\ntr in a -> b\ntr out b -> c\ntr aside b -> d\ntr on d -> c");
    tells_apart(&net, "k-liveness", ["F b >= 1", "F d >= 1"]);
}

#[test]
fn a_loop_cannot_have_a_steady_place_both_ways() {
    let net = beside_a_crowd(
        "pl left (1)\npl a (1)\ntr switch left -> right\n\
         tr there a left -> b left\ntr back b right -> a right\n\
         pl c (1)\ntr there2 c right -> d right\ntr back2 d right -> c right",
    );
    tells_apart(&net, "k-liveness", ["F G a | F G b", "F G c | F G d"]);
}

#[test]
fn the_first_firings_change_a_sum_only_a_little() {
    let net = beside_a_crowd("");
    let [holds, fails] =
        [3, 2].map(|most| format!("X X X {} <= {most}", joined(10, " + ", |i| format!("ash{i}"))));
    tells_apart(&net, "simplify", [&holds, &fails]);
}

#[test]
fn a_condition_that_cannot_come_back_is_asked_only_once() {
    let net = beside_a_crowd("pl a (1)\ntr go a -> b\npl c (1)\ntr there c -> d\ntr back d -> c");
    tells_apart(&net, "simplify,product", ["X (b -> G b)", "X (d -> G d)"]);
}
