//! What a question takes beside its formula: fairness and the final marking.

use ptbmc::{Net, Property};

use crate::common::command::Desk;

/// A clock ticks for ever beside one customer.
const SHOP: &str = "pl wait (1) pl clock (1) tr tick clock -> clock tr serve wait -> done*2";

#[test]
fn fairness_decides_whether_a_loop_is_a_counterexample() {
    let desk = Desk::new();
    desk.write("n.net", "pl wait (1) pl clock (1) tr tick clock -> clock tr serve wait -> done");
    desk.write("r.json", desk.run("n.net --ltl 'F done' --json").exits(10).out);
    let replay =
        |options| desk.run(&format!("replay n.net --ltl 'F done' --trace r.json {options}"));
    replay("--weak-fair 't*k' --no-fairness").exits(0);
    replay("--weak-fair 'tick, s*r*e'").exits(1).complains("serve");
    replay("--strong-fair '*'").exits(1).complains("serve");
    desk.run("n.net --weak-fair 'tick, ser*ser'").exits(1).complains("matches `ser*ser`");
    desk.run("n.net --strong-fair serv").exits(1).complains("nearest names are `serve`");
    desk.run("n.net --weak-fair tick,").exits(1).complains("expected a name");
}

#[test]
fn the_final_marking_is_given_or_is_a_token_on_the_only_sink() {
    let desk = Desk::new();
    desk.write("line.net", "pl a (1) tr t a -> b").write("fork.net", "pl a (1) tr t a -> b c");
    desk.run("line.net --reach final").exits(10);
    desk.run("fork.net --reach final").exits(1).complains("`b` and `c`").complains("--final");
    desk.run("fork.net --reach final --final 'b, c * 1, a*0'").exits(10);
    desk.run("fork.net --reach final --final b").exits(0);
    desk.run("fork.net --reach final --final 'b, c*2'").exits(0);
    for (marking, message) in [("b, b", "twice"), ("b*", "needs a count"), ("d", "no place `d`")] {
        desk.run(&format!("fork.net --final '{marking}'")).exits(1).complains(message);
    }
}

#[test]
fn a_largest_value_is_named_by_its_sum() {
    let net = Net::parse(SHOP).unwrap();
    let property = Property::max_tokens(&net, "sum(\"*o*\")*2 - wait").unwrap();
    assert_eq!(property.name(), "2*clock + 2*done - wait");
    assert!(Property::max_tokens(&net, "wait <= 1").is_err());
    let bound = "<formula><place-bound><place>done</place></place-bound></formula>";
    let file = format!("<property-set><property><id>x</id>{bound}</property></property-set>");
    assert!(Property::parse(&net, file, None).unwrap()[0].is_supported());
}

#[test]
fn jobs_keep_the_assumptions() {
    let desk = Desk::new();
    desk.write("n.net", SHOP);
    let options = "--weak-fair=tick --strong-fair=serve --no-fairness --final=done";
    let jobs = desk.run(&format!("compare n.net --backends builtin {options} --list-jobs"));
    options.split(' ').fold(jobs.exits(0), |jobs, option| jobs.prints(option));
}
