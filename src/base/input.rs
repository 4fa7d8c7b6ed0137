//! Input files, and errors that point into them.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use unicode_width::UnicodeWidthStr;

use super::encoding::decode;
use super::text::printable;

/// An input must be smaller, before and after gunzip.
const MAX_FILE_SIZE: u64 = 512 << 20;
const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];
/// How many characters an excerpt shows on each side of the spot.
const EXCERPT_RADIUS: usize = 48;

/// The text of a file or an argument, and what to call it.
pub(crate) struct Source {
    pub origin: String,
    pub text: String,
}

/// What is wrong with a text, and at which byte.
#[derive(Debug)]
pub(crate) struct Fault {
    pub at: usize,
    pub cause: String,
}

pub(crate) type Parsed<T> = Result<T, Fault>;

pub(crate) fn fault<T>(at: usize, cause: impl Into<String>) -> Parsed<T> {
    Err(Fault { at, cause: cause.into() })
}

impl Source {
    pub(crate) fn read(path: &Path) -> Result<Self, InputError> {
        Ok(Self { origin: origin_of(path), text: read_text(path)? })
    }

    /// Undoes gzip and any encoding.
    pub(crate) fn from_bytes(origin: &str, bytes: Vec<u8>) -> Result<Self, InputError> {
        Ok(Self { origin: origin.to_owned(), text: decode(unpacked(origin, bytes)?) })
    }

    pub(crate) fn from_text(origin: &str, text: &str) -> Self {
        Self { origin: origin.to_owned(), text: text.to_owned() }
    }

    /// An error that is about no particular line.
    pub(crate) fn error(&self, cause: impl Into<String>) -> InputError {
        InputError::whole(&self.origin, cause.into())
    }

    pub(crate) fn locate(&self, fault: Fault) -> InputError {
        let text = self.text.trim_end();
        let at = (0..=fault.at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let before = text[..at].rsplit('\n').next().unwrap_or_default();
        let after = text[at..].split('\n').next().unwrap_or_default();
        let column = before.chars().count();
        let shown = |part: &str, skipped: usize| {
            let part: String = part.chars().skip(skipped).take(EXCERPT_RADIUS).collect();
            printable(&part.replace('\t', " ")).into_owned()
        };
        let lead = if column > EXCERPT_RADIUS { "…" } else { "" }.to_owned()
            + &shown(before, column.saturating_sub(EXCERPT_RADIUS));
        let tail = if after.chars().nth(EXCERPT_RADIUS).is_some() { "…" } else { "" };
        let spot = Spot {
            line: 1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..at]).count(),
            column: 1 + column,
            excerpt: format!("  {lead}{}{tail}\n  {}^", shown(after, 0), " ".repeat(lead.width())),
        };
        InputError { spot: Some(spot), ..self.error(fault.cause) }
    }
}

/// A file's text, read as nets and formulas are: in any encoding, gzipped or not, `-` for standard input.
///
/// # Errors
///
/// If the file cannot be read, or is too large.
pub fn read_text(path: &Path) -> Result<String, InputError> {
    read_bytes(path).map(decode)
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, InputError> {
    let origin = origin_of(path);
    let bytes = if path == Path::new("-") {
        read_limited(io::stdin(), 0)
    } else {
        File::open(path).and_then(|file| read_limited(&file, file.metadata()?.len()))
    };
    unpacked(
        &origin,
        bytes.map_err(|error| {
            InputError::whole(&origin, format!("cannot read this file: {error}"))
        })?,
    )
}

fn origin_of(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

fn unpacked(origin: &str, bytes: Vec<u8>) -> Result<Vec<u8>, InputError> {
    if !bytes.starts_with(GZIP_MAGIC) {
        return Ok(bytes);
    }
    read_limited(flate2::read::MultiGzDecoder::new(&bytes[..]), 0).map_err(|error| {
        InputError::whole(origin, format!("cannot unpack this gzip file: {error}"))
    })
}

fn read_limited(reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if expected < MAX_FILE_SIZE {
        bytes.try_reserve_exact(usize::try_from(expected).unwrap_or_default())?;
        // A buffer that is full to the last byte would double once more.
        let mut limited = reader.take(MAX_FILE_SIZE - 1);
        limited.read_to_end(&mut bytes)?;
        if limited.limit() > 0 {
            return Ok(bytes);
        }
    }
    Err(io::Error::other(format!("it reaches the limit of {} MiB", MAX_FILE_SIZE >> 20)))
}

/// A net, a formula or another input cannot be read. The message names the file, the line and the cause.
#[derive(Debug, thiserror::Error)]
pub struct InputError {
    origin: String,
    spot: Option<Spot>,
    cause: String,
}

#[derive(Debug)]
struct Spot {
    line: usize,
    column: usize,
    excerpt: String,
}

impl InputError {
    fn whole(origin: &str, cause: String) -> Self {
        Self { origin: origin.to_owned(), spot: None, cause }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (origin, cause) = (printable(&self.origin), printable(&self.cause));
        match &self.spot {
            Some(Spot { line, column, excerpt }) => {
                write!(out, "{origin}:{line}:{column}: {cause}\n{excerpt}")
            }
            None => write!(out, "{origin}: {cause}"),
        }
    }
}
