//! Input past a limit is refused in little memory, and input at a limit works.

use std::io::Write;

use crate::common::command::{Desk, Run};

fn confined(desk: &Desk, arguments: &str) -> Run {
    desk.shell(&format!("ulimit -v 1000000; ptbmc {arguments}"))
}

#[test]
fn a_huge_bound_is_refused() {
    let desk = Desk::new();
    desk.write("still.net", "pl p2");
    for net in ["fixtures/example.ll_net", "still.net"] {
        for bound in ["1000000000", "18446744073709551615"] {
            confined(&desk, &format!("{net} --bound {bound}")).exits(1).complains("limit");
            confined(&desk, &format!("dump {net} fixtures/example.ltl --bound {bound}"))
                .exits(1)
                .complains("limit");
        }
    }
    confined(&desk, "fixtures/example.ll_net --max-bound 1000000000").exits(10);
}

#[test]
fn a_search_that_runs_out_of_memory_says_unknown() {
    let desk = Desk::new();
    confined(&desk, "fixtures/example.ll_net --reach false --max-bound 1000000000")
        .exits(3)
        .prints("memory");
    desk.run("fixtures/example.ll_net --reach false --max-bound 1000000000 --memory-limit 64M")
        .exits(3)
        .prints("memory");
}

#[test]
fn deep_formulas_are_refused_and_long_ones_are_not() {
    let desk = Desk::new();
    let xml = |depth: usize| {
        format!(
            "<property-set><property><id>x</id><formula><all-paths>{}<deadlock/>{}</all-paths></formula></property></property-set>",
            "<next>".repeat(depth),
            "</next>".repeat(depth)
        )
    };
    let nested = |depth: usize| {
        [
            format!("{}p5", "X ".repeat(depth)),
            format!("{}p5", "p5 U ".repeat(depth)),
            format!("{}p5{}", "(p5 & ".repeat(depth), ")".repeat(depth)),
            format!("{} p5", "G".repeat(depth)),
            xml(depth),
        ]
    };
    for formula in nested(100_000).into_iter().chain(["(".repeat(100_000)]) {
        confined(desk.write("deep", formula), "fixtures/example.ll_net deep")
            .exits(1)
            .complains("deeper than the limit");
    }
    for formula in nested(499).into_iter().chain([format!("{}p5", "p1 & ".repeat(100_000))]) {
        desk.write("deep", formula).run("fixtures/example.ll_net deep --html page.html").exits(10);
    }
}

#[test]
fn xml_tricks_do_no_harm() {
    let desk = Desk::new();
    let entities = (1..30)
        .map(|at| format!("<!ENTITY e{at} \"&e{0};&e{0};&e{0};\">", at - 1))
        .collect::<Vec<_>>()
        .concat();
    for definition in [
        format!("<!ENTITY e0 \"ha\">{entities}"),
        "<!ENTITY e29 SYSTEM \"fixtures/example.ltl\">".to_owned(),
    ] {
        for place in
            ["<place id=\"&e29;\"/>", "<place id=\"p\"><name><text>&e29;</text></name></place>"]
        {
            desk.write(
                "net",
                format!("<!DOCTYPE pnml [{definition}]><pnml><net>{place}</net></pnml>"),
            );
            confined(&desk, "net").exits(1).complains("entity `e29` is not expanded");
        }
    }
    for tag in ["page", "toolspecific"] {
        desk.write(
            "net",
            format!(
                "<pnml><net>{}{}</net></pnml>",
                format!("<{tag}>").repeat(200_000),
                format!("</{tag}>").repeat(200_000)
            ),
        );
        confined(&desk, "info net").exits(0);
    }
}

#[test]
fn a_file_past_the_limit_is_refused_also_when_packed() {
    let desk = Desk::new();
    std::fs::File::create(desk.path("huge")).unwrap().set_len(1 << 30).unwrap();
    confined(&desk, "huge").exits(1).complains("limit of 512 MiB");

    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(&vec![b' '; 1 << 20]).unwrap();
    confined(desk.write("packed", packer.finish().unwrap().repeat(2000)), "packed")
        .exits(1)
        .complains("limit of 512 MiB");
}
