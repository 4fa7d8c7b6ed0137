//! The place/transition format of `LoLA`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{arc_weight, is_marked, refuse};
use crate::base::cursor::Cursor;
use crate::base::input::{Parsed, fault};
use crate::base::text::quoted;
use crate::net::{ArcKind, Net, NetBuilder, Node, Place};

struct Reader<'a> {
    /// Always at the start of a token.
    cursor: Cursor<'a>,
    builder: NetBuilder,
    places: FxHashMap<&'a str, Place>,
    transitions: FxHashSet<&'a str>,
}

/// A place with a number of tokens, as it occurs in a list.
struct Term<'a> {
    name: &'a str,
    place: Place,
    count: u32,
    at: usize,
}

pub(super) fn starts(text: &str) -> bool {
    Reader::new(text).and_then(|mut reader| reader.eat("PLACE")).unwrap_or(false)
}

pub(super) fn read(text: &str) -> Parsed<Net> {
    let mut reader = Reader::new(text)?;
    reader.expect("PLACE")?;
    while !reader.eat("MARKING")? {
        reader.place_list()?;
    }
    let mut tokens = vec![0_u32; reader.places.len()];
    for Term { name, place, count, at } in reader.terms()? {
        tokens[place] = tokens[place].saturating_add(count);
        reader.builder.set_tokens(place, is_marked(name, tokens[place], at)?.into());
    }
    while !reader.cursor.rest().is_empty() {
        reader.transition()?;
    }
    reader.builder.build().map_err(|cause| crate::base::input::Fault { at: 0, cause })
}

impl<'a> Reader<'a> {
    fn new(text: &'a str) -> Parsed<Self> {
        let mut reader = Self {
            cursor: Cursor::new(text),
            builder: NetBuilder::default(),
            places: FxHashMap::default(),
            transitions: FxHashSet::default(),
        };
        reader.skip_space()?;
        Ok(reader)
    }

    fn place_list(&mut self) -> Parsed<()> {
        // `SAFE` is a promise that LoLA does not enforce, so it changes nothing.
        if self.eat("SAFE")? && !self.eat(":")? {
            self.number()?;
            self.expect(":")?;
        }
        while !self.eat(";")? {
            let at = self.cursor.at;
            let name = self.name("the name of a place")?;
            if self.places.insert(name, self.builder.add_place(Node::named(name), 0)).is_some() {
                return declared_twice(name, at);
            }
            self.separator()?;
        }
        Ok(())
    }

    fn transition(&mut self) -> Parsed<()> {
        self.expect("TRANSITION")?;
        let at = self.cursor.at;
        let name = self.name("the name of a transition")?;
        if !self.transitions.insert(name) {
            return declared_twice(name, at);
        }
        if ["WEAK", "STRONG"].contains(&self.token()) {
            return refuse(self.cursor.at, "fairness assumptions");
        }
        let transition = self.builder.add_transition(Node::named(name));
        for (keyword, kind) in [("CONSUME", ArcKind::Input), ("PRODUCE", ArcKind::Output)] {
            self.expect(keyword)?;
            for Term { place, count, at, .. } in self.terms()? {
                self.builder.add_arc(transition, kind, place, arc_weight(count, at)?);
            }
        }
        Ok(())
    }

    /// A list such as `p: 1, q;`.
    fn terms(&mut self) -> Parsed<Vec<Term<'a>>> {
        let mut terms = Vec::new();
        while !self.eat(";")? {
            let at = self.cursor.at;
            let name = self.name("the name of a place, or `;`")?;
            let Some(&place) = self.places.get(name) else {
                return fault(
                    at,
                    format!("there is no place {}; declare it after PLACE", quoted(name)),
                );
            };
            let count = if self.eat(":")? { self.number()? } else { 1 };
            terms.push(Term { name, place, count, at });
            self.separator()?;
        }
        Ok(terms)
    }

    fn separator(&mut self) -> Parsed<()> {
        if self.token() == ";" || self.eat(",")? {
            Ok(())
        } else {
            self.cursor.expected("`,` or `;`")
        }
    }

    fn token(&self) -> &'a str {
        let word = { self.cursor }.take_while(is_name_char);
        let rest = self.cursor.rest();
        if word.is_empty() { rest.get(..1).unwrap_or_default() } else { word }
    }

    fn eat(&mut self, token: &str) -> Parsed<bool> {
        let is_there = self.token() == token && self.cursor.eat(token);
        self.skip_space()?;
        Ok(is_there)
    }

    fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token)? { Ok(()) } else { self.cursor.expected(&format!("`{token}`")) }
    }

    fn name(&mut self, what: &str) -> Parsed<&'a str> {
        match self.cursor.take_while(is_name_char) {
            "" => self.cursor.expected(what),
            name => self.skip_space().map(|()| name),
        }
    }

    fn number(&mut self) -> Parsed<u32> {
        let number = self.cursor.number("a number")?;
        self.skip_space().map(|()| number)
    }

    fn skip_space(&mut self) -> Parsed<()> {
        loop {
            self.cursor.take_while(char::is_whitespace);
            let comment = [("{", "}"), ("/*", "*/")]
                .into_iter()
                .find(|(open, _)| self.cursor.rest().starts_with(open));
            let Some((open, close)) = comment else { return Ok(()) };
            self.cursor.enclosed(open, close)?;
        }
    }
}

fn is_name_char(c: char) -> bool {
    !c.is_whitespace() && !",;:(){}".contains(c)
}

fn declared_twice<T>(name: &str, at: usize) -> Parsed<T> {
    fault(at, format!("{} is declared twice; rename one of the two", quoted(name)))
}
