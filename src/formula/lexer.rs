//! Splits a formula into tokens.

use super::{Binary, Relation, Unary};
use crate::base::cursor::Cursor;
use crate::base::input::{Parsed, fault};
use crate::base::text::quoted;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A bare word that is no keyword and no number.
    Word,
    Quoted(String),
    Number,
    Constant(bool),
    Deadlock,
    Fireable,
    Unary(Unary),
    Binary(Binary),
    And,
    Or,
    Relation(Relation),
    Plus,
    Minus,
    Times,
    Comma,
    Open,
    Close,
    End,
    /// What cannot be read, with the cause.
    Invalid(String),
}

impl Kind {
    /// Whether it stands beside sums.
    pub(super) fn is_arithmetic(&self) -> bool {
        matches!(self, Self::Plus | Self::Minus | Self::Times | Self::Relation(_))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub at: usize,
}

impl Token<'_> {
    /// The token taken as a name.
    pub(super) fn name(&self) -> &str {
        if let Kind::Quoted(name) = &self.kind { name } else { self.text }
    }
}

/// A sign comes before those that it starts with.
const SIGNS: &[(&[&str], Kind)] = &[
    (&["<->", "↔"], Kind::Binary(Binary::Equivalent)),
    (&["->", "→"], Kind::Binary(Binary::Implies)),
    (&["<>", "◇", "◊"], Kind::Unary(Unary::Eventually)),
    (&["[]", "□"], Kind::Unary(Unary::Always)),
    (&["<=", "≤"], Kind::Relation(Relation::AtMost)),
    (&[">=", "≥"], Kind::Relation(Relation::AtLeast)),
    (&["!=", "≠"], Kind::Relation(Relation::Unequal)),
    (&["==", "="], Kind::Relation(Relation::Equal)),
    (&["<"], Kind::Relation(Relation::Less)),
    (&[">"], Kind::Relation(Relation::Greater)),
    (&["!", "~", "¬"], Kind::Unary(Unary::Not)),
    (&["&&", "&", "/\\", "∧"], Kind::And),
    (&["||", "|", "\\/", "∨"], Kind::Or),
    (&["+"], Kind::Plus),
    (&["-"], Kind::Minus),
    (&["*"], Kind::Times),
    (&[","], Kind::Comma),
    (&["("], Kind::Open),
    (&[")"], Kind::Close),
];

/// Beyond ASCII all but blanks and our own signs count, as some scripts need marks and joiners.
pub(super) fn is_name_char(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || "_.'".contains(c);
    }
    let is_sign = SIGNS.iter().flat_map(|(signs, _)| *signs).any(|sign| sign.starts_with(c));
    !(c.is_whitespace() || c.is_control() || is_sign)
}

pub(super) fn kind_of_word(word: &str) -> Kind {
    match word {
        "true" => Kind::Constant(true),
        "false" => Kind::Constant(false),
        "deadlock" => Kind::Deadlock,
        "fireable" => Kind::Fireable,
        "not" => Kind::Unary(Unary::Not),
        "and" => Kind::And,
        "or" => Kind::Or,
        "G" => Kind::Unary(Unary::Always),
        "F" => Kind::Unary(Unary::Eventually),
        "X" => Kind::Unary(Unary::Next),
        "U" => Kind::Binary(Binary::Until),
        "R" | "V" => Kind::Binary(Binary::Release),
        "W" => Kind::Binary(Binary::WeakUntil),
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) => Kind::Number,
        _ => Kind::Word,
    }
}

/// The last token is `End`.
pub(super) fn tokens(text: &str) -> Parsed<Vec<Token<'_>>> {
    let mut cursor = Cursor::new(text);
    let mut tokens = Vec::new();
    loop {
        let end_of_last = cursor.at;
        cursor.skip_space_and_comments("#");
        let at = cursor.at;
        let kind = match cursor.peek() {
            None => {
                tokens.push(Token { kind: Kind::End, text: "", at: end_of_last });
                return Ok(tokens);
            }
            Some('"') => Kind::Quoted(cursor.enclosed_with_escapes('"', '"')?),
            Some(c) if is_name_char(c) => kind_of_word(cursor.take_while(is_name_char)),
            Some(c) => {
                match SIGNS.iter().find(|(signs, _)| signs.iter().any(|sign| cursor.eat(sign))) {
                    Some((_, kind)) => kind.clone(),
                    None => {
                        return fault(
                            at,
                            format!(
                                "{} is no operator; if it is part of a name, put the name in double quotes",
                                quoted(&c.to_string())
                            ),
                        );
                    }
                }
            }
        };
        tokens.push(Token { kind, text: &text[at..cursor.at], at });
    }
}
