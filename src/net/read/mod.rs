//! One reader per format. Whatever changes a net's behaviour is honoured or refused by name.

mod foreign;
mod lola;
mod ndr;
mod pep;
mod pnml;
mod refusals;
#[cfg(test)]
mod tests;
mod tina;

use std::path::Path;

use super::{Net, NetBuilder};
use crate::base::cursor::Cursor;
use crate::base::input::{InputError, Parsed, Source, fault};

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
        let builder = match reader_for(&source.text) {
            Some(read) => read(&source.text),
            None => fault(
                source.text.len() - source.text.trim_start().len(),
                "this is not a net that ptbmc knows; a file starts with `PEP` (.ll_net), `<pnml>`, `PLACE` (LoLA), `net`, `tr` or `pl` (Tina's .net), or `p` or `t` and a position (Tina's .ndr)",
            ),
        };
        let builder = builder.map_err(|fault| match foreign::advice(&source.text) {
            Some(advice) => source.error(advice),
            None => source.locate(fault),
        })?;
        builder.build().map_err(|cause| source.error(cause))
    }
}

/// Whether the text starts as a net's file does.
pub(crate) fn looks_like_net(text: &str) -> bool {
    reader_for(text).is_some()
}

fn reader_for(text: &str) -> Option<fn(&str) -> Parsed<NetBuilder>> {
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
    } else if ndr::starts(text) {
        Some(ndr::read)
    } else {
        lola::starts(text).then_some(lola::read)
    }
}
