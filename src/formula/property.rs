//! A question about a net, under the name that results give it.

use std::path::Path;

use super::parser::{Language, parse};
use super::{Question, contest};
use crate::base::input::{InputError, Source};
use crate::net::{Net, looks_like_net};

/// A question about one net. It must be used with the net that it was made for.
#[derive(Clone, Debug)]
pub struct Property {
    pub(crate) name: String,
    pub(crate) question: Question,
}

impl Property {
    /// Can the net deadlock?
    pub fn deadlock() -> Self {
        Self { name: "deadlock".to_owned(), question: Question::Deadlock }
    }

    /// Is the net 1-safe?
    pub fn one_safe() -> Self {
        Self { name: "one-safe".to_owned(), question: Question::OneSafe }
    }

    /// Is a marking reachable that satisfies the condition?
    ///
    /// # Errors
    ///
    /// If the text is not a condition on this net.
    pub fn reach(net: &Net, condition: &str) -> Result<Self, InputError> {
        let condition =
            parse(net, &Source::from_text("condition", condition), Language::Condition)?;
        Ok(Self { name: condition.spelled(net), question: Question::Reach(condition) })
    }

    /// Does every maximal execution satisfy the formula?
    ///
    /// # Errors
    ///
    /// If the text is not an LTL formula on this net.
    pub fn ltl(net: &Net, formula: &str) -> Result<Self, InputError> {
        Self::from_formula(net, &Source::from_text("formula", formula))
    }

    /// Reads a file with one LTL formula, or with properties in the XML of the Model Checking
    /// Contest. With an id, it takes only that property of a contest file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is malformed, or names what the net or the file does not have.
    pub fn read(
        net: &Net,
        path: impl AsRef<Path>,
        id: Option<&str>,
    ) -> Result<Vec<Self>, InputError> {
        Self::from_source(net, &Source::read(path.as_ref())?, id)
    }

    /// Like [`Property::read`], on a file's content.
    ///
    /// # Errors
    ///
    /// As for [`Property::read`].
    pub fn parse(
        net: &Net,
        content: impl AsRef<[u8]>,
        id: Option<&str>,
    ) -> Result<Vec<Self>, InputError> {
        Self::from_source(net, &Source::from_bytes("properties", content.as_ref().to_vec())?, id)
    }

    fn from_source(net: &Net, source: &Source, id: Option<&str>) -> Result<Vec<Self>, InputError> {
        let start = source.text.trim_start();
        if start.starts_with('<') && !start.starts_with("<>") {
            return contest::read(net, &source.text, id).map_err(|fault| source.locate(fault));
        }
        if id.is_some() {
            return Err(source.error("only the contest's XML files have ids; leave out --property"));
        }
        match Self::from_formula(net, source) {
            Err(_) if looks_like_net(start) && !start.starts_with('<') => {
                Err(source
                    .error("this is a net, not a formula; give the net first, then the formula"))
            }
            result => Ok(vec![result?]),
        }
    }

    fn from_formula(net: &Net, source: &Source) -> Result<Self, InputError> {
        let formula = parse(net, source, Language::Ltl)?;
        Ok(Self {
            name: formula.spelled(net),
            question: Question::Ltl(formula, net.fairness().clone()),
        })
    }

    /// `deadlock`, `one-safe`, the formula as it was read, or the id in a contest file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// False for what a contest file may hold and ptbmc does not handle, such as CTL.
    pub fn is_supported(&self) -> bool {
        !matches!(self.question, Question::Unsupported(_))
    }
}
