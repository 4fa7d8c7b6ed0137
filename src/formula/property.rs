//! A question about a net, under the name that results give it.

use std::path::Path;

use super::parser::{Language, parse, parse_sum};
use super::selection::list;
use super::{Question, contest};
use crate::base::input::{InputError, Source};
use crate::net::{Fair, Net, looks_like_net};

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

    /// What is the largest value that a sum such as `p + 2*q` takes in a reachable marking?
    ///
    /// # Errors
    ///
    /// If the text is not a sum of this net's places.
    pub fn max_tokens(net: &Net, sum: &str) -> Result<Self, InputError> {
        let sum = parse_sum(net, &Source::from_text("sum", sum))?;
        Ok(Self { name: sum.spelled(net), question: Question::MaxTokens(sum) })
    }

    /// Assumes that each of these transitions, if from some point on it is always enabled, fires
    /// again and again. Commas separate the names, and `*` stands for any text. Fairness bears on
    /// LTL alone.
    ///
    /// # Errors
    ///
    /// If a name matches no transition.
    pub fn with_weak_fairness(self, net: &Net, names: &str) -> Result<Self, InputError> {
        self.with_fairness(net, &Source::from_text("weak fairness", names), Fair::Weak)
    }

    /// Like [`Property::with_weak_fairness`], for transitions that fire again and again if they are
    /// enabled again and again. This wins over weak fairness.
    ///
    /// # Errors
    ///
    /// If a name matches no transition.
    pub fn with_strong_fairness(self, net: &Net, names: &str) -> Result<Self, InputError> {
        self.with_fairness(net, &Source::from_text("strong fairness", names), Fair::Strong)
    }

    /// Drops the fairness that is assumed so far, which at first is what the net's file declares.
    #[must_use]
    pub fn without_fairness(mut self) -> Self {
        if let Question::Ltl(_, fairness) = &mut self.question {
            fairness.clear();
        }
        self
    }

    fn with_fairness(mut self, net: &Net, names: &Source, fair: Fair) -> Result<Self, InputError> {
        let selected = list(&names.text, &[], |name, _| net.transitions_matching(name))
            .map_err(|fault| names.locate(fault))?;
        if let Question::Ltl(_, fairness) = &mut self.question {
            for transition in selected.into_iter().flatten() {
                fairness.entry(transition).and_modify(|it| *it = fair.max(*it)).or_insert(fair);
            }
        }
        Ok(self)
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
