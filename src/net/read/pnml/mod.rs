//! PNML, in the standard's form and in the dialects of TAPAAL, PIPE, `ProM`, `WoPeD`, `GreatSPN` and Tina.

mod ahead;
mod document;
mod labels;
mod objects;

use std::thread::{self, ScopedJoinHandle};

use self::document::{Document, RawUnit, Subprocess};
use super::refuse;
use crate::base::input::{Parsed, fault};
use crate::base::text::quoted;
use crate::base::xml::{Element, Xml};
use crate::net::Net;

struct Reader<'a, 'scope> {
    xml: Xml<'a>,
    document: Document<'a>,
    /// Where another thread has started to read, and that thread.
    ahead: Option<(usize, ScopedJoinHandle<'scope, ahead::Stretch<'a>>)>,
}

pub(super) fn read(text: &str) -> Parsed<Net> {
    let (xml, root) = Xml::open(text)?;
    thread::scope(|scope| {
        let spawn = |start| {
            Some((
                start,
                thread::Builder::new()
                    .spawn_scoped(scope, move || ahead::read(text, start))
                    .ok()?,
            ))
        };
        let mut reader = Reader {
            xml,
            document: Document::default(),
            ahead: ahead::starting_point(text).and_then(spawn),
        };
        match root.name {
            "pnml" | "document" => reader.nets(root)?,
            "net" => reader.net(root)?,
            "property-set" => {
                return fault(
                    root.at,
                    "this is a property file, not a net; give the net first, then the properties",
                );
            }
            other => {
                return fault(
                    root.at,
                    format!("this XML file is not PNML: its root is {}, not `pnml`", quoted(other)),
                );
            }
        }
        reader.xml.close()?;
        reader.document.into_net()
    })
}

impl<'a> Reader<'a, '_> {
    fn nets(&mut self, root: Element<'a>) -> Parsed<()> {
        let mut has_net = false;
        while let Some(child) = self.xml.child(root)? {
            if child.name != "net"
                || child
                    .attribute("active")?
                    .is_some_and(|active| active.eq_ignore_ascii_case("false"))
            {
                self.xml.skip(child)?;
            } else if std::mem::replace(&mut has_net, true) {
                return fault(
                    child.at,
                    "the file holds several nets; save the one to check, or their composition, in a file of its own",
                );
            } else {
                self.net(child)?;
            }
        }
        if has_net { Ok(()) } else { fault(root.at, "this PNML file has no `net` element") }
    }

    fn net(&mut self, net: Element<'a>) -> Parsed<()> {
        let kind = net.attribute("type")?.unwrap_or_default().to_lowercase();
        if ["symmetric", "highlevel", "hlpn", "hlcore"].iter().any(|word| kind.contains(word)) {
            return refuse(net.at, labels::COLOURS);
        }
        // Pages nest without limit, so this does not recurse.
        let mut open = vec![net];
        // For each subprocess that is open, the id of the transition that it may replace.
        let mut subprocesses = Vec::new();
        while let Some(&parent) = open.last() {
            let Some(child) = self.xml.child(parent)? else {
                open.pop();
                subprocesses.pop_if(|_| parent.name == "net");
                continue;
            };
            if let Some(object) = objects::read(&mut self.xml, child)? {
                self.document.add(object, subprocesses.last())?;
                self.catch_up(subprocesses.last())?;
            } else if child.name == "net" {
                subprocesses.push(parent.attribute("id")?.unwrap_or_default());
                open.push(child);
            } else if child.name == "page" {
                open.push(child);
            } else {
                self.other(child)?;
            }
        }
        Ok(())
    }

    fn catch_up(&mut self, subprocess: Option<&Subprocess<'a>>) -> Parsed<()> {
        self.xml.skip_blanks();
        if let Some((_, thread)) = self.ahead.take_if(|(start, _)| *start == self.xml.position())
            && let Ok(ahead::Stretch { objects, end }) = thread.join()
        {
            objects.into_iter().try_for_each(|object| self.document.add(object, subprocess))?;
            self.xml.jump_to(end);
        }
        Ok(())
    }

    fn other(&mut self, element: Element<'a>) -> Parsed<()> {
        match element.name {
            "transportArc" => refuse(element.at, "transport arcs"),
            "resetArc" => refuse(element.at, "reset arcs"),
            "priority" | "priorities" => refuse(element.at, "priorities"),
            "referencePlace" | "referenceTransition" => {
                let [id, target] = ["id", "ref"]
                    .map(|name| element.attribute(name)?.map_or_else(|| element.lacks(name), Ok));
                self.document.add_reference(id?, target?, element.at)?;
                self.xml.skip(element)
            }
            "toolspecific" if element.attribute("tool")?.is_some_and(|tool| tool == "nupn") => {
                units(&mut self.xml, element, &mut self.document.units)
            }
            "toolspecific" | "finalmarkings" | "finalMarkings" => self.xml.skip(element),
            _ => self.skip_unless_structural(element),
        }
    }

    /// Tools add notes and settings of their own. None of them may be an arc or hide a node.
    fn skip_unless_structural(&mut self, unknown: Element<'a>) -> Parsed<()> {
        let mut open = vec![unknown];
        while let Some(&element) = open.last() {
            if ["place", "transition"].contains(&element.name)
                || element.attribute("source")?.is_some()
            {
                return fault(
                    unknown.at,
                    format!(
                        "the element {} is unknown, and is or holds a part of the net; write that as standard PNML",
                        quoted(unknown.name)
                    ),
                );
            }
            match self.xml.child(element)? {
                Some(child) => open.push(child),
                None => drop(open.pop()),
            }
        }
        Ok(())
    }
}

fn units<'a>(xml: &mut Xml<'a>, nupn: Element<'a>, units: &mut Vec<RawUnit<'a>>) -> Parsed<()> {
    while let Some(structure) = xml.child(nupn)? {
        while let Some(element) = xml.child(structure)? {
            let mut unit =
                RawUnit { id: element.attribute("id")?.unwrap_or_default(), ..RawUnit::default() };
            while let Some(list) = xml.child(element)? {
                match list.name {
                    "places" => unit.places = xml.text(list)?,
                    "subunits" => unit.subunits = xml.text(list)?,
                    _ => xml.skip(list)?,
                }
            }
            units.extend((element.name == "unit").then_some(unit));
        }
    }
    Ok(())
}
