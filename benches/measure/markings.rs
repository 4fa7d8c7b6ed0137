//! Exhaustive search on one core, where ptbmc and verifypn both have to visit every marking.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::process::{Measured, first_answer};
use crate::table::{float, print_header};
use crate::{log, philosophers, program};

pub fn run(verifypn: &Path, seconds: f64) {
    // Each with one of its places, and the number of its markings.
    let nets = [
        ("13 philosophers", philosophers::net(13), "p1.eat", 3_usize.pow(13) - 1),
        ("7 rings of 9 places, a token each", rings(7, 9, 1), "r0.p0", 9_usize.pow(7)),
        ("a ring of 8 places, 26 tokens", rings(1, 8, 26), "r0.p0", 4_272_048),
    ];
    let scratch = TempDir::new().expect("a temporary folder");
    let files = ["net.pnml", "query.xml"].map(|name| scratch.path().join(name));
    print_header(&[
        "net",
        "markings",
        "verifypn, a second",
        "ptbmc, a second",
        "ratio",
        "verifypn, bytes each",
        "ptbmc, bytes each",
    ]);
    for (name, net, place, markings) in nets {
        for (file, content) in files.iter().zip([pnml(&net), hopeless_query(place)]) {
            std::fs::write(file, content).expect("the folder is writable");
        }
        let runs = [theirs(verifypn, &files, seconds), ours(&files, seconds)];
        log::note(name, "verifypn", runs[0].answer, Some(markings), runs[0].seconds);
        log::judge(name, "ptbmc", runs[1].answer, Some(markings), runs[1].seconds);
        if runs.iter().any(|run| run.answer != Some(markings)) {
            println!("| {name} | not all visited by both | – | – | – | – | – |");
            continue;
        }
        let [slow, fast] = runs.each_ref().map(|run| float(markings) / run.seconds / 1e6);
        let [first, second] =
            runs.map(|run| float(run.peak_mib) * float(1 << 20) / float(markings));
        let ratio = fast / slow;
        println!(
            "| {name} | {markings} | {slow:.2} million | {fast:.2} million | {ratio:.1} | {first:.0} | {second:.0} |"
        );
    }
}

/// In Tina's format.
fn rings(count: usize, places: usize, tokens: usize) -> String {
    let ring = |r: usize| {
        let pass =
            move |p: usize| format!("tr r{r}.t{p} r{r}.p{p} -> r{r}.p{}\n", (p + 1) % places);
        std::iter::once(format!("pl r{r}.p0 ({tokens})\n")).chain((0..places).map(pass))
    };
    (0..count).flat_map(ring).collect()
}

/// From the little of Tina's format that these nets use, as verifypn does not read that.
fn pnml(tina: &str) -> String {
    let (mut places, mut rest) = (BTreeMap::new(), String::new());
    for line in tina.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["pl", place, tokens] => drop(places.insert(place, tokens.trim_matches(['(', ')']))),
            ["tr", transition, ref arcs @ ..] => {
                writeln!(rest, r#"<transition id="{transition}"/>"#).expect("a string takes all");
                let arrow = arcs.iter().position(|&it| it == "->").expect("there is an arrow");
                for (at, &place) in arcs.iter().enumerate().filter(|&(at, _)| at != arrow) {
                    places.entry(place).or_insert("0");
                    let (from, to) =
                        if at < arrow { (place, transition) } else { (transition, place) };
                    writeln!(rest, r#"<arc id="{from}-{to}" source="{from}" target="{to}"/>"#)
                        .expect("a string takes all");
                }
            }
            _ => panic!("not a place or a transition: {line}"),
        }
    }
    let place = |(id, tokens)| {
        format!(
            r#"<place id="{id}"><initialMarking><text>{tokens}</text></initialMarking></place>"#
        )
    };
    let places = places.into_iter().map(place).collect::<Vec<_>>().join("\n");
    let kind = "http://www.pnml.org/version-2009/grammar/ptnet";
    format!(
        r#"<pnml><net id="net" type="{kind}"><page id="page">{places}{rest}</page></net></pnml>"#
    )
}

fn hopeless_query(place: &str) -> String {
    format!(
        "<property-set><property><id>hopeless</id><formula><exists-path><finally><integer-le>\
         <integer-constant>1000</integer-constant><tokens-count><place>{place}</place></tokens-count>\
         </integer-le></finally></exists-path></formula></property></property-set>"
    )
}

fn theirs(verifypn: &Path, files: &[PathBuf], seconds: f64) -> Measured<usize> {
    let mut command = Command::new(verifypn);
    command.args(["-q", "0", "-r", "0", "-p", "-x", "1"]).args(files).stderr(Stdio::null());
    first_answer(vec![command], seconds, |output| {
        output.split("explored states:").nth(1)?.split_whitespace().next()?.parse().ok()
    })
}

/// Only the text of a result gives the number of markings.
fn ours(files: &[PathBuf], seconds: f64) -> Measured<usize> {
    let mut command = program::command();
    command.args(files).args(["--jobs", "1", "--timeout", "0"]).env("PTBMC_METHODS", "explore");
    first_answer(vec![command], seconds, |output| {
        output.rsplit_once(" markings")?.0.rsplit(' ').next()?.parse().ok()
    })
}
