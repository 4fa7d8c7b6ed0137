//! The page in a real browser, and the graph in Graphviz.

use libtest_mimic::Trial;
use ptbmc::{Bound, Semantics};
use serde_json::{Value, json};

use crate::common::command::Desk;
use crate::common::random::for_all;
use crate::common::trial::{BOUND, case, ltl, plain};
use crate::needing;

const HOSTILE: &str = "</script><img src=x onerror=document.title='owned'>&amp;\"\\N<!--";

pub fn trials() -> Vec<Trial> {
    vec![
        needing(&["chromium"], "the_page_follows_the_keyboard", the_page_follows_the_keyboard),
        needing(&["chromium"], "names_stay_text_on_the_page", names_stay_text_on_the_page),
        needing(
            &["chromium"],
            "a_large_net_shows_what_the_trace_touches",
            a_large_net_shows_what_the_trace_touches,
        ),
        needing(
            &["chromium"],
            "independent_firings_are_one_step",
            independent_firings_are_one_step,
        ),
        needing(&["chromium"], "the_page_counts_tokens", the_page_counts_tokens),
        needing(&["chromium"], "the_page_shows_who_starves", the_page_shows_who_starves),
        needing(&["chromium"], "a_loop_that_grows_ends_the_play", a_loop_that_grows_ends_the_play),
        needing(&["dot"], "the_graph_has_the_causal_order", the_graph_has_the_causal_order),
        needing(&[], "any_net_can_be_laid_out", any_net_can_be_laid_out),
    ]
}

/// Opens `page.html`, and returns the value of a script that runs after the page's own.
fn in_browser(desk: &Desk, expression: &str) -> Value {
    let driver = format!(
        "<script>
        const all = (selector) => [...document.querySelectorAll(selector)].map((it) => it.textContent);
        const press = (key) => dispatchEvent(new KeyboardEvent('keydown', {{ key }})) && all('.marked .name');
        document.body.textContent = 'RESULT' + encodeURIComponent(JSON.stringify({expression})) + ' ';
        </script></body>"
    );
    desk.write("driven.html", desk.read("page.html").replace("</body>", &driver));
    // Chromium's sandbox refuses to start as root.
    let browser = "chromium --headless $([ $(id -u) = 0 ] && echo --no-sandbox) --disable-gpu --disable-quic --no-first-run \
        --disable-background-networking --disable-component-update --disable-sync --user-data-dir=profile --dump-dom driven.html";
    let page = desk.shell(browser).prints("<body>RESULT").out;
    let encoded = page.split("<body>RESULT").nth(1).unwrap().split(' ').next().unwrap();
    let mut parts = encoded.split('%');
    let start = parts.next().unwrap().bytes();
    let rest = parts.flat_map(|part| {
        [u8::from_str_radix(&part[..2], 16).unwrap()].into_iter().chain(part[2..].bytes())
    });
    serde_json::from_slice(&start.chain(rest).collect::<Vec<_>>()).unwrap()
}

fn the_page_follows_the_keyboard() {
    let desk = Desk::new();
    desk.run(
        "fixtures/example.ll_net --ltl 'G (p4 -> F p5)' --semantics interleaving --html page.html",
    )
    .exits(10);
    let seen = in_browser(&desk, "{
        markings: ['ArrowRight', 'ArrowRight', 'ArrowRight', 'ArrowLeft', 'End'].map((key) => press(key).sort().join()),
        loop: all('.in-loop .name'),
        timeline: all('tr').slice(1),
        flying: press('ArrowLeft') && all('.flying').length,
        playing: press(' ') && all('#play'),
        backgrounds: [1, 2].map(() => press('t') && getComputedStyle(document.body).backgroundColor),
    }");
    assert_eq!(seen["markings"], json!(["p1,p4", "p1,p2", "p1,p4", "p1,p2", "p1,p2"]));
    assert_eq!(seen["loop"], json!(["t3", "t4"]));
    assert_eq!(
        seen["timeline"],
        json!(["G (p4 -> F p5)○○○", "p4 -> F p5●○●", "p4○●○", "F p5○○○", "p5○○○"])
    );
    assert_eq!((&seen["flying"], &seen["playing"]), (&json!(2), &json!(["Pause"])));
    assert_ne!(seen["backgrounds"][0], seen["backgrounds"][1]);
}

fn names_stay_text_on_the_page() {
    let desk = Desk::new();
    desk.write("net", format!("pl {{{HOSTILE}}} (1) tr {{{HOSTILE}}} {{{HOSTILE}}} ->"))
        .run("net --html page.html")
        .exits(10);
    assert_eq!(
        in_browser(&desk, "[all('g > title'), all('img')]"),
        json!([[HOSTILE, HOSTILE], []])
    );
    assert!(!desk.read("page.html").contains("://"));
}

