//! One suite for every real solver.

use libtest_mimic::Trial;
use proptest::sample::select;
use ptbmc::{Dump, Format, Semantics};

use crate::common::command::Desk;
use crate::common::random::for_all;
use crate::common::{philosophers, trial};
use crate::needing;

struct Solver {
    name: &'static str,
    program: &'static str,
    format: &'static str,
    /// Solves the file `instance` by hand, into the file `answer`.
    by_hand: &'static str,
}

const fn solver(
    name: &'static str,
    program: &'static str,
    format: &'static str,
    by_hand: &'static str,
) -> Solver {
    Solver { name, program, format, by_hand }
}

const SOLVERS: &[Solver] = &[
    solver("clasp", "clasp", "smodels", "clasp instance > answer"),
    solver("clasp-aspif", "clasp", "aspif", "clasp instance > answer"),
    solver("clasp-sat", "clasp", "cnf", "clasp instance > answer"),
    solver("clingo", "clingo", "lp", "clingo instance > answer"),
    solver("smodels", "smodels", "smodels", "smodels < instance > answer"),
    solver("minisat", "minisat", "cnf", "minisat instance answer"),
    solver("cadical", "cadical", "cnf", "cadical instance > answer"),
    solver("kissat", "kissat", "cnf", "kissat instance > answer"),
    solver("cryptominisat", "cryptominisat5", "cnf", "cryptominisat5 instance > answer"),
    solver("picosat", "picosat", "cnf", "picosat instance > answer"),
    solver("z3", "z3", "cnf", "z3 -dimacs instance > answer"),
];

pub fn trials() -> Vec<Trial> {
    let tests = [
        ("agrees_with_brute_force", agrees_with_brute_force as fn(&Solver)),
        ("proves_exactly_what_is_true", proves_exactly_what_is_true),
        ("solves_dumps_by_hand", solves_dumps_by_hand),
        ("copes_with_any_name", copes_with_any_name),
        ("reproduces_table_2", reproduces_table_2),
    ];
    let of_solver = |solver: &'static Solver| {
        tests.map(|(name, test)| {
            needing(&[solver.program], format!("{}::{name}", solver.name), move || test(solver))
        })
    };
    let fair = needing(&["clasp"], "clasp::solves_dumps_with_fairness", solves_dumps_with_fairness);
    SOLVERS.iter().flat_map(of_solver).chain([fair]).collect()
}

/// A dump has a model if a fair violation is within its bound, and none if there is no such violation.
fn solves_dumps_with_fairness() {
    let desk = Desk::new();
    for &semantics in Semantics::ALL {
        let cases = trial::liveness(semantics == Semantics::Interleaving);
        for_all(100, &(cases, select(&[Format::Smodels, Format::Cnf][..])), |(case, format)| {
            let (net, property, start) = case.load();
            let mut options = ptbmc::Options::default();
            (options.semantics, options.start, options.count_tokens) =
                (Some(semantics), start, true);
            let mut instance = Vec::new();
            let dump = Dump::new(&net, &property, &options, trial::BOUND, format).unwrap();
            dump.write(&mut instance).unwrap();
            let answer = desk.write("instance", instance).shell("clasp instance").out;
            if case.promised_bound(false).is_some() {
                assert!(answer.contains("SATISFIABLE") && !answer.contains("UNSAT"), "{answer}");
            } else if case.is_bounded() && case.standing() != Some(trial::Standing::Violated) {
                assert!(answer.contains("UNSATISFIABLE"), "{answer}");
            }
        });
    }
}

fn agrees_with_brute_force(solver: &Solver) {
    let cases = if ["clasp", "minisat"].contains(&solver.name) { 300 } else { 40 };
    trial::bounded_search_is_sound_and_complete(solver.name, cases);
}

fn proves_exactly_what_is_true(solver: &Solver) {
    let mut options = ptbmc::Options::default();
    (options.backend, options.prove) = (Some(ptbmc::Backend::find(solver.name).unwrap()), true);
    trial::proofs_are_exact(if solver.name == "clasp" { 300 } else { 30 }, &options);
}

/// Unsatisfiable at the bound before the first counterexample, and satisfiable at it.
fn solves_dumps_by_hand(solver: &Solver) {
    let desk = Desk::new();
    desk.write("dp.net", philosophers::net(6)).write("dp.ltl", philosophers::formula(6));
    for (question, smallest) in [
        ("dp.net dp.ltl", 7),
        ("dp.net --semantics interleaving", 6),
        ("fixtures/example.ll_net --ltl 'F p5' --semantics serial", 1),
    ] {
        for (bound, code) in [(smallest - 1, 0), (smallest, 10)] {
            let instance = format!("{question} --bound {bound} --format {}", solver.format);
            desk.run(&format!("dump {instance} -o instance")).exits(0);
            desk.shell(solver.by_hand);
            desk.run(&format!("decode {instance} --answer answer")).exits(code);
        }
    }
}

fn copes_with_any_name(solver: &Solver) {
    let long = "long".repeat(600);
    let names = [
        "live",
        "idle",
        "Upper",
        "a b",
        "a_b",
        "q\"). :- not x. %",
        "back\\\\",
        "line\nbreak",
        "ERROR",
        "UNSATISFIABLE",
        "größe",
        "",
        &long,
    ];
    let chain = names
        .windows(2)
        .map(|pair| format!("tr {{{0}}} {{{0}}} -> {{{1}}}\n", pair[0], pair[1]))
        .collect::<Vec<_>>()
        .concat();
    let desk = Desk::new();
    let result = desk
        .write("net", format!("pl live (1)\n{chain}"))
        .run(&format!("net --backend {} --max-bound 20 --json", solver.name))
        .exits(10)
        .json();
    let fired: Vec<_> = result["trace"]["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(|step| step[0].as_str().unwrap().replace('\\', "\\\\"))
        .collect();
    assert_eq!(fired, names[..names.len() - 1]);
}

fn reproduces_table_2(solver: &Solver) {
    let desk = Desk::new();
    let rows = if ["clasp", "cadical"].contains(&solver.name) { 2 } else { 1 };
    for &(count, step, interleaving) in &philosophers::TABLE_2[..rows] {
        desk.write("dp.net", philosophers::net(count))
            .write("dp.ltl", philosophers::formula(count));
        for (semantics, smallest) in [("step", step), ("interleaving", interleaving)] {
            let result = desk.run(&format!(
                "--backend {} dp.net dp.ltl --semantics {semantics} --max-bound 20 --json",
                solver.name
            ));
            assert_eq!(result.exits(10).json()["bound"], smallest);
        }
    }
}
