//! The textual `.net` format of Tina. Naming a node declares it, and declarations add up.

use rustc_hash::FxHashMap;

use super::{arc_weight, is_marked, refuse};
use crate::base::cursor::Cursor;
use crate::base::input::Parsed;
use crate::net::{ArcKind, Net, NetBuilder, Node, Place, Transition};

pub(super) const KEYWORDS: [&str; 6] = ["net", "tr", "pl", "nt", "lb", "pr"];

struct Reader<'a> {
    cursor: Cursor<'a>,
    builder: NetBuilder,
    places: FxHashMap<String, Place>,
    transitions: FxHashMap<String, Transition>,
}

pub(super) fn read(text: &str) -> Parsed<Net> {
    let mut reader = Reader {
        cursor: Cursor::new(text),
        builder: NetBuilder::default(),
        places: FxHashMap::default(),
        transitions: FxHashMap::default(),
    };
    while !reader.next().rest().is_empty() {
        reader.declaration()?;
    }
    reader.builder.build().map_err(|cause| crate::base::input::Fault { at: 0, cause })
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || "_'.".contains(c)
}

impl<'a> Reader<'a> {
    /// The cursor, moved on to the next token.
    fn next(&mut self) -> &mut Cursor<'a> {
        self.cursor.skip_space_and_comments("#");
        &mut self.cursor
    }

    fn declaration(&mut self) -> Parsed<()> {
        let start = self.cursor;
        match self.cursor.take_while(is_name_char) {
            "tr" => self.transition_declaration(),
            "pl" => self.place_declaration(),
            "pr" => refuse(start.at, "priorities (`pr`)"),
            // These would swallow the names after them, and may well be meant as a name.
            "net" | "nt" | "lb" if !start.is_at_line_start() => {
                start.expected("a name (a keyword needs braces to be one)")
            }
            // The net's name may be a file's, with any character in it.
            "net" if self.next().peek() != Some('{') => {
                self.cursor.take_while(|c| !c.is_whitespace());
                Ok(())
            }
            "net" | "nt" | "lb" => {
                while self.name()?.is_some() {}
                Ok(())
            }
            _ => start.expected("`tr`, `pl` or `net`"),
        }
    }

    fn transition_declaration(&mut self) -> Parsed<()> {
        let name = self.required_name("the name of a transition")?;
        let transition = self.transition(name);
        self.label()?;
        while self.next().rest().starts_with(['[', ']']) {
            let at = self.cursor.at;
            if !["[", "0", ",", "w", "["].iter().all(|token| self.next().eat(token)) {
                return refuse(at, "time intervals other than [0,w[");
            }
        }
        self.arcs([ArcKind::Input, ArcKind::Output], |reader, name| {
            (transition, reader.place(name))
        })
    }

    fn place_declaration(&mut self) -> Parsed<()> {
        let name = self.required_name("the name of a place")?;
        let place = self.place(name.clone());
        self.label()?;
        if self.next().eat("(") {
            let at = self.next().at;
            let marked = is_marked(&name, self.count("a number of tokens")?, at)?;
            self.builder.set_tokens(place, marked.into());
            if !self.next().eat(")") {
                return self.cursor.expected("`)`");
            }
        }
        self.arcs([ArcKind::Output, ArcKind::Input], |reader, name| {
            (reader.transition(name), place)
        })
    }

    /// Two lists around an arrow, or nothing.
    fn arcs(
        &mut self,
        kinds: [ArcKind; 2],
        ends: impl Fn(&mut Self, String) -> (Transition, Place),
    ) -> Parsed<()> {
        let start = self.next().at;
        for (side, kind) in kinds.into_iter().enumerate() {
            while let Some(name) = self.name()? {
                let (transition, place) = ends(self, name);
                self.arc(transition, kind, place)?;
            }
            if side == 0 && !self.cursor.eat("->") {
                return if self.cursor.at == start { Ok(()) } else { self.cursor.expected("`->`") };
            }
        }
        Ok(())
    }

    fn arc(&mut self, transition: Transition, kind: ArcKind, place: Place) -> Parsed<()> {
        let start = *self.next();
        let sign = ["*", "?-", "?", "!"].into_iter().find(|sign| self.cursor.eat(sign));
        if sign == Some("!") {
            return refuse(start.at, "stopwatch arcs");
        }
        let weight =
            if sign.is_some() { arc_weight(self.count("a weight")?, start.at)? } else { 1 };
        match (sign, kind) {
            (None | Some("*"), _) => self.builder.add_arc(transition, kind, place, weight),
            (Some("?"), ArcKind::Input) => self.builder.add_read_arc(transition, place, weight),
            (_, ArcKind::Input) => {
                self.builder.add_arc(transition, ArcKind::Inhibitor, place, weight);
            }
            _ => return start.expected("an ordinary arc, as this one leads to a place"),
        }
        Ok(())
    }

    fn count(&mut self, what: &str) -> Parsed<u32> {
        let number = self.next().number(what)?;
        let factor = [("K", 1000), ("M", 1_000_000), ("G", 1_000_000_000)]
            .into_iter()
            .find(|(suffix, _)| self.cursor.eat(suffix));
        Ok(number.saturating_mul(factor.map_or(1, |(_, factor)| factor)))
    }

    fn label(&mut self) -> Parsed<()> {
        if self.next().eat(":") {
            self.required_name("a label")?;
        }
        Ok(())
    }

    fn name(&mut self) -> Parsed<Option<String>> {
        let mut ahead = *self.next();
        if ahead.peek() == Some('{') {
            return self.cursor.enclosed_with_escapes('{', '}').map(Some);
        }
        let word = ahead.take_while(is_name_char);
        if word.is_empty() || KEYWORDS.contains(&word) {
            return Ok(None);
        }
        self.cursor = ahead;
        Ok(Some(word.to_owned()))
    }

    fn required_name(&mut self, what: &str) -> Parsed<String> {
        self.name()?.map_or_else(|| self.cursor.expected(what), Ok)
    }

    fn place(&mut self, name: String) -> Place {
        *self
            .places
            .entry(name)
            .or_insert_with_key(|name| self.builder.add_place(Node::named(name), 0))
    }

    fn transition(&mut self, name: String) -> Transition {
        *self
            .transitions
            .entry(name)
            .or_insert_with_key(|name| self.builder.add_transition(Node::named(name)))
    }
}
