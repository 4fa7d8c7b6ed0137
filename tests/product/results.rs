//! What results say: names, counts, long traces, deadlocks, fairness and assumptions.

use serde_json::json;

use crate::common::command::{Desk, Run, run};

/// A workflow with ids for machines. Two tasks have one name.
const REVIEW: &str = r#"<pnml><net>
  <place id="n1"><name><text>submitted</text></name><initialMarking><text>1</text></initialMarking></place>
  <place id="n2"><name><text>in review</text></name></place>
  <place id="n3"><name><text>read</text></name></place>
  <place id="n4"><name><text>decided</text></name></place>
  <transition id="a-1"><name><text>check</text></name></transition>
  <transition id="a-2"><name><text>check</text></name></transition>
  <transition id="a-3"><name><text>decide</text></name></transition>
  <arc source="n1" target="a-1"/><arc source="a-1" target="n2"/>
  <arc source="n2" target="a-2"/><arc source="a-2" target="n3"/>
  <arc source="n3" target="a-3"/><arc source="a-3" target="n4"/>
  <finalmarkings><marking><place idref="n4"><text>1</text></place></marking></finalmarkings>
</net></pnml>"#;
const BUFFER: &str = "pl free (500) tr put free -> full tr get full -> free";
const MUTEX: &str = "fixtures/mutex-fixed.net";
const EXAMPLE: &str = "fixtures/example.ll_net";

fn on(net: &str, arguments: &str) -> Run {
    Desk::new().write("net", net).run(arguments)
}

#[track_caller]
fn assert_lacks(run: &Run, part: &str) {
    assert!(!run.out.contains(part), "{part:?} in {run:#?}");
}

#[test]
fn people_see_names_and_ids_only_where_names_repeat() {
    let text = on(REVIEW, "net --reach 'n4 & !\"in review\"' --dot -")
        .exits(10)
        .prints("decided & !\"in review\" is reachable")
        .prints("check (a-1): empties submitted; fills in review")
        .prints("step 3  decide: empties read; fills decided")
        .prints("[label=\"check (a-2)\"]")
        .prints("[label=\"in review\"");
    for id in ["n1", "n2", "n3", "n4", "a-3"] {
        assert_lacks(&text, id);
    }
}

#[test]
fn a_name_that_is_the_id_of_another_node_comes_with_its_own_id() {
    on(&REVIEW.replace("submitted", "n2"), "net").prints("start   n2 (n1)");
}

#[test]
fn json_keeps_ids_and_adds_names() {
    let result = on(REVIEW, "net --reach 'read & fireable(decide)' --json").exits(10).json();
    assert_eq!(result["property"], "n3 & fireable(\"a-3\")");
    assert_eq!(result["trace"]["steps"], json!([["a-1"], ["a-2"]]));
    assert_eq!(
        result["names"],
        json!({"a-1": "check", "a-2": "check", "a-3": "decide", "n1": "submitted", "n3": "read"})
    );
    assert_eq!(run(&format!("{EXAMPLE} --json")).json()["names"], json!({}));
}

