//! Parses formulas and conditions by precedence climbing.

use super::lexer::{Kind, Token, kind_of_word, tokens};
use super::stream::Stream;
use super::syntax::{MAX_DEPTH, too_deep};
use super::{Binary, Formula, Proposition, Sum, Unary};
use crate::base::input::{Fault, InputError, Parsed, Source, fault};
use crate::base::text::quoted;
use crate::net::Net;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Language {
    Ltl,
    /// No temporal operators.
    Condition,
}

pub(super) fn parse(net: &Net, source: &Source, language: Language) -> Result<Formula, InputError> {
    let whole = |tokens| Parser { stream: Stream::new(net, tokens), language }.whole();
    tokens(&source.text).and_then(whole).map_err(|fault| source.locate(fault))
}

pub(super) fn parse_sum(net: &Net, source: &Source) -> Result<Sum, InputError> {
    let whole = |tokens| {
        let mut stream = Stream::new(net, tokens);
        let sum = stream.lone_sum()?;
        stream.expect(&Kind::End, "`+`, `-` or the end of the sum").map(|()| sum)
    };
    tokens(&source.text).and_then(whole).map_err(|fault| source.locate(fault))
}

struct Parser<'a> {
    stream: Stream<'a>,
    language: Language,
}

/// How tightly an infix operator binds.
fn precedence(kind: &Kind) -> Option<u8> {
    match kind {
        Kind::Binary(Binary::Equivalent) => Some(0),
        Kind::Binary(Binary::Implies) => Some(1),
        Kind::Or => Some(2),
        Kind::And => Some(3),
        Kind::Binary(_) => Some(4),
        _ => None,
    }
}
const TIGHTEST: u8 = 5;

impl Parser<'_> {
    fn whole(mut self) -> Parsed<Formula> {
        let formula = self.formula(0)?;
        if self.stream.peek().kind != Kind::End {
            return self.stream.expected("an operator such as `&`, or the end of the formula");
        }
        if formula.depth() > MAX_DEPTH { too_deep(0) } else { Ok(formula) }
    }

    /// A formula whose infix operators bind at least this tightly.
    fn formula(&mut self, loosest: u8) -> Parsed<Formula> {
        self.stream.descend(1)?;
        let mut left = self.operand()?;
        while let Some(level) =
            precedence(&self.stream.peek().kind).filter(|&level| level >= loosest)
        {
            left = self.infix(left, level)?;
        }
        self.stream.ascend(1);
        Ok(left)
    }

    fn infix(&mut self, left: Formula, level: u8) -> Parsed<Formula> {
        let kind = self.stream.peek().kind.clone();
        if let Kind::Binary(operator) = kind {
            self.take_operator(!matches!(operator, Binary::Implies | Binary::Equivalent))?;
            return Ok(Formula::Binary(operator, Box::new(left), Box::new(self.formula(level)?)));
        }
        let mut operands = vec![left];
        while self.stream.eat(&kind) {
            operands.push(self.formula(level + 1)?);
        }
        Ok(if kind == Kind::And { Formula::And(operands) } else { Formula::Or(operands) })
    }

    fn operand(&mut self) -> Parsed<Formula> {
        let prefixes = self.prefix_operators();
        if prefixes.len() > MAX_DEPTH {
            return too_deep(self.stream.peek().at);
        }
        if !prefixes.is_empty() {
            self.take_operator(prefixes != [Unary::Not])?;
            self.stream.descend(prefixes.len() - 1)?;
            let operand = self.formula(TIGHTEST)?;
            self.stream.ascend(prefixes.len() - 1);
            return Ok(prefixes
                .into_iter()
                .rfold(operand, |inner, operator| Formula::Unary(operator, Box::new(inner))));
        }
        if self.stream.is_at_comparison() || !self.stream.eat(&Kind::Open) {
            return self.atom();
        }
        let inner = self.formula(0)?;
        self.stream.expect(&Kind::Close, "`)` or an operator")?;
        Ok(inner)
    }

    /// The operators in the next token. `GF` is two, unless a place has that name.
    fn prefix_operators(&self) -> Vec<Unary> {
        let operator =
            |kind: &Kind| if let Kind::Unary(operator) = kind { Some(*operator) } else { None };
        let token = self.stream.peek();
        if token.kind != Kind::Word {
            return operator(&token.kind).into_iter().collect();
        }
        let letters = token
            .text
            .chars()
            .map(|letter| operator(&kind_of_word(letter.encode_utf8(&mut [0; 4]))));
        letters
            .collect::<Option<_>>()
            .filter(|_| !self.stream.net.has_place(token.text))
            .unwrap_or_default()
    }

    fn atom(&mut self) -> Parsed<Formula> {
        let is_comparison = self.stream.is_at_comparison();
        Ok(Formula::Atom(match self.stream.peek().kind {
            _ if is_comparison => Proposition::Compare(self.stream.comparison()?),
            Kind::Constant(value) => {
                self.stream.next += 1;
                return Ok(Formula::Constant(value));
            }
            Kind::Deadlock => {
                self.stream.next += 1;
                Proposition::Deadlock
            }
            Kind::Fireable => {
                Proposition::Fireable(self.stream.arguments("a transition", Net::find_transition)?)
            }
            _ if self.stream.is_at_call("fires") => self.fires()?,
            Kind::Word
                if self.stream.peek().text == "final" && !self.stream.net.has_place("final") =>
            {
                let at = self.stream.peek().at;
                let end = self.stream.net.intended_end().map_err(|cause| Fault { at, cause })?;
                self.stream.next += 1;
                let mut tokens: Vec<_> = self.stream.net.places().map(|place| (place, 0)).collect();
                for (place, count) in end {
                    tokens[place].1 = count;
                }
                Proposition::Exactly("final", tokens)
            }
            Kind::Word | Kind::Quoted(_) => {
                Proposition::Marked(self.stream.named(Net::find_place)?)
            }
            _ => {
                return self
                    .stream
                    .expected("a place, a comparison, an operator such as `!`, or `(`");
            }
        }))
    }

    fn fires(&mut self) -> Parsed<Proposition> {
        if self.language == Language::Condition {
            return fault(
                self.stream.peek().at,
                "`fires` speaks of a firing, and a condition of one marking; write `fireable`, or ask with --ltl",
            );
        }
        self.stream.arguments("a transition", Net::find_transition).map(Proposition::Fires)
    }

    fn take_operator(&mut self, is_temporal: bool) -> Parsed<()> {
        if is_temporal && self.language == Language::Condition {
            let Token { text, at, .. } = *self.stream.peek();
            let advice = self
                .stream
                .advice()
                .unwrap_or_else(|| "; leave it out, or ask with --ltl".to_owned());
            return fault(
                at,
                format!(
                    "{} is a temporal operator, and a condition speaks of one marking{advice}",
                    quoted(text)
                ),
            );
        }
        self.stream.next += 1;
        Ok(())
    }
}