fn a_large_net_shows_what_the_trace_touches() {
    let desk = Desk::new();
    let chain =
        (0..500).map(|at| format!("tr t{at} p{at} -> p{}\n", at + 1)).collect::<Vec<_>>().concat();
    desk.write("net", format!("pl p0 (1)\n{chain}"))
        .run("net --reach p2 --html page.html")
        .exits(10);
    assert_eq!(in_browser(&desk, "all('.name')"), json!(["p0", "t0", "p1", "t1", "p2"]));
    desk.run("net --html page.html").exits(10);
    assert_eq!(in_browser(&desk, "press('End')"), json!(["p500"]));
}

fn independent_firings_are_one_step() {
    let philosopher = |at: usize| {
        let next = (at + 1) % 20;
        format!(
            "pl think{at} (1) pl fork{at} (1) tr left{at} think{at} fork{at} -> has{at}
             tr right{at} has{at} fork{next} -> think{at} fork{at} fork{next}\n"
        )
    };
    let desk = Desk::new();
    desk.write("net", (0..20).map(philosopher).collect::<String>());
    desk.run("net --html page.html").exits(10);
    let seen = in_browser(
        &desk,
        "{
        steps: all('#moves .numbers'),
        marked: press('ArrowRight').length,
        fired: all('.fired .name').length,
        wait: all('.wait')[0],
        culprits: all('.culprit .name').filter((name) => /^(right0|fork1)$/.test(name)).length,
    }",
    );
    let expected = json!({"steps": ["start", "1"], "marked": 20, "fired": 20,
        "wait": "right0 waits for fork1", "culprits": 2});
    assert_eq!(seen, expected);
}

fn the_page_counts_tokens() {
    let desk = Desk::new();
    desk.write("net", "pl free (500) tr put free -> full tr ship full*300 -> gone");
    desk.run("net --reach gone --html page.html").exits(10);
    let seen = in_browser(&desk, "{
        moves: all('#moves b').slice(1),
        counts: ['Home', 'ArrowRight', 'End', 'ArrowLeft'].map((key) => press(key) && all('.count').join()),
    }");
    let counts = ["500,,", "200,300,", "200,,", "200,300,"];
    assert_eq!(seen, json!({"moves": ["put ×300", "ship"], "counts": counts}));
}

fn the_page_shows_who_starves() {
    let desk = Desk::new();
    desk.write("net", "pl a (1) pl job (1) tr spin a -> a tr work job -> done");
    desk.run("net --ltl 'F fires(work) | G !fires(spin)' --max-bound 3 --html page.html").exits(10);
    let seen = in_browser(
        &desk,
        "{
        culprits: all('.culprit .name'),
        advice: all('#ending')[0].includes('--weak-fair'),
        atoms: all('tr').filter((row) => row.startsWith('fires')),
    }",
    );
    let atoms = ["fires(work)○○", "fires(spin)●●"];
    assert_eq!(seen, json!({"culprits": ["work"], "advice": true, "atoms": atoms}));
}

fn a_loop_that_grows_ends_the_play() {
    let desk = Desk::new();
    desk.write("net", "pl a (1) tr make a -> a heap*2");
    desk.run("net --bounded --html page.html").exits(10);
    let seen = in_browser(
        &desk,
        "{
        culprits: press('End') && all('.culprit .name'),
        loop: all('.in-loop .name'),
        stops: all('#forward[aria-disabled=true]').length,
    }",
    );
    assert_eq!(seen, json!({"culprits": ["heap"], "loop": ["make"], "stops": 1}));
}

fn the_graph_has_the_causal_order() {
    let desk = Desk::new();
    desk.write(
        "net",
        format!("pl s (1) tr {{{HOSTILE}}} s -> a b tr left a -> c tr right b -> d tr join c d ->"),
    );
    desk.run("net --semantics step --dot trace.dot").exits(10);
    let graph: Value =
        serde_json::from_str(&desk.shell("dot -Tjson trace.dot").exits(0).out).unwrap();
    let edges: Vec<_> = graph["edges"]
        .as_array()
        .unwrap()
        .iter()
        .map(|edge| json!([edge["tail"], edge["label"], edge["head"]]))
        .collect();
    assert_eq!(json!(edges), json!([[0, "a", 1], [0, "b", 2], [1, "c", 3], [2, "d", 3]]));
    let drawn = graph["objects"][0]["_ldraw_"].as_array().unwrap();
    assert!(drawn.iter().any(|operation| operation["text"] == HOSTILE), "{drawn:?}");
}

fn any_net_can_be_laid_out() {
    for_all(400, &case(ltl(true)), |case| {
        let outcome = case.judge(plain("builtin", Semantics::Interleaving, Bound::UpTo(BOUND)));
        assert_eq!(
            outcome.to_html().is_some_and(|page| !page.contains("[null")),
            outcome.steps().is_some()
        );
    });
}
