//! One reader per format. Whatever changes a net's behaviour is honoured or refused by name.

mod lola;
mod pep;
mod pnml;
mod tina;

use std::path::Path;

use super::Net;
use crate::base::cursor::Cursor;
use crate::base::input::{InputError, Parsed, Source, fault};
use crate::base::text::quoted;

impl Net {
    /// Reads a PEP, PNML, Tina or `LoLA` file. The format is told by content, gzip is undone, and
    /// `-` is standard input.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is malformed, or uses what ptbmc cannot honour, such as time.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::from_source(&Source::read(path.as_ref())?)
    }

    /// Like [`Net::read`], on a file's content.
    ///
    /// # Errors
    ///
    /// As for [`Net::read`].
    pub fn parse(content: impl AsRef<[u8]>) -> Result<Self, InputError> {
        Self::from_source(&Source::from_bytes("net", content.as_ref().to_vec())?)
    }

    fn from_source(source: &Source) -> Result<Self, InputError> {
        if source.text.trim_start().is_empty() {
            return Err(
                source.error("the file is empty; give a net in PEP, PNML, Tina or LoLA format")
            );
        }
        let net = match reader_for(&source.text) {
            Some(read) => read(&source.text),
            None => fault(
                source.text.len() - source.text.trim_start().len(),
                "this is not a net that ptbmc knows; a file starts with `PEP` (.ll_net), `<pnml>`, `PLACE` (LoLA), or `net`, `tr` or `pl` (Tina)",
            ),
        };
        net.map_err(|fault| source.locate(fault))
    }
}

/// Whether the text starts as a net's file does.
pub(crate) fn looks_like_net(text: &str) -> bool {
    reader_for(text).is_some()
}

fn reader_for(text: &str) -> Option<fn(&str) -> Parsed<Net>> {
    let first_word = |comment: &str| {
        let mut cursor = Cursor::new(text);
        cursor.skip_space_and_comments(comment);
        cursor.take_while(|c| !c.is_whitespace())
    };
    if text.trim_start().starts_with('<') {
        Some(pnml::read)
    } else if first_word("%") == "PEP" {
        Some(pep::read)
    } else if tina::KEYWORDS.contains(&first_word("#")) {
        Some(tina::read)
    } else {
        lola::starts(text).then_some(lola::read)
    }
}

fn refuse<T>(at: usize, what: &str) -> Parsed<T> {
    fault(
        at,
        format!(
            "{what} are not supported, and leaving them out would change the net's behaviour; remodel the net without them"
        ),
    )
}

fn is_marked(place: &str, tokens: u32, at: usize) -> Parsed<bool> {
    if tokens > 1 {
        return fault(
            at,
            format!(
                "the net is not 1-safe: the place {} starts with {tokens} tokens; ptbmc needs at most one token on each place",
                quoted(place)
            ),
        );
    }
    Ok(tokens == 1)
}

fn arc_weight(weight: u32, at: usize) -> Parsed<u32> {
    if weight == 0 {
        fault(at, "this arc has weight 0; remove it, or give it a weight")
    } else {
        Ok(weight)
    }
}
