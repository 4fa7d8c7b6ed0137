//! Real nets with known answers, where `PTBMC_CORPUS` names the corpus folder. These tests give
//! each question little time; the benchmarks give it more.

use std::path::PathBuf;
use std::time::Duration;

use libtest_mimic::{Completion, Trial};
use ptbmc::{Bound, Checker, Net, Options, Property, Semantics, Verdict};

use crate::common::corpus::Corpus;
use crate::common::trial::plain;

pub fn trials() -> Vec<Trial> {
    let tests = [("pep", pep_answers_agree as fn(&Corpus)), ("contest", contest_answers_agree)];
    let trial = |(part, test): (&'static str, fn(&Corpus))| {
        Trial::ignorable_test(format!("corpus::{part}"), move || {
            let Some(folder) = std::env::var_os("PTBMC_CORPUS").map(PathBuf::from) else {
                return Ok(Completion::ignored_with("PTBMC_CORPUS names no corpus folder"));
            };
            test(&Corpus::open(&folder, part));
            Ok(Completion::Completed)
        })
    };
    tests.map(trial).into()
}

fn pep_answers_agree(corpus: &Corpus) {
    let mut decided = 0;
    for known in corpus.pep_nets() {
        let (net, name) = (Net::read(&known.path).unwrap(), known.path.display());
        assert_eq!((net.place_count(), net.transition_count()), known.size, "{name}");
        let check = |mut options: Options| {
            options.timeout = Some(Duration::from_millis(500));
            Checker::new(&net, options).check(&Property::deadlock()).unwrap()
        };
        if let Some((ours, theirs)) = check(Options::default()).answer().zip(known.deadlocks) {
            assert_eq!(ours, theirs, "{name}");
            decided += 1;
        }
        for (semantics, smallest) in [
            (Semantics::Step, known.step_bound),
            (Semantics::Interleaving, known.interleaving_bound),
        ] {
            let Some(smallest) = smallest else { continue };
            let outcome = check(plain("builtin", semantics, Bound::UpTo(smallest)));
            assert!(
                outcome.verdict() == Verdict::Unknown
                    || (outcome.answer(), outcome.bound()) == (Some(true), Some(smallest)),
                "{name}: {outcome}"
            );
        }
    }
    assert!(decided > 0);
}

fn contest_answers_agree(corpus: &Corpus) {
    let mut decided = 0;
    for questions in corpus.contest_questions().chunk_by(|a, b| a.net == b.net) {
        let net = Net::read(&questions[0].net).unwrap();
        let mut options = Options::default();
        options.timeout = Some(Duration::from_millis(30));
        let mut checker = Checker::new(&net, options);
        for file in questions.chunk_by(|a, b| a.examination == b.examination) {
            let properties =
                file[0].source.as_ref().map_or(vec![Property::deadlock()], |(path, _)| {
                    Property::read(&net, path, None).unwrap()
                });
            for (property, known) in properties.iter().zip(file) {
                assert!(
                    property.is_supported()
                        && (known.source.is_none() || property.name() == known.id)
                );
                if let Some((ours, theirs)) =
                    checker.check(property).unwrap().answer().zip(known.answer)
                {
                    assert_eq!(ours, theirs, "{} of {}", known.id, known.net.display());
                    decided += 1;
                }
            }
        }
    }
    assert!(decided > 0);
}
