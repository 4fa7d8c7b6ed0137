//! What the first release wrote and read, kept in `fixtures/release-1`, still works.
//!
//! Those files are never made anew: a failure here is a broken promise.

use std::mem::discriminant;

use serde_json::Value;

use crate::common::command::{BINARY, Desk, Run, fixture};

const FIRST_VERSION: &str = "0.1.0";

/// Runs ptbmc among the nets of the release.
fn run(desk: &Desk, arguments: &str) -> Run {
    let mut command = desk.command(BINARY);
    command.current_dir(desk.path("fixtures/release-1/inputs"));
    command.args(shlex::split(arguments).unwrap()).output().unwrap().into()
}

fn table<const COLUMNS: usize>(name: &str) -> Vec<[String; COLUMNS]> {
    let text = fixture(&format!("release-1/{name}"));
    let cells = |line: &str| line.split('\t').map(str::to_owned).collect::<Vec<_>>();
    let rows: Vec<_> = text.lines().skip(1).map(|line| cells(line).try_into().unwrap()).collect();
    assert!(!rows.is_empty());
    rows
}

fn saved_results(name: &str) -> Vec<Value> {
    let text = fixture(&format!("release-1/{name}"));
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Each field is still there, and of the same type unless it is null on one side.
#[track_caller]
fn assert_keeps_fields(saved: &Value, fresh: &Value) {
    for (name, old) in saved.as_object().unwrap() {
        let Some(new) = fresh.get(name) else {
            // Another trace may end in another way.
            assert!(name == "loop_start" && fresh["end"] != "loop", "no {name} in {fresh}");
            continue;
        };
        if old.is_object() && new.is_object() {
            assert_keeps_fields(old, new);
        } else if !old.is_null() && !new.is_null() {
            assert_eq!(discriminant(old), discriminant(new), "{name} in {fresh}");
        }
    }
}

#[test]
fn dumps_have_the_same_bytes() {
    let desk = Desk::new();
    let mut changed = Vec::new();
    for [checksums @ .., arguments] in table::<5>("dumps.tsv") {
        for (format, checksum) in ["lp", "smodels", "aspif", "cnf"].into_iter().zip(checksums) {
            let command = format!("dump {arguments} --format {format}");
            let dump = run(&desk, &command).exits(0).out.replacen(
                concat!("made by ptbmc ", env!("CARGO_PKG_VERSION")),
                &format!("made by ptbmc {FIRST_VERSION}"),
                1,
            );
            let mut crc = flate2::Crc::new();
            crc.update(dump.as_bytes());
            if format!("{:08x}", crc.sum()) != checksum {
                changed.push(command);
            }
        }
    }
    assert!(changed.is_empty(), "these dumps changed: {changed:#?}");
}

#[test]
fn saved_traces_replay() {
    let desk = Desk::new();
    for [name, _, question, _] in table("results.tsv") {
        let file = format!("results/{name}.json");
        let traces = saved_results(&file).iter().filter(|it| !it["trace"].is_null()).count();
        let replay = run(&desk, &format!("replay {question} --trace ../{file}"));
        if traces == 0 {
            replay.exits(1).complains("trace");
        } else {
            assert_eq!(replay.exits(0).out.matches("replays").count(), traces, "{name}");
        }
    }
}

#[test]
fn the_same_commands_give_the_same_answers_and_fields() {
    let desk = Desk::new();
    for [name, code, question, search] in table("results.tsv") {
        // An unknown may have an answer by now, and outside solvers have tests of their own.
        if code == "3" || search.contains("--backend") {
            continue;
        }
        let results = run(&desk, &format!("{question} {search} --json"));
        let results = results.exits(code.parse().unwrap()).json_lines();
        for saved in saved_results(&format!("results/{name}.json")) {
            let fresh = results.iter().find(|it| it["property"] == saved["property"]).unwrap();
            assert_keeps_fields(&saved, fresh);
            let fixed: &[&str] = match (saved["verdict"] == "unknown", search.contains("bound")) {
                (true, _) => &["format"],
                (false, true) if saved["verdict"] != "proved" => {
                    &["format", "verdict", "answer", "semantics", "bound", "backend"]
                }
                (false, _) => &["format", "verdict", "answer"],
            };
            for &field in fixed {
                assert_eq!(fresh[field], saved[field], "{field} of {name}");
            }
        }
    }
}

#[test]
fn saved_comparisons_give_the_same_report() {
    let desk = Desk::new();
    let report = run(&desk, "report ../compare.jsonl --csv").exits(0);
    assert_eq!(report.out, fixture("release-1/report.csv"));

    let fresh = run(&desk, "compare ring.net --max-bound 5 --timeout 10 --backends builtin --json");
    assert_keeps_fields(&saved_results("compare.jsonl")[0], &fresh.json());
}

#[test]
fn descriptions_of_back_ends_load() {
    let desk = Desk::new();
    for backend in ["every-key.toml --solver-arg extra", "relative.toml"] {
        run(&desk, &format!("ring.net --bound 0 --backend ../backends/{backend}")).exits(0);
    }
    for (name, format) in [("clasp", ptbmc::Format::Smodels), ("minisat", ptbmc::Format::Cnf)] {
        let path = desk.path(&format!("fixtures/release-1/backends/{name}.toml"));
        let backend = ptbmc::Backend::find(path.to_str().unwrap()).unwrap();
        assert_eq!((backend.name(), backend.format()), (name, format));
    }
}
