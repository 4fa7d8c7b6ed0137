//! Parses formulas and conditions by precedence climbing.

use super::lexer::{Kind, Token, kind_of_word, tokens};
use super::syntax::{MAX_DEPTH, too_deep};
use super::{Binary, Comparison, Formula, Proposition, Sum, Unary};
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
    let whole = |tokens| Parser { net, language, tokens, next: 0, nesting: 0 }.whole();
    tokens(&source.text).and_then(whole).map_err(|fault| source.locate(fault))
}

struct Parser<'a> {
    net: &'a Net,
    language: Language,
    tokens: Vec<Token<'a>>,
    next: usize,
    nesting: usize,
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

impl<'a> Parser<'a> {
    fn whole(mut self) -> Parsed<Formula> {
        let formula = self.formula(0)?;
        if self.peek().kind != Kind::End {
            return self.expected("an operator such as `&`, or the end of the formula");
        }
        if formula.depth() > MAX_DEPTH { too_deep(0) } else { Ok(formula) }
    }

    /// A formula whose infix operators bind at least this tightly.
    fn formula(&mut self, loosest: u8) -> Parsed<Formula> {
        // A level may take an operator and a pair of parentheses.
        if self.nesting > 2 * MAX_DEPTH {
            return too_deep(self.peek().at);
        }
        self.nesting += 1;
        let mut left = self.operand()?;
        while let Some(level) = precedence(&self.peek().kind).filter(|&level| level >= loosest) {
            left = self.infix(left, level)?;
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn infix(&mut self, left: Formula, level: u8) -> Parsed<Formula> {
        let kind = self.peek().kind.clone();
        if let Kind::Binary(operator) = kind {
            self.take_operator(!matches!(operator, Binary::Implies | Binary::Equivalent))?;
            return Ok(Formula::Binary(operator, Box::new(left), Box::new(self.formula(level)?)));
        }
        let mut operands = vec![left];
        while self.eat(&kind) {
            operands.push(self.formula(level + 1)?);
        }
        Ok(if kind == Kind::And { Formula::And(operands) } else { Formula::Or(operands) })
    }

    fn operand(&mut self) -> Parsed<Formula> {
        let prefixes = self.prefix_operators();
        if prefixes.len() > MAX_DEPTH {
            return too_deep(self.peek().at);
        }
        if !prefixes.is_empty() {
            self.take_operator(prefixes != [Unary::Not])?;
            self.nesting += prefixes.len() - 1;
            let operand = self.formula(TIGHTEST)?;
            self.nesting -= prefixes.len() - 1;
            return Ok(prefixes
                .into_iter()
                .rfold(operand, |inner, operator| Formula::Unary(operator, Box::new(inner))));
        }
        if self.is_at_comparison() || !self.eat(&Kind::Open) {
            return self.atom();
        }
        let inner = self.formula(0)?;
        self.expect(&Kind::Close, "`)` or an operator")?;
        Ok(inner)
    }

    /// The operators in the next token. `GF` is two, unless a place has that name.
    fn prefix_operators(&self) -> Vec<Unary> {
        let operator =
            |kind: &Kind| if let Kind::Unary(operator) = kind { Some(*operator) } else { None };
        let token = self.peek();
        if token.kind != Kind::Word {
            return operator(&token.kind).into_iter().collect();
        }
        let letters = token
            .text
            .chars()
            .map(|letter| operator(&kind_of_word(letter.encode_utf8(&mut [0; 4]))));
        letters
            .collect::<Option<_>>()
            .filter(|_| !self.net.has_place(token.text))
            .unwrap_or_default()
    }

    fn atom(&mut self) -> Parsed<Formula> {
        let is_comparison = self.is_at_comparison();
        Ok(Formula::Atom(match self.peek().kind {
            _ if is_comparison => Proposition::Compare(self.comparison()?),
            Kind::Constant(value) => {
                self.next += 1;
                return Ok(Formula::Constant(value));
            }
            Kind::Deadlock => {
                self.next += 1;
                Proposition::Deadlock
            }
            Kind::Fireable => self.fireable()?,
            Kind::Word | Kind::Quoted(_) => Proposition::Marked(self.named(Net::find_place)?),
            _ => return self.expected("a place, a comparison, an operator such as `!`, or `(`"),
        }))
    }

    fn fireable(&mut self) -> Parsed<Proposition> {
        self.next += 1;
        self.expect(&Kind::Open, "`(` after `fireable`")?;
        let mut transitions = Vec::new();
        while transitions.is_empty() || self.eat(&Kind::Comma) {
            if matches!(self.peek().kind, Kind::Close | Kind::Comma | Kind::End) {
                return self.expected("a transition");
            }
            transitions.push(self.named(Net::find_transition)?);
        }
        self.expect(&Kind::Close, "`,` or `)`")?;
        Ok(Proposition::Fireable(transitions))
    }

    /// Whether a sum comes next, with or without parentheses.
    fn is_at_comparison(&self) -> bool {
        let is_term =
            |token: &Token<'_>| matches!(token.kind, Kind::Word | Kind::Quoted(_) | Kind::Number);
        let continues = |token: &Token<'_>| matches!(token.kind, Kind::Plus | Kind::Relation(_));
        match &self.tokens[self.next..] {
            [first, second, ..] if is_term(first) => continues(second),
            [first, rest @ ..] if first.kind == Kind::Open => {
                let length = rest
                    .iter()
                    .take_while(|token| is_term(token) || token.kind == Kind::Plus)
                    .count();
                matches!(&rest[length..], [close, after, ..] if close.kind == Kind::Close && continues(after))
            }
            _ => false,
        }
    }

    fn comparison(&mut self) -> Parsed<Comparison> {
        let left = self.sum()?;
        let Kind::Relation(relation) = self.peek().kind else {
            return self.expected("a comparison such as `<= 1`");
        };
        self.next += 1;
        Ok(Comparison { left, relation, right: self.sum()? })
    }

    fn sum(&mut self) -> Parsed<Sum> {
        let mut sum = Sum::default();
        let mut is_in_parentheses = false;
        loop {
            is_in_parentheses = is_in_parentheses || self.eat(&Kind::Open);
            let Token { kind, text, at } = self.peek().clone();
            match kind {
                Kind::Word | Kind::Quoted(_) => sum.terms.push((self.named(Net::find_place)?, 1)),
                Kind::Number => {
                    let total = text
                        .parse::<u64>()
                        .ok()
                        .and_then(|number| sum.constant.checked_add(number.into()));
                    let cause = || {
                        format!(
                            "the number {} is too large; if it is a name, put it in double quotes",
                            quoted(text)
                        )
                    };
                    sum.constant = total.ok_or_else(|| Fault { at, cause: cause() })?;
                    self.next += 1;
                }
                _ => return self.expected("a place or a number"),
            }
            is_in_parentheses = is_in_parentheses && !self.eat(&Kind::Close);
            if !self.eat(&Kind::Plus) {
                return if is_in_parentheses { self.expected("`+` or `)`") } else { Ok(sum) };
            }
        }
    }

    fn named<T>(&mut self, find: fn(&Net, &str) -> Result<T, String>) -> Parsed<T> {
        let token = self.peek();
        let name = if let Kind::Quoted(name) = &token.kind { name } else { token.text };
        let node = find(self.net, name).map_err(|cause| Fault { at: token.at, cause })?;
        self.next += 1;
        Ok(node)
    }

    fn take_operator(&mut self, is_temporal: bool) -> Parsed<()> {
        if is_temporal && self.language == Language::Condition {
            let Token { text, at, .. } = *self.peek();
            let advice =
                self.advice().unwrap_or_else(|| "; leave it out, or ask with --ltl".to_owned());
            return fault(
                at,
                format!(
                    "{} is a temporal operator, and a condition speaks of one marking{advice}",
                    quoted(text)
                ),
            );
        }
        self.next += 1;
        Ok(())
    }

    fn peek(&self) -> &Token<'a> {
        &self.tokens[self.next]
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        let is_there = self.peek().kind == *kind;
        self.next += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, kind: &Kind, what: &str) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { self.expected(what) }
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        let token = self.peek();
        let found = if token.kind == Kind::End {
            "the end of the formula".to_owned()
        } else {
            quoted(token.text)
        };
        fault(
            token.at,
            format!("expected {what}, but found {found}{}", self.advice().unwrap_or_default()),
        )
    }

    /// For a place nearby whose name was taken for a keyword or a number.
    fn advice(&self) -> Option<String> {
        let mut nearby = self.tokens[self.next.saturating_sub(1)..=self.next].iter().rev();
        let token = nearby.find(|token| {
            !matches!(token.kind, Kind::Word | Kind::End) && self.net.has_place(token.text)
        })?;
        Some(format!("; for the place of that name, write \"{}\"", token.text))
    }
}
