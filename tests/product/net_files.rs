//! Nets as tools write them and as people save them.

use std::io::Write;

use ptbmc::{Checker, Net, Options, Property};

use crate::common::command::{Desk, fixture, run};

pub fn pnml(content: &str) -> String {
    format!(
        r#"<pnml><net><place id="p"><initialMarking><text>1</text></initialMarking></place><transition id="t"/>{content}</net></pnml>"#
    )
}

pub fn pep(place: &str, rest: &str) -> String {
    format!("PEP\nPTNet\nFORMAT_N\nPL\n\"q\"\n\"p\"{place}\nTR\n\"t\"\nTP\nPT\n{rest}\n")
}

fn can_reach(net: &str, condition: &str) -> bool {
    let net = Net::parse(net).unwrap();
    let property = Property::reach(&net, condition).unwrap();
    Checker::new(&net, Options::default()).check(&property).unwrap().answer().unwrap()
}

#[test]
fn every_dialect_of_the_running_example_gives_the_same_program() {
    let desk = Desk::new();
    let expected = desk.run("dump fixtures/example.ll_net --bound 3").out;
    for file in desk.files_in("fixtures/dialects") {
        assert_eq!(
            desk.run(&format!("dump fixtures/dialects/{file} --bound 3")).exits(0).out,
            expected,
            "{file}"
        );
    }
    assert_eq!(run("info fixtures/dialects/contest.pnml --json").json()["units"], 3);
}

#[test]
fn files_as_people_save_them_give_the_same_result() {
    let savers: [fn(&str) -> Vec<u8>; 7] = [
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\n{}", text.replace('\n', " \t\n\n").trim_end()).into(),
        |text| {
            let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
            packer.write_all(text.as_bytes()).unwrap();
            packer.finish().unwrap()
        },
    ];
    let desk = Desk::new();
    for (net, property) in [
        ("example.ll_net", "example.ltl"),
        ("dialects/contest.pnml", "properties.xml"),
        ("dialects/tina.net", "example.ltl"),
        ("dialects/tina.ndr", "example.ltl"),
        ("dialects/lola.lola", "example.ltl"),
    ] {
        let pick = if property == "properties.xml" { "--property example-01" } else { "" };
        let dump = |save: fn(&str) -> Vec<u8>| {
            desk.write("NET.TXT", save(&fixture(net).replace("p2", "größe")))
                .write("PROPERTY", save(&fixture(property).replace("p2", "größe")));
            desk.shell(&format!("ptbmc dump - PROPERTY {pick} --bound 2 < NET.TXT"))
                .exits(0)
                .prints("größe")
                .out
        };
        let expected = dump(|text| text.into());
        for save in savers {
            assert_eq!(dump(save), expected, "{net}");
        }
    }
}

