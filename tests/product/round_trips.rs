//! Each parser reads what was written, and survives whatever is done to its input.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use ptbmc::{Dump, Format, Net, Options, Property};

use crate::common::command::{Desk, fixture};
use crate::common::oracle;
use crate::common::random::{self, for_all};

/// `(transition, place, weight)` for the input arcs and for the output arcs.
fn arcs(net: &oracle::Net) -> [Vec<(usize, usize, u32)>; 2] {
    [false, true].map(|is_output| {
        let weights =
            net.transitions.iter().map(|it| if is_output { &it.gives } else { &it.takes });
        let all = weights.enumerate().flat_map(|(t, weights)| {
            weights.iter().enumerate().map(move |(p, &weight)| (t, p, weight))
        });
        all.filter(|arc| arc.2 > 0).collect()
    })
}

fn each<T>(items: &[T], line: impl Fn(usize, &T) -> String) -> String {
    items.iter().enumerate().map(|(at, item)| line(at, item) + "\n").collect()
}

fn as_pep(net: &oracle::Net) -> String {
    let [inputs, outputs] = arcs(net);
    format!(
        "PEP\nPTNet\nFORMAT_N\nPL\n{}TR\n{}TP\n{}PT\n{}",
        each(&net.initial, |p, tokens| format!("{}\"p{p}\"M{tokens}", 50 - p)),
        each(&net.transitions, |t, _| format!("\"t{t}\"")),
        each(&outputs, |_, (t, p, weight)| format!("{}<{}w{weight}", t + 1, 50 - p)),
        each(&inputs, |_, (t, p, weight)| format!("{}>{}w{weight}", 50 - p, t + 1)),
    )
}

fn as_pnml(net: &oracle::Net) -> String {
    let [inputs, outputs] = arcs(net);
    format!(
        "<pnml><net>{}{}{}{}</net></pnml>",
        each(&outputs, |_, (t, p, weight)| format!(
            "<arc source='t{t}' target='p{p}' weight='{weight}'/>"
        )),
        each(&net.initial, |p, tokens| format!(
            "<place id='p{p}'><initialMarking><text> {tokens} </text></initialMarking></place>"
        )),
        each(&net.transitions, |t, _| format!("<transition id='&#116;{t}'/>")),
        each(&inputs, |_, (t, p, weight)| format!(
            "<arc source='p{p}' target='t{t}'><inscription><text>{weight}</text></inscription></arc>"
        )),
    )
}

fn as_lola(net: &oracle::Net) -> String {
    let list = |weights: &[u32]| {
        each(
            weights,
            |p, &weight| if weight > 0 { format!("p{p}:{weight},") } else { String::new() },
        )
    };
    let transitions = each(&net.transitions, |t, it| {
        format!("TRANSITION t{t} CONSUME {}; PRODUCE {};", list(&it.takes), list(&it.gives))
    });
    format!(
        "PLACE {}; MARKING {}; {transitions}",
        each(&net.initial, |p, _| format!("p{p},")),
        list(&net.initial)
    )
}

fn as_ndr(net: &oracle::Net) -> String {
    let [inputs, outputs] = arcs(net);
    format!(
        "{}{}{}{}h net",
        each(&net.initial, |p, tokens| format!("p {p}.0 10.0 p{p} {tokens} n")),
        each(&net.transitions, |t, _| format!("t {t}.0 90.0 {{t{t}}} 0 w n")),
        each(&outputs, |_, (t, p, weight)| format!("e t{t} 0.5 9.0 p{p} 0.25 9.0 {weight} n")),
        each(&inputs, |_, (t, p, weight)| format!("e p{p} t{t} {weight} n")),
    )
}

#[test]
fn a_net_reads_the_same_in_every_format() {
    let program = |text: &str| {
        let mut bytes = Vec::new();
        let net = Net::parse(text).unwrap();
        Dump::new(&net, &Property::one_safe(), &Options::default(), 4, Format::Lp)
            .unwrap()
            .write(&mut bytes)
            .unwrap();
        String::from_utf8(bytes).unwrap()
    };
    for_all(300, &random::net(), |mut net| {
        net.transitions.iter_mut().for_each(|transition| transition.inhibitors.fill(0));
        for written in [as_pep(&net), as_pnml(&net), as_lola(&net), as_ndr(&net)] {
            assert_eq!(program(&written), program(&net.to_string()), "{written}");
        }
    });
}

#[test]
fn a_printed_formula_reads_back_the_same() {
    for_all(1000, &(random::net(), random::ltl(true)), |(net, formula)| {
        let net = Net::parse(net.to_string()).unwrap();
        let first = Property::ltl(&net, &formula.to_string()).unwrap();
        assert_eq!(
            format!("{:?}", Property::ltl(&net, first.name()).unwrap()),
            format!("{first:?}")
        );
    });
}

#[test]
fn any_name_can_be_quoted_in_a_formula() {
    let name = vec(
        prop_oneof![any::<char>(), select(&['G', 'F', '1', '"', '\\', ' ', '#', '}'][..])],
        0..5,
    );
    for_all(2000, &name, |letters| {
        let name: String = letters.into_iter().filter(|&letter| letter != '\r').collect();
        let escaped = name.replace('\\', "\\\\");
        let net = Net::parse(format!("pl {{{}}}", escaped.replace('}', "\\}"))).unwrap();
        let printed =
            Property::reach(&net, &format!("\"{}\"", escaped.replace('"', "\\\""))).unwrap();
        assert_eq!(
            format!("{:?}", Property::reach(&net, printed.name()).unwrap()),
            format!("{printed:?}")
        );
    });
}

#[test]
fn mutated_input_is_read_or_gets_a_message() {
    let mut samples: Vec<String> = Desk::new()
        .files_in("fixtures/dialects")
        .iter()
        .map(|file| fixture(&format!("dialects/{file}")))
        .collect();
    samples.extend([
        fixture("properties.xml"),
        "G (\"p1\" + p2 <= 1 -> fireable(t1, t2) U ¬deadlock) # why".to_owned(),
    ]);
    let example = Net::parse(fixture("example.ll_net")).unwrap();
    let edit = (
        any::<Index>(),
        0..12_usize,
        prop_oneof![vec(any::<u8>(), 0..3), vec(select(&b"<>/\"'&;{}()\n09-"[..]), 0..12)],
    );
    for_all(20_000, &(select(samples), vec(edit, 1..4)), |(sample, edits)| {
        let mut bytes = sample.into_bytes();
        for (at, removed, inserted) in edits {
            let at = at.index(bytes.len());
            bytes.splice(at..bytes.len().min(at + removed), inserted);
        }
        if let Err(error) = Net::parse(&bytes) {
            assert!(error.to_string().starts_with("net:"), "{error}");
        }
        if let Err(error) = Property::parse(&example, &bytes, None) {
            assert!(error.to_string().starts_with("properties:"), "{error}");
        }
    });
}
