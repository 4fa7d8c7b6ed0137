//! Places, transitions and arcs. TAPAAL writes as attributes what others write as labels.

use std::borrow::Cow;

use super::super::{arc_weight, is_marked, refuse};
use super::labels::{self, COLOURS};
use crate::base::input::Parsed;
use crate::base::text::quoted;
use crate::base::xml::{Element, Xml};
use crate::net::Node;

pub(super) enum Object<'a> {
    Place(RawNode<'a>),
    Transition(RawNode<'a>),
    Arc(RawArc<'a>),
}

#[derive(Default)]
pub(super) struct RawNode<'a> {
    pub id: Cow<'a, str>,
    pub at: usize,
    name: Option<Cow<'a, str>>,
    position: Option<(f32, f32)>,
    pub marked: bool,
    pub priority: Option<Cow<'a, str>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Normal,
    Inhibitor,
    Read,
}

pub(super) struct RawArc<'a> {
    pub source: Cow<'a, str>,
    pub target: Cow<'a, str>,
    pub role: Role,
    pub weight: u32,
    pub at: usize,
}

impl RawNode<'_> {
    pub(super) fn into_node(self) -> Node {
        let label =
            self.name.filter(|name| *name != self.id && !name.is_empty()).map(Cow::into_owned);
        Node { name: self.id.into_owned(), label, position: self.position }
    }
}

/// None, with nothing read, if the element is something else.
pub(super) fn read<'a>(xml: &mut Xml<'a>, element: Element<'a>) -> Parsed<Option<Object<'a>>> {
    Ok(Some(match element.name {
        "place" => Object::Place(place(xml, element)?),
        "transition" => Object::Transition(transition(xml, element)?),
        "arc" | "inputArc" | "outputArc" | "inhibitorArc" => Object::Arc(arc(xml, element)?),
        _ => return Ok(None),
    }))
}

fn place<'a>(xml: &mut Xml<'a>, element: Element<'a>) -> Parsed<RawNode<'a>> {
    let mut tokens = (0, element.at);
    let keys = ["initialMarking", "marking", "capacity", "invariant", "type"];
    let mut place = node(xml, element, &keys, |key, value, at| {
        match (key, &*value) {
            (_, "") | ("type", "dot") => {}
            ("type", _) => return refuse(at, COLOURS),
            ("capacity", _) if labels::count(&value, at)? > 0 => return refuse(at, "capacities"),
            ("invariant", _) if value.replace(' ', "") != "<inf" => {
                return refuse(at, "time constraints (age invariants)");
            }
            ("initialMarking" | "marking", _) => tokens = (labels::count(&value, at)?, at),
            _ => {}
        }
        Ok(())
    })?;
    place.marked = is_marked(&place.id, tokens.0, tokens.1)?;
    Ok(place)
}

fn transition<'a>(xml: &mut Xml<'a>, element: Element<'a>) -> Parsed<RawNode<'a>> {
    let mut priority = None;
    let transition = node(xml, element, &["priority", "timed", "urgent"], |key, value, at| {
        match key {
            "priority" => priority = Some(value),
            _ if !value.eq_ignore_ascii_case("false") => {
                return refuse(at, &format!("time constraints ({key} transitions)"));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(RawNode { priority, ..transition })
}

/// Reads what all nodes have, and hands on the attributes and labels with the given keys.
fn node<'a>(
    xml: &mut Xml<'a>,
    element: Element<'a>,
    keys: &[&str],
    mut take: impl FnMut(&str, Cow<'a, str>, usize) -> Parsed<()>,
) -> Parsed<RawNode<'a>> {
    let mut node = RawNode { at: element.at, ..RawNode::default() };
    let (mut x, mut y) = (None, None);
    for attribute in element.attributes() {
        match attribute? {
            ("id", id) => node.id = id,
            ("name", name) => node.name = Some(name),
            ("positionX", value) => x = labels::coordinate(&value),
            ("positionY", value) => y = labels::coordinate(&value),
            (key, value) if keys.contains(&key) => take(key, value, element.at)?,
            _ => {}
        }
    }
    node.position = x.zip(y);
    while let Some(label) = xml.child(element)? {
        match label.name {
            "name" => node.name = Some(labels::value(xml, label)?),
            "graphics" => node.position = labels::position(xml, label)?.or(node.position),
            key if keys.contains(&key) => take(key, labels::value(xml, label)?, label.at)?,
            _ => labels::pass_over(xml, label)?,
        }
    }
    if node.id.is_empty() { element.lacks("id") } else { Ok(node) }
}

fn arc<'a>(xml: &mut Xml<'a>, element: Element<'a>) -> Parsed<RawArc<'a>> {
    let role = if element.name == "inhibitorArc" { Role::Inhibitor } else { Role::Normal };
    let mut arc =
        RawArc { source: Cow::default(), target: Cow::default(), role, weight: 1, at: element.at };
    for attribute in element.attributes() {
        match attribute? {
            ("source", id) => arc.source = id,
            ("target", id) => arc.target = id,
            ("type" | "arctype" | "kind", kind) => arc.take_kind(&kind, element.at)?,
            (kind @ ("inhibitor" | "reset" | "read"), flag)
                if !flag.eq_ignore_ascii_case("false") =>
            {
                arc.take_kind(kind, element.at)?;
            }
            ("weight" | "inscription", text) => arc.take_inscription(&text, element.at)?,
            _ => {}
        }
    }
    while let Some(label) = xml.child(element)? {
        match label.name {
            "type" | "arctype" => arc.take_kind(&labels::value(xml, label)?, label.at)?,
            "weight" | "inscription" => {
                arc.take_inscription(&labels::value(xml, label)?, label.at)?;
            }
            _ => labels::pass_over(xml, label)?,
        }
    }
    match (&*arc.source, &*arc.target) {
        ("", _) => element.lacks("source"),
        (_, "") => element.lacks("target"),
        _ => Ok(arc),
    }
}

impl RawArc<'_> {
    fn take_kind(&mut self, kind: &str, at: usize) -> Parsed<()> {
        match kind.to_lowercase().as_str() {
            "normal" | "timed" | "regular" => {}
            "inhibitor" | "tapninhibitor" | "inhibition" => self.role = Role::Inhibitor,
            "read" | "test" => self.role = Role::Read,
            "reset" => return refuse(at, "reset arcs"),
            _ => return refuse(at, &format!("arcs of the type {}", quoted(kind))),
        }
        Ok(())
    }

    /// TAPAAL gives an inscription of 1, or an interval, beside the real weight.
    fn take_inscription(&mut self, text: &str, at: usize) -> Parsed<()> {
        if text.starts_with(['[', '(']) {
            return if text.replace(' ', "") == "[0,inf)" {
                Ok(())
            } else {
                refuse(at, "time intervals other than [0,inf)")
            };
        }
        if !text.is_empty() {
            self.weight = self.weight.max(arc_weight(labels::count(text, at)?, at)?);
        }
        Ok(())
    }
}