#[test]
fn inhibitor_arcs_are_honoured_in_all_spellings() {
    for arc in [
        r#"<arc source="p" target="t" type="inhibitor"/>"#,
        r#"<arc source="p" target="t" type="tapnInhibitor" inscription="[0,inf)"/>"#,
        r#"<arc source="p" target="t"><type value="inhibitor"/></arc>"#,
        r#"<arc source="p" target="t"><arctype><text>inhibitor</text></arctype></arc>"#,
        r#"<arc source="p" target="t" kind="INHIBITOR"/>"#,
        r#"<inhibitorArc source="p" target="t"/>"#,
        r#"<arc source="p" target="t"><toolspecific tool="any"><inhibitor/></toolspecific></arc>"#,
        r#"<arc source="p" target="t"><toolspecific tool="any" type="inhibitor"/></arc>"#,
    ] {
        assert!(!can_reach(&pnml(arc), "fireable(t)"), "{arc}");
    }
    let yasper = pnml(r#"<arc source="t" target="p"><type><text>inhibitor</text></type></arc>"#)
        .replace("<net>", r#"<net type="http://www.yasper.org/specs/epnml-1.1">"#);
    assert!(!can_reach(&yasper, "fireable(t)"));
    assert!(!can_reach("pl p (1) tr t p?-1 ->", "fireable(t)"));
    assert!(can_reach(&pnml(r#"<inhibitorArc source="p" target="t" weight="2"/>"#), "fireable(t)"));
}

#[test]
fn an_input_arc_of_weight_2_makes_its_transition_dead() {
    for net in [
        pnml(r#"<arc source="p" target="t"><inscription><text>2</text></inscription></arc>"#),
        pnml(r#"<inputArc source="p" target="t" inscription="[0,inf)" weight="2"/>"#),
        pnml(r#"<arc source="p" target="t"/><arc source="p" target="t"/>"#),
        pep("M1", "2>1w2"),
        "pl p (1) tr t p*2 ->".to_owned(),
        "PLACE p; MARKING p; TRANSITION t CONSUME p:2; PRODUCE;".to_owned(),
    ] {
        assert!(!can_reach(&net, "fireable(t)"), "{net}");
    }
    assert!(can_reach(&pep("M1", "2>1\n2>1"), "fireable(t)"));
}

#[test]
fn a_read_arc_needs_the_token_and_leaves_it() {
    for section in ["RA\n1<2", "RD\n2>1"] {
        assert!(
            can_reach(&pep("M1", section), "fireable(t)") && !can_reach(&pep("M1", section), "!p")
        );
        assert!(!can_reach(&pep("", section), "fireable(t)"));
    }
    assert!(can_reach("pl p (1) tr t p?1 p ->", "!p"));
}

#[test]
fn lola_may_have_weight_0_and_end_with_a_question() {
    for question in ["", "FORMULA EXPATH EVENTUALLY b = 9", "ANALYSE PLACE b", "EF (b > 9);"] {
        let net = format!(
            "PLACE a, b, c; MARKING a; TRANSITION t CONSUME a, c: 0; PRODUCE b, c: 0; {question}"
        );
        assert!(can_reach(&net, "b & !c"), "{net}");
    }
}

#[test]
fn a_faulty_file_gets_its_line_and_the_cause() {
    let desk = Desk::new();
    for (net, message) in [
        (pep("", "3>1"), "bad:11:1: there is no place number 3"),
        (pep("Q", ""), "bad:6:4: expected an attribute"),
        (pep("b\"open", ""), "bad:6:5: this quote is not closed"),
        (pep("", "<<<<<<< HEAD"), "bad:11:1: expected an arc"),
        (pep("\n2\"again\"", ""), "bad:7:1: the number 2 already belongs to `p`"),
        ("PEP\nPTNet\nFORMAT_N\nPL\n".to_owned(), "the section TR is missing"),
        (
            pnml("\n<arc source=\"p\" target=\"x\"/>"),
            "bad:2:1: no place or transition has the id `x`",
        ),
        (pnml("\n<place id=\"p\"/>"), "bad:2:1: the id `p` is used twice"),
        (pnml("\n<referencePlace id=\"a\" ref=\"a\"/>"), "bad:2:1: these references form a cycle"),
        (pnml("\n<page></place>"), "bad:2:7: this is not well-formed XML"),
        ("<pnml><net>\n<page>".to_owned(), "bad:2:1: the file ends inside"),
        ("tr t\ntr u p q".to_owned(), "bad:2:9: expected `->`"),
        ("PLACE p;\nMARKING q;".to_owned(), "bad:2:9: there is no place `q`"),
        ("p 0 0 a 1 n\ne a b 1 n\nh net".to_owned(), "bad:2:5: there is no node `b`"),
        ("p 0 0 a 1 n\np 0 0 b\nh net".to_owned(), "bad:2:1: expected a place"),
        ("p 0 0 a 1 n\nt 0 0 a 0 w n\nh net".to_owned(), "bad:2:7: `a` is declared twice"),
        ("p 0 0 a 1 n\n".to_owned(), "the file may be cut off"),
        ("hello".to_owned(), "bad:1:1: this is not a net"),
        (String::new(), "bad: the file is empty"),
    ] {
        desk.write("bad", net).run("bad").exits(1).complains(message);
    }
    desk.run("absent.pnml").exits(1).complains("absent.pnml: cannot read");
}

#[test]
fn nodes_that_share_a_name_are_told_apart_by_number() {
    let net = pep("M1\n7\"p\"", "");
    assert!(can_reach(&net, "\"p#2\" & !\"p#7\""));
    assert!(
        Property::reach(&Net::parse(&net).unwrap(), "p")
            .unwrap_err()
            .to_string()
            .contains("`p#2`, `p#7`")
    );
}

#[test]
fn the_second_half_of_a_large_file_is_read_in_its_context() {
    let places =
        (0..9000).map(|at| format!("<place id=\"q{at}\"/>\n")).collect::<Vec<_>>().concat();
    let count = |content: String| {
        Net::parse(pnml(&content)).map(|net| net.place_count()).map_err(|error| error.to_string())
    };
    assert_eq!(count(places.clone()), Ok(9001));
    assert_eq!(count(format!("<!--{places}-->")), Ok(1));
    assert_eq!(count(format!("<finalmarkings>{places}</finalmarkings>")), Ok(1));
    assert!(
        count(places.replace("id=\"q8000", "name=\"q8000")).unwrap_err().starts_with("net:8001:1:")
    );
    assert!(count(places.replace("q8000", "q1")).unwrap_err().starts_with("net:8001:1:"));
}

#[test]
fn an_empty_subprocess_leaves_its_transition() {
    assert!(can_reach(
        &pnml(r#"<arc source="p" target="t"/><page id="t"><net><place id="p"/></net></page>"#),
        "!p"
    ));
}

#[test]
fn a_net_without_nodes_is_dead() {
    assert!(can_reach("<pnml><net/></pnml>", "deadlock") && can_reach("net empty", "deadlock"));
}

#[test]
fn names_put_no_control_codes_on_the_terminal() {
    let desk = Desk::new();
    desk.write(
        "net",
        "pl {a\x1b[2J\u{9b}\x07} (1) tr {t\x1b]0;x\u{202e}} {a\x1b[2J\u{9b}\x07} -> b pl c",
    );
    desk.write("bad", "PLACE a\x1b[2J, a\x1b[2J;");
    for arguments in [
        "net",
        "net --json",
        "net --reach a",
        "net --one-safe",
        "dump net --bound 1",
        "bad",
        "net --free-places --reach c --bound 2 --init '!c'",
    ] {
        let result = desk.run(arguments);
        let all = result.out + &result.err;
        assert!(
            !all.is_empty() && !all.contains(['\x1b', '\u{9b}', '\x07', '\u{202e}']),
            "{all:?}"
        );
    }
}
