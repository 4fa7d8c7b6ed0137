//! What a dump holds, and how it is written.

use std::collections::BTreeSet;

use ptbmc::{Dump, Format, Net, Options, Property, Semantics};
use regex::Regex;

use crate::common::command::{Desk, run};
use crate::common::philosophers;
use crate::common::random::for_all;
use crate::common::trial::{case, ltl};

/// The rules of the paper's Fig. 2 for step `i`, where `j` is `i + 1`.
const STEP_OF_FIGURE_2: &str = "
    {t1(i)} :- p3(i).  {t2(i)} :- p1(i), p2(i).  {t3(i)} :- p2(i).  {t4(i)} :- p4(i).  {t5(i)} :- p2(i).
    p1(j) :- t1(i).  p2(j) :- t4(i).  p3(j) :- t2(i).  p4(j) :- t2(i).  p4(j) :- t3(i).  p5(j) :- t5(i).
    :- 2 {t2(i); t3(i); t5(i)}.
    p1(j) :- p1(i), not t2(i).  p2(j) :- p2(i), not t2(i), not t3(i), not t5(i).
    p3(j) :- p3(i), not t1(i).  p4(j) :- p4(i), not t4(i).  p5(j) :- p5(i).
    idle(i) :- not t1(i), not t2(i), not t3(i), not t4(i), not t5(i).";