#[test]
fn errors_name_nodes_as_results_do() {
    let leaky = REVIEW.replace("<finalm", r#"<arc source="a-2" target="n4"/><finalm"#);
    on(&leaky, "net --require-safe --reach false")
        .exits(1)
        .complains("`decided` gets a second token by firing check (a-1), check (a-2), decide");
    let desk = Desk::new();
    let mut result = desk.write("net", REVIEW).run("net --json").json();
    result["trace"]["steps"] = json!([["a-3"]]);
    desk.write("result", result.to_string())
        .run("replay net --trace result")
        .exits(1)
        .complains("decide is not enabled");
}

#[test]
fn a_workflow_that_has_finished_is_told_from_one_that_is_stuck() {
    let finished = on(REVIEW, "net").prints("this is the declared final marking").prints("--sound");
    assert_lacks(&finished, "waits");
    assert_eq!(on(REVIEW, "net --json").json()["ends_in_final_marking"], true);
    assert_lacks(&on(REVIEW, "net --reach decided").prints("declared final marking"), "--sound");
    assert_lacks(&on(REVIEW, "net --final read").exits(10), "final");
    assert_eq!(on(REVIEW, "net --final read --json").json()["ends_in_final_marking"], false);
    on("pl in (1) tr work in -> out", "net").prints("the only sink").prints("--sound");
}

#[test]
fn a_deadlock_says_what_nearly_enabled_transitions_wait_for() {
    let net = "pl a (1) pl b (2) tr join a c d -> tr bulk b*3 -> tr calm a?-1 -> c
        tr few a b?-2 -> d tr far c d -> a";
    let stuck = on(net, "net").exits(10).prints("deadlock, with a, b*2 marked").prints(
        "  stuck   bulk waits for 3 tokens on b
          calm waits for a to be empty
          few waits for fewer than 2 tokens on b
          join waits for c, d\n",
    );
    assert_lacks(&stuck, "far");
    on(net, "net --reach 'deadlock & a'").prints("join waits for c, d");
    assert_lacks(&on(net, "net --reach a").exits(10), "waits");
}

#[test]
fn an_unmarked_net_gets_a_warning() {
    for command in ["net", "net --json", "info net", "dump net --bound 1"] {
        on("tr t p -> q", command).complains("warning: no place is marked");
    }
    assert_eq!(on("tr t p -> q", "net --init p").err, "");
}

#[test]
fn a_vacuous_result_says_so() {
    let question = format!("{EXAMPLE} --init 'p1 & !p1'");
    run(&question).exits(0).prints("no marking satisfies --init");
    assert_eq!(run(&format!("{question} --json")).exits(0).json()["vacuous"], true);
    for command in ["--mcc", "dump --bound 1", "compare --backends builtin --bound 1"] {
        run(&format!("{command} {question}")).exits(0).complains("no marking satisfies --init");
    }
    let sound = run(&format!("{EXAMPLE} --init p1")).prints("initial markings: p1, other places");
    assert_lacks(&sound, "no marking");
    assert_eq!(run(&format!("{EXAMPLE} --init p1 --json")).json()["vacuous"], false);
}

#[test]
fn counts_are_shown_where_a_place_has_several_tokens() {
    on("pl go (1) pl stock (5) tr pack go stock*2 -> box*3 done", "net --reach done")
        .prints("start   go, stock*5")
        .prints("pack: empties go; fills done; stock 5 → 3, box 0 → 3")
        .prints("end     stock*3, box*3, done marked; what follows does not matter");
    on(BUFFER, "net --one-safe").exits(10).prints("several tokens on free");
}

#[test]
fn what_repeats_is_folded_in_text_and_whole_in_json() {
    let question = "net --reach 'full = 500'";
    on(BUFFER, question).exits(10).prints("steps 1–500  put ×500: free 500 → 0, full 0 → 500");
    on(BUFFER, &format!("{question} --verbose")).prints("step 250  put: free 251 → 250");
    let trace = &on(BUFFER, &format!("{question} --json")).json()["trace"];
    assert_eq!(trace["steps"], json!(vec![["put"]; 500]));
    assert_eq!([&trace["initial"], &trace["tokens"]], [&json!(["free"]), &json!({"free": 500})]);
    on("pl a (1) tr tick a -> b tr tock b -> a n", "net --reach 'n = 300 & b'")
        .prints("steps 1–600  (tick; tock) ×300")
        .prints("n 0 → 300")
        .prints("step 601     tick");
}

#[test]
fn a_starved_transition_is_named_with_the_fairness_that_it_takes() {
    let idler = "pl a (1) pl job (1) tr spin a -> a tr work job -> done";
    on(idler, "net --ltl 'F done'")
        .prints("work is enabled all along and never fires")
        .prints("--weak-fair");
    let question = format!("{MUTEX} --ltl 'G (idle1 -> F crit1)' --weak-fair '*'");
    let flickering = run(&question).exits(10).prints("look1 is enabled again and again");
    assert_lacks(&flickering.prints("--strong-fair"), "--weak-fair");
    assert_lacks(&on(idler, "net --ltl 'G !a' --weak-fair spin").exits(10), "-fair");
}

#[test]
fn a_result_states_the_fairness_that_it_assumed() {
    let question = format!("{MUTEX} --ltl 'G (idle1 -> F crit1)'");
    let fair = format!("{question} --weak-fair 'enter1, leave1' --strong-fair look1");
    run(&fair)
        .prints("; weak fairness assumed for enter1, leave1; strong fairness assumed for look1)");
    assert_eq!(
        run(&format!("{fair} --json")).json()["fairness"],
        json!({"weak": ["enter1", "leave1"], "strong": ["look1"]})
    );
    run(&format!("{question} --strong-fair '*'")).exits(0).prints("assumed for every transition");
    assert_eq!(run(&format!("{question} --json")).json()["fairness"], json!(null));
    assert_lacks(&run(&format!("{MUTEX} --weak-fair '*'")), "fairness");
}

#[test]
fn unknown_gives_the_reason_and_how_far_the_search_came() {
    run(&format!("{MUTEX} --semantics step --timeout 0.3"))
        .exits(3)
        .prints("Unknown: time ran out. There is no deadlock within ");
    let desk = Desk::new();
    desk.mock_solver("shy", "cnf", "cat > /dev/null; echo s UNKNOWN")
        .run(&format!("{MUTEX} --backend shy.toml --bound 2"))
        .exits(3)
        .prints("Unknown: shy answered \"unknown\". No deadlock was found.");
}

#[test]
fn info_gives_the_limits_of_places() {
    let net = "pl free (3) tr put free -> full log tr get full -> free";
    on(net, "info net")
        .prints("(1 marked, with 3 tokens)")
        .prints("limits       none shown for log\n             at most 3 on free, full\n")
        .prints("1-safe       no: free starts with 3 tokens");
    assert_eq!(
        on(net, "info net --json").json()["limits"],
        json!({"free": 3, "full": 3, "log": null})
    );
    assert_lacks(&run(&format!("info {MUTEX}")).prints("yes, by structure"), "limits");
}

#[test]
fn replay_refuses_a_result_for_a_property_that_was_not_asked() {
    let desk = Desk::new();
    desk.write("both", "first: G p1; second: F p5;").write("one", "first: G p1; third: F p5;");
    desk.write("results", desk.run(&format!("{EXAMPLE} both --json")).exits(10).out);
    let replay = |question: &str| desk.run(&format!("replay {EXAMPLE} {question} --trace results"));
    assert_eq!(replay("both").exits(0).out.lines().count(), 2);
    replay("one").exits(1).complains("is about `second`, which was not asked");
    replay("--ltl 'G p1'").exits(1).complains("which was not asked");
    assert_eq!(replay("both --property second").exits(0).out.lines().count(), 1);
}

#[test]
fn replay_reads_counts_strictly() {
    let desk = Desk::new();
    let result = desk.write("net", BUFFER).run("net --reach full --json").exits(10).json();
    let replay = |field: &str, value: serde_json::Value| {
        let mut edited = result.clone();
        edited["trace"][field] = value;
        desk.write("result", edited.to_string()).run("replay net --reach full --trace result")
    };
    replay("tokens", json!({"free": 500})).exits(0);
    for (field, value, cause) in [
        ("tokens", json!({"free": 500, "full": 2}), "not in `initial`"),
        ("tokens", json!({"free": 500, "nowhere": 2}), "no place `nowhere`"),
        ("tokens", json!({"free": (1_u64 << 32) + 500}), "holds 1 to 4294967295"),
        ("tokens", json!({"free": 0}), "holds 1 to"),
        ("tokens", json!({}), "initial marking"),
        ("initial", json!(["free", "free"]), "twice"),
    ] {
        replay(field, value).exits(1).complains(cause);
    }
}

#[test]
fn the_graph_follows_each_token_and_abridges_a_long_trace() {
    let net = "pl a (1) pl b (1) tr one a -> pile*2 tr two b a?-1 -> pile tr sum pile*3 -> done";
    on(net, "net --reach done --dot -")
        .prints("e0 -> e2 [label=\"pile*2\", style=solid]")
        .prints("e1 -> e2 [label=\"pile\", style=solid]");
    let independent = on(BUFFER, "net --reach 'full = 3' --dot -").prints("e2 [label=\"put\"]");
    assert_lacks(&independent, "->");
    on(&BUFFER.replace("500", "5000"), "net --reach '!free' --dot -")
        .prints("5000 firings are too many")
        .prints("e0 [label=\"put ×5000\"]");
}

#[test]
fn a_loop_that_grows_says_what_it_adds_and_a_dead_transition_what_it_lacks() {
    on("pl a (1) tr make a -> a heap*2", "net --bounded").exits(10).prints("each time adds heap*2");
    let once = "pl a (1) pl key (1) tr spin a -> a tr open a key -> a";
    assert_lacks(&on(once, "net --live").exits(10).prints("open waits for key"), "spin waits");
}
