//! PNML, in the standard's form and in the dialects of TAPAAL, PIPE, `ProM`, `WoPeD`, `GreatSPN` and Tina.

mod document;
mod labels;
mod objects;

use self::document::{Document, RawUnit};
use super::refuse;
use crate::base::input::{Parsed, fault};
use crate::base::text::quoted;
use crate::base::xml::{Element, Xml};
use crate::net::Net;

pub(super) fn read(text: &str) -> Parsed<Net> {
    let (mut xml, root) = Xml::open(text)?;
    let mut document = Document::default();
    match root.name {
        "pnml" | "document" => nets(&mut xml, root, &mut document)?,
        "net" => net(&mut xml, root, &mut document)?,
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
    xml.close()?;
    document.into_net()
}

fn nets<'a>(xml: &mut Xml<'a>, root: Element<'a>, document: &mut Document<'a>) -> Parsed<()> {
    let mut has_net = false;
    while let Some(child) = xml.child(root)? {
        if child.name != "net" || child.attribute("active")?.is_some_and(|active| active == "false")
        {
            xml.skip(child)?;
        } else if std::mem::replace(&mut has_net, true) {
            return fault(
                child.at,
                "the file holds several nets; save the one to check, or their composition, in a file of its own",
            );
        } else {
            net(xml, child, document)?;
        }
    }
    if has_net { Ok(()) } else { fault(root.at, "this PNML file has no `net` element") }
}

fn net<'a>(xml: &mut Xml<'a>, net: Element<'a>, document: &mut Document<'a>) -> Parsed<()> {
    let kind = net.attribute("type")?.unwrap_or_default().to_lowercase();
    if ["symmetric", "highlevel", "hlpn", "hlcore"].iter().any(|word| kind.contains(word)) {
        return refuse(net.at, labels::COLOURS);
    }
    // Pages nest without limit, so this does not recurse.
    let mut open = vec![net];
    let mut subprocess_depth = 0_usize;
    while let Some(&parent) = open.last() {
        let Some(child) = xml.child(parent)? else {
            open.pop();
            subprocess_depth -= usize::from(parent.name == "net" && !open.is_empty());
            continue;
        };
        match child.name {
            "place" => document.add_place(objects::place(xml, child)?, subprocess_depth > 0)?,
            "transition" => document.add_transition(objects::transition(xml, child)?)?,
            "arc" | "inputArc" | "outputArc" | "inhibitorArc" => {
                document.arcs.push(objects::arc(xml, child)?)
            }
            "transportArc" => return refuse(child.at, "transport arcs"),
            "resetArc" => return refuse(child.at, "reset arcs"),
            "priority" | "priorities" => return refuse(child.at, "priorities"),
            "referencePlace" | "referenceTransition" => {
                let [id, target] = ["id", "ref"]
                    .map(|name| child.attribute(name)?.map_or_else(|| child.lacks(name), Ok));
                document.add_reference(id?, target?, child.at)?;
                xml.skip(child)?;
            }
            "page" => open.push(child),
            "net" => {
                document.refined.extend(parent.attribute("id")?);
                subprocess_depth += 1;
                open.push(child);
            }
            "toolspecific" if child.attribute("tool")?.is_some_and(|tool| tool == "nupn") => {
                units(xml, child, &mut document.units)?
            }
            _ => xml.skip(child)?,
        }
    }
    Ok(())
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
