//! A question about a net, under the name that results give it.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::selection::list;
use super::statements::{self, Statement};
use super::{Global, Question, contest};
use crate::base::input::{Fault, InputError, Source};
use crate::base::text::quoted;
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

    /// Is there a limit on every place?
    pub fn bounded() -> Self {
        Self::global("bounded", Global::Bounded)
    }

    /// Can every transition fire?
    pub fn quasi_live() -> Self {
        Self::global("quasi-live", Global::QuasiLive)
    }

    /// Does some place never change?
    pub fn stable_place() -> Self {
        Self::global("stable-place", Global::StablePlace)
    }

    /// Can every transition always fire again?
    pub fn live() -> Self {
        Self::global("live", Global::Live)
    }

    /// Can the workflow always finish, cleanly, and has it no dead transition?
    ///
    /// # Errors
    ///
    /// If the net declares no final marking, and has not exactly one place without outgoing arcs.
    pub fn sound(net: &Net) -> Result<Self, InputError> {
        let end = net.intended_end().map_err(|it| Source::from_text("soundness", "").error(it))?;
        Ok(Self::global("sound", Global::Sound(end)))
    }

    /// What `ptbmc analyse` asks. Soundness comes last, and only for a workflow net.
    pub fn overview(net: &Net) -> Vec<Self> {
        let general = [
            Self::bounded,
            Self::one_safe,
            Self::deadlock,
            Self::quasi_live,
            Self::stable_place,
            Self::live,
        ];
        let sound = Self::sound(net).ok().filter(|_| net.is_workflow());
        general.into_iter().map(|make| make()).chain(sound).collect()
    }

    fn global(name: &str, question: Global) -> Self {
        Self { name: name.to_owned(), question: Question::Global(question) }
    }

    /// Is a marking reachable that satisfies the condition?
    ///
    /// # Errors
    ///
    /// If the text is not a condition on this net.
    pub fn reach(net: &Net, condition: &str) -> Result<Self, InputError> {
        let condition = statements::condition(net, &Source::from_text("condition", condition))?;
        Ok(Self { name: condition.spelled(net), question: Question::Reach(condition) })
    }

    /// Does every maximal execution satisfy the formula? `EF condition` asks what
    /// [`Property::reach`] does.
    ///
    /// # Errors
    ///
    /// If the text is not an LTL formula on this net.
    pub fn ltl(net: &Net, formula: &str) -> Result<Self, InputError> {
        let source = Source::from_text("formula", formula);
        Ok(Self::stated(net, &source, statements::single(net, &source)?))
    }

    /// What is the largest value that a sum such as `p + 2*q` takes in a reachable marking?
    ///
    /// # Errors
    ///
    /// If the text is not a sum of this net's places.
    pub fn max_tokens(net: &Net, sum: &str) -> Result<Self, InputError> {
        let sum = statements::sum(net, &Source::from_text("sum", sum))?;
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

    /// Reads a file of formulas, a task file of `LoLA`, a file for Tina's selt, or properties in the
    /// XML of the Model Checking Contest. With an id, it takes only the property of that name.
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
            let all = contest::read(net, &source.text, id).map_err(|fault| source.locate(fault))?;
            return Ok(all.into_iter().map(|(name, question)| Self { name, question }).collect());
        }
        let all = match statements::file(net, source) {
            Err(_) if looks_like_net(start) && !start.starts_with('<') => {
                return Err(source
                    .error("this is a net, not a formula; give the net first, then the formula"));
            }
            all => Self::told_apart(net, source, all?)?,
        };
        let Some(id) = id else { return Ok(all) };
        let example = all.first().map(|first| quoted(&first.name)).unwrap_or_default();
        let picked = all.into_iter().find(|property| property.name == id).ok_or_else(|| {
            source.error(format!("no property is called {}; the first is {example}", quoted(id)))
        })?;
        Ok(vec![picked])
    }

    /// Results and `--property` go by names, so no two may be alike.
    fn told_apart(
        net: &Net,
        source: &Source,
        all: Vec<Statement>,
    ) -> Result<Vec<Self>, InputError> {
        let mut taken = FxHashSet::default();
        for Statement { label, span, .. } in &all {
            if let Some(label) = label.as_ref().filter(|&label| !taken.insert(label.clone())) {
                let cause = format!("two properties are called {}; rename one", quoted(label));
                return Err(source.locate(Fault { at: span.start, cause }));
            }
        }
        let mut repeats = FxHashMap::<String, usize>::default();
        let named = |statement: Statement| {
            let has_label = statement.label.is_some();
            let Self { name: plain, question } = Self::stated(net, source, statement);
            let mut name = plain.clone();
            while !has_label && !taken.insert(name.clone()) {
                let count = repeats.entry(plain.clone()).and_modify(|it| *it += 1).or_insert(2);
                name = format!("{plain} #{count}");
            }
            Self { name, question }
        };
        Ok(all.into_iter().map(named).collect())
    }

    fn stated(net: &Net, source: &Source, statement: Statement) -> Self {
        let Statement { label, span, question } = statement;
        let name = label.unwrap_or_else(|| match &question {
            Question::Reach(formula) | Question::Ltl(formula, _) => formula.spelled(net),
            Question::MaxTokens(sum) => sum.spelled(net),
            Question::Deadlock => Self::deadlock().name,
            _ => source.text[span].split_whitespace().collect::<Vec<_>>().join(" "),
        });
        Self { name, question }
    }

    /// `deadlock`, `one-safe`, the formula or sum as it was read, or the name that a file gives it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is an LTL formula without temporal operators, which only the first marking decides.
    pub fn is_about_first_marking(&self) -> bool {
        matches!(&self.question, Question::Ltl(formula, _) if formula.is_condition())
    }

    /// False for what a file of several properties may hold and ptbmc does not handle, such as CTL.
    pub fn is_supported(&self) -> bool {
        !matches!(self.question, Question::Unsupported(_))
    }
}