fn rules(program: &str) -> Vec<String> {
    let text: String = program.lines().filter(|line| !line.starts_with(['%', '#'])).collect();
    let text = Regex::new(r#"(?:marked|fires)\("([a-z0-9]+)","#).unwrap().replace_all(&text, "$1(");
    let mut rules: Vec<String> =
        text.replace(' ', "").split_terminator('.').map(str::to_owned).collect();
    rules.sort();
    rules
}

fn dump(net: &Net, property: &Property, options: &Options, bound: usize, format: Format) -> String {
    let mut bytes = Vec::new();
    Dump::new(net, property, options, bound, format).unwrap().write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_running_example_gives_the_program_of_figure_2() {
    let step = |i: usize| {
        STEP_OF_FIGURE_2.replace("(i)", &format!("({i})")).replace("(j)", &format!("({})", i + 1))
    };
    let figure = format!(
        "{{p1(0)}}. {{p2(0)}}. {{p3(0)}}. {{p4(0)}}. {{p5(0)}}. {} {} :- idle(1), not idle(0).",
        step(0),
        step(1)
    );
    assert_eq!(
        rules(
            &run("dump fixtures/example.ll_net --free-places --reach true --bound 2").exits(0).out
        ),
        rules(&figure)
    );
}

#[test]
fn an_atom_exists_only_from_the_step_where_it_can_hold() {
    let program = run("dump fixtures/example.ll_net --bound 2").out;
    assert!(
        program.contains(r#"fires("t1",1)"#)
            && !program.contains(r#"fires("t1",0)"#)
            && !program.contains(r#"marked("p3",0)"#)
    );
}

#[test]
fn no_rule_is_written_twice_and_dimacs_is_strict() {
    for_all(
        300,
        &(case(ltl(false)), proptest::sample::select(Semantics::ALL), 0..4_usize),
        |(case, semantics, bound)| {
            let (net, property, start) = case.load();
            let mut options = Options::default();
            (options.start, options.semantics) = (start, Some(semantics));
            let rules = rules(&dump(&net, &property, &options, bound, Format::Lp));
            assert!(
                rules.windows(2).all(|pair| pair[0] != pair[1]),
                "{:?}",
                rules.windows(2).find(|pair| pair[0] == pair[1])
            );

            let cnf = dump(&net, &property, &options, bound, Format::Cnf);
            assert_eq!(cnf, dump(&net, &property, &options, bound, Format::Cnf));
            let mut lines = cnf.lines().skip_while(|line| line.starts_with("c "));
            let counts: Vec<usize> = lines
                .next()
                .unwrap()
                .strip_prefix("p cnf ")
                .unwrap()
                .split(' ')
                .map(|it| it.parse().unwrap())
                .collect();
            let clauses: Vec<Vec<usize>> = lines
                .map(|line| {
                    line.split(' ').map(|it| it.trim_start_matches('-').parse().unwrap()).collect()
                })
                .collect();
            assert_eq!(
                [clauses.iter().flatten().copied().max().unwrap_or(0), clauses.len()],
                counts[..]
            );
            for clause in clauses {
                assert!(
                    clause.ends_with(&[0])
                        && clause.iter().collect::<BTreeSet<_>>().len() == clause.len()
                );
            }
        },
    );
}

#[test]
fn size_is_linear_in_the_bound_the_net_and_the_formula() {
    let words = |net: &str, formula: &str, semantics, bound| {
        let net = Net::parse(net).unwrap();
        let mut options = Options::default();
        options.semantics = Some(semantics);
        dump(&net, &Property::ltl(&net, formula).unwrap(), &options, bound, Format::Cnf)
            .split_whitespace()
            .count()
    };
    let fan = |width: usize| {
        (0..width)
            .map(|at| format!("tr t{at} hub -> p{at}\ntr u{at} p{at} -> hub\n"))
            .collect::<Vec<_>>()
            .concat()
            + "pl hub (1)"
    };
    let sum = |width: usize| {
        format!(
            "G F ({} <= 1)",
            (0..width).map(|at| format!("p{at}")).collect::<Vec<_>>().join(" + ")
        )
    };
    let nested = |depth: usize| {
        (0..depth).fold("hub".to_owned(), |inner, at| format!("(F p{at} <-> {inner})"))
    };
    for &semantics in Semantics::ALL {
        let table =
            |bound| words(&philosophers::net(6), &philosophers::formula(6), semantics, bound);
        assert!(table(400) < 11 * table(40));
        assert!(
            words(&fan(2000), &sum(2000), semantics, 3)
                < 12 * words(&fan(200), &sum(200), semantics, 3)
        );
        assert!(
            words(&fan(50), &nested(50), semantics, 4)
                < 10 * words(&fan(50), &nested(5), semantics, 4)
        );
    }
}

#[test]
fn the_extension_picks_the_format() {
    let desk = Desk::new();
    for (file, format) in
        [("a.lp", "lp"), ("a.sm", "smodels"), ("a.aspif", "aspif"), ("a.CNF", "cnf")]
    {
        desk.run(&format!("dump fixtures/example.ll_net --bound 2 -o {file}")).exits(0);
        assert_eq!(
            desk.read(file),
            desk.run(&format!("dump fixtures/example.ll_net --bound 2 --format {format}")).out
        );
    }
    desk.run("dump fixtures/example.ll_net --bound 2 -o a.txt").exits(2).complains("--format");
}

#[test]
fn a_family_has_a_manifest() {
    let desk = Desk::new();
    desk.run("dump fixtures/example.ll_net --bounds 9..10 --format cnf -o family").exits(0);
    assert_eq!(
        desk.files_in("family"),
        ["example-step-09.cnf", "example-step-10.cnf", "manifest.json"]
    );
    let manifest: serde_json::Value =
        serde_json::from_str(&desk.read("family/manifest.json")).unwrap();
    let last = &manifest["instances"][1];
    assert_eq!((&last["bound"], &last["file"]), (&10.into(), &"example-step-10.cnf".into()));
    assert!(
        desk.read("family/example-step-10.cnf")
            .contains(&format!("\np cnf {} {}\n", last["variables"], last["clauses"]))
    );
}

#[test]
fn a_file_appears_whole_or_not_at_all() {
    let desk = Desk::new();
    desk.shell("mkdir out; echo old > out/a.lp; trap '' XFSZ; ulimit -f 4; ptbmc dump fixtures/example.ll_net --bound 200 -o out/a.lp").exits(1).complains("cannot write");
    assert_eq!(
        (desk.files_in("out"), desk.read("out/a.lp")),
        (vec!["a.lp".to_owned()], "old\n".to_owned())
    );
}

#[test]
fn a_closed_standard_output_ends_the_run_quietly() {
    let result = Desk::new()
        .shell("(ptbmc dump fixtures/example.ll_net --bound 5000; echo $? >&2) | head -n 1");
    assert_eq!(result.err, "0\n");
}

#[test]
fn a_circuit_is_refused_for_what_it_cannot_hold() {
    let desk = Desk::new();
    desk.write("leak.net", "pl a (1) tr t a -> a b").write("two.net", "pl a (2) tr t a -> b");
    for (arguments, code, reason) in [
        ("leak.net", 1, "not 1-safe: `b` gets a second token"),
        ("two.net --assume-safe", 1, "not 1-safe: `a`"),
        ("fixtures/mutex.net --ltl 'G F crit1'", 1, "`G F crit1` is none of these"),
        ("fixtures/mutex.net --one-safe", 1, "is none of these"),
        ("fixtures/mutex.net --bound 3", 2, "has no bound"),
        ("fixtures/mutex.net --count-tokens", 2, "one bit for each place"),
        ("fixtures/mutex.net --format cnf", 2, "needs --bound"),
    ] {
        desk.run(&format!("dump {arguments} -o it.aig")).exits(code).complains(reason);
        assert!(!desk.path("it.aig").exists());
    }
    let circuit = desk.run("dump leak.net --assume-safe --format aiger").exits(0);
    circuit
        .prints("aig 5 1 2 0 2 1\n")
        .prints("l0 empty:a\nl1 marked:b\n")
        .prints("given a 1-safe net");
}
